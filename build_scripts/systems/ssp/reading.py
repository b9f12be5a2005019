"""Reads the structure of an unpacked package into a `Wiring`."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import takewhile
from math import isclose
from pathlib import Path
from xml.etree.ElementTree import Element

from fmus.declare.names import did_you_mean
from fmus.declare.units import Unit
from media.quantities import Quantity

from ...errors import InputError
from ..fmu_parts import FmuPart
from ..gathering import FUSED
from ..parts import Signal
from ..scales import SAME, Scale
from ..wiring import Exposed, Pin, Tap, Wiring
from . import STRUCTURE
from .bindings import Binding, bindings_of
from .documents import (
    Document,
    attribute,
    children,
    is_plain,
    number,
    resource,
    tag,
    transfer,
    unsupported,
)

_FMU = "application/x-fmu-sharedlibrary"
_KINDS = {"input": "input", "output": "output"} | dict.fromkeys(
    ("parameter", "structuralParameter"), "parameter"
)
_MOST_LEVELS = 100
_UNTYPED = Signal("input", Quantity("", ""), None)


@dataclass(eq=False)
class _Connector:
    name: str
    """With the names of the elements that hold it."""

    kind: str
    signal: Signal | None
    pin: Pin | None = None
    """None for the connector of a system."""

    feed: "tuple[_Connector, Element] | None" = None


@dataclass
class Structure:
    wiring: Wiring
    span: tuple[float | None, float | None] = (None, None)
    interfaces: dict[str, str] = field(default_factory=dict)
    """For the parts that prescribe one."""

    declared_inputs: set[str] = field(default_factory=set)
    """The inputs that must be given. Any other keeps its start."""

    ignored: list[str] = field(default_factory=list)
    """The bound names that match no variable, which the standard allows."""


def read_structure(folder: Path, open_part: Callable[[Path], FmuPart]) -> Structure:
    document = Document.read(folder, STRUCTURE, "SystemStructureDescription")
    if (system := next(children(document.root, "System"), None)) is None:
        raise InputError(f"{STRUCTURE} has no System.")
    reader = _Reader(document, open_part, system)
    for experiment in children(document.root, "DefaultExperiment"):
        start, stop = (
            number(experiment, x) if x in experiment.attrib else None
            for x in ("startTime", "stopTime")
        )
        reader.structure.span = start, stop
    return reader.structure


class _Reader:
    def __init__(
        self, document: Document, open_part: Callable[[Path], FmuPart], system: Element
    ) -> None:
        self.document, self.open_part = document, open_part
        self.wiring = Wiring(attribute(system, "name"), system.get("description", ""))
        self.structure = Structure(self.wiring)
        self.bindings: dict[str, Binding] = {}
        self.of_pins: dict[Pin, _Connector] = {}
        own = self.system(system, "", 0)
        if not self.wiring.parts:
            raise InputError("Its system has no component.")
        self.expose(list(own.values()))
        self.bind({x.name for x in own.values() if x.kind == "input"})

    def system(self, element: Element, prefix: str, level: int) -> dict[str, _Connector]:
        if level > _MOST_LEVELS:
            raise unsupported(f"systems nested more than {_MOST_LEVELS} deep")
        own = self.connectors(element, prefix)
        scopes: dict[str | None, dict[str, _Connector]] = {None: own}
        paths: dict[str, str] = {}
        for child in children(element, "Elements/*"):
            if (name := attribute(child, "name")) in scopes or prefix + name in self.wiring.parts:
                raise InputError(f"Two elements have the name {prefix}{name}.")
            if tag(child) == "System":
                scopes[name] = self.system(child, f"{prefix}{name}.", level + 1)
            elif tag(child) == "Component":
                paths[name] = _nested_name(name, child.get("id", ""))
                scopes[name] = self.component(child, prefix + paths[name])
            else:
                raise unsupported(f"a {tag(child)} ({prefix}{name})")
        for connection in children(element, "Connections/Connection"):
            _connect(connection, scopes, prefix)
        for name, binding in bindings_of(element, self.document):
            owner, dot, rest = name.partition(".")
            full = own[name].name if name in own else prefix + paths.get(owner, owner) + dot + rest
            self.bindings[full] = binding
        return own

    def component(self, element: Element, path: str) -> dict[str, _Connector]:
        if (kind := element.get("type", _FMU)) != _FMU:
            raise unsupported(f"a component of the type {kind} ({path})")
        if (source := element.get("source")) is None:
            raise unsupported(f"a component with no source ({path})")
        interface = element.get("implementation", "any")
        if interface not in ("any", "CoSimulation", "ModelExchange"):
            raise unsupported(f"the implementation {interface} ({path})")
        if interface != "any":
            self.structure.interfaces[path] = interface
        self.wiring.parts[path] = part = self.open_part(resource(self.document.folder, source))
        for name, signal in part.signals.items():
            pin = Pin(path, name)
            self.of_pins[pin] = _Connector(str(pin), signal.causality, signal, pin)
        connectors = self.connectors(element, f"{path}.")
        for name, declared in connectors.items():
            if declared.kind in _KINDS.values():
                connectors[name] = self.variable(Pin(path, part.aliases.get(name, name)), declared)
        self.bindings |= {f"{path}.{n}": x for n, x in bindings_of(element, self.document)}
        return connectors

    def connectors(self, element: Element, prefix: str) -> dict[str, _Connector]:
        found = {}
        for x in children(element, "Connectors/Connector"):
            name, kind = attribute(x, "name"), attribute(x, "kind")
            kind = _KINDS.get(kind, kind)
            found[name] = _Connector(
                prefix + _nested_name(name, x.get("id", "")), kind, self.document.signal(x, kind)
            )
        return found

    def variable(self, pin: Pin, declared: _Connector) -> _Connector:
        """The variable behind a component's connector, which may add a unit that it lacks."""
        part = self.wiring.parts[pin.part]
        if pin not in self.of_pins or self.of_pins[pin].kind != declared.kind:
            hint = did_you_mean(pin.name, part.names(declared.kind))
            raise InputError(f"The connector {pin} is no {declared.kind} of {part.title}.{hint}")
        connector, actual, said = self.of_pins[pin], part.signals[pin.name], declared.signal
        if said and said.quantity.unit and not actual.quantity.unit:
            connector.signal = actual.with_unit_of(said)
        elif said and said.unit and actual.unit and not _are_alike(said.unit, actual.unit):
            raise InputError(
                f"The connector {pin} is in {said.quantity.unit}, but its variable in "
                f"{actual.quantity.unit}. Give both the same unit."
            )
        return connector

    def expose(self, own: list[_Connector]) -> None:
        """Follow each connection to its origin, and name what belongs to the system."""
        variables, of_parts = self.wiring.variables, {}
        for pin, connector in self.of_pins.items():
            assert connector.signal
            if connector.feed is None:
                if pin.part != FUSED:  # whose variables the system shows under its own names
                    of_parts[str(pin)] = Exposed(connector.signal, (Tap(pin),))
                continue
            origin, _, scale = _trace(connector)
            if origin.pin and connector.kind == "parameter":
                raise unsupported(f"a connection from an output to the parameter {pin}")
            if origin.pin:
                self.wiring.links[pin] = Tap(origin.pin, scale)
            else:
                assert origin.signal
                kind = "parameter" if "parameter" in (origin.kind, connector.kind) else "input"
                taps = variables[origin.name].taps if origin.name in variables else ()
                signal = replace(origin.signal, causality=kind, items=connector.signal.items)
                variables[origin.name] = Exposed(signal, (*taps, Tap(pin, scale)))
        for connector in own:
            if connector.kind == "output" and connector.feed:
                origin, signal, scale = _trace(connector)
                if origin.pin is None:
                    raise unsupported(f"an output that no FMU feeds ({connector.name})")
                signal = replace(signal, causality="output")
                variables[connector.name] = Exposed(signal, (Tap(origin.pin, scale),))
            elif connector.kind == "input" and connector.name not in self.bindings:
                self.structure.declared_inputs.add(connector.name)
        variables |= {name: x for name, x in of_parts.items() if name not in variables}

    def bind(self, own_inputs: set[str]) -> None:
        """A value makes the input of a component constant, and is a default for an own input."""
        wiring, unused = self.wiring, dict(self.bindings)
        for path, part in wiring.parts.items():
            assert isinstance(part, FmuPart)
            for name in (x for x in part.sizes if f"{path}.{x}" in self.bindings):
                raise unsupported(f"a value for {path}.{name}, which sets the size of an array")
            for name, signal in part.settable.items():
                if binding := self.bindings.get(str(pin := Pin(path, name))):
                    declared = self.of_pins[pin].signal if pin in self.of_pins else None
                    wiring.starts[pin] = binding.value(declared or signal, str(pin))
                    unused.pop(str(pin), None)
        for name, known in wiring.variables.items():
            if name in self.bindings and known.signal.causality != "output":
                setting = self.bindings[name].value(known.signal, name)
                kind = "input" if name in own_inputs else "parameter"
                signal = replace(known.signal, causality=kind)
                wiring.variables[name] = replace(known, signal=signal, setting=setting)
                unused.pop(name, None)
        self.structure.ignored = list(unused)


