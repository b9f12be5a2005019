"""Makes the equations smooth between events, and says when the next event is due.

Each jump that matters gets a switch: an argument that holds the side of a comparison, or the whole
number of a `floor`. It changes only at an event, so a solver can step across the jump, and then
find it.
"""

import copy
import math
import sys
from collections.abc import Collection
from typing import NamedTuple

import casadi

from fmus.declare.table import TIME, Entry, Role
from media.ops import Real
from media.quantities import Quantity

from ..tracing.expressions import apply
from ..tracing.graph import JUMP, Graph, Node
from ..tracing.slopes import jacobian
from ..tracing.trace import Trace, TracedCheck

_ROUNDING = 16 * sys.float_info.epsilon


class Switch(NamedTuple):
    name: str
    """That of its argument."""

    jump: Node
    """What it stands for."""

    live: int
    """The node of the side that it should be on."""

    indicators: list[int]
    """Nodes that pass from 0 or less to above 0, or back, when `live` changes."""

    due: int | None
    """If it depends on the time alone, and linearly: the node of the time of its next change."""


class Events:
    """`trace` is the block's, with switches in place of its jumps, and with their indicators."""

    def __init__(self, trace: Trace, felt_outside: Collection[str] = ()) -> None:
        self.graph = graph = trace.graph
        self.table = table = trace.block.table
        self.switches: list[Switch] = []
        self.comparisons: list[int] = []
        """The nodes of the block's own trace that compare what moves, and that memory feels."""

        self._known: dict[Node, int] = {}
        self._time = graph.mask([TIME])
        self._moving = graph.mask(
            x.name for x in table.arguments if x.variability == "continuous" and x.name != TIME
        )
        # An output that is a Real may jump at any time, as long as no memory feels it.
        felt = [x for x in table.results if x.role in (Role.RATE, Role.RESIDUAL) or x.is_boolean]
        felt += [table[name] for name in felt_outside]
        rows = [n for n in graph.cone(trace.results.values()) if graph.nodes[n].operation == "row"]
        roots = [*(trace.results[x.name] for x in felt), *trace.renewals.values(), *rows]
        self._felt = set(graph.cone(roots))
        copies: dict[int, int] = {}

        def smooth(nodes: list[int]) -> list[int]:
            return graph.include(graph, nodes, graph.argument, copies, self._change)

        self.renewals = dict(zip(trace.renewals, smooth([*trace.renewals.values()]), strict=True))
        self.residuals = {
            x.owner: smooth([trace.results[x.name]])[0] for x in table.of(Role.RESIDUAL)
        }
        self.trace = copy.copy(trace)
        vars(self.trace).pop("_evaluate", None)
        listed = [x.name for x in table.listed if x.role.is_result]
        self.trace.results = dict(
            zip(listed, smooth([trace.results[x] for x in listed]), strict=True)
        )
        self.trace.checks = [TracedCheck(x.check, *smooth(list(x[1:]))) for x in trace.checks]
        self.indicators = [node for switch in self.switches for node in switch.indicators]
        self.entries = [
            Entry(
                Quantity(f"eventIndicator[{i + 1}]", ""),
                Role.INDICATOR,
                Role.INDICATOR.series * table.stride + i,
            )
            for i in range(len(self.indicators))
        ]
        """The indicators as variables, which only FMI 3 lists."""

        for entry, node in zip(self.entries, self.indicators, strict=True):
            (self.trace.results[entry.name],) = apply(graph, _fit_for_a_host, node)
        self.next_time = graph.constant(math.inf)
        for switch in self.switches:
            if switch.due is not None:
                self.next_time = graph.make("fmin", self.next_time, switch.due)

    def __bool__(self) -> bool:
        return bool(self.switches or self.renewals)

    @property
    def need_unknowns(self) -> bool:
        """Whether it takes the unknowns to tell if an event is due."""
        unknowns = self.graph.mask(self.residuals)
        nodes = [*(switch.live for switch in self.switches), *self.renewals.values()]
        return any(self.graph.supports[node] & unknowns for node in nodes)

    def _change(self, number: int, node: Node) -> int | None:
        graph, (operation, operands, literal) = self.graph, node
        if operation == "row":
            return self._row(node)
        if literal != JUMP or number not in self._felt:
            return None
        a, b = operands[0], operands[-1]
        if (
            operation in ("lt", "le", "sign", "floor", "ceil")
            and graph.supports[number] & self._moving
        ):
            self.comparisons.append(number)
        if operation in ("lt", "le"):
            return self._comparison(operation, a, b)
        if operation in ("sign", "copysign"):
            above, below = (
                self._comparison("lt", graph.zero, b),
                self._comparison("lt", b, graph.zero),
            )
            return apply(graph, _sign if operation == "sign" else _copysign, a, above, below)[0]
        if operation == "floor":
            return self._floor(a)
        if operation == "ceil":
            return graph.make("neg", self._floor(graph.make("neg", a)))
        quotient = graph.make("div", a, b)
        if operation == "remainder":
            quotient = graph.make("add", quotient, graph.constant(0.5))
        whole = self._floor(quotient)
        if operation == "fmod":  # which rounds towards 0
            whole = graph.make("add", whole, self._comparison("lt", quotient, graph.zero))
        return graph.make("sub", a, graph.make("mul", b, whole))

    def _comparison(self, operation: str, a: int, b: int) -> int:
        graph, plain = self.graph, Node(operation, (a, b))
        if plain in self._known or not self._moves(a, b):
            return self._known.get(plain) or graph.make(operation, a, b)
        gap = graph.make("sub", b, a)
        if line := self._line(gap):
            sizes = graph.make("add", graph.make("fabs", a), graph.make("fabs", b))
            soon, due = apply(graph, _sign_in_time, gap, sizes, *line)
            return self._switch(plain, graph.make(operation, graph.zero, soon), [], due)
        indicator = gap if operation == "lt" else graph.make("sub", a, b)
        return self._switch(plain, graph.make(operation, a, b), [indicator], None)

    def _floor(self, a: int) -> int:
        graph, plain = self.graph, Node("floor", (a,))
        if plain in self._known or not self._moves(a):
            return self._known.get(plain) or graph.make("floor", a)
        if line := self._line(a):
            live, due = apply(graph, _floor_in_time, a, *line)
            return self._switch(plain, live, [], due)
        indicators = apply(graph, _within_whole_number, a, graph.argument(self._next_name))
        return self._switch(plain, graph.make("floor", a), indicators, None)

    def _row(self, node: Node) -> int | None:
        """The row of a table, whose argument is the time, or the time within a period."""
        graph, (a,), line = self.graph, node.operands, self._line(node.operands[0])
        if node in self._known or not line:
            return self._known.get(node)
        (soon,) = apply(graph, _just_after, a, graph.make("fabs", a), *line)
        live = graph.make("row", soon, literal=node.literal)
        end = graph.make("lookup", graph.make("add", live, graph.one), literal=node.literal)
        return self._switch(node, live, [], *apply(graph, _time_of, end, soon, *line))

    def _line(self, node: int) -> tuple[int, int, int] | None:
        """The time, and the value at time 0 and the slope of a node that is linear in it alone."""
        graph = self.graph
        if graph.supports[node] & self._moving:
            return None
        slope = jacobian(graph, [node], [TIME])[0].get(TIME, graph.zero)
        # A jump that no memory feels has no switch, and would bend the line unseen.
        cone = (graph.nodes[n] for n in graph.cone([node]) if graph.supports[n] & self._time)
        if graph.supports[slope] & self._time or any(x.operation not in _LINEAR for x in cone):
            return None
        (at_zero,) = graph.include(
            graph, [node], lambda x: graph.zero if x == TIME else graph.argument(x)
        )
        return graph.argument(TIME), at_zero, slope

    def _moves(self, *nodes: int) -> bool:
        return any(self.graph.supports[node] & (self._moving | self._time) for node in nodes)

    @property
    def _next_name(self) -> str:
        return f"switch {len(self.switches) + 1}"

    def _switch(self, plain: Node, live: int, indicators: list[int], due: int | None) -> int:
        self._known[plain] = self.graph.argument(name := self._next_name)
        self.switches.append(Switch(name, plain, live, indicators, due))
        return self._known[plain]


