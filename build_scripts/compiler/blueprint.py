"""A block made ready for export: traced, sampled, and with every attribute a number."""

import math
from dataclasses import dataclass

import numpy as np

from fmus.declare.block import BlockError, is_switch
from fmus.declare.units import display_unit
from media.limits import StateError, listening
from media.quantities import Quantity

from ..errors import InputError
from ..host import Result
from .declaration import Declaration
from .samples import Values, draw_probes, draw_samples, limit_value
from .tracing.dynamics import TracedDynamics
from .tracing.trace import Trace
from .tracing.unit_slips import check_units
from .trajectory import Trajectory

AGREEMENT = 1e-9
"""How far an FMU may be from the Python equations, relative to |value| + nominal."""

PROOF_TOLERANCE = 1e-9
"""The solver's, when an FMU with states is held to its stored trajectory."""

# How far its states may then be off. FMI 1 cannot be given a tolerance.
_STATE_AGREEMENT, _STATE_AGREEMENT_IN_FMI1 = 1e-6, 1e-4


@dataclass(frozen=True)
class ModelVariable:
    """A variable as a model description lists it."""

    name: str
    causality: str
    variability: str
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


class Blueprint:
    """All that the kinds of archive have in common."""

    def __init__(self, declaration: Declaration) -> None:
        self.declaration = declaration
        self.block = block = declaration.block
        # Rounded down, since the solver's error grows with a state's nominal.
        self._state_nominals = {
            x.name: x.nominal or _power_of_ten((x.start or 0.0) / math.sqrt(10.0) * 1.000001)
            for x in block.states
        }
        self.dynamics: TracedDynamics | None = None
        self.trajectory: Trajectory | None = None
        try:
            with declaration.blaming_the_line(), listening():
                self._trace_and_sample()
        except (BlockError, StateError) as error:
            raise InputError(f"{declaration.place()}: {error}") from error
        count = len(block.states)
        self.inputs = [self._known(v, "input", "continuous") for v in block.all_inputs]
        self.parameters = [
            self._known(v, "parameter", "fixed" if i < count else "tunable")
            for i, v in enumerate(block.all_parameters)
        ]
        self.results = [self._result(i, v) for i, v in enumerate(block.results)]
        self.outputs = self.results[: len(block.all_outputs)]
        self.states, self.rates = self.results[:count], self.results[len(self.outputs) :]
        self.variables = [*self.inputs, *self.parameters, *self.results]
        with declaration.blaming_the_line(), listening():
            for arguments in draw_probes(block, self.samples):
                self._compare_trace_with_floats(arguments)

    @property
    def step(self) -> float:
        """Between the samples, in seconds."""
        return self.trajectory.step if self.trajectory else 1.0

    @property
    def expected(self) -> Result:
        """The samples, as columns."""
        rows = [sample.inputs | sample.outputs for sample in self.samples]
        inputs, outputs = (
            {v.name: np.array([row[v.name] for row in rows]) for v in group}
            for group in (self.inputs, self.outputs)
        )
        return Result(np.array([sample.time for sample in self.samples]), inputs, outputs)

    def bands(self, kind: str) -> Values:
        """How much further each output may be from the samples, for the error of a solver."""
        share = _STATE_AGREEMENT_IN_FMI1 if kind == "fmi1" else _STATE_AGREEMENT
        bands = self.trajectory.bands(share) if self.trajectory else {}
        return {v.name: bands.get(v.name, 0.0) for v in self.outputs}

    def _trace_and_sample(self) -> None:
        # In this order, what the equations keep between calls is a symbol, and so shows.
        self.trace = Trace(self.block)
        check_units(self.declaration)
        self.at_start = self.block()
        self.trace.jacobian  # noqa: B018, so that a block that is too large is refused here
        if self.block.states:
            self.dynamics = TracedDynamics(self.trace)
            self.trajectory = Trajectory(
                self.trace, self.dynamics, [*self._state_nominals.values()]
            )
        self.samples = self.trajectory.samples if self.trajectory else draw_samples(self.block)

    def _known(self, v: Quantity, causality: str, variability: str) -> ModelVariable:
        nominal = v.nominal or _power_of_ten(v.start or 0.0)
        return self._variable(v, v.name, causality, variability, v.start, nominal, [])

    def _result(self, index: int, v: Quantity) -> ModelVariable:
        typical = self.at_start[v.name]
        if self.trajectory:  # many outputs are 0 until something moves
            typical = max(abs(sample.outputs[v.name]) for sample in self.samples)
        nominal = self._state_nominals.get(v.name) or v.nominal or _power_of_ten(typical)
        is_rate = index >= len(self.block.all_outputs)
        name = f"der({v.name.removeprefix('der_')})" if is_rate else v.name
        causality, dependencies = "local" if is_rate else "output", self.trace.dependencies(index)
        return self._variable(v, name, causality, "continuous", None, nominal, dependencies)

    def _variable(
        self,
        v: Quantity,
        name: str,
        causality: str,
        variability: str,
        start: float | None,
        nominal: float,
        dependencies: list[str],
    ) -> ModelVariable:
        return ModelVariable(
            name=name,
            causality=causality,
            variability=variability,
            reference=self.block.value_references[v.name],
            description=v.description,
            unit=v.unit,
            display_unit=None if causality == "local" else display_unit(v),
            difference=v.difference and causality != "local",
            is_switch=is_switch(v),
            start=start,
            nominal=float(nominal),
            min=limit_value(v.min),
            max=limit_value(v.max),
            dependencies=dependencies,
        )

    def _compare_trace_with_floats(self, arguments: Values) -> None:
        """Catch what tracing cannot see: a test of an argument's type, a `try`, or chance."""
        traced, place = self.trace(list(arguments.values())), self.declaration.place()
        try:
            expected = self.block(**arguments)
        except StateError as error:
            if traced is None:
                return
            raise InputError(
                f"{place}: a compiled FMU would give numbers at {arguments}, where Python says: "
                f"{error} Keep such a state out with min and max, or with check_range."
            ) from error
        except (ValueError, ArithmeticError, TypeError):
            return  # such as 1 / 0, where C goes on with an infinity
        if traced is None or not all(
            abs(x - y) <= AGREEMENT * (abs(y) + v.nominal)
            for v, x, y in zip(self.results, traced, expected.values(), strict=True)
        ):
            raise InputError(
                f"{place}: the outputs come out differently for symbols and for numbers, at "
                f"{arguments}. The equations must depend on their arguments alone: no test of a "
                "type, no `try`, nothing kept between calls."
            )


def _power_of_ten(value: float) -> float:
    """The nearest, or 1 for zero."""
    return float(f"1e{round(math.log10(abs(value)))}") if value else 1.0
