"""The declaration from which everything in an archive is derived."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from media.limits import LARGEST, StateError, check_range, listening, reject
from media.ops import Real, fabs, is_symbolic
from media.ops.ieee import applied_as_in_c
from media.quantities import Quantity

from .names import Members, did_you_mean, prefixes
from .ports import Port
from .problems import BlockError as BlockError
from .problems import Declared, declaration_problems, refuse, result_problems
from .table import TIME as TIME
from .table import Entry, Role, Table, limits

NOT_FINITE = "is not a finite number"
_ORDER_OF_CHECKS = {Role.PARAMETER: 0, Role.START: 1}


@dataclass(frozen=True, kw_only=True)
class Block(Declared):
    """Equations, with all that an FMU says about their variables.

    `equations` takes the inputs, parameters and states as keywords, and returns the outputs by
    name, with the rate of each state as `der_<name>`. It also gets what it names of `time`, of
    the states' `<name>_start`, and of the ports. A state is an output too.

    It gets each `discrete` variable too, and returns its `next_<name>`. An event is the instant at
    which that differs from the variable. `next_<name>` of a state resets it. `start_time`, in
    seconds, is where the block's default experiment begins.

    It gets each of the `unknowns` too, and returns its `res_<name>`, which the FMU holds at zero.
    An unknown is an output, and its start is the first guess.

    A port adds its variables. Declare one among the inputs or outputs to change its attributes.
    """

    name: str
    description: str = ""
    inputs: Sequence[Quantity] = ()
    parameters: Sequence[Quantity] = ()
    states: Sequence[Quantity] = ()
    discrete: Sequence[Quantity] = ()
    unknowns: Sequence[Quantity] = ()
    ports: Sequence[Port] = ()
    outputs: Sequence[Quantity] = ()
    equations: Callable[..., Mapping[str, Real]]
    start_time: float = 0.0

    def __post_init__(self) -> None:
        refuse(declaration_problems(self), f"Block {self.name!r}")

    @cached_property
    def table(self) -> Table:
        """Every variable, with its role and its value reference."""
        time = Quantity(TIME, "s", "Simulation time", start=self.start_time)
        return Table(
            {
                Role.INPUT: _overridden([v for x in self.ports for v in x.inputs], self.inputs),
                Role.PARAMETER: self.parameters,
                Role.STATE: self.states,
                Role.DISCRETE: self.discrete,
                Role.UNKNOWN: self.unknowns,
                Role.OUTPUT: _overridden([v for x in self.ports for v in x.outputs], self.outputs),
                Role.TIME: [time] if self.uses_time else [],
            }
        )

    @property
    def all_inputs(self) -> tuple[Quantity, ...]:
        """The ports' inputs, then the declared ones."""
        return _quantities(self.table.with_causality("input"))

    @property
    def all_parameters(self) -> tuple[Quantity, ...]:
        """Each state's `<name>_start`, then the declared parameters."""
        return _quantities(self.table.with_causality("parameter"))

    @property
    def all_outputs(self) -> tuple[Quantity, ...]:
        """The states, the ports' outputs, then the declared ones."""
        return _quantities(self.table.with_causality("output"))

    @cached_property
    def rates(self) -> tuple[Quantity, ...]:
        """Each state's `der_<name>`."""
        return _quantities(self.table.of(Role.RATE))

    @cached_property
    def results(self) -> tuple[Quantity, ...]:
        """All outputs, the rates, the next values of discrete variables, and the residuals."""
        return _quantities(self.table.results)

    @property
    def knowns(self) -> tuple[Quantity, ...]:
        """All inputs, then all parameters."""
        return (*self.all_inputs, *self.all_parameters)

    @cached_property
    def arguments(self) -> tuple[Quantity, ...]:
        """All that the results depend on: the knowns, all memory, and the time if it is used."""
        return _quantities(self.table.arguments)

    @cached_property
    def uses_time(self) -> bool:
        """Whether the equations name the argument `time`."""
        return TIME in self._signature[0]

    @property
    def reference_stride(self) -> int:
        """Inputs count from once this number, parameters from twice, outputs and rates further."""
        return self.table.stride

    @property
    def value_references(self) -> dict[str, int]:
        """The number that each variable has in an FMU."""
        return {x.name: x.reference for x in self.table if x.role is not Role.TIME}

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
        given = {name: knowns[name] for name in names}
        # As bools, so that `&` and `|` work on them as they do on symbols.
        given |= {x: bool(given[x]) for x in self._booleans if isinstance(given.get(x), float)}
        results = self.equations(
            **given, **{group: Members(group, knowns, self._groups) for group in groups}
        )
        if not self._memory or not isinstance(results, Mapping):
            return results
        memory = {name: knowns[name] for name in self._memory}
        return memory | {
            n: x for n, x in results.items() if n not in memory or x is not given.get(n)
        }

    def result_values(self, knowns: Mapping[str, Real]) -> dict[str, Real]:
        """The `results` of `evaluate`, in order, and then the `next_<name>` of any state."""
        results = self.evaluate(knowns)
        refuse(result_problems(self.table, knowns, results))
        resets = [x for x in self._resets if x in results]
        values = {name: results[name] for name in (*(v.name for v in self.results), *resets)}
        for name, value in values.items():
            is_number = isinstance(value, int | float | complex)
            if not (is_number or getattr(value, "shape", 0) in ((), (1, 1))):
                raise BlockError(f"The output {name} must be one real number, not {value!r}.")
        return values | {name: values[name] != 0 for name in self._booleans if name in values}

    def output_values(self, knowns: Mapping[str, Real]) -> list[Real]:
        """The `results` of `evaluate`, in order."""
        return list(self.result_values(knowns).values())[: len(self.results)]

    def __call__(self, /, **values: float) -> dict[str, float]:
        """The outputs and rates, as an FMU gives them. What is left out keeps its start.

        Unknowns that are left out are solved for. For one that is given, there is its residual.
        """
        knowns = self.start_values()
        if unknown := sorted(values.keys() - knowns.keys()):
            hint = did_you_mean(unknown[0], knowns)
            raise TypeError(f"{self.name} has no input or parameter {unknown[0]!r}.{hint}")
        knowns |= {name: float(x) for name, x in values.items()}
        knowns |= {name: knowns[x] for name, x in self.table.starts.items() if name not in values}
        open_ = [v for v in self.unknowns if v.name not in values]
        results = self.result_values(knowns | self._solved(open_, knowns))
        for v in open_:
            del results[f"res_{v.name}"]
        if any(map(is_symbolic, results.values())):
            raise BlockError("The equations gave a symbol for numbers: keep nothing between calls.")
        variables = {name: self.table[self._resets.get(name, name)].quantity for name in results}
        return {name: finite_output(variables[name], x) for name, x in results.items()}

    def _solved(self, unknowns: list[Quantity], knowns: dict[str, float]) -> dict[str, float]:
        if not unknowns:
            return {}
        import numpy as np

        from .newton import Equations, Vector, with_differences

        names = [v.name for v in unknowns]

        def residuals(u: Vector) -> Vector:
            try:
                with listening():
                    results = self.apply(knowns | dict(zip(names, u.tolist(), strict=True)))
                return np.array([results[f"res_{name}"] for name in names], float)
            except (ValueError, ArithmeticError, LookupError, TypeError):
                return np.full(len(names), math.nan)

        rows = [(v.start, v.nominal or abs(v.start or 1.0), *limits(v, knowns)) for v in unknowns]
        start, nominal, low, high = np.array(rows, float).T
        found = Equations(with_differences(residuals, nominal), start, nominal, low, high).solve(
            start
        )
        if found is None:
            self.result_values(knowns)  # which says more, if an input is to blame
            raise StateError(unsolved(names))
        return dict(zip(names, found.tolist(), strict=True))

    @cached_property
    def _memory(self) -> list[str]:
        return [x.name for x in self.table.arguments if x.role.is_result]

    @cached_property
    def _booleans(self) -> list[str]:
        """But for the parameters, which the equations get as 1.0 or 0.0."""
        return [x.name for x in self.table if x.is_boolean and x.role.causality != "parameter"]

    @cached_property
    def _resets(self) -> dict[str, str]:
        return {f"next_{x.name}": x.name for x in self.states if f"next_{x.name}" not in self.table}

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
        if not (self._memory or self._groups or self._booleans):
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
        """A limit is a number, or the name of a parameter. Those are checked first."""
        entries = sorted(self.table.arguments, key=lambda x: _ORDER_OF_CHECKS.get(x.role, 2))
        names = {v.name: v.name for v in self.parameters}
        checked = (x.quantity for x in entries if x.role is not Role.TIME)
        return [(v.name, v.unit, *limits(v, names)) for v in checked]


def finite_output(output: Quantity, value: Real) -> float:
    """The value as a float. Raises `StateError` if it is not finite."""
    value = math.nan if isinstance(value, complex) else value  # as pow gives it in C
    reject(not math.isfinite(value), output.name, value, output.unit, NOT_FINITE, 0.0)
    return float(value)


def unsolved(names: Sequence[str]) -> str:
    shown = ", ".join([*names[:8], *([f"{len(names) - 8} more"] if len(names) > 8 else [])])
    return (
        f"No solution was found for {shown}. There may be none within the limits, or the start "
        "may be too far from it."
    )


def _quantities(entries: Sequence[Entry]) -> tuple[Quantity, ...]:
    return tuple(entry.quantity for entry in entries)


def _overridden(implied: Sequence[Quantity], declared: Sequence[Quantity]) -> tuple[Quantity, ...]:
    return tuple({v.name: v for v in (*implied, *declared)}.values())
