"""What a solver needs of a block with states: a sparse Jacobian, and how to factor it."""

import math

import casadi

from media.limits import LARGEST
from media.quantities import Quantity

from .graph import bits, column_of
from .horizon import horizon
from .trace import Trace


class TracedDynamics:
    """The matrix has a row for each state, with room for what elimination fills in."""

    def __init__(self, trace: Trace) -> None:
        block, graph = trace.block, trace.graph
        count, first_rate, first_state = (
            len(block.states),
            len(block.all_outputs),
            len(block.knowns),
        )
        self.rates = trace.results[first_rate:]
        self.rate_expressions = trace.expressions[first_rate:]
        self.horizon = casadi.SX(math.inf)
        if block.uses_time:
            states, time = trace.arguments[first_state:-1], trace.arguments[-1]
            self.horizon = horizon(self.rate_expressions, states, time)

        entries = {
            (row - first_rate, column - first_state): node
            for (row, column), node in trace.jacobian.items()
            if row >= first_rate and column >= first_state
        }
        self.order, pattern = _eliminate(count, [place for place in entries if place[1] < count])
        self.columns = [column for row in pattern for column in row]
        self.rows: list[tuple[int, int, int]] = []
        for state, row in enumerate(pattern):
            first = self.rows[-1][2] if self.rows else 0
            self.rows.append((first, first + row.index(state), first + len(row)))

        zero, ahead = graph.add(column_of([0.0, self.horizon]))
        places = [(i, j) for i, row in enumerate(pattern) for j in row]
        places += [(i, count) for i in range(count)]
        self.slopes = [*(entries.get(place, zero) for place in places), ahead]
        """The nodes of the Jacobian, of the slopes with time, and of the horizon."""

        names = [v.name for v in block.arguments]

        def limit(declared: float | Quantity | None, default: float) -> object:
            if isinstance(declared, Quantity):
                return trace.arguments[names.index(declared.name)]
            return default if declared is None else float(declared)

        self.lowest = column_of(limit(x.min, -LARGEST) for x in block.states)
        self.highest = column_of(limit(x.max, LARGEST) for x in block.states)
        self.limits = graph.add(casadi.vertcat(self.lowest, self.highest))


def _eliminate(count: int, places: list[tuple[int, int]]) -> tuple[list[int], list[list[int]]]:
    """Markowitz's order of the diagonal's pivots, and each row's columns in that order."""
    rows = [1 << i for i in range(count)]
    columns = list(rows)
    for i, j in places:
        rows[i] |= 1 << j
        columns[j] |= 1 << i
    left, order = (1 << count) - 1, []

    def fill(i: int) -> int:
        return ((rows[i] & left).bit_count() - 1) * ((columns[i] & left).bit_count() - 1)

    while left:
        order.append(pivot := min(bits(left), key=fill))
        left ^= 1 << pivot
        for i in bits(columns[pivot] & left):
            rows[i] |= rows[pivot] & left
        for j in bits(rows[pivot] & left):
            columns[j] |= columns[pivot] & left
    rank = {state: place for place, state in enumerate(order)}
    return order, [sorted(bits(row), key=rank.__getitem__) for row in rows]
