"""The layout of a sparse Jacobian that an FMU factors with its pivots on the diagonal."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from fmus.declare.table import limits
from media.quantities import Quantity

from ..tracing.graph import bits
from ..tracing.slopes import Slopes
from ..tracing.trace import Trace


class Matrix:
    """A row and a column for each name, with room for what elimination fills in.

    The names of each of the `sequences` become pivots in that order.
    """

    def __init__(
        self,
        trace: Trace,
        names: Sequence[str],
        jacobian: Sequence[Slopes],
        sequences: Iterable[Sequence[str]] = (),
    ) -> None:
        graph, place = trace.graph, {name: j for j, name in enumerate(names)}
        entries = [(i, place[x]) for i, row in enumerate(jacobian) for x in row if x in place]
        after = {place[a]: place[b] for sequence in sequences for a, b in pairwise(sequence)}
        self.order, pattern = _eliminate(len(names), entries, after)
        self.columns = [column for row in pattern for column in row]
        self.rows: list[tuple[int, int, int]] = []
        """Where in `columns` each row begins, has its diagonal, and ends."""

        for i, row in enumerate(pattern):
            first = self.rows[-1][2] if self.rows else 0
            self.rows.append((first, first + row.index(i), first + len(row)))
        self.slopes = [
            jacobian[i].get(names[j], graph.zero) for i, row in enumerate(pattern) for j in row
        ]
        """The node at each place of `columns`."""

        table = trace.block.table
        variables = [table[name].quantity for name in names]
        holders = {
            x.name: x.name for v in variables for x in (v.min, v.max) if isinstance(x, Quantity)
        }
        ranges = [limits(v, holders) for v in variables]
        ends = [*(low for low, _ in ranges), *(high for _, high in ranges)]
        self.limits = [graph.argument(x) if isinstance(x, str) else graph.constant(x) for x in ends]
        """The nodes of each name's minimum, then of each one's maximum."""


def _eliminate(
    count: int, places: list[tuple[int, int]], after: dict[int, int]
) -> tuple[list[int], list[list[int]]]:
    """The diagonal's pivots, by least fill-in first, and each row's columns in that order."""
    rows = [1 << i for i in range(count)]
    columns = list(rows)
    for i, j in places:
        rows[i] |= 1 << j
        columns[j] |= 1 << i
    left, order = (1 << count) - 1, []

    def fill(i: int) -> tuple[int, int]:
        return sum((rows[i] & left & ~rows[k]).bit_count() for k in bits(columns[i] & left)), i

    ready = {i: fill(i) for i in set(range(count)) - set(after.values())}
    while ready:
        order.append(pivot := min(ready.values())[1])
        left ^= 1 << pivot
        del ready[pivot]
        for i in bits(columns[pivot] & left):
            rows[i] |= rows[pivot] & left
        for j in bits(rows[pivot] & left):
            columns[j] |= columns[pivot] & left
        ready |= {i: fill(i) for i in bits((rows[pivot] | columns[pivot]) & left) if i in ready}
        if pivot in after:
            ready[after[pivot]] = fill(after[pivot])
    rank = {row: place for place, row in enumerate(order)}
    return order, [sorted(bits(row), key=rank.__getitem__) for row in rows]
