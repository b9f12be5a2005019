"""What EPW and .mos files share: four quantities, their missing-value codes and their checks."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ..columns.absence import require_columns
from ..columns.headings import Heading
from ..columns.matching import Source, match_inputs
from ..limits import check_rows
from ..refusals import CurableError, Cure
from ..table import InputTable, Request, Row, Wanted
from ..time.axis import TimeAxis, even_axis
from ..values.column import NumberColumn, check_any_value
from ..values.units import to_wanted

# In the order of both formats: description, our name, unit, and the code from which a value
# is missing.
_QUANTITIES = (
    ("dry bulb temperature", "T", "degC", 99.9),
    ("dew point temperature", "T_dew", "degC", 99.9),
    ("relative humidity", "phi", "%", 999.0),
    ("station pressure", "p", "Pa", 999999.0),
)
_HEADINGS = tuple(
    Heading(index, text, name, unit, meaning=text)
    for index, (text, name, unit, _) in enumerate(_QUANTITIES)
)
_NEGATIVE_CODES = -99  # which converters pass on from their sources
_MAX_HUMIDITY = 1.1
_MAX_PRESSURE_IN_HPA, _MAX_PRESSURE_IN_KPA = 1200, 120
_BATCH_ROWS = 2000


@dataclass(frozen=True)
class WeatherFile:
    read: Callable[[], InputTable]
    headings: Sequence[Heading] = _HEADINGS

    def number_headings(self) -> list[Heading]:
        return list(self.headings)


class WeatherRecords:
    """Reads records that begin with `time_fields` and go on with the four quantities."""

    def __init__(
        self, records: Iterator[Row], time_fields: Sequence[Wanted], request: Request, mark: str
    ) -> None:
        if "time" in request.mapping or request.where:
            raise InputError(
                "a weather file has its own time and rows. Leave out --map time=… and --where, "
                "or read it as a plain table with --header-line 0."
            )
        require_columns(_HEADINGS, request)
        self._sources = match_inputs(_HEADINGS, request)
        columns = {i: NumberColumn(f"'{one.name}'", one, None) for i, one in enumerate(time_fields)}
        for source in self._sources:
            heading = source.heading
            as_written = Wanted(source.wanted.name, heading.unit)
            columns[len(time_fields) + heading.index] = NumberColumn(
                heading.title, as_written, None, request.missing
            )
        lines: list[int] = []
        while batch := list(islice(records, _BATCH_ROWS)):
            batch_lines = [line for line, _ in batch]
            for index, column in columns.items():
                column.extend([cells[index] for _, cells in batch], batch_lines, mark)
            lines += batch_lines
            check_rows(len(lines))
            if request.progress:
                request.progress(len(lines))
        if not lines:
            raise InputError("there are no data rows below the header.")
        self.lines = np.array(lines, dtype=np.int64)
        self.even_axis = even_axis(len(lines), request.time_step) if request.time_step else None
        self.times = [columns.pop(index).finish() for index in range(len(time_fields))]
        self._values = {i - len(time_fields): column.finish() for i, column in columns.items()}
        for field, values in zip(time_fields, self.times, strict=True):
            if (missing := np.isnan(values)).any():
                raise InputError(f"line {lines[missing.argmax()]}: the {field.name} is missing.")

    def table(self, axis: TimeAxis) -> InputTable:
        return InputTable(
            time=axis.seconds,
            columns={source.wanted.name: self._column(source) for source in self._sources},
            lines=self.lines,
            has_time=True,
            origin=axis.origin,
            notes=[f"time: {axis.how}", *(source.note(set()) for source in self._sources)],
            warnings=[*axis.warnings, *(one.doubt for one in self._sources if one.doubt)],
            is_weather=True,
        )

    def _column(self, source: Source) -> NDArray[np.float64]:
        heading = source.heading
        written = self._values[heading.index]
        is_code = (written >= _QUANTITIES[heading.index][3]) | (written <= _NEGATIVE_CODES)
        values = np.where(is_code, np.nan, written)
        check_any_value(values, heading.title, source.wanted)
        unit = source.unit or heading.unit or ""
        if heading.name == "phi":
            too_high = to_wanted(values, unit, Wanted("phi", "1")) > _MAX_HUMIDITY
            if too_high.any():
                raise InputError(
                    f"{self._first(too_high, values, heading)} % is above 110 %. Correct it, "
                    "mark it as missing with 999, or use the dew point with Air_pTTdew."
                )
        if heading.name == "p":
            pressure = to_wanted(values, unit, Wanted("p", "Pa"))
            if (too_low := (pressure > 0) & (pressure <= _MAX_PRESSURE_IN_HPA)).any():
                likely = "kPa" if pressure[too_low][0] <= _MAX_PRESSURE_IN_KPA else "hPa"
                raise CurableError(
                    f"{self._first(too_low, values, heading)} can only be {likely}, but weather "
                    f"files give Pa. Is the whole column in {likely}?",
                    Cure.map(source.wanted.name, f"p:{likely}"),
                )
        return to_wanted(values, source.unit, source.wanted) if source.unit else values

    def _first(self, bad: NDArray[np.bool_], values: NDArray[np.float64], heading: Heading) -> str:
        row = bad.argmax()
        return f"line {self.lines[row]}, column {heading.title}: {values[row]:g}"
