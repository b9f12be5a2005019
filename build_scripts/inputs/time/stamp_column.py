"""Collect a column of timestamps. Each distinct date is parsed once, and settled at the end."""

import re
from array import array
from collections.abc import Sequence
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...support.phrases import counted
from ..columns.headings import letters
from ..table import Request
from .axis import DAY, TimeAxis, check_order, from_clock
from .dates import SeenDate, resolve_dates
from .source import TimeSource
from .timestamps import parse_clock, parse_date, split_stamp

_NO_DATE = -1


class StampColumn:
    def __init__(self, source: TimeSource, request: Request) -> None:
        self._source, self._request = source, request
        self._dates: list[SeenDate] = []
        self._date_numbers = {"": _NO_DATE}
        self._days, self._seconds, self._offsets = array("i"), array("d"), array("f")

    def extend(self, cells: Sequence[str], lines: Sequence[int]) -> None:
        for cell, line in zip(cells, lines, strict=True):
            day, clock_text = split_stamp(cell.strip())
            number = self._date_numbers.get(day)
            if number is None:
                number = self._add_date(day, cell, line)
            clock = parse_clock(clock_text)
            if clock is None or (clock[0] > DAY and day) or not (day or clock_text):
                raise self._unreadable(cell, line)
            self._days.append(number)
            self._seconds.append(clock[0])
            self._offsets.append(clock[1])

    def finish(self, lines: NDArray[np.int64]) -> TimeAxis:
        numbers = np.frombuffer(self._days, dtype=np.intc)
        seconds = np.frombuffer(self._seconds, dtype=np.float64)
        offsets = np.frombuffer(self._offsets, dtype=np.float32)
        self._check_all_or_none(numbers == _NO_DATE, lines, "a date")
        self._check_all_or_none(np.isnan(offsets), lines, "an offset from UTC")
        if self._dates:
            axis = self._dated_axis(numbers, seconds, offsets, lines)
        else:
            axis = _times_of_day(seconds - np.nan_to_num(offsets), lines)
        if (repeats := np.flatnonzero(np.diff(axis.seconds) == 0.0)).size:
            line = lines[::-1][repeats[0]] if axis.newest_first else lines[repeats[0] + 1]
            axis.warnings.append(
                f"The time stands still in {counted(repeats.size, 'row')}, as on line {line}. If "
                "another column holds a part of it, give --map time=A+B; if the clocks went back, "
                "--timezone."
            )
        return axis

    def _dated_axis(
        self,
        numbers: NDArray[np.intc],
        seconds: NDArray[np.float64],
        offsets: NDArray[np.float32],
        lines: NDArray[np.int64],
    ) -> TimeAxis:
        if re.search("utc|gmt", letters(self._source.title)):  # a clock with no summer time
            offsets = np.nan_to_num(offsets)
        days = resolve_dates(self._dates, self._date_order())
        has_year = self._dates[0].written.year is not None
        if self._request.timezone and not (days.certain and has_year):
            raise InputError(
                f"{self._dates[0].place}: --timezone needs to know which day "
                f"'{self._dates[0].text}' is. Give dates with years, and --date-order."
            )
        ordinals = np.array(days.ordinals)
        axis = from_clock(
            (ordinals - ordinals[0])[numbers] * DAY + seconds,
            datetime.fromordinal(days.ordinals[0]),
            None if np.isnan(offsets[0]) else offsets.astype(np.float64),
            lines,
            self._request.timezone,
            f"timestamps, {days.order}" if days.order else "timestamps",
            knows_weekdays=days.certain and has_year,
        )
        if not days.certain:
            axis.origin = None
        return axis

    def _add_date(self, day: str, cell: str, line: int) -> int:
        written = parse_date(day)
        if written is None:
            raise self._unreadable(cell, line)
        self._date_numbers[day] = len(self._dates)
        self._dates.append(SeenDate(written, cell.strip(), self._place(line)))
        return self._date_numbers[day]

    def _date_order(self) -> str | None:
        if "month" in self._source.parts and "year" not in self._source.parts:
            return "mdy"  # as the parts were joined
        if self._request.date_order:
            return self._request.date_order
        heading = self._source.headings[0]
        text = f"{heading.text} {heading.units_row}".casefold()
        if re.search(r"\b(dd|tt|jj)\Wmm\W", text):
            return "dmy"
        is_energyplus = text.strip() == "date/time" and self._dates[0].written.year is None
        return "mdy" if is_energyplus or re.search(r"(?<!y\W)\bmm\Wdd\W", text) else None

    def _check_all_or_none(
        self, lacking: NDArray[np.bool_], lines: NDArray[np.int64], what: str
    ) -> None:
        if lacking.any() and not lacking.all():
            raise InputError(
                f"{self._place(lines[lacking.argmax()])}: this time lacks {what}, while line "
                f"{lines[lacking.argmin()]} has one. Write all times alike."
            )

    def _unreadable(self, cell: str, line: int) -> InputError:
        problem = (
            f"{cell.strip()[:60]!r} is no timestamp" if cell.strip() else "the time is missing"
        )
        return InputError(
            f"{self._place(line)}: {problem}. Write it like 2024-03-31 14:30, or choose another "
            "column with --map time=COLUMN."
        )

    def _place(self, line: int) -> str:
        return f"line {line}, column {self._source.title}"


def _times_of_day(seconds: NDArray[np.float64], lines: NDArray[np.int64]) -> TimeAxis:
    midnights = np.cumsum(np.diff(seconds, prepend=seconds[0]) < -DAY / 2)
    seconds = np.round(seconds - seconds[0] + DAY * midnights, 6)
    check_order(seconds, lines, "If a column has the date, give --map time=DATE+TIME. ")
    how = "clock readings, running past midnight" if midnights[-1] else "clock readings"
    return TimeAxis(seconds, f"{how}; seconds from the first row")
