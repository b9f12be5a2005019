"""Runs a block on symbols, and derives from that all that an FMU computes."""
