"""Sorts a block's unknowns into the smallest groups that can be solved one after the other."""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import casadi
import numpy as np

from fmus import BlockError
from fmus.declare.newton import Equations, Vector
from fmus.declare.table import TIME, Role, limits

from ...support.phrases import listed
from ..tracing.graph import bits
from ..tracing.python_text import evaluator
from ..tracing.slopes import Slopes, jacobian
from .events import Events
from .matrix import Matrix

Values = dict[str, float]

_POINTS = 4  # at which a pivot is tried
_CANCELLED = 1e-11


@dataclass(eq=False)
class Loop:
    """Unknowns that are solved together. Each has its residual as pivot, in this order."""

    events: Events
    unknowns: list[str]
    residuals: list[int]
    matrix: Matrix
    is_constant: bool
    """Whether it depends on parameters alone."""

    def solved(self, memory: Values, nominals: Mapping[str, float]) -> Values | None:
        """The unknowns, from the guess in `memory`."""
        point, size = dict(memory), len(self.unknowns)
        rows = [i for i, (first, _, end) in enumerate(self.matrix.rows) for _ in range(first, end)]

        def evaluate(u: Vector) -> tuple[Vector, Vector]:
            point.update(zip(self.unknowns, u.tolist(), strict=True))
            numbers, slopes = np.array(self._evaluate(point), float), np.zeros((size, size))
            slopes[rows, self.matrix.columns] = numbers[size:]
            return numbers[:size], slopes

        variables = [self.events.table[name].quantity for name in self.unknowns]
        columns = [(v.start, nominals[v.name], *limits(v, memory)) for v in variables]
        equations = Equations(evaluate, *np.array(columns, float).T)
        found = equations.solve(np.array([memory[name] for name in self.unknowns]))
        return None if found is None else dict(zip(self.unknowns, found.tolist(), strict=True))

    @cached_property
    def _evaluate(self) -> Callable[[Values], list[float]]:
        return evaluator(self.events.graph, [*self.residuals, *self.matrix.slopes])


def sort_loops(events: Events) -> list[Loop]:
    """In an order in which they can be solved, with the constant ones first."""
    graph, names = events.graph, [entry.name for entry in events.table.of(Role.UNKNOWN)]
    if not names:
        return []
    points = list(_points(events))
    fixed = graph.mask(entry.name for entry in events.table.with_causality("parameter"))
    loops = []
    for unknowns, residuals in _blocks(events, names):
        slopes = jacobian(graph, residuals, unknowns)
        pivots = list(_pivots(_tried(events, slopes, points), unknowns))
        unknowns, residuals = [name for _, name in pivots], [residuals[i] for i, _ in pivots]
        matrix = Matrix(events.trace, unknowns, [slopes[i] for i, _ in pivots], [unknowns])
        own = graph.mask(unknowns)
        is_constant = not any(graph.supports[node] & ~(fixed | own) for node in residuals)
        fixed |= own if is_constant else 0
        loops.append(Loop(events, unknowns, residuals, matrix, is_constant))
    return sorted(loops, key=lambda loop: not loop.is_constant)


def _blocks(events: Events, names: list[str]) -> Iterator[tuple[list[str], list[int]]]:
    """The diagonal blocks of the Dulmage-Mendelsohn form, as unknowns and residuals."""
    graph, residuals = events.graph, [events.residuals[name] for name in names]
    place, mask = {name: j for j, name in enumerate(names)}, graph.mask(names)
    uses = [[place[graph.arguments[x]] for x in bits(graph.supports[r] & mask)] for r in residuals]
    rows, columns = [i for i, row in enumerate(uses) for _ in row], [j for x in uses for j in x]
    pattern = casadi.Sparsity.triplet(len(names), len(names), rows, columns)
    count, row_order, column_order, row_starts, column_starts, *_ = pattern.btf()
    for k in range(count):
        own_rows = sorted(row_order[row_starts[k] : row_starts[k + 1]])
        own_columns = sorted(column_order[column_starts[k] : column_starts[k + 1]])
        if len(own_rows) > len(own_columns):
            texts = listed(f"res_{names[i]}" for i in own_rows)
            used = listed(names[j] for j in own_columns)
            uses_what = f"only {used} to be solved for" if own_columns else "no unknown"
            raise BlockError(
                f"The equations of {texts} have {uses_what}. Each residual needs an unknown of "
                "its own that it depends on."
            )
        if len(own_rows) == len(own_columns):
            yield [names[j] for j in own_columns], [residuals[i] for i in own_rows]


def _points(events: Events) -> Iterator[Values]:
    """Near the start, but off it, since a slope often happens to be 0 just there."""
    generator, block = random.Random(0), events.trace.block
    sides = evaluator(events.graph, [switch.live for switch in events.switches])
    names = [switch.name for switch in events.switches]
    for number in range(_POINTS):
        point = block.start_values() | {TIME: block.start_time} | dict.fromkeys(names, 0.0)
        for entry in (x for x in events.table.arguments if x.role is not Role.TIME):
            start, (low, high) = point[entry.name], limits(entry.quantity)
            move = generator.uniform(0.01, 0.05) * (abs(start) or entry.quantity.nominal or 1.0)
            moved = start + move if start + move <= high else max(start - move, low)
            if entry.is_boolean:
                moved = float(number % 2 if number < 2 else generator.random() < 0.5)
            point[entry.name] = moved
        for _ in range(2):
            point |= dict(zip(names, map(float, sides(point)), strict=True))
        yield point


def _tried(events: Events, slopes: list[Slopes], points: list[Values]) -> list[dict[str, Vector]]:
    """Each slope at each point at which all have a value."""
    evaluate = evaluator(events.graph, [node for row in slopes for node in row.values()])
    values = np.array([evaluate(point) for point in points], float)
    values = values[np.isfinite(values).all(axis=1)]
    if not len(values):  # then any pivot is as good as another
        values = np.random.default_rng(0).uniform(1.0, 2.0, (1, values.shape[1]))
    columns = iter(values.T)
    return [{name: next(columns) for name in row} for row in slopes]


def _pivots(slopes: list[dict[str, Vector]], names: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Eliminates at all points at once, and takes pivots that are 0 at none, and fill in little.

    The pattern alone would not do: in the mass balance of a ring, its own flow cancels.
    """
    rows = dict(enumerate(slopes))
    users = {name: {i for i, row in rows.items() if name in row} for name in names}

    def cost(i: int, name: str) -> tuple[int, int, bool]:
        zeros = int((rows[i][name] == 0.0).sum())
        return zeros, len(users[name]), name != names[i]

    while rows:
        i = min(rows, key=lambda i: len(rows[i]))
        if not (choices := [name for name, values in rows[i].items() if values.any()]):
            raise BlockError(
                f"The equations do not determine {listed(users)}: one of them only repeats "
                "others, or does not change with its unknowns."
            )
        name = min(choices, key=lambda name: cost(i, name))
        yield i, name
        row = rows.pop(i)
        pivot = row.pop(name)
        for other in row:
            users[other].discard(i)
        for k in users.pop(name) - {i}:
            share = rows[k].pop(name) / np.where(pivot == 0.0, np.inf, pivot)
            for other, values in row.items():
                rest = rows[k].get(other, 0.0) - share * values
                rows[k][other] = np.where(abs(rest) > _CANCELLED * abs(share * values), rest, 0.0)
                users[other].add(k)
