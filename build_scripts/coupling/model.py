"""A package of FMUs as one model, which `run` and `check` take like an FMU."""

import copy
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import cast

from fmpy.model_description import (
    Causality,
    CoSimulation,
    DefaultExperiment,
    ModelDescription,
    ModelVariable,
)

from fmus.declare.ports import is_backward

from ..errors import InputError
from ..host import CO_SIMULATION, MODEL_EXCHANGE, Model, Stepper, open_archive
from ..host.archive import MOST_BYTES, unpack
from ..host.model import interface_named
from ..support.phrases import listed
from ..systems.fmu_parts import FmuPart
from ..systems.gathering import FUSED
from ..systems.scales import SAME
from ..systems.ssp import STRUCTURE
from ..systems.ssp.reading import Structure, read_structure
from ..systems.wiring import Exposed
from .joint import JointInstance
from .master import Master


class CoupledModel(Model):
    """Its caller steps it as in Co-Simulation, however its parts are coupled.

    `exchanges_as_released` asks for the first-order master of version 0.1.0, to repeat its results.
    """

    def __init__(
        self,
        path: Path,
        folder: Path,
        structure: Structure,
        preferred: str | None,
        *,
        exchanges_as_released: bool = False,
    ) -> None:
        self.path, self.folder, self.structure = path, folder, structure
        wiring = structure.wiring
        self.parts = {n: x for n, x in wiring.parts.items() if isinstance(x, FmuPart)}
        self._preferred, self.exchanges_as_released = preferred, exchanges_as_released
        self._hindrance = self._why_not_one_solver()
        wish = preferred if self._hindrance else MODEL_EXCHANGE
        if exchanges_as_released:
            wish = preferred or CO_SIMULATION
        self.interfaces_of_parts = {name: self._interface(name, wish) for name in self.parts}
        self._stepping = {
            name: x.archive
            for name, x in self.parts.items()
            if self.interfaces_of_parts[name] == CO_SIMULATION
        }
        # The default experiments of our own FMUs only replay their stored results.
        others = [x.archive for x in self.parts.values() if not x.archive.is_ours]
        fixed = [x.fixed_step() or 0.0 for x in self._stepping.values() if x.has_fixed_step]

        def suggested(name: str) -> list[float]:
            return [value for x in others if (value := x.default(name)) is not None]

        start, stop = structure.span
        if start is None and FUSED in self.parts:  # a table may begin later than 0
            start = self.parts[FUSED].archive.default("startTime") or None
        defaults = {
            "startTime": max(suggested("startTime"), default=None) if start is None else start,
            "stopTime": min(suggested("stopTime"), default=None) if stop is None else stop,
            "stepSize": (max(fixed) if fixed else min(suggested("stepSize"), default=0)) or None,
        }
        self.description = ModelDescription(
            modelName=wiring.name,
            description=wiring.description,
            coSimulation=CoSimulation(canHandleVariableCommunicationStepSize=not fixed),
            defaultExperiment=DefaultExperiment(
                **{key: str(x) for key, x in defaults.items() if x is not None}
            ),
            unitDefinitions=[unit for x in others for unit in x.description.unitDefinitions],
            modelVariables=[self._variable(name, x) for name, x in wiring.variables.items()],
        )

    def instantiate(self, interface: str = CO_SIMULATION) -> Stepper:
        return (
            Master(self) if self._hindrance or self.exchanges_as_released else JointInstance(self)
        )

    @property
    def identity(self) -> object:
        parts = [(name, x.archive.identity) for name, x in self.parts.items()]
        return repr((parts, self.structure.wiring.links, self.interfaces_of_parts, self._hindrance))

    def way_of_running(self, asked: str | None) -> str:
        if not self._hindrance:
            return "Coupling: one solver for all parts, in Model Exchange."
        control = f"steps that follow the error, since {self._hindrance}"
        if self.has_fixed_step:
            return f"Coupling: fixed steps, with a watch on the error. {self.obstacle}."
        if self.obstacle:
            return f"Coupling: {control}. {self.obstacle}."
        return f"Coupling: {control}. A step that is too long is taken again."

    def as_released(self) -> "CoupledModel":
        return CoupledModel(
            self.path, self.folder, self.structure, self._preferred, exchanges_as_released=True
        )

    @property
    def obstacle(self) -> str:
        """Why a step cannot be taken again in shorter ones, if it cannot."""
        if fixed := [name for name, archive in self._stepping.items() if archive.has_fixed_step]:
            return f"The step of {listed(fixed)} cannot vary"
        forgetful = [
            name
            for name, x in self.parts.items()
            if not x.archive.interfaces[self.interfaces_of_parts[name]].canGetAndSetFMUstate
        ]
        return (
            f"No step can be taken again, as {listed(forgetful)} cannot go back"
            if forgetful
            else ""
        )

    @property
    def grain(self) -> float:
        """The longest step that a part says its own solver takes, or 0."""
        return max((x.internal_step or 0.0 for x in self._stepping.values()), default=0.0)

    def choose_interface(self, asked: str | None = None) -> str:
        return CO_SIMULATION

    @property
    def optional_inputs(self) -> list[str]:
        """In SSP, an input that is not connected keeps its start."""
        needed = {name for name in self.structure.declared_inputs if not is_backward(name)}
        return [v.name for v in self.variables("input") if v.name not in needed]

    @property
    def open_inputs(self) -> list[str]:
        inputs = self.structure.wiring.of_causality("input")
        return [name for name, x in inputs.items() if x.setting is None and not is_backward(name)]

    def _why_not_one_solver(self) -> str:
        if self._preferred == CO_SIMULATION:
            return "Co-Simulation was asked for"
        for name, part in self.parts.items():
            if MODEL_EXCHANGE not in part.archive.interfaces:
                return f"{name} has no Model Exchange"
            if self.structure.interfaces.get(name) == CO_SIMULATION:
                return f"the package asks for Co-Simulation of {name}"
        return ""

    def _interface(self, name: str, preferred: str | None) -> str:
        archive = self.parts[name].archive
        wish = preferred if preferred in archive.interfaces else None
        return archive.choose_interface(self.structure.interfaces.get(name, wish))

    def _variable(self, name: str, exposed: Exposed) -> ModelVariable:
        """FMPy's variable behind the first tap, as the system shows it."""
        (pin, scale), signal = exposed.taps[0], exposed.signal
        part = self.parts[pin.part]
        variable = copy.copy(part.variables[pin.name])
        variable.name, variable.causality = name, cast(Causality, signal.causality)
        variable.shape, variable.dimensions, variable.derivative = None, [], None
        variable.unit = signal.quantity.unit or None
        if scale != SAME:
            variable.declaredType = variable.displayUnit = variable.nominal = None
            variable.min = variable.max = None
        start = self.structure.wiring.starts.get(pin, part.signals[pin.name].quantity.start)
        if signal.causality == "output" or (start is None and exposed.setting is None):
            variable.start = None
        else:
            value = scale.undone(start) if exposed.setting is None else exposed.setting
            variable.start = str(value).lower() if isinstance(value, bool) else str(value)
        return variable


