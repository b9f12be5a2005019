"""Packs a system as SSP."""
