"""Runs the FMUs of a system together, as one model for the stepper."""
