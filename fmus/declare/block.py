"""The declaration from which everything in an archive is derived."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from media.limits import LARGEST, check_range, reject
from media.ops import Real, fabs, is_symbolic
from media.ops.ieee import applied_as_in_c
from media.quantities import Quantity

from .names import Members, prefixes
from .ports import Port
from .problems import declaration_problems, result_problems

TIME = "time"
NOT_FINITE = "is not a finite number"


class BlockError(ValueError):
    """A block is declared wrongly."""


@dataclass(frozen=True, kw_only=True)
class Block:
    """Equations, with all that an FMU says about their variables.

    `equations` takes the inputs, parameters and states as keywords, and returns the outputs by
    name, with the rate of each state as `der_<name>`. It also gets what it names of `time`, of
    the states' `<name>_start`, and of the ports. A state is an output too.

    A port adds its variables. Declare one among the inputs or outputs to change its attributes.
    """

    name: str
    description: str = ""
    inputs: Sequence[Quantity] = ()
    parameters: Sequence[Quantity] = ()
    states: Sequence[Quantity] = ()
    ports: Sequence[Port] = ()
    outputs: Sequence[Quantity] = ()
    equations: Callable[..., Mapping[str, Real]]

    def __post_init__(self) -> None:
        for problem in declaration_problems(self):
            raise BlockError(f"Block {self.name!r}: {problem}.")

    # What is implied comes first, so that a declared group can grow at its end.

    @cached_property
    def all_inputs(self) -> tuple[Quantity, ...]:
        """The ports' inputs, then the declared ones."""
        return _overridden([v for port in self.ports for v in port.inputs], self.inputs)

    @cached_property
    def all_parameters(self) -> tuple[Quantity, ...]:
        """Each state's `<name>_start`, then the declared parameters."""
        starts = (
            x.but(name=f"{x.name}_start", description=f"{x.description or x.name}, at the start")
            for x in self.states
        )
        return (*starts, *self.parameters)

    @cached_property
    def all_outputs(self) -> tuple[Quantity, ...]:
        """The states, the ports' outputs, then the declared ones."""
        of_ports = [v for port in self.ports for v in port.outputs]
        return (*self.states, *_overridden(of_ports, self.outputs))

    @cached_property
    def rates(self) -> tuple[Quantity, ...]:
        """Each state's `der_<name>`."""
        return tuple(
            Quantity(f"der_{x.name}", _per_second(x.unit), f"Rate of {x.name}", difference=True)
            for x in self.states
        )

    @cached_property
    def results(self) -> tuple[Quantity, ...]:
        """All outputs, then the rates."""
        return (*self.all_outputs, *self.rates)

    @cached_property
    def knowns(self) -> tuple[Quantity, ...]:
        """All inputs, then all parameters."""
        return (*self.all_inputs, *self.all_parameters)

    @cached_property
    def arguments(self) -> tuple[Quantity, ...]:
        """All that the results depend on: the knowns, the states, and the time if it is used."""
        time = Quantity(TIME, "s", "Simulation time", start=0.0)
        return (*self.knowns, *self.states, *[time] * self.uses_time)

    @cached_property
    def uses_time(self) -> bool:
        return TIME in self._signature[0]

    @cached_property
    def reference_stride(self) -> int:
        """Inputs count from once this number, parameters from twice, outputs and rates further.

        So a group can grow without moving the others. FMI 3 gives 0 to time.
        """
        most = max(map(len, (self.all_inputs, self.all_parameters, self.all_outputs)))
        return max(1000, int(10 ** len(str(most - 1))))

    @cached_property
    def value_references(self) -> dict[str, int]:
        groups = (self.all_inputs, self.all_parameters, self.all_outputs, self.rates)
        return {
            v.name: number * self.reference_stride + i
            for number, group in enumerate(groups, 1)
            for i, v in enumerate(group)
        }

    def start_values(self) -> dict[str, float]:
        """The start of each of the `arguments`."""
        return {v.name: float(v.start or 0.0) for v in self.arguments}

    def evaluate(self, knowns: Mapping[str, Real]) -> Mapping[str, Real]:
        """Check each of the `arguments` against its range, and apply the equations."""
        for name, unit, low, high in self._ranges:
            value = knowns[name]
            low = knowns[low] if type(low) is str else low
            high = knowns[high] if type(high) is str else high
            if not (type(value) is type(low) is type(high) is float and low <= value <= high):
                reject((fabs(value) <= LARGEST) == 0, name, value, unit, NOT_FINITE, 0.0)
                check_range(name, value, unit, low, high)
        return self.apply(knowns)

    def apply(self, knowns: Mapping[str, Real]) -> Mapping[str, Real]:
        """The `results` by name, with no check of the declared ranges."""
        return applied_as_in_c(self._apply, knowns)

    def _apply(self, knowns: Mapping[str, Real]) -> Mapping[str, Real]:
        if self._keywords is None:
            return self.equations(**knowns)
        names, groups = self._keywords
        results = self.equations(
            **{name: knowns[name] for name in names},
            **{group: Members(group, knowns, self._groups) for group in groups},
        )
        if not self.states or not isinstance(results, Mapping):
            return results
        return {x.name: knowns[x.name] for x in self.states} | dict(results)

    def output_values(self, knowns: Mapping[str, Real]) -> list[Real]:
        """The `results` of `evaluate`, in order."""
        results = self.evaluate(knowns)
        for problem in result_problems(self, knowns, results):
            raise BlockError(problem)
        values = {v.name: results[v.name] for v in self.results}
        for name, value in values.items():
            is_number = isinstance(value, int | float | complex)
            if not (is_number or getattr(value, "shape", 0) in ((), (1, 1))):
                raise BlockError(f"The output {name} must be one real number, not {value!r}.")
        return list(values.values())

    def __call__(self, /, **values: float) -> dict[str, float]:
        """The outputs and rates, as an FMU gives them. What is left out keeps its start."""
        knowns = self.start_values()
        if unknown := sorted(values.keys() - knowns.keys()):
            raise TypeError(f"{self.name} has no input or parameter {unknown[0]!r}.")
        knowns |= {name: float(x) for name, x in values.items()}
        knowns |= {x.name: knowns[f"{x.name}_start"] for x in self.states if x.name not in values}
        results = self.output_values(knowns)
        if any(map(is_symbolic, results)):
            raise BlockError("The equations gave a symbol for numbers: keep nothing between calls.")
        return {v.name: finite_output(v, x) for v, x in zip(self.results, results, strict=True)}

    @cached_property
    def _signature(self) -> tuple[set[str], bool]:
        """The arguments that the equations name, and whether they take any others."""
        try:
            parameters = inspect.signature(self.equations).parameters.values()
        except (TypeError, ValueError):
            return set(), True
        named = {p.name for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)}
        return named, any(p.kind is p.VAR_KEYWORD for p in parameters)

    @cached_property
    def _groups(self) -> frozenset[str]:
        names = (*(v.name for v in self.arguments), *(f"{port.name}." for port in self.ports))
        return frozenset(prefix for name in names for prefix in prefixes(name))

    @cached_property
    def _keywords(self) -> tuple[list[str], list[str]] | None:
        """The names and the groups of names that the equations get, unless that is simply all."""
        if not (self.states or self._groups):
            return None
        named, takes_others = self._signature
        declared = {v.name for v in (*self.inputs, *self.parameters)}

        def is_passed(name: str) -> bool:
            if outer := prefixes(name):
                return takes_others and outer[0] not in named
            return takes_others or name in named or name in declared

        return [v.name for v in self.arguments if is_passed(v.name)], sorted(named & self._groups)

    @cached_property
    def _ranges(self) -> list[tuple[str, str, Real, Real]]:
        def limit(declared: float | Quantity | None, default: float) -> float | str:
            if isinstance(declared, Quantity):
                return declared.name
            return default if declared is None else float(declared)

        # Declared parameters come first, since they can be the limits of the others.
        starts = self.all_parameters[: len(self.states)]
        ordered = (*self.parameters, *starts, *self.all_inputs, *self.states)
        return [(v.name, v.unit, limit(v.min, -LARGEST), limit(v.max, LARGEST)) for v in ordered]


def finite_output(output: Quantity, value: Real) -> float:
    value = math.nan if isinstance(value, complex) else value  # as pow gives it in C
    reject(not math.isfinite(value), output.name, value, output.unit, NOT_FINITE, 0.0)
    return float(value)


def is_switch(variable: Quantity) -> bool:
    return isinstance(variable.start, bool)


def _overridden(implied: Sequence[Quantity], declared: Sequence[Quantity]) -> tuple[Quantity, ...]:
    return tuple({v.name: v for v in (*implied, *declared)}.values())


def _per_second(unit: str) -> str:
    numerator, _, denominator = {"degC": "K", "degF": "degR"}.get(unit, unit).partition("/")
    return f"{numerator}/({denominator.strip('()')}.s)" if denominator else f"{numerator}/s"
