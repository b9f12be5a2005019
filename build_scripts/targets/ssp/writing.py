"""Writes the XML of a package. Systems within the system are flattened, as `outer_inner`."""

import re
from collections.abc import Collection, Mapping
from importlib.metadata import version
from typing import Any
from urllib.parse import quote
from xml.etree.ElementTree import Element

from fmus.declare.ports import is_backward
from fmus.declare.units import BASE_UNITS, Unit

from ...errors import InputError
from ...host import MODEL_EXCHANGE
from ...host.stepper import DEFAULT_TOLERANCE
from ...support.xml import add, assign, xml_bytes
from ...systems.fmu_parts import FmuPart
from ...systems.parts import Signal
from ...systems.scales import Scale, conversion
from ...systems.ssp import STRUCTURE
from ...systems.wiring import Exposed, Pin, Wiring

SETTINGS = "resources/settings.ssv"
_OMS_NAMESPACE = "https://raw.githubusercontent.com/OpenModelica/OMSimulator/master/schema/oms.xsd"
_NAMESPACES = {"ssc": "Common", "ssd": "Description", "ssv": "ParameterValues"}


def pin_settings(wiring: Wiring) -> dict[Pin, Any]:
    return {
        pin: scale(known.setting)
        for known in wiring.variables.values()
        if known.setting is not None
        for pin, scale in known.taps
    }


def documents(wiring: Wiring, sources: Mapping[str, str], is_portable: bool) -> dict[str, bytes]:
    """The structure and the settings. `sources` gives each part's file in the package.

    FMPy writes 0 to every input connector that it has no value for. So a portable package gives
    none to an input that is constant or left open, which then keeps its start.
    """

    def is_connector(name: str, x: Exposed) -> bool:
        is_own = [str(tap.pin) for tap in x.taps] != [name]
        if x.signal.causality == "output":
            return is_own
        if is_portable:
            return is_own and x.setting is None and "." not in name
        return is_own or (x.signal.causality == "input" and not is_backward(name))

    own = {name: x for name, x in wiring.variables.items() if is_connector(name, x)}
    names, connectors = _without_dots(wiring.parts), _without_dots(own)
    settings = {
        f"{names[pin.part]}.{pin.name}": (_signal(wiring, pin), value)
        for pin, value in pin_settings(wiring).items()
    }
    for name, x in own.items():
        # OMSimulator takes 0 for a connector that has no value.
        keeps_start = x.signal.causality == "parameter" or is_backward(name)
        if x.signal.causality != "output" and (keeps_start or x.setting is not None):
            settings[connectors[name]] = x.signal, wiring.value(name)
    files = {STRUCTURE: _structure(wiring, sources, own, bool(settings))}
    return files | ({SETTINGS: _values(wiring.name, settings)} if settings else {})


def _structure(
    wiring: Wiring, sources: Mapping[str, str], own: Mapping[str, Exposed], has_settings: bool
) -> bytes:
    # An end of a connection is a pin. That of the system's own connector has no part.
    connections = [(tap.pin, pin, tap.scale) for pin, tap in wiring.links.items()]
    for name, x in own.items():
        for pin, scale in x.taps:
            is_output = x.signal.causality == "output"
            connections.append(
                (pin, Pin("", name), scale) if is_output else (Pin("", name), pin, scale)
            )
    fed = {target for _, target, _ in connections}

    def signal(pin: Pin) -> Signal:
        return _signal(wiring, pin) if pin.part else own[pin.name].signal

    def connector(pin: Pin) -> str:
        return pin.name if pin.part else connectors[pin.name]

    root, units = _root("ssd", "SystemStructureDescription", wiring.name), _Units()
    system = add(root, "ssd:System", name=wiring.name, description=wiring.description or None)
    connectors = _without_dots(own)
    _add_connectors(system, {name: x.signal for name, x in own.items()}, units, connectors)
    if has_settings:
        add(add(system, "ssd:ParameterBindings"), "ssd:ParameterBinding", source=SETTINGS)
    elements, names = add(system, "ssd:Elements"), _without_dots(wiring.parts)
    for path, part in wiring.parts.items():
        component = add(elements, "ssd:Component", name=names[path], source=quote(sources[path]))
        component.set("type", "application/x-fmu-sharedlibrary")
        shown = {
            n: x for n, x in part.signals.items() if x.causality == "output" or (path, n) in fed
        }
        _add_connectors(component, shown, units)
        if names[path] != path:
            component.set("id", path)
    holder = add(system, "ssd:Connections") if connections else system
    for source, target, scale in connections:
        ends = {"startElement": names.get(source.part), "startConnector": connector(source)}
        ends |= {"endElement": names.get(target.part), "endConnector": connector(target)}
        connection = add(holder, "ssd:Connection", **ends)
        if scale != _by_units_alone(signal(source), signal(target)):
            connection.set("suppressUnitConversion", "true")
            add(connection, "ssc:LinearTransformation", factor=scale.factor, offset=scale.offset)
    _add_solver_for_omsimulator(system, wiring)
    units.add_to(root, "ssd")
    return xml_bytes(root)


