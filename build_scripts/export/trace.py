"""Runs a block's equations on symbols, to learn what they compute and what they check."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import casadi

from fmus.block import Block, is_switch
from media.limits import Check, listener

from .graph import Graph


class UntraceableError(Exception):
    """The equations asked for the value of a symbol."""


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
        checks: list[Check] = []
        with _tracing(checks):
            results = block.evaluate(symbols)
            self._outputs = casadi.vertcat(*(casadi.SX(results[v.name]) for v in block.outputs))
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

    def __call__(self, knowns: Sequence[float]) -> list[float]:
        """What the traced equations give for these inputs and parameters."""
        return [float(value) for value in self._function(knowns).full().flat]

    @cached_property
    def _function(self) -> Any:
        return casadi.Function("block", [self._knowns], [self._outputs])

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


@contextmanager
def _tracing(checks: list[Check]) -> Iterator[None]:
    """Collect checks, and make every use of a symbol's value an error.

    CasADi itself turns a symbol into NaN for `math.exp`, which would give a wrong FMU.
    """

    def refusal(method: str, reason: str) -> Any:
        def refuse(symbol: Any) -> Any:
            if symbol.is_constant():
                return originals[method](symbol)
            raised.append(UntraceableError(reason))
            raise raised[-1]

        return refuse

    branch = (
        "`if`, `while`, `and`, `or`, `min` and `max` choose once, when the FMU is built. "
        "Use where(condition, a, b), minimum or maximum from media.ops, "
        "and check_range from media.limits to reject a value"
    )
    number = (
        "`math` functions, `float` and `int` need a number, and here the inputs are symbols. "
        "Use exp, log, sqrt and the other functions of media.ops"
    )
    refusals = {"__bool__": branch, "__float__": number, "__int__": number}
    originals = {method: getattr(casadi.SX, method) for method in refusals}
    raised: list[UntraceableError] = []
    token = listener.set(checks.append)
    try:
        for method, reason in refusals.items():
            setattr(casadi.SX, method, refusal(method, reason))
        yield
        if raised:  # the equations caught it, and went on along one branch
            raise raised[0]
    finally:
        listener.reset(token)
        for method, original in originals.items():
            setattr(casadi.SX, method, original)
