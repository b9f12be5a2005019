"""Looking values up in a table."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

from ..arguments import as_real
from ..limits import check_range, reject
from ..reals import Real, is_symbolic
from .elementary import maximum, minimum, polynomial, where

_STENCIL = 5  # rows that decide a slope


def interpolate(x: Real, xs: Sequence[Real], ys: Sequence[Real], *, name: str = "x") -> Real:
    """The value at x of a smooth curve through the points (xs, ys), which never overshoots them.

    An x beyond the table is an error, in which `name` stands for it. The points may be symbols
    too, such as a block's parameters. Numbers in `xs` may rise or fall; symbols must rise.
    """
    xs, ys = tuple(map(as_real, xs)), tuple(map(as_real, ys))
    table = (_constant_table if _are_floats((*xs, *ys)) else Table.through)(xs, ys)
    x = as_real(x)
    check_range(name, x, "", table.starts[0], table.end)
    return table(x)


class Table:
    """One row of values for each interval of a rising variable. A row begins with its start."""

    def __init__(self, rows: Sequence[Sequence[Real]], end: Real) -> None:
        self.rows, self.end = rows, end
        self.starts = [row[0] for row in rows]
        self._is_constant = all(map(_are_floats, rows))

    @classmethod
    def through(cls, xs: Sequence[Real], ys: Sequence[Real]) -> "Table":
        """Rows that go on with the coefficients of a cubic in the distance from the start."""
        if len(xs) != len(ys) or len(xs) < 2:
            raise ValueError(
                f"A table needs as many xs as ys, and at least two. It has {len(xs)} and {len(ys)}."
            )
        for i, (a, b) in enumerate(pairwise(xs), 1):
            reject(b <= a, f"xs[{i}]", b, "", "must be above the one before it, {limit}", a)
        pieces = zip(pairwise(xs), pairwise(ys), strict=True)
        chords = [(y1 - y0) / (x1 - x0) for (x0, x1), (y0, y1) in pieces]
        slopes = [_limited(_slope(xs, ys, i), chords, i) for i in range(len(xs))]
        return cls(cubic_rows(xs, ys, slopes), xs[-1])

    def __call__(self, x: Real) -> Real:
        """The value of a table that `through` made."""
        start, *cubic = self.row_at(x)
        return polynomial(x - start, cubic)

    def row_at(self, x: Real) -> Sequence[Real]:
        """The row of the interval that holds x, or of the nearest one."""
        if not self._is_constant or is_symbolic(x):
            return self._chosen(x, self.rows)
        if isinstance(x, float):
            return self.rows[bisect_right(self.starts, x, 1) - 1]
        import numpy as np

        places = np.searchsorted(self.starts[1:], x, side="right")
        return [np.take(column, places) for column in zip(*self.rows, strict=True)]

    def _chosen(self, x: Real, rows: Sequence[Sequence[Real]]) -> Sequence[Real]:
        """By halves, so that a processor need not go through the choices one after the other."""
        if len(rows) == 1:
            return rows[0]
        lower, upper = rows[: len(rows) // 2], rows[len(rows) // 2 :]
        is_lower = x < upper[0][0]
        pairs = zip(self._chosen(x, lower), self._chosen(x, upper), strict=True)
        return [where(is_lower, a, b) for a, b in pairs]


def cubic_rows(
    xs: Sequence[Real], ys: Sequence[Real], slopes: Sequence[Real]
) -> list[tuple[Real, ...]]:
    """For each interval: its start, and the cubic from there that has these values and slopes."""
    rows: list[tuple[Real, ...]] = []
    for (x0, x1), (y0, y1), (m, n) in zip(*map(pairwise, (xs, ys, slopes)), strict=True):
        width = x1 - x0
        chord = (y1 - y0) / width
        bend, twist = 3.0 * chord - 2.0 * m - n, m + n - 2.0 * chord
        rows.append((x0, y0, m, bend / width, twist / (width * width)))
    return rows


@lru_cache(maxsize=64)
def _constant_table(xs: tuple[float, ...], ys: tuple[float, ...]) -> Table:
    for name, values in (("xs", xs), ("ys", ys)):
        for i, value in enumerate(values):
            if not math.isfinite(value):
                raise ValueError(f"{name}[{i}] = {value}, but a table needs finite numbers.")
    is_falling = len(xs) > 1 and all(a > b for a, b in pairwise(xs))
    return Table.through(xs[::-1], ys[::-1]) if is_falling else Table.through(xs, ys)


def _slope(xs: Sequence[Real], ys: Sequence[Real], i: int) -> Real:
    """At point i, the slope of the polynomial through it and its neighbours."""
    first = max(min(i - _STENCIL // 2, len(xs) - _STENCIL), 0)
    others = [k for k in range(first, min(first + _STENCIL, len(xs))) if k != i]
    slope = 0.0
    for j in others:
        term = (ys[j] - ys[i]) / (xs[j] - xs[i])
        for k in others:
            term = term if k == j else term * (xs[i] - xs[k]) / (xs[j] - xs[k])
        slope = slope + term
    return slope


def _limited(slope: Real, chords: Sequence[Real], i: int) -> Real:
    """Hyman's filter (1983): a cubic is monotone if its end slopes are 0 to 3 times its chord's."""
    for chord in chords[max(i - 1, 0) : i + 1]:
        slope = minimum(maximum(slope, minimum(3.0 * chord, 0.0)), maximum(3.0 * chord, 0.0))
    return slope


def _are_floats(values: Sequence[Any]) -> bool:
    return all(type(value) is float for value in values)
