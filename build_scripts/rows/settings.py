"""`NAME=VALUE` settings, read in the types and units of a model's variables."""

import math
from collections.abc import Mapping
from typing import Any

from ..errors import InputError, unknown_name
from ..host import Model
from ..host.columns import REAL_TYPES, TEXT_TYPES, attribute, by_column, capacity, column_names
from ..inputs import Wanted, parse_value


def wanted(name: str, variable: Any, model: Model) -> Wanted:
    """How to read values for one column of one of FMPy's variables."""
    if variable.type not in REAL_TYPES:
        return Wanted(name, None, "boolean" if variable.type == "Boolean" else "integer")
    unit, low, high = (attribute(variable, key) for key in ("unit", "min", "max"))
    return Wanted(
        name,
        unit,
        difference=bool(attribute(variable, "relativeQuantity")),
        low=-math.inf if low is None else float(low),
        high=math.inf if high is None else float(high),
        display_units=model.display_units(unit),
    )


def resolve_settings(settings: Mapping[str, Any], model: Model) -> dict[str, Any]:
    """Check the names, and read values such as `25degC`. Structural parameters resize the model."""
    sizes = {
        name: _value(name, variable, settings[name], model)
        for name, variable in by_column(model.variables("structuralParameter")).items()
        if name in settings
    }
    if sizes:
        model.resize(sizes)
    columns = by_column([*model.variables("input"), *model.parameters])
    values = {}
    for name, value in settings.items():
        if name not in columns:
            raise unknown_name(name, columns)
        values[name] = _value(name, columns[name], value, model)
        if missing := [other for other in column_names(columns[name]) if other not in settings]:
            raise InputError(f"{name} is part of an array, so {missing[0]} must be set too.")
    return values


def too_large(name: str, variable: Any, value: float) -> str | None:
    """Why the variable's type cannot hold a value, if it cannot."""
    low, high = capacity(variable)
    if not (value < low or value > high):
        return None
    span = f"{low:.7g} to {high:.7g}" if variable.type in REAL_TYPES else f"{low} to {high}"
    return f"{name} = {value:.15g} does not fit its type, {variable.type}, which holds {span}."


def _value(name: str, variable: Any, value: Any, model: Model) -> Any:
    if variable.type == "Binary":
        try:
            return bytes.fromhex(value).hex()
        except (TypeError, ValueError):
            raise InputError(f"{name} takes bytes in hexadecimal, such as 0a1b.") from None
    if variable.type in TEXT_TYPES:
        return str(value)
    is_real, text = variable.type in REAL_TYPES, str(value).strip()
    if not is_real and variable.type != "Boolean" and text.removeprefix("-").isdecimal():
        number: float = int(text)  # a float cannot hold all 64 bits
    else:
        number = parse_value(text, wanted(name, variable, model))
    if reason := too_large(name, variable, number):
        raise InputError(reason)
    if variable.causality == "structuralParameter":
        low, high = (attribute(variable, key) for key in ("min", "max"))
        if not float(low or -math.inf) <= number <= float(high or math.inf):
            raise InputError(
                f"{name} = {number} is outside its range, {low or '…'} to {high or '…'}."
            )
    return number if is_real else int(number)
