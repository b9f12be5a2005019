"""Collect the time, from one column or several, as numbers or as timestamps."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np
from numpy.typing import NDArray

from .clock_changes import DAY
from .number_column import NumberColumn
from .numeric_time import SECONDS, SERIAL_RANGE, SERIAL_ZERO, numeric_axis
from .stamp_column import StampColumn
from .table import Request
from .time_axis import TimeAxis
from .time_headings import TimeSource
from .timestamps import looks_like_timestamp, parse_date, split_stamp


class TimeColumn:
    """The first row decides whether the times are numbers."""

    def __init__(self, source: TimeSource, first_row: list[str], request: Request) -> None:
        self.source, self._request = source, request
        first = self.cells([first_row])[0].strip()
        is_date = source.names_a_date and source.unit is None and parse_date(first) is not None
        self.is_numeric = not (len(source.headings) > 1 or is_date or looks_like_timestamp(first))
        self._numbers = NumberColumn(source.title, SECONDS, None)
        self._stamps = StampColumn(source, request)

    def cells(self, rows: Sequence[list[str]]) -> list[str]:
        """One text for each row."""
        columns = [[row[heading.index] for row in rows] for heading in self.source.headings]
        if len(columns) == 1:
            return columns[0]
        if self.source.unit == "h":
            columns[1] = [hour if ":" in hour else f"{hour.strip()}:00" for hour in columns[1]]
        return list(map(_join_date_and_clock if len(columns) == 2 else _join_calendar, *columns))

    def extend(self, cells: Sequence[str], lines: Sequence[int], mark: str | None) -> None:
        if self.is_numeric:
            self._numbers.extend(cells, lines, mark)
        else:
            self._stamps.extend(cells, lines)

    def finish(self, lines: NDArray[np.int64]) -> TimeAxis:
        if not self.is_numeric:
            return self._stamps.finish(lines)
        # Cells with their own unit are in seconds by now.
        source = replace(self.source, unit="s") if self._numbers.cell_units else self.source
        return numeric_axis(self._numbers.finish(), lines, source, self._request)


def _join_date_and_clock(day: str, clock: str) -> str:
    # A workbook's date comes with a midnight of its own.
    day, clock = split_stamp(day)[0].strip().removesuffix("T"), clock.strip()
    if len(day) == 5 and day.isdecimal() and SERIAL_RANGE[0] <= int(day) <= SERIAL_RANGE[1]:
        day = f"{SERIAL_ZERO + timedelta(days=int(day)):%Y-%m-%d}"
    if ":" not in clock:
        if not re.fullmatch(r"0([.,]\d+)?", clock):
            return f"{day} {clock or '(no time)'}"
        seconds = round(float(clock.replace(",", ".")) * DAY)
        clock = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    # A workbook shows 24:00 in a time cell as the first day of its calendar.
    return f"{day} {'24:00' if clock == '1900-01-01T00:00:00' else clock}"


def _join_calendar(year: str, month: str, day: str, hour: str, minute: str = "0") -> str:
    return f"{year.strip()}-{month.strip()}-{day.strip()} {hour.strip()}:{minute.strip():0>2}"
