"""`mediafmu list`."""

from collections.abc import Iterable
from itertools import groupby
from typing import TYPE_CHECKING, Annotated

import typer

from .terminal import print_table, tell

if TYPE_CHECKING:
    from fmus import Block

# The last word of a block's name tells its purpose. Any other block gives properties.
_PURPOSES = {
    "Properties": (),
    "Flow": ("source", "fan", "pump", "splitter", "mixer", "junction"),
    "Network": ("boundary", "resistance", "valve", "damper"),
    "Storage": ("volume", "tank"),
    "Conditioning": ("heater", "humidifier", "coil", "boiler", "radiator"),
    "Exchange": ("recovery", "exchanger"),
}


def list_command(
    block: Annotated[
        str | None,
        typer.Argument(metavar="[BLOCK]", help="A block's name, FILE.py:NAME, or a medium."),
    ] = None,
) -> None:
    """List the blocks by medium and purpose, or the variables of one."""
    from fmus.catalogue import FLUIDS

    fluids = [name for name in FLUIDS if block is None or name.lower() == block.lower()]
    if block is None or fluids:
        _list_blocks(fluids, with_controls=block is None)
    else:
        _list_variables(block)


def _list_blocks(fluids: Iterable[str], with_controls: bool) -> None:
    from fmus.catalogue import DEFAULT_BLOCKS, blocks_of, components_of, medium_class
    from fmus.library.controls import CONTROLS
    from fmus.library.properties import summary

    for fluid in fluids:
        about = summary(medium_class(fluid))
        found = sorted((blocks_of(fluid) | components_of(fluid)).values(), key=_rank)
        rows = [
            (
                list(_PURPOSES)[purpose] if i == 0 else "",
                f"{block.name} *" if block.name in DEFAULT_BLOCKS else block.name,
                _capitalized(block.description.removeprefix(about).lstrip(",: ")),
            )
            for purpose, group in groupby(found, _rank)
            for i, block in enumerate(group)
        ]
        print_table(("Purpose", "Block", "Description"), rows, title=f"{fluid}: {about}")
        print()
    if with_controls:
        controls = [(block.name, block.description) for block in CONTROLS.values()]
        print_table(("Block", "Description"), controls, title="Controls")
        print()
    tell(
        "* is built by default. `mediafmu list MEDIUM` shows one medium's blocks, and "
        "`mediafmu list BLOCK` a block's variables. `mediafmu build Air --inputs p,T_wet,phi` "
        "makes a block from any other pair of air's properties."
    )


def _rank(block: "Block") -> int:
    word = "exchanger" if block.name.endswith("_heat_pump") else block.name.rpartition("_")[2]
    return next((i for i, words in enumerate(_PURPOSES.values()) if word in words), 0)


def _capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def _list_variables(spec: str) -> None:
    from fmus.declare.table import limits
    from media.limits import LARGEST

    from ..resolve.blocks import resolve_block

    def number(value: float | None) -> str:
        if isinstance(value, bool):
            return str(value).lower()
        return "" if value is None or abs(value) == LARGEST else f"{value:.8g}"

    block = resolve_block(spec).block
    rows = [
        (v.name, role, v.unit, *map(number, (v.start, *limits(v))), v.description)
        for entry in block.table.with_causality("input", "parameter", "output")
        for v, role in [(entry.quantity, "parameter" if entry.owner else entry.role.title)]
    ]
    numbers = ("Start", "Min", "Max")
    title = f"{block.name}: {block.description}"
    print_table(("Name", "Role", "Unit", *numbers, "Description"), rows, title=title, right=numbers)
    if block.ports:
        ports = [(port.name, type(port).__name__.lower(), port.medium_name) for port in block.ports]
        print()
        print_table(("Port", "Kind", "Medium"), ports)
