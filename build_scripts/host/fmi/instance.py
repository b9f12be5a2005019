"""One instance of an FMU, with the same few methods for every version and interface of FMI."""

import math
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

from ...errors import FmuError
from ..columns import by_column
from ..model import CO_SIMULATION
from ..stepper import Experiment, Signals, Stepper
from .binary import Binary
from .co_simulation import CoSimulation
from .model_exchange import ModelExchange
from .signals import signals_of


class Instance(Stepper):
    def __init__(self, archive: Any, interface: str = CO_SIMULATION) -> None:
        self.archive = self.model = archive
        self.interface, self.version = interface, archive.fmi_version
        self.is_co_simulation = interface == CO_SIMULATION
        self._binary, self._cleanup = Binary(archive, interface), ExitStack()
        self.log = self._binary.log
        self.warnings, self.errors = self.log.warnings, self.log.errors
        self._start, self._experiment = 0.0, Experiment()

    def __enter__(self) -> Self:
        with ExitStack() as cleanup:
            self._binary.open(cleanup)
            cleanup.enter_context(self.failures())
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *exception: Any) -> None:
        self._cleanup.__exit__(*exception)

    @property
    def fmu(self) -> Any:
        """FMPy's object, for the calls that have no method here."""
        return self._binary.fmu

    def failures(self) -> AbstractContextManager[None]:
        """Turn FMPy's exception for a bad status into an `FmuError` with what the FMU logged."""
        return self._binary.failures()

    @cached_property
    def stepping(self) -> Any:
        """The `CoSimulation` or `ModelExchange` of the present experiment."""
        kind = CoSimulation if self.is_co_simulation else ModelExchange
        return kind(self._binary, self._start, self._experiment)

    @property
    def follows_inputs(self) -> bool:
        """Whether it can take a step of no length."""
        return not (self.is_co_simulation and self.archive.has_fixed_step)

    @property
    def awaits_time_event(self) -> bool:
        return not self.is_co_simulation and self.stepping.next_event < math.inf

    def signals(self, variables: Sequence[Any]) -> Signals:
        return signals_of(self._binary, variables)

    def inputs(self, variables: Sequence[Any]) -> Signals:
        signals = self.signals(variables)
        return signals if self.is_co_simulation else self.stepping.inputs(signals, variables)

    def set(self, values: Mapping[str, Any]) -> None:
        """Set variables by column name. Of an array, all elements must be given."""
        variables = by_column(self.archive.description.modelVariables) if values else {}
        signals = self.signals(list({variables[n].name: variables[n] for n in values}.values()))
        signals.set([values[name] for name in signals.names])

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
        outcome, tolerance = None, self._experiment.tolerance
        with self.failures():
            if self.version > 1:
                self.fmu.exitInitializationMode()
            elif self.is_co_simulation:
                self.fmu.initialize(self._start, self.stepping.stop)
            else:
                outcome = self.fmu.initialize(bytes([bool(tolerance)]), tolerance or 0.0)
            if not self.is_co_simulation:
                self.stepping.settle(outcome)

    def step(self, time: float, next_time: float) -> bool:
        goes_on: bool = self.stepping.step(time, next_time)
        return goes_on

    def settle_event(self) -> None:
        """In Model Exchange, go from event mode to continuous-time mode."""
        with self.failures():
            self.stepping.settle()

    def require_fresh_outputs(self) -> None:
        if self.log.stale:
            raise FmuError(self.log.stale)

    def terminate(self) -> None:
        with self.failures():
            self.fmu.terminate()
