"""Integrates the states over one step of the host. `fmus/runtime/solver` has its twin in C.

It has no discrete variables, and it closes in on a switch by halving its step.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, NoReturn

from . import method as m
from . import wording

Vector = list[float]

_CHATTER_FLIPS = 20  # fewer than in C, since each costs tens of attempts


class Dynamics(NamedTuple):
    """What the build traced of a block's rates."""

    names: Sequence[str]
    nominals: Sequence[float]
    order: Sequence[int]
    """In which the states are eliminated."""

    rows: Sequence[tuple[int, int, int]]
    """Of each state in the factors: the places of its first entry, its diagonal and its end."""

    columns: Sequence[int]
    slopes: Callable[[Vector], Vector]
    """Of the arguments: the Jacobian in those places, the slopes with time, and the horizon."""

    switches: Sequence[str] = ()
    sides: Callable[[Vector], Vector] = lambda arguments: []
    """Of the arguments: the side of each switch."""


class SolverError(Exception):
    """A trial is invalid, or the solver cannot go on."""


class _TooLongError(Exception):
    """A pivot is bad, or the step would damp a solution that grows."""


class Solver:
    """`rates_of(states, time)` raises `SolverError` where the states are invalid."""

    def __init__(
        self,
        dynamics: Dynamics,
        rates_of: Callable[[Vector, float], Vector],
        knowns: Vector,
        limits: Sequence[tuple[float, float]],
        tolerance: float,
    ) -> None:
        self.dynamics, self.rates_of, self.knowns = dynamics, rates_of, knowns
        self.limits, self.tolerance = limits, tolerance
        self.slack = m.SLACK * min(tolerance, m.DEFAULT_TOLERANCE)
        self.y: Vector = []
        self.trial: Vector = []
        self.errors: Vector = []
        self.placed: Vector = []
        """The last states that the equations got: `y` or a trial, moved within the limits."""

    def integrate(self, y: Vector, start: float, span: float, wish: float) -> float:
        """Advance `y` and `placed`. Takes and gives the length of the next step, or 0 for none."""
        self._move_to(y)
        try:
            self.rates = self._rates_at(y, start, math.inf)
        except SolverError as fault:
            self._fail(str(fault), start)
        self._linearize()
        if wish == 0.0:
            i = self._largest(self.rates)
            speed = abs(self.rates[i])
            wish = min(span, m.FIRST_MOVE * self.scales[i] / speed) if speed else span
        elapsed = carry = at_review = 0.0
        leap, most_growth, attempts, rejections, culprit = 1.0, m.MOST_GROWTH, 0, 0, 0
        self._sides, self._flips, self._since, cap = self._sides_here(), 0, start, math.inf
        while True:
            attempts += 1
            time, remaining = start + elapsed, span - elapsed - carry
            margin, horizon = m.MARGIN * max(abs(time), span), self.slopes[-1]
            crosses = horizon <= 2.0 * margin
            h = min(wish, cap, 4.0 * margin * leap if crosses else horizon - margin)
            stretches = h == wish and m.STRETCH * h >= remaining and horizon > remaining
            is_last = h >= remaining or stretches
            if is_last:
                h = remaining
            error = self._error_of(time, h, span)
            growth = m.SAFETY / math.sqrt(math.sqrt(error)) if error > 0.0 else m.MOST_GROWTH
            # Halve the step until a switch lies within next to nothing, and then cross it.
            shortest = max(
                4.0 * margin, min(m.EVENT_PRECISION * self.tolerance * span, 0.1 * m.CHATTER_GAP)
            )
            flips = self._flipped is not None
            if flips and h > shortest:
                cap = 0.5 * h
            elif error <= 1.0:
                if flips:
                    self._count_flip(time)
                    cap = math.inf
                else:
                    cap *= 1.5
                self._accept(time, h)
                proposed = h * min(growth, most_growth)
                wish = max(wish, proposed) if h < wish and growth >= m.SAFETY else proposed
                if is_last:
                    return wish
                total = elapsed + (h + carry)  # compensated, so that tiny steps add up
                elapsed, carry = total, h + carry - (total - elapsed)
                leap, most_growth = 2.0 * leap if crosses else 1.0, m.MOST_GROWTH
                self._linearize()
            else:
                if h < m.SHORTEST_STEP:
                    self._give_up(wording.CANNOT_GO_ON, self._largest(self.rates), time, h)
                if attempts % m.REVIEW > m.REVIEW - 100 and error < math.inf:
                    culprit = self._largest(self.errors)
                wish, most_growth = h * max(growth, m.LEAST_GROWTH), 1.0
                rejections += error < math.inf
            if attempts % m.REVIEW == 0:
                pace = (elapsed - at_review) / m.REVIEW
                if rejections > m.REVIEW // 4 and remaining > m.MOST_CHATTER * pace:
                    self._give_up(wording.CHATTERS, culprit, time, pace)
                if attempts >= m.PATIENCE and remaining > m.MOST_ATTEMPTS * pace:
                    self._give_up(wording.CANNOT_GO_ON, self._largest(self.errors), time, pace)
                at_review, rejections = elapsed, 0

    def _sides_here(self) -> Vector:
        return self.dynamics.sides([*self.knowns, *self.placed, self.time])

    def _count_flip(self, time: float) -> None:
        self._sides, self._flips = self._sides_here(), self._flips + 1
        if self._flips == _CHATTER_FLIPS:
            gap = (time - self._since) / _CHATTER_FLIPS
            if gap < m.CHATTER_GAP * (1.0 + abs(time) / m.CHATTER_AGE):
                self._fail(f"{self._flipped}{wording.SWITCH_CHATTERS}", time)
            self._flips, self._since = 0, time

    def _error_of(self, time: float, h: float, span: float) -> float:
        """In units of the tolerance. An invalid trial only shortens the step, while that helps."""
        try:
            return self._attempt(time, h)
        except _TooLongError:
            return math.inf
        except SolverError as fault:
            moves = zip(self.trial, self.y, self.scales, strict=True)
            is_near = all(abs(a - b) <= m.NEAR * self.slack * scale for a, b, scale in moves)
            if h < m.SHORTEST_STEP or (is_near and h <= m.BRIEF * min(span, m.HOUR)):
                self._fail(str(fault), self.time)
            return math.inf

    def _attempt(self, time: float, h: float) -> float:
        self._flipped: str | None = None
        factors, per_h = self._factor(h), 1.0 / h
        time_slopes = self.slopes[len(factors) : -1]
        rates, error = self.rates, 0.0
        k: list[Vector] = []
        for a, c, d, share in zip(m.RODAS_A, m.RODAS_C, m.RODAS_D, m.RODAS_TIMES, strict=True):
            terms = zip(rates, self._combined(c, k), time_slopes, strict=True)
            k.append(self._solve(factors, [f + per_h * s + h * d * f_t for f, s, f_t in terms]))
            self.trial = [y + s for y, s in zip(self.y, self._combined(a, k), strict=True)]
            if len(k) == len(m.RODAS_A):
                self.errors = k[-1]
                i = self._largest(self.errors)
                if (error := abs(self.errors[i]) / (self.tolerance * self.scales[i])) > 1.0:
                    return error
            rates = self._rates_at(self.trial, time + share * h, self.slack)
            sides = zip(self.dynamics.switches, self._sides, self._sides_here(), strict=True)
            self._flipped = next((name for name, a, b in sides if a != b), self._flipped)
        self.trial_rates = rates
        return error

    def _combined(self, weights: Sequence[float], k: list[Vector]) -> Vector:
        total = [0.0] * len(self.y)
        for weight, stage in zip(weights, k, strict=True):
            total = [s + weight * x for s, x in zip(total, stage, strict=True)]
        return total

    def _accept(self, time: float, h: float) -> None:
        self._move_to(self.trial)
        self.rates = self.trial_rates
        for i, (y, nominal) in enumerate(zip(self.y, self.dynamics.nominals, strict=True)):
            if abs(y) > m.BLOWN_UP * nominal:
                self._give_up(wording.BLOWS_UP, i, time, h)

    def _move_to(self, y: Vector) -> None:
        self.y = self.errors = y
        self.scales = [abs(x) + n for x, n in zip(y, self.dynamics.nominals, strict=True)]

    def _rates_at(self, y: Vector, time: float, slack: float) -> Vector:
        """A state that is past a limit by less than `slack` counts as on it."""
        self.time, self.placed = time, []
        for x, (low, high), scale in zip(y, self.limits, self.scales, strict=True):
            inside = min(max(x, low), high)
            self.placed.append(inside if abs(x - inside) <= slack * scale else x)
        return self.rates_of(self.placed, time)

    def _linearize(self) -> None:
        *slopes, horizon = self.dynamics.slopes([*self.knowns, *self.placed, self.time])
        self.slopes = [*(x if math.isfinite(x) else 0.0 for x in slopes), horizon]

    def _factor(self, h: float) -> Vector:
        """The LU factors of I / (γ h) - J, with the reciprocals of the pivots on the diagonal."""
        rows, columns = self.dynamics.rows, self.dynamics.columns
        a, shift = [0.0] * len(columns), 1.0 / (m.GAMMA * h)
        for i in self.dynamics.order:
            first, diagonal, end = rows[i]
            row = {columns[p]: -self.slopes[p] for p in range(first, end)}
            row[i] += shift
            for column in columns[first:diagonal]:
                _, pivot, stop = rows[column]
                row[column] *= a[pivot]
                for q in range(pivot + 1, stop):
                    row[columns[q]] -= row[column] * a[q]
            # A shorter step is the way out of a bad pivot, since it adds to the diagonal.
            if not m.BAD_PIVOT * shift < abs(row[i]) < math.inf:
                raise _TooLongError
            growth = max(self.slopes[diagonal], shift - row[i])
            if h * growth > m.MOST_EXPONENT and abs(self.rates[i]) > growth * m.AT_REST * abs(
                self.y[i]
            ):
                raise _TooLongError
            row[i] = 1.0 / row[i]
            a[first:end] = row.values()
        return a

    def _solve(self, a: Vector, b: Vector) -> Vector:
        rows, columns = self.dynamics.rows, self.dynamics.columns
        for i in self.dynamics.order:
            for p in range(rows[i][0], rows[i][1]):
                b[i] -= a[p] * b[columns[p]]
        for i in reversed(self.dynamics.order):
            for p in range(rows[i][1] + 1, rows[i][2]):
                b[i] -= a[p] * b[columns[p]]
            b[i] *= a[rows[i][1]]
        return b

    def _largest(self, values: Vector) -> int:
        """The state whose value is largest for its scale."""
        return max(range(len(values)), key=lambda i: abs(values[i]) / self.scales[i])

    def _give_up(self, cause: str, state: int, time: float, h: float) -> NoReturn:
        self._fail(self.dynamics.names[state] + wording.filled(cause, self.y[state], h), time)

    def _fail(self, cause: str, time: float) -> NoReturn:
        raise SolverError(f"{cause} {wording.filled(wording.AT_TIME, 0.0, time)}") from None
