"""Leads the air on that leaves a zone of the Buildings Library.

All ports of such an FMU are inlets with no pressure, whose flows must sum to zero. So a port at the
start of a connection gets a part that makes it an outlet, with the flow that the others take in.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from fmus import Block
from fmus.declare.ports import Outlet
from media import Air, Water
from media import quantities as q
from media.ops import Real
from media.quantities import Quantity

from ...compiler.declaration import Declaration
from ..parts import BlockPart, FluidPort
from ..scales import Scale, conversion
from ..wiring import Connection, Pin, Point, Tap, Wiring
from .points import port_groups

Pairs = Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Return:
    port: str
    others: list[str]
    """The zone's other ports."""

    label: str
    """The name of the added part."""

    def share_given_pressure(self, wiring: Wiring, mentioned: Collection[str]) -> None:
        """Once the points are made: a pressure given for another port is the zone's."""
        given = [f"{x}.p" for x in self.others if f"{x}.p" in wiring.variables]
        if given and self._lacks_pressure(wiring, mentioned):
            _tap(wiring, given[0], wiring.variables.pop(f"{self.port}.p").taps[0].pin)

    def pass_pressure_on(self, wiring: Wiring, mentioned: Collection[str]) -> None:
        """Once all is connected: else it is the supply's, as in a volume, or one atmosphere."""
        if not self._lacks_pressure(wiring, mentioned):
            return
        for port in (wiring.port_pins[name] for name in self.others):
            if flow := wiring.links.get(Pin(port.part, f"{port.name}.m_flow")):
                pressure = Pin(flow.pin.part, flow.pin.name.removesuffix("m_flow") + "p")
                if pressure.name in wiring.parts[pressure.part].names("output"):
                    pin = wiring.variables.pop(f"{self.port}.p").taps[0].pin
                    wiring.links[pin] = Tap(pressure, _scale(wiring, pressure, pin))
                    return
        wiring.set(f"{self.port}.p", Air.p_default)

    def _lacks_pressure(self, wiring: Wiring, mentioned: Collection[str]) -> bool:
        return f"{self.port}.p" in wiring.variables and f"{self.port}.p" not in mentioned


def add_returns(
    wiring: Wiring, prefix: str, connections: Pairs, mentioned: Collection[str]
) -> tuple[list[Return], Pairs]:
    """Gives the connections again, in which those that began at a return begin at its part."""
    returns = []
    for name, neighbours in dict(_returns(wiring, connections)).values():
        others = [x for x in wiring.ports if x != name and _zone_of(x) == _zone_of(name)]
        label = re.sub(r"\W+", "_", name).strip("_")
        while label in wiring.children:
            label += "_"
        port = wiring.ports[name]
        declared = [x for n in neighbours if n in wiring.ports and (x := wiring.ports[n].declared)]
        usual = Air if "forward.X_w" in port.members else Water
        # The pressure may be given at the inlet that follows, as after any port that has none.
        has_pressure = not any(f"{neighbour}.p" in mentioned for neighbour in neighbours)
        outlet = Outlet("outlet", declared[0].medium if declared else usual, p=has_pressure)
        part = BlockPart(Declaration(_block(outlet, len(others)), []))
        wiring.add(label, Wiring.of_part(prefix + label, part))
        wiring.check_same_medium(f"{label}.outlet", name)
        _join(wiring, name, label, others)
        if has_pressure:
            wiring.variables[f"{name}.p"] = wiring.variables.pop(f"{label}.p")
        returns.append(Return(name, others, label))
    outlets = {x.port: f"{x.label}.outlet" for x in returns}
    return returns, [(outlets.get(a, a), outlets.get(b, b)) for a, b in connections]


def _returns(wiring: Wiring, connections: Pairs) -> Iterator[tuple[str, tuple[str, list[str]]]]:
    """Each zone with a port whose flow nothing else gives, and the ports that meet it."""

    def takes_flow(name: str) -> bool:
        return name not in wiring.ports or wiring.ports[name].members["m_flow"] == "input"

    starts = {left for left, _ in connections}
    for names in port_groups(wiring, connections):
        for name in (x for x in names if x in starts and x in wiring.ports):
            neighbours = [x for x in names if x != name]
            ports = [port for x, port in wiring.ports.items() if _zone_of(x) == _zone_of(name)]
            if (
                len(ports) > 1
                and all(map(_is_of_a_zone, ports))
                and any(map(takes_flow, neighbours))
            ):
                yield _zone_of(name), (name, neighbours)


def _zone_of(port: str) -> str:
    """`fluPor[` for `fluPor[2]`, and `fluPor[1,` for a port of the first of several zones."""
    return re.sub(r"\d+\]$", "", port)


def _is_of_a_zone(port: FluidPort) -> bool:
    has_members = "backward.T" in port.members and "p" not in port.members
    return port.declared is None and port.is_inlet and has_members


def _join(wiring: Wiring, name: str, label: str, others: Sequence[str]) -> None:
    for number, other in enumerate(others, 1):
        _tap(wiring, f"{other}.m_flow", wiring.variables.pop(f"{label}.m{number}_flow").taps[0].pin)
    for member, causality in wiring.ports[name].members.items():
        own = f"{label}.zone.{member}"
        if own in wiring.variables and causality == "output":
            wiring.join(f"{name}.{member}", own)
        elif own in wiring.variables:
            wiring.join(own, f"{name}.{member}")
    wiring.taken[name] = f"{label}.outlet"
    wiring.points.append(Point([wiring.port_pins[name]]))
    wiring.connections.append(Connection(name, f"{label}.zone", True))


def _tap(wiring: Wiring, name: str, pin: Pin) -> None:
    """Let a pin get whatever this input of the system gets."""
    known = wiring.variables[name]
    first, scale = known.taps[0]
    tap = Tap(pin, scale.then(_scale(wiring, first, pin)))
    wiring.variables[name] = replace(known, taps=(*known.taps, tap))


def _scale(wiring: Wiring, *pins: Pin) -> Scale:
    source, target = (wiring.parts[pin.part].signals[pin.name] for pin in pins)
    return conversion(source, target, (str(pins[0]), str(pins[1])))


def _block(outlet: Outlet, supplies: int) -> Block:
    """`zone` has the members of the zone's port, which faces the other way."""
    flows = [Quantity(f"m{i + 1}_flow", "kg/s", start=0.0, nominal=1.0) for i in range(supplies)]
    carried = {v.name.rpartition(".")[2]: v for v in outlet.inputs}

    def equations(**knowns: Real) -> dict[str, Real]:
        m_flow = sum(knowns[v.name] for v in flows)
        results = {"outlet.m_flow": m_flow, "zone.m_flow": -m_flow}
        for name in carried:
            results[f"outlet.forward.{name}"] = knowns[f"zone.backward.{name}"]
            results[f"zone.forward.{name}"] = knowns[f"outlet.backward.{name}"]
        return results | ({"outlet.p": knowns["p"]} if outlet.p else {})

    def members(direction: str) -> list[Quantity]:
        return [
            Quantity(f"zone.{direction}.{name}", v.unit, start=v.start)
            for name, v in carried.items()
        ]

    pressure = [q.p.but(start=outlet.medium.p_default)] if outlet.p else []
    return Block(
        name="Return",
        description="The port of a zone as an outlet, with the flow that its others take in",
        ports=[outlet],
        inputs=[*flows, *members("backward"), *pressure],
        outputs=[
            v.but(start=None) for v in (flows[0].but(name="zone.m_flow"), *members("forward"))
        ],
        equations=equations,
    )
