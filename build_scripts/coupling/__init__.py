"""Runs the FMUs of a system together, as one model for the stepper.

`joint` gives all of them one solver. Where one lacks Model Exchange, `master` steps each by itself
and exchanges their values, at the `pace` that the estimated error allows.
"""
