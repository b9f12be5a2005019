"""Tells whether a result differs from its reference only by the timing of its switches.

A switch that moves by a hair does two things. A row that lies on it shows the other side of the
jump. And every state that it drives is off from then on, by up to the hair times its rate.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...errors import FmuError
from ...host import MODEL_EXCHANGE, Model, Result
from ...host.columns import REAL_TYPES, Columns, Reals, by_column, is_continuous
from ...host.ramps import ramped
from ..findings import Curves
from ..reference.tables import Stimulus

Runner = Callable[[str, Stimulus], Result]
"""Runs the FMU under test, in an interface."""

_SHARE_OF_ROW, _LONGEST_HAIR = 1e-3, 1.0  # the second in seconds
_ROUNDING = 1e-13


def hair_of(time: Reals) -> float:
    """How many seconds a switch may move."""
    gaps = np.diff(np.unique(time))
    return min(_SHARE_OF_ROW * float(np.median(gaps)), _LONGEST_HAIR) if len(gaps) else 0.0


class Timing:
    """`stimulus` and `outputs` have complete rows only."""

    def __init__(
        self, model: Model, interface: str, stimulus: Stimulus, outputs: Columns, run: Runner
    ) -> None:
        self._model, self._interface, self._run = model, interface, run
        self._stimulus, self._outputs, self._time = stimulus, outputs, stimulus.time
        self._hair, self._variables = hair_of(stimulus.time), model.readable

    def explains(self, differing: Mapping[str, Curves]) -> bool:
        """Whether every difference begins at a switch, and is no more than its timing can make."""
        if not self._hair:
            return False
        drifts = {name: self._drift(name, curves) for name, curves in differing.items()}
        jumped = {
            name: curves.failing
            & ~(_is_within(curves, curves.actual, drifts[name]) & (drifts[name] > 0.0))
            for name, curves in differing.items()
        }
        on_switch = np.logical_or.reduce(list(jumped.values()))
        try:
            if on_switch.any():
                sides = self._either_side(on_switch, differing)
                for name, curves in differing.items():
                    is_excused = _is_a_side(curves, sides[name], drifts[name])
                    if (jumped[name] & ~is_excused).any():
                        return False
            onsets = [_onsets(curves) for curves in differing.values()]
            follows_switch = on_switch | self._follows_discrete_change()
            if not all(follows_switch[rows].any() for rows in onsets):
                follows_switch |= self._follows_event(max(map(max, onsets)))
        except FmuError:
            return False
        return all(follows_switch[rows].any() for rows in onsets)

    def _drift(self, name: str, curves: Curves) -> Reals:
        """Twice the hair times the fastest change so far: a rate may jump to its opposite."""
        if self._variables[name].type not in REAL_TYPES:
            return np.zeros(len(self._time))
        gaps = np.diff(self._time)
        changes = np.nan_to_num(np.abs(np.diff(curves.expected)), posinf=0.0)
        rates = np.divide(changes, gaps, out=np.zeros_like(gaps), where=gaps > self._hair)
        if not (name in by_column(self._model.states) and is_continuous(self._variables[name])):
            # A change that neither neighbour shares is a jump, and no rate.
            padded = np.pad(rates, 1)
            rates = np.minimum(rates, np.maximum(padded[:-2], padded[2:]))
        return 2.0 * self._hair * np.maximum.accumulate(np.append(rates, 0.0))

    def _either_side(self, rows: NDArray[np.bool_], names: Iterable[str]) -> dict[str, Reals]:
        """The FMU's values a hair before and after these rows, and NaN at the others."""
        stimulus, time, count = self._stimulus, self._time, len(self._time)
        if self._model.has_fixed_step and self._interface != MODEL_EXCHANGE:
            raise FmuError("It cannot be read between its steps.")
        chosen = np.flatnonzero(rows)
        early = np.maximum(time[chosen] - self._hair, time[0])
        times = np.concatenate([time, early, time[chosen] + self._hair])
        # With the row's own inputs, so that a jump of an input is not taken for a switch.
        extended = replace(stimulus.rows(np.r_[:count, chosen, chosen]), time=times)
        if stimulus.interpolate == "linear":
            for name in by_column(ramped(self._model.variables("input"), stimulus.inputs)):
                extended.inputs[name][count:] = np.interp(
                    times[count:], time, stimulus.inputs[name]
                )
        order = times.argsort(kind="stable")
        outputs = self._run(self._interface, extended.rows(order)).outputs
        sides = {name: np.full((2, count), np.nan) for name in names}
        for name, values in sides.items():
            values[:, chosen] = outputs[name][order.argsort()[count:]].reshape(2, -1)
        return sides

    def _follows_discrete_change(self) -> NDArray[np.bool_]:
        follows = np.zeros(len(self._time), bool)
        for name, column in self._outputs.items():
            if not is_continuous(self._variables[name]):
                follows[1:] |= column[1:] != column[:-1]
        # After a switch right on a row, the states differ from the next row on.
        follows[1:] |= follows[:-1].copy()
        return follows

    def _follows_event(self, last_row: int) -> NDArray[np.bool_]:
        """Model Exchange shows even those switches that no output does."""
        if MODEL_EXCHANGE not in self._model.interfaces:
            return np.zeros(len(self._time), bool)
        events = self._run(MODEL_EXCHANGE, self._stimulus.rows(slice(last_row + 2))).event_times
        previous = np.append(self._time[0], self._time[:-1])
        first = np.searchsorted(events, previous - self._hair)
        return first < np.searchsorted(events, self._time + self._hair, "right")


def _is_within(curves: Curves, values: Reals, drift: Reals) -> NDArray[np.bool_]:
    return (curves.lower - drift <= values) & (values <= curves.upper + drift)


def _is_a_side(curves: Curves, sides: Reals, drift: Reals) -> NDArray[np.bool_]:
    """Where the FMU jumps, from the reference's value to its own or the other way."""
    before, after = sides
    has_expected = _is_within(curves, before, drift) | _is_within(curves, after, drift)
    jump, difference = np.abs(after - before), np.abs(curves.actual - curves.expected)
    return np.asarray(has_expected & (jump > 2.0 * drift) & (jump > 0.5 * difference))


def _onsets(curves: Curves) -> list[int]:
    """The first row that fails, and the first that differs by more than rounding."""
    differs = np.abs(curves.actual - curves.expected) > _ROUNDING * np.abs(curves.expected)
    return [int(curves.failing.argmax()), int((differs | curves.failing).argmax())]
