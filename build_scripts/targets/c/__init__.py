"""Prints a blueprint as C, and compiles that."""
