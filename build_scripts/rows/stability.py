"""Finds out whether another maker's Co-Simulation has gone wrong at the steps that it was given."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..errors import FmuError
from ..host import CO_SIMULATION, MODEL_EXCHANGE, Archive, Model, Result, simulate
from ..host.columns import Reals, by_column, is_continuous
from .feed import Feed

_NOTABLE = 0.01  # of the range that an output covers
_ROUNDING = 1e-6  # of its size
_SWINGS = 3  # changes in a row, each against the one before


def instability(
    model: Model, interface: str, feed: Feed, result: Result, step: float | None, **options: Any
) -> Iterator[str]:
    """A warning, if half the step gives another result. `options` are those of `simulate`.

    That second run is made only on suspicion: an output swings up and down from row to row, or
    the FMU is known to use Euler's method.
    """
    if not isinstance(model, Archive) or model.is_ours or interface != CO_SIMULATION:
        return
    is_static = MODEL_EXCHANGE in model.interfaces and not model.states
    if model.has_fixed_step or model.internal_step or is_static:
        return
    variables = {
        name: variable
        for name, variable in by_column(model.variables("output") or model.states).items()
        if is_continuous(variable)
    }
    time = result.time
    if not model.takes_one_euler_step:
        ends = {name: _end_of_widest_swing(result.outputs[name]) for name in variables}
        variables = {name: variable for name, variable in variables.items() if ends[name]}
        time = time[: max(ends.values(), default=0)]
    if not (variables and (gaps := np.diff(time)).any()):
        return
    longest = min(float(np.median(gaps[gaps > 0.0])), step or np.inf)
    try:
        finer = simulate(
            model,
            time,
            {name: column[: len(time)] for name, column in feed.inputs.items()},
            feed.parameters,
            interface=interface,
            recorded=list(dict.fromkeys(variables.values())),
            step=longest / 2,
            may_end=True,
            **options,
        ).outputs
    except FmuError:
        return
    for name, fine in finer.items():
        known = fine[np.isfinite(fine)]
        if not len(known):
            continue
        moves = np.nan_to_num(np.abs(result.outputs[name][: len(time)] - fine))
        if (is_off := moves > _NOTABLE * np.ptp(known) + _ROUNDING * np.abs(known).max()).any():
            row = int(is_off.argmax())
            cure = "--interface me, or " if MODEL_EXCHANGE in model.interfaces else ""
            yield (
                f"{feed.place(row)}: {name} is {result.outputs[name][row]:.6g}, but "
                f"{fine[row]:.6g} with half the step. The FMU's own solver is unstable or inexact "
                f"at steps of {longest:g} s. Give {cure}a shorter --step."
            )
            return


def _end_of_widest_swing(column: Reals) -> int:
    """The number of rows up to there, or 0 if it never swings."""
    if len(column) <= _SWINGS:
        return 0
    with np.errstate(all="ignore"):
        changes = np.lib.stride_tricks.sliding_window_view(np.diff(column), _SWINGS)
        against = changes[:, 1:] / changes[:, :-1] < -0.5
    widths = np.where(against.all(axis=1), np.abs(changes).min(axis=1), 0.0)
    is_notable = widths.max() > _ROUNDING * np.abs(column[widths.argmax()])
    return int(widths.argmax()) + _SWINGS + 1 if is_notable else 0
