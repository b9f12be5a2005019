"""Readers that turn weather files, delimited text and workbooks into a table of FMU inputs.

Each folder uses only those after it: `formats`, `layout`, `time`, `columns`, `values`.
"""

from .reading import Rows, Source, as_rows, offered_inputs, read_columns, read_inputs
from .refusals import MissingColumnsError
from .table import InputTable, Wanted
from .values.typed import parse_value

__all__ = [
    "InputTable",
    "MissingColumnsError",
    "Rows",
    "Source",
    "Wanted",
    "as_rows",
    "offered_inputs",
    "parse_value",
    "read_columns",
    "read_inputs",
]
