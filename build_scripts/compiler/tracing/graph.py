"""CasADi expressions as a plain list of operations, in which nothing is computed twice."""

from collections.abc import Container, Iterable, Iterator
from typing import Any, NamedTuple

import casadi

_OPERATIONS = {getattr(casadi, n): n[3:].lower() for n in dir(casadi) if n.startswith("OP_")}


class Node(NamedTuple):
    """An operation on earlier nodes, or a `known` (by its place) or a `constant` (by its repr)."""

    operation: str
    arguments: tuple[int, ...] = ()
    literal: str = ""


class Graph:
    """Nodes are numbered so that each comes after its arguments."""

    def __init__(self, knowns: Any) -> None:
        self._knowns = knowns
        self._numbers: dict[Node, int] = {}
        self.nodes: list[Node] = []
        self.supports: list[int] = []
        """For each node, a bit for each known that it depends on."""

    def add(self, column: Any) -> list[int]:
        """Add a column of expressions of the knowns, and give their nodes."""
        function = casadi.Function("graph", [self._knowns], [casadi.densify(column)])
        registers: dict[int, int] = {}
        results = [0] * column.numel()
        for k in range(function.n_instructions()):
            operation = _OPERATIONS[function.instruction_id(k)]
            reads, writes = function.instruction_input(k), function.instruction_output(k)
            if operation == "output":
                results[writes[1]] = registers[reads[0]]
                continue
            if operation == "input":
                node = Node("known", literal=str(reads[1]))
            elif operation == "const":
                node = Node("constant", literal=repr(function.instruction_constant(k)))
            else:
                node = self._as_choice(Node(operation, tuple(registers[r] for r in reads)))
            registers[writes[0]] = self._number(node)
        return results

    def cone(self, roots: Iterable[int], available: Container[int] = ()) -> list[int]:
        """The operations that it takes to compute `roots` from those `available`, in order."""
        needed, pending = set(), list(roots)
        while pending:
            number = pending.pop()
            if number not in needed and number not in available and self.nodes[number].arguments:
                needed.add(number)
                pending.extend(self.nodes[number].arguments)
        return sorted(needed)

    def _as_choice(self, node: Node) -> Node:
        """CasADi writes a choice as (c ? a : 0) + (!c ? b : 0); make it c ? a : b again."""
        terms = [self.nodes[number] for number in node.arguments]
        if node.operation == "add" and all(term.operation == "if_else_zero" for term in terms):
            for yes, no in (terms, terms[::-1]):
                if self.nodes[no.arguments[0]] == Node("not", yes.arguments[:1]):
                    return Node("choice", (*yes.arguments, no.arguments[1]))
        return node

    def _number(self, node: Node) -> int:
        if node not in self._numbers:
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
            support = 1 << int(node.literal) if node.operation == "known" else 0
            for argument in node.arguments:
                support |= self.supports[argument]
            self.supports.append(support)
        return self._numbers[node]


def bits(mask: int) -> Iterator[int]:
    """The places of the bits that are set, lowest first."""
    while mask:
        yield (lowest := mask & -mask).bit_length() - 1
        mask ^= lowest


def column_of(expressions: Iterable[Any]) -> Any:
    return casadi.vertcat(casadi.SX(0, 1), *map(casadi.SX, expressions))
