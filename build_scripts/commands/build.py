"""`mediafmu build`: export blocks, and prove each archive before it gets its name."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from fmus import Block, System
from fmus.catalogue import DEFAULT_BLOCKS
from media import Medium

from ..compiler.declaration import Declaration
from ..errors import InputError
from ..resolve.blocks import resolve_block
from ..resolve.data_sheets import Report, expand_data_sheets, is_data_sheet, warn_in_python
from ..resolve.finding import Spec, SystemDeclaration, find
from ..resolve.media import find_medium
from ..resolve.systems import wire
from ..support.kinds import (
    DEFAULT_KINDS,
    FMI_VERSIONS,
    MODELICA_KIND,
    PLATFORMS,
    Platform,
    native_platform,
)
from ..systems.gathering import FUSED, gather_blocks
from ..systems.networks.points import PointPart
from ..systems.networks.solving import SolvedPart
from ..systems.ssp import PACKAGE_KIND
from ..systems.wiring import Wiring
from ..targets.exporting import Built as Built
from ..targets.exporting import export
from ..targets.modelica.building import write_modelica
from ..targets.ssp.building import build_package

KINDS = (*FMI_VERSIONS, PACKAGE_KIND, MODELICA_KIND)
UNITS = ("si", "energyplus")

Buildable = str | Block | System | Medium[Any] | type[Medium[Any]]


def build(
    blocks: Sequence[Buildable] | Buildable = DEFAULT_BLOCKS,
    directory: str | Path = "dist",
    *,
    kinds: Sequence[str] = DEFAULT_KINDS,
    platforms: Sequence[str] = tuple(PLATFORMS),
    as_published: bool = False,
    units: str = "si",
    progress: Callable[[int, int], None] | None = None,
    reading: Mapping[str, Any] = {},
    report: Report | None = None,
) -> list[Built]:
    """Write `directory/KIND/BLOCK.fmu` for each block and kind.

    A block is a name from the catalogue, `FILE.py:NAME`, a `Block` or a `System`. With
    `units="energyplus"`, temperatures are in °C and relative humidity in per cent. `progress` gets
    the number of binaries done, and their total. A kind that has none of the platforms is left out.

    A system of blocks becomes one FMU of each compiled kind. The kind `ssp` writes any system as
    `directory/ssp/SYSTEM.ssp`, with each part as an FMU.

    The kind `modelica` writes `directory/modelica/NAME.mo`. It also takes a medium: a name, a
    class, an instance, `FILE.py:NAME` or a data sheet.

    A data sheet such as `oil.csv` gives `oil_pT` and `oil_ph`, and `oil.csv:oil_heater` gives that
    block. `reading` and `report` are as in `read_data_sheet`.
    """
    asks_for_python = "python" in kinds and tuple(kinds) != DEFAULT_KINDS
    kinds = [_choice("kind", kind, KINDS) for kind in dict.fromkeys(kinds)]
    targets = list(dict.fromkeys(map(_platform, platforms)))
    celsius = _choice("set of units", units, UNITS) == "energyplus"
    listed = [blocks] if isinstance(blocks, str | Block | System | Medium | type) else blocks
    distinct = [*{spec if isinstance(spec, str) else id(spec): spec for spec in listed}.values()]
    media = []
    if MODELICA_KIND in kinds:
        if celsius:
            raise InputError(f"The kind {MODELICA_KIND} is in SI, as Modelica's libraries are.")
        found = [(spec, find_medium(spec, reading, as_published)) for spec in distinct]
        media = [medium for _, medium in found if medium]
        if kinds == [MODELICA_KIND]:
            distinct = [spec for spec, medium in found if not medium or is_data_sheet(spec)]
    if any(isinstance(spec, Medium | type) for spec in distinct):
        raise InputError(f"A medium is built by the kind {MODELICA_KIND} alone.")
    specs = expand_data_sheets(distinct, reading, report)
    packs, kinds = PACKAGE_KIND in kinds, [kind for kind in kinds if kind != PACKAGE_KIND]
    if packs and (as_published or celsius):
        raise InputError(f"The kind {PACKAGE_KIND} takes its parts as they are declared, in SI.")
    wirings = [_wired(spec) for spec in specs if packs]
    declarations = [
        resolve_block(x, as_published=as_published, celsius=celsius) for x in specs if kinds
    ]
    titles = [x.block.name for x in declarations] or [x.name for x in wirings]
    names = [title.lower() for title in (*titles, *(x.name for x in media))]
    if twice := next((name for name in names if names.count(name) > 1), None):
        suffix = "mo" if MODELICA_KIND in kinds else "fmu"
        raise InputError(f"Two of the blocks would be written to {twice}.{suffix}. Rename one.")
    for declaration in declarations:
        if asks_for_python and (reason := declaration.why_not_python()):
            raise InputError(f"{declaration.block.name} cannot be a Python FMU, {reason}.")
    report = report or warn_in_python
    for wiring in wirings or [x.wiring for x in declarations if x.wiring]:
        for warning in (*wiring.warnings, *wiring.open_inputs()):
            report(warning, "warning")
    fmi_kinds = [kind for kind in kinds if kind in FMI_VERSIONS]
    built = _export(declarations, directory, fmi_kinds, targets, progress, report)
    built += [
        build_package(x, directory, targets, progress, is_portable=FUSED not in x.parts)
        for x in wirings
    ]
    if MODELICA_KIND in kinds:
        built += write_modelica([*media, *declarations], directory, progress, report)
    return built


def _export(
    declarations: Sequence[Declaration],
    directory: str | Path,
    kinds: Sequence[str],
    targets: Sequence[Platform],
    progress: Callable[[int, int], None] | None,
    report: Report,
) -> list[Built]:
    built = export(declarations, directory, kinds, targets, progress) if kinds else []
    possible = {
        kind
        for kind in kinds
        if kind != "python" or not all(x.why_not_python() for x in declarations)
    }
    for kind in sorted(possible - {archive.kind for archive in built}):
        report(f"Left out the kind {kind}, which has no binary for that platform.", "warning")
    return built


def _wired(spec: Spec) -> Wiring:
    if not isinstance(found := find(spec), SystemDeclaration):
        name = found if isinstance(found, Path) else found.block.name
        raise InputError(
            f"{name} is a block, and the kind {PACKAGE_KIND} packs a System. Build it as fmi2 or "
            "fmi3, or make it a part of a System."
        )
    wiring = wire(found)
    # What must be solved together has to be in one FMU.
    is_coupled = any(isinstance(x, PointPart | SolvedPart) for x in wiring.parts.values())
    return gather_blocks(wiring, found.user_code) if is_coupled else wiring


def _platform(name: str) -> Platform:
    aliases = {p.legacy_name: p for p in PLATFORMS.values()} | {"native": native_platform()}
    return aliases.get(name) or PLATFORMS[_choice("platform", name, list(PLATFORMS))]


def _choice(what: str, given: str, choices: Sequence[str]) -> str:
    if given not in choices:
        raise InputError(f"There is no {what} {given!r}. Choose from {', '.join(choices)}.")
    return given
