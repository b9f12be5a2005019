"""A DataFrame or a dict of arrays, as the rows of a table that is read like any file's."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ..layout.tabular import Table
from ..table import Grid, Request, Row
from ..values.numbers import StoredNumber

FIRST_LINE = 2  # of the rows, below that of the names
_ROWS_AT_ONCE = 2000


@dataclass(frozen=True)
class Frame:
    title: str
    columns: list[tuple[str, NDArray[Any]]]
    index: Any = None
    """That of a DataFrame."""

    time: NDArray[Any] | None = None
    """The index, if it holds dates or durations."""

    @classmethod
    def of(cls, data: Any) -> "Frame":
        if hasattr(data, "to_frame") and hasattr(data, "index"):  # a Series
            data = data.to_frame()
        if isinstance(data, Mapping):
            return cls("The dict", _arrays(data))
        if not (hasattr(data, "items") and hasattr(data, "index")):
            raise InputError(
                "The input must be a path, a DataFrame or a dict of arrays, and not "
                f"{type(data).__name__}."
            )
        columns = [(_name(label), _array(label, column)) for label, column in data.items()]
        index = data.index.to_timestamp() if hasattr(data.index, "to_timestamp") else data.index
        if index.dtype.kind in "mM":
            return cls("The DataFrame", columns, data.index, _array("the index", index))
        levels = (name for name in index.names if name is not None)
        columns += [(_name(name), _array(name, index.get_level_values(name))) for name in levels]
        return cls("The DataFrame", columns, data.index)

    def __str__(self) -> str:
        return self.title

    @property
    def digest(self) -> str:
        found = hashlib.sha256()
        for name, values in [*self.columns, ("", np.asarray(self.time))]:
            found.update(repr((name, values.dtype, values.shape)).encode())
            found.update(
                repr(values.tolist()).encode() if values.dtype.hasobject else values.tobytes()
            )
        return found.hexdigest()

    def reworded(self, message: str) -> str:
        """With rows that count from 0, where a file has lines."""

        def as_row(match: re.Match[str]) -> str:
            return f"{'row' if match[1] == 'l' else 'Row'} {int(match[2]) - FIRST_LINE}"

        return re.sub(r"\b([lL])ine (\d+)", as_row, message)

    def table(self, request: Request) -> Table:
        columns, mapping = list(self.columns), dict(request.mapping)
        if self.time is not None and request.needs_time and "time" not in mapping:
            columns.append(("index", self.time))
            is_duration = self.time.dtype.kind == "m"
            mapping["time"] = f"#{len(columns)}:s" if is_duration else f"#{len(columns)}"
        if not (columns and len(columns[0][1])):
            raise InputError("there are no data rows.")

        def rows() -> Iterator[Row]:
            yield 1, [name for name, _ in columns]
            for first in range(0, len(columns[0][1]), _ROWS_AT_ONCE):
                texts = (_texts(values[first : first + _ROWS_AT_ONCE]) for _, values in columns)
                yield from enumerate(map(list, zip(*texts, strict=True)), first + FIRST_LINE)

        return Table(Grid(rows, list, None), replace(request, mapping=mapping, header_line=1))


def _arrays(data: Mapping[Any, Any]) -> list[tuple[str, NDArray[Any]]]:
    """A single value stands for a column of it."""
    columns = [(_name(label), _array(label, values)) for label, values in data.items()]
    lengths = {name: len(values) for name, values in columns if values.ndim}
    if len(set(lengths.values())) > 1:
        sizes = ", ".join(f"{name} has {length:,}" for name, length in lengths.items())
        raise InputError(f"The dict: its arrays must have one length, but {sizes}.")
    length = max(lengths.values(), default=1)
    return [(name, np.broadcast_to(values, length)) for name, values in columns]


def _name(label: Any) -> str:
    return " ".join(map(str, label)) if isinstance(label, tuple) else str(label)


def _array(label: Any, values: Any) -> NDArray[Any]:
    if hasattr(values, "magnitude") or str(getattr(values, "dtype", "")).startswith("pint"):
        raise InputError(
            f"The column {label} has a unit of its own. Give its numbers, and name it "
            f'"{label} [unit]".'
        )
    array = np.asarray(values)
    if np.ma.isMaskedArray(values):
        array = np.array(values.tolist(), object)
    if array.ndim > 1:
        raise InputError(f"The column {label} must have one dimension, and not {array.ndim}.")
    return array


def _texts(values: NDArray[Any]) -> list[str]:
    if values.dtype.kind == "M":
        return ["" if x == "NaT" else x for x in np.datetime_as_string(values, "us").tolist()]
    if values.dtype.kind == "m":
        values = values / np.timedelta64(1, "s")
    return list(map(_text, values.tolist()))


def _text(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return StoredNumber(repr(float(value)))
    if isinstance(value, bool | np.bool_):
        return str(int(value))
    if value is None or str(value) in ("<NA>", "NaT"):
        return ""
    if hasattr(value, "total_seconds"):
        return StoredNumber(repr(value.total_seconds()))
    return str(value.isoformat() if hasattr(value, "isoformat") else value)
