"""Blocks, systems and media as Modelica source."""
