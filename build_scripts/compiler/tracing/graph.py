"""Equations as a plain list of operations, in which nothing is computed twice."""

from collections.abc import Callable, Container, Iterable, Iterator
from typing import NamedTuple

from .operations import CONDITIONS, folded

JUMP = "jump"
"""The literal of an operation at which the equations jump, as against having a corner."""


class Node(NamedTuple):
    """An operation on earlier nodes, or an `argument` (by its name) or a `constant` (by repr)."""

    operation: str
    operands: tuple[int, ...] = ()
    literal: str = ""


class Graph:
    """Nodes are numbered so that each comes after its operands."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.arguments: list[str] = []
        self.supports: list[int] = []
        """For each node, a bit for each of the `arguments` that it depends on."""

        self._numbers: dict[Node, int] = {}
        self._values: dict[int, float] = {}
        self.zero, self.one = self.constant(0.0), self.constant(1.0)

    def argument(self, name: str) -> int:
        return self.number(Node("argument", (), name))

    def constant(self, value: float) -> int:
        number = self.number(Node("constant", (), repr(float(value))))
        self._values[number] = float(value)
        return number

    def value(self, number: int) -> float | None:
        """That of a constant."""
        return self._values.get(number)

    def number(self, node: Node) -> int:
        """Add a node just as it is, unless it is there already."""
        if node not in self._numbers:
            support = 0
            if node.operation == "argument":
                support = 1 << len(self.arguments)
                self.arguments.append(node.literal)
            for operand in node.operands:
                support |= self.supports[operand]
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
            self.supports.append(support)
        return self._numbers[node]

    def make(self, operation: str, *operands: int, literal: str = "") -> int:
        """Add an operation, or what it simplifies to."""
        values = [self._values.get(operand) for operand in operands]
        a, b, x, y = operands[0], operands[-1], values[0], values[-1]
        if operation == "choice" and x is not None:
            return operands[1] if x else b
        if operation == "if_else_zero" and (x is not None or y == 0.0):
            return b if x else self.zero
        if operation == "choice" and operands[1] == b == self.zero:
            return b
        if None not in values:
            return self.constant(folded(operation, values, literal))
        if operation in ("mul", "scaled") and 0.0 in values:
            return self.zero
        if (operation, y) in (
            ("add", 0.0),
            ("sub", 0.0),
            ("mul", 1.0),
            ("scaled", 1.0),
            ("div", 1.0),
        ):
            return a
        if (operation, x) in (("add", 0.0), ("mul", 1.0), ("scaled", 1.0)):
            return b
        if operation == "scaled" and x is not None:
            return self.make("mul", a, b)
        if operation == "ne" and y == 0.0 and self.nodes[a].operation in CONDITIONS:
            return a
        if operation == "sub" and a == b and self.nodes[a].operation == "argument":
            return self.zero
        return self.number(Node(operation, operands, literal))

    def include(
        self,
        other: "Graph",
        roots: Iterable[int],
        argument: Callable[[str], int],
        copies: dict[int, int] | None = None,
        change: Callable[[int, Node], int | None] = lambda number, copy: None,
    ) -> list[int]:
        """Copy nodes of another graph, or of this one, with other nodes for their arguments.

        `copies` has the nodes that need no copying, each with its counterpart, and gains the rest.
        `change` gets each operation and its copy, and may give another node in its place.
        """
        roots, done = list(roots), {} if copies is None else copies

        def copy_of(number: int) -> int:
            if number not in done:
                value, name = other.value(number), other.nodes[number].literal
                done[number] = argument(name) if value is None else self.constant(value)
            return done[number]

        for number in other.cone(roots, done):
            operation, operands, literal = other.nodes[number]
            operands = tuple(map(copy_of, operands))
            changed = change(number, Node(operation, operands, literal))
            done[number] = (
                self.make(operation, *operands, literal=literal) if changed is None else changed
            )
        return list(map(copy_of, roots))

    def cone(self, roots: Iterable[int], available: Container[int] = ()) -> list[int]:
        """The operations that it takes to compute `roots` from those `available`, in order."""
        needed, pending = set(), list(roots)
        while pending:
            number = pending.pop()
            if number not in needed and number not in available and self.nodes[number].operands:
                needed.add(number)
                pending.extend(self.nodes[number].operands)
        return sorted(needed)

    def mask(self, names: Iterable[str]) -> int:
        """The bits of these arguments in `supports`."""
        return sum({self.supports[self.argument(name)] for name in names})

    def dependencies(self, number: int) -> list[str]:
        return [self.arguments[place] for place in bits(self.supports[number])]

    def steady(self, roots: list[int], moving: int) -> list[int]:
        """The operations that `roots` build on, and that depend on no argument in `moving`."""
        reads = set(roots)
        for number in self.cone(roots):
            if self.supports[number] & moving:
                reads.update(self.nodes[number].operands)
        return [
            n for n in sorted(reads) if self.nodes[n].operands and not self.supports[n] & moving
        ]


def bits(mask: int) -> Iterator[int]:
    """The places of the bits that are set, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
