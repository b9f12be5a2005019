"""What a block with states does over time, by a solver that shares no code with the FMU's."""

import math
import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray

from fmus.declare.block import TIME

from .samples import Sample, Values, draw_some, start_inputs, try_outputs
from .tracing.dynamics import TracedDynamics
from .tracing.trace import Trace

Array = NDArray[np.float64]

_ROWS = 25
_DRAWS_A_ROW = 4
# Multiples of these are exact, so that every host puts a row on the same side of a switch.
_ROUND_STEPS = (3600.0, 1800.0, 600.0, 300.0, 120.0, 60.0, 20.0, 10.0, 5.0, 2.0)
_STEPS = (*_ROUND_STEPS, *(2.0**-n for n in range(40)))
_TOLERANCES = (1e-11, 1e-9)
_MOST_SPREAD = 2e-7  # between the results of these two; past it a solution is too touchy to store
_MOST_SEGMENTS = 100
_SLIVER = 1e-12  # of a row, to cross a switch


class Trajectory:
    """Seeded inputs that are held after each row. It ends early where no inputs lead on."""

    def __init__(self, trace: Trace, dynamics: TracedDynamics, nominals: Sequence[float]) -> None:
        self.trace, self.block, self.nominals = trace, trace.block, np.array(nominals)
        self._states = slice(len(self.block.knowns), len(self.block.knowns) + len(nominals))
        self._slopes = casadi.Function("slopes", [trace.arguments], [trace.slopes[:, self._states]])
        self._horizon = casadi.Function("horizon", [trace.arguments], [dynamics.horizon])
        self._solvers = self._cvodes(dynamics)
        self._limits = casadi.Function(
            "limits", [trace.arguments], [dynamics.lowest, dynamics.highest]
        )
        longest = 0.25 / self._slowest_speed()
        for self.step in [step for step in _STEPS if step <= longest][::3] or _STEPS[-1:]:
            self.samples = list(self._rows())
            if len(self.samples) > _ROWS // 4:
                break

    def bands(self, share: float) -> Values:
        """How far each result moves, if each state is off by this share of |value| + nominal."""
        widest = np.zeros(len(self.block.results))
        for sample in self.samples:
            x = self._arguments(sample.inputs | sample.outputs, sample.time)
            shift = np.zeros_like(x)
            shift[self._states] = share * (np.abs(x[self._states]) + self.nominals)
            linear = (casadi.fabs(self._slopes(x)) @ shift[self._states]).full().ravel()
            widest = np.fmax(widest, np.where(np.isfinite(linear), linear, 0.0))
            for results in filter(None, (self.trace(x + shift), self.trace(x - shift))):
                widest = np.fmax(widest, np.abs(np.array(results) - [*sample.outputs.values()]))
        return {v.name: float(x) for v, x in zip(self.block.results, widest, strict=True)}

    def _rows(self) -> Iterator[Sample]:
        block, generator = self.block, random.Random(0)
        inputs = start = start_inputs(block)
        states = [self._arguments({}, 0.0)[self._states]] * len(self._solvers)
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
        low, high = (x.full().ravel() for x in self._limits(self._arguments({}, time)))
        placed = zip(self.block.states, np.clip(states, low, high).tolist(), strict=True)
        values = inputs | {state.name: x for state, x in placed}
        return try_outputs(self.block, values, time, may_warn=may_warn)

    def _advance(self, inputs: Values, states: list[Array], start: float) -> list[Array]:
        """The states of each solver one row later, or nothing if they cannot be trusted."""
        time, end = start, start + self.step
        for _ in range(_MOST_SEGMENTS):
            x = self._arguments(inputs, time)
            span = min(end - time, max(float(self._horizon(x)), _SLIVER * end))
            p = [*x[: self._states.start], time, span]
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

    def _cvodes(self, dynamics: TracedDynamics) -> list[Any]:
        """Over one unit of time, on states divided by their nominals. Invalid ones give NaN."""
        arguments, nominals = self.trace.arguments, casadi.DM(self.nominals)
        z, share = casadi.SX.sym("z", len(self.nominals)), casadi.SX.sym("share")
        start, span = casadi.SX.sym("start"), casadi.SX.sym("span")
        y = z * nominals
        inside = casadi.fmin(casadi.fmax(y, dynamics.lowest), dynamics.highest)
        placed = casadi.if_else(casadi.fabs(y - inside) <= 1e-8 * nominals, inside, y)
        knowns = arguments[: self._states.start, 0]
        time = [start + share * span] * self.block.uses_time
        rates = dynamics.rate_expressions + casadi.if_else(self.trace.is_invalid, math.nan, 0.0)
        function = casadi.Function("rates", [arguments], [rates])
        ode = span * function(casadi.vertcat(knowns, placed, *time)) / nominals
        problem = {"x": z, "t": share, "p": casadi.vertcat(knowns, start, span), "ode": ode}
        quiet = {"disable_internal_warnings": True, "show_eval_warnings": False}
        return [
            casadi.integrator(
                "reference", "cvodes", problem, 0.0, 1.0, quiet | {"abstol": x, "reltol": x}
            )
            for x in _TOLERANCES
        ]

    def _slowest_speed(self) -> float:
        """In 1/s: of the state that takes longest to move or settle, with typical inputs."""
        generator, count = random.Random(0), len(self.nominals)
        speeds = [np.zeros(count)]
        for _ in range(8):
            x = self._arguments(draw_some(self.block.all_inputs, generator, whole=False), 0.0)
            if results := self.trace(x):
                decay = casadi.diag(self._slopes(x)[-count:, :]).full().ravel()
                drift = np.array(results[-count:]) / (np.abs(x[self._states]) + self.nominals)
                speeds.append(np.fmax(np.abs(decay), np.abs(drift)))
        typical = np.median(speeds, axis=0)
        return float(typical[typical > 0.0].min(initial=math.inf) if typical.any() else 1e-9)

    def _arguments(self, values: Values, time: float) -> Array:
        given = values | {TIME: time}
        return np.array([given.get(v.name, v.start) for v in self.block.arguments], dtype=float)
