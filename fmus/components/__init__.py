"""The blocks with fluid ports, from which a plant is built. Their physics is in `media`."""

from collections.abc import Callable

from media.moist_air import MoistAir

from ..declare.block import Block
from ..library.properties import MediumClass
from .exchangers import exchanger, heat_recovery
from .fluid import Fluid
from .given_flows import mixer, mover, source, splitter
from .heating import boiler, heat_pump, radiator, tank
from .hydraulics import boundary, curve_pump, flow_pump, resistance, three_way_valve, valve
from .two_ports import cooling_coil, heater, humidifier, volume

__all__ = ["components", "exchanger"]

STRUCTURED: dict[str, Callable[..., Block]] = {
    "curve_pump": curve_pump,
    "curve_fan": curve_pump,
    "volume": volume,
    "radiator": radiator,
    "tank": tank,
    "heat_pump": heat_pump,
}
"""The components whose structure can be chosen. Each takes a `Fluid`, and then its structure."""


def components(
    name: str, medium_class: MediumClass, *, air: MediumClass, water: MediumClass
) -> list[Block]:
    """The blocks `<name>_<component>`. A liquid gets exchangers with `air` and with `water`."""
    fluid = Fluid(name, medium_class)
    common = [make(fluid) for make in (source, mover, splitter, mixer, volume, heater)]
    network = (boundary, resistance, valve, three_way_valve, flow_pump, curve_pump, heat_pump)
    common += [make(fluid) for make in network]
    if issubclass(medium_class, MoistAir):
        return [*common, humidifier(fluid), cooling_coil(fluid), heat_recovery(fluid)]
    partners = {"exchanger": medium_class, "air_exchanger": air}
    if medium_class is not water:
        partners["water_exchanger"] = water
    exchangers = [exchanger(f"{name}_{k}", medium_class, x) for k, x in partners.items()]
    return [*common, *exchangers, boiler(fluid), radiator(fluid), tank(fluid)]
