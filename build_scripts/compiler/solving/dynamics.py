"""What a solver needs of a block with states: its equations, and their sparse Jacobian."""

from collections.abc import Sequence

from fmus.declare.table import TIME, Role

from ..tracing.slopes import jacobian
from ..tracing.trace import Trace
from .horizon import horizon
from .loops import Loop
from .matrix import Matrix


class Dynamics:
    """There is a row for each state, and then one for each unknown that can move."""

    def __init__(
        self, trace: Trace, indicators: Sequence[int] = (), loops: Sequence[Loop] = ()
    ) -> None:
        table, graph = trace.block.table, trace.graph
        moving = [loop for loop in loops if not loop.is_constant]
        self.states = [entry.name for entry in table.of(Role.STATE)]
        self.rates = [trace.results[entry.name] for entry in table.of(Role.RATE)]
        self.names = [*self.states, *(name for loop in moving for name in loop.unknowns)]
        self.equations = [*self.rates, *(node for loop in moving for node in loop.residuals)]
        rows = dict(zip(self.names, self.equations, strict=True))
        self.horizon = horizon(graph, rows, [*indicators])
        self.jacobian = jacobian(graph, self.equations, [*self.names, TIME])
        self.matrix = Matrix(trace, self.names, self.jacobian, (x.unknowns for x in moving))
        with_time = [row.get(TIME, graph.zero) for row in self.jacobian]
        self.slopes = [*self.matrix.slopes, *with_time, self.horizon]
        """The nodes of the Jacobian, of the slopes with time, and of the horizon."""