def _nested_name(name: str, identifier: str) -> str:
    """Our packages write `outer.inner` as `outer_inner`, and keep the first as the id."""
    is_ours = "." in identifier and identifier.replace(".", "_").rstrip("_") == name.rstrip("_")
    return identifier if is_ours else name


def _connect(
    connection: Element, scopes: dict[str | None, dict[str, _Connector]], prefix: str
) -> None:
    """`start` and `end` say nothing of the direction, which follows from the kinds."""
    ends: dict[bool, _Connector] = {}
    for end in ("start", "end"):
        owner, name = (
            connection.get(f"{end}Element") or None,
            attribute(connection, f"{end}Connector"),
        )
        if name not in scopes.get(owner, {}):
            missing = f"{prefix}{owner}.{name}" if owner else prefix + name
            raise InputError(f"A connection ends at {missing}, which is no connector.")
        connector = scopes[owner][name]
        if f"{end}Indices" in connection.attrib:
            raise unsupported(f"{end}Indices ({connector.name})")
        if connector.kind not in _KINDS.values():
            raise unsupported(f"a connection of the {connector.kind} connector {connector.name}")
        gives = (connector.kind == "output") == (owner is not None)
        if gives in ends:
            raise InputError(
                f"{ends[gives].name} and {connector.name} are connected, but both "
                f"{'give' if gives else 'take'} a value. Connect an output to an input."
            )
        ends[gives] = connector
    source, target = ends[True], ends[False]
    if target.feed:
        raise InputError(
            f"{target.name} is fed twice: by {target.feed[0].name} and by {source.name}."
        )
    target.feed = source, connection


