"""Collect one column of numbers, a batch of cells at a time."""

import math
import re
from array import array
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from fmus.declare.units import UnitError

from ...errors import InputError
from ..refusals import CurableError, Cure
from ..table import Wanted
from .numbers import (
    INTEGER_LIMIT,
    DecimalMarkError,
    NumberError,
    StoredNumber,
    check_integer,
    is_missing,
    parse_boolean,
    parse_number,
    possible_marks,
)
from .units import other_basis, to_wanted

# Sensors repeat their readings, so the slow way is seldom needed twice.
_REMEMBERED_CELLS = 10_000


class MissingCodes:
    """What means "no value": the usual words, and the user's codes. `*s` is any that ends in s."""

    def __init__(self, codes: Sequence[str]) -> None:
        self._texts = {code.strip().casefold() for code in codes}
        self._endings = tuple(code[1:] for code in self._texts if re.fullmatch(r"\*[^*]+", code))
        numbers = (_float_or_nan(code.replace(",", ".").replace("−", "-")) for code in codes)
        self.numbers = [number for number in numbers if not math.isnan(number)]

    def __contains__(self, cell: str) -> bool:
        text = cell.strip().casefold()
        return is_missing(cell) or text in self._texts or text.endswith(self._endings)


class NumberColumn:
    """Numbers for `wanted`. `unit` is the header's; a unit beside a number wins over it.

    `missing` has the user's codes, and is None for a column that may have no gap.
    """

    def __init__(
        self, title: str, wanted: Wanted, unit: str | None, missing: Sequence[str] | None = None
    ) -> None:
        self.cell_units: set[str] = set()
        self._title, self._wanted, self._unit = title, wanted, unit
        self._missing, self._may_lack = MissingCodes(missing or ()), missing is not None
        self._values = array("d")
        self._known: dict[tuple[type, str], float] = {}
        self._bare_line: int | None = None

    def extend(self, cells: Sequence[str], lines: Sequence[int], mark: str | None) -> None:
        values = self._read_plain(cells, mark)
        unread = np.isnan(values)
        if not unread.all():
            self._bare_line = lines[int(unread.argmin())]
        for row in np.flatnonzero(unread).tolist():
            key = type(cells[row]), cells[row]
            if (value := self._known.get(key)) is None:
                value = self._known[key] = self._read_cell(cells[row], lines[row], mark)
            values[row] = value
        if len(self._known) > _REMEMBERED_CELLS:
            self._known.clear()
        self._values.frombytes(values.tobytes())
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

    def _read_plain(self, cells: Sequence[str], mark: str | None) -> NDArray[np.float64]:
        """The quick way for plain numbers, with NaN for each cell that needs a closer look."""
        if self._wanted.kind == "boolean":
            return np.full(len(cells), np.nan)
        joined = "".join(cells)
        # float() would read 1_000, and a point that separates thousands.
        for misleading in "_" if mark == "." else "_.":
            if misleading in joined:
                cells = [
                    cell if isinstance(cell, StoredNumber) or misleading not in cell else ""
                    for cell in cells
                ]
        if mark == ",":
            cells = [cell.replace(",", ".") for cell in cells]
        try:
            values = np.fromiter(map(float, cells), np.float64, len(cells))
        except ValueError:
            values = np.fromiter(map(_float_or_nan, cells), np.float64, len(cells))
        if self._missing.numbers:
            values[np.isin(values, self._missing.numbers)] = np.nan
        if self._unit is not None:
            with np.errstate(over="ignore", divide="ignore"):
                values = to_wanted(values, self._unit, self._wanted)
        values[np.isinf(values)] = np.nan
        if self._wanted.kind == "integer":
            values[(values != np.floor(values)) | (abs(values) >= INTEGER_LIMIT)] = np.nan
        return values

    def _read_cell(self, cell: str, line: int, mark: str | None) -> float:
        if cell in self._missing:
            return math.nan
        cure = None
        try:
            if self._wanted.kind == "boolean":
                return parse_boolean(cell)
            value, unit = parse_number(cell, mark)
            if value in self._missing.numbers:
                return math.nan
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
            cure = None if mark else Cure("--decimal", "MARK", "decimal", ".")
        except NumberError as error:
            problem = f"{error}. Correct the cell, or give it as --missing."
            cure = None if re.search(r"\d", cell) else self._as_missing(cell.strip())
        except UnitError as error:
            problem = f"cannot be used: {error}. Correct the cell, or give it as --missing."
            flag = re.search(r"(?<=\d)[A-Za-z]$", cell.strip())
            cure = flag and self._as_missing(f"*{flag[0]}")
        else:
            return value
        message = f"line {line}, column {self._title}: {cell.strip()[:60]!r} {problem}"
        raise CurableError(message, *filter(None, [cure]))

    def _as_missing(self, code: str) -> Cure | None:
        """Among no numbers, a word is more likely a sign of the wrong column."""
        return Cure.missing(code) if self._bare_line and self._may_lack and len(code) < 30 else None


def _float_or_nan(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


def check_any_value(values: NDArray[np.float64], title: str, wanted: Wanted) -> None:
    if np.isnan(values).all():
        raise InputError(
            f"column {title} has no value in any row. Choose another with "
            f"--map {wanted.name}=COLUMN, or give a constant with --set {wanted.name}=VALUE."
        )


class DecimalMark:
    """The mark is given, or learnt from the first number that only one mark can explain."""

    def __init__(self, given: str | None, point_is_usual: bool) -> None:
        self.mark = given
        self.assumed = False
        self._point_is_usual = point_is_usual

    def learn(self, used: Sequence[Sequence[str]], rows: Iterable[Sequence[str]]) -> None:
        """Look at the `used` columns, and only if they leave a doubt at the whole `rows`."""
        if self.mark is not None:
            return
        doubtful = None
        for cells in used:
            joined = "".join(cells)
            for cell in cells if "." in joined or "," in joined else ():
                marks = possible_marks(cell)
                if len(marks) == 1:
                    self.mark = marks
                    return
                if marks:
                    doubtful = cell
        if doubtful is None:
            return
        shown = {marks for row in rows for cell in row if len(marks := possible_marks(cell)) == 1}
        if len(shown) == 1:
            self.mark = shown.pop()
        elif not shown and self._point_is_usual and "." in doubtful:
            self.mark, self.assumed = ".", True
