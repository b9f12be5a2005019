"""`mediafmu eval`."""

import json
from typing import Annotated

import typer

from .terminal import pairs, print_table, tell


def eval_command(
    block: Annotated[str, typer.Argument(help="A block's name, or FILE.py:NAME.")],
    settings: Annotated[
        list[str] | None,
        typer.Argument(metavar="NAME=VALUE[UNIT]...", help="Such as T=25degC phi=50%."),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object of the values, in SI units.")
    ] = False,
    as_published: Annotated[
        bool, typer.Option("--as-published", help="Use Modelica's equations, errata included.")
    ] = False,
) -> None:
    """Print one state of a block, with no build."""
    from fmus.units import convert, display_unit

    from ..evaluate import evaluate

    state = evaluate(block, pairs("eval", settings), as_published=as_published)
    variables = {v.name: v for v in (*state.block.knowns, *state.block.outputs)}
    for name in state.defaults:
        value = f"{state.values[name]:.10g} {variables[name].unit}".removesuffix(" 1")
        tell(f"{name} was not given, so it is {value}.")
    for warning in state.warnings:
        tell(warning, "warning")
    if as_json:
        print(json.dumps(state.values, indent=2))
        return
    rows = []
    for name, x in state.values.items():
        v, also = variables[name], ""
        if display := display_unit(v):
            also = f"{convert(x, v.unit, display, difference=v.difference):.5g} {display}"
        rows.append((name, f"{x:.7g}", "" if v.unit == "1" else v.unit, also, v.description))
    print_table(("Name", "Value", "Unit", "Also", "Description"), rows, right=("Value",))
