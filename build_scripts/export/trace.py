"""Runs a block's equations on symbols, to learn what they compute and what they check."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import casadi

from fmus.block import Block, is_switch
from media.limits import Check, listening

from .graph import Graph
from .symbols import strict_symbols


@dataclass(frozen=True)
class TracedCheck:
    """A check, with the nodes of its condition and of the two numbers in its message."""

    check: Check
    violated: int
    value: int
    limit: int


class Trace:
    """A block as a graph of operations on its knowns."""

    def __init__(self, block: Block) -> None:
        self.block = block
        symbols = {variable.name: casadi.SX.sym(variable.name) for variable in block.knowns}
        self._knowns = casadi.vertcat(*symbols.values())
        with listening() as checks, strict_symbols():
            self._outputs = casadi.vertcat(*map(casadi.SX, block.output_values(symbols)))
        self.graph = Graph(self._knowns)
        self.outputs = self.graph.add(casadi.vertsplit(self._outputs))
        self.checks = self._distinct(checks)

    def dependencies(self, output: int) -> list[str]:
        """The inputs and parameters that an output's equations use."""
        support = self.graph.supports[self.outputs[output]]
        return [self.block.knowns[index].name for index in sorted(support)]

    @cached_property
    def jacobian(self) -> dict[tuple[int, int], int]:
        """The node of each derivative that can be other than zero, by (output, known)."""
        entries: dict[tuple[int, int], Any] = {}
        for k, known in enumerate(self.block.knowns):
            if not is_switch(known):
                # Forward mode: in reverse mode a NaN in a branch not taken would leak out.
                column = casadi.jtimes(self._outputs, self._knowns[k], casadi.SX(1))
                slopes = enumerate(casadi.vertsplit(casadi.densify(column)))
                entries |= {(i, k): slope for i, slope in slopes if not slope.is_zero()}
        return dict(zip(entries, self.graph.add(list(entries.values())), strict=True))

    def __call__(self, knowns: Sequence[float]) -> list[float] | None:
        """What a compiled FMU gives for these inputs and parameters, or None if it fails."""
        outputs, violated = (x.full().ravel().tolist() for x in self._function(knowns))
        return outputs if all(map(math.isfinite, outputs)) and not any(violated) else None

    @cached_property
    def _function(self) -> Any:
        errors = (traced.check.violated for traced in self.checks if not traced.check.is_warning)
        return casadi.Function("block", [self._knowns], [self._outputs, casadi.vertcat(*errors)])

    def _distinct(self, checks: list[Check]) -> list[TracedCheck]:
        """Drop a check that can never fail, or that only repeats an earlier one."""
        nodes = self.graph.add(
            [casadi.SX(x) for c in checks for x in (c.violated, c.value, c.limit)]
        )
        distinct: dict[tuple[int, bool], TracedCheck] = {}
        for i, check in enumerate(checks):
            violated, value, limit = nodes[3 * i : 3 * i + 3]
            if not check.violated.is_zero():
                traced = TracedCheck(check, violated, value, limit)
                distinct.setdefault((violated, check.is_warning), traced)
        return list(distinct.values())
