"""Collect the time, from one column or several, as numbers or as timestamps."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .headings import Heading
from .number_column import NumberColumn
from .numeric_time import SECONDS, numeric_axis
from .stamp_column import StampColumn
from .table import Request
from .time_axis import TimeAxis
from .time_headings import TimeSource
from .time_parts import join_parts
from .timestamps import looks_like_timestamp, parse_date, usual_form
from .unit_spellings import fits


class TimeColumn:
    """The first row decides whether the times are numbers."""

    def __init__(self, source: TimeSource, first_row: list[str], request: Request) -> None:
        self.source, self._request = source, request
        # Only these columns pay for a second look at every cell.
        self._unusual = [
            heading
            for heading in source.headings
            if usual_form(cell := first_row[heading.index]) != cell.strip()
            and not fits(source.unit or "", "s")
        ]
        first = self.cells([first_row])[0].strip()
        is_date = source.names_a_date and source.unit is None and parse_date(first) is not None
        self.is_numeric = not (len(source.headings) > 1 or is_date or looks_like_timestamp(first))
        self._numbers = NumberColumn(source.title, SECONDS, None)
        self._stamps = StampColumn(source, request)

    def cells(self, rows: Sequence[list[str]]) -> list[str]:
        """One text for each row."""
        columns = [self._column(heading, rows) for heading in self.source.headings]
        if len(columns) == 1:
            return columns[0]
        roles = self.source.parts
        return [join_parts(dict(zip(roles, x, strict=True))) for x in zip(*columns, strict=True)]

    def _column(self, heading: Heading, rows: Sequence[list[str]]) -> list[str]:
        cells = [row[heading.index] for row in rows]
        if re.search(r"(?i)(?<![h:])\bm+(in)?:s", f"{heading.text} {heading.units_row}"):
            return list(map(_from_minutes, cells))
        return list(map(usual_form, cells)) if heading in self._unusual else cells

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


def _from_minutes(cell: str) -> str:
    """Under a heading that says mm:ss, 01:30 is no hour and a half."""
    match = re.fullmatch(r"(\d+):([0-5]\d(?:[.,]\d+)?)", cell.strip())
    return f"{int(match[1]) // 60}:{int(match[1]) % 60:02}:{match[2]}" if match else cell
