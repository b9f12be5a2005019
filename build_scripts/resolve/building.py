"""Builds a system as a package, and whatever is declared for one run on this machine."""

from pathlib import Path

from fmus import Block, System

from ..compiler.declaration import Declaration, SystemDeclaration
from ..errors import FmuError, InputError
from ..support.kinds import native_platform
from ..systems.declared import wire
from ..systems.fusing import as_source
from ..systems.parts import BlockPart
from ..systems.ssp import PACKAGE_KIND
from ..systems.wiring import Wiring
from ..targets.exporting import export
from ..targets.ssp.building import build_package
from .finding import find_declared

_KIND_OF_PARTS = "fmi2"  # the newest that SSP 1.0 and FMPy's simulation of it know


def wire_for_package(spec: str | Block | System | Declaration) -> Wiring:
    declaration = spec if isinstance(spec, Declaration) else find_declared(spec)
    if not isinstance(declaration, SystemDeclaration):
        raise InputError(
            f"{declaration.block.name} is a block, and the kind {PACKAGE_KIND} packs a System. "
            "Build it as fmi2 or fmi3, or make it a part of a System."
        )
    return wire(declaration, find_declared)


def build_for_here(spec: str | Block | System, directory: Path) -> Path:
    """One FMU, or a package if some part is an FMU already."""
    if (platform := native_platform()) is None:
        raise FmuError("mediafmu cannot compile for this machine. Run a built FMU instead.")
    declaration: Declaration | SystemDeclaration = find_declared(spec)
    if isinstance(declaration, SystemDeclaration):
        wiring = wire(declaration, find_declared)
        if not all(isinstance(part, BlockPart) for part in wiring.parts.values()):
            return build_package(wiring, directory, [platform], is_portable=False).path
        declaration = as_source(wiring, declaration.user_code)
    return export([declaration], directory, [_KIND_OF_PARTS], [platform])[0].path
