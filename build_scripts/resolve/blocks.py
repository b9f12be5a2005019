"""The one block that a name, a file or a system stands for."""

from fmus import Block, System
from fmus.declare.celsius import in_celsius_and_percent

from ..compiler.declaration import Declaration, SystemDeclaration
from .finding import find_declared


def resolve_block(
    spec: str | Block | System | Declaration, *, as_published: bool = False, celsius: bool = False
) -> Declaration:
    """The block that `spec` stands for. A system is fused into one."""
    declaration = find_declared(spec, as_published=as_published)
    if isinstance(declaration, SystemDeclaration):
        from ..systems.fusing import fused_source

        declaration = fused_source(declaration, find_declared)
    if celsius:
        with declaration.blaming_the_line():
            declaration.block = in_celsius_and_percent(declaration.block)
        if declaration.statements:
            declaration.statements += [
                "from fmus.declare.celsius import in_celsius_and_percent",
                "block = in_celsius_and_percent(block)",
            ]
    return declaration
