"""A block made ready for export: traced, sampled, and held to its Python equations."""

import math
from collections.abc import Iterable
from functools import cached_property, reduce
from operator import or_

import numpy as np

from fmus import BlockError
from fmus.declare.table import TIME, Entry, Role
from fmus.slave.wording import AT_TIME, filled
from media.limits import StateError, listening

from ..errors import InputError
from ..host import Result
from .declaration import Declaration
from .samples import Values, arguments_of, draw_probes, draw_samples
from .solving.dynamics import Dynamics
from .solving.events import Events
from .solving.loops import sort_loops
from .solving.reference import ReferenceSolver, Untrusted
from .tracing.graph import bits
from .tracing.python_text import evaluator
from .trajectory import Trajectory
from .unit_slips import check_units

AGREEMENT = 1e-9
"""How far an FMU may be from the Python equations, relative to |value| + nominal."""

PROOF_TOLERANCE = 1e-9
"""The solver's, when an FMU with states is held to its stored trajectory."""

# How far its states may then be off. FMI 1 cannot be given a tolerance.
_STATE_AGREEMENT, _STATE_AGREEMENT_IN_FMI1 = 1e-6, 1e-4


class Blueprint:
    """All that the kinds of archive have in common."""

    def __init__(self, declaration: Declaration) -> None:
        self.declaration, self.block = declaration, declaration.block
        self.table = self.block.table
        # In this order, what the equations keep between calls is a symbol, and so shows.
        self.trace = declaration.trace
        self.events = Events(self.trace, declaration.felt)
        self._names: dict[int, list[str]] = {}
        self._bands: dict[float, Values] = {}
        with declaration.blaming_the_line():
            self.loops = sort_loops(self.events)
        self.dynamics: Dynamics | None = None
        """What a solver needs, if there are states, events or unknowns."""

        if self.block.states or self.events or self.loops:
            self.dynamics = Dynamics(self.events.trace, self.events.indicators, self.loops)
        self.nominals = {x.name: _nominal(x, x.quantity.start or 0.0) for x in self.table.arguments}
        """A typical size of each variable."""

        with declaration.blaming_the_line(), listening():
            check_units(declaration)
            solver, start = self._solver_and_start()
            self.at_start = self.block(**start)
            self.trajectory = solver and Trajectory(solver, self.nominals)
            self.samples = self.trajectory.samples if self.trajectory else draw_samples(self.block)
        for entry in (x for x in self.table.listed if x.role.is_result):
            # Many outputs are 0 until something moves.
            shown = self.samples if self.trajectory else self.samples[:1]
            typical = max(abs(sample.outputs[entry.name]) for sample in shown)
            self.nominals.setdefault(entry.name, _nominal(entry, typical))
        sampled = [arguments_of(self.block, sample) for sample in self.samples]
        _compare_with_floats(declaration, sampled)
        for part in declaration.parts:
            _compare_with_floats(part, draw_probes(part.block, [part.block.start_values()]))
        if not declaration.parts:
            _compare_with_floats(declaration, draw_probes(self.block, sampled))

    def dependencies(self, result: str) -> list[str]:
        """The arguments that act on a result at once, also by way of an event or an unknown."""
        graph = self.trace.graph
        found = graph.supports[self.trace.results[result]]
        for place in bits(found):
            found |= self._causes.get(place, 0)
        if found not in self._names:  # in a network, most results have the same
            names = (graph.arguments[place] for place in bits(found))
            self._names[found] = [name for name in names if name not in self.events.residuals]
        return self._names[found]

    @cached_property
    def _causes(self) -> dict[int, int]:
        """By its place, all that acts on an argument that is renewed or solved for."""
        graph, results = self.trace.graph, self.trace.results
        direct = {name: graph.supports[node] for name, node in self.trace.renewals.items()}
        own = {node: results[f"res_{name}"] for name, node in self.events.residuals.items()}
        for loop in self.loops:
            supports = reduce(or_, (graph.supports[own[node]] for node in loop.residuals))
            direct |= dict.fromkeys(loop.unknowns, supports)
        causes = {next(bits(graph.mask([name]))): x for name, x in direct.items()}
        for between in causes:  # Warshall's closure
            for place, found in causes.items():
                if found >> between & 1:
                    causes[place] = found | causes[between]
        return causes

    def _solver_and_start(self) -> tuple[ReferenceSolver | None, Values]:
        if not self.dynamics:
            return None, {}
        try:
            solver = ReferenceSolver(self.events, self.loops, self.dynamics, self.nominals)
            memory = solver.settled(solver.start)
        except Untrusted as cause:
            if broken := self._broken_at_start():
                raise BlockError(broken) from None
            raise BlockError(f"{cause} {filled(AT_TIME, 0.0, self.block.start_time)}") from None
        return solver, {v.name: memory[v.name] for v in self.block.arguments}

    def _broken_at_start(self) -> str:
        """A limit that no unknown is to blame for says more than that there is no solution."""
        graph, start = self.trace.graph, self.block.start_values() | {TIME: self.block.start_time}
        unknowns = graph.mask(v.name for v in self.block.unknowns)
        for check, *nodes in self.trace.checks:
            if not (check.is_warning or graph.supports[nodes[0]] & unknowns):
                is_violated, value, limit = evaluator(graph, nodes)(start)
                if is_violated:
                    return f"{filled(check.template(), value, limit)}."
        return ""

    @property
    def step(self) -> float:
        """Between the samples, in seconds."""
        return self.trajectory.step if self.trajectory else 1.0

    @property
    def expected(self) -> Result:
        """The samples, as columns."""
        rows = [sample.inputs | sample.outputs for sample in self.samples]
        inputs, outputs = (
            {x.name: np.array([row[x.name] for row in rows]) for x in self.table.with_causality(c)}
            for c in ("input", "output")
        )
        for columns in (inputs, outputs):
            booleans = [name for name in columns if self.table[name].is_boolean]
            columns |= {name: (columns[name] != 0.0).astype(object) for name in booleans}
        return Result(np.array([sample.time for sample in self.samples]), inputs, outputs)

    def bands(self, kind: str) -> Values:
        """How much further each output may be from the samples, for the error of a solver."""
        share = _STATE_AGREEMENT_IN_FMI1 if kind == "fmi1" else _STATE_AGREEMENT
        if share not in self._bands:
            self._bands[share] = self.trajectory.bands(share) if self.trajectory else {}
        return {v.name: self._bands[share].get(v.name, 0.0) for v in self.block.all_outputs}


