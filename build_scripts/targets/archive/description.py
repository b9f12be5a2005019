"""Writes `modelDescription.xml` for each version of FMI."""

from collections.abc import Mapping
from importlib.metadata import version
from xml.etree.ElementTree import Element

from fmus.declare.table import TIME, Entry, Role, limits
from fmus.declare.units import BASE_UNITS, convert, display_unit, parse_unit
from fmus.slave.method import DEFAULT_TOLERANCE
from fmus.slave.wording import KEPT_CATEGORY
from media.limits import LARGEST

from ...compiler.blueprint import Blueprint
from ...support.xml import add, assign, xml_bytes

_LOG_CATEGORIES = ("logStatusWarning", "logStatusDiscard", "logStatusError", KEPT_CATEGORY)


def model_description(blueprint: Blueprint, kind: str, guid: str) -> bytes:
    root = Element("fmiModelDescription")
    tool = f"mediafmu {version('mediafmu')}"
    is_flat = all(x.fmi_name.isidentifier() for x in (*blueprint.table, *blueprint.events.entries))
    {"fmi1": _fmi1, "fmi3": _fmi3}.get(kind, _fmi2)(root, blueprint, kind, guid)
    assign(
        root,
        description=blueprint.block.description,
        generationTool=f"{tool} with PythonFMU" if kind == "python" else tool,
        variableNamingConvention="flat" if is_flat else "structured",
    )
    return xml_bytes(root)


def build_description(blueprint: Blueprint, main: str) -> bytes:
    """FMI 3's `buildDescription.xml`."""
    root = Element("fmiBuildDescription", fmiVersion="3.0")
    configuration = add(root, "BuildConfiguration", modelIdentifier=blueprint.block.name)
    add(add(configuration, "SourceFileSet", language="C99"), "SourceFile", name=main)
    return xml_bytes(root)


def terminals(blueprint: Blueprint) -> bytes:
    """FMI 3's `terminalsAndIcons.xml`, with a terminal for each port."""
    root = Element("fmiTerminalsAndIcons", fmiVersion="3.0")
    listed = add(root, "Terminals")
    for port in blueprint.block.ports:
        description = f"{type(port).__name__} of {port.medium_name}"
        terminal = add(
            listed, "Terminal", name=port.name, matchingRule="plug", description=description
        )
        for v in (*port.inputs, *port.outputs):
            member = v.name.removeprefix(f"{port.name}.")
            add(
                terminal,
                "TerminalMemberVariable",
                variableKind="signal",
                variableName=v.name,
                memberName=member,
            )
    return xml_bytes(root)


def _fmi1(root: Element, blueprint: Blueprint, kind: str, guid: str) -> None:
    name = blueprint.block.name
    assign(root, fmiVersion="1.0", modelName=name, modelIdentifier=name, guid=guid)
    assign(root, numberOfContinuousStates=0, numberOfEventIndicators=0)
    units = _units(blueprint)
    definitions = add(root, "UnitDefinitions") if units else root
    for unit, displays in units.items():
        base = add(definitions, "BaseUnit", unit=unit)
        for display, (factor, offset) in displays.items():
            add(base, "DisplayUnitDefinition", displayUnit=display, gain=factor, offset=offset)
    _default_experiment(root, blueprint)
    variables = add(root, "ModelVariables")
    for x in blueprint.table.listed:
        element = add(variables, "ScalarVariable", **_identity(x))
        if x.role.causality == "parameter":
            assign(element, causality="internal", variability="parameter")
        if x.role.causality == "local":
            assign(element, causality="internal")
        add(element, "Boolean" if x.is_boolean else "Real", **_values(blueprint, x))
        if x.role.causality == "output":
            direct = add(element, "DirectDependency")
            for name in blueprint.dependencies(x.name):
                if blueprint.table[name].role is Role.INPUT:
                    add(direct, "Name").text = name
    add(
        add(add(root, "Implementation"), "CoSimulation_StandAlone"),
        "Capabilities",
        canHandleVariableCommunicationStepSize=True,
        canHandleEvents=True,
        canInterpolateInputs=True,
        canRejectSteps=False,
        canNotUseMemoryManagementFunctions=True,
    )


