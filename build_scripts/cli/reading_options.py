"""The options that say how to read an input file, for every command that reads one."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any, Literal

import typer

from ..support.terminal import pairs

Command = Callable[..., None]

Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME=VALUE", help="Set a parameter, or hold an input, as in p=1013hPa."
    ),
]
Mapping = Annotated[
    list[str] | None,
    typer.Option("--map", metavar="NAME=COLUMN[:UNIT]", help="Feed an input from this column."),
]
DateOrder = Annotated[
    Literal["dmy", "mdy"] | None, typer.Option(help="Whether 01/02 has the day or the month first.")
]
Decimal = Annotated[
    Literal[".", ","] | None, typer.Option(help="The decimal sign, where 1,234 could be either.")
]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="A code page, such as cp1251.")]
Sheet = Annotated[
    str | None, typer.Option(metavar="NAME", help="A workbook's sheet, or a zip's file.")
]
Timezone = Annotated[
    str | None, typer.Option(metavar="NAME", help="The timestamps' zone, such as Europe/Berlin.")
]
Missing = Annotated[
    list[str] | None, typer.Option(metavar="CODE", help='A number or text that means "no value".')
]
HeaderLine = Annotated[
    int | None, typer.Option(metavar="N", help="The line with the column names; 0 for none.")
]
TimeStep = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", help="Take the rows in the file's order, this far apart."),
]
Where = Annotated[
    list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Keep only these rows.")
]

# By their keywords in `inputs.read_inputs`.
_TABLE_OPTIONS = {"mapping": Mapping, "decimal": Decimal, "encoding": Encoding, "sheet": Sheet}
_TABLE_OPTIONS |= {"missing": Missing, "header_line": HeaderLine, "where": Where}
TIME_OPTIONS = {"date_order": DateOrder, "timezone": Timezone, "time_step": TimeStep}
_PAIRS = {"mapping": "--map", "where": "--where"}


def with_reading_options(command: Command) -> Command:
    """Put all the options in the place of the command's parameter `reading`.

    That parameter gets those that were given, as keywords for `inputs.read_inputs`.
    """
    options: dict[str, Any] = _TABLE_OPTIONS | TIME_OPTIONS

    @wraps(command)
    def gathering(**arguments: Any) -> None:
        given = {name: value for name in options if (value := arguments.pop(name)) is not None}
        given |= {name: pairs(flag, given[name]) for name, flag in _PAIRS.items() if name in given}
        command(**arguments, reading=given)

    signature = inspect.signature(command)
    parameters = [one for one in signature.parameters.values() if one.name != "reading"] + [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=option)
        for name, option in options.items()
    ]
    gathering.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    gathering.__annotations__ = {one.name: one.annotation for one in parameters}
    return gathering