def _without_dots(full_names: Collection[str]) -> dict[str, str]:
    """OMSimulator takes no dot in a component or a system's connector. Its id keeps the name."""
    names: dict[str, str] = {}
    for full in full_names:
        name = full.replace(".", "_") if re.fullmatch(r"[\w.]+", full, re.ASCII) else full
        while name != full and (name in full_names or name in names.values()):
            name += "_"
        names[full] = name
    return names


def _add_solver_for_omsimulator(system: Element, wiring: Wiring) -> None:
    """It refuses a system that names none. As in `run`, one solver comes first."""
    archives = [part.archive for part in wiring.parts.values() if isinstance(part, FmuPart)]
    annotation = add(add(system, "ssd:Annotations"), "ssc:Annotation", type="org.openmodelica")
    holder = add(annotation, "oms:Annotations")
    holder.set("xmlns:oms", _OMS_NAMESPACE)
    information = add(holder, "oms:SimulationInformation")
    if all(MODEL_EXCHANGE in archive.interfaces for archive in archives):
        add(
            information,
            "oms:VariableStepSolver",
            description="cvode",
            absoluteTolerance=DEFAULT_TOLERANCE,
            relativeTolerance=DEFAULT_TOLERANCE,
            minimumStepSize=1e-12,
            initialStepSize=1e-6,
            maximumStepSize=60,
        )
    else:
        step = max(archive.fixed_step() or 0.0 for archive in archives) or 1
        add(information, "oms:FixedStepMaster", description="oms-ma", stepSize=step)


def _values(name: str, settings: Mapping[str, tuple[Signal, Any]]) -> bytes:
    root, units = _root("ssv", "ParameterSet", f"Settings of {name}"), _Units()
    parameters = add(root, "ssv:Parameters")
    for key, (signal, value) in settings.items():
        parameter = add(parameters, "ssv:Parameter", name=key)
        if item := next((item for item, number in signal.items if number == value), None):
            add(parameter, "ssv:Enumeration", value=item)
        else:
            add(parameter, f"ssv:{signal.type}", value=value, unit=units.name_of(signal))
    units.add_to(root, "ssv")
    return xml_bytes(root)


class _Units:
    """The definitions of the units that a file names."""

    def __init__(self) -> None:
        self.defined: dict[str, Unit] = {}

    def name_of(self, signal: Signal) -> str | None:
        """None if the unit is unknown, or its name is taken. It is then left to the FMU."""
        name, unit = signal.quantity.unit, signal.unit
        is_known = signal.type == "Real" and name and unit
        return name if is_known and unit and self.defined.setdefault(name, unit) == unit else None

    def add_to(self, root: Element, prefix: str) -> None:
        holder = add(root, f"{prefix}:Units") if self.defined else root
        for name, unit in self.defined.items():
            powers = {base: x or None for base, x in zip(BASE_UNITS, unit.exponents, strict=True)}
            factor = None if unit.factor == 1 else float(unit.factor)
            element = add(holder, "ssc:Unit", name=name)
            add(element, "ssc:BaseUnit", **powers, factor=factor, offset=float(unit.offset) or None)


def _add_connectors(
    element: Element, signals: Mapping[str, Signal], units: _Units, names: Mapping[str, str] = {}
) -> None:
    holder = add(element, "ssd:Connectors") if signals else element
    for name, signal in signals.items():
        description = signal.quantity.description or None
        connector = add(
            holder, "ssd:Connector", name=name, kind=signal.causality, description=description
        )
        if names.get(name, name) != name:
            assign(connector, name=names[name], id=name)
        if not signal.items:
            add(connector, f"ssc:{signal.type}", unit=units.name_of(signal))


def _by_units_alone(*ends: Signal) -> Scale | None:
    """What a tool would do that does not know a temperature from a difference of two."""
    source, target = (
        Signal(x.causality, x.quantity.but(difference=False), x.unit, x.type) for x in ends
    )
    try:
        return conversion(source, target, ("", ""))
    except InputError:
        return None


def _root(prefix: str, tag: str, name: str) -> Element:
    spaces = {
        f"xmlns:{x}": f"http://ssp-standard.org/SSP1/SystemStructure{_NAMESPACES[x]}"
        for x in ("ssc", prefix)
    }
    tool = f"mediafmu {version('mediafmu')}"
    return Element(f"{prefix}:{tag}", spaces, version="1.0", name=name, generationTool=tool)


def _signal(wiring: Wiring, pin: Pin) -> Signal:
    return wiring.parts[pin.part].signals[pin.name]
