"""What a block with memory does over time, as the result that its archives are held to."""

import math
import random
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from fmus.declare.table import TIME, Role

from .samples import Sample, Values, draw_some, start_inputs
from .solving.reference import ReferenceSolver, Untrusted
from .tracing.python_text import evaluator

_ROWS = 25
_DRAWS_A_ROW = 4
_SHIFTS = 4  # of all memory at once, each in a random direction
# Multiples of these are exact, so that every host puts a row on the same side of a time event.
_ROUND_STEPS = (3600.0, 1800.0, 600.0, 300.0, 120.0, 60.0, 20.0, 10.0, 5.0, 2.0)
_STEPS = (*_ROUND_STEPS, *(2.0**-n for n in range(40)))
_TOLERANCES = (1e-11, 1e-9)
_MOST_SPREAD = 2e-7  # between the results of these two; past it a solution is too touchy to store
_MOST_WORK = 4e7  # of the reference solver, after which a large system gets no more rows
_CLEARANCE = 1e-3  # of a step, between a row and an event whose time a solver has to find


class Trajectory:
    """Seeded inputs that are held after each row. It ends early where no inputs lead on."""

    def __init__(self, solver: ReferenceSolver, nominals: Values) -> None:
        self._solver, self.dynamics = solver, solver.dynamics
        self.trace, self.block = solver.events.trace, solver.events.trace.block
        memory = self.block.table.of(Role.STATE, Role.DISCRETE, Role.UNKNOWN)
        self._nominals = {x.name: nominals[x.name] for x in memory if not x.is_boolean}
        longest = 0.25 / self._slowest_speed()
        for self.step in [step for step in _STEPS if step <= longest][::3] or _STEPS[-1:]:
            self._memories = list(self._rows())
            if len(self._memories) > (1 if solver.work > _MOST_WORK else _ROWS // 4):
                break
        inputs = start_inputs(self.block)
        self.samples = [
            Sample(x[TIME], {n: x[n] for n in inputs}, self.trace(x)) for x in self._memories
        ]

    def bands(self, share: float) -> Values:
        """How far each result moves, if all memory is off by this share of |value| + nominal."""
        generator, widest = np.random.default_rng(0), np.zeros(len(self.trace.results))
        solver, names, nominals = self._solver, list(self._nominals), list(self._nominals.values())
        for memory, sample in zip(self._memories, self.samples, strict=True):
            values = np.array([memory[name] for name in names])
            shift = share * (np.abs(values) + nominals)
            for signs in (1.0, -1.0, *generator.choice((-1.0, 1.0), (_SHIFTS, len(shift)))):
                moved = memory | dict(zip(names, (values + signs * shift).tolist(), strict=True))
                moved |= {v.name: memory[v.name] for v in self.block.unknowns}
                states = np.array([moved[name] for name in solver.names])
                with suppress(Untrusted):
                    if results := self.trace(solver.solved(solver.placed(moved, states))):
                        moves = np.subtract([*results.values()], [*sample.outputs.values()])
                        widest = np.fmax(widest, np.abs(moves))
        return dict(zip(self.trace.results, widest.tolist(), strict=True))

    def _rows(self) -> Iterator[Values]:
        block, generator = self.block, random.Random(0)
        inputs = start = start_inputs(block)
        memories = [self._solver.start] * len(_TOLERANCES)
        for row in range(_ROWS):
            held, end = inputs, block.start_time + (row + 1) * self.step
            drawn = [
                start | draw_some(block.all_inputs, generator, whole=draw == 0)
                for draw in range(_DRAWS_A_ROW if start else 0)
            ]
            tries = [*drawn, held, *([start] if start else [])] if row else [start, *drawn]
            for inputs in tries:
                if row and self._solver.work > _MOST_WORK:
                    continue
                with suppress(Untrusted):
                    may_warn = inputs is held or inputs is start
                    here = [self._solver.settled(memory | inputs) for memory in memories]
                    memories = self._advance(here, end, may_warn)
                    yield here[0]
                    break
            else:
                with suppress(Untrusted):
                    yield self._solver.settled(memories[0])
                return

    def _advance(self, memories: list[Values], end: float, may_warn: bool) -> list[Values]:
        """The memory of each tolerance one row later."""
        if not self.trace(memories[0], may_warn=may_warn):
            raise Untrusted
        solver, clearance = self._solver, _CLEARANCE * self.step
        pairs = zip(memories, _TOLERANCES, strict=True)
        (fine, last_event), (coarse, _) = (
            solver.advance(x, end, tolerance) for x, tolerance in pairs
        )
        if solver.events.indicators:
            with suppress(Untrusted):  # such as at the end of a table
                last_event = max(
                    last_event, solver.advance(fine, end + clearance, _TOLERANCES[1])[1]
                )
        for name, x in fine.items():
            nominal = self._nominals.get(name, 1.0)
            is_close = abs(x - coarse[name]) <= _MOST_SPREAD * (abs(x) + nominal)
            if not is_close or (name in self._nominals and abs(x) > 1e12 * nominal):
                raise Untrusted
        if last_event > end - clearance or not self.trace(fine, may_warn=may_warn):
            raise Untrusted
        return [fine, coarse]

    def _slowest_speed(self) -> float:
        """In 1/s: of the state that takes longest to move or settle, with typical inputs."""
        graph, generator, names = self.trace.graph, random.Random(0), self.dynamics.states
        rows = zip(names, self.dynamics.jacobian, strict=False)
        evaluate = evaluator(
            graph, [*self.dynamics.rates, *(row.get(x, graph.zero) for x, row in rows)]
        )
        scales = [abs(self._solver.start[name]) + self._nominals[name] for name in names]
        speeds = [np.zeros(len(names))]
        for _ in range(8):
            with suppress(Untrusted):
                inputs = draw_some(self.block.all_inputs, generator, whole=False)
                if self.trace(memory := self._solver.settled(self._solver.start | inputs)):
                    rates, decay = np.abs(np.reshape(evaluate(memory), (2, len(names))))
                    speeds.append(np.fmax(decay, rates / scales))
        typical = np.median(speeds, axis=0)
        return float(typical[typical > 0.0].min(initial=math.inf) if typical.any() else 1e-9)
