"""`NAME=VALUE` settings, read in the types and units of a model's variables."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fmpy.model_description import ModelVariable

from ..errors import InputError, unknown_name
from ..host import Archive, Model
from ..host.columns import (
    REAL_TYPES,
    TEXT_TYPES,
    attribute,
    by_column,
    capacity,
    column_names,
    limits_of,
    start_values,
)
from ..inputs import Wanted, parse_value


def wanted(name: str, variable: ModelVariable, model: Model) -> Wanted:
    """How to read values for one column of one of FMPy's variables."""
    if variable.type not in REAL_TYPES:
        return Wanted(name, None, "boolean" if variable.type == "Boolean" else "integer")
    unit, (low, high) = attribute(variable, "unit"), limits_of(variable)
    return Wanted(
        name,
        unit,
        difference=bool(attribute(variable, "relativeQuantity")),
        low=low,
        high=high,
        display_units=model.display_units(unit),
    )


def with_moved_limits(column: Wanted, values: Mapping[str, Any], model: Model) -> Wanted:
    """With the wider range that a setting such as `T_max` gives it.

    FMI does not say which parameter is a limit. One is taken for it if it is named like one, has
    the variable's unit, and starts at the declared limit. In our FMUs one serves several variables.
    """
    is_foreign = isinstance(model, Archive) and not model.is_ours
    stem = re.escape(column.name) if is_foreign else ".*"
    low, high = column.low, column.high
    for parameter in model.parameters:
        named = re.fullmatch(rf"{stem}_(min|max)\d*", parameter.name)
        if not named or parameter.name not in values or attribute(parameter, "unit") != column.unit:
            continue
        start, value = start_values(parameter).get(parameter.name), values[parameter.name]
        if (named[1], start) == ("min", column.low):
            low = min(low, value)
        elif (named[1], start) == ("max", column.high):
            high = max(high, value)
    return replace(column, low=low, high=high)


def resolve_settings(settings: Mapping[str, Any], model: Model) -> dict[str, Any]:
    """Check the names, and read values such as `25degC`. Structural parameters resize the model."""
    sizes = {
        name: read_value(name, variable, settings[name], model)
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
        values[name] = read_value(name, columns[name], value, model)
        if missing := [other for other in column_names(columns[name]) if other not in settings]:
            raise InputError(f"{name} is part of an array, so {missing[0]} must be set too.")
    return values


def too_large(name: str, variable: ModelVariable, value: float) -> str | None:
    """Why the variable's type cannot hold a value, if it cannot."""
    low, high = capacity(variable)
    if not (value < low or value > high):
        return None
    span = f"{low:.7g} to {high:.7g}" if variable.type in REAL_TYPES else f"{low} to {high}"
    return f"{name} = {value:.15g} does not fit its type, {variable.type}, which holds {span}."


def read_value(name: str, variable: ModelVariable, value: Any, model: Model) -> Any:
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
    low, high = limits_of(variable)
    if variable.causality == "structuralParameter" and not low <= number <= high:
        raise InputError(f"{name} = {number} is outside its range, {low:.15g} to {high:.15g}.")
    return number if is_real else int(number)
