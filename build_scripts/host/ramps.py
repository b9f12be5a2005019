"""Inputs that go in a straight line from row to row."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from fmpy.model_description import ModelVariable

from .columns import Columns, Reals, by_column, is_continuous
from .stepper import Ended, Signals, Stepper, substeps

# Where the shorter steps end, as shares of the interval. They shrink towards the row, at which the
# states are read. A lag of any time constant is then off by under 1 / 32² of the input's change.
_STAIRS = (1.0 - np.linspace(1.0, 0.0, 33) ** 2)[1:-1]


def ramped(inputs: Sequence[ModelVariable], columns: Columns) -> list[ModelVariable]:
    """Those that are continuous and have a column. The others hold."""
    return [v for v in inputs if is_continuous(v) and by_column([v]).keys() <= columns.keys()]


class Ramps:
    def __init__(self, signals: Signals, times: Reals, columns: Columns) -> None:
        self.signals, self.times = signals, times
        self._table = np.array([columns[name] for name in signals.names]).T

    def at(self, time: float) -> Reals:
        """At a jump, the values before it."""
        times, table = self.times, self._table
        right = int(times.searchsorted(time))
        if not 0 < right < len(times):
            return np.asarray(table[min(right, len(times) - 1)])
        share = (times[right] - time) / (times[right] - times[right - 1])
        return np.asarray(share * table[right - 1] + (1.0 - share) * table[right])

    def after(self, time: float) -> Reals:
        """At a jump, the values after it."""
        last = int(self.times.searchsorted(time, "right")) - 1
        return np.asarray(self._table[last]) if self.times[last] == time else self.at(time)

    def apply(self, time: float) -> None:
        if self.signals.names:
            self.signals.set(self.at(time).tolist())


class Lines(Ramps):
    """From the values that the inputs have now, with no end."""

    def __init__(self, signals: Signals, time: float, slopes: Reals) -> None:
        self.signals, self._start, self._slopes = signals, time, slopes
        self._values = np.array(signals.get())

    def at(self, time: float) -> Reals:
        return np.asarray(self._values + self._slopes * (time - self._start))


class RampedSteps:
    """Follows ramps in Co-Simulation: by their slopes if the FMU takes those, else by stairs."""

    def __init__(
        self, stepper: Stepper, times: Reals, columns: Columns, step: float | None
    ) -> None:
        inputs = ramped(stepper.model.variables("input"), columns)
        self._stepper, self._ramps = stepper, Ramps(stepper.inputs(inputs), times, columns)
        self._set_slopes = stepper.slope_setter(inputs)
        self._longest = stepper.model.fixed_step(step) or step

    def step(self, time: float, next_time: float) -> bool:
        """As `Stepper.step`. The caller sets the inputs to their values at the end."""
        ramps = self._ramps
        if not (ramps.signals.names and time < next_time):
            return self._stepper.step(time, next_time)
        first = ramps.after(time)
        slopes = (ramps.at(next_time) - first) / (next_time - time)
        corners = [time, next_time]
        if slopes.any() and not (self._set_slopes or self._stepper.model.has_fixed_step):
            corners = sorted({*corners, *(time + _STAIRS * (next_time - time)).tolist()})
        for left, right in pairwise(corners):
            for start, end in substeps(left, right, self._longest):
                when = start if self._set_slopes else 0.5 * (start + end)
                ramps.signals.set((first + slopes * (when - time)).tolist())
                if self._set_slopes:
                    self._set_slopes(slopes)
                if not self._stepper.step(start, end):
                    if end < next_time:
                        raise Ended(end)
                    return False
        return True
