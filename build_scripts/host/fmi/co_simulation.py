"""Steps in Co-Simulation, of the sizes that the FMU can take."""

import math
from ctypes import byref, c_bool, c_double, c_void_p

import numpy as np

from ...errors import FmuError
from ..columns import Reals
from ..stepper import Ended, Experiment, OffStep, substeps
from .binary import Binary
from .logs import DISCARD, WARNING

_LAST_SUCCESSFUL_TIME, _TERMINATED = 2, 3  # values of fmi2StatusKind
_MOMENT = 2.0**-40  # as a share of the time
_MOST_MOMENTS = 1024  # at the stop time
_ON_STEP = 1e-6  # how far a time may be from a fixed step, as a share of it


class CoSimulation:
    def __init__(self, binary: Binary, start: float, experiment: Experiment) -> None:
        self._binary, self._start, self._longest = binary, start, experiment.step
        archive, rows = binary.archive, experiment.rows[experiment.rows >= start]
        gaps = np.diff(rows)
        self._scale = float(gaps[gaps > 0.0].min(initial=1.0))
        self._is_fixed = archive.has_fixed_step
        self._fixed = archive.fixed_step(experiment.step)
        if self._is_fixed and len(gaps):
            self._fixed = _require_on_step(rows, self._fixed)
        self._is_plain = not (self._is_fixed or self._longest)
        self._reached = -np.inf
        """Where the last step ended, if that was past the time that the caller knows."""

        self.stop = experiment.stop
        if self.stop is not None and experiment.lingers and not (archive.is_ours or self._is_fixed):
            self.stop += _MOST_MOMENTS * self._moment(self.stop)
        if self.stop is not None and self._fixed:
            steps = math.floor((self.stop - start) / self._fixed + _ON_STEP)
            self.stop = max(self.stop, start + (steps - 1) * self._fixed + self._fixed)
        self._do_step = binary.function("DoStep")
        self._time, self._size, self._last_time = c_double(), c_double(), c_double(math.nan)
        self._may_fall_short = binary.version == 3 and not archive.is_ours
        self._ends, ignored = c_bool(), byref(c_bool())
        outcome = (ignored, byref(self._ends), ignored, byref(self._last_time))
        self._arguments: list[object] = [c_void_p(binary.fmu.component), self._time, self._size, 1]
        if binary.version == 3:
            self._arguments += outcome

    def step(self, time: float, next_time: float) -> bool:
        if self._is_plain and self._reached < time < next_time:
            return self._take(time, _size(time, next_time))
        if self._is_fixed:
            return self._step_fixed(time, next_time)
        if next_time == time and self._binary.archive.is_ours:
            # Their outputs follow the inputs at once. The step makes an event final.
            return self._binary.archive.our_version == "0.1.0" or self._take(time, 0.0)
        is_forward, time = time <= next_time, max(time, self._reached)
        if is_forward and time >= next_time:
            # The standard forbids both a step of no length, and reading after setting without one.
            next_time = self._reached = time + self._moment(time)
        for start, end in substeps(time, next_time, self._longest):
            if not self._take(start, _size(start, end)):
                return self._has_reached(end, next_time, end - start)
        return True

    def allow_roll_back(self) -> float:
        """Withdraw the promise that it never goes back. Gives what `roll_back` takes."""
        self._arguments[3] = 0
        return self._reached

    def roll_back(self, memory: float) -> None:
        self._reached = memory

    def _moment(self, time: float) -> float:
        return _MOMENT * max(abs(time), self._scale)

    def _step_fixed(self, time: float, next_time: float) -> bool:
        size = self._fixed = _require_on_step(np.array([time, next_time]), self._fixed)
        first, last = (round((t - self._start) / size) for t in (time, next_time))
        for index in range(first, last):
            if not self._take(start := self._start + index * size, size):
                return self._has_reached(start + size, next_time, size)
        return True

    def _take(self, time: float, size: float) -> bool:
        self._time.value, self._size.value = time, size
        status = self._do_step(*self._arguments)
        if 0 <= status <= WARNING and not self._ends:
            if self._may_fall_short:
                self._look_for_shortfall(time, size)
            return True
        return self._has_reached(self._end_time(status), time + size, size)

    def _look_for_shortfall(self, time: float, size: float) -> None:
        """FMI 3 lets an FMU with a step of its own stop at the last whole one, and report OK."""
        reached, end = self._last_time.value, time + size
        if self._start <= reached < end - _ON_STEP * max(size, self._scale):
            self._may_fall_short = False
            fitting = self._binary.archive.internal_step or reached - self._start
            advice = f"multiples of {fitting:g} s" if fitting else "multiples of its own step"
            self._binary.log.warnings.append(
                f"The FMU got only to {reached:.15g} s, and so its values do not belong to "
                f"{end:.15g} s. Give it rows and a --step that are {advice}."
            )

    def _end_time(self, status: int) -> float:
        """Where the FMU asked to stop. Raises if it failed instead."""
        binary = self._binary
        if self._ends and 0 <= status <= DISCARD:
            return self._last_time.value
        if (binary.version, status) == (2, DISCARD):
            cause = binary.log.errors[:]
            try:
                with binary.failures():
                    if binary.fmu.getBooleanStatus(_TERMINATED):
                        return float(binary.fmu.getRealStatus(_LAST_SUCCESSFUL_TIME))
            except FmuError:
                binary.log.errors[:] = cause
        return binary.fail("DoStep", status)

    def _has_reached(self, reached: float, wanted: float, size: float) -> bool:
        if not reached >= wanted - _ON_STEP * size:
            raise Ended(reached, " ".join(self._binary.log.errors))
        return False


def _size(start: float, end: float) -> float:
    """Such that the FMU's own sum does not pass the end, which may be its stop time."""
    size = end - start
    return size if start + size <= end else math.nextafter(size, 0.0)


def _require_on_step(time: Reals, step: float | None) -> float:
    """The fixed step. Where nothing has said it, the rows have to be evenly spaced."""
    size = step or float(time[-1] - time[0]) / (len(time) - 1) or 1.0
    steps = (time - time[0]) / size
    is_off = np.abs(steps - steps.round()) > _ON_STEP
    is_off[1:] |= np.diff(steps.round()) == 0.0
    if not is_off.any():
        return size
    if not step:
        is_off[1:] = ~np.isclose(np.diff(time), time[1] - time[0], _ON_STEP, 0.0) | (
            np.diff(time) == 0
        )
    at = float(time[is_off.argmax()])
    if (time == at).sum() > 1:
        problem = f"It cannot take a second row at {at:.15g} s."
    elif step:
        problem = f"{at:.15g} s is no whole number of steps of {size:g} s from {time[0]:.15g} s."
    else:
        problem = "It names none, and the rows are unevenly spaced. Give the size with --step."
    raise OffStep(f"The FMU takes steps of one size only. {problem}", at)