def _trace(sink: _Connector) -> tuple[_Connector, Signal, Scale]:
    """The origin of a connector's value, its type and unit on arrival, and the scale on the way."""
    origin, hops = sink, list[tuple[_Connector, Element, _Connector]]()
    while origin.feed:
        hops.insert(0, (*origin.feed, origin))
        origin = origin.feed[0]
        if any(origin is target for *_, target in hops):
            raise InputError(f"{sink.name} is fed by a circle of connections.")
    # The connector of a system may leave its type and unit to those that it is connected to.
    signal = origin.signal or (sink.signal or _UNTYPED).without_unit()
    for *_, target in takewhile(lambda hop: is_plain(hop[1]), hops):
        if origin.pin is None and target.signal and not signal.quantity.unit:
            signal = signal.with_unit_of(target.signal)
    origin.signal, scale = signal, SAME
    for source, connection, target in hops:
        arrived = target.signal or signal.without_unit()
        if target.pin is None and not arrived.quantity.unit and is_plain(connection):
            arrived = arrived.with_unit_of(signal)
        scale = scale.then(transfer(connection, signal, arrived, (source.name, target.name)))
        signal = arrived
    return origin, signal, scale


def _are_alike(one: Unit, other: Unit) -> bool:
    numbers = ((one.factor, other.factor), (one.offset, other.offset))
    return one.exponents == other.exponents and all(isclose(*x, rel_tol=1e-6) for x in numbers)
