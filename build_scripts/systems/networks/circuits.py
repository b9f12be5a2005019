"""Finds the circuits of a system, and refuses in an engineer's words what cannot be solved.

What a part does to the flow and the pressure is read from what its outputs depend on, so this
holds for a user's own components too.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fmus.declare.ports import stream_port
from media.quantities import T_max, T_min

from ...errors import InputError
from ...support.phrases import listed
from ..parts import BlockPart, FluidPort
from ..wiring import Pin, Wiring
from .groups import groups
from .points import PointPart

_GIVEN = Pin("", "")
"""Stands for every pressure that is given."""


class _Tie(NamedTuple):
    """The pressure at one port follows from that at another."""

    one: Pin
    other: Pin
    is_rigid: bool
    """Whatever the flow."""

    by: str = ""


def circuits(wiring: Wiring) -> list["Circuit"]:
    joined: list[list[Pin]] = [point.ports for point in wiring.points]
    for path, part in wiring.parts.items():
        for name in () if isinstance(part, PointPart) else part.ports:
            # The two ports of a pump that sets the flow pass nothing on to each other.
            needs = (x.removesuffix(".m_flow") for x in _needs(wiring, Pin(path, name), "m_flow"))
            others = list(part.ports if len(part.ports) == 2 else needs)
            joined.append([Pin(path, x) for x in (name, *others) if x in part.ports])
    return [Circuit(wiring, ports) for ports in groups(joined)]


class Circuit:
    """Ports between which fluid can pass."""

    def __init__(self, wiring: Wiring, ports: list[Pin]) -> None:
        self.wiring, self.ports, own = wiring, ports, set(ports)
        self.points = [point for point in wiring.points if point.ports[0] in own]
        # A point's port that the system shows as its own is open, until another point has it.
        joined = {pin for point in self.points for pin in point.ports if pin.part != point.part}
        self.open = [pin for pin in ports if pin not in joined]
        self._real = [x for x in ports if not isinstance(wiring.parts[x.part], PointPart)]
        self.title = _parts(self._real)
        ends = [
            x for x in self._real if len(wiring.parts[x.part].ports) == 1 and self._gives(x, "p")
        ]
        self._is_network = any(point.part for point in self.points) or any(
            port.declared and port.declared.turned for port in map(self._port, ports)
        )
        self.sources = [x for x in ends if self._gives(x, "m_flow")]
        self._boundaries = [x for x in ends if x not in self.sources]
        self.yielding: list[Pin] = []
        """The sources whose pressure is set from elsewhere, so that they give only their flow."""

    @property
    def temperature_range(self) -> tuple[float | None, float | None]:
        """The widest that any of its parts allows."""
        lows, highs = (
            [
                self.wiring.value(f"{pin.part}.{name}")
                for pin in self._real
                if (name := self.wiring.parts[pin.part].constant(pin.name, limit.name))
            ]
            for limit in (T_min, T_max)
        )
        return min(lows, default=None), max(highs, default=None)

    def has(self, pin: Pin) -> bool:
        """Whether a stream's variable belongs to one of its ports."""
        port = Pin(pin.part, stream_port(pin.name))
        return port in self.ports or any(x.part == pin.part for x in self.points)

    def check(self) -> None:
        if problem := next(self._problems(), None):
            raise InputError(f"System {self.wiring.name}: {problem}")

    def _problems(self) -> Iterator[str]:
        if self.open and not self._is_network:
            return
        exposed = {self.wiring.port_pins[name] for name in self.wiring.ports if "." not in name}
        loose = [pin for pin in self.open if pin not in exposed]
        if loose and self._boundaries and len(self._real) > len(self.open):
            yield _dead_end(loose)
        ties = [tie for pin in self._real for tie in self._ties(pin)]
        for point in self.points:
            ties += [_Tie(point.ports[0], pin, True) for pin in point.ports[1:]]
            ties += [_Tie(point.ports[0], _GIVEN, True, str(point.ports[0]))] * point.has_pressure
        given = (pin for pin in self.open if pin not in self._real)
        ties += [
            _Tie(x, _GIVEN, True, "the system's own port") for x in given if not self._gives(x, "p")
        ]
        for section in groups(
            [*([x] for x in self.ports), *(x[:2] for x in ties if x[1] != _GIVEN)]
        ):
            inside = set(section)
            setters = [tie.one for tie in ties if tie.other == _GIVEN and tie.one in inside]
            if not setters and any("p" in self._port(pin).members for pin in section):
                yield self._without_pressure(section, any(tie.other == _GIVEN for tie in ties))
            self.yielding += [
                x for x in sorted(setters, key=self.sources.__contains__)[1:] if x in self.sources
            ]
        yield from _without_resistance(
            [x for x in ties if not (x[1] == _GIVEN and x[0] in self.yielding)]
        )
        excess = len(self.yielding) + sum(len(x.free) - len(x.mismatches) for x in self.points)
        if excess > 0 and any("p" not in self._port(pin).members for pin in self.ports):
            yield self._without_pressure(self.ports, True)
        if excess > 0 and self.open:
            yield _dead_end(self.open)
        if excess:
            cause = (
                "Nothing decides how the flow divides" if excess > 0 else "More is set than can be"
            )
            yield (
                f"{cause} in the circuit of {self.title}. Where pressures decide the flows, drive "
                "them with a flow_pump or a curve_pump, and end each open path in a boundary."
            )

    def _without_pressure(self, section: list[Pin], is_set_elsewhere: bool) -> str:
        returns = [point.ports[0] for point in self.points if len(point.ports) == 1]
        if lacking := [x for x in section if "p" not in self._port(x).members and x not in returns]:
            return (
                f"{lacking[0]} has no pressure, and the flow through {_parts(section)} needs one. "
                f'Give it in the settings, as in "{lacking[0]}.p": 101325, or connect it.'
            )
        pumps = [x for x in section if self._gives(x, "m_flow") and not self._gives(x, "p")]
        pumps = [x for x in pumps if not _needs(self.wiring, x, "m_flow") & self._flows(x)]
        if loose := [pin for pin in section if pin in self.open]:
            return f"Nothing sets the pressure at {loose[0]}. Connect a boundary to it."
        if is_set_elsewhere and len({pin.part for pin in pumps}) > 1:
            return (
                f"{_parts(pumps)} are in series, and each sets the flow, so nothing decides the "
                "pressure between them. Keep one, or make the other a curve_pump or a curve_fan."
            )
        return (
            f"Nothing sets the pressure in the closed circuit of {_parts(section)}. Connect a "
            "boundary to it, as an expansion vessel, or put a fan or a pump in the circuit that "
            "sets its pressure."
        )

    def _ties(self, pin: Pin) -> Iterator[_Tie]:
        part = self.wiring.parts[pin.part]
        pressures = {f"{name}.p": Pin(pin.part, name) for name in part.ports}
        takes_p = self._port(pin).members.get("p") == "input"
        if takes_p and Pin(pin.part, f"{pin.name}.p") not in self.wiring.links:
            yield _Tie(pin, _GIVEN, True, f"{pin}.p")
        if self._gives(pin, "p"):
            needs = _needs(self.wiring, pin, "p")
            solved = {v.name for v in part.block.unknowns} if isinstance(part, BlockPart) else needs
            is_rigid = not needs & (self._flows(pin) | solved)
            others = [x for name, x in pressures.items() if name in needs] or [_GIVEN]
            yield from (_Tie(pin, other, is_rigid, pin.part) for other in others)
        if driving := [x for n, x in pressures.items() if n in _needs(self.wiring, pin, "m_flow")]:
            yield from (_Tie(pin, _GIVEN if driving == [pin] else x, False) for x in driving)

    def _flows(self, pin: Pin) -> set[str]:
        return {f"{name}.m_flow" for name in self.wiring.parts[pin.part].ports}

    def _gives(self, pin: Pin, member: str) -> bool:
        return self._port(pin).members.get(member) == "output"

    def _port(self, pin: Pin) -> FluidPort:
        return self.wiring.parts[pin.part].ports[pin.name]