def _fmi2(root: Element, blueprint: Blueprint, kind: str, guid: str) -> None:
    assign(
        root,
        fmiVersion="2.0",
        modelName=blueprint.block.name,
        guid=guid,
        numberOfEventIndicators=len(blueprint.events.indicators) if kind != "python" else 0,
    )
    compiled = kind != "python"
    for interface in ("ModelExchange", "CoSimulation") if compiled else ("CoSimulation",):
        element = _interface(root, interface, blueprint)
        assign(element, canNotUseMemoryManagementFunctions=True)
        assign(element, canGetAndSetFMUstate=True, canSerializeFMUstate=True)
        assign(element, providesDirectionalDerivative=compiled)
        if compiled and interface == "CoSimulation":
            assign(element, canInterpolateInputs=True)
        if compiled:
            add(add(element, "SourceFiles"), "File", name="fmi2.c")
    _definitions(root, blueprint)
    variables = add(root, "ModelVariables")
    table, index = blueprint.table, {x.name: i for i, x in enumerate(blueprint.table.listed, 1)}
    for x in blueprint.table.listed:
        element = add(variables, "ScalarVariable", **_identity(x))
        add(element, "Boolean" if x.is_boolean else "Real", **_values(blueprint, x, index))
    structure = add(root, "ModelStructure")
    # After initialization, FMI 2 does not count parameters among the dependencies.
    moving = {x.name: index[x.name] for x in table.of(Role.INPUT, Role.STATE)}
    for tag, unknowns, knowns in (
        ("Outputs", table.with_causality("output"), moving),
        ("Derivatives", table.of(Role.RATE), moving),
        ("InitialUnknowns", _results(blueprint), _at_start(blueprint, index)),
    ):
        group = add(structure, tag) if unknowns else structure
        for x in unknowns:
            add(group, "Unknown", index=index[x.name], dependencies=_needs(blueprint, x, knowns))


def _fmi3(root: Element, blueprint: Blueprint, kind: str, guid: str) -> None:
    assign(root, fmiVersion="3.0", modelName=blueprint.block.name, instantiationToken=guid)
    for interface in ("ModelExchange", "CoSimulation"):
        element = _interface(root, interface, blueprint)
        assign(element, canGetAndSetFMUState=True, canSerializeFMUState=True)
        assign(element, providesDirectionalDerivatives=True, providesAdjointDerivatives=True)
    assign(element, hasEventMode=True)
    _definitions(root, blueprint, "s")
    variables = add(root, "ModelVariables")
    add(
        variables,
        "Float64",
        name="time",
        valueReference=0,
        description="Simulation time",
        causality="independent",
        variability="continuous",
        unit="s",
    )
    table, references = blueprint.table, {TIME: 0} | blueprint.block.value_references
    for x in blueprint.table.listed:
        attributes = _identity(x) | _values(blueprint, x, references)
        add(variables, "Boolean" if x.is_boolean else "Float64", **attributes)
    structure = add(root, "ModelStructure")
    discrete = {entry.name for entry in table.of(Role.DISCRETE)}
    running = {name: x for name, x in references.items() if name not in discrete}
    for tag, unknowns, knowns in (
        ("Output", table.with_causality("output"), running),
        ("ContinuousStateDerivative", table.of(Role.RATE), running),
        ("InitialUnknown", _results(blueprint), _at_start(blueprint, references)),
    ):
        for x in unknowns:
            add(
                structure,
                tag,
                valueReference=x.reference,
                dependencies=_needs(blueprint, x, knowns),
            )
    for x in blueprint.events.entries:
        add(variables, "Float64", **_identity(x))
        add(structure, "EventIndicator", valueReference=x.reference)


def _results(blueprint: Blueprint) -> list[Entry]:
    return [entry for entry in blueprint.table.listed if entry.role.is_result]


