"""An FMU as a part, read from its model description."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from fmus.declare.units import BASE_UNITS, Unit, UnitError, parse_unit
from media.quantities import Quantity

from ..errors import InputError
from ..host import Archive
from ..host.columns import REAL_TYPES, TEXT_TYPES, attribute, by_column, column_names, start_values
from .parts import FluidPort, Part, Signal


class FmuPart(Part):
    def __init__(self, archive: Archive) -> None:
        super().__init__(archive.path.name)
        self.archive, everything = archive, archive.description.modelVariables
        self.variables = by_column(v for v in everything if v.alias is None and v.type != "Clock")
        self.aliases = {v.name: v.alias.name for v in everything if v.alias}
        self.sizes = {x.variable.name for v in everything for x in v.dimensions if x.variable}
        """The structural parameters that shape arrays, which a system leaves as they are."""

        parameters = [v for v in archive.parameters if v.name not in self.sizes]
        groups = (archive.variables("input"), parameters, archive.variables("output"))
        for causality, group in zip(("input", "parameter", "output"), groups, strict=True):
            self.signals |= self._signals(group, causality)
        for name in (x.removesuffix(".m_flow") for x in self.signals if x.endswith(".m_flow")):
            ends = [self.signals.get(f"{name}.{member}") for member in ("m_flow", "forward.T")]
            if all(end and end.causality != "parameter" for end in ends):
                self.ports[name] = FluidPort.among(self.signals, name)
        self._feedthrough = {
            name: list(by_column(v for v in unknown.dependencies if v.causality == "input"))
            for unknown in archive.description.outputs
            if unknown.variable and unknown.dependencies is not None
            for name in column_names(unknown.variable)
        }

    def feedthrough(self, output: str) -> list[str] | None:
        return self._feedthrough.get(output)

    @property
    def settable(self) -> dict[str, Signal]:
        """The inputs and parameters, and any other variable whose start may be changed."""
        others = self.archive.variables("output", "local")
        started = [v for v in others if v.start is not None and v.variability != "constant"]
        knowns = {name: x for name, x in self.signals.items() if x.causality != "output"}
        return self._signals(started, "parameter") | knowns

    def _signals(self, variables: list[Any], causality: str) -> dict[str, Signal]:
        units = {str(unit.name): unit.baseUnit for unit in self.archive.description.unitDefinitions}
        found = {}
        for variable in variables:
            try:
                starts = start_values(variable)
                for name in column_names(variable):
                    found[name] = _signal(name, causality, variable, starts.get(name), units)
            except ValueError as error:
                raise InputError(
                    f"{self.title} declares {variable.name} wrongly: {error}."
                ) from error
        return found


def defined_unit(name: str, base: Mapping[str, Any] | None) -> Unit | None:
    """A unit by the exponents, factor and offset of its definition, or else by its name."""
    named = None
    with suppress(UnitError):
        named = parse_unit(name) if name else None
    # OpenModelica defines degC and degF with no zero point, so their names count.
    if base is None or (named and named.offset):
        return named
    exponents = tuple(int(base.get(unit) or 0) for unit in BASE_UNITS)
    factor, offset = (Fraction(str(base.get(key, x))) for key, x in (("factor", 1), ("offset", 0)))
    if not factor:
        raise ValueError(f"the unit {name} has the factor 0")
    defined = Unit(exponents, factor, offset)
    if named and replace(named, factor=factor) == defined and math.isclose(named.factor, factor):
        return named  # of which the definition is a rounding, as for kg/h
    # Some tools write an empty definition for a unit that they do not know.
    return (named or defined) if defined == Unit() else defined


def _signal(
    name: str, causality: str, variable: Any, start: Any, units: Mapping[str, Any]
) -> Signal:
    low, high = (
        None if x is None else float(x)
        for x in (attribute(variable, "min"), attribute(variable, "max"))
    )
    unit = (variable.type in REAL_TYPES and attribute(variable, "unit")) or ""
    is_difference = attribute(variable, "relativeQuantity") in (True, "true", "1")
    quantity = Quantity(
        name,
        unit,
        variable.description or "",
        start=start,
        min=low,
        max=high,
        difference=is_difference,
    )
    if variable.type not in REAL_TYPES:
        kind = variable.type if variable.type in (*TEXT_TYPES, "Boolean") else "Integer"
        items = getattr(variable.declaredType, "items", None) or ()
        return Signal(causality, quantity, None, kind, tuple((x.name, int(x.value)) for x in items))
    base = units.get(unit)
    definition = base and {key: getattr(base, key) for key in (*BASE_UNITS, "factor", "offset")}
    return Signal(causality, quantity, defined_unit(unit, definition))
