model ThermalZone "A room of well mixed air, with the ports of a zone from Buildings.Fluid.FMI"
  connector Properties "What the air carries"
    Real T(unit="K", start=293.15, nominal=300) "Temperature";
    Real X_w(unit="kg/kg", start=0.01, nominal=0.01) "Vapour per kg of moist air";
  end Properties;

  connector Inlet "A fluid port with no pressure"
    input Real m_flow(unit="kg/s", start=0) "Mass flow into the room";
    input Properties forward "What enters if the flow is positive";
    output Properties backward "What leaves if the flow is negative";
  end Inlet;

  parameter Real V(unit="m3") = 180 "Volume of the air";
  parameter Real mSenFac(unit="1") = 3 "Factor on the air's heat capacity, for the furniture";
  parameter Real UA(unit="W/K") = 10000/30 "Conductance to the outdoor air";
  parameter Real Q_gains(unit="W") = 1000 "Heat from people and appliances";
  parameter Real T_start(unit="K") = 293.15 "Temperature at the start";
  parameter Real X_start(unit="kg/kg") = 0.01 "Vapour per kg of moist air at the start";

  Inlet fluPor[2] "The supply, and the return, whose flow is negative";
  input Real TOut(unit="K", start=283.15) "Outdoor temperature";
  output Real TAir(unit="K", start=T_start, fixed=true, nominal=300) "Temperature of the room";
  output Real X_w(unit="kg/kg", start=X_start, fixed=true, nominal=0.01) "Vapour in the room's air";

protected
  // The air is that of Buildings.Media.Air.
  constant Real d = 1.2 "Density";
  constant Real cp_air = 1006 "Heat capacity of dry air";
  constant Real cp_steam = 1860 "Heat capacity of vapour";

  function cp "Heat capacity of moist air"
    input Real X_w;
    output Real c = cp_air*(1 - X_w) + cp_steam*X_w;
  algorithm
    annotation(Inline=true);
  end cp;

  Real m_in[2] = {noEvent(max(fluPor[i].m_flow, 0)) for i in 1:2} "Flows that enter";

equation
  d*V*der(X_w) = sum(m_in[i]*(fluPor[i].forward.X_w - X_w) for i in 1:2);

  // The balance of enthalpy, less the part that the change of X_w accounts for.
  d*V*(cp(X_w) + (mSenFac - 1)*cp(0.01))*der(TAir) = UA*(TOut - TAir) + Q_gains
    + sum(m_in[i]*cp(fluPor[i].forward.X_w)*(fluPor[i].forward.T - TAir) for i in 1:2);

  for i in 1:2 loop
    fluPor[i].backward.T = TAir;
    fluPor[i].backward.X_w = X_w;
  end for;
end ThermalZone;
