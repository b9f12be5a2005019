"""Brings the jumps of a trace into the forms at which a Modelica tool makes an event."""

from collections.abc import Sequence

from ....compiler.tracing.graph import JUMP, Graph, Node


def with_plain_jumps(graph: Graph, roots: Sequence[int], moving: int) -> list[int]:
    """The roots anew, where each jump that moves is a comparison, a `floor` or a `ceil`."""

    def jump(operation: str, *operands: int) -> int:
        return graph.make(operation, *operands, literal=JUMP)

    def change(number: int, node: Node) -> int | None:
        operation, operands, literal = node
        if literal != JUMP or not graph.supports[number] & moving:
            return None
        a, b = operands[0], operands[-1]
        if operation == "sign":
            return graph.make("sub", jump("lt", graph.zero, a), jump("lt", a, graph.zero))
        if operation == "copysign":
            size = graph.make("fabs", a)
            return graph.make("choice", jump("lt", b, graph.zero), graph.make("neg", size), size)
        if operation not in ("mod", "fmod", "remainder"):
            return None
        quotient = graph.make("div", a, b)
        if operation == "mod":
            whole = jump("floor", quotient)
        elif operation == "fmod":  # which rounds towards 0
            is_negative = jump("lt", quotient, graph.zero)
            whole = graph.make(
                "choice", is_negative, jump("ceil", quotient), jump("floor", quotient)
            )
        else:  # the nearest whole number, and in a tie the even one
            up = jump("floor", graph.make("add", quotient, graph.constant(0.5)))
            is_tie = graph.make("le", graph.make("add", quotient, graph.constant(0.5)), up)
            odd = graph.make("mod", up, graph.constant(2.0))
            whole = graph.make("sub", up, graph.make("if_else_zero", is_tie, odd))
        return graph.make("sub", a, graph.make("mul", b, whole))

    return graph.include(graph, roots, graph.argument, change=change)


def jumps_among(graph: Graph, roots: Sequence[int], moving: int) -> list[int]:
    """The nodes that need an event, in order."""
    return [
        number
        for number in graph.cone(roots)
        if graph.supports[number] & moving
        if graph.nodes[number].literal == JUMP or graph.nodes[number].operation == "row"
    ]


def always_needed(graph: Graph, roots: Sequence[int]) -> set[int]:
    """The nodes that the roots use whichever way their choices go."""
    needed = set(roots)
    for number in reversed(graph.cone(roots)):
        operation, operands, _ = graph.nodes[number]
        if number in needed:
            needed.update(operands[:1] if operation in ("choice", "if_else_zero") else operands)
    return needed
