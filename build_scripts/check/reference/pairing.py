"""The ways in which a reference's rows may belong to the inputs. A file does not say which."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...host import CO_SIMULATION, MODEL_EXCHANGE, Model
from ...host.columns import Columns, Reals, by_column, is_continuous, time_slack
from ..options import Options
from .tables import BadReference, Stimulus

_LAGGING = (
    "The reference is read as FMPy writes Co-Simulation: each row lags, and has the inputs of the "
    "time of the row before."
)
_INTERPOLATED = (
    "The reference is read as a result of Model Exchange: inputs are interpolated, and each row "
    "has those of its own time, with no lag."
)


def pairings(
    own: Stimulus, table: Stimulus | None, model: Model, options: Options
) -> list[Stimulus]:
    """The likeliest first. An interpolation that the user or the file names is the only one."""
    if options.interpolate is None and own.interpolate == "ends":
        return _guesses(own, table, model, options)
    own = replace(own, interpolate=options.interpolate or own.interpolate)
    if table is None:
        return [own]
    found = [x for x in _guesses(own, table, model, options) if x.interpolate == own.interpolate]
    if not found:
        raise BadReference(_difference_in_times(own.time, table.time))
    return found[:1]


def _guesses(
    own: Stimulus, table: Stimulus | None, model: Model, options: Options
) -> list[Stimulus]:
    """Where the reference has columns for the inputs, those have to fit."""
    may_interpolate = MODEL_EXCHANGE in model.interfaces and options.made_with != CO_SIMULATION
    if table is None:
        interpolated = replace(
            own, interpolate="linear", remark=_INTERPOLATED if own.inputs else ""
        )
        return [own, interpolated] if may_interpolate else [own]
    problem = _difference_in_times(own.time, table.time)
    found = [] if problem else [replace(own, inputs=own.inputs | table.inputs)]
    has_lost_rows = own.inputs.keys() & table.inputs.keys() and np.isin(own.time, table.time).all()
    if problem and has_lost_rows and not options.made_with:
        raise BadReference(problem)
    if problem:
        _require_span(own.time, table.time, model)
    is_first = np.arange(len(own.time)) == 0
    if options.made_with != MODEL_EXCHANGE and CO_SIMULATION in model.interfaces:
        # FMPy sets the inputs of one row's time, steps, and records the next row.
        inputs = _sample(table, model, np.concatenate([own.time[:1], own.time[:-1]]), is_first)
        if _agree(own.inputs, inputs):
            found.append(
                replace(own, inputs=own.inputs | inputs, interpolate="ends", remark=_LAGGING)
            )
    if may_interpolate or options.made_with == MODEL_EXCHANGE:
        is_before_event = np.append(np.diff(own.time) == 0.0, False)
        inputs = _sample(table, model, own.time, is_before_event | is_first)
        complete = table.rows(table.complete)
        ramps = (complete.time, complete.inputs) if own.inputs.keys() <= inputs.keys() else None
        if _agree(own.inputs, inputs):
            linear = replace(own, interpolate="linear", ramps=ramps, remark=_INTERPOLATED)
            found.append(replace(linear, inputs=own.inputs | inputs))
    if not found:
        raise BadReference(problem)
    return found


def _agree(recorded: Columns, sampled: Columns) -> bool:
    for name in recorded.keys() & sampled.keys():
        one, other = recorded[name], sampled[name]
        if one.dtype == object:
            same = one == other
        else:
            same = np.isclose(one, other, 1e-6, 1e-9 * np.fmax.reduce(np.abs(one)), equal_nan=True)
        if not same.all():
            return False
    return True


def _difference_in_times(time: Reals, given: Reals) -> str:
    if len(time) != len(given):
        return (
            f"It has {len(time):,} rows, up to {time[-1]:.15g} s, but the input file has "
            f"{len(given):,}, up to {given[-1]:.15g} s."
        )
    if (differs := np.abs(time - given) > time_slack(time)).any():
        row = differs.argmax()
        return f"It has {time[row]:.15g} s where the input file has {given[row]:.15g}."
    return ""


def _require_span(time: Reals, given: Reals, model: Model) -> None:
    """FMPy runs the default experiment unless told otherwise, however long the input is."""
    slack, stop = time_slack(time), model.default_span[1]
    if time[-1] < given[-1] - slack and (stop is None or abs(time[-1] - stop) > slack):
        raise BadReference(
            f"It stops at {time[-1]:.15g} s, but the input file goes on to {given[-1]:.15g} s."
        )


def _sample(table: Stimulus, model: Model, at: Reals, is_before: NDArray[np.bool_]) -> Columns:
    """The inputs at other times: the continuous ones interpolated, and the others held.

    `is_before` asks for the value before a jump at that time.
    """
    time, slack, variables = table.time, time_slack(table.time), by_column(model.variables("input"))
    first_here = np.searchsorted(time, at - slack, "left")
    last_here = np.searchsorted(time, at + slack, "right") - 1
    is_between = first_here > last_here

    def sampled(column: NDArray[Any], interpolates: bool) -> NDArray[Any]:
        # A value that is held may jump without a repeated time.
        before = first_here if interpolates else np.minimum(first_here, last_here - 1)
        rows = np.clip(np.where(is_before & ~is_between, before, last_here), 0, len(time) - 1)
        values: NDArray[Any] = column[rows]
        return np.where(is_between, np.interp(at, time, column), values) if interpolates else values

    return {name: sampled(x, is_continuous(variables[name])) for name, x in table.inputs.items()}
