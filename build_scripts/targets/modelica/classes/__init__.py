"""A block or a system as a class of Modelica."""
