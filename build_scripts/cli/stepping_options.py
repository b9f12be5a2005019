"""The options that say how to step, for `run` and `check`."""

from typing import Annotated

import typer

Interface = Annotated[
    str | None, typer.Option(metavar="cs|me", help="CoSimulation or ModelExchange, if it has both.")
]
Step = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", help="The longest step; with no input file, also each row's."),
]
Interpolate = Annotated[
    str | None,
    typer.Option(
        metavar="ends|hold|linear",
        help="Between two rows the later one holds (the default), the earlier one, or a line.",
    ),
]
Stop = Annotated[float | None, typer.Option(metavar="SECONDS", help="The time to stop at.")]
Tolerance = Annotated[
    float | None,
    typer.Option(metavar="SHARE", help="Relative, for the solver and the coupling. Usually 1e-6."),
]
