"""A time that is spread over several columns, joined into the text of one timestamp."""

import re
from datetime import timedelta

from .clock_changes import DAY
from .numeric_time import SERIAL_RANGE, SERIAL_ZERO
from .timestamps import clock_text, parse_clock, split_stamp


def join_parts(parts: dict[str, str]) -> str:
    """`parts` holds a cell for each role of a `TimeSource`. A bad one makes the text unreadable."""
    cells = {role: cell.strip() or "(empty)" for role, cell in parts.items()}
    clock = " ".join(filter(None, (_clock(cells), cells.get("half"))))
    if "date" in cells:
        return f"{_date(cells['date'])} {clock}"
    if "year" in cells:
        return f"{cells['year']}-{cells['month']}-{cells['day']} {clock}"
    if "month" in cells:
        return f"{cells['month']}/{cells['day']} {clock}"
    return _in_hours(cells["day"], clock) if "day" in cells else clock


def _in_hours(day: str, clock: str) -> str:
    """With no month, days only count on."""
    parsed = parse_clock(clock)
    if not day.isdecimal() or parsed is None or parsed[0] > DAY:
        return f"day {day}, {clock}"
    return clock_text(int(day) * DAY + parsed[0])


def _date(cell: str) -> str:
    # A workbook's date comes with a midnight of its own.
    day = split_stamp(cell)[0].strip().removesuffix("T")
    if len(day) == 5 and day.isdecimal() and SERIAL_RANGE[0] <= int(day) <= SERIAL_RANGE[1]:
        return f"{SERIAL_ZERO + timedelta(days=int(day)):%Y-%m-%d}"
    return day


def _clock(cells: dict[str, str]) -> str:
    if "clock" not in cells:
        hour = cells.get("hour", "0")
        finer = (f":{cells.get(role, '0'):0>2}" for role in ("minute", "second"))
        return hour if ":" in hour else hour + "".join(finer)
    clock = cells["clock"]
    if re.fullmatch(r"0([.,]\d+)?", clock):
        return clock_text(round(float(clock.replace(",", ".")) * DAY))
    # A workbook shows 24:00 in a time cell as the first day of its calendar.
    return "24:00" if clock == "1900-01-01T00:00:00" else clock
