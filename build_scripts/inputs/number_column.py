"""Collect one column of numbers, a batch of cells at a time."""

import math
from array import array
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fmus.units import UnitError

from ..errors import InputError
from .numbers import (
    INTEGER_LIMIT,
    DecimalMarkError,
    NumberError,
    check_integer,
    is_missing,
    parse_boolean,
    parse_number,
)
from .table import Wanted
from .unit_spellings import other_basis, to_wanted


class NumberColumn:
    """Numbers for `wanted`. `unit` is the header's; a unit beside a number wins over it."""

    def __init__(self, title: str, wanted: Wanted, unit: str | None) -> None:
        self.cell_units: set[str] = set()
        self._title, self._wanted, self._unit = title, wanted, unit
        self._values = array("d")
        self._bare_line: int | None = None

    def extend(self, cells: Sequence[str], lines: Sequence[int], mark: str | None) -> None:
        values = self._read_plain(cells, mark)
        if values is None:
            known: dict[tuple[type, str], float] = {}
            for cell, line in zip(cells, lines, strict=True):
                key = type(cell), cell
                if key not in known:
                    known[key] = self._read_cell(cell, line, mark)
                self._values.append(known[key])
        else:
            self._values.frombytes(values.tobytes())
            if not (missing := np.isnan(values)).all():
                self._bare_line = lines[int(missing.argmin())]
        if self.cell_units and self._bare_line and self._unit is None:
            raise InputError(
                f"line {self._bare_line}, column {self._title}: this number has no unit, while "
                f"others are in {min(self.cell_units)}. "
                f"Give its unit with --map {self._wanted.name}=COLUMN:UNIT."
            )

    def finish(self) -> NDArray[np.float64]:
        values = np.frombuffer(self._values, dtype=np.float64)
        check_any_value(values, self._title, self._wanted)
        return values

    def _read_plain(self, cells: Sequence[str], mark: str | None) -> NDArray[np.float64] | None:
        """The quick way for a batch of plain numbers; None if any cell needs a closer look."""
        joined = "".join(cells)
        if self._wanted.kind == "boolean" or "_" in joined or (mark != "." and "." in joined):
            return None
        if mark == ",":
            cells = [cell.replace(",", ".") for cell in cells]
        if "" in cells:
            cells = [cell or "nan" for cell in cells]
        try:
            values = np.fromiter(map(float, cells), np.float64, len(cells))
        except ValueError:
            return None
        if self._unit is not None:
            with np.errstate(over="ignore"):
                values = to_wanted(values, self._unit, self._wanted)
        if np.isinf(values).any():
            return None
        if (
            self._wanted.kind == "integer"
            and ((values % 1 > 0) | (abs(values) >= INTEGER_LIMIT)).any()
        ):
            return None
        return values

    def _read_cell(self, cell: str, line: int, mark: str | None) -> float:
        if is_missing(cell):
            return math.nan
        try:
            if self._wanted.kind == "boolean":
                return parse_boolean(cell)
            value, unit = parse_number(cell, mark)
            if not unit:
                self._bare_line = line
            elif unit not in self.cell_units:
                if reason := other_basis(unit, self._wanted):
                    raise UnitError(reason)
                self.cell_units.add(unit)
            if source := unit or self._unit:
                value = to_wanted(value, source, self._wanted)
            if math.isinf(value):
                raise NumberError("is infinite")
            if self._wanted.kind == "integer":
                check_integer(value)
        except DecimalMarkError as error:
            problem = f"{error}. Name the file's mark with --decimal . or --decimal ,"
        except NumberError as error:
            problem = f"{error}. Correct the cell, or empty it."
        except UnitError as error:
            problem = f"cannot be used: {error}. Correct the cell, or empty it."
        else:
            return value
        raise InputError(f"line {line}, column {self._title}: {cell.strip()[:60]!r} {problem}")


def check_any_value(values: NDArray[np.float64], title: str, wanted: Wanted) -> None:
    if np.isnan(values).all():
        raise InputError(
            f"column {title} has no value in any row. Choose another with "
            f"--map {wanted.name}=COLUMN, or give a constant with --set {wanted.name}=VALUE."
        )
