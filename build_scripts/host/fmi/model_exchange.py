"""Steps in Model Exchange: a solver between events, and the iteration at each."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from fmpy.model_description import ModelVariable

from ...errors import FmuError
from ..columns import Reals, is_continuous
from ..ramps import Lines
from ..stepper import BeyondTheSolver, Ended, Experiment, Signals, substeps
from .equations import Equations
from .solvers import Integrator, make_solver

_MOST_STEPS = 100_000  # of the solver, with no event, within one step of the caller
_MOST_ITERATIONS = 10_000
_ROUNDING = 1e-13
# Chatter is this many events in a row, each within a millisecond and a millionth of the run.
# It leaves our own FMUs the time to name the switch first.
_MOST_HASTY_EVENTS, _HASTY_SECONDS, _HASTY_SHARE = 500, 1e-3, 1e-6
_PLANNED_SHARE = 1e-4  # of that time, for time events: a fast sampler is no chatter


class ModelExchange:
    def __init__(self, equations: Equations, start: float, experiment: Experiment) -> None:
        self.equations, self._experiment = equations, experiment
        self._time, self.stop = start, experiment.stop
        span = math.inf if self.stop is None else self.stop - start
        self._hasty_gap = min(_HASTY_SECONDS, _HASTY_SHARE * span)
        if self.stop is not None:  # a time event at the last row may be due a rounding later
            self.stop += _ROUNDING * abs(self.stop)
        self.event_times: list[float] = []
        self.next_event = math.inf
        self._pauses = set(experiment.rows[1:][np.diff(experiment.rows) == 0.0].tolist())
        self._solver: Integrator | None = None
        self._is_in_event_mode, self._is_event_due, self._goes_on = True, False, True

    def step(self, time: float, next_time: float) -> bool:
        if self._is_in_event_mode or self._is_event_due:
            self._handle_event()
        if next_time > time:
            for _, end in substeps(time, next_time, self._experiment.step):
                self._advance(end)
        return self._goes_on

    def inputs(self, signals: Signals, variables: Sequence[ModelVariable]) -> Signals:
        is_smooth = self.equations.is_static and all(map(is_continuous, variables))
        return signals if is_smooth else _AtEvents(signals, self)

    def slope_setter(self, inputs: Signals) -> Callable[[Reals], None]:
        def set_slopes(slopes: Reals) -> None:
            self.equations.ramps = Lines(inputs, self._time, slopes)

        return set_slopes

    def enter_event_mode(self) -> None:
        if not self._is_in_event_mode:
            self.equations.enter_event_mode()
        self._is_in_event_mode = True

    def settle(self) -> None:
        """Go from event mode to continuous time."""
        for _ in range(_MOST_ITERATIONS):
            needs_another, ends, next_event = self.equations.update()
            if ends or not needs_another:
                break
        else:
            raise FmuError(f"The event at {self._time:.15g} s does not come to rest.")
        self.next_event = next_event if next_event > self._time else math.inf
        self._is_in_event_mode, self._is_event_due, self._goes_on = False, False, not ends
        if not ends:
            self.equations.leave_event_mode()
        if not ends and self._solver:
            self._solver.restart(self._time)

    def allow_roll_back(self) -> tuple[float, float, bool]:
        """Gives what `roll_back` takes. The solver starts anew, as it will have to then."""
        self.equations.allow_roll_back()
        if self._solver:
            self._solver.restart(self._time)
        return self._time, self.next_event, self._is_event_due

    def roll_back(self, memory: tuple[float, float, bool]) -> None:
        self._time, self.next_event, self._is_event_due = memory
        self._is_in_event_mode, self._goes_on = False, True
        if self._solver:
            self._solver.restart(self._time)
        del self.event_times[bisect_right(self.event_times, self._time) :]

    def _handle_event(self) -> None:
        self.enter_event_mode()
        self.settle()

    def _advance(self, end: float) -> None:
        slack, steps, hasty_events = _ROUNDING * abs(end), 0, 0
        while steps < _MOST_STEPS:
            steps += 1
            if not self._goes_on:
                raise Ended(self._time)
            target = min(end, self.next_event)
            if abs(self.next_event - end) <= slack:
                target = min(self.next_event, math.inf if self.stop is None else self.stop)
            self._solver = self._solver or make_solver(self.equations, self._time, self._experiment)
            self._time, has_crossed = self._solver.advance(self._time, target, self.next_event)
            has_event, ends = self.equations.complete_step()
            has_arrived = self._time >= end - slack
            if ends:
                self._goes_on = False
            elif has_arrived and end in self._pauses:
                self._is_event_due = True
            elif has_crossed or has_event or self._time >= self.next_event:
                steps, hasty_events = 0, hasty_events + 1 if self._is_hasty() else 0
                self.event_times.append(self._time)
                self._handle_event()
            if has_arrived:
                return
            if hasty_events > _MOST_HASTY_EVENTS:
                raise FmuError(
                    f"At {self._time:.9g} s the FMU chatters: events follow each other without "
                    "end. Give the switch a dead band, as Hysteresis has."
                )
        raise BeyondTheSolver(
            f"The solver took {_MOST_STEPS:,} steps, and got only to {self._time:.15g} s. The "
            "rows need a shorter --step between them."
        )

    def _is_hasty(self) -> bool:
        gap = self._time - self.event_times[-1] if self.event_times else math.inf
        return gap < self._hasty_gap * (_PLANNED_SHARE if self._time >= self.next_event else 1.0)


class _AtEvents(Signals):
    """An input that jumps is an event."""

    def __init__(self, signals: Signals, stepping: ModelExchange) -> None:
        self.names, self._signals, self._stepping = signals.names, signals, stepping

    def get(self) -> list[Any]:
        return self._signals.get()

    def set(self, values: Sequence[Any]) -> None:
        if list(values) != self._signals.get():
            self._stepping.enter_event_mode()
            self._signals.set(values)
