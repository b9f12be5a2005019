"""A block made ready for export: traced, sampled, and with every attribute a number."""

import math
from dataclasses import dataclass

from fmus.block import is_switch
from fmus.units import display_unit
from media.limits import StateError, listening
from media.quantities import Quantity

from ..errors import InputError
from .samples import draw_probes, draw_samples, limit_value
from .sources import Source
from .trace import Trace

AGREEMENT = 1e-9
"""How far an FMU may be from the Python equations, relative to |value| + nominal."""


@dataclass(frozen=True)
class ModelVariable:
    """A variable as a model description lists it."""

    name: str
    causality: str
    reference: int
    description: str
    unit: str
    display_unit: str | None
    difference: bool
    is_switch: bool
    start: float | None
    nominal: float
    min: float | None
    max: float | None
    dependencies: list[str]


class Model:
    """All that the kinds of archive have in common."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.block = block = source.block
        with source.blaming_the_line():
            # In this order, what the equations keep between calls is a symbol, and so shows.
            self.trace = Trace(block)
            self.samples = draw_samples(block)
        self.inputs = [self._variable(v, "input", []) for v in block.inputs]
        self.parameters = [self._variable(v, "parameter", []) for v in block.parameters]
        self.outputs = [
            self._variable(v, "output", self.trace.dependencies(i))
            for i, v in enumerate(block.outputs)
        ]
        self.variables = [*self.inputs, *self.parameters, *self.outputs]
        with source.blaming_the_line(), listening():
            for knowns in draw_probes(block, self.samples):
                self._compare_trace_with_floats(knowns)

    def deviations(self, expected: dict[str, float], values: list[float]) -> dict[str, float]:
        """How far each output is from the expected one, relative to |value| + nominal."""
        scaled = {
            v.name: abs(value - expected[v.name]) / (abs(expected[v.name]) + v.nominal)
            for v, value in zip(self.outputs, values, strict=True)
        }
        return {name: math.inf if math.isnan(x) else x for name, x in scaled.items()}

    def _variable(self, v: Quantity, causality: str, dependencies: list[str]) -> ModelVariable:
        at_start = self.samples[0].outputs[v.name] if causality == "output" else v.start
        magnitude = float(f"1e{round(math.log10(abs(at_start)))}") if at_start else 1.0
        return ModelVariable(
            name=v.name,
            causality=causality,
            reference=self.block.value_references[v.name],
            description=v.description,
            unit=v.unit,
            display_unit=display_unit(v),
            difference=v.difference,
            is_switch=is_switch(v),
            start=None if causality == "output" else v.start,
            nominal=v.nominal or magnitude,
            min=limit_value(v.min),
            max=limit_value(v.max),
            dependencies=dependencies,
        )

    def _compare_trace_with_floats(self, knowns: dict[str, float]) -> None:
        """Catch what tracing cannot see: a test of an argument's type, a `try`, or chance."""
        traced, place = self.trace(list(knowns.values())), self.source.place()
        try:
            expected = self.block(**knowns)
        except StateError as error:
            if traced is None:
                return
            raise InputError(
                f"{place}: a compiled FMU would give numbers at {knowns}, where Python says: "
                f"{error} Keep such a state out with min and max, or with check_range."
            ) from error
        except (ValueError, ArithmeticError, TypeError):
            return  # such as 1 / 0, where C goes on with an infinity
        if traced is None or max(self.deviations(expected, traced).values()) > AGREEMENT:
            raise InputError(
                f"{place}: the outputs come out differently for symbols and for numbers, at "
                f"{knowns}. The equations must depend on their arguments alone: no test of a "
                "type, no `try`, nothing kept between calls."
            )
