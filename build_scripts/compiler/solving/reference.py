"""Integrates a block with CVODES or IDAS, which share no code with the FMU's solver."""

import io
import math
from collections.abc import Container, Mapping
from contextlib import redirect_stderr

import casadi
import numpy as np
from numpy.typing import NDArray

from fmus.declare.block import unsolved
from fmus.declare.table import TIME
from fmus.slave.wording import NEVER_SETTLES
from media.ops import Real

from ..tracing.expressions import column_of, write
from ..tracing.python_text import evaluator
from .dynamics import Dynamics
from .events import Events
from .loops import Loop

Values = dict[str, float]

_MOST_SEGMENTS = 200
_MOST_EVENTS = 12  # in one advance
_MOST_ROUNDS = 2000
_LOOKS = 16  # at the switches, within a segment
_WITH_UNKNOWNS = {"suppress_algebraic": True, "max_num_steps": 1000}
_SLIVER = 1e-12  # of the time, to cross a corner or to hold an event


class Untrusted(Exception):
    """The solution fails, or is too busy to store."""


class ReferenceSolver:
    """Its memory is the arguments by name: the block's, and the sides of its switches."""

    def __init__(
        self, events: Events, loops: list[Loop], dynamics: Dynamics, nominals: Mapping[str, float]
    ) -> None:
        self.events, self.dynamics, self.graph = events, dynamics, events.graph
        self._loops, self._nominals = loops, nominals
        self._events_need_unknowns = events.need_unknowns
        self.names = dynamics.names if dynamics.states else []
        self.nominals = np.array([nominals[name] for name in self.names])
        self.start = events.trace.block.start_values() | {TIME: events.trace.block.start_time}
        self.start |= {switch.name: 0.0 for switch in events.switches}
        self.start = self.solved(self.start, constants=True)
        limits = evaluator(self.graph, dynamics.matrix.limits)(self.start)
        self.limits = np.reshape(limits, (2, -1))[:, : len(self.names)]
        self._sides = {switch.name: switch.live for switch in events.switches}
        self._renew = [
            (x, evaluator(self.graph, [*x.values()])) for x in (self._sides, events.renewals)
        ]
        self._ahead = evaluator(self.graph, [dynamics.horizon, events.next_time])
        self._solvers: dict[float, Real] = {}
        self._problem = self._as_casadi()
        self._size = len(self.graph.cone([*dynamics.equations, *dynamics.slopes]))
        self.work = 0
        """The steps so far, times the operations of one. Unlike a clock, it is always the same."""

    def solved(self, memory: Values, constants: bool = False) -> Values:
        """With the unknowns that can move solved, or else the others."""
        for loop in (x for x in self._loops if x.is_constant == constants):
            if (found := loop.solved(memory, self._nominals)) is None:
                raise Untrusted(unsolved(loop.unknowns))
            memory = memory | found
        return memory

    def settled(self, memory: Values) -> Values:
        """After any event that is due: first the switches, then the unknowns, then the rest."""
        restless, is_solved = "a switch", False
        for _ in range(_MOST_ROUNDS):
            changes = self._changes(memory)
            if not (is_solved or changes.keys() & self._sides):
                memory, is_solved = self.solved(memory), True
                changes = self._changes(memory) if self._events_need_unknowns else changes
            if not changes:
                return memory
            memory, is_solved = memory | changes, False
            restless = next((name for name in changes if name not in self._sides), restless)
        raise Untrusted(restless + NEVER_SETTLES)

    def is_due(self, memory: Values) -> bool:
        """Whether there is an event that is no time event."""
        timed = {switch.name for switch in self.events.switches if switch.due is not None}
        memory = self.solved(memory) if self._events_need_unknowns else memory
        return bool(self._changes(memory, timed))

    def advance(self, memory: Values, end: float, tolerance: float) -> tuple[Values, float]:
        """The settled memory at a later time, and the time of the last event that was not timed."""
        count, last = 0, -math.inf
        sliver = _SLIVER * max(abs(end), end - memory[TIME])
        for _ in range(_MOST_SEGMENTS):
            horizon, next_time = self._ahead(memory)
            target = min(end, next_time, memory[TIME] + max(horizon, sliver))
            while True:
                points = self._integrate(memory, target, tolerance)
                due = next((i for i, point in enumerate(points) if self.is_due(point)), None)
                if due is None or target - memory[TIME] <= sliver:
                    break
                memory, target = points[due - 1] if due else memory, points[due][TIME]
            if due is not None:
                count, last = count + 1, target
            memory = self.settled(points[-1])
            if count > _MOST_EVENTS:
                break
            if target == end:
                return memory, last
        raise Untrusted

    def placed(self, memory: Values, states: NDArray[np.float64]) -> Values:
        """With these values for the `names`."""
        return memory | dict(zip(self.names, np.clip(states, *self.limits).tolist(), strict=True))

    def _changes(self, memory: Values, ignored: Container[str] = ()) -> Values:
        for names, evaluate in self._renew:
            pairs = zip(names, map(float, evaluate(memory)), strict=True)
            changes = {
                n: x for n, x in pairs if n not in ignored and str(x + 0.0) != str(memory[n] + 0.0)
            }
            if changes:
                return changes
        return {}

    def _integrate(self, memory: Values, end: float, tolerance: float) -> list[Values]:
        """At even times up to the end."""
        start, shares = memory[TIME], np.linspace(0.0, 1.0, (_LOOKS if self.events else 1) + 1)[1:]
        states = np.empty((len(shares), 0))
        if self.names:
            if tolerance not in self._solvers:
                options = {"disable_internal_warnings": True, "show_eval_warnings": False}
                settings = options | {"abstol": tolerance, "reltol": tolerance}
                method = "idas" if "z" in self._problem else "cvodes"
                settings |= _WITH_UNKNOWNS if method == "idas" else {}
                arguments = self._problem, 0.0, shares.tolist(), settings
                self._solvers[tolerance] = casadi.integrator("reference", method, *arguments)
            z, count = (
                np.array([memory[x] for x in self.names]) / self.nominals,
                len(self.dynamics.states),
            )
            solver, held = self._solvers[tolerance], [*self._held(memory), start, end - start]
            try:
                with redirect_stderr(io.StringIO()):  # where IDAS reports what it also raises
                    solution = solver(x0=z[:count], z0=z[count:], p=held)
            except RuntimeError:
                self.work += _WITH_UNKNOWNS["max_num_steps"] * self._size
                raise Untrusted from None
            self.work += solver.stats()["nsteps"] * self._size
            states = casadi.vertcat(solution["xf"], solution["zf"]).full().T * self.nominals
        times = [*(start + shares[:-1] * (end - start)).tolist(), end]
        return [self.placed(memory, y) | {TIME: t} for t, y in zip(times, states, strict=True)]

    def _as_casadi(self) -> dict[str, Real]:
        """Over one unit of time, on states divided by their nominals. Invalid ones give NaN."""
        graph, moving = self.graph, self.graph.mask([*self.names, TIME])
        if not self.names:
            return {}
        errors = [x.violated for x in self.events.trace.checks if not x.check.is_warning]
        roots = [*self.dynamics.equations, *(n for n in errors if graph.supports[n] & moving)]
        fixed = [graph.argument(name) for name in self.start if name not in (*self.names, TIME)]
        held = [*graph.steady(roots, moving), *fixed]
        self._held = evaluator(graph, held)
        z, share = casadi.SX.sym("z", len(self.names)), casadi.SX.sym("share")
        p, nominals = casadi.SX.sym("p", len(held) + 2), casadi.DM(self.nominals)
        *constants, start, span = casadi.vertsplit(p)
        y = z * nominals
        inside = casadi.fmin(casadi.fmax(y, self.limits[0]), self.limits[1])
        placed = casadi.if_else(casadi.fabs(y - inside) <= 1e-8 * nominals, inside, y)
        nodes = [*held, *map(graph.argument, [*self.names, TIME])]
        given = zip(
            nodes, [*constants, *casadi.vertsplit(placed), start + share * span], strict=True
        )
        written = write(graph, roots, dict(given))
        count = len(self.dynamics.states)
        rates, residuals, violations = casadi.vertsplit(
            written, [0, count, len(self.names), len(roots)]
        )
        is_invalid = casadi.logic_any(column_of([0.0, violations]))
        ode = span * (rates + casadi.if_else(is_invalid, math.nan, 0.0)) / nominals[:count]
        problem = {"x": z[:count], "t": share, "p": p, "ode": ode}
        return problem | ({"z": z[count:], "alg": residuals} if count < len(self.names) else {})
