"""The CVode of SUNDIALS, as FMPy ships it."""

import math
from ctypes import byref, c_double, c_void_p
from typing import Any

import numpy as np
from fmpy.sundials import NV_DATA_S, CVodeSolver, cvode
from fmpy.sundials.libraries import sundials_cvode

from ...errors import FmuError
from ..stepper import DEFAULT_TOLERANCE, BeyondTheSolver, Discarded, Experiment
from .equations import Equations

_ONE_STEP, _ERROR_TEST_FAILED = 2, -3
_FMPY_TOLERANCE = 1e-5
# CVode limits the error of one step, and that of a whole run is tens of times as large.
_LOCAL_SHARE, _FINEST = 1e-2, 1e-13
_LEAST_STEPS = 500  # in a run, so that a pulse between distant rows is not stepped over
_MOST_STALLS = 100
_ROUNDING = 16 * np.finfo(float).eps


def _arguments(equations: Equations, time: float) -> tuple[Any, ...]:
    return (
        *(equations.state_count, equations.indicator_count),
        *(equations.get_states, equations.set_states, equations.get_rates),
        *(
            equations.get_indicators,
            equations.get_nominals,
            equations.set_time,
            equations.ramps,
            time,
        ),
    )


class _Guarded(CVodeSolver):  # type: ignore[misc]
    """Keeps an error of the FMU, which would be lost on its way through C."""

    equations: Equations
    failure: BaseException | None = None

    def guard(self, function: Any, *arguments: Any) -> int:
        """0 if all went well, 1 if a shorter step may help, and else −1."""
        try:
            return int(function(*arguments))
        except BaseException as error:
            self.failure = error
            return 1 if isinstance(error, Discarded) else -1


class CVode(_Guarded):
    """Goes step by step, and never past its target: an FMU may be undefined beyond it."""

    def __init__(self, equations: Equations, time: float, experiment: Experiment) -> None:
        self.equations, self._start, self._stalls = equations, time, 0
        tolerance = max(_LOCAL_SHARE * (experiment.tolerance or DEFAULT_TOLERANCE), _FINEST)
        span = math.inf if experiment.stop is None else experiment.stop - time
        super().__init__(*_arguments(equations, time), span / _LEAST_STEPS, tolerance)

    def advance(self, time: float, target: float, next_event: float) -> tuple[float, bool]:
        reached, flag = c_double(target), 0
        if target - time > _ROUNDING * abs(target):
            sundials_cvode.CVodeSetStopTime(c_void_p(self.cvode_mem), c_double(target))
            flag = cvode.CVode(self.cvode_mem, target, self.x, byref(reached), _ONE_STEP)
        if flag == _ERROR_TEST_FAILED and time > self._start:
            # A rate that jumps right after a row spoils the solver's history, so it starts anew.
            self._move(time, self.px)
            self.restart(time)
            return time, False
        has_stalled = reached.value - time <= _ROUNDING * abs(time)
        self._stalls = self._stalls + 1 if has_stalled else 0
        if flag < 0 or self._stalls > _MOST_STALLS:
            self._stalls = 0
            raise self.failure or FmuError(
                f"The solver cannot get past {time:.9g} s: the solution grows without bound, or "
                "a switch chatters, which a dead band such as that of Hysteresis would cure."
            )
        if reached.value - time > 1e-9 * abs(time):
            self.failure = None  # a shorter step got round it
        self._move(reached.value, self.px)
        return reached.value, flag == cvode.CV_ROOT_RETURN

    def restart(self, time: float) -> None:
        self._start, self.failure = time, None
        self.reset(time)

    def f(self, time: float, states: Any, rates: Any, _: Any) -> int:
        return self.guard(self._rates, time, NV_DATA_S(states), NV_DATA_S(rates))

    def g(self, time: float, states: Any, indicators: Any, _: Any) -> int:
        return self.guard(self._indicators, time, NV_DATA_S(states), indicators)

    def _move(self, time: float, states: Any) -> None:
        self.set_time(time)
        if time > self._start:  # at the start, the event has set the inputs
            self.equations.ramps.apply(time)
        if not self.discrete:
            self.set_x(states, self.nx)

    def _rates(self, time: float, states: Any, rates: Any) -> bool:
        if self.discrete:
            rates[0] = 0.0
            return False
        self._move(time, states)
        self.get_dx(rates, self.nx)
        fails = not math.isfinite(sum(rates[: self.nx]))
        if fails:
            self.failure = FmuError(f"At {time:.9g} s the rate of a state is not a finite number.")
        return fails

    def _indicators(self, time: float, states: Any, indicators: Any) -> bool:
        self._move(time, states)
        self.get_z(indicators, self.nz)
        # For FMI, zero is on the negative side. For CVode it would be on neither.
        for index in range(self.nz):
            indicators[index] = indicators[index] or -1e-150
        return False


class CVodeAsInFmpy(_Guarded):
    """Takes the very steps of `fmpy simulate`, which aims at evenly spaced rows and overshoots."""

    def __init__(self, equations: Equations, time: float, experiment: Experiment) -> None:
        self.equations, rows = equations, experiment.rows
        gaps = np.diff(rows)
        # The first gap is free of the rounding that later times have.
        gap = gaps[0] if np.isclose(gaps[0], gaps.max(), 1e-9, 0.0) else float(f"{gaps.max():.12g}")
        steps = (rows - rows[0]) / gap
        is_aim = np.isclose(steps, steps.round(), 1e-9, 0.0) | np.isin(rows, equations.ramps.times)
        self._aims = np.append(rows[is_aim], np.setdiff1d(rows, rows[1:][gaps == 0.0]))
        self._aims = np.unique(np.append(self._aims, rows[-1]))
        tolerance = experiment.tolerance or _FMPY_TOLERANCE
        super().__init__(*_arguments(equations, time), (rows[-1] - rows[0]) / 50.0, tolerance)

    def advance(self, time: float, target: float, next_event: float) -> tuple[float, bool]:
        aim = min(
            self._aims[self._aims.searchsorted(target * (1.0 - math.copysign(1e-13, target)))],
            next_event,
        )
        try:
            has_crossed, _, reached = self.step(time, aim)
        except RuntimeError as error:
            raise self.failure or BeyondTheSolver(str(error)) from error
        if reached > target + 1e-9 * abs(target):
            raise BeyondTheSolver(f"There is no event at {target:.15g} s.")
        self.equations.move(reached)
        return reached, has_crossed

    def restart(self, time: float) -> None:
        self.reset(time)

    def f(self, *arguments: Any) -> int:
        return self.guard(super().f, *arguments)

    def g(self, *arguments: Any) -> int:
        return self.guard(super().g, *arguments)