def _at_start(blueprint: Blueprint, numbers: dict[str, int]) -> dict[str, int]:
    """While initializing, a state is its start."""
    return numbers | {name: numbers[start] for name, start in blueprint.table.starts.items()}


def _needs(blueprint: Blueprint, entry: Entry, numbers: dict[str, int]) -> str:
    needed = {numbers[x] for x in blueprint.dependencies(entry.name) if x in numbers}
    return " ".join(map(str, sorted(needed)))


def _interface(root: Element, interface: str, blueprint: Blueprint) -> Element:
    variable_step = True if interface == "CoSimulation" else None
    return add(
        root,
        interface,
        modelIdentifier=blueprint.block.name,
        canHandleVariableCommunicationStepSize=variable_step,
    )


def _definitions(root: Element, blueprint: Blueprint, *more_units: str) -> None:
    """Units, log categories and the default experiment, which FMI 2 and 3 write alike."""
    units = _units(blueprint)
    definitions = add(root, "UnitDefinitions") if units or more_units else root
    for name in dict.fromkeys([*more_units, *units]):
        unit, element = parse_unit(name), add(definitions, "Unit", name=name)
        add(
            element,
            "BaseUnit",
            **{base: power or None for base, power in zip(BASE_UNITS, unit.exponents, strict=True)},
            factor=float(unit.factor) if unit.factor != 1 else None,
            offset=float(unit.offset) or None,
        )
        for display, (factor, offset) in units.get(name, {}).items():
            add(element, "DisplayUnit", name=display, factor=factor, offset=offset)
    categories = add(root, "LogCategories")
    for category in _LOG_CATEGORIES:
        add(categories, "Category", name=category)
    assign(_default_experiment(root, blueprint), stepSize=blueprint.step)


def _units(blueprint: Blueprint) -> dict[str, dict[str, tuple[float, float]]]:
    """For each unit, the factor and the offset that give each of its display units."""
    units: dict[str, dict[str, tuple[float, float]]] = {}
    for entry in blueprint.table.listed:
        unit, shown = entry.quantity.unit, _display_unit(entry)
        displays = units.setdefault(unit, {}) if unit else {}
        if shown:
            displays[shown] = convert(1.0, unit, shown, difference=True), convert(0.0, unit, shown)
    return units


def _default_experiment(root: Element, blueprint: Blueprint) -> Element:
    """It has the rows of the stored result."""
    start, stop = blueprint.samples[0].time, blueprint.samples[-1].time
    stop, tolerance = (
        max(stop, start + blueprint.step),
        DEFAULT_TOLERANCE if blueprint.dynamics else None,
    )
    return add(root, "DefaultExperiment", startTime=start, stopTime=stop, tolerance=tolerance)


def _display_unit(entry: Entry) -> str | None:
    return None if entry.role is Role.RATE else display_unit(entry.quantity)


def _identity(entry: Entry) -> dict[str, object]:
    return {
        "name": entry.fmi_name,
        "valueReference": entry.reference,
        "description": entry.quantity.description or None,
        "causality": entry.role.causality,
        "variability": entry.variability,
    }


def _values(
    blueprint: Blueprint, entry: Entry, numbers: Mapping[str, int] = {}
) -> dict[str, object]:
    """`numbers` has the number by which a rate refers to its state."""
    v, is_rate = entry.quantity, entry.role is Role.RATE
    start = None if entry.role.is_result else v.start
    if entry.is_boolean:
        return {"start": start}
    is_reset = entry.role is Role.STATE and entry.name in blueprint.events.renewals
    low, high = (float(x) if abs(x) < LARGEST else None for x in limits(v))
    return {
        "unit": v.unit or None,
        "displayUnit": _display_unit(entry),
        "relativeQuantity": (v.difference and not is_rate) or None,
        "min": low,
        "max": high,
        "nominal": blueprint.nominals[entry.name],
        "start": None if start is None else float(start),
        "reinit": (bool(numbers) and is_reset) or None,
        "derivative": numbers.get(entry.owner) if is_rate else None,
    }
