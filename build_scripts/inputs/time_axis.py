"""Times in the order of a table's rows, and the rule that they never run backwards."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .clock_changes import HOUR, find_zone, repeated_hours, zone_offsets


@dataclass
class TimeAxis:
    seconds: NDArray[np.float64]
    how: str
    origin: datetime | None = None
    newest_first: bool = False  # the file's rows must be reversed to match `seconds`
    warnings: list[str] = field(default_factory=list)


def check_order(seconds: NDArray[np.float64], lines: NDArray[np.int64], advice: str) -> None:
    backwards = np.flatnonzero(seconds[1:] < seconds[:-1])
    if backwards.size:
        row = backwards[0] + 1
        raise InputError(
            f"line {lines[row]}: the time is {seconds[row - 1] - seconds[row]:.10g} s earlier "
            f"than on line {lines[row - 1]}. {advice}"
        )


def _runs_backwards(seconds: NDArray[np.float64]) -> bool:
    earlier, later = (seconds[1:] < seconds[:-1]).sum(), (seconds[1:] > seconds[:-1]).sum()
    return bool(seconds[-1] < seconds[0] and earlier > 4 * later)


def from_clock(
    clock: NDArray[np.float64],
    midnight: datetime,
    offsets: NDArray[np.float64] | None,
    lines: NDArray[np.int64],
    timezone: str | None,
    how: str,
    knows_weekdays: bool = True,
) -> TimeAxis:
    """Seconds from the first row, for clock readings that count from `midnight`."""
    newest_first = _runs_backwards(clock if offsets is None else clock - offsets)
    if newest_first:
        clock, lines = clock[::-1], lines[::-1]
        offsets = None if offsets is None else offsets[::-1]
        how += ", reversed since the newest row comes first"
    advice = "Sort the rows by time."
    warnings = []
    if offsets is not None:
        how += ", with their offsets from UTC"
    elif timezone is not None:
        offsets = zone_offsets(clock, midnight, find_zone(timezone), lines)
        how += f", in {timezone}"
    else:
        offsets = np.zeros_like(clock)
        advice = "Sort the rows by time or, if the clocks went back here, give --timezone."
        for row in repeated_hours(clock, midnight) if knows_weekdays else []:
            offsets[row:] -= HOUR
            warnings.append(
                f"The clock repeats an hour on line {lines[row]}, taken as the end of summer "
                "time: time keeps increasing. Give --timezone to correct for spring as well."
            )
    seconds = clock - offsets
    seconds -= seconds[0]
    seconds.round(6, out=seconds)
    check_order(seconds, lines, advice)
    origin = midnight + timedelta(seconds=clock[0])
    return TimeAxis(seconds, f"{how}; seconds from the first row", origin, newest_first, warnings)
