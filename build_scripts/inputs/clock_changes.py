"""Local clock readings to real time. Readings count seconds from midnight on a given day."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError

HOUR, DAY = 3600.0, 86400.0
# Clocks go back early on a Sunday in these months, on either hemisphere.
_AUTUMN_MONTHS = (3, 4, 9, 10, 11)
_SUNDAY = 6


def find_zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            f"--timezone {name} is unknown. Give a name like Europe/Berlin or America/Chicago."
        ) from None


def zone_offsets(
    clock: NDArray[np.float64], midnight: datetime, zone: ZoneInfo, lines: NDArray[np.int64]
) -> NDArray[np.float64]:
    """Each reading's offset from UTC. The file's order tells the two repeated hours apart."""

    def offset(seconds: float, fold: int = 0) -> float:
        moment = (midnight + timedelta(seconds=seconds)).replace(fold=fold)
        return (zone.utcoffset(moment) or timedelta()).total_seconds()

    days = clock // DAY
    starts = [0, *(np.flatnonzero(np.diff(days)) + 1).tolist()]
    offsets = np.empty_like(clock)
    for start, stop in zip(starts, [*starts[1:], len(clock)], strict=True):
        offsets[start:stop] = offset(days[start] * DAY)
        if offset(days[start] * DAY - 1) == offset((days[start] + 1) * DAY, fold=1):
            continue
        for row in range(start, stop):
            first, second = offset(clock[row]), offset(clock[row], fold=1)
            if first < second:
                raise InputError(
                    f"line {lines[row]}: clocks in {zone.key} skip "
                    f"{midnight + timedelta(seconds=clock[row])}. If the logger ignores summer "
                    "time, leave out --timezone."
                )
            step = clock[row] - first - (clock[row - 1] - offsets[row - 1]) if row else HOUR
            is_hourly = row + 1 == len(clock) or clock[row + 1] - clock[row] >= HOUR
            offsets[row] = second if step < 0 or (step == 0 and is_hourly) else first
    return offsets


def repeated_hours(clock: NDArray[np.float64], midnight: datetime) -> list[int]:
    """The rows at which a regular log with no known zone starts an autumn hour again."""
    steps = np.diff(clock)
    if (steps > 0).all() or not (steps > 0).any():
        return []
    usual_step = np.median(steps[steps > 0])
    suspects = np.flatnonzero(steps <= 0) + 1
    suspects = suspects[abs(steps[suspects - 1] + HOUR - usual_step) <= usual_step / 2]
    rows: list[int] = []
    for row in suspects.tolist():
        moment = midnight + timedelta(seconds=clock[row])
        is_that_night = moment.month in _AUTUMN_MONTHS and moment.weekday() == _SUNDAY
        is_first = not rows or clock[row] - clock[rows[-1]] > 300 * DAY
        if is_that_night and 1 <= moment.hour <= 3 and is_first and steps[row - 1] + HOUR > 0:
            rows.append(row)
    return rows
