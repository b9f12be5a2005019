"""FMPy's variables as the columns of a table: one for each scalar, and each element of an array."""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from fmpy.model_description import ModelVariable
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Columns = dict[str, NDArray[Any]]
"""Reals are float64, with NaN where missing. Other types are Python objects, with None."""

REAL_TYPES = ("Real", "Float32", "Float64")
TEXT_TYPES = ("String", "Binary")


def column_names(variable: ModelVariable) -> list[str]:
    """`y` for a scalar; `y[1]`, `y[2]`, … or `y[1,1]`, … for an array of FMI 3."""
    if not variable.shape:
        return [variable.name]
    indices = itertools.product(*(range(1, size + 1) for size in variable.shape))
    return [f"{variable.name}[{','.join(map(str, index))}]" for index in indices]


def by_column(variables: Iterable[ModelVariable]) -> dict[str, ModelVariable]:
    return {name: variable for variable in variables for name in column_names(variable)}


def attribute(variable: ModelVariable, name: str) -> Any:
    """An attribute such as `unit` or `nominal`, from the variable or else its declared type."""
    value = getattr(variable, name)
    return value if value not in (None, False) else getattr(variable.declaredType, name, value)


def limits_of(variable: ModelVariable) -> tuple[float, float]:
    """The declared range. An end with no limit is infinite."""
    return float(attribute(variable, "min") or -np.inf), float(attribute(variable, "max") or np.inf)


def nominal_of(variable: ModelVariable) -> float | None:
    nominal = abs(float(attribute(variable, "nominal") or 0.0))
    return nominal if 0.0 < nominal < np.inf else None


def is_continuous(variable: ModelVariable) -> bool:
    return variable.type in REAL_TYPES and variable.variability == "continuous"


def start_values(variable: ModelVariable) -> dict[str, Any]:
    """By column. Empty if none is declared, or if it does not fit the array's present size."""
    if variable.start is None:
        return {}
    names, words = column_names(variable), str(variable.start).split()
    if variable.type in TEXT_TYPES:
        return {} if variable.shape else {variable.name: variable.start}
    if variable.type == "Boolean":
        values: list[Any] = [word in ("true", "1") for word in words]
    else:
        values = list(map(float if variable.type in REAL_TYPES else int, words))
    if len(values) == 1:
        values *= len(names)
    return dict(zip(names, values, strict=True)) if len(values) == len(names) else {}


def capacity(variable: ModelVariable) -> tuple[float, float]:
    """The least and the most that a numeric variable's type can hold."""
    if variable.type in REAL_TYPES:
        most = float(np.finfo(np.float32 if variable.type == "Float32" else np.float64).max)
        return -most, most
    is_plain = variable.type in ("Integer", "Enumeration", "Boolean")
    limits = np.iinfo("int32" if is_plain else variable.type.lower())
    return limits.min, limits.max


def column_of(variable: ModelVariable, values: Sequence[Any]) -> NDArray[Any]:
    return np.array(values, np.float64 if variable.type in REAL_TYPES else object)


def constant_column(variable: ModelVariable, value: Any, length: int) -> NDArray[Any]:
    return np.repeat(column_of(variable, [value]), length)


def is_missing(column: NDArray[Any]) -> NDArray[np.bool_]:
    is_real = column.dtype != object
    return np.asarray(np.isnan(column) if is_real else np.equal(column, np.array(None)))


def complete_rows(length: int, inputs: Columns) -> NDArray[np.bool_]:
    """Where no input is missing."""
    complete = np.ones(length, dtype=bool)
    for column in inputs.values():
        complete &= ~is_missing(column)
    return complete


def plain(value: Any) -> Any:
    """Python's own number for a scalar of NumPy, and anything else as it is."""
    return value.item() if isinstance(value, np.generic) else value


def time_slack(time: Reals) -> float:
    """Times that are no further apart differ by rounding only."""
    return 1e-12 * float(np.abs(time).max(initial=0.0))