def _needs(wiring: Wiring, port: Pin, member: str) -> set[str]:
    """What acts at once on a member of a port, if that is an output."""
    part, name = wiring.parts[port.part], f"{port.name}.{member}"
    if part.ports[port.name].members.get(member) != "output":
        return set()
    if isinstance(part, BlockPart):
        return set(part.declaration.trace.dependencies(name))
    return set(part.direct_inputs(name))


def _without_resistance(ties: list[_Tie]) -> Iterator[str]:
    """A ring of rigid ties, around which any flow would do."""
    around: dict[Pin, list[tuple[Pin, _Tie]]] = defaultdict(list)
    for tie in (x for x in ties if x.is_rigid):
        ways, pending = {tie.one: [tie]}, [tie.one]
        for pin in pending:
            for other, step in (x for x in around[pin] if x[0] not in ways):
                ways[other] = [*ways[pin], step]
                pending.append(other)
        ring = ways.get(tie.other, [])
        if setters := [x.by for x in ring if x.other == _GIVEN]:
            yield (
                f"{listed(sorted(setters))} each set the pressure, and are joined with no "
                "resistance between them. Remove one, or put a resistance between them."
            )
        if ring:
            yield (
                f"The parallel paths through {listed(sorted({x.by for x in ring if x.by}))} have "
                "no resistance, so nothing decides how the flow divides. Put a resistance or a "
                "valve into each, or divide the flow with a splitter and join it with a mixer."
            )
        around[tie.one].append((tie.other, tie))
        around[tie.other].append((tie.one, tie))


def _dead_end(ports: list[Pin]) -> str:
    return (
        f"There is a dead end at {listed(map(str, ports))}, so nothing decides the flow there. "
        "Connect it to another port, or to a boundary."
    )


def _parts(ports: Iterable[Pin]) -> str:
    return listed(dict.fromkeys(pin.part for pin in ports))
