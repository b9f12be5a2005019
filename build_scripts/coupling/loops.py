"""Solves the algebraic loops that run through the direct feedthrough of FMUs."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..host import Discarded
from ..host.columns import Reals
from ..support.phrases import listed

# As shares of |value| + nominal. An FMU that iterates by itself may allow only the second.
_SOLVED, _NEARLY_SOLVED = 1e-13, 1e-7
_NUDGE = 1e-7
_MOST_STEPS, _MOST_HALVINGS = 50, 20
_GOOD_PROGRESS = 0.1


class Loop:
    """Newton's method for the inputs that come back unchanged from `go_round`.

    It starts from the last solution, and keeps its matrix for as long as that makes good progress.
    """

    def __init__(
        self,
        go_round: Callable[[Reals], Reals],
        start: Reals,
        nominals: Reals,
        names: Sequence[str],
    ) -> None:
        self._go_round, self._nominals, self._names = go_round, nominals, names
        self._solution = start
        # A loop that only undeclared dependencies close needs no other matrix.
        self._inverse: NDArray[Any] = -np.eye(len(start))

    def solve(self, time: float) -> None:
        """Leaves the FMUs at the solution."""
        x = self._solution
        residual, size = self._try(x)
        for _ in range(_MOST_STEPS):
            if size <= _SOLVED:
                break
            better = self._descend(x, residual, _GOOD_PROGRESS * size, tries=1)
            if better is None:
                self._inverse = np.linalg.pinv(self._jacobian(x, residual))
                better = self._descend(x, residual, size, tries=_MOST_HALVINGS)
            if better is None:
                self._try(x)
                break
            x, residual, size = better
        if not size <= _NEARLY_SOLVED:
            worst = int(np.abs(residual).argmax())
            raise Discarded(
                f"At {time:.15g} s no solution is found for the algebraic loop through "
                f"{listed(self._names)}: {x[worst]:.6g} comes back as "
                f"{x[worst] + residual[worst]:.6g}. Break the loop with a state, such as a Lag."
            )
        self._solution = x

    def _try(self, x: Reals) -> tuple[Reals, float]:
        residual = self._go_round(x) - x
        scale = np.abs(self._solution) + self._nominals
        return residual, float(np.abs(residual / scale).max())

    def _descend(
        self, x: Reals, residual: Reals, bound: float, tries: int
    ) -> tuple[Reals, Reals, float] | None:
        """The first of ever shorter steps that brings the residual's size below the bound."""
        step = -self._inverse @ residual
        for halvings in range(tries):
            trial = x + step / 2**halvings
            try:
                new, size = self._try(trial)
            except Discarded:
                continue
            if size < bound:
                return trial, new, size
        return None

    def _jacobian(self, x: Reals, residual: Reals) -> Reals:
        nudges = _NUDGE * (np.abs(x) + self._nominals)
        columns = [self._try(x + nudge)[0] - residual for nudge in np.diag(nudges)]
        return np.nan_to_num(np.column_stack(columns) / nudges)
