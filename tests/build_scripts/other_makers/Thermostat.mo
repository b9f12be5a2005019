model Thermostat "Switches a heater on below one temperature, and off above another"
  parameter Real T_low(unit="K") = 292.15;
  parameter Real T_high(unit="K") = 294.15;
  parameter Real Q_on(unit="W") = 3000;
  input Real T(unit="K", start=293.15);
  output Boolean on;
  output Real Q_flow(unit="W");
protected
  // OpenModelica cannot export pre() of an output.
  Boolean heats(start=false, fixed=true);
equation
  heats = if pre(heats) then T <= T_high else T < T_low;
  on = heats;
  Q_flow = if on then Q_on else 0;
end Thermostat;
