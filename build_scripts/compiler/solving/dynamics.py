"""What a solver needs of a block with states: a sparse Jacobian, and how to factor it."""

from collections.abc import Sequence

from fmus.declare.table import TIME, Role, limits

from ..tracing.graph import bits
from ..tracing.slopes import jacobian
from ..tracing.trace import Trace
from .horizon import horizon


class Dynamics:
    """The matrix has a row for each state, with room for what elimination fills in."""

    def __init__(self, trace: Trace, indicators: Sequence[int] = ()) -> None:
        table, graph = trace.block.table, trace.graph
        self.states = [entry.name for entry in table.of(Role.STATE)]
        self.rates = [trace.results[entry.name] for entry in table.of(Role.RATE)]
        self.horizon = horizon(
            graph, dict(zip(self.states, self.rates, strict=True)), [*indicators]
        )
        self.jacobian = jacobian(graph, self.rates, [*self.states, TIME])
        place = {name: j for j, name in enumerate(self.states)}
        entries = [(i, place[x]) for i, row in enumerate(self.jacobian) for x in row if x != TIME]
        self.order, pattern = _eliminate(len(self.states), entries)
        self.columns = [column for row in pattern for column in row]
        self.rows: list[tuple[int, int, int]] = []
        for state, row in enumerate(pattern):
            first = self.rows[-1][2] if self.rows else 0
            self.rows.append((first, first + row.index(state), first + len(row)))

        wanted = [(i, self.states[j]) for i, row in enumerate(pattern) for j in row]
        wanted += [(i, TIME) for i in range(len(pattern))]
        self.slopes = [
            *(self.jacobian[i].get(name, graph.zero) for i, name in wanted),
            self.horizon,
        ]
        """The nodes of the Jacobian, of the slopes with time, and of the horizon."""

        names = {entry.name: entry.name for entry in table}
        ranges = [limits(table[name].quantity, names) for name in self.states]
        ends = [*(low for low, _ in ranges), *(high for _, high in ranges)]
        self.limits = [graph.argument(x) if isinstance(x, str) else graph.constant(x) for x in ends]
        """The nodes of each state's minimum, then of each one's maximum."""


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
