"""`mediafmu list`."""

from typing import Annotated

import typer

from .terminal import print_table, tell


def list_command(
    block: Annotated[
        str | None, typer.Argument(metavar="[BLOCK]", help="A block's name, or FILE.py:NAME.")
    ] = None,
) -> None:
    """List the blocks, or the variables of one."""
    from fmus.catalogue import DEFAULT_BLOCKS, blocks

    if block is None:
        rows = [
            (name + " *" * (name in DEFAULT_BLOCKS), found.description)
            for name, found in blocks().items()
        ]
        print_table(("Block", "Description"), rows)
        tell("* is built by default. `mediafmu list BLOCK` shows a block's variables.")
    else:
        _list_variables(block)


def _list_variables(spec: str) -> None:
    from ..export.samples import limit_value
    from ..export.sources import find_source

    def number(value: float | None) -> str:
        if isinstance(value, bool):
            return str(value).lower()
        return "" if value is None else f"{value:.8g}"

    block = find_source(spec).block
    groups = {"input": block.inputs, "parameter": block.parameters, "output": block.outputs}
    rows = [
        (
            v.name,
            role,
            v.unit,
            *(number(limit_value(x)) for x in (v.start, v.min, v.max)),
            v.description,
        )
        for role, group in groups.items()
        for v in group
    ]
    numbers = ("Start", "Min", "Max")
    title = f"{block.name}: {block.description}"
    print_table(("Name", "Role", "Unit", *numbers, "Description"), rows, title=title, right=numbers)
