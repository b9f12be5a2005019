"""Writes `modelDescription.xml` for each version of FMI."""

from importlib.metadata import version
from xml.etree.ElementTree import Element

from fmus.declare.block import TIME
from fmus.declare.units import BASE_UNITS, convert, parse_unit
from fmus.slave.method import DEFAULT_TOLERANCE
from fmus.slave.wording import KEPT_CATEGORY

from ...compiler.blueprint import Blueprint, ModelVariable
from ...support.xml import add, assign, xml_bytes

_LOG_CATEGORIES = ("logStatusWarning", "logStatusDiscard", "logStatusError", KEPT_CATEGORY)


def model_description(blueprint: Blueprint, kind: str, guid: str) -> bytes:
    root = Element("fmiModelDescription")
    is_flat = all(v.name.isidentifier() for v in blueprint.variables)
    {"fmi1": _fmi1, "fmi3": _fmi3}.get(kind, _fmi2)(root, blueprint, kind, guid)
    assign(
        root,
        description=blueprint.block.description,
        generationTool=f"mediafmu {version('mediafmu')}" + " with PythonFMU" * (kind == "python"),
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
    definitions = add(root, "UnitDefinitions")
    for unit, displays in _units(blueprint).items():
        base = add(definitions, "BaseUnit", unit=unit)
        for display, (factor, offset) in displays.items():
            add(base, "DisplayUnitDefinition", displayUnit=display, gain=factor, offset=offset)
    _default_experiment(root, blueprint)
    variables = add(root, "ModelVariables")
    for v in blueprint.variables:
        element = add(variables, "ScalarVariable", **_identity(v))
        if v.causality == "parameter":
            assign(element, causality="internal", variability="parameter")
        if v.causality == "local":
            assign(element, causality="internal")
        add(element, "Boolean" if v.is_switch else "Real", **_values(v))
        if v.causality == "output":
            dependencies = add(element, "DirectDependency")
            for known in blueprint.inputs:
                if known.name in v.dependencies:
                    add(dependencies, "Name").text = known.name
    add(
        add(add(root, "Implementation"), "CoSimulation_StandAlone"),
        "Capabilities",
        canHandleVariableCommunicationStepSize=True,
        canHandleEvents=True,
        canRejectSteps=False,
        canNotUseMemoryManagementFunctions=True,
    )


def _fmi2(root: Element, blueprint: Blueprint, kind: str, guid: str) -> None:
    assign(
        root, fmiVersion="2.0", modelName=blueprint.block.name, guid=guid, numberOfEventIndicators=0
    )
    compiled = kind != "python"
    for interface in ("ModelExchange", "CoSimulation") if compiled else ("CoSimulation",):
        element = _interface(root, interface, blueprint)
        assign(element, canNotUseMemoryManagementFunctions=True)
        assign(element, canGetAndSetFMUstate=True, canSerializeFMUstate=True)
        assign(element, providesDirectionalDerivative=compiled)
        if compiled:
            add(add(element, "SourceFiles"), "File", name="fmi2.c")
    _definitions(root, blueprint)
    variables = add(root, "ModelVariables")
    index = {v.name: i for i, v in enumerate(blueprint.variables, 1)}
    state_of = _state_of(blueprint, index)
    for v in blueprint.variables:
        element = add(variables, "ScalarVariable", **_identity(v))
        kind = "Boolean" if v.is_switch else "Real"
        add(element, kind, **_values(v), derivative=state_of.get(v.name))
    structure = add(root, "ModelStructure")
    # After initialization, FMI 2 does not count parameters among the dependencies.
    moving = {v.name: index[v.name] for v in (*blueprint.inputs, *blueprint.states)}
    for tag, unknowns, knowns in (
        ("Outputs", blueprint.outputs, moving),
        ("Derivatives", blueprint.rates, moving),
        ("InitialUnknowns", blueprint.results, _at_start(blueprint, index)),
    ):
        group = add(structure, tag) if unknowns else structure
        for v in unknowns:
            add(group, "Unknown", index=index[v.name], dependencies=_listed(v, knowns))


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
    references = {TIME: 0} | {v.name: v.reference for v in blueprint.variables}
    state_of = _state_of(blueprint, references)
    for v in blueprint.variables:
        kind = "Boolean" if v.is_switch else "Float64"
        add(variables, kind, **_identity(v), **_values(v), derivative=state_of.get(v.name))
    structure = add(root, "ModelStructure")
    for tag, unknowns, knowns in (
        ("Output", blueprint.outputs, references),
        ("ContinuousStateDerivative", blueprint.rates, references),
        ("InitialUnknown", blueprint.results, _at_start(blueprint, references)),
    ):
        for v in unknowns:
            add(structure, tag, valueReference=v.reference, dependencies=_listed(v, knowns))


def _state_of(blueprint: Blueprint, numbers: dict[str, int]) -> dict[str, int]:
    return {
        rate.name: numbers[x.name]
        for x, rate in zip(blueprint.states, blueprint.rates, strict=True)
    }


def _at_start(blueprint: Blueprint, numbers: dict[str, int]) -> dict[str, int]:
    """While initializing, a state is its start."""
    return numbers | {x.name: numbers[f"{x.name}_start"] for x in blueprint.states}


def _listed(v: ModelVariable, numbers: dict[str, int]) -> str:
    return " ".join(map(str, sorted({numbers[name] for name in v.dependencies if name in numbers})))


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
    definitions = add(root, "UnitDefinitions")
    units = _units(blueprint)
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
    for v in blueprint.variables:
        displays = units.setdefault(v.unit, {})
        if v.display_unit:
            factor = convert(1.0, v.unit, v.display_unit, difference=True)
            displays[v.display_unit] = factor, convert(0.0, v.unit, v.display_unit)
    return units


def _default_experiment(root: Element, blueprint: Blueprint) -> Element:
    """It has the rows of the stored result."""
    stop, tolerance = (
        blueprint.samples[-1].time or blueprint.step,
        DEFAULT_TOLERANCE if blueprint.states else None,
    )
    return add(root, "DefaultExperiment", startTime=0.0, stopTime=stop, tolerance=tolerance)


def _identity(v: ModelVariable) -> dict[str, object]:
    return {
        "name": v.name,
        "valueReference": v.reference,
        "description": v.description or None,
        "causality": v.causality,
        "variability": v.variability,
    }


def _values(v: ModelVariable) -> dict[str, object]:
    if v.is_switch:
        return {"start": v.start}
    numbers = {"min": v.min, "max": v.max, "nominal": v.nominal, "start": v.start}
    return {
        "unit": v.unit,
        "displayUnit": v.display_unit,
        "relativeQuantity": v.difference or None,
        **{name: None if x is None else float(x) for name, x in numbers.items()},
    }
