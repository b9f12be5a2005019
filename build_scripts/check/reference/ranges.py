"""Spreads inputs over their declared ranges, and says how much of them a run has covered."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from fmpy.model_description import ModelVariable

from ...host import Model
from ...host.columns import (
    REAL_TYPES,
    TEXT_TYPES,
    Columns,
    attribute,
    by_column,
    capacity,
    column_of,
    limits_of,
    nominal_of,
    start_values,
)
from ..findings import Note
from .tables import Stimulus

Ranges = Mapping[str, tuple[float, float]]

_UNBOUNDED = 1e30  # exporters write the largest number where they mean no limit
_OPEN_REACH = 100.0  # towards an end with no limit, in nominal or start values
_EVEN_POINTS, _DECADES, _JOINT_ROWS = 17, 4, 32


def declared_ranges(model: Model) -> dict[str, tuple[float, float]]:
    """Of each numeric input. An end with no limit is infinite."""
    ranges = {}
    for name, variable in by_column(model.variables("input")).items():
        if variable.type == "Boolean":
            ranges[name] = 0.0, 1.0
        elif variable.type not in (*TEXT_TYPES, "Enumeration"):
            (low, high), most = limits_of(variable), min(_UNBOUNDED, capacity(variable)[1])
            ranges[name] = (
                low if abs(low) < most else -math.inf,
                high if abs(high) < most else math.inf,
            )
    return ranges


def spread(model: Model, ranges: Ranges, base: Mapping[str, Any]) -> Columns:
    """Each input that has a limit alone from end to end, the others at `base`; then all at once.

    Inputs limit each other, so the rows that change just one are the likeliest to be valid.
    """
    variables = by_column(model.variables("input"))
    base = {n: x for v in model.variables("input") for n, x in start_values(v).items()} | dict(base)
    points = {
        name: _points(variables[name], base[name], low, high)
        for name, (low, high) in ranges.items()
        if name in base and low <= high and (low, high) != (-math.inf, math.inf)
    }
    rows = [base | {name: x} for name, values in points.items() for x in values]
    generator = np.random.default_rng(0)
    for _ in range(_JOINT_ROWS if len(points) > 1 else 0):
        rows.append(base | {n: x[generator.integers(len(x))] for n, x in points.items()})
    return {n: column_of(variables[n], [row[n] for row in rows]) for n in base if rows}


def _points(variable: ModelVariable, start: float, low: float, high: float) -> list[Any]:
    """Evenly over the range, and ever closer to the start, for a range that dwarfs it."""
    start = min(max(start, low), high)
    reach = _OPEN_REACH * max(nominal_of(variable) or 0.0, abs(start)) or _OPEN_REACH
    least, most = capacity(variable)
    low = max(start - reach, least) if low == -math.inf else low
    high = min(start + reach, most) if high == math.inf else high
    near = [start + (end - start) / 10.0**k for end in (low, high) for k in range(1, _DECADES + 1)]
    points = np.clip([*np.linspace(low, high, _EVEN_POINTS), *near], low, high).tolist()
    return sorted(set(points if variable.type in REAL_TYPES else map(round, points)))


def coverage(label: str, stimuli: Sequence[Stimulus], model: Model) -> Iterator[Note]:
    """The span of each numeric input that was fed, beside its declared range."""
    variables, parts = by_column(model.variables("input")), []
    for name, (low, high) in declared_ranges(model).items():
        fed = [one.inputs[name][one.complete] for one in stimuli if name in one.inputs]
        if not fed or not len(values := np.concatenate(fed)):
            continue
        least, most, unit = values.min(), values.max(), attribute(variables[name], "unit")
        text = f"{name} = {least:g}" if least == most else f"{name} from {least:g} to {most:g}"
        if unit and unit != "1":
            text += f" {unit}"
        if least <= low and high <= most:
            text += " (its whole range)"
        elif (low, high) != (-math.inf, math.inf):
            text += f" (declared: {low:g} to {high:g})"
        parts.append(text)
    if parts:
        yield Note(f"{label} covered {'; '.join(parts)}.")
