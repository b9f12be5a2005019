"""`mediafmu check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..support.terminal import pairs, print_table, progress_bar, tell
from . import reading_options, stepping_options

if TYPE_CHECKING:
    from ..check import Report

_STYLES = {"passed": "green", "skipped": "yellow", "failed": "bold red", "refused": "bold red"}


@reading_options.with_reading_options
def check_command(
    fmus: Annotated[
        list[str],
        typer.Argument(
            metavar="FMU...", help="FMUs, SSP packages or FILE.py:NAME. Their code will run."
        ),
    ],
    against: Annotated[
        str | None,
        typer.Option(metavar="REF.csv|OTHER.fmu", help="Default: each archive's stored results."),
    ] = None,
    input_file: Annotated[
        Path | None, typer.Option("--input", metavar="FILE", help="Inputs, read as run reads them.")
    ] = None,
    rtol: Annotated[
        list[str] | None,
        typer.Option(metavar="[NAME=]R", help="Relative tolerance. Default: 1e-9."),
    ] = None,
    atol: Annotated[
        list[str] | None,
        typer.Option(metavar="[NAME=]A", help="Absolute tolerance. Default: 1e-12 of nominal."),
    ] = None,
    time_tolerance: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="How far an event may move. Default: by a hair."),
    ] = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Compare just these outputs.")
    ] = None,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Leave out this variable or column.")
    ] = None,
    made_with: Annotated[
        str | None,
        typer.Option(
            metavar="cs|me", help="The interface that made the reference. Default: inferred."
        ),
    ] = None,
    timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Time limit for each FMU. Default: 60.")
    ] = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML.")] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a page that plots each failure.")
    ] = None,
    interface: stepping_options.Interface = None,
    step: stepping_options.Step = None,
    stop: stepping_options.Stop = None,
    interpolate: stepping_options.Interpolate = None,
    tolerance: stepping_options.Tolerance = None,
    settings: reading_options.Settings = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Test FMUs against their stored results and claims, a result file, or another FMU."""
    from ..check.checking import DEFAULT_TIMEOUT, check
    from ..support.files import refuse_overwrite

    named = [name for one in (*fmus, against) if one for name in (one, one.rpartition(":")[0])]
    refuse_overwrite([junit, report], [*map(Path, named), input_file])
    with progress_bar() as bar:
        outcome = check(
            fmus,
            against,
            input_file,
            settings=pairs("--set", settings),
            rtol=rtol,
            atol=atol,
            time_tolerance=time_tolerance,
            only=only or (),
            ignore=ignore or (),
            made_with=made_with,
            interface=interface,
            step=step,
            stop=stop,
            tolerance=tolerance,
            interpolate=interpolate,
            timeout=DEFAULT_TIMEOUT if timeout is None else timeout,
            progress=bar,
            **reading,
        )
    _print(outcome)
    if junit:
        outcome.write_junit(junit)
    if report:
        outcome.write_html(report)
    raise typer.Exit(outcome.exit_status)


def _print(outcome: "Report") -> None:
    from rich.text import Text

    from ..check.report import printable

    for one in outcome.checks:
        print_table(
            ["Step", "Result", "Detail"],
            [
                [printable(f.step), Text(f.status, _STYLES[f.status]), printable(f.summary)]
                for f in one.findings
            ],
            title=printable(f"{one.path}: {one.status}"),
        )
        print(*(printable(f"note: {note}\n") for note in one.notes), sep="", flush=True)
    print(outcome.summary, flush=True)
    if not outcome.passed:
        tell(printable(outcome.faults()), "error")
