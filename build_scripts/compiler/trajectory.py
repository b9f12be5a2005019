"""What a block with states does over time, by a solver that shares no code with the FMU's."""

import math
import random
from collections.abc import Iterator
from contextlib import suppress

import casadi
import numpy as np
from numpy.typing import NDArray

from fmus.declare.table import TIME
from media.ops import Real

from .samples import Sample, Values, arguments_of, draw_some, start_inputs
from .solving.dynamics import Dynamics
from .tracing.expressions import column_of, write
from .tracing.python_text import evaluator
from .tracing.trace import Trace

Array = NDArray[np.float64]

_ROWS = 25
_DRAWS_A_ROW = 4
_SHIFTS = 4  # of all states at once, each in a random direction
# Multiples of these are exact, so that every host puts a row on the same side of a switch.
_ROUND_STEPS = (3600.0, 1800.0, 600.0, 300.0, 120.0, 60.0, 20.0, 10.0, 5.0, 2.0)
_STEPS = (*_ROUND_STEPS, *(2.0**-n for n in range(40)))
_TOLERANCES = (1e-11, 1e-9)
_MOST_SPREAD = 2e-7  # between the results of these two; past it a solution is too touchy to store
_MOST_SEGMENTS = 100
_SLIVER = 1e-12  # of a row, to cross a switch


