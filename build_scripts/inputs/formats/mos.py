"""Modelica's tables: weather as the Buildings library makes it from EPW files, or any other."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from itertools import takewhile

from ...errors import InputError
from ...support.phrases import listed
from ..layout.tabular import Table
from ..table import Grid, InputTable, Request, Row, Wanted
from ..time.axis import DAY, TimeAxis, check_order
from ..time.dates import COMMON_YEAR, LEAP_YEAR
from .decoding import Text
from .weather import WeatherFile, WeatherRecords

DECLARATION = re.compile(r"\s*(?:double|float)\s+(\w+)\s*\(\s*(\d+)\s*,\s*(\d+)\s*\)")
_WEATHER_COMMENT = re.compile(r"#\s*(LOCATION|C2\s+Dry.?bulb)", re.IGNORECASE)
_WEATHER_WIDTH = 30
_FIELDS_READ = 5


def open_modelica_table(text: Text, request: Request) -> Table | WeatherFile:
    start, declaration = _choose_table(text, request.sheet)
    length, width = int(declaration[2]), int(declaration[3])
    opening = takewhile(lambda line: not re.match(r"\s*[\d.+-]", line), text.sample)
    is_weather = width == _WEATHER_WIDTH or any(map(_WEATHER_COMMENT.match, opening))
    if is_weather and width >= _FIELDS_READ and request.header_line is None:
        return WeatherFile(lambda: _read_weather(_rows(text, start, width), length, request))
    grid = Grid(lambda: _rows(text, start, width, with_comments=True), list, ",")
    first_is_time = {"time": "#1"} if request.needs_time else {}
    return Table(grid, replace(request, mapping=first_is_time | dict(request.mapping), decimal="."))


def _choose_table(text: Text, name: str | None) -> tuple[int, re.Match[str]]:
    lines = enumerate(text.lines(), 1)
    tables = {x[1]: (number, x) for number, line in lines if (x := DECLARATION.match(line))}
    if name in tables or (name is None and len(tables) == 1):
        return tables[name or min(tables)]
    raise InputError(f"its tables are {listed(tables)}. Choose one with --sheet NAME.")


def _rows(text: Text, start: int, width: int, with_comments: bool = False) -> Iterator[Row]:
    """The table that is declared on line `start`. A comment above its numbers may name them."""
    for number, line in enumerate(text.lines(), 1):
        if number <= start:
            continue
        numbers, _, comment = line.partition("#")
        fields = numbers.replace(",", " ").replace(";", " ").split()
        if DECLARATION.match(line):
            return
        if len(fields) == width:
            with_comments = False
            yield number, fields
        elif fields:
            raise InputError(
                f"line {number}: {len(fields)} values, but the table declares {width} columns. "
                "It must have one record a line."
            )
        elif with_comments and comment.strip():
            splits = (re.split(gap, comment.strip()) for gap in (r"[,;\t]", r"\s+(?![\s(\[])"))
            yield number, next((x for x in splits if len(x) == width), [comment.strip()])


def _read_weather(rows: Iterator[Row], length: int, request: Request) -> InputTable:
    records = WeatherRecords(rows, [Wanted("time", "s")], request, mark=".")
    axis = records.even_axis or _axis(records)
    if length != len(axis.seconds):
        axis.warnings.append(f"The table declares {length:,} rows, but has {len(axis.seconds):,}.")
    return records.table(axis)


def _axis(records: WeatherRecords) -> TimeAxis:
    seconds = records.times[0]
    check_order(seconds, records.lines)
    year = LEAP_YEAR if 365 * DAY < seconds[-1] <= 366 * DAY else COMMON_YEAR
    how = "the first column, in seconds from 1 January 00:00"
    return TimeAxis(seconds, how, datetime(year, 1, 1))
