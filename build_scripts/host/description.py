"""Reads modelDescription.xml with FMPy, and adds what FMPy passes over."""

from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from fmpy import read_model_description
from fmpy.model_description import ModelDescription, Unknown


@dataclass(frozen=True)
class Omissions:
    """What has no place in FMPy's description."""

    negated: frozenset[str] = frozenset()
    """The variables of FMI 1 that are the negative of their value reference."""

    inverse_units: frozenset[tuple[str | None, str | None]] = frozenset()
    """Each unit with a display unit that is its reciprocal."""


def read_description(folder: Path) -> tuple[ModelDescription, Omissions]:
    description = read_model_description(str(folder), validate=False)
    root = ElementTree.parse(folder / "modelDescription.xml")
    variables = {variable.name: variable for variable in description.modelVariables}
    negated = set()
    for element in root.iterfind("ModelVariables/*[@name]"):
        variable = variables[element.get("name")]
        typed = element if description.fmiVersion[0] == "3" else element.find(variable.type)
        assert typed is not None
        variable.relativeQuantity = _is_set(typed, "relativeQuantity")
        variable.min, variable.max = typed.get("min"), typed.get("max")
        if element.get("alias") == "negatedAlias":
            negated.add(variable.name)
        if (direct := element.find("DirectDependency")) is not None:
            knowns = [variables[name.text] for name in direct if name.text in variables]
            description.outputs.append(Unknown(variable=variable, dependencies=knowns))
    for element in root.iterfind("Implementation/*/Capabilities"):
        varies = _is_set(element, "canHandleVariableCommunicationStepSize")
        description.coSimulation.canHandleVariableCommunicationStepSize = varies
        description.coSimulation.canInterpolateInputs = _is_set(element, "canInterpolateInputs")
    for tag, interface in (
        ("CoSimulation", description.coSimulation),
        ("ModelExchange", description.modelExchange),
    ):
        if _is_set(root.find(tag), "providesDirectionalDerivatives"):
            interface.providesDirectionalDerivative = True
    inverse = frozenset(
        (unit.get("name"), shown.get("name"))
        for unit in root.iterfind("UnitDefinitions/Unit")
        for shown in unit
        if _is_set(shown, "inverse")
    )
    return description, Omissions(frozenset(negated), inverse)


def _is_set(element: ElementTree.Element | None, flag: str) -> bool:
    return element is not None and element.get(flag) in ("true", "1")
