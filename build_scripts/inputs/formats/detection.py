"""Tell a file's format from its content, and open it with the reader for that format."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol

from ...errors import InputError
from .. import limits
from ..columns.headings import Heading
from ..layout.tabular import Table
from ..table import InputTable, Request
from .decoding import Text, decoded
from .delimited import delimited_grid
from .epw import read_epw
from .mos import DECLARATION, open_modelica_table
from .packing import ZIP_MARK, Content, start_of
from .weather import WeatherFile

_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"
_OPENING_LINES = 100


class Document(Protocol):
    """A file whose columns are known, and whose rows are still to be read."""

    @property
    def headings(self) -> Sequence[Heading]: ...

    def number_headings(self) -> list[Heading]: ...

    def read(self) -> InputTable: ...


@contextmanager
def open_document(content: Content, request: Request) -> Iterator[Document]:
    start = start_of(content.file)
    if not start:
        raise InputError("the file is empty.")
    if start.startswith(_OLD_OFFICE_MARK):
        raise InputError(
            "this is an old .xls workbook, or one with a password. "
            "Save it as .xlsx without a password, or as CSV."
        )
    if start.startswith(ZIP_MARK):
        from .xlsx import open_workbook

        with open_workbook(content.file, request) as table:
            yield table
    else:
        limits.check_line_count(content.file)
        with decoded(content.file, request.encoding) as text:
            yield _text_document(text, content.suffix, request)


def _text_document(text: Text, suffix: str, request: Request) -> Document:
    opening = text.sample[:_OPENING_LINES]
    if any(map(DECLARATION.match, opening)):
        return open_modelica_table(text, request)
    if request.sheet is not None:
        raise InputError("--sheet is for xlsx workbooks, and this file is none. Leave it out.")
    if any(re.match(r'"?DATA PERIODS"?[,;\t]', line, re.IGNORECASE) for line in opening):
        # With a line named, the user wants it read as a plain table, for its other fields.
        if request.header_line is None:
            return WeatherFile(lambda: read_epw(text.lines(), request))
    elif suffix == ".epw":
        raise InputError("this is no EPW file: its header lacks the line 'DATA PERIODS'.")
    return Table(delimited_grid(text, request), request)