class Trajectory:
    """Seeded inputs that are held after each row. It ends early where no inputs lead on."""

    def __init__(self, trace: Trace, dynamics: Dynamics, nominals: Values) -> None:
        self.trace, self.block, self.dynamics = trace, trace.block, dynamics
        self.names, self.nominals = (
            dynamics.states,
            np.array([nominals[x] for x in dynamics.states]),
        )
        self._start = self.block.start_values() | {TIME: 0.0}
        self._horizon = evaluator(trace.graph, [dynamics.horizon])
        self._limits = np.reshape(evaluator(trace.graph, dynamics.limits)(self._start), (2, -1))
        self._solvers = self._cvodes()
        longest = 0.25 / self._slowest_speed()
        for self.step in [step for step in _STEPS if step <= longest][::3] or _STEPS[-1:]:
            self.samples = list(self._rows())
            if len(self.samples) > _ROWS // 4:
                break

    def bands(self, share: float) -> Values:
        """How far each result moves, if each state is off by this share of |value| + nominal."""
        generator, widest = np.random.default_rng(0), np.zeros(len(self.trace.results))
        for sample in self.samples:
            at = arguments_of(self.block, sample)
            states = np.array([at[name] for name in self.names])
            shift = share * (np.abs(states) + self.nominals)
            for signs in (1.0, -1.0, *generator.choice((-1.0, 1.0), (_SHIFTS, len(shift)))):
                if results := self._outputs(at, states + signs * shift, sample.time, True):
                    moves = np.subtract([*results.values()], [*sample.outputs.values()])
                    widest = np.fmax(widest, np.abs(moves))
        return dict(zip(self.trace.results, widest.tolist(), strict=True))

    def _rows(self) -> Iterator[Sample]:
        block, generator = self.block, random.Random(0)
        inputs = start = start_inputs(block)
        states = [np.array([self._start[name] for name in self.names])] * len(self._solvers)
        for row in range(_ROWS):
            time, held = row * self.step, inputs
            drawn = [
                start | draw_some(block.all_inputs, generator, whole=draw == 0)
                for draw in range(_DRAWS_A_ROW if start else 0)
            ]
            for inputs in [*drawn, held, start] if row else [start, *drawn]:
                may_warn = inputs is held or inputs is start
                outputs = self._outputs(inputs, states[0], time, may_warn)
                ends = outputs and self._advance(inputs, states, time)
                if ends and self._outputs(inputs, ends[0], time + self.step, may_warn):
                    yield Sample(time, inputs, outputs)
                    states = ends
                    break
            else:
                yield Sample(time, held, self._outputs(held, states[0], time, True))
                return

    def _outputs(self, inputs: Values, states: Array, time: float, may_warn: bool) -> Values:
        placed = zip(self.names, np.clip(states, *self._limits).tolist(), strict=True)
        return self.trace(self._start | inputs | dict(placed) | {TIME: time}, may_warn=may_warn)

    def _advance(self, inputs: Values, states: list[Array], start: float) -> list[Array]:
        """The states of each solver one row later, or nothing if they cannot be trusted."""
        time, end = start, start + self.step
        for _ in range(_MOST_SEGMENTS):
            x = self._start | inputs | {TIME: time}
            span = min(end - time, max(*self._horizon(x), _SLIVER * end))
            p = [*self._held(x), time, span]
            with suppress(RuntimeError):
                scaled = [
                    solver(x0=y / self.nominals, p=p)["xf"].full().ravel()
                    for solver, y in zip(self._solvers, states, strict=True)
                ]
                states = [z * self.nominals for z in scaled]
                if span < end - time:
                    time += span
                    continue
                spread = np.abs(scaled[0] - scaled[1]) / (np.abs(scaled[0]) + 1.0)
                is_tame = np.abs(scaled[0]).max() < 1e12 and spread.max() <= _MOST_SPREAD
                return states if is_tame else []
            break
        return []

    def _cvodes(self) -> list[Real]:
        """Over one unit of time, on states divided by their nominals. Invalid ones give NaN."""
        graph, moving = self.trace.graph, self.trace.graph.mask([*self.names, TIME])
        errors = [x.violated for x in self.trace.checks if not x.check.is_warning]
        roots = [*self.dynamics.rates, *(n for n in errors if graph.supports[n] & moving)]
        held = [*graph.steady(roots, moving), *(graph.argument(v.name) for v in self.block.knowns)]
        self._held = evaluator(graph, held)
        z, share = casadi.SX.sym("z", len(self.names)), casadi.SX.sym("share")
        p, nominals = casadi.SX.sym("p", len(held) + 2), casadi.DM(self.nominals)
        *constants, start, span = casadi.vertsplit(p)
        y = z * nominals
        inside = casadi.fmin(casadi.fmax(y, self._limits[0]), self._limits[1])
        placed = casadi.vertsplit(
            casadi.if_else(casadi.fabs(y - inside) <= 1e-8 * nominals, inside, y)
        )
        nodes = [*held, *map(graph.argument, [*self.names, TIME])]
        given = zip(nodes, [*constants, *placed, start + share * span], strict=True)
        rates, violations = casadi.vertsplit(
            write(graph, roots, dict(given)), [0, len(placed), len(roots)]
        )
        is_invalid = casadi.logic_any(column_of([0.0, violations]))
        ode = span * (rates + casadi.if_else(is_invalid, math.nan, 0.0)) / nominals
        problem = {"x": z, "t": share, "p": p, "ode": ode}
        quiet = {"disable_internal_warnings": True, "show_eval_warnings": False}
        return [
            casadi.integrator(
                "reference", "cvodes", problem, 0.0, 1.0, quiet | {"abstol": x, "reltol": x}
            )
            for x in _TOLERANCES
        ]

    def _slowest_speed(self) -> float:
        """In 1/s: of the state that takes longest to move or settle, with typical inputs."""
        graph, generator, count = self.trace.graph, random.Random(0), len(self.names)
        rows = zip(self.names, self.dynamics.jacobian, strict=True)
        evaluate = evaluator(
            graph, [*self.dynamics.rates, *(row.get(x, graph.zero) for x, row in rows)]
        )
        scales = np.abs([self._start[name] for name in self.names]) + self.nominals
        speeds = [np.zeros(count)]
        for _ in range(8):
            x = self._start | draw_some(self.block.all_inputs, generator, whole=False)
            if self.trace(x):
                rates, decay = np.abs(np.reshape(evaluate(x), (2, count)))
                speeds.append(np.fmax(decay, rates / scales))
        typical = np.median(speeds, axis=0)
        return float(typical[typical > 0.0].min(initial=math.inf) if typical.any() else 1e-9)
