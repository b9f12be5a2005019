"""Prints nodes of a graph as a Python function."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from .graph import Graph
from .operations import PYTHON_IMPORTS, Data, in_python


def function_text(graph: Graph, name: str, roots: Sequence[int], keys: Mapping[str, object]) -> str:
    """The function takes one collection, which has each argument under its key."""

    def operand(number: int) -> str:
        node = graph.nodes[number]
        if node.operation == "argument":
            return f"x[{keys.get(node.literal, node.literal)!r}]"
        return f"({node.literal})" if node.operation == "constant" else f"v{number}"

    lines = [PYTHON_IMPORTS, f"def {name}(x):"]
    for number in graph.cone(roots):
        operation, operands, literal = graph.nodes[number]
        lines.append(
            f"    v{number} = {in_python(operation, list(map(operand, operands)), literal)}"
        )
    lines.append(f"    return [{', '.join(map(operand, roots))}]")
    return "\n".join(lines)


def evaluator(graph: Graph, roots: Sequence[int]) -> Callable[[Mapping[str, float]], list[float]]:
    """A function from the arguments by name to the values of these nodes."""
    literals = (graph.nodes[number].literal for number in graph.cone(roots))
    namespace: dict[str, Any] = {x: x for x in literals if isinstance(x, Data)}
    exec(function_text(graph, "evaluate", roots, {}), namespace)
    function: Callable[[Mapping[str, float]], list[float]] = namespace["evaluate"]
    return function
