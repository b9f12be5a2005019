"""Reads a result file strictly, as the columns of one FMU."""

import csv
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, get_args

import numpy as np
from fmpy.model_description import ModelVariable
from numpy.typing import NDArray

from ...errors import InputError
from ...host import Model
from ...host.columns import (
    REAL_TYPES,
    TEXT_TYPES,
    Columns,
    by_column,
    column_names,
    is_missing,
    plain,
)
from ...host.stepper import Interpolation
from ...rows.results import interpolation_column
from ...rows.settings import resolve_settings, too_large
from ...support.phrases import listed
from ..options import Options
from .tables import BadReference, Reference, Stimulus

_ROWS_AT_ONCE = 8192
_BOOLEANS = {"true": True, "false": False, "1": True, "0": False}

Row = tuple[int, list[str]]


@dataclass(frozen=True)
class ReferenceFile:
    reference: Reference
    unknown: list[str]
    """Columns that are no variable of the FMU."""

    blank: dict[str, NDArray[np.bool_]]
    """Where each expected number is left empty."""


def read_reference(path: Path, archive: Model, options: Options) -> ReferenceFile:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            reader = csv.reader(_whole_lines(file), strict=True)
            rows = ((reader.line_num, cells) for cells in reader if cells)
            return _read_rows(rows, archive, options)
    except (UnicodeError, csv.Error) as error:
        raise BadReference(f"It is no CSV file in UTF-8: {error}.") from error


def _whole_lines(lines: Iterator[str]) -> Iterator[str]:
    for number, line in enumerate(lines, 1):
        if not line.endswith(("\n", "\r")):
            raise BadReference(f"Line {number} has no line end, so the file may be cut short.")
        yield line


def _read_rows(rows: Iterator[Row], archive: Model, options: Options) -> ReferenceFile:
    header = [name.removeprefix("'") for name in next(rows, (0, []))[1]]
    if header[:1] != ["time"]:
        raise BadReference("Its first column must be time." if header else "It is empty.")
    first = list(itertools.islice(rows, 1))
    _resize(archive, dict(zip(header, first[0][1] if first else [], strict=False)), options)
    rows = itertools.chain(first, rows)
    inputs = by_column(archive.variables("input"))
    parameters = by_column(archive.parameters)
    variables = archive.readable | inputs | parameters
    arrays = {v.name: column_names(v) for v in variables.values() if v.shape}
    names = [name for heading in header for name in arrays.get(heading, [heading])]
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise BadReference(f"It has more than one column for {listed(twice)}.")
    types = {n: variables[n].type for n in names[1:] if n in variables and not options.ignores(n)}
    widths = [len(arrays[heading]) if heading in arrays else None for heading in header]
    columns, blank = _read_columns(rows, names, widths, types | {"time": "Real"})

    time = columns.pop("time")
    if not np.isfinite(time).all() or (np.diff(time) < 0.0).any():
        raise BadReference("Its times must be finite numbers that never decrease.")
    for name in columns.keys() & (inputs | parameters).keys():
        if absent := [n for n in column_names(variables[name]) if n not in columns]:
            raise BadReference(f"It sets part of an array, but lacks {listed(absent)}.")
        if types[name] not in TEXT_TYPES:
            _require_fit(name, variables[name], columns[name])
    stimulus = Stimulus(
        time,
        {name: x for name, x in columns.items() if name in inputs},
        {name: _constant(name, x) for name, x in columns.items() if name in parameters},
    )
    ways = {h: way for way in get_args(Interpolation) for h in interpolation_column(way)}
    recorded = [ways[name] for name in names if name in ways]
    if len(recorded) > 1:
        raise BadReference("It has more than one column that says how to interpolate.")
    stimulus = replace(stimulus, interpolate=recorded[0]) if recorded else stimulus
    expected = {n: x for n, x in columns.items() if n not in inputs and n not in parameters}
    return ReferenceFile(
        Reference(stimulus, expected),
        [name for name in names[1:] if name not in variables and name not in ways],
        {name: blank[name] for name in expected if types[name] not in TEXT_TYPES},
    )


def _resize(archive: Model, first_row: dict[str, str], options: Options) -> None:
    """Structural parameters decide which columns there are."""
    names = by_column(archive.variables("structuralParameter"))
    given = {name: x for name, x in (first_row | dict(options.settings)).items() if name in names}
    try:
        archive.resize(resolve_settings(given, archive))
    except InputError as error:
        raise BadReference(str(error)) from error


def _require_fit(name: str, variable: ModelVariable, column: NDArray[Any]) -> None:
    if variable.type not in REAL_TYPES:
        for value in set(column.tolist()) - {None}:
            if reason := too_large(name, variable, value):
                raise BadReference(reason)


def _read_columns(
    rows: Iterator[Row], names: list[str], widths: list[int | None], types: dict[str, str]
) -> tuple[Columns, Columns]:
    """The values of each column that has a type, and where its cells are empty."""
    parts: dict[str, list[NDArray[Any]]] = {name: [] for name in names if name in types}
    blanks: dict[str, list[NDArray[Any]]] = {name: [] for name in parts}
    while batch := list(itertools.islice(rows, _ROWS_AT_ONCE)):
        lines = [line for line, _ in batch]
        table = zip(*(_cells(row, widths) for row in batch), strict=True)
        for name, cells in zip(names, table, strict=True):
            if name in parts:
                parts[name].append(_values(name, types[name], cells, lines))
                blanks[name].append(np.array([not cell for cell in cells]))
    if not parts["time"]:
        raise BadReference("It has no rows.")
    values, blank = ({n: np.concatenate(x) for n, x in each.items()} for each in (parts, blanks))
    return values, blank


def _cells(row: Row, widths: list[int | None]) -> list[str]:
    """Other tools write a whole array into one cell, with spaces between the elements."""
    line, cells = row
    if len(cells) != len(widths):
        raise BadReference(f"Line {line} has {len(cells)} cells, and the header {len(widths)}.")
    if not any(widths):
        return cells
    elements = []
    for cell, width in zip(cells, widths, strict=True):
        if width is not None and len(cell.split()) != width:
            raise BadReference(f"Line {line}: {cell!r} is no array of {width} elements.")
        elements += [cell] if width is None else cell.split()
    return elements


def _values(name: str, fmi_type: str, cells: Sequence[str], lines: list[int]) -> NDArray[Any]:
    values = []
    for line, cell in zip(lines, cells, strict=True):
        try:
            values.append(_value(fmi_type, cell))
        except (ValueError, KeyError):
            raise BadReference(
                f"Line {line}: {cell!r} is no {fmi_type} value for {name}."
            ) from None
    if fmi_type == "Float32":
        return np.array(values, np.float32).astype(np.float64)
    return np.array(values, np.float64 if fmi_type in REAL_TYPES else object)


def _value(fmi_type: str, cell: str) -> Any:
    if fmi_type in REAL_TYPES:
        return float(cell or "nan")
    if fmi_type in TEXT_TYPES:
        return cell.removeprefix("'") if fmi_type == "String" else bytes.fromhex(cell).hex()
    if not cell:
        return None
    whole = cell.strip().removesuffix(".0")
    return _BOOLEANS[whole.lower()] if fmi_type == "Boolean" else int(whole)


def _constant(name: str, column: NDArray[Any]) -> Any:
    if not (~is_missing(column) & (column == column[0])).all():
        raise BadReference(f"The parameter {name} must have the same value in every row.")
    return plain(column[0])
