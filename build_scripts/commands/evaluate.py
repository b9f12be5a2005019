"""`mediafmu eval`: one state of a block, straight from its Python equations."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from build_scripts.rows.ip_units import (
    BASIS_NOTE,
    ZERO_NOTE,
    air_of,
    from_ip_zero,
    ip_units,
    named_in_btu,
    to_ip_zero,
)
from fmus.catalogue import FLUIDS, medium_class
from fmus.declare.block import Block
from fmus.declare.system import System
from fmus.declare.units import convert
from media.limits import StateError, listening
from media.quantities import Quantity

from ..compiler.unit_slips import check_units
from ..errors import InputError, unknown_name
from ..inputs import Wanted, parse_value
from ..resolve.blocks import resolve_block
from ..resolve.finding import block_of_medium


@dataclass(frozen=True)
class Evaluation:
    """The result of `evaluate`."""

    block: Block
    values: dict[str, float]
    """The inputs, the parameters that were given, the outputs and the rates of the states."""

    defaults: list[str]
    """The inputs that were not given, and so kept their start values."""

    warnings: list[str]
    units: dict[str, str] = field(default_factory=dict)
    """The unit of each value."""

    notes: list[str] = field(default_factory=list)


def evaluate(
    block: str | Block | System,
    settings: Mapping[str, float | str],
    *,
    as_published: bool = False,
    units: str = "si",
) -> Evaluation:
    """Evaluate a block, a medium or `FILE.py:NAME`, at values such as `{"T": "25degC"}`.

    The results are in the block's own units, or with `units="ip"` in inch-pound units.
    """
    if units not in ("si", "ip"):
        raise InputError(f"There is no set of units {units!r}. Choose from si, ip.")
    declaration = resolve_block(_fitting_block(block, settings), as_published=as_published)
    variables = {v.name: v for v in (*declaration.block.results, *declaration.block.arguments)}
    knowns = {v.name: v for v in declaration.block.arguments}
    given = {name: _parse(name, str(value), knowns) for name, value in settings.items()}
    start = declaration.block.start_values()
    inputs = {v.name: start[v.name] for v in declaration.block.all_inputs}

    air, declared = air_of(declaration.block.name), {name: v.unit for name, v in variables.items()}
    given |= (moved := from_ip_zero(inputs | given, declared, named_in_btu(settings), air))
    check_units(declaration)
    try:
        with listening() as checks, declaration.blaming_the_line():
            values = inputs | given | declaration.block(**given)
    except StateError as error:
        raise InputError(str(error)) from error
    warnings = list(dict.fromkeys(check.message() for check in checks))
    if "h" in moved:
        warnings.append(BASIS_NOTE)

    shown = {name: declared[name] for name in values}
    if units == "ip":
        moved = to_ip_zero(values, declared, air)
        shown = {name: ip_units(unit)[0] for name, unit in shown.items()}
        values = {
            name: convert(x, declared[name], shown[name], difference=variables[name].difference)
            for name, x in (values | moved).items()
        }
        warnings += [
            f"{name}={text} has no unit, so it is read in {declared[name]}, not in {shown[name]}."
            for name, text in settings.items()
            if _is_bare(text) and shown[name] not in (declared[name], "lb/lb")
        ]
    defaults = [name for name in inputs if name not in given]
    return Evaluation(
        declaration.block, values, defaults, warnings, shown, [ZERO_NOTE] if moved else []
    )


def _fitting_block(spec: str | Block | System, settings: Mapping[str, object]) -> Any:
    """A medium's name stands for the block with these inputs. Its pressure may be left out."""
    if not isinstance(spec, str) or spec not in FLUIDS:
        return spec
    medium = medium_class(spec)
    names = [name for name in settings if all(name != x.name for x in medium.parameters)]
    is_whole = any({x.name for x in xs} == set(names) for xs in medium.input_sets.values())
    needs_p = names and not (is_whole or {"p", "altitude"} & set(names))
    return block_of_medium(spec, ["p", *names] if needs_p else names)


def _parse(name: str, text: str, knowns: Mapping[str, Quantity]) -> float:
    if (variable := knowns.get(name)) is None:
        raise unknown_name(name, knowns)
    if isinstance(variable.start, bool):
        return parse_value(text, Wanted(name, None, "boolean"))
    return parse_value(text, Wanted(name, variable.unit, difference=variable.difference))


def _is_bare(value: float | str) -> bool:
    return not str(value).strip(" +-.,0123456789eE")
