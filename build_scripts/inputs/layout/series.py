"""Several sensors or sites in one table: choose one with `--where`, and never mix them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from ...errors import InputError
from ...support.phrases import listed
from ..columns.headings import Heading, letters, tidy
from ..columns.matching import list_columns, mapped_columns
from ..refusals import CurableError, Cure
from ..table import Request, Row
from .cells import is_data

_NAMES_A_SERIES = re.compile(
    "(?:sensor|station|stn|site|device|logger|location|zone|room|building|node|channel|point"
    "|entity|city|meter|wban)s?(?:id|no|name|number)?|id|name|serial(?:no|number)?"
)
_LISTED_VALUES = 20


def chosen_rows(
    rows: Iterator[Row], headings: Sequence[Heading], request: Request
) -> Iterator[Row]:
    for column, value in request.where.items():
        found, unit = mapped_columns(column, headings)
        if len(found) != 1 or unit:
            problem = "several such columns" if found[1:] else "no such column"
            raise InputError(f"--where {column}={value}: {problem}. {list_columns(headings)}")
        rows = _where(rows, found[0], value)
    return rows


def _where(rows: Iterator[Row], heading: Heading, value: str) -> Iterator[Row]:
    verdicts: dict[str, bool] = {}
    is_found = False
    for row in rows:
        cell = "".join(row[1][heading.index : heading.index + 1])
        if (is_kept := verdicts.get(cell)) is None:
            is_kept = _comparable(cell) == _comparable(value)
            if len(verdicts) < 10_000:
                verdicts[cell] = is_kept
        if is_kept:
            is_found = True
            yield row
    if not is_found:
        values = listed((repr(cell.strip()[:40]) for cell in verdicts), _LISTED_VALUES)
        raise InputError(f"no row has '{value}' in column {heading.title}. It holds {values}.")


def _comparable(text: str) -> str:
    """A workbook may hold 007 as 7.0."""
    return re.sub(r"^0*(\d+)(?:[.,]0*)?$", r"\1", tidy(text).casefold())


def refuse_stacked(rows: Iterable[Row], others: Sequence[Heading], line: int) -> None:
    """If one of the `others` changes on the `line` at which the time goes back, it is the cause."""
    first, previous, varying = None, [], set[Heading]()
    for number, cells in rows:
        values = [_cell(cells, heading) for heading in others]
        first = first or values
        if number >= line:
            break
        varying.update(h for h, a, b in zip(others, first, values, strict=True) if a != b)
        previous = values
    changes = [
        (not _names_a_series(heading), heading.index, heading, old, new)
        for heading, old, new in zip(others, previous, values, strict=False)
        if old != new and old and new
        if _names_a_series(heading) or (heading not in varying and _is_label(old, heading))
    ]
    if changes:
        *_, heading, old, new = min(changes)
        raise _mixed(f"line {line}: the time starts again, where", heading, old, new)


def about_interleaved(
    top: Sequence[Row], times: Sequence[str], others: Sequence[Heading]
) -> Iterator[str]:
    """Refuses rows that take turns at the same times, and warns of those at different times."""
    repeats = 2 * len(set(times)) <= len(times) + 1 and len(set(times)) < len(times)
    for heading in sorted(others, key=_names_a_series, reverse=True):
        labels = [_cell(cells, heading) for _, cells in top]
        turns = [label for label, _ in groupby(labels)]
        is_named = _names_a_series(heading)
        if len(turns) == len(set(turns)) or not all(turns):
            continue
        is_key = len(set(zip(times, labels, strict=True))) == len(times)
        if repeats and is_key and (is_named or not any(map(is_data, turns))):
            line = top[labels.index(turns[1])][0]
            raise _mixed(f"line {line}: each time has several rows, and", heading, *turns[:2])
        if is_named:
            yield (
                f"Column {heading.title} takes turns between {listed(dict.fromkeys(turns), 5)}. "
                f"To read one of them, give --where '{heading.key}={turns[0]}'."
            )


def _mixed(start: str, heading: Heading, old: str, new: str) -> CurableError:
    return CurableError(
        f"{start} column {heading.title} changes from {old} to {new}. "
        "The file holds several series: read one at a time.",
        Cure("--where", f"{heading.key}={old}", "where", {heading.key: old}),
    )


def _names_a_series(heading: Heading) -> bool:
    return _NAMES_A_SERIES.fullmatch(letters(heading.name)) is not None


def _is_label(cell: str, heading: Heading) -> bool:
    return not is_data(cell) or (heading.index == 0 and cell.isdecimal())


def _cell(cells: list[str], heading: Heading) -> str:
    return "".join(cells[heading.index : heading.index + 1]).strip()
