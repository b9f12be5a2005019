"""Chooses a solver for Model Exchange. CVode comes with FMPy."""

from typing import Protocol

import numpy as np

from ...errors import FmuError
from ..stepper import Experiment
from .equations import Equations


class Integrator(Protocol):
    def advance(self, time: float, target: float, next_event: float) -> tuple[float, bool]:
        """Take a step towards `target`, and leave the FMU at its end.

        Gives that time, and whether an event indicator has changed its sign.
        """

    def restart(self, time: float) -> None:
        """Forget the past, after an event."""


def make_solver(equations: Equations, time: float, experiment: Experiment) -> Integrator:
    if equations.is_static or experiment.solver == "Euler":
        return _Euler(equations)
    try:
        from .cvode import CVode, CVodeAsInFmpy
    except OSError as error:
        raise FmuError(f"FMPy has no solver for Model Exchange on this machine: {error}") from error
    return (CVodeAsInFmpy if experiment.solver == "FMPy" else CVode)(equations, time, experiment)


class _Euler:
    """With the arithmetic of FMPy's, and its rule for a change of sign, to repeat its results."""

    def __init__(self, equations: Equations) -> None:
        self._equations, self._indicators = equations, equations.indicators

    def advance(self, time: float, target: float, next_event: float) -> tuple[float, bool]:
        equations = self._equations
        if equations.is_static:
            equations.move(target)
            return target, False
        states = equations.states + (target - time) * equations.rates
        equations.move(target)
        equations.states = states
        old, new = self._indicators, equations.indicators
        self._indicators = new
        return target, bool(np.any((old < 0.0) & (new >= 0.0) | (old > 0.0) & (new <= 0.0)))

    def restart(self, time: float) -> None:
        self._indicators = self._equations.indicators