_LINEAR = ("add", "sub", "mul", "div", "neg", "twice", "choice", "if_else_zero")


def switch_text(graph: Graph, node: Node) -> str:
    """Such as `The switch T < 293.15`, with f(…) for what is no single variable or number."""

    def operand(number: int) -> str:
        operation, _, literal = graph.nodes[number]
        if operation in ("argument", "constant"):
            return literal.removesuffix(".0")
        names = [name for name in graph.dependencies(number) if " " not in name]
        return f"f({', '.join(names if len(names) <= 6 else [*names[-6:], '...'])})"

    sign = {"lt": " < ", "le": " <= "}.get(node.operation)
    texts = list(map(operand, node.operands))
    return f"The switch {sign.join(texts) if sign else f'{node.operation}({texts[0]})'}"


def _just_after(x: Real, size: Real, time: Real, at_zero: Real, slope: Real) -> Real:
    """A rounding error later, since an event that near is due now, and t > 0 holds from 0 on."""
    return x + _ROUNDING * (slope * (casadi.fabs(time) + 1.0) + casadi.sign(slope) * size)


def _time_of(level: Real, soon: Real, time: Real, at_zero: Real, slope: Real) -> Real:
    """When the line reaches a level that is ahead. Counted from time 0, it does not drift."""
    return casadi.if_else((level - soon) * slope > 0.0, (level - at_zero) / slope, math.inf)


def _sign_in_time(x: Real, size: Real, *line: Real) -> list[Real]:
    soon = _just_after(x, size, *line)
    soon = casadi.if_else(soon == 0.0, line[2], soon)
    return [soon, _time_of(0.0, soon, *line)]


def _floor_in_time(x: Real, *line: Real) -> list[Real]:
    soon = _just_after(x, casadi.fabs(x), *line)
    whole = casadi.if_else(line[2] < 0.0, casadi.ceil(soon) - 1.0, casadi.floor(soon))
    return [whole, _time_of(whole + (line[2] > 0.0), soon, *line)]


def _within_whole_number(x: Real, whole: Real) -> list[Real]:
    return [whole - x, whole + 1.0 - x]


def _fit_for_a_host(indicator: Real) -> Real:
    """Finite, and never 0, which many solvers take for neither side."""
    size = casadi.fmin(casadi.fmax(casadi.fabs(indicator), 1e-100), 1e100)
    return casadi.if_else(indicator > 0.0, size, -size)


def _sign(x: Real, above: Real, below: Real) -> Real:
    return above - below


def _copysign(x: Real, above: Real, below: Real) -> Real:
    return casadi.fabs(x) * (1.0 - 2.0 * below)
