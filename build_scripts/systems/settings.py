"""What can be wrong with a system's settings, once they are all known."""

from typing import Any

from fmus.declare.table import limits
from media.limits import StateError, check_range
from media.quantities import T_max, T_min

from ..errors import InputError
from .parts import BlockPart
from .wiring import Pin, Wiring


def check_settings(wiring: Wiring) -> None:
    for name, known in wiring.variables.items():
        if known.setting is not None and known.signal.type in ("Real", "Integer"):
            _check_limits(wiring, name)
    for inlet in wiring.joints:
        _check_same_fluid(wiring, wiring.links[inlet].pin, inlet)


def _check_limits(wiring: Wiring, name: str) -> None:
    known = wiring.variables[name]
    for pin, scale in known.taps:
        part = wiring.parts[pin.part]
        quantity = part.signals[pin.name].quantity
        values = {x: wiring.value(f"{pin.part}.{x}") for x in part.names("parameter")}
        try:
            check_range(
                str(pin), float(scale(known.setting)), quantity.unit, *limits(quantity, values)
            )
        except StateError as error:
            raise InputError(f"System {wiring.name}, setting {name}: {error}") from error


def _check_same_fluid(wiring: Wiring, *flows: Pin) -> None:
    """Each part has its own copy of a medium's constants, such as the share of glycol."""
    ones, others = (_constants(wiring, flow) for flow in flows)
    for key in sorted(ones.keys() & others.keys()):
        (name, value), (other_name, other) = ones[key], others[key]
        if value != other:
            raise InputError(
                f"System {wiring.name}: {flows[0].part} and {flows[1].part} are connected, but "
                f"carry different fluids: {name} is {value:g}, and {other_name} is {other:g}. "
                "Give every part of the circuit the same setting."
            )


def _constants(wiring: Wiring, flow: Pin) -> dict[str, tuple[str, Any]]:
    """The name and value of each constant of the medium in a port, as far as the part tells."""
    part, port_name = wiring.parts[flow.part], flow.name.removesuffix(".m_flow")
    port = part.ports.get(port_name)
    if not (isinstance(part, BlockPart) and port and port.declared):
        return {}
    medium, found = port.declared.medium, {}
    # An exchanger between two media marks the constants of its second side.
    suffix = "_2" if port_name.endswith("2") and f"{T_min.name}_2" in part.signals else ""
    for key in {x.name for x in medium.parameters} - {T_min.name, T_max.name}:
        if key + suffix in part.names("parameter"):
            name = f"{flow.part}.{key}{suffix}"
            found[key] = name, wiring.value(name)
        elif not isinstance(medium, type):
            found[key] = f"{key} in {flow.part}", getattr(medium, key)
    return found
