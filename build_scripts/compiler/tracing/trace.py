"""Runs a block's equations on symbols, to learn what they compute and what they check."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import casadi

from fmus.declare.block import Block, BlockError, is_switch
from media.limits import Check, listening

from .graph import Graph, bits, column_of
from .symbols import strict_symbols

MOST_DERIVATIVES = 200_000


@dataclass(frozen=True)
class TracedCheck:
    """A check, with the nodes of its condition and of the two numbers in its message."""

    check: Check
    violated: int
    value: int
    limit: int


class Trace:
    """A block as a graph of operations on its arguments."""

    def __init__(self, block: Block) -> None:
        self.block = block
        symbols = {variable.name: casadi.SX.sym(variable.name) for variable in block.arguments}
        self.arguments = column_of(symbols.values())
        with listening() as checks, strict_symbols():
            self.expressions = column_of(block.output_values(symbols))
        self.graph = Graph(self.arguments)
        self.results = self.graph.add(self.expressions)
        self.checks = self._distinct(checks)

    def dependencies(self, result: int) -> list[str]:
        """The arguments that a result's equations use."""
        support = self.graph.supports[self.results[result]]
        return [self.block.arguments[index].name for index in bits(support)]

    @cached_property
    def slopes(self) -> Any:
        """The sparse Jacobian of the results, with a column for each argument."""
        if (count := casadi.jacobian_sparsity(self.expressions, self.arguments).nnz()) > (
            MOST_DERIVATIVES
        ):
            raise BlockError(
                f"Block {self.block.name!r}: its outputs and rates have {count} dependencies, and "
                f"one FMU may have at most {MOST_DERIVATIVES}. Split it into several."
            )
        # Forward mode: in reverse mode a NaN in a branch not taken would leak out.
        return casadi.jacobian(self.expressions, self.arguments, {"allow_reverse": False})

    @cached_property
    def jacobian(self) -> dict[tuple[int, int], int]:
        """The node of each derivative that can be other than zero, by (result, argument)."""
        nodes = self.graph.add(self.slopes.nz[:])
        entries = zip(*self.slopes.sparsity().get_triplet(), nodes, strict=True)
        return {
            (row, column): node
            for row, column, node in sorted(entries)
            if not is_switch(self.block.arguments[column]) and not self._is_zero(node)
        }

    @cached_property
    def is_invalid(self) -> Any:
        """Whether any check fails, as an expression."""
        errors = (traced.check.violated for traced in self.checks if not traced.check.is_warning)
        return casadi.logic_any(column_of([0.0, *errors]))

    def __call__(self, arguments: Iterable[float]) -> list[float] | None:
        """What a compiled FMU gives for these arguments, or None if it fails."""
        results, is_invalid = self._function(arguments)
        values: list[float] = results.full().ravel().tolist()
        return values if all(map(math.isfinite, values)) and not is_invalid else None

    @cached_property
    def _function(self) -> Any:
        return casadi.Function("block", [self.arguments], [self.expressions, self.is_invalid])

    def _is_zero(self, number: int) -> bool:
        node = self.graph.nodes[number]
        return node.operation == "constant" and float(node.literal) == 0.0

    def _distinct(self, checks: list[Check]) -> list[TracedCheck]:
        """Drop a check that can never fail, or that only repeats an earlier one."""
        nodes = self.graph.add(column_of(x for c in checks for x in (c.violated, c.value, c.limit)))
        distinct: dict[tuple[int, bool], TracedCheck] = {}
        for i, check in enumerate(checks):
            violated, value, limit = nodes[3 * i : 3 * i + 3]
            if not self._is_zero(violated):
                traced = TracedCheck(check, violated, value, limit)
                distinct.setdefault((violated, check.is_warning), traced)
        return list(distinct.values())
