"""Derivatives of a graph, in forward mode, so that no NaN leaks from a branch not taken."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache

import casadi

from media.ops import Real

from .expressions import apply, column_of, operate
from .graph import Graph
from .operations import CONDITIONS

Slopes = dict[str, int]
"""The node of the slope in each direction in which that is not 0."""

_FLAT = (*CONDITIONS, "floor", "ceil", "sign", "row", "lookup")
_FINITE_SLOPES = ("add", "sub", "mul", "neg", "twice", "sq", "fabs", "sin", "cos", "tanh")


def jacobian(graph: Graph, roots: Sequence[int], names: Iterable[str]) -> list[Slopes]:
    """The slopes of each root with these arguments."""
    return slopes(graph, roots, {name: {name: graph.one} for name in names})


def slopes(graph: Graph, roots: Sequence[int], seeds: Mapping[str, Slopes]) -> list[Slopes]:
    """The slopes of each root, given those of some arguments."""
    found, moving = {graph.argument(name): x for name, x in seeds.items()}, graph.mask(seeds)
    for number in graph.cone(roots):
        operation, operands, _ = graph.nodes[number]
        if operation in _FLAT or not graph.supports[number] & moving:
            continue
        inner = [found.get(operand, {}) for operand in operands]
        total: Slopes = {}
        if operation in ("choice", "if_else_zero"):
            for key in {**inner[1], **inner[-1]}:
                branches = (branch.get(key, graph.zero) for branch in inner[1:])
                total[key] = graph.make(operation, operands[0], *branches)
        elif any(inner):
            times = "mul" if operation in _FINITE_SLOPES else "scaled"
            for partial, each in zip(
                apply(graph, _partials(operation), *operands), inner, strict=True
            ):
                for key, slope in each.items():
                    term = graph.make(times, slope, partial)
                    total[key] = graph.make("add", total[key], term) if key in total else term
        found[number] = {key: slope for key, slope in total.items() if slope != graph.zero}
    return [found.get(root, {}) for root in roots]


@cache
def _partials(operation: str) -> Callable[..., list[Real]]:
    """CasADi knows the slopes of each operation."""

    def formula(*operands: Real) -> list[Real]:
        gradient = casadi.gradient(operate(operation, *operands), column_of(operands))
        return list(casadi.vertsplit(casadi.densify(gradient)))

    return formula
