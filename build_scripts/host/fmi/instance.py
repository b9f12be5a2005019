"""One instance of an FMU, with the same few methods for every version and interface of FMI."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack
from ctypes import c_void_p
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from fmpy.model_description import ModelVariable

from ...errors import FmuError, InputError
from ...support.phrases import listed
from ..columns import Reals, by_column, is_continuous
from ..model import CO_SIMULATION
from ..stepper import Experiment, Keeping, Signals, Stepper
from .binary import Binary
from .co_simulation import CoSimulation
from .equations import FmuEquations
from .model_exchange import ModelExchange
from .signals import signals_of, slope_setter

if TYPE_CHECKING:
    from ..archive import Archive


@dataclass(frozen=True)
class Saved:
    """What `Instance.restore` goes back to."""

    of_fmu: c_void_p | bytes
    of_stepping: Any


class Instance(Stepper):
    def __init__(self, archive: "Archive", interface: str = CO_SIMULATION) -> None:
        self.archive = self.model = archive
        self.interface, self.version = interface, archive.fmi_version
        self.is_co_simulation = interface == CO_SIMULATION
        self.follows_inputs = not (self.is_co_simulation and archive.has_fixed_step)
        self.follows_ramps = not self.is_co_simulation
        self._binary = Binary(archive, interface)
        self.log = self._binary.log
        self.warnings, self.errors = self.log.warnings, self.log.errors
        self._start, self._experiment = 0.0, Experiment()
        self._kept: dict[object, c_void_p] = {}

    def _open(self, cleanup: ExitStack) -> None:
        self._binary.open(cleanup)
        cleanup.enter_context(self.failures())
        cleanup.callback(self._free_kept)

    @property
    def fmu(self) -> Any:
        """FMPy's object, for tests of the calls that a run never makes."""
        return self._binary.fmu

    def failures(self) -> AbstractContextManager[None]:
        """Turn FMPy's exception for a bad status into an `FmuError` with what the FMU logged."""
        return self._binary.failures()

    @cached_property
    def stepping(self) -> CoSimulation | ModelExchange:
        """That of the present experiment."""
        if self.is_co_simulation:
            return CoSimulation(self._binary, self._start, self._experiment)
        equations = FmuEquations(self._binary, self._experiment.ramps)
        return ModelExchange(equations, self._start, self._experiment)

    @property
    def equations(self) -> FmuEquations:
        """In Model Exchange."""
        return cast(FmuEquations, cast(ModelExchange, self.stepping).equations)

    @property
    def awaits_time_event(self) -> bool:
        return isinstance(self.stepping, ModelExchange) and self.stepping.next_event < math.inf

    def signals(self, variables: Sequence[ModelVariable]) -> Signals:
        return signals_of(self._binary, variables)

    def inputs(self, variables: Sequence[ModelVariable]) -> Signals:
        if isinstance(self.stepping, ModelExchange):
            return self.stepping.inputs(self.signals(variables), variables)
        return self.signals(variables)

    def slope_setter(self, inputs: Sequence[ModelVariable]) -> Callable[[Reals], None] | None:
        if isinstance(self.stepping, ModelExchange):
            return self.stepping.slope_setter(self.signals(inputs))
        element = self.archive.description.coSimulation
        if self.version == 3 or not (element and element.canInterpolateInputs):
            return None
        return slope_setter(self._binary, inputs)

    def set(self, values: Mapping[str, Any]) -> None:
        """Set variables by column name. Of an array, all elements must be given."""
        variables = by_column(self.archive.description.modelVariables) if values else {}
        signals = self.signals(list({variables[n].name: variables[n] for n in values}.values()))
        signals.set([values[name] for name in signals.names])

    def require_settable(self, names: Collection[str]) -> None:
        archive, parameters = self.archive, by_column(self.archive.parameters)
        inputs = by_column(archive.variables("input"))  # a system may hold one constant
        for name in names:
            if name in parameters and parameters[name].variability != "tunable":
                raise InputError(
                    f"{name} is fixed once the run has begun. Give it in the settings."
                )
            if name in parameters or name in inputs:
                continue
            if name not in self._state_names:
                states = (
                    f" Its states are {listed(self._state_names)}." if self._state_names else ""
                )
                raise InputError(
                    f"{name} is no input, parameter or state of {archive.name}.{states}"
                )
            if self.is_co_simulation and (not archive.is_ours or archive.our_version == "0.1.0"):
                fix = ' Give interface="ModelExchange".' if len(archive.interfaces) > 1 else ""
                raise InputError(f"In Co-Simulation, {archive.name} lets no state be set.{fix}")

    def assign(self, values: Mapping[str, Any]) -> None:
        others = self.put_states(values)
        if isinstance(self.stepping, ModelExchange):
            self.stepping.enter_event_mode()
        self.set(others)

    def put_states(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Set what goes into the vector of Model Exchange, and give the other values."""
        names = [] if self.is_co_simulation else self._state_names
        if any(name in values for name in names):
            pairs = zip(names, self.states, strict=True)
            self.states = np.array([values.get(name, old) for name, old in pairs])
        return {name: value for name, value in values.items() if name not in names}

    @cached_property
    def _state_names(self) -> list[str]:
        """In the order of that vector."""
        rates = [x.variable for x in self.archive.description.derivatives if x.variable]
        states = [v.derivative for v in rates if v.derivative]
        return list(by_column(states or filter(is_continuous, self.archive.states)))

    def lacking(self, ability: str) -> list[str]:
        is_able = getattr(self.archive.interfaces[self.interface], ability)
        return [] if is_able else [self.archive.name]

    def initialize(
        self, time: float, values: Mapping[str, Any], experiment: Experiment | None = None
    ) -> None:
        self.enter_initialization(time, values, experiment)
        self.exit_initialization()

    def enter_initialization(
        self, time: float, values: Mapping[str, Any], experiment: Experiment | None = None
    ) -> None:
        """The first half of `initialize`. From FMI 2 on, outputs can be read after it."""
        experiment, fmu = experiment or Experiment(), self.fmu
        tolerance = experiment.tolerance or self.archive.default("tolerance") or None
        self._start, self._experiment = time, replace(experiment, tolerance=tolerance)
        self.archive.resize(values)
        structural, inputs = (
            {n: values[n] for n in by_column(self.archive.variables(causality)) if n in values}
            for causality in ("structuralParameter", "input")
        )
        vars(self).pop("stepping", None)
        stop = self.stepping.stop
        with self.failures():
            if structural:
                fmu.enterConfigurationMode()
                self.set(structural)
                fmu.exitConfigurationMode()
            if self.version == 1 and not self.is_co_simulation:
                fmu.setTime(time)
            self.set({n: x for n, x in values.items() if n not in inputs and n not in structural})
            if self.version == 2:
                fmu.setupExperiment(tolerance, time, stop)
                fmu.enterInitializationMode()
            elif self.version == 3:
                fmu.enterInitializationMode(tolerance, time, stop)
            self.set(inputs)

    def exit_initialization(self) -> None:
        tolerance = self._experiment.tolerance
        with self.failures():
            if self.version > 1:
                self.fmu.exitInitializationMode()
            elif self.is_co_simulation:
                self.fmu.initialize(self._start, self.stepping.stop)
            else:
                outcome = self.fmu.initialize(bytes([bool(tolerance)]), tolerance or 0.0)
                self.equations.first_update = outcome
            if isinstance(self.stepping, ModelExchange):
                self.event_times = self.stepping.event_times
                self.stepping.settle()

    def step(self, time: float, next_time: float) -> bool:
        return self.stepping.step(time, next_time)

    def settle_event(self) -> None:
        """In Model Exchange, go from event mode to continuous-time mode."""
        with self.failures():
            if isinstance(self.stepping, ModelExchange):
                self.stepping.settle()

    @property
    def states(self) -> Reals:
        """The continuous states. Co-Simulation shows none."""
        stepping = self.stepping
        return stepping.equations.states if isinstance(stepping, ModelExchange) else np.empty(0)

    @states.setter
    def states(self, values: Reals) -> None:
        if isinstance(self.stepping, ModelExchange):
            with self.failures():
                self.stepping.equations.states = values

    def jacobian(
        self, unknowns: Sequence[ModelVariable], knowns: Sequence[ModelVariable], *, adjoint: bool
    ) -> Reals:
        """The FMU's own derivatives, with a row for each column of the unknowns."""
        references = [[v.valueReference for v in group] for group in (unknowns, knowns)]
        seeded, derived = (unknowns, knowns) if adjoint else (knowns, unknowns)
        size = [len(by_column(derived))] if self.version == 3 else []
        get = self.fmu.getAdjointDerivative if adjoint else self.fmu.getDirectionalDerivative
        seeds = 2.0 * np.eye(len(by_column(seeded)))  # 2 shows whether the FMU multiplies by it
        with self.failures():
            vectors: Reals = np.array([get(*references, seed, *size) for seed in seeds]) / 2.0
        return vectors if adjoint else vectors.T

    def allow_roll_back(self) -> None:
        """Call it before the first step, if `restore` may follow."""
        self.stepping.allow_roll_back()

    def save(self, keeping: Keeping = "latest") -> Saved:
        with self.failures():
            handle = of_fmu = self.fmu.getFMUState()
            if keeping == "bytes":
                of_fmu = self.fmu.serializeFMUState(handle)
                self._binary.free_saved(handle)
            else:
                slot = object() if keeping == "lasting" else keeping
                if slot in self._kept:
                    self._binary.free_saved(self._kept[slot])
                self._kept[slot] = handle
        return Saved(of_fmu, self.stepping.allow_roll_back())

    def _free_kept(self) -> None:
        while self._kept:
            self._binary.free_saved(self._kept.popitem()[1])

    def restore(self, saved: Saved) -> None:
        self._binary.require_sound()
        self.log.stale = None
        self.warnings.clear()
        with self.failures():
            if isinstance(saved.of_fmu, bytes):
                self.fmu.setFMUState(handle := self.fmu.deserializeFMUState(saved.of_fmu))
                self._binary.free_saved(handle)
            else:
                self.fmu.setFMUState(saved.of_fmu)
        self.stepping.roll_back(saved.of_stepping)

    def reset(self) -> None:
        """Make it as new, ready for `initialize`."""
        with self.failures():
            self.fmu.reset()

    def require_fresh_outputs(self) -> None:
        if self.log.stale:
            raise FmuError(self.log.stale)

    def terminate(self) -> None:
        with self.failures():
            self.fmu.terminate()
