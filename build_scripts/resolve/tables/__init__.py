"""A file of numbers over time, as a block that carries them."""

import sys
import warnings
from pathlib import Path
from typing import Any

from fmus import Block
from media import StateWarning

from ...errors import InputError
from ...support.phrases import identifier

WAYS = ("linear", "hold", "ends")


def table(
    path: str | Path,
    *,
    interpolate: str = "linear",
    repeat: bool | float | None = None,
    **reading: Any,
) -> Block:
    """A block with no input, and an output for each numeric column of a file, in SI units.

    Between two rows, `interpolate` gives a straight line ("linear"), the earlier row ("hold") or
    the later one ("ends"). With `repeat` the rows start again after the last, or after that many
    seconds; a year of weather does so by default. `reading` says how to read the file, as for
    `run`, and its `mapping` names outputs. A relative path starts at the calling file, if the
    file is there.
    """
    from .block import table_block
    from .columns import read_table

    if interpolate not in WAYS:
        raise InputError(
            f"There is no interpolation {interpolate!r}. Choose from {', '.join(WAYS)}."
        )
    caller = sys._getframe(1).f_globals.get("__file__")
    if caller and (Path(caller).parent / path).is_file():
        path = Path(caller).parent / path
    rows = read_table(Path(path), reading)
    for warning in rows.warnings:
        warnings.warn(f"{path}: {warning}", StateWarning, stacklevel=2)
    return table_block(
        identifier(Path(path).name.partition(".")[0], "Table"), rows, interpolate, repeat
    )