def _compare_with_floats(declaration: Declaration, probes: Iterable[Values]) -> None:
    """Catch what tracing cannot see: a test of an argument's type, a `try`, or chance."""
    block, place = declaration.block, declaration.place()
    sizes = dict.fromkeys(declaration.trace.results, 0.0)
    sizes |= {v.name: v.nominal or 0.0 for v in block.results}
    for arguments in probes:
        traced = declaration.trace(arguments)
        with declaration.blaming_the_line(), listening():
            try:
                expected = block(**arguments)
            except StateError as error:
                if not traced:
                    continue
                raise InputError(
                    f"{place}: a compiled FMU would give numbers at {arguments}, where Python "
                    f"says: {error} Keep such a state out with min and max, or with check_range."
                ) from error
            except (ValueError, ArithmeticError, TypeError):
                continue  # such as 1 / 0, where C goes on with an infinity
        sizes = {name: size or abs(expected[name]) for name, size in sizes.items()}
        if not traced or not all(
            abs(traced[name] - y) <= AGREEMENT * (abs(y) + (sizes[name] or 1.0))
            for name, y in expected.items()
        ):
            raise InputError(
                f"{place}: the outputs come out differently for symbols and for numbers, at "
                f"{arguments}. The equations must depend on their arguments alone: no test of a "
                "type, no `try`, nothing kept between calls."
            )


def _nominal(entry: Entry, typical: float) -> float:
    if entry.role is Role.STATE:  # rounded down, since the solver's error grows with it
        typical = typical / math.sqrt(10.0) * 1.000001
    return float(entry.quantity.nominal or _power_of_ten(typical))


def _power_of_ten(value: float) -> float:
    """The nearest, or 1 for zero."""
    return float(f"1e{round(math.log10(abs(value)))}") if value else 1.0
