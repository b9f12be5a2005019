"""What is known of an FMU, or of a system of them, before any of it runs."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from fmpy.model_description import Dimension, InterfaceType, ModelDescription, ModelVariable

from fmus.declare.ports import is_backward

from ..errors import InputError
from .columns import Reals, by_column
from .stepper import Stepper

CO_SIMULATION, MODEL_EXCHANGE = "CoSimulation", "ModelExchange"
INTERFACE_TITLES = {CO_SIMULATION: "Co-Simulation", MODEL_EXCHANGE: "Model Exchange"}

DisplayUnit = tuple[str, float, float, bool]
"""Name, factor, offset, and whether it is the reciprocal, as FMI defines them."""

_DEFAULT_STEPS = 100
MOST_ROWS = 5_000_000
_MOST_ELEMENTS = 1_000_000


class Model(ABC):
    path: Path
    description: ModelDescription

    @abstractmethod
    def instantiate(self, interface: str) -> Stepper: ...

    @property
    def name(self) -> str:
        return self.description.modelName or ""

    @property
    def identity(self) -> object:
        """What another model has too, only if it can take over this one's saved states."""
        return self.name, self.description.guid

    @property
    def interfaces(self) -> dict[str, InterfaceType]:
        """Those of `CoSimulation` and `ModelExchange` that the model offers."""
        both = {
            CO_SIMULATION: self.description.coSimulation,
            MODEL_EXCHANGE: self.description.modelExchange,
        }
        return {name: element for name, element in both.items() if element is not None}

    def choose_interface(self, asked: str | None = None) -> str:
        """Co-Simulation, unless the other is asked for or is the only one."""
        interface = interface_named(asked) if asked else next(iter(self.interfaces), CO_SIMULATION)
        if interface not in self.interfaces:
            offered = " and ".join(self.interfaces) or "neither that nor the other interface"
            raise InputError(f"{self.path} does not offer {interface}; it offers {offered}.")
        return interface

    def way_of_running(self, asked: str | None) -> str | None:
        """A line for the user, where a choice has been made for them. `asked` is the interface."""
        return None

    def as_released(self) -> "Model | None":
        """The model as version 0.1.0 ran it, if that gave other results than today's way."""
        return None

    def variables(self, *causalities: str) -> list[ModelVariable]:
        """FMPy's variables of these causalities, without clocks and FMI 3's aliases."""
        everything = [v for v in self.description.modelVariables if v.alias is None]
        return [v for v in everything if v.causality in causalities and v.type != "Clock"]

    @property
    def parameters(self) -> list[ModelVariable]:
        """All but the inputs that a user may set."""
        return [v for v in self.variables("structuralParameter", "parameter") if _is_free(v)]

    @property
    def readable(self) -> dict[str, ModelVariable]:
        """All that the model computes, by column."""
        computed = self.variables("output", "local", "calculatedParameter")
        computed += [v for v in self.variables("parameter") if not _is_free(v)]
        aliases = [v for v in self.description.modelVariables if v.alias and v.alias in computed]
        return by_column([*computed, *aliases])

    @property
    def states(self) -> list[ModelVariable]:
        """Those with a derivative, and outputs that a parameter `<name>_start` starts."""
        starts = {variable.name for variable in self.parameters}
        started = [v for v in self.variables("output") if f"{v.name}_start" in starts]
        integrated = [v.derivative for v in self.description.modelVariables if v.derivative]
        return list(dict.fromkeys([*started, *integrated]))

    @property
    def optional_inputs(self) -> list[str]:
        """Those that may keep their start: the properties of a flow that runs backward."""
        return [v.name for v in self.variables("input") if is_backward(v.name)]

    @property
    def open_inputs(self) -> list[str]:
        """The columns that a user is likely to have forgotten, if they keep their start."""
        return []

    @property
    def has_memory(self) -> bool:
        """Whether its outputs may depend on earlier inputs."""
        return True

    @property
    def dependencies(self) -> dict[str, list[str]]:
        """The inputs that each output depends on directly. Without a declaration, that is all."""
        declared = {
            unknown.variable.name: {known.name for known in unknown.dependencies}
            for unknown in self.description.outputs
            if unknown.variable and unknown.dependencies is not None
        }
        inputs = sorted(variable.name for variable in self.variables("input"))
        return {
            output.name: [name for name in inputs if name in declared.get(output.name, inputs)]
            for output in self.variables("output")
        }

    def display_units(self, unit: str | None) -> tuple[DisplayUnit, ...]:
        units = (one for one in self.description.unitDefinitions if one.name == unit)
        return tuple(
            (str(x.name), x.factor, x.offset, False) for one in units for x in one.displayUnits
        )

    def resize(self, values: Mapping[str, Any]) -> None:
        """Give each array the shape that these structural parameters, or else their starts, say."""
        for variable in self.description.modelVariables:
            if any(dimension.variable for dimension in variable.dimensions):
                shape = tuple(_size(dimension, values) for dimension in variable.dimensions)
                if math.prod(shape) > _MOST_ELEMENTS:
                    raise InputError(f"{variable.name} would have {math.prod(shape):,} elements.")
                variable.shape = shape

    def default(self, name: str) -> float | None:
        """`startTime`, `stopTime`, `stepSize` or `tolerance` of the default experiment."""
        value = getattr(self.description.defaultExperiment, name, None)
        return None if value is None else float(value)

    @property
    def default_span(self) -> tuple[float, float | None]:
        """Start and stop time of the default experiment."""
        return self.default("startTime") or 0.0, self.default("stopTime")

    @property
    def internal_step(self) -> float | None:
        """The step that the FMU says its own solver takes."""
        step = getattr(self.description.coSimulation, "fixedInternalStepSize", None)
        return float(step or 0.0) or None

    @property
    def has_fixed_step(self) -> bool:
        """Whether all steps in Co-Simulation must be of one size."""
        element = self.description.coSimulation
        return element is not None and not element.canHandleVariableCommunicationStepSize

    def fixed_step(self, asked: float | None = None) -> float | None:
        """The size of those steps, if the user or the FMU has said it."""
        if not self.has_fixed_step:
            return None
        return asked or self.default("stepSize") or self.internal_step

    def default_rows(
        self,
        step: float | None = None,
        stop: float | None = None,
        most: int | None = None,
        start: float | None = None,
    ) -> Reals:
        """The times from 0 to `stop`, or of the default experiment, whose step yields to `most`."""
        first, stop = self.default_span if stop is None else (0.0, stop)
        start = first if start is None else start
        stop = start + 1.0 if stop is None else stop
        if not start <= stop < math.inf:
            raise InputError(f"The run would start at {start:g} s and stop at {stop:g} s.")
        # As fractions, so that three steps of 0.1 give 0.3.
        span = Fraction(str(stop)) - Fraction(str(start))
        given = self.fixed_step(step) or step or self.default("stepSize")
        size = Fraction(str(given)) if given else span / _DEFAULT_STEPS or Fraction(1)
        if span / size >= MOST_ROWS and not (step or self.has_fixed_step):
            size = span / _DEFAULT_STEPS  # its step was meant for a far shorter run
        if most and not step:
            size *= max(1, math.ceil(span / size / most))
        if (steps := math.ceil(span / size - Fraction(1, 10**6))) >= MOST_ROWS:
            raise InputError(f"That is more than {MOST_ROWS:,} rows. Give a longer --step.")
        size = size.limit_denominator(10**18)
        time = start + np.arange(steps + 1) * float(size.numerator) / float(size.denominator)
        time[-1] = stop
        return time


def interface_named(text: str) -> str:
    """Also takes `cs`, `me`, `co-simulation` and `model-exchange`."""
    letters = "".join(filter(str.isalpha, text)).lower()
    for interface, short in ((CO_SIMULATION, "cs"), (MODEL_EXCHANGE, "me")):
        if letters in (interface.lower(), short):
            return interface
    raise InputError(f"There is no interface {text!r}. Choose CoSimulation or ModelExchange.")


def _is_free(parameter: ModelVariable) -> bool:
    """FMI 1 also calls those parameters that it computes, and gives them no start."""
    return parameter.start is not None or parameter.initial is not None


def _size(dimension: Dimension, values: Mapping[str, Any]) -> int:
    size = dimension.variable
    return int(values.get(size.name, size.start) if size else dimension.start)
