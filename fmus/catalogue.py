"""The blocks that mediafmu ships."""

import inspect
from functools import cache
from importlib import import_module
from typing import Any, cast

from media import Medium, TabulatedLiquid
from media import as_published as published

from .declare.block import Block, BlockError
from .declare.names import did_you_mean
from .library.controls import CONTROLS
from .library.junctions import junction
from .library.properties import MediumClass, state_block, state_blocks

# Each fluid's class, and its module in `media`. One line here gives a fluid all its blocks.
FLUIDS = {
    "Air": "air",
    "Water": "liquids.water",
    "LinearFluid": "liquids.linear_fluid",
    "ConstantWater": "liquids.constant_water",
    "PerfectGasAir": "perfect_gas_air",
    "PropyleneGlycolWater": "liquids.propylene_glycol_water",
    "EthyleneGlycolWater": "liquids.ethylene_glycol_water",
    "RealAir": "real.air",
    "RealWater": "real.water",
}

DEFAULT_BLOCKS = ("Air_pTX", "Air_phX", "Air_pTphi", "Water_pT", "Water_ph", "LinearFluid_pT")


def medium_class(name: str, as_published: bool = False) -> MediumClass:
    corrected: MediumClass = getattr(import_module(f"..{FLUIDS[name]}", published.__name__), name)
    return getattr(published, name, corrected) if as_published else corrected


@cache
def blocks(as_published: bool = False) -> dict[str, Block]:
    """Every block by name, with the corrected equations or with Modelica's own."""
    groups = (of(fluid, as_published) for fluid in FLUIDS for of in (blocks_of, components_of))
    return {name: block for group in groups for name, block in group.items()} | CONTROLS


def find_block(name: str, as_published: bool = False) -> Block | None:
    """One of `blocks`, or that of any other set of inputs, or None.

    It makes as few others as it can.
    """
    fluid, _, key = name.partition("_")
    if fluid not in FLUIDS:
        return CONTROLS.get(name)
    block = state_block(fluid, medium_class(fluid, as_published), key)
    return (
        block
        or blocks_of(fluid, as_published).get(name)
        or components_of(fluid, as_published).get(name)
    )


def component(name: str | Block, /, **structure: Any) -> Block:
    """A component whose structure is chosen, such as `component("Water_tank", layers=20)`.

    | Component | Structure |
    |---|---|
    | `curve_pump`, `curve_fan` | `V_flow` in m3/s and `dp` in Pa: the curve at full speed |
    | `volume` | `ports`, which are then named `port1` and so on |
    | `radiator` | `elements` |
    | `tank` | `layers` |
    | `heat_pump` | `medium2`: the name or the class of the evaporator's medium |

    For a liquid of your own, give one of its `liquid_blocks` in place of the name.
    """
    from .components import STRUCTURED
    from .components.fluid import Fluid

    block = name if isinstance(name, Block) else find_block(name)
    if block is None:
        raise BlockError(f"There is no block {name!r}.{did_you_mean(str(name), blocks())}")
    kind = next((x for x in STRUCTURED if block.name.endswith(f"_{x}") and block.ports), "")
    choices = list(inspect.signature(STRUCTURED[kind]).parameters)[1:] if kind else []
    if wrong := [key for key in structure if key not in choices]:
        fix = f"Its structure is: {', '.join(choices)}." if choices else "It has no structure."
        is_parameter = wrong[0] in block.table
        hint = " Give a parameter in the settings of the system." if is_parameter else ""
        raise BlockError(f"{block.name} cannot be given {wrong[0]!r}. {fix}{hint}")
    if not structure:
        return block
    if (second := structure.get("medium2")) is not None:
        if isinstance(second, str) and second in FLUIDS:
            structure["medium2"] = medium_class(second)
        elif isinstance(second, TabulatedLiquid):
            structure["medium2"] = second.as_class("Liquid")
        elif not (isinstance(second, type) and issubclass(second, Medium)):
            raise BlockError(f"medium2 must be one of {', '.join(FLUIDS)}, and not {second!r}.")
    fluid = Fluid(block.name.removesuffix(f"_{kind}"), cast(MediumClass, block.ports[0].medium))
    try:
        return STRUCTURED[kind](fluid, **structure)
    except (ValueError, TypeError) as error:
        raise BlockError(f"{block.name}: {error}") from error


@cache
def blocks_of(fluid: str, as_published: bool = False) -> dict[str, Block]:
    """The blocks of one fluid that have no ports."""
    return _without_ports(fluid, medium_class(fluid, as_published))


@cache
def components_of(fluid: str, as_published: bool = False) -> dict[str, Block]:
    """The blocks of one fluid that have ports."""
    return _with_ports(fluid, medium_class(fluid, as_published), as_published)


def liquid_blocks(name: str, liquid: TabulatedLiquid) -> dict[str, Block]:
    """Every block of a liquid of your own by name, such as `<name>_pT` and `<name>_heater`."""
    cls = liquid.as_class(name)
    return _without_ports(name, cls) | _with_ports(name, cls, as_published=False)


def _without_ports(fluid: str, cls: MediumClass) -> dict[str, Block]:
    return {block.name: block for block in (*state_blocks(fluid, cls), junction(fluid, cls))}


def _with_ports(fluid: str, cls: MediumClass, as_published: bool) -> dict[str, Block]:
    from .components import components

    air, water = (medium_class(name, as_published) for name in ("Air", "Water"))
    return {block.name: block for block in components(fluid, cls, air=air, water=water)}
