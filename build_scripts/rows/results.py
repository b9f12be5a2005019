"""The CSV file that `mediafmu run` writes, which also serves as a reference."""

import csv
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import orjson
from numpy.typing import NDArray

from ..host import Result
from ..host.columns import complete_rows
from ..support.files import whole_file

_ROWS_AT_ONCE = 2048
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def interpolation_column(interpolate: str) -> dict[str, float]:
    """What records the way for `check`. It is a column of ones, so that the file stays numeric."""
    return {} if interpolate == "ends" else {f"interpolate={interpolate}": 1.0}


def write_csv(
    result: Result,
    parameters: Mapping[str, Any],
    stream: TextIO,
    progress: Callable[[int], None] | None = None,
) -> None:
    """Time, inputs, outputs, and then each parameter that was set, at full precision."""
    length = len(result.time)
    constants = {
        name: np.broadcast_to(np.array(value, None if isinstance(value, float) else object), length)
        for name, value in parameters.items()
    }
    names = ["time", *result.inputs, *result.outputs, *constants]
    columns = [result.time, *result.inputs.values(), *result.outputs.values(), *constants.values()]
    complete = complete_rows(length, result.inputs)
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(as_text, names))
    for first in range(0, length, _ROWS_AT_ONCE):
        part = slice(first, first + _ROWS_AT_ONCE)
        pieces = [column[part] for column in columns]
        if all(piece.dtype != object and np.isfinite(piece).all() for piece in pieces):
            # Written as JSON, the same digits take a tenth of the time.
            nested = orjson.dumps(np.column_stack(pieces), option=orjson.OPT_SERIALIZE_NUMPY)
            stream.write(nested[2:-2].replace(b"],[", b"\n").decode() + "\n")
        else:
            writer.writerows(zip(*(_cells(x, complete[part]) for x in pieces), strict=True))
        if progress:
            progress(min(part.stop, length))


def write_csv_file(
    result: Result,
    parameters: Mapping[str, Any],
    path: Path,
    progress: Callable[[int], None] | None = None,
) -> None:
    """Whole or not at all."""
    with whole_file(path) as scratch, scratch.open("w", -1, "utf-8", newline="") as file:
        write_csv(result, parameters, file, progress)


def as_text(text: str) -> str:
    """Keep a spreadsheet from reading text as a formula. Dropping one leading ' undoes it."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def _cells(values: NDArray[Any], complete: NDArray[np.bool_]) -> list[str]:
    if values.dtype == object:
        return [_cell(value) for value in values]
    cells = list(map(repr, values.tolist()))
    # A NaN that the FMU itself gave stays visible.
    for row in np.flatnonzero(np.isnan(values) & ~complete):
        cells[row] = ""
    return cells


def _cell(value: str | int | None) -> str:
    if isinstance(value, str):
        return as_text(value)
    return "" if value is None else str(int(value))
