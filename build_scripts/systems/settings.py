"""What can be wrong with a system's settings, once they are all known."""

from itertools import combinations
from typing import Any

from fmus.declare.table import limits
from media.limits import StateError, check_range
from media.quantities import T_max, T_min

from ..errors import InputError
from .networks.groups import groups
from .networks.points import PointPart
from .wiring import Pin, Wiring


def check_settings(wiring: Wiring) -> None:
    for name, known in wiring.variables.items():
        if known.setting is not None and known.signal.type in ("Real", "Integer"):
            _check_limits(wiring, name)
    for ports in groups(point.ports for point in wiring.points):
        for pair in combinations(ports, 2):
            _check_same_fluid(wiring, *pair)


def twin_constants(wiring: Wiring) -> list[tuple[str, str]]:
    """Pairs of parameters that are one constant of one circuit's fluid, and so must stay equal."""
    pairs = []
    for ports in groups(point.ports for point in wiring.points):
        first: dict[str, str] = {}
        # Beside other makers' FMUs, a point may reach a part that is not in this wiring.
        for port in (x for x in ports if x.part in wiring.parts):
            for key, (name, _) in sorted(_constants(wiring, port).items()):
                if name in wiring.variables and first.setdefault(key, name) != name:
                    pairs.append((name, first[key]))
    return list(dict.fromkeys(pairs))


def _check_limits(wiring: Wiring, name: str) -> None:
    known = wiring.variables[name]
    for pin, scale in known.taps:
        part = wiring.parts[pin.part]
        if isinstance(part, PointPart):
            continue
        quantity = part.signals[pin.name].quantity
        values = {x: wiring.value(f"{pin.part}.{x}") for x in part.names("parameter")}
        try:
            check_range(
                str(pin), float(scale(known.setting)), quantity.unit, *limits(quantity, values)
            )
        except StateError as error:
            raise InputError(f"System {wiring.name}, setting {name}: {error}") from error


def _check_same_fluid(wiring: Wiring, *ports: Pin) -> None:
    """Each part has its own copy of a medium's constants, such as the share of glycol."""
    ones, others = (_constants(wiring, port) for port in ports)
    for key in sorted(ones.keys() & others.keys()):
        (name, value), (other_name, other) = ones[key], others[key]
        if value != other:
            raise InputError(
                f"System {wiring.name}: {ports[0].part} and {ports[1].part} are connected, but "
                f"carry different fluids: {name} is {value:g}, and {other_name} is {other:g}. "
                "Give every part of the circuit the same setting."
            )


def _constants(wiring: Wiring, port: Pin) -> dict[str, tuple[str, Any]]:
    """The name and value of each constant of the medium in a port, as far as the part tells."""
    part = wiring.parts[port.part]
    declared = part.ports[port.name].declared
    if not declared or isinstance(part, PointPart):
        return {}
    medium, found = declared.medium, {}
    for key in {x.name for x in medium.parameters} - {T_min.name, T_max.name}:
        if name := part.constant(port.name, key):
            found[key] = f"{port.part}.{name}", wiring.value(f"{port.part}.{name}")
        elif not isinstance(medium, type):
            found[key] = f"{key} in {port.part}", getattr(medium, key)
    return found
