"""Finds what a branch alone needs, and where an invalid operation does no harm.

A trace computes both sides of a choice, and C goes on with an infinity or NaN. Modelica stops at a
division by zero. So each node goes into the innermost branch that holds all its uses, and only
what may then still be dropped needs a guard.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from enum import IntEnum
from itertools import takewhile

from ....compiler.tracing.graph import Graph, Node
from ....compiler.tracing.operations import CONDITIONS

Branch = tuple[tuple[int, bool], ...]
"""The conditions under which a node is computed, outermost first, each with its side."""


class Reach(IntEnum):
    """Which invalid values of a node are sure to spoil a result."""

    NONE = 0
    NAN = 1
    INFINITY_TOO = 2


_KEEP_INFINITY = ("add", "sub", "mul", "neg", "sq", "fabs", "sqrt", "log", "sin", "cos")
_INVALID = {
    **dict.fromkeys(("sqrt", "asin", "acos"), Reach.NAN),
    **dict.fromkeys(("div", "log", "pow"), Reach.INFINITY_TOO),
}


def excerpt(
    graph: Graph, roots: Sequence[int], leaves: Mapping[int, str]
) -> tuple[Graph, list[int]]:
    """The roots in a graph of their own, whose arguments are the `leaves` under those names."""
    own = Graph()
    return own, own.include(
        graph, roots, own.argument, {n: own.argument(name) for n, name in leaves.items()}
    )


def leaves_of(graph: Graph, roots: Sequence[int], available: Mapping[int, object]) -> list[int]:
    """Those of the available nodes that the roots are computed from, in order."""
    reads = {x for n in graph.cone(roots, available) for x in graph.nodes[n].operands}
    return sorted(n for n in reads.union(roots) if n in available)


def tidied(graph: Graph, roots: Sequence[int]) -> list[int]:
    """The roots anew, in fewer kinds of operation, and with `max` and `min` found again."""
    done: dict[int, int] = {}
    for number in graph.cone(roots):
        operation, operands, literal = graph.nodes[number]
        done[number] = _tidy(
            graph, Node(operation, tuple(done.get(x, x) for x in operands), literal)
        )
    return [done.get(root, root) for root in roots]


def _tidy(graph: Graph, node: Node) -> int:
    operation, operands, literal = node
    a, b = operands[0], operands[-1]
    last = graph.value(b)
    if operation == "le" and last == math.inf:  # only NaN is not
        return graph.one
    if operation == "add" and last is not None and last < 0.0:
        return graph.make("sub", a, graph.constant(-last))
    if operation in ("mul", "scaled") and last == -1.0:
        return graph.make("neg", a)
    if operation == "scaled" and last is not None and math.isfinite(last):
        return graph.make("mul", a, b)
    if operation == "twice":
        return graph.make("mul", graph.constant(2.0), a)
    if operation == "inv":
        return graph.make("div", graph.one, a)
    if operation == "if_else_zero":
        return _choice(graph, a, b, graph.zero)
    if operation == "choice":
        return _choice(graph, *operands)
    return graph.make("pow" if operation == "constpow" else operation, *operands, literal=literal)


def _choice(graph: Graph, condition: int, yes: int, no: int) -> int:
    operation, compared, _ = graph.nodes[condition]
    if operation == "not":
        return _choice(graph, compared[0], no, yes)
    if operation in ("lt", "le") and compared == (no, yes):
        return graph.make("fmax", no, yes)
    if operation in ("lt", "le") and compared == (yes, no):
        return graph.make("fmin", no, yes)
    return graph.make("choice", condition, yes, no)


class Branches:
    """`order` has each operation after its operands, and after the conditions of its branch."""

    def __init__(self, graph: Graph, roots: Sequence[int], reach: Mapping[int, Reach]) -> None:
        self.graph = graph
        self.order = self._conditions_first(roots)
        self.uses = Counter(roots)
        self.branch: dict[int, Branch] = dict.fromkeys(roots, ())
        self._reach = dict(reach)
        reaches: dict[int, list[tuple[Branch, Reach]]] = {}
        for number in reversed(self.order):
            own = self.branch[number]
            passed = [x for branch, x in reaches.get(number, ()) if branch == own]
            self._reach[number] = max([self._reach.get(number, Reach.NONE), *passed])
            operation, operands, _ = graph.nodes[number]
            for place, operand in enumerate(operands):
                is_side = operation == "choice" and place > 0
                branch = (*own, (operands[0], place == 1)) if is_side else own
                self.uses[operand] += 1
                self.branch[operand] = _shared(self.branch.get(operand, branch), branch)
                onward = min(self._reach[number], _passes(operation, place))
                reaches.setdefault(operand, []).append((branch, onward))
        self._positive: set[int] = set()
        for number in self.order:
            if self._keeps_positive(graph.nodes[number]):
                self._positive.add(number)

    def needs_guard(self, number: int) -> bool:
        """Whether the operation may be invalid although all results are valid."""
        operation, operands, _ = self.graph.nodes[number]
        if self._reach[number] >= _INVALID.get(operation, Reach.NONE):
            return False
        last = self.graph.value(operands[-1])
        if operation == "div":
            return not (last or self._is_positive(operands[1]))
        if operation == "pow" and last is not None and last >= 0.0 and last.is_integer():
            return False
        return operation in ("asin", "acos") or not self._is_positive(operands[0])

    def _is_positive(self, number: int) -> bool:
        return number in self._positive or (self.graph.value(number) or 0.0) > 0.0

    def _keeps_positive(self, node: Node) -> bool:
        signs = list(map(self._is_positive, node.operands))
        if node.operation in ("add", "mul", "div", "sq", "sqrt", "fmin"):
            return all(signs)
        if node.operation == "choice":
            return all(signs[1:])
        return node.operation == "fmax" and any(signs)

    def _conditions_first(self, roots: Sequence[int]) -> list[int]:
        order: list[int] = []
        seen: set[int] = set()
        pending = [(root, False) for root in reversed(roots)]
        while pending:
            number, is_ready = pending.pop()
            operands = self.graph.nodes[number].operands
            if is_ready:
                order.append(number)
            elif operands and number not in seen:
                seen.add(number)
                pending += [(number, True), *((x, False) for x in reversed(operands))]
        return order


def _passes(operation: str, place: int) -> Reach:
    if operation in CONDITIONS or (operation, place) in (("choice", 0), ("scaled", 1)):
        return Reach.NONE
    if operation in (*_KEEP_INFINITY, "choice") or (operation, place) == ("div", 0):
        return Reach.INFINITY_TOO
    return Reach.NAN


def _shared(a: Branch, b: Branch) -> Branch:
    if a == b:
        return a
    return tuple(x for x, _ in takewhile(lambda pair: pair[0] == pair[1], zip(a, b, strict=False)))
