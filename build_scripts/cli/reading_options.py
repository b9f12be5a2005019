"""The options that say how to read an input file."""

from typing import Annotated, Literal

import typer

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
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")]
Timezone = Annotated[
    str | None, typer.Option(metavar="NAME", help="The timestamps' zone, such as Europe/Berlin.")
]
