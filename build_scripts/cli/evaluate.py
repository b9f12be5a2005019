"""`mediafmu eval`."""

import json
from typing import Annotated

import typer

from ..support.terminal import pairs, print_table, tell


def eval_command(
    block: Annotated[str, typer.Argument(help="A block's or a medium's name, or FILE.py:NAME.")],
    settings: Annotated[
        list[str] | None,
        typer.Argument(metavar="NAME=VALUE[UNIT]...", help="Such as T=25degC phi=50%."),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object of the values.")
    ] = False,
    as_published: Annotated[
        bool, typer.Option("--as-published", help="Use Modelica's equations, errata included.")
    ] = False,
    units: Annotated[
        str, typer.Option(metavar="si|ip", help="ip prints inch-pound units, as ASHRAE has them.")
    ] = "si",
) -> None:
    """Print one state of a block, with no build."""
    from build_scripts.rows.ip_units import ip_units
    from fmus.declare.units import convert, display_unit

    from ..commands.evaluate import evaluate

    state = evaluate(block, pairs("eval", settings), as_published=as_published, units=units)
    variables = {v.name: v for v in (*state.block.arguments, *state.block.results)}
    for name in state.defaults:
        value = f"{state.values[name]:.10g} {state.units[name]}".removesuffix(" 1")
        tell(f"{name} was not given, so it is {value}.")
    for note in state.notes:
        tell(note)
    for warning in state.warnings:
        tell(warning, "warning")
    if as_json:
        print(json.dumps(state.values, indent=2))
        return
    rows = []
    for name, x in state.values.items():
        v, unit, also = variables[name], state.units[name], ""
        if other := display_unit(v) if unit == v.unit else "".join(ip_units(v.unit)[1:]):
            also = f"{convert(x, unit, other, difference=v.difference):.5g} {other}"
        rows.append((name, f"{x:.7g}", "" if unit == "1" else unit, also, v.description))
    print_table(("Name", "Value", "Unit", "Also", "Description"), rows, right=("Value",))
