"""Steps the FMUs of a system one after another, and passes values along its connections."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from fmpy.model_description import ModelVariable

from ..host import Experiment, Signals
from ..host.columns import TEXT_TYPES, is_continuous, limits_of, nominal_of
from ..host.ramps import Ramps, ramped
from ..host.stepper import Keeping, substeps
from ..systems.wiring import Exposed, Pin, Tap
from .instance import CoupledInstance
from .pace import Pace, Watched
from .plan import plan
from .running_part import RunningPart
from .watch import Watch

_ZEROS = {"Real": 0.0, "Integer": 0, "Boolean": False, "String": "", "Binary": ""}
# The shares of a signal's change in one step that count as error. Euler's method lags by half a
# step. A part that holds an input at its middle value errs only as far as it is quick to follow.
_LAG_OF_EULER, _LAG_OF_HOLDING = 1 / 2, 1 / 30


class Master(CoupledInstance):
    """A Gauss-Seidel master, whose sequence follows the declared dependencies.

    Within a step an input goes in a straight line: to its source's new value if that part has
    stepped already, and else onward as in the step before.
    """

    def initialize(
        self, time: float, values: Mapping[str, Any], experiment: Experiment | None = None
    ) -> None:
        experiment, self._time = experiment or Experiment(), time
        self._longest = self.model.fixed_step(experiment.step) or experiment.step
        self._board: dict[Pin, Any] = {}
        """The latest value of every output, and of every input that no part feeds."""

        self._has_jumped: bool = False
        self._enter(time, self._starts(values), experiment)
        reluctant = [
            path
            for path, x in self._parts.items()
            if x.instance.is_co_simulation and not x.declared.archive.is_ours
        ]
        visits = plan(self._wiring, reluctant)
        self._whole_pass = [(self._parts[visit.part], visit) for visit in visits]
        self._short_pass = [(part, visit) for part, visit in self._whole_pass if visit.is_awaited]
        self._watch = Watch(self._wiring, self._parts, self._board)
        for part, visit in self._whole_pass:
            part.start(is_last_visit=not visit.missing)
        self._ramps: Ramps | None = None
        if experiment.ramps and self.follows_ramps:
            inputs = ramped(self.model.variables("input"), experiment.ramps[1])
            self._ramps = Ramps(self._signals(inputs, lambda: None), *experiment.ramps)
        self._pace: Pace | None = None
        # Some FMUs give other outputs once they are initialized than before.
        self.step(time, time)
        if not self.model.exchanges_as_released:
            self._pace = self._make_pace(experiment.tolerance)

    def step(self, time: float, next_time: float) -> bool:
        # A loop that lags may grow with each exchange, however short the step.
        pace = self._pace if next_time > time and not self._watch.has_seen_loop else None
        if pace:
            pace.begin(time, next_time)
            if self._ramps:  # each row is a corner
                pace.restart()
        if pace and not self.model.has_fixed_step:
            while self._time < next_time and self._goes_on:
                self._try(pace, pace.next_end(self._time, next_time, self._longest), next_time)
        else:
            for _, end in substeps(time, next_time, self._longest):
                if pace and self._goes_on:
                    self._try(pace, end, next_time)
                elif self._goes_on:
                    self._exchange(end, next_time)
        self._relay_warnings()
        self.warnings += self._watch.new_lags()
        if self._time < next_time:
            next(x for x in self._parts.values() if not x.goes_on).end_early()
        return self._goes_on

    def signals(self, variables: Sequence[ModelVariable]) -> Signals:
        return self._signals(variables, self._note_jump)

    def assign(self, values: Mapping[str, Any]) -> None:
        for path, own in self._of_parts(values).items():
            self._board |= {Pin(path, name): value for name, value in own.items()}
            self._parts[path].assign(own)
            self._note_jump()

    def save(self, keeping: Keeping = "latest") -> Any:
        return self._save(keeping), self._pace and self._pace.save()

    def restore(self, saved: Any) -> None:
        self._restore(saved[0])
        if self._pace:
            self._pace.restore(saved[1])

    @property
    def _goes_on(self) -> bool:
        return all(part.goes_on for part in self._parts.values())

    def _try(self, pace: Pace, end: float, next_time: float) -> None:
        """Take a step, and go back if it turns out too long."""
        size = end - self._time
        saved = self._save("trial") if pace.can_retry else None
        self._exchange(end, next_time, pace)
        if pace.retries(size) and self._goes_on:
            self._restore(saved)
            return
        self._relay_warnings()
        if warning := pace.accept(size, end == next_time):
            self.warnings.append(warning)

    def _exchange(self, end: float, next_time: float, pace: Pace | None = None) -> None:
        # After a jump the board's outputs are old, so the inputs hold their values of the end.
        if end > self._time and not (self._has_jumped or self.model.exchanges_as_released):
            for part in self._parts.values():
                part.note_start_of_line()
            if pace:
                pace.predict(end - self._time)
        if self._ramps and end > self._time:
            self._ramps.apply(end)
        self._time, self._has_jumped = end, False
        for part, visit in self._whole_pass if end == next_time else self._short_pass:
            part.visit(end, () if self.model.exchanges_as_released else visit.premature)

    def _note_jump(self) -> None:
        self._has_jumped = True
        if self._pace:
            self._pace.restart()

    def _save(self, keeping: Keeping) -> Any:
        parts = [part.save(keeping) for part in self._parts.values()]
        return parts, dict(self._board), self._time, self._has_jumped

    def _restore(self, saved: Any) -> None:
        parts, board, self._time, self._has_jumped = saved
        self._board.update(board)
        for part, own in zip(self._parts.values(), parts, strict=True):
            part.restore(own)

    def _signals(
        self, variables: Sequence[ModelVariable], on_change: Callable[[], None]
    ) -> Signals:
        exposed = {v.name: self._wiring.variables[v.name] for v in variables}
        return _Signals(exposed, self._board, on_change)

    def _enter(
        self, time: float, starts: Mapping[str, Mapping[str, Any]], experiment: Experiment
    ) -> None:
        self._parts: dict[str, RunningPart] = {}
        for path, member in self._members.items():
            for name, signal in member.declared.signals.items():
                if signal.causality != "output":
                    start = signal.quantity.start
                    default = _ZEROS[signal.type] if start is None else start
                    self._board[Pin(path, name)] = starts[path].get(name, default)
            # An FMU of fixed step takes its own within the system's, unless the user gives one.
            step = None
            if not member.instance.follows_inputs:
                step = member.declared.archive.fixed_step(experiment.step) or self._longest
            own = replace(experiment, step=step, ramps=None, lingers=True)
            member.enter(time, starts[path], own)
            self._parts[path] = RunningPart(member, self._wiring, self._board, time)

    def _make_pace(self, tolerance: float | None) -> Pace | None:
        """None if nothing that changes within a step reaches a memory."""
        feeds = dict(self._wiring.links)
        if self._ramps and not self.model.has_fixed_step:
            pins = (
                x.pin for n in self._ramps.signals.names for x in self._wiring.variables[n].taps
            )
            feeds |= {pin: Tap(pin) for pin in pins if not self._parts[pin.part].set_slopes}
        takers: dict[Pin, list[tuple[Pin, Tap]]] = {}
        for target, tap in feeds.items():
            part = self._parts[target.part].declared
            if part.archive.has_memory and part.signals[target.name].type not in TEXT_TYPES:
                takers.setdefault(tap.pin, []).append((target, tap))
        if not takers:
            return None
        watched = [self._watched(source, feeds) for source, feeds in takers.items()]
        model = self.model
        return Pace(
            watched,
            self._board,
            tolerance,
            model.obstacle,
            grain=model.grain,
            is_fixed=model.has_fixed_step,
        )

    def _watched(self, source: Pin, feeds: Sequence[tuple[Pin, Tap]]) -> Watched:
        giver = self._parts[source.part]
        variable, lag = giver.declared.variables[source.name], 0.0
        low, high = -math.inf, math.inf
        for target, (_, scale) in feeds:
            taker = self._parts[target.part]
            ends = sorted(map(scale.undone, limits_of(taker.declared.variables[target.name])))
            low, high = max(low, ends[0]), min(high, ends[1])
            lag = lag if taker.set_slopes else _LAG_OF_HOLDING
        if giver.instance.is_co_simulation and giver.declared.archive.takes_one_euler_step:
            lag = _LAG_OF_EULER
        return Watched(source, is_continuous(variable), nominal_of(variable) or 1.0, low, high, lag)


class _Signals(Signals):
    """The system's variables, on the board."""

    def __init__(
        self, variables: Mapping[str, Exposed], board: dict[Pin, Any], on_change: Callable[[], None]
    ) -> None:
        self.names, self._variables = list(variables), variables.values()
        self._board, self._on_change = board, on_change

    def get(self) -> list[Any]:
        values = []
        for variable in self._variables:
            pin, scale = variable.taps[0]
            convert = scale if variable.signal.causality == "output" else scale.undone
            values.append(convert(self._board[pin]))
        return values

    def set(self, values: Sequence[Any]) -> None:
        for variable, value in zip(self._variables, values, strict=True):
            for pin, scale in variable.taps:
                if self._board[pin] != scale(value):
                    self._board[pin] = scale(value)
                    self._on_change()
