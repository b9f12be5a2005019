"""`mediafmu run`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError
from ..support.phrases import counted
from ..support.terminal import pairs, prints_to_standard_error, progress_bar, tell
from . import reading_options, stepping_options


@reading_options.with_reading_options
def run_command(
    fmu: Annotated[
        str, typer.Argument(help="Any FMU, an SSP package, a block, a medium, or FILE.py:NAME.")
    ],
    input_file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[INPUT]", help="EPW or .mos weather, CSV, TSV or xlsx. Default: start values."
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT.csv", help="Default: standard output."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the result as PNG, SVG or PDF.")
    ] = None,
    show: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Draw this variable; * stands for any letters."),
    ] = None,
    interface: stepping_options.Interface = None,
    step: stepping_options.Step = None,
    start: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="The time to start at.")
    ] = None,
    stop: stepping_options.Stop = None,
    every: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Add result rows this far apart.")
    ] = None,
    interpolate: stepping_options.Interpolate = None,
    tolerance: stepping_options.Tolerance = None,
    record: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Add a local variable to the result.")
    ] = None,
    settings: reading_options.Settings = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Run an FMU or a system on a weather file or a table, and write every row's outputs."""
    from ..commands.run import run
    from ..plots import plot_format
    from ..support.files import refuse_overwrite

    refuse_overwrite([output, plot], [input_file, Path(fmu), Path(fmu.rpartition(":")[0] or fmu)])
    if output and output.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(f"The result is CSV, so name it {output.with_suffix('.csv')}.")
    if plot:
        plot_format(plot)
    elif show:
        raise InputError("--show chooses what to draw, so give --plot FILE too.")
    with progress_bar() as bar:
        with prints_to_standard_error():
            done = run(
                fmu,
                input_file,
                settings=pairs("--set", settings),
                interface=interface,
                step=step,
                start=start,
                stop=stop,
                every=every,
                tolerance=tolerance,
                interpolate=interpolate or "ends",
                record=record or (),
                notify=tell,
                progress=bar,
                **reading,
            )
        if output:  # first, so that a slip in --show does not cost the result
            done.write(output, bar)
        if plot:
            done.plot(plot, show or ())
    if not output:
        done.write(sys.stdout)
        sys.stdout.flush()
    for warning in done.warnings:
        tell(warning, "warning")
    if output:
        tell(f"Wrote {counted(len(done.result.time), 'row')} to {output}.")
