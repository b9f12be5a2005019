"""`mediafmu build`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError
from ..support.kinds import DEFAULT_KINDS, FMI_VERSIONS, MODELICA_KIND, PLATFORMS
from ..support.terminal import print_table, progress_bar, tell
from .reading_options import TIME_OPTIONS, with_reading_options


@with_reading_options
def build_command(
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[BLOCK | MEDIUM | FILE.py:NAME | LIQUID.csv]...",
            help="The default set, if left out.",
        ),
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="Build every block.")] = False,
    inputs: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAMES", help="With a medium's name: its inputs, as in p,T_wet,phi; repeatable."
        ),
    ] = None,
    kinds: Annotated[
        list[str] | None,
        typer.Option(
            "--kind",
            metavar="KIND",
            help=f"{', '.join(FMI_VERSIONS)}, ssp for a system, or {MODELICA_KIND} for source, "
            f"also of a medium; repeatable. Default: {', '.join(DEFAULT_KINDS)}.",
        ),
    ] = None,
    platforms: Annotated[
        list[str] | None,
        typer.Option(
            "--platform",
            metavar="P",
            help=f"{', '.join(PLATFORMS)}, or native; repeatable. Default: all.",
        ),
    ] = None,
    as_published: Annotated[
        bool, typer.Option("--as-published", help="Use Modelica's equations, errata included.")
    ] = False,
    units: Annotated[
        str, typer.Option(metavar="si|energyplus", help="energyplus gives °C and per cent.")
    ] = "si",
    directory: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="Gets DIR/KIND/BLOCK.fmu.")
    ] = Path("dist"),
    *,
    as_tables: Annotated[
        bool,
        typer.Option(
            "--table", help="Each name is a file of numbers over time, for an FMU to carry."
        ),
    ] = False,
    interpolate: Annotated[
        str | None,
        typer.Option(metavar="linear|hold|ends", help="Between a table's rows. Default: linear."),
    ] = None,
    repeat: Annotated[
        bool | None,
        typer.Option(
            "--repeat/--no-repeat",
            help="Whether a table starts again. Default: if it is a year of weather.",
        ),
    ] = None,
    reading: dict[str, Any],
) -> None:
    """Build FMUs or Modelica source, and run each against the Python equations."""
    from fmus.catalogue import DEFAULT_BLOCKS, blocks

    from ..commands.build import build
    from ..resolve.tables import table

    specs: list[Any] = [*(blocks() if everything else ()), *_with_inputs(names or [], inputs or [])]
    if as_tables and not names:
        raise InputError("--table needs a file, as in: mediafmu build weather.epw --table.")
    if not as_tables and (interpolate or repeat is not None or reading.keys() & TIME_OPTIONS):
        raise InputError("--interpolate, --repeat and the options for a file's time need --table.")
    if as_tables:
        way = interpolate or "linear"
        specs, reading = [table(x, interpolate=way, repeat=repeat, **reading) for x in specs], {}
    with progress_bar() as bar:
        built = build(
            specs or DEFAULT_BLOCKS,
            directory,
            kinds=kinds or DEFAULT_KINDS,
            platforms=platforms or list(PLATFORMS),
            as_published=as_published,
            units=units,
            progress=(lambda done, total: bar("Building", done, total)) if bar else None,
            reading=reading,
            report=tell,
        )
    archives, sources = [], []
    for x in built:
        size = f"{x.path.stat().st_size / 1000:.0f} kB"
        off = "not run here" if x.deviation is None else f"{x.deviation:.0e}".replace("0e+00", "0")
        if x.kind == MODELICA_KIND:
            sources.append((str(x.path), size, off))
        else:
            archives.append((str(x.path), str(x.binaries), size, "valid", off))
    if archives:
        headers = ("FMU", "Binaries", "Size", "FMPy", "Off from media")
        print_table(headers, archives, right=("Binaries", "Size", "Off from media"))
    if sources:
        print_table(
            ("Modelica", "Size", "Off from media"), sources, right=("Size", "Off from media")
        )


def _with_inputs(names: list[str], input_sets: list[str]) -> list[str]:
    """The names, with each medium replaced by its blocks for these sets of inputs."""
    from fmus.catalogue import FLUIDS

    from ..resolve.finding import block_of_medium

    if not input_sets:
        return names
    if not (fluids := [name for name in names if name in FLUIDS]):
        raise InputError(f"--inputs needs the name of a medium: {', '.join(FLUIDS)}.")
    sets = [text.replace(",", " ").split() for text in input_sets]
    blocks = [block_of_medium(fluid, inputs) for fluid in fluids for inputs in sets]
    return [*blocks, *(name for name in names if name not in FLUIDS)]
