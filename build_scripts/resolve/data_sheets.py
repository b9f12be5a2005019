"""A liquid's data sheet, as a medium and as the declaration of its blocks."""

import re
import warnings
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

from fmus.catalogue import liquid_blocks
from media import quantities as q
from media.limits import StateWarning, listening
from media.liquids.tabulated import TableError, TabulatedLiquid

from ..compiler.declaration import Declaration
from ..errors import InputError
from ..support.phrases import identifier

Report = Callable[[str, str], None]
"""Gets a text, and its level: "warning", or "" for a note."""

_SPEC = re.compile(r"(?is)(.*\.(?:csv|tsv|txt|dat|xlsx|xlsm|xls|ods))(?::(\w+))?")
_DEFAULT_BLOCKS = ("pT", "ph")


def is_data_sheet(spec: object) -> bool:
    """Whether `spec` is such as `oil.csv` or `oil.csv:oil_heater`."""
    return isinstance(spec, str | Path) and _SPEC.fullmatch(str(spec)) is not None


def read_data_sheet(
    path: str | Path, *, report: Report | None = None, **reading: Any
) -> TabulatedLiquid:
    """The liquid of a CSV file or a workbook.

    `reading` says how to read it, as for `run`. `report` learns how the columns were understood.
    """
    from ..inputs import Wanted, read_columns

    T, d, cp, lam, eta, nu = (Wanted(x.name, x.unit) for x in (q.T, q.d, q.cp, q.lam, q.eta, q.nu))
    table = read_columns(Path(path), [T, d, cp, lam, [eta, nu]], **reading)
    try:
        with listening() as doubts:
            liquid = TabulatedLiquid(**{name: x.tolist() for name, x in table.columns.items()})
    except TableError as error:
        line = "" if error.row is None else f", line {table.lines[error.row]}"
        raise InputError(f"{path}{line}: {error.problem}") from error
    report = report or warn_in_python
    for note in table.notes:
        report(note, "")
    for warning in (*table.warnings, *(f"{path}: {doubt.message()}" for doubt in doubts)):
        report(warning, "warning")
    return liquid


def expand_data_sheets(
    specs: Collection[Any], reading: Mapping[str, Any], report: Report | None
) -> list[Any]:
    """The specs, with each data sheet's declarations in its place."""
    if reading and not any(map(is_data_sheet, specs)):
        raise InputError("The options for reading a file need a data sheet, such as oil.csv.")
    return [
        found
        for spec in specs
        for found in (
            data_sheet_declarations(spec, reading, report) if is_data_sheet(spec) else [spec]
        )
    ]


def data_sheet_declarations(
    spec: str | Path, reading: Mapping[str, Any] = {}, report: Report | None = None
) -> list[Declaration]:
    """The block that `spec` names after a colon, or else those from (p, T) and (p, h)."""
    match = _SPEC.fullmatch(str(spec))
    assert match
    path, chosen = Path(match[1]), match[2]
    name, liquid = identifier(path.stem, "Liquid"), read_data_sheet(path, report=report, **reading)
    blocks = liquid_blocks(name, liquid)
    if chosen and chosen not in blocks and f"{name}_{chosen}" not in blocks:
        raise InputError(f"{path} has no block {chosen!r}. It has: {', '.join(blocks)}.")
    keys = [chosen] if chosen else _DEFAULT_BLOCKS
    statements = [
        "from fmus.catalogue import liquid_blocks",
        "from media.limits import listening",
        "from media.liquids.tabulated import TabulatedLiquid",
        "with listening():  # the build gave any warning",
        "    liquid = TabulatedLiquid(",
        *(f"        {column}={values!r}," for column, values in liquid.columns.items()),
        "    )",
    ]
    return [
        Declaration(
            block, [*statements, f"block = liquid_blocks({name!r}, liquid)[{block.name!r}]"]
        )
        for block in (blocks.get(key) or blocks[f"{name}_{key}"] for key in keys)
    ]


def warn_in_python(text: str, level: str) -> None:
    """The `Report` for a caller who has given none."""
    if level == "warning":
        warnings.warn(text, StateWarning, stacklevel=3)