@contextmanager
def open_package(path: Path, interface: str | None = None) -> Iterator[CoupledModel]:
    """Unpack an SSP and its FMUs. `interface` is for those parts that offer it."""
    preferred = interface_named(interface) if interface else None
    with ExitStack() as cleanup:
        scratch = tempfile.TemporaryDirectory(prefix="mediafmu-", ignore_cleanup_errors=True)
        folder = Path(cleanup.enter_context(scratch))
        unpack(path, folder, STRUCTURE, "an SSP package")
        shared: dict[Path, FmuPart] = {}
        size = _size(folder)

        def open_part(file: Path) -> FmuPart:
            """Another maker's binary may hold one instance only, so each part gets a copy."""
            nonlocal size
            if file in shared:
                return shared[file]
            part = FmuPart(cleanup.enter_context(open_archive(file)))
            if (size := size + _size(part.archive.folder)) > MOST_BYTES:
                raise InputError(f"With its FMUs it unpacks to more than {MOST_BYTES >> 30} GiB.")
            return shared.setdefault(file, part) if part.archive.is_ours else part

        try:
            model = CoupledModel(path, folder, read_structure(folder, open_part), preferred)
        except InputError as error:
            raise InputError(f"{path}: {str(error).replace(f'{folder}/', '')}") from error
        yield model


def _size(folder: Path) -> int:
    return sum(file.stat().st_size for file in folder.rglob("*"))
