"""What the commands share: messages, tables, progress and `NAME=VALUE` options."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING

from ..errors import InputError

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text

Progress = Callable[[str, int, int | None], None]
"""Gets the name of a phase, the steps done and, if known, their total."""

_STYLES = {"error": "bold red", "warning": "bold yellow"}


def tell(message: str, level: str = "") -> None:
    """Print to standard error. The text stays as it is: no markup, and no wrapping."""
    label = f"{level}: " if level else ""
    if not sys.stderr.isatty():
        print(label + message, file=sys.stderr)
        return
    from rich.text import Text

    text = Text.assemble((label, _STYLES.get(level, "")), (message, "" if level else "dim"))
    _error_console().print(text, soft_wrap=True)


@cache
def _error_console() -> "Console":
    """Messages and the progress bar share it, so that the bar makes way for a message."""
    from rich.console import Console

    return Console(file=sys.stderr)


def print_table(
    headers: Sequence[str],
    rows: Iterable[Sequence["str | Text"]],
    *,
    title: str = "",
    right: Sequence[str] = (),
    width: int = 240,
) -> None:
    """Print to standard output. The columns named in `right` are aligned to the right.

    `width` is the most letters in a line, where no terminal says it.
    """
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header in headers:
        table.add_column(header, justify="right" if header in right else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(cell) if isinstance(cell, str) else cell for cell in row))
    console = Console(width=None if sys.stdout.isatty() else width)
    if title:
        console.print(Text(title, "bold"), end="\n\n")
    console.print(table)


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """On a terminal, a function that shows a phase, the steps done and their total."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress as rich

    columns = (*rich.Progress.get_default_columns()[:2], rich.MofNCompleteColumn())
    console = _error_console()
    with rich.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda phase, done, total: bar.update(
            task, description=phase, completed=done, total=total
        )


@contextmanager
def prints_to_standard_error() -> Iterator[None]:
    """Keep what an FMU prints, in Python or in C, out of a result on standard output."""
    import ctypes

    original = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
        os.dup2(original, 1)
        os.close(original)


def pairs(option: str, items: Iterable[str] | None) -> dict[str, str]:
    """Read repeated `NAME=VALUE` arguments."""
    found: dict[str, str] = {}
    for item in items or ():
        name, equals, value = (part.strip() for part in item.partition("="))
        if not (name and equals):
            raise InputError(f"{option} takes NAME=VALUE, with no space around =; got {item!r}.")
        if name in found:
            raise InputError(f"{option} gives {name} twice.")
        found[name] = value
    return found
