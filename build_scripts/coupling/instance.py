"""Steps the FMUs of a system together, and passes values along its connections."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Any, Self

import numpy as np

from fmus.declare.ports import is_backward

from ..errors import FmuError
from ..host import Experiment, Instance, Signals, Stepper
from ..host.stepper import substeps
from ..support.phrases import listed
from ..systems.fmu_parts import FmuPart
from ..systems.wiring import Exposed, Pin, Tap, Wiring
from .member import Member
from .plan import plan
from .watch import Watch

_ZEROS = {"Real": 0.0, "Integer": 0, "Boolean": False, "String": "", "Binary": ""}


class CoupledInstance(Stepper):
    """A Gauss-Seidel master of first order, whose sequence follows the declared dependencies."""

    def __init__(
        self,
        model: Any,
        wiring: Wiring,
        parts: Mapping[str, FmuPart],
        interfaces: Mapping[str, str],
    ) -> None:
        self.model, self.warnings = model, []
        self._wiring, self._parts, self._interfaces = wiring, parts, interfaces
        self._board: dict[Pin, Any] = {}
        """The latest value of every output, and of every input that no part feeds."""

        self._instances: dict[str, Instance] = {}
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        with ExitStack() as cleanup:
            for path, part in self._parts.items():
                try:
                    instance = Instance(part.archive, self._interfaces[path])
                    self._instances[path] = cleanup.enter_context(instance)
                except FmuError as error:
                    raise FmuError(f"The part {path}: {error}") from error
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *exception: Any) -> None:
        self._cleanup.__exit__(*exception)

    def initialize(
        self, time: float, values: Mapping[str, Any], experiment: Experiment | None = None
    ) -> None:
        experiment, self._time = experiment or Experiment(), time
        starts = self._enter(values)
        self._longest = self.model.fixed_step(experiment.step) or experiment.step
        for path, member in self._members.items():
            # An FMU of fixed step takes its own within the system's, unless the user gives one.
            archive = member.part.archive
            is_fixed = not member.instance.follows_inputs
            step = (archive.fixed_step(experiment.step) or self._longest) if is_fixed else None
            own = replace(experiment, step=step, ramps=None, lingers=True)
            member.enter(time, starts[path], own)
        reluctant = [
            path
            for path, x in self._members.items()
            if x.instance.is_co_simulation and not x.part.archive.is_ours
        ]
        visits = plan(self._wiring, reluctant)
        self._whole_pass = [(self._members[visit.part], visit) for visit in visits]
        self._short_pass = [pair for pair in self._whole_pass if pair[1].is_awaited]
        self._watch = Watch(self._wiring, self._members, self._board, self.warnings)
        for member, visit in self._whole_pass:
            member.start(is_last_visit=not visit.missing)
            self._watch.relay(member)
        # Some FMUs give other outputs once they are initialized than before.
        self._pass(time, self._whole_pass)
        self._warn_of_defaults(values, experiment)

    def step(self, time: float, next_time: float) -> bool:
        for _, end in substeps(time, next_time, self._longest):
            self._pass(end, self._whole_pass if end == next_time else self._short_pass)
            if stopped := [x for x in self._members.values() if not x.goes_on]:
                if end < next_time:
                    stopped[0].end_early()
                return False
        self._watch.look_for_lags()
        return True

    def signals(self, variables: Sequence[Any]) -> Signals:
        return _Signals({v.name: self._wiring.variables[v.name] for v in variables}, self._board)

    def require_fresh_outputs(self) -> None:
        for member in self._members.values():
            if member.instance.log.stale:
                raise FmuError(f"{member.path}: {member.instance.log.stale}")

    def terminate(self) -> None:
        for member in self._members.values():
            with member.blamed(self._time):
                member.instance.terminate()

    def _pass(self, time: float, visits: Sequence[tuple[Member, Any]]) -> None:
        self._time = time
        for member, _ in visits:
            member.visit(time)
            if member.instance.warnings:
                self._watch.relay(member)

    def _enter(self, values: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
        """Make the members, and give the start values of each."""
        wiring, given = self._wiring, dict(self._wiring.starts)
        for name, known in wiring.variables.items():
            if (value := values.get(name, known.setting)) is not None:
                given |= {pin: scale(value) for pin, scale in known.taps}
        self._board.clear()
        starts: dict[str, dict[str, Any]] = {path: {} for path in self._parts}
        feeds: dict[str, dict[str, Tap]] = {path: {} for path in self._parts}
        for path, part in self._parts.items():
            for name, signal in part.signals.items():
                if signal.causality != "output":
                    start = signal.quantity.start
                    default = _ZEROS[signal.type] if start is None else start
                    self._board[Pin(path, name)] = given.get(Pin(path, name), default)
        for pin, value in given.items():
            starts[pin.part][pin.name] = value
        for pin, tap in wiring.links.items():
            feeds[pin.part][pin.name] = tap
        self._members = {
            path: Member(path, part, self._instances[path], feeds[path], self._board)
            for path, part in self._parts.items()
        }
        return starts

    def _warn_of_defaults(self, values: Mapping[str, Any], experiment: Experiment) -> None:
        unset = [
            name
            for name, known in self._wiring.of_causality("input").items()
            if name not in values and known.setting is None and not is_backward(name)
        ]
        if unset:
            self.warnings.append(f"These inputs are open, and keep their start: {listed(unset)}.")
        if ignored := self.model.structure.ignored:
            self.warnings.append(
                f"Some values match no variable, and are ignored: {listed(ignored)}."
            )
        first_visits = dict(reversed(self._whole_pass))
        early = [x.path for x, visit in first_visits.items() if visit.missing and x.has_memory]
        if early and not self._longest and (gap := np.diff(experiment.rows).max(initial=0.0)):
            self.warnings.append(
                f"The loop through {early[-1]} is closed only at the rows, up to {gap:g} s apart. "
                "Give --step, and shorten it until the result stays the same."
            )


class _Signals(Signals):
    """The system's variables, on the board."""

    def __init__(self, variables: Mapping[str, Exposed], board: dict[Pin, Any]) -> None:
        self.names, self._variables, self._board = list(variables), variables.values(), board

    def get(self) -> list[Any]:
        return [
            scale(value) if x.signal.causality == "output" else scale.undone(value)
            for x in self._variables
            for pin, scale in x.taps[:1]
            for value in [self._board[pin]]
        ]

    def set(self, values: Sequence[Any]) -> None:
        for variable, value in zip(self._variables, values, strict=True):
            for pin, scale in variable.taps:
                self._board[pin] = scale(value)
