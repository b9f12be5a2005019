"""A block made ready for export: traced, sampled, and with every attribute a number."""

import math
from dataclasses import dataclass

from fmus.block import is_switch
from fmus.units import display_unit
from media.quantities import Quantity

from ..errors import InputError
from .samples import Sample, draw_samples, limit_value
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
            self.samples = draw_samples(block)
            self.trace = Trace(block)
        self.inputs = [self._variable(v, "input", []) for v in block.inputs]
        self.parameters = [self._variable(v, "parameter", []) for v in block.parameters]
        self.outputs = [
            self._variable(v, "output", self.trace.dependencies(i))
            for i, v in enumerate(block.outputs)
        ]
        self.variables = [*self.inputs, *self.parameters, *self.outputs]
        self._compare_trace_with_floats()

    def deviations(self, sample: Sample, values: list[float]) -> dict[str, float]:
        """How far each output is from the sample's, relative to |value| + nominal."""
        scaled = {
            v.name: abs(value - sample.outputs[v.name]) / (abs(sample.outputs[v.name]) + v.nominal)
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

    def _compare_trace_with_floats(self) -> None:
        """Catch what tracing cannot see: a test of an argument's type, memory, or chance."""
        for sample in self.samples:
            traced = self.trace(list((self.block.start_values() | sample.inputs).values()))
            for name, deviation in self.deviations(sample, traced).items():
                if deviation > AGREEMENT:
                    raise InputError(
                        f"{self.source.place()}: {name} comes out differently for symbols and for "
                        f"numbers, at {sample.inputs}. The equations must depend on their "
                        "arguments alone: no test of a type, no `try`, nothing kept between calls."
                    )
