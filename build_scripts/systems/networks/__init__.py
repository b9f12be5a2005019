"""Fluid networks: the points at which ports meet, and what must be solved for their flows."""
