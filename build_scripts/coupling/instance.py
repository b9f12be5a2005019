"""What both ways of running a system share: its members, their starts and their warnings."""

from collections.abc import Collection, Mapping
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from ..errors import FmuError, InputError
from ..host import Instance, Stepper
from ..support.phrases import listed
from .member import Member

if TYPE_CHECKING:
    from .model import CoupledModel


class CoupledInstance(Stepper):
    model: "CoupledModel"

    def __init__(self, model: "CoupledModel") -> None:
        self.model, self.warnings, self._wiring = model, [], model.structure.wiring
        self._members: dict[str, Member] = {}
        self._time, self.follows_ramps = 0.0, not model.exchanges_as_released

    def _open(self, cleanup: ExitStack) -> None:
        for path, part in self.model.parts.items():
            try:
                instance = Instance(part.archive, self.model.interfaces_of_parts[path])
                self._members[path] = Member(path, part, cleanup.enter_context(instance))
            except FmuError as error:
                raise FmuError(f"The part {path}: {error}") from error
        if ignored := self.model.structure.ignored:
            self.warnings.append(
                f"Some values match no variable, and are ignored: {listed(ignored)}."
            )

    def require_settable(self, names: Collection[str]) -> None:
        for path, values in self._of_parts(dict.fromkeys(names, 0.0)).items():
            try:
                self._members[path].instance.require_settable(values)
            except InputError as error:
                raise InputError(self._members[path].with_name(str(error))) from error

    def lacking(self, ability: str) -> list[str]:
        return [path for path, x in self._members.items() if x.instance.lacking(ability)]

    def require_fresh_outputs(self) -> None:
        for member in self._members.values():
            if member.instance.log.stale:
                raise FmuError(member.with_name(member.instance.log.stale))

    def terminate(self) -> None:
        for member in self._members.values():
            with member.blamed(self._time):
                member.instance.terminate()

    def _starts(self, values: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
        """For each part, what the package and these values of the system give its variables."""
        given = dict(self._wiring.starts)
        for name, known in self._wiring.variables.items():
            if (value := values.get(name, known.setting)) is not None:
                given |= {pin: scale(value) for pin, scale in known.taps}
        starts: dict[str, dict[str, Any]] = {path: {} for path in self._members}
        for pin, value in given.items():
            starts[pin.part][pin.name] = value
        return starts

    def _of_parts(self, values: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
        """Parameters and states of the system, as those of the parts that have any."""
        found: dict[str, dict[str, Any]] = {}
        for name, value in values.items():
            exposed = self._wiring.variables[name]
            for pin, scale in exposed.taps:
                convert = scale.undone if exposed.signal.causality == "output" else scale
                found.setdefault(pin.part, {})[pin.name] = convert(value)
        return found

    def _relay_warnings(self) -> None:
        for member in self._members.values():
            if member.instance.warnings:
                self.warnings += member.take_warnings()
