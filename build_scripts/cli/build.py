"""`mediafmu build`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError
from ..support.kinds import DEFAULT_KINDS, FMI_VERSIONS, PLATFORMS
from .reading_options import with_table_options
from .terminal import print_table, progress_bar, tell


@with_table_options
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
            help=f"{', '.join(FMI_VERSIONS)}, or ssp for a system; repeatable. "
            f"Default: {', '.join(DEFAULT_KINDS)}.",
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
    reading: dict[str, Any],
) -> None:
    """Build FMUs, validate each, and run it against the Python equations."""
    from fmus.catalogue import DEFAULT_BLOCKS, blocks

    from ..commands.build import build

    with progress_bar() as bar:
        built = build(
            [*(blocks() if everything else ()), *_with_inputs(names or [], inputs or [])]
            or DEFAULT_BLOCKS,
            directory,
            kinds=kinds or DEFAULT_KINDS,
            platforms=platforms or list(PLATFORMS),
            as_published=as_published,
            units=units,
            progress=(lambda done, total: bar("Building", done, total)) if bar else None,
            reading=reading,
            report=tell,
        )
    rows = [
        (
            str(archive.path),
            str(archive.binaries),
            f"{archive.path.stat().st_size / 1000:.0f} kB",
            "valid",
            "not run here"
            if archive.deviation is None
            else f"{archive.deviation:.0e}".replace("0e+00", "0"),
        )
        for archive in built
    ]
    headers = ("FMU", "Binaries", "Size", "FMPy", "Off from media")
    print_table(headers, rows, right=("Binaries", "Size", "Off from media"))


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
