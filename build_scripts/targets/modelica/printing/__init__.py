"""Nodes of a graph as expressions and functions of Modelica."""
