"""`mediafmu list`."""

from collections.abc import Iterable
from itertools import groupby
from textwrap import fill
from typing import TYPE_CHECKING, Annotated

import typer

from ..support.terminal import print_table, tell

if TYPE_CHECKING:
    from fmus import Block

_SCREEN = 80  # letters
_NUMBERS = ("Start", "Min", "Max")
_HEADINGS = ("Name", "Role", "Unit", *_NUMBERS, "Description")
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
        typer.Argument(
            metavar="[BLOCK]", help="A block's name, FILE.py:NAME, a medium, an FMU or an SSP."
        ),
    ] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="A line for each block of each medium.")
    ] = False,
) -> None:
    """List the media and their blocks, the blocks of one medium, or the variables of one block."""
    from fmus.catalogue import FLUIDS

    fluids = [name for name in FLUIDS if block is None or name.lower() == block.lower()]
    if block is None and not everything:
        _overview()
    elif block is None or fluids:
        _list_blocks(fluids, with_controls=block is None)
    elif block.lower().endswith((".fmu", ".ssp")):
        _list_archive(block)
    else:
        _list_variables(block)


def _overview() -> None:
    from fmus.catalogue import FLUIDS, blocks_of, components_of
    from fmus.library.controls import CONTROLS

    ranks: dict[str, int] = {}
    offered: dict[str, list[str]] = {}
    for fluid in FLUIDS:
        for name, block in (blocks_of(fluid) | components_of(fluid)).items():
            ranks[ending := name.removeprefix(f"{fluid}_")] = _rank(block)
            offered.setdefault(ending, []).append(fluid)
    gases = offered["humidifier"]
    groups = {"Every medium": list(FLUIDS), "Air": gases}
    groups["Liquids"] = [fluid for fluid in FLUIDS if fluid not in gases]
    cells: dict[tuple[int, str], list[str]] = {}
    remarks = []
    for ending, fluids in offered.items():
        title = next((x for x in ("Air", "Liquids") if {*fluids} <= {*groups[x]}), "Every medium")
        lacking = [fluid for fluid in groups[title] if fluid not in fluids]
        if len(lacking) > len(fluids) - 2:
            remarks += [f"{fluid}_{ending}" for fluid in fluids]
        else:
            text = f"{ending} (not {', '.join(lacking)})" if lacking else ending
            cells.setdefault((ranks[ending], title), []).append(text)
    rows = [
        (purpose, *(", ".join(cells.get((rank, title), ())) for title in groups))
        for rank, purpose in enumerate(_PURPOSES)
    ]
    print_table(("Purpose", *groups), rows, width=_SCREEN)
    print()
    lines = {name: groups[name] for name in ("Air", "Liquids")}
    for label, names in (lines | {"Also": remarks, "Controls": list(CONTROLS)}).items():
        print(fill(f"{label + ':':10}{', '.join(names)}", _SCREEN, subsequent_indent=" " * 10))
    print()
    advice = (
        "A block is named MEDIUM_NAME, as in Air_pTphi or Water_tank. `mediafmu list MEDIUM` "
        "describes a medium's blocks, and `mediafmu list BLOCK` a block's variables."
    )
    print(fill(advice, _SCREEN))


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


def _list_archive(path: str) -> None:
    from ..host.columns import attribute
    from ..resolve.opening import open_model

    keys = ("unit", "start", "min", "max", "description")
    with open_model(path) as model:
        rows = [
            (v.name, role, *(str(attribute(v, key) or "") for key in keys))
            for role in ("input", "parameter", "output")
            for v in (model.parameters if role == "parameter" else model.variables(role))
        ]
        title = f"{model.name}: {', '.join(model.interfaces)}"
    print_table(_HEADINGS, rows, title=title, right=_NUMBERS)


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
    title = f"{block.name}: {block.description}"
    print_table(_HEADINGS, rows, title=title, right=_NUMBERS)
    if block.ports:
        ports = [(port.name, type(port).__name__.lower(), port.medium_name) for port in block.ports]
        print()
        print_table(("Port", "Kind", "Medium"), ports)
