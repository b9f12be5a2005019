"""The entry points. NumPy loads only when a file is read, to keep start-up quick."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from ..errors import InputError
from .refusals import read_or_refuse
from .table import InputTable, Request, Wanted

if TYPE_CHECKING:
    from pandas import DataFrame

    from .columns.headings import Heading
    from .formats.detection import Document
    from .formats.frames import Frame

Source: TypeAlias = "str | PathLike[str] | DataFrame | Mapping[str, Any]"
"""What a user may give as the rows of a run."""

Rows: TypeAlias = "Path | Frame"


def as_rows(source: "Source | Frame") -> Rows:
    from .formats.frames import Frame

    if isinstance(source, str | PathLike):
        return Path(source)
    return source if isinstance(source, Frame) else Frame.of(source)


def read_inputs(
    path: Rows,
    wanted: Sequence[Wanted],
    *,
    mapping: Mapping[str, str] = {},
    fixed: Mapping[str, float] = {},
    date_order: Literal["dmy", "mdy"] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    timezone: str | None = None,
    missing: Sequence[str | float] | str | float = (),
    header_line: int | None = None,
    time_step: float | None = None,
    where: Mapping[str, str | float] = {},
    progress: Callable[[int], None] | None = None,
) -> InputTable:
    """Read the `wanted` inputs from an EPW, .mos, CSV, TSV or xlsx file, packed or not, or a frame.

    `mapping` gives "COLUMN[:UNIT]" for an input or for "time". `fixed` holds constant inputs, in
    their wanted units, and wins over the file. `progress` is told how many rows have been read.
    The other keywords are the options of the same names.
    Raises `InputError` for anything that cannot be read with certainty.
    """
    request = _request(
        wanted,
        mapping=mapping,
        fixed=fixed,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        timezone=timezone,
        missing=missing,
        header_line=header_line,
        time_step=time_step,
        where=where,
        progress=progress,
    )
    return _read(as_rows(path), request)


def offered_inputs(path: Rows, wanted: Sequence[Wanted], **reading: Any) -> list[str]:
    """The names among `wanted` that the file has a column for, or that `mapping` gives one.

    `reading` takes the keywords of `read_inputs`. No number is converted.
    """
    return _offered(as_rows(path), _request(wanted, **reading))


def read_columns(
    path: Path, wanted: Sequence[Wanted | Sequence[Wanted]], **reading: Any
) -> InputTable:
    """Read a table that has no time, such as a data sheet, in the file's order. A gap is refused.

    Of a sequence within `wanted`, the first that the file has is read. `reading` takes the
    keywords of `read_inputs`.
    """
    groups = [[one] if isinstance(one, Wanted) else one for one in wanted]
    request = _request([one for group in groups for one in group], needs_time=False, **reading)
    offered = [*request.mapping, *_offered(Path(path), request)]
    chosen = [
        next((one for name in offered for one in group if one.name == name), group[0])
        for group in groups
    ]
    return _read(Path(path), replace(request, wanted=chosen))


def number_columns(path: Path, **reading: Any) -> tuple[list["Heading"], bool]:
    """The headings of the columns of numbers beside the time, and whether it is a weather file."""
    from .formats.weather import WeatherFile

    with _opened(Path(path), _request([], **reading)) as document:
        return document.number_headings(), isinstance(document, WeatherFile)


def _request(
    wanted: Sequence[Wanted],
    missing: Sequence[str | float] | str | float = (),
    where: Mapping[str, str | float] = {},
    **options: Any,
) -> Request:
    codes = [missing] if isinstance(missing, str | float | int) else missing
    conditions = {column: str(value) for column, value in where.items()}
    request = Request(wanted, missing=tuple(map(str, codes)), where=conditions, **options)
    names = ["time"] * request.needs_time + [one.name for one in wanted]
    for name in request.mapping:
        if name not in names:
            raise InputError(
                f"--map {name}=…: there is no input '{name}'. Choose from: {', '.join(names)}."
            )
    if request.header_line is not None and request.header_line < 0:
        raise InputError("--header-line takes a line's number from 1, or 0 for none.")
    if request.time_step is not None and not 0 < request.time_step < math.inf:
        raise InputError("--time-step takes a number of seconds above 0.")
    return request


def _read(path: Rows, request: Request) -> InputTable:
    from .completion import complete
    from .formats.detection import open_document
    from .formats.packing import unpacked

    if not isinstance(path, Path):
        with _naming(path):
            table = read_or_refuse(lambda tried: complete(path.table(tried).read(), tried), request)
        table.warnings = list(map(path.reworded, table.warnings))
        return table
    with _naming(path), unpacked(path, request) as content:

        def read(tried: Request) -> InputTable:
            with open_document(content, tried) as document:
                return complete(document.read(), tried)

        table = read_or_refuse(read, content.request)
    table.notes[:0] = content.notes
    return table


def _offered(path: Rows, request: Request) -> list[str]:
    from .columns.matching import offered

    with _opened(path, request) as document:
        return offered(document.headings, request)


@contextmanager
def _opened(path: Rows, request: Request) -> Iterator["Document"]:
    from .formats.detection import open_document
    from .formats.packing import unpacked

    if not isinstance(path, Path):
        with _naming(path):
            yield path.table(request)
        return
    with (
        _naming(path),
        unpacked(path, request) as content,
        open_document(content, content.request) as document,
    ):
        yield document


@contextmanager
def _naming(path: Rows) -> Iterator[None]:
    """Begin each refusal with the file's name."""
    try:
        yield
    except InputError as error:
        joint = "," if str(error).startswith("line ") else ":"
        message = f"{path}{joint} {error}"
        error.args = (message if isinstance(path, Path) else path.reworded(message),)
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror or error}).") from None
