"""Newton's method, damped as in Deuflhard's "Newton Methods for Nonlinear Problems", section 3.3.

It measures the correction and never the residual, so the scale of an equation does not matter.
Its twin is in fmus/runtime/solver/newton.h, which gets the constants from here.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]

# An unknown's scale is |value| + nominal, and these three are shares of it.
SOLVED = 1e-10
EXACT = 1e-14
NOISE = 1e-8  # up to which rounding may stall the iteration
SAME_SLOPE = 1e-2
MOST_ITERATIONS = 100
LEAST_DAMPING = 1e-12
RESTARTS = (0.0, 0.1, -0.1, 1.0, -1.0, 10.0, -10.0)
"""Where to begin if the last solution leads nowhere: at the start, plus this share of its scale."""

_DIFFERENCE = 1e-7


@dataclass
class Equations:
    """`evaluate` gives the residuals and their Jacobian, with NaN where it has no value."""

    evaluate: Callable[[Vector], tuple[Vector, Vector]]
    start: Vector
    nominal: Vector
    low: Vector
    high: Vector

    def solve(self, guess: Vector) -> Vector | None:
        """A solution within the limits, if any is found."""
        # Unequal moves, since equal values are often the very place where a Jacobian is singular.
        spread = (np.abs(self.start) + self.nominal) / (1.0 + np.arange(len(guess)) % 7 / 7.0)
        firsts = [guess, *(self.start + share * spread for share in RESTARTS)]
        with np.errstate(all="ignore"):
            for is_damped in (True, False):
                for first in firsts:
                    if (found := self._iterate(self._inside(first), is_damped)) is not None:
                        return found
        return None

    def _iterate(self, u: Vector, is_damped: bool) -> Vector | None:
        residuals, slopes = self.evaluate(u)
        for _ in range(MOST_ITERATIONS):
            if not residuals.any():
                return u
            step, scale = _correction(slopes, residuals), np.abs(u) + self.nominal
            size, damping = np.abs(step / scale).max(), 1.0
            while True:
                if damping < LEAST_DAMPING or not np.isfinite(size):
                    return None
                trial = self._inside(u + damping * step)
                residuals, new_slopes = self.evaluate(trial)
                rest = _correction(slopes, residuals)
                left = np.abs(rest / scale).max()
                if damping == 1.0 and _has_converged(size, left, slopes, new_slopes):
                    return self._inside(trial + rest)
                is_valid = np.isfinite(left) and np.isfinite(new_slopes).all()
                if is_valid and (not is_damped or left <= (1.0 - 0.25 * damping) * size):
                    break
                damping *= 0.5
            u, slopes = trial, new_slopes
        return None

    def _inside(self, u: Vector) -> Vector:
        return np.minimum(np.maximum(u, self.low), self.high)


def with_differences(
    residuals: Callable[[Vector], Vector], nominal: Vector
) -> Callable[[Vector], tuple[Vector, Vector]]:
    """For equations whose slopes are not known."""

    def evaluate(u: Vector) -> tuple[Vector, Vector]:
        here, columns = residuals(u), []
        for move in np.diag(_DIFFERENCE * (np.abs(u) + nominal)):
            change = residuals(u + move) - here
            if not np.isfinite(change).all():
                change = here - residuals(u - move)
            columns.append(change / move.sum())
        return here, np.transpose(columns)

    return evaluate


def _has_converged(size: float, left: float, slopes: Vector, new_slopes: Vector) -> bool:
    """A small step alone proves nothing, since it may come from a slope that is near infinite."""
    if left <= SOLVED and (left <= 0.1 * size or size <= EXACT):
        return True
    return max(left, size) <= NOISE and np.allclose(new_slopes, slopes, SAME_SLOPE, 0.0)


def _correction(slopes: Vector, residuals: Vector) -> Vector:
    sizes = np.abs(slopes).max(axis=1)
    try:
        return np.asarray(np.linalg.solve(slopes / sizes[:, None], -residuals / sizes), dtype=float)
    except np.linalg.LinAlgError:
        return np.full_like(residuals, np.nan)
