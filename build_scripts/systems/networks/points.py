"""Joins ports that plain links cannot: more than two, or two that both give or take a value."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache
from itertools import count

from fmus.components.points import point
from fmus.declare.ports import Inlet, Outlet, Port

from ...compiler.declaration import Declaration
from ...errors import InputError
from ...support.phrases import listed
from ..parts import BlockPart, FluidPort
from ..wiring import Pin, Point, Tap, Wiring
from .groups import groups


class PointPart(BlockPart):
    """None declared it, and its variables are not the system's."""


def port_groups(wiring: Wiring, connections: Sequence[tuple[str, str]]) -> list[list[str]]:
    """The names at each point. One with no part in it is a port of the system's own."""

    def are_ports(*ends: str) -> bool:
        inner = [end for end in ends if "." in end or end in wiring.children]
        return bool(inner) and all(end in wiring.ports for end in inner)

    return groups(pair for pair in connections if are_ports(*pair))


def needs_a_part(wiring: Wiring, names: list[str], mentioned: Collection[str]) -> bool:
    if len(names) != 2 or _given_pressure(wiring, names, mentioned):
        return True
    if not all(name in wiring.ports for name in names):
        return False
    one, other = (wiring.ports[name] for name in names)
    clashes = (x == other.members.get(member) for member, x in one.members.items())
    return one.is_inlet == other.is_inlet or any(clashes)


def join_at_point(
    wiring: Wiring,
    prefix: str,
    names: list[str],
    connections: Sequence[tuple[str, str]],
    mentioned: Collection[str],
) -> None:
    """`prefix` is the system's path, and `mentioned` has all names that are set or fed."""
    # A boundary comes first, to give the pressure and take the rest of the flow.
    inner = sorted((x for x in names if "." in x), key=lambda x: not _is_boundary(wiring.ports[x]))
    own = [name for name in names if "." not in name]
    if len(names) == 1:
        raise InputError("A port cannot be connected to itself.")
    declared = [name for name in inner if wiring.ports[name].declared]
    if not declared:
        raise InputError(
            f"{listed(inner)} belong to FMUs, which name no medium that could be mixed. Put a "
            "block between them, such as a resistance or a mixer."
        )
    for name in inner:
        wiring.check_same_medium(declared[0], name)
    medium, sources = _medium(wiring, declared[0])
    mirrors = [_mirror(wiring.ports[x], f"port{i}", medium) for i, x in enumerate(inner, 1)]
    feeds = {left for left, _ in connections}
    for name in own:
        mirrors.append(
            (Inlet if name in feeds else Outlet)(f"port{len(mirrors) + 1}", medium.medium)
        )
    pressure = _given_pressure(wiring, inner, mentioned)
    part = _part(tuple(mirrors), bool(pressure))
    label = next(
        x
        for n in count(1)
        if prefix + (x := f"point{n}") not in wiring.parts and x not in wiring.children
    )
    path, members = prefix + label, [wiring.port_pins[name] for name in inner]
    wiring.add_undeclared(label, path, part)
    for name, mirror in zip([*inner, *own], mirrors, strict=True):
        if name in own:
            members.append(Pin(path, mirror.name))
            wiring.expose_port(name, f"{label}.{mirror.name}", name in feeds)
        else:
            wiring.link_ports(name, f"{label}.{mirror.name}")
            wiring.taken[name] = listed(x for x in names if x != name)
        del wiring.ports[f"{label}.{mirror.name}"]
    for key, source in sources.items():
        taps = (*wiring.variables[source].taps, Tap(Pin(path, key)))
        wiring.variables[source] = replace(wiring.variables[source], taps=taps)
    if pressure:
        wiring.variables[pressure] = wiring.variables[f"{label}.p"]
    free, mismatches = {}, []
    for name in part.signals:
        if name.startswith("free_"):
            number, _, member = name.removeprefix("free_port").partition("_")
            is_flow = number.isdigit()
            free[Pin(path, name)] = (
                f"{members[int(number) - 1]}.{member}" if is_flow else f"{members[0]}.p"
            )
            continue
        mismatches += [Pin(path, name)] if name.startswith("mismatch_") else []
        wiring.variables.pop(f"{label}.{name}", None)
    wiring.points.append(Point(members, path, free, mismatches, bool(pressure)))


def _is_boundary(port: FluidPort) -> bool:
    return not port.is_inlet and port.members["m_flow"] == "input"


def _given_pressure(wiring: Wiring, names: list[str], mentioned: Collection[str]) -> str:
    """A port with no pressure, such as a zone's, gets one as soon as the system names it."""
    lacking = (x for x in names if x in wiring.ports and "p" not in wiring.ports[x].members)
    return next((f"{name}.p" for name in lacking if f"{name}.p" in mentioned), "")


def _medium(wiring: Wiring, name: str) -> tuple[Port, dict[str, str]]:
    """A port of the point's medium, and the variable that holds each of that medium's constants."""
    port, pin = wiring.ports[name].declared, wiring.port_pins[name]
    assert port
    if not isinstance(port.medium, type):
        return port, {}
    part = wiring.parts[pin.part]
    pins = {x.name: Pin(pin.part, part.constant(pin.name, x.name)) for x in port.medium.parameters}
    if not all(x.name for x in pins.values()):
        return replace(port, medium=port.medium.example()), {}
    holders = {tap.pin: n for n, x in wiring.of_causality("parameter").items() for tap in x.taps}
    return port, {key: holders[pin] for key, pin in pins.items()}


def _mirror(port: FluidPort, name: str, like: Port) -> Port:
    usual = "input" if port.is_inlet else "output"
    return (Outlet if port.is_inlet else Inlet)(
        name,
        like.medium,
        p="p" in port.members,
        backward="backward.T" in port.members,
        turned=tuple(x for x in ("m_flow", "p") if port.members.get(x, usual) != usual),
    )


def _part(ports: tuple[Port, ...], has_pressure: bool) -> PointPart:
    make = _shared_part if isinstance(ports[0].medium, type) else _shared_part.__wrapped__
    return make(ports, has_pressure)


@cache
def _shared_part(ports: tuple[Port, ...], has_pressure: bool) -> PointPart:
    return PointPart(Declaration(point(ports, has_pressure), []))
