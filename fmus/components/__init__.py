"""The blocks with fluid ports, from which a plant is built. Their physics is in `media`."""

from media.moist_air import MoistAir

from ..declare.block import Block
from ..library.properties import MediumClass
from .exchangers import exchanger, heat_recovery
from .fluid import Fluid
from .network import mixer, mover, source, splitter
from .two_ports import cooling_coil, heater, humidifier, volume

__all__ = ["components", "exchanger"]


def components(
    name: str, medium_class: MediumClass, *, air: MediumClass, water: MediumClass
) -> list[Block]:
    """The blocks `<name>_<component>`. A liquid gets exchangers with `air` and with `water`."""
    fluid = Fluid(name, medium_class)
    common = [make(fluid) for make in (source, mover, splitter, mixer, volume, heater)]
    if issubclass(medium_class, MoistAir):
        return [*common, humidifier(fluid), cooling_coil(fluid), heat_recovery(fluid)]
    partners = {"exchanger": medium_class, "air_exchanger": air}
    if medium_class is not water:
        partners["water_exchanger"] = water
    return [*common, *(exchanger(f"{name}_{k}", medium_class, x) for k, x in partners.items())]
