"""Read the inputs from the rows of a delimited file or a sheet."""

import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import chain, dropwhile, islice

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ..columns.absence import require_columns
from ..columns.headings import Heading
from ..columns.legend import Legend
from ..columns.matching import candidates, match_inputs
from ..limits import check_rows
from ..table import Grid, InputTable, Request, Row
from ..time.axis import OrderError, TimeAxis, even_axis
from ..time.column import TimeColumn
from ..time.source import TimeSource, find_time
from ..values.column import DecimalMark, MissingCodes
from .body import Body
from .cells import is_data, is_stamp
from .feeds import Feed, fill
from .header import find_header
from .series import about_interleaved, chosen_rows, refuse_stacked

_SAMPLE_ROWS = 100


class Table:
    def __init__(self, grid: Grid, request: Request) -> None:
        self._grid, self._request = grid, request
        self._header = find_header(grid, request)
        around = [cells for _, cells in self._header.above]
        self._explain(around)
        # The end of a sheet is reached only by reading all of it.
        if self._header.rows and (grid.separator or self._leaves_doubt()):
            below = grid.last_rows()
            ends = (i for i, cells in reversed(list(enumerate(below))) if is_data(cells[0]))
            self._explain(around + below[next(ends, -1) + 1 :])

    def _explain(self, rows: list[list[str]]) -> None:
        self._legend = Legend([x for x in rows if x not in self._header.rows], self._grid.separator)
        self.headings = [self._legend.explain(heading) for heading in self._header.headings]

    def _leaves_doubt(self) -> bool:
        found = candidates(self.headings, self._request)
        return any(
            not any(
                x.text == one.name or x.reading_for(one.unit)[1] or x.legend_unit
                for x in found[one.name]
            )
            for one in self._request.wanted
            if one.name not in (*self._request.fixed, *self._request.mapping)
        )

    def read(self) -> InputTable:
        request, separator = self._request, self._grid.separator
        require_columns(self.headings, request)
        sources = match_inputs(self.headings, request)
        rows = self._rows()
        top = list(islice(rows, _SAMPLE_ROWS))
        sample = [(line, cells + [""] * len(self.headings)) for line, cells in top]
        sample_cells = [cells for _, cells in sample]
        clock = self._find_time(sample_cells)
        time = TimeColumn(clock, sample_cells, request) if clock and not request.time_step else None
        feeds = [Feed(one, self.headings, sample_cells, request, separator) for one in sources]
        used = [source.heading.index for source in sources]
        others = [
            x for x in self.headings if x.index not in used and not (clock and x in clock.headings)
        ]
        doubts = list(about_interleaved(sample, time.cells(sample_cells), others)) if time else []
        time_index = clock.headings[0].index if clock else None
        body = Body(self._header, used, time_index, separator, MissingCodes(request.missing))
        decimal = DecimalMark(request.decimal, point_is_usual=separator not in (";", None))
        lines = self._collect(body.batches(chain(top, rows)), feeds, time, decimal)

        axis = self._axis(time, lines, others, sample_cells)
        order = slice(None, None, -1 if axis.newest_first else 1)
        table = InputTable(
            time=axis.seconds,
            columns={},
            lines=lines[order],
            has_time=bool(time or request.time_step),
            origin=axis.origin,
            notes=[*self._grid.notes, *[f"time: {axis.how}"] * request.needs_time],
            warnings=[*axis.warnings, *doubts],
            unused=[heading.name for heading in self.headings if heading.index not in used],
            is_weather=axis.origin is not None and all(x.heading.name != "phi" for x in sources),
        )
        fill(table, feeds, order, self._legend, request)
        self._report_layout(table, body, decimal)
        return table

    def number_headings(self) -> list[Heading]:
        """The columns that hold a number in the first rows, and are no part of the time."""
        top = [cells + [""] * len(self.headings) for _, cells in islice(self._rows(), _SAMPLE_ROWS)]
        clock = self._find_time(top)
        others = (x for x in self.headings if not (clock and x in clock.headings))
        return [
            x
            for x in others
            if any(is_data(cells[x.index]) and not is_stamp(cells[x.index]) for cells in top)
        ]

    def _rows(self) -> Iterator[Row]:
        rows = dropwhile(lambda row: row[0] < self._header.first_line, self._grid.rows())
        return chosen_rows(rows, self.headings, self._request)

    def _find_time(self, top: list[list[str]]) -> TimeSource | None:
        request = self._request
        # The column of a fixed input is no time either, as a lone 't' might seem.
        inputs = {one for found in candidates(self.headings, request).values() for one in found}
        free = [heading for heading in self.headings if heading not in inputs]
        try:
            return find_time(self.headings, free, top, request) if request.needs_time else None
        except InputError:
            if request.time_step and "time" not in request.mapping:
                return None
            raise

    def _collect(
        self,
        batches: Iterator[tuple[list[int], list[list[str]]]],
        feeds: Sequence[Feed],
        time: TimeColumn | None,
        decimal: DecimalMark,
    ) -> NDArray[np.int64]:
        """Pass every row to the feeds and the time, and give the rows' lines."""
        lines = array("q")
        for batch_lines, batch in batches:
            cells = [feed.cells(batch) for feed in feeds]
            times = time.cells(batch) if time else []
            decimal.learn([*cells, times] if time and time.is_numeric else cells, batch)
            if time:
                time.extend(times, batch_lines, decimal.mark)
            for feed, column_cells in zip(feeds, cells, strict=True):
                feed.column.extend(column_cells, batch_lines, decimal.mark)
            lines.extend(batch_lines)
            check_rows(len(lines))
            if self._request.progress:
                self._request.progress(len(lines))
        if not lines:
            raise InputError("there are no data rows below the header.")
        return np.frombuffer(lines, dtype=np.int64)

    def _axis(
        self,
        time: TimeColumn | None,
        lines: NDArray[np.int64],
        others: Sequence[Heading],
        top: list[list[str]],
    ) -> TimeAxis:
        if self._request.time_step:
            return even_axis(len(lines), self._request.time_step)
        if time is None:
            axis = even_axis(len(lines), 1.0)
            axis.how = "no column, so the rows count as 0, 1, 2, … s"
            if self._request.needs_time and any(_may_be_time(one, top) for one in others):
                axis.warnings.append(
                    "No column was found for the time, so the rows count as 0, 1, 2, … s. "
                    "Name one with --map time=COLUMN or --map time=A+B+…, or give --time-step."
                )
            return axis
        try:
            axis = time.finish(lines)
        except OrderError as error:
            refuse_stacked(self._rows(), others, error.line)
            raise
        axis.how = f"column {time.source.title}{time.how}, {axis.how}"
        return axis

    def _report_layout(self, table: InputTable, body: Body, decimal: DecimalMark) -> None:
        if decimal.mark == ",":
            table.notes.append("Numbers have a decimal comma")
        elif decimal.assumed and self._grid.separator != ",":
            table.notes.append("Numbers like 1.234 have a decimal point; if not, give --decimal ,")
        if self._header.above and not self._header.rows:
            table.notes.append(f"No header: the data start on line {self._header.first_line}")
        if body.footer_lines:
            table.warnings.append(
                f"Left out as totals or remarks: everything from line {body.footer_lines[0]} on."
            )
        if body.short_lines:
            others = " and later ones have" if len(body.short_lines) > 1 else " has"
            table.warnings.append(
                f"Line {body.short_lines[0]}{others} fewer cells than the header; "
                "the last ones are taken as empty."
            )


def _may_be_time(heading: Heading, top: list[list[str]]) -> bool:
    """Any column of digits may be, unless it is constant in a whole short table."""
    cells = {cell for row in top if re.search(r"\d", cell := row[heading.index])}
    return len(cells) > (len(top) < _SAMPLE_ROWS)
