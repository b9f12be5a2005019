model Stages "Runs as many stages as are asked for, while it is enabled"
  input Integer asked(start=0);
  input Boolean enabled(start=false);
  output Integer running;
equation
  running = if enabled then asked else 0;
end Stages;
