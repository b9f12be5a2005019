"""Widens a tolerance band in time."""

import numpy as np

from ...host.columns import Reals


def widened(time: Reals, lower: Reals, upper: Reals, reach: float) -> tuple[Reals, Reals]:
    """At each time, the least and the most that the band reaches within `reach` seconds."""
    finite = np.isfinite(lower) & np.isfinite(upper)
    lower, upper = lower.copy(), upper.copy()
    if finite.any():
        upper[finite] = _upper_bound(time[finite], upper[finite], reach)
        lower[finite] = -_upper_bound(time[finite], -lower[finite], reach)
    return lower, upper


def _upper_bound(time: Reals, values: Reals, reach: float) -> Reals:
    """A line through the rows is highest at one of them, or at an end of the window."""
    windows = np.column_stack(
        [time.searchsorted(time - reach), time.searchsorted(time + reach, "right")]
    )
    at_rows = np.maximum.reduceat(np.append(values, 0.0), windows.ravel())[::2]
    at_ends = [np.interp(time + shift, time, values) for shift in (-reach, reach)]
    return np.asarray(np.max([at_rows, *at_ends], axis=0))
