"""The one block that a name, a file or a system stands for."""

from dataclasses import replace
from pathlib import Path

from fmus.declare.celsius import in_celsius_and_percent

from ..compiler.declaration import Declaration
from .finding import Spec, SystemDeclaration, find, no_block

_IN_CELSIUS = [
    "from fmus.declare.celsius import in_celsius_and_percent",
    "block = in_celsius_and_percent(block)",
]


def resolve_block(spec: Spec, *, as_published: bool = False, celsius: bool = False) -> Declaration:
    """The block that `spec` stands for. A system is fused into one."""
    found = find(spec, as_published=as_published)
    if isinstance(found, Path):
        raise no_block(found)
    if isinstance(found, SystemDeclaration):
        from ..systems.fusing import fuse
        from .systems import wire

        found = fuse(wire(found), found.user_code)
    if not celsius:
        return found
    with found.blaming_the_line():
        block = in_celsius_and_percent(found.block)
    return replace(
        found, block=block, statements=found.statements and found.statements + _IN_CELSIUS
    )
