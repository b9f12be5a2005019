"""Steps the FMUs of a system together, and passes values along its connections."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from fmpy.model_description import ModelVariable

from ..errors import FmuError
from ..host import Experiment, Instance, Signals, Stepper
from ..host.stepper import substeps
from ..support.phrases import listed
from ..systems.wiring import Exposed, Pin, Tap
from .plan import Visit, plan
from .running_part import RunningPart
from .watch import Watch

if TYPE_CHECKING:
    from .model import CoupledModel

_ZEROS = {"Real": 0.0, "Integer": 0, "Boolean": False, "String": "", "Binary": ""}


class CoupledInstance(Stepper):
    """A Gauss-Seidel master of first order, whose sequence follows the declared dependencies."""

    model: "CoupledModel"

    def __init__(self, model: "CoupledModel", interfaces: Mapping[str, str]) -> None:
        self.model, self.warnings = model, []
        self._wiring, self._parts, self._interfaces = (
            model.structure.wiring,
            model.parts,
            interfaces,
        )
        self._board: dict[Pin, Any] = {}
        """The latest value of every output, and of every input that no part feeds."""

        self._instances: dict[str, Instance] = {}

    def _open(self, cleanup: ExitStack) -> None:
        for path, part in self._parts.items():
            try:
                instance = Instance(part.archive, self._interfaces[path])
                self._instances[path] = cleanup.enter_context(instance)
            except FmuError as error:
                raise FmuError(f"The part {path}: {error}") from error

    def initialize(
        self, time: float, values: Mapping[str, Any], experiment: Experiment | None = None
    ) -> None:
        experiment, self._time = experiment or Experiment(), time
        starts = self._enter(values)
        self._longest = self.model.fixed_step(experiment.step) or experiment.step
        for path, part in self._running.items():
            # An FMU of fixed step takes its own within the system's, unless the user gives one.
            archive = part.declared.archive
            is_fixed = not part.instance.follows_inputs
            step = (archive.fixed_step(experiment.step) or self._longest) if is_fixed else None
            own = replace(experiment, step=step, ramps=None, lingers=True)
            part.enter(time, starts[path], own)
        reluctant = [
            path
            for path, x in self._running.items()
            if x.instance.is_co_simulation and not x.declared.archive.is_ours
        ]
        visits = plan(self._wiring, reluctant)
        self._whole_pass = [self._running[visit.part] for visit in visits]
        self._short_pass = [self._running[visit.part] for visit in visits if visit.is_awaited]
        self._watch = Watch(self._wiring, self._running, self._board, self.warnings)
        for part, visit in zip(self._whole_pass, visits, strict=True):
            part.start(is_last_visit=not visit.missing)
            self._watch.relay(part)
        # Some FMUs give other outputs once they are initialized than before.
        self._pass(time, self._whole_pass)
        self._warn_of_defaults(visits, experiment)

    def step(self, time: float, next_time: float) -> bool:
        for _, end in substeps(time, next_time, self._longest):
            self._pass(end, self._whole_pass if end == next_time else self._short_pass)
            if stopped := [x for x in self._running.values() if not x.goes_on]:
                if end < next_time:
                    stopped[0].end_early()
                return False
        self._watch.look_for_lags()
        return True

    def signals(self, variables: Sequence[ModelVariable]) -> Signals:
        return _Signals({v.name: self._wiring.variables[v.name] for v in variables}, self._board)

    def require_fresh_outputs(self) -> None:
        for part in self._running.values():
            if part.instance.log.stale:
                raise FmuError(f"{part.path}: {part.instance.log.stale}")

    def terminate(self) -> None:
        for part in self._running.values():
            with part.blamed(self._time):
                part.instance.terminate()

    def _pass(self, time: float, parts: Sequence[RunningPart]) -> None:
        self._time = time
        for part in parts:
            part.visit(time)
            if part.instance.warnings:
                self._watch.relay(part)

    def _enter(self, values: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
        """Make the running parts, and give the start values of each."""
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
        self._running = {
            path: RunningPart(path, part, self._instances[path], feeds[path], self._board)
            for path, part in self._parts.items()
        }
        return starts

    def _warn_of_defaults(self, visits: Sequence[Visit], experiment: Experiment) -> None:
        if ignored := self.model.structure.ignored:
            self.warnings.append(
                f"Some values match no variable, and are ignored: {listed(ignored)}."
            )
        first_visits = {visit.part: visit for visit in reversed(visits)}
        early = [path for path, visit in first_visits.items() if visit.missing]
        early = [path for path in early if self._parts[path].archive.has_memory]
        gap = np.diff(experiment.rows).max(initial=0.0)
        if early and gap and not self._longest:
            self.warnings.append(
                f"The loop through {early[-1]} is closed only at the rows, up to {gap:g} s "
                "apart. Give --step, and shorten it until the result stays the same."
            )


class _Signals(Signals):
    """The system's variables, on the board."""

    def __init__(self, variables: Mapping[str, Exposed], board: dict[Pin, Any]) -> None:
        self.names, self._variables, self._board = list(variables), variables.values(), board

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
                self._board[pin] = scale(value)
