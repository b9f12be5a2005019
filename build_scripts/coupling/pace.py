"""Predicts the exchanged signals, and chooses each step from how far off that was."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..host.columns import Reals
from ..host.stepper import DEFAULT_TOLERANCE
from ..systems.wiring import Pin
from .member import title

_WEIGHT_OF_SPAN = 100.0  # beside a signal's size, in the error that the tolerance allows it
# An error that lasts less than an instant counts in proportion. That ends the search for a switch.
_INSTANT_SHARE, _LONGEST_INSTANT = 1e-3, 1.0  # of the caller's step; in seconds
_ROUNDING = 1e-10  # of the time
_MOST_GROWTH, _MOST_SHRINKAGE = 3.0, 10.0
_AIM_WITH_RETRY, _AIM = 0.8, 0.5  # as a share of the longest step that would pass
_JUMP = 100.0  # times the allowed error
_BRIEF, _MOST_BRIEF_STEPS = 1e-2, 5000  # of an instant; in a row
_WORTH_TELLING = 10.0  # times shorter than the step that a warning has named before


@dataclass(frozen=True)
class Watched:
    """A signal on the board, which some part with a memory takes."""

    pin: Pin
    is_continuous: bool
    nominal: float
    low: float
    high: float
    lag: float
    """The share of its change in a step that counts as error, even on a straight line."""


class Misses(NamedTuple):
    """For each signal, how far it has moved in a step, and how far from its prediction."""

    changes: Reals
    errors: Reals


class Verdict(NamedTuple):
    excess: float
    """How many times too long the step was. Below 1 it could have been longer."""

    worst: int
    shares: Misses
    """As multiples of the allowed error."""


class Pace:
    """`obstacle` says why a step cannot be taken again, if it cannot.

    All steps are multiples of `grain`. With `is_fixed`, the caller chooses them.
    """

    def __init__(
        self,
        watched: Sequence[Watched],
        board: dict[Pin, Any],
        tolerance: float | None,
        obstacle: str,
        *,
        grain: float,
        is_fixed: bool,
    ) -> None:
        self._pins, self._board = [x.pin for x in watched], board
        self._tolerance, self._obstacle = tolerance or DEFAULT_TOLERANCE, obstacle
        self._grain, self._is_fixed, self._is_free = grain, is_fixed, not (grain or is_fixed)
        self._is_continuous, self._nominals, self._lows, self._highs, self._lags = (
            np.array([getattr(x, name) for x in watched])
            for name in ("is_continuous", "nominal", "low", "high", "lag")
        )
        self._predicted = np.flatnonzero(self._is_continuous).tolist()
        self._values = self._least = self._most = self._read()
        self._slopes, self._is_followed = np.zeros(len(watched)), np.ones(len(watched), bool)
        self._wish, self._instant, self._shortest = 0.0, 0.0, 0.0
        self._steps, self._brief_steps, self._told = 0, 0, math.inf
        self._largest: Misses | None = None

    @property
    def can_retry(self) -> bool:
        return not (self._obstacle or self._is_fixed)

    def save(self) -> dict[str, Any]:
        """What it has learnt. Its arrays are replaced and never changed, so they need no copy."""
        return {name: value for name, value in vars(self).items() if name != "_board"}

    def restore(self, saved: Mapping[str, Any]) -> None:
        vars(self).update(saved)

    def begin(self, time: float, next_time: float) -> None:
        """Before the exchanges within one step of the caller."""
        self._instant = min(_INSTANT_SHARE * (next_time - time), _LONGEST_INSTANT)
        unnoticed = 0.1 * _WEIGHT_OF_SPAN * self._tolerance * self._instant
        self._shortest = max(unnoticed, _ROUNDING * abs(next_time), self._grain)
        self._values = self._read()

    def restart(self) -> None:
        """After a jump, of which the past says nothing."""
        self._wish, self._steps, self._slopes = 0.0, 0, np.zeros(len(self._pins))

    def next_end(self, time: float, end: float, longest: float | None) -> float:
        size = max(min(self._wish, longest or math.inf), self._shortest)
        if self._grain:
            reached = time + self._grain * math.floor(size / self._grain)
            return reached if reached < end - 1e-6 * self._grain else end
        count = math.ceil((end - time) / size - 1e-6)
        return time + (end - time) / count if count > 1 else end

    def predict(self, size: float) -> None:
        """Put on the board where the signals are heading, until their sources know better."""
        ahead = np.minimum(np.maximum(self._values + size * self._slopes, self._lows), self._highs)
        values, board, pins = ahead.tolist(), self._board, self._pins
        for index in self._predicted:
            board[pins[index]] = values[index]

    def retries(self, size: float) -> bool:
        """Compare the board with the prediction. Whether to go back and take a shorter step."""
        self._new = values = self._read()
        change = values - self._values
        self._misses = Misses(np.abs(change), np.abs(change - size * self._slopes))
        self._verdict = verdict = self._judge(size, self._misses)
        if not (self.can_retry and verdict.excess > 1.0 and size > 1.5 * self._shortest):
            return False
        self._wish = size * max(_AIM_WITH_RETRY / verdict.excess, 1.0 / _MOST_SHRINKAGE)
        return True

    def accept(self, size: float, is_last: bool) -> str | None:
        """Go on from the end of the step that was compared. Gives a warning, if one is due."""
        values, verdict = self._new, self._verdict
        self._steps += 1
        # The first step after a jump takes in what has jumped with it, which is no slope.
        is_smooth = self._is_continuous & ~self._jumps(verdict) & (self._steps > 1)
        self._slopes = np.nan_to_num((values - self._values) / size) * is_smooth
        self._values = values
        self._least, self._most = np.fmin(self._least, values), np.fmax(self._most, values)
        aim = _AIM_WITH_RETRY if self.can_retry else _AIM
        factor = aim / verdict.excess if verdict.excess and self._steps > 1 else math.inf
        # A step that the caller's end has cut short says nothing against the wish.
        most = max(_MOST_GROWTH * size, self._wish)
        self._wish = min(size * min(factor, math.sqrt(factor)), most)
        if not self._is_free:
            return self._warning_at_row(size, is_last)
        self._brief_steps = self._brief_steps + 1 if size < _BRIEF * self._instant else 0
        if self._brief_steps > _MOST_BRIEF_STEPS and verdict.excess > 0.5 * aim:
            self._is_followed = self._is_followed & (np.arange(len(values)) != verdict.worst)
            self._brief_steps = 0
            return (
                f"{title(self._pins[verdict.worst])} keeps jumping, however short the steps. Its "
                "coupling error is no longer controlled. Does a switch lack a dead band?"
            )
        return self._warning(size, verdict) if size > 1.5 * self._shortest else None

    def _judge(self, size: float, misses: Misses) -> Verdict:
        least, most = np.fmin(self._least, self._new), np.fmax(self._most, self._new)
        scale = np.fmax(most, -least) + self._nominals + _WEIGHT_OF_SPAN * (most - least)
        weights = self._is_followed / (self._tolerance * scale)
        changes, errors = misses.changes * weights, misses.errors * weights
        share = min(size / self._instant, 1.0)
        excesses = np.nan_to_num(np.maximum(np.sqrt(share * errors), share * self._lags * changes))
        worst = int(excesses.argmax())
        return Verdict(float(excesses[worst]), worst, Misses(changes, errors))

    def _jumps(self, verdict: Verdict) -> NDArray[np.bool_]:
        """Only where the step is free do smooth signals stay clear of a large error."""
        changes, errors = verdict.shares
        is_abrupt = self._is_free & (errors > _JUMP) & (errors > 0.5 * changes)
        return np.asarray(is_abrupt | (changes > 0.0) & ~self._is_continuous)

    def _warning_at_row(self, size: float, is_last: bool) -> str | None:
        """For the worst of the caller's step, by whose end the signals have shown their span."""
        has_slopes = self._steps > 2
        if has_slopes or is_last:
            self._largest = Misses(*np.maximum(self._misses, self._largest or self._misses))
        if not (is_last and self._largest):
            return None
        largest, self._largest = self._largest, None
        return self._warning(size, self._judge(size, largest))

    def _warning(self, size: float, verdict: Verdict) -> str | None:
        if verdict.excess <= 1.0:
            return None
        name, excess, jumps = title(self._pins[verdict.worst]), verdict.excess, self._jumps(verdict)
        if jumps[verdict.worst]:
            # It is found well enough if nothing else has moved meanwhile.
            excess = verdict.shares.changes[~jumps].max(initial=0.0) or size / self._instant
            fault = f"{name} jumps somewhere within a step of {size:.3g} s"
        else:
            if self._is_free:  # it came unforeseen, so it is a corner
                error = verdict.shares.errors[verdict.worst]
                excess = max(excess, min(error, math.sqrt(error * size / self._instant)))
            fault = f"The coupling error of {name} passes the tolerance in a step of {size:.3g} s"
        fitting = _rounded_down(_AIM * size / excess)
        if excess <= 1.0 or fitting * _WORTH_TELLING > self._told:
            return None
        self._told = fitting
        if fitting < self._grain:
            return (
                f"{fault}. A step of {fitting:g} s would do, but a part's own solver takes "
                f"{self._grain:g} s."
            )
        return ". ".join(filter(None, [fault, self._obstacle, f"--step {fitting:g} would do."]))

    def _read(self) -> Reals:
        return np.array([self._board[pin] for pin in self._pins], float)


def _rounded_down(seconds: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(seconds))
    return float(f"{power * max(x for x in (1, 2, 5) if x == 1 or x * power <= seconds):.1g}")
