"""`mediafmu run`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from ..phrases import counted
from . import reading_options as reading
from .terminal import pairs, prints_to_standard_error, progress_bar, tell


def run_command(
    fmu: Annotated[Path, typer.Argument(help="Any co-simulation FMU.")],
    input_file: Annotated[
        Path, typer.Argument(metavar="INPUT", help="EPW or .mos weather, CSV, TSV or xlsx.")
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT.csv", help="Default: standard output."),
    ] = None,
    settings: reading.Settings = None,
    mapping: reading.Mapping = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the result as PNG, SVG or PDF.")
    ] = None,
    date_order: reading.DateOrder = None,
    decimal: reading.Decimal = None,
    encoding: reading.Encoding = None,
    sheet: reading.Sheet = None,
    timezone: reading.Timezone = None,
) -> None:
    """Run an FMU on a weather file or a table, and write every row's outputs."""
    from ..files import refuse_overwrite
    from ..plots import plot_format
    from ..run import run

    refuse_overwrite([output, plot], [input_file, fmu])
    if output and output.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(f"The result is CSV, so name it {output.with_suffix('.csv')}.")
    if plot:
        plot_format(plot)
    with progress_bar() as bar:
        with prints_to_standard_error():
            done = run(
                fmu,
                input_file,
                settings=pairs("--set", settings),
                notify=tell,
                progress=bar,
                mapping=pairs("--map", mapping),
                date_order=date_order,
                decimal=decimal,
                encoding=encoding,
                sheet=sheet,
                timezone=timezone,
            )
        if plot:
            done.plot(plot)
        if output:
            done.write(output, bar)
    if not output:
        done.write(sys.stdout)
        sys.stdout.flush()
    for warning in done.warnings:
        tell(warning, "warning")
    if output:
        tell(f"Wrote {counted(len(done.result.time), 'row')} to {output}.")
