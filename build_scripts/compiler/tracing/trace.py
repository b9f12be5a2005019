"""Runs a block's equations on symbols, to learn what they compute and what they check."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

import casadi

from fmus import Block
from media.limits import Check, listening

from .expressions import Mark, marks, read
from .graph import Graph
from .jumps import with_jumps_marked
from .python_text import evaluator
from .symbols import strict_symbols

Values = dict[str, float]


class TracedCheck(NamedTuple):
    """A check, with the nodes of its condition and of the two numbers in its message."""

    check: Check
    violated: int
    value: int
    limit: int


class Trace:
    """A block as a graph of operations on its arguments, which keep their names.

    The jumps of a block that `is_joined` from traces were found in those.
    """

    def __init__(self, block: Block, is_joined: bool = False) -> None:
        self.block, self.graph = block, Graph()
        symbols = {variable.name: casadi.SX.sym(variable.name) for variable in block.arguments}
        made: list[Mark] = []
        token = marks.set(made)
        try:
            with listening() as checks, strict_symbols():
                results = block.result_values(symbols)
        finally:
            marks.reset(token)
        numbers = [x for check in checks for x in (check.violated, check.value, check.limit)]
        roots = read(self.graph, symbols, [*results.values(), *numbers], made)
        if not is_joined:
            booleans = {entry.name for entry in block.table.arguments if entry.is_boolean}
            roots = with_jumps_marked(self.graph, roots, block.start_values(), booleans)
        nodes = iter(roots)
        self.results = {name: next(nodes) for name in results}
        """The node of each result, and of the next value of each state that can be reset."""

        traced = [TracedCheck(check, next(nodes), next(nodes), next(nodes)) for check in checks]
        self.checks = distinct(self.graph, traced)

    def dependencies(self, result: str) -> list[str]:
        """The arguments that a result's equations use."""
        return self.graph.dependencies(self.results[result])

    @property
    def renewals(self) -> dict[str, int]:
        """The node of the next value of each discrete variable, and of each state that has one."""
        table = self.block.table
        keys = {name: f"next_{name}" for name in table.starts if f"next_{name}" in self.results}
        return {
            n: self.results[key] for n, key in keys.items() if key not in table or table[key].owner
        }

    def __call__(self, arguments: Mapping[str, float], *, may_warn: bool = True) -> Values:
        """What a compiled FMU gives for these arguments, or nothing if it fails."""
        values = self._evaluate(arguments)
        results = dict(zip(self.results, map(float, values), strict=False))
        for traced, is_violated in zip(self.checks, values[len(results) :], strict=True):
            if is_violated and not (may_warn and traced.check.is_warning):
                return {}
        return results if all(map(math.isfinite, results.values())) else {}

    @cached_property
    def _evaluate(self) -> Callable[[Mapping[str, float]], list[float]]:
        return evaluator(self.graph, [*self.results.values(), *(x.violated for x in self.checks)])


def distinct(graph: Graph, checks: Iterable[TracedCheck]) -> list[TracedCheck]:
    """Without a check that can never fail, or that only repeats an earlier one."""
    found: dict[tuple[int, bool], TracedCheck] = {}
    for traced in checks:
        if traced.violated != graph.zero:
            found.setdefault((traced.violated, traced.check.is_warning), traced)
    return list(found.values())
