"""`mediafmu check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from . import reading_options as reading
from .terminal import pairs, print_table, progress_bar, tell

if TYPE_CHECKING:
    from ..check import Report

_STYLES = {"passed": "green", "skipped": "yellow", "failed": "bold red", "refused": "bold red"}


def check_command(
    fmus: Annotated[list[Path], typer.Argument(metavar="FMU...", help="Their code will run.")],
    against: Annotated[
        Path | None,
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
        float, typer.Option(metavar="SECONDS", help="How much earlier or later an event may come.")
    ] = 0.0,
    only: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Compare just these outputs.")
    ] = None,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Leave out this variable or column.")
    ] = None,
    made_with: Annotated[
        Literal["CoSimulation", "ModelExchange"] | None,
        typer.Option(help="The interface that made the reference. Default: inferred."),
    ] = None,
    timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Time limit for each FMU. Default: 60.")
    ] = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML.")] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a page that plots each failure.")
    ] = None,
    settings: reading.Settings = None,
    mapping: reading.Mapping = None,
    date_order: reading.DateOrder = None,
    decimal: reading.Decimal = None,
    encoding: reading.Encoding = None,
    sheet: reading.Sheet = None,
    timezone: reading.Timezone = None,
) -> None:
    """Test FMUs against their stored results and claims, a result file, or another FMU."""
    from ..check.checking import DEFAULT_TIMEOUT, check
    from ..files import refuse_overwrite

    refuse_overwrite([junit, report], [*fmus, against, input_file])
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
            timeout=DEFAULT_TIMEOUT if timeout is None else timeout,
            progress=bar,
            mapping=pairs("--map", mapping),
            date_order=date_order,
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
            timezone=timezone,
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
