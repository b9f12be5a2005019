"""A time column of plain numbers: elapsed time, a spreadsheet's day numbers, or Unix time."""

from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from fmus.declare.units import UnitError

from ...errors import InputError
from ..table import Request, Wanted
from ..values.units import fits, standard_unit, to_wanted
from .axis import DAY, TimeAxis, check_order, from_clock
from .dates import SERIAL_RANGE, SERIAL_ZERO
from .source import TimeSource

SECONDS = Wanted("time", "s")
_UNIX_ZERO = datetime(1970, 1, 1)
_UNIX_RANGE = (3e8, 4.2e9)


def numeric_axis(
    values: NDArray[np.float64], lines: NDArray[np.int64], source: TimeSource, request: Request
) -> TimeAxis:
    if (missing := np.isnan(values)).any():
        raise InputError(
            f"line {lines[missing.argmax()]}, column {source.title}: the time is missing. "
            "Fill it in, or delete the row."
        )
    unit = source.unit
    if source.names_a_date and not fits(unit or "", "s") and _within(values, SERIAL_RANGE):
        unit = "serial"
    if unit == "serial" or (unit is None and _are_clearly_serials(values)):
        return _serial_axis(values, lines, request)
    if source.names_a_date:
        for unix_unit, per_second in (("s", 1), ("ms", 1000)):
            is_stated = standard_unit(unit or unix_unit) in (unix_unit, None)
            if is_stated and _within(values / per_second, _UNIX_RANGE):
                start = _UNIX_ZERO + timedelta(seconds=values[0] / per_second)
                clock = (values - values[0]) / per_second
                how = f"Unix time in {unix_unit}"
                return from_clock(clock, start, np.zeros_like(clock), lines, None, how)
    return _elapsed_axis(values, lines, source)


def _elapsed_axis(
    values: NDArray[np.float64], lines: NDArray[np.int64], source: TimeSource
) -> TimeAxis:
    option = f"--map 'time={source.headings[0].text or source.title}"
    try:
        with np.errstate(over="ignore"):
            seconds = to_wanted(values, source.unit or "s", SECONDS)
    except UnitError as error:
        raise InputError(
            f"column {source.title}: {error}. Give the unit with {option}:UNIT'."
        ) from None
    if (infinite := np.isinf(seconds)).any():
        raise InputError(f"line {lines[infinite.argmax()]}: the time is too large.")
    check_order(seconds, lines, "If this column is no time, give --map time=COLUMN. ")
    if source.unit:
        return TimeAxis(seconds, f"in {standard_unit(source.unit)}")
    axis = TimeAxis(seconds, "taken as seconds")
    if _could_be_serials(values):
        axis.warnings.append(
            f"Column {source.title} is taken as seconds. If it holds a spreadsheet's day numbers, "
            f"give {option}:serial'."
        )
    elif source.names_a_date and values[0] > _UNIX_RANGE[1]:
        raise InputError(
            f"line {lines[0]}, column {source.title}: {values[0]:.0f} is no known kind of "
            f"timestamp. Write it like 2024-03-31 14:30, or give its unit with {option}:UNIT'."
        )
    return axis


def _serial_axis(
    values: NDArray[np.float64], lines: NDArray[np.int64], request: Request
) -> TimeAxis:
    if (outside := (values < 1) | (values > SERIAL_RANGE[1])).any():
        row = outside.argmax()
        raise InputError(f"line {lines[row]}: {values[row]:.15g} is no spreadsheet day number.")
    first_day = int(values[0])
    clock = (values - first_day) * DAY
    # Day numbers are saved with few decimals, which leaves 3599.97 for an hour.
    is_fast = (abs(np.diff(clock)) < 5).any() and abs(clock - np.round(clock)).max() > 0.05
    clock = np.round(clock, 3 if is_fast else 0)
    midnight = SERIAL_ZERO + timedelta(days=first_day)
    return from_clock(clock, midnight, None, lines, request.timezone, "spreadsheet day numbers")


def _within(values: NDArray[np.float64], limits: tuple[float, float]) -> bool:
    return bool(limits[0] <= values.min() and values.max() <= limits[1])


def _could_be_serials(values: NDArray[np.float64]) -> bool:
    if len(values) < 2 or not _within(values, SERIAL_RANGE):
        return False
    return bool((values % 1).any() or np.median(abs(np.diff(values))) <= 1)


def _are_clearly_serials(values: NDArray[np.float64]) -> bool:
    """Odd fractions that are all whole minutes of a day do not come from a count of seconds."""
    if not _could_be_serials(values):
        return False
    minutes = values % 1 * 1440
    is_odd = abs(values - np.round(values, 4)).max() > 1e-6
    return bool(is_odd and abs(minutes - np.round(minutes)).max() < 0.01)
