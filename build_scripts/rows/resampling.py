"""Rows between those of a file, with the inputs that hold there."""

import math
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..host import Model
from ..host.columns import Reals, by_column, complete_rows, time_slack
from ..host.model import MOST_ROWS
from ..host.ramps import ramped
from ..host.stepper import Interpolation
from .feed import Feed


def resampled(
    feed: Feed,
    model: Model,
    way: Interpolation,
    start: float | None,
    stop: float | None,
    every: float | None,
) -> Feed:
    """Without the rows before `start`, and with more at `start` and `every` so often to `stop`."""
    if start is None and every is None:
        return feed
    old, slack = feed.table.time, time_slack(feed.table.time)
    if start is not None and not old[0] - slack <= start <= old[-1] + slack:
        raise InputError(
            f"--start {start:g} is outside the rows, which go from {old[0]:.15g} to "
            f"{old[-1]:.15g} s."
        )
    start = float(old[0]) if start is None else start
    added = _grid(start, min(float(old[-1]), math.inf if stop is None else stop), every)
    added = added[old.searchsorted(added - slack) == old.searchsorted(added + slack, "right")]
    added = added[added < old[-1]]
    kept = np.flatnonzero(old >= start - slack)
    later = old.searchsorted(added)
    sources = later if way == "ends" else later - 1
    complete = np.flatnonzero(complete_rows(len(old), feed.inputs))
    if way == "linear" and len(complete):  # the line goes on past a row that lacks an input
        before = complete.searchsorted(later) - 1
        sources = np.where(before >= 0, complete[before], sources)
    time = np.concatenate([old[kept], added])
    order = time.argsort(kind="stable")
    inputs = {name: column[np.r_[kept, sources]] for name, column in feed.inputs.items()}
    if way == "linear" and len(complete):
        is_on_line = np.r_[np.zeros(len(kept), bool), before >= 0]
        for name in by_column(ramped(model.variables("input"), inputs)):
            known = feed.inputs[name][complete]
            inputs[name][is_on_line] = np.interp(time[is_on_line], old[complete], known)
    inputs = {name: column[order] for name, column in inputs.items()}
    lines = feed.table.lines[np.r_[kept, sources][order]]
    columns = {name: inputs[name] for name in feed.table.columns if name in inputs}
    table = replace(feed.table, time=time[order], lines=lines, columns=columns)
    return replace(feed, table=table, inputs=inputs, has_added_rows=bool(len(added)))


def _grid(start: float, end: float, every: float | None) -> Reals:
    count = math.floor((end - start) / every + 1e-9) if every else 0
    if count >= MOST_ROWS:
        raise InputError(f"That is more than {MOST_ROWS:,} rows. Give a longer --every.")
    return start + (every or 0.0) * np.arange(count + 1.0)
