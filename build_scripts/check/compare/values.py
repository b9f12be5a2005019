"""Compares a result with its reference, value by value."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from fmpy.model_description import ModelVariable
from numpy.typing import NDArray

from ...host import Model, Result
from ...host.columns import REAL_TYPES, TEXT_TYPES, Columns, Reals, attribute, nominal_of
from ...support.phrases import counted
from ..findings import Curves, Mismatch
from ..options import Options, Tolerances
from ..reference.tables import Reference, Stimulus, shown
from .funnel import widened

_PLOT_BINS = 500


@dataclass
class Comparison:
    variables: int = 0
    values: int = 0
    failing: int = 0
    mismatches: list[Mismatch] = field(default_factory=list)
    differing: dict[str, Curves] = field(default_factory=dict)
    """All rows of each numeric variable that has a mismatch."""

    @property
    def distance(self) -> float:
        """The mean differences of those, each as a share of the variable's size."""
        return sum(
            float(np.abs(x.actual - x.expected).mean() / (np.abs(x.expected).max() or 1.0))
            for x in self.differing.values()
        )


def compare(
    model: Model, reference: Reference, result: Result, tolerances: Tolerances
) -> Comparison:
    """Rows that lack an input are left out. A value that is not finite matches nothing."""
    fed = Stimulus(result.time, result.inputs, {})
    complete = fed.complete
    rows = fed.rows(complete)
    variables, comparison = model.readable, Comparison()
    if reference.accuracy and None not in tolerances.absolute:
        bands = [*reference.accuracy.absolute.items(), *tolerances.absolute.items()]
        tolerances = replace(tolerances, absolute=dict(bands))
    for name, column in reference.expected.items():
        variable, expected = variables[name], column[complete]
        actual = result.outputs[name][complete]
        failing, curves = expected != actual, None
        if variable.type not in TEXT_TYPES:
            # The smaller, so that a new FMU cannot widen its own tolerance.
            nominals = filter(None, (nominal_of(variable), reference.nominals.get(name)))
            nominal = min(nominals, default=None)
            curves = _curves(name, variable, rows.time, expected, actual, tolerances, nominal)
            failing = curves.failing
        comparison.variables += 1
        comparison.values += len(expected)
        comparison.failing += int(failing.sum())
        if failing.any():
            if curves:
                comparison.differing[name] = curves
            message = _describe(name, rows, expected, actual, failing, curves)
            unit, plot = attribute(variable, "unit"), curves and _thinned(curves)
            comparison.mismatches.append(Mismatch(name, unit, message, plot))
    return comparison


def not_finite(outputs: Columns, options: Options) -> dict[str, int]:
    """The first such row of each output that has one, and is to be compared."""
    return {
        name: int(wrong.argmax())
        for name, column in outputs.items()
        if options.compares(name) and column.dtype != object
        if (wrong := ~np.isfinite(column)).any()
    }


def _curves(
    name: str,
    variable: ModelVariable,
    time: Reals,
    expected: NDArray[Any],
    actual: NDArray[Any],
    tolerances: Tolerances,
    nominal: float | None,
) -> Curves:
    # Integers are compared as such, since a float cannot hold all 64 bits.
    failing = np.asarray(expected != actual, bool)
    wanted, got = expected.astype(np.float64), actual.astype(np.float64)
    lower = upper = wanted
    if variable.type in REAL_TYPES:
        width = tolerances.half_width(name, variable, wanted, nominal)
        lower, upper = wanted - width, wanted + width
        failing = ~((lower <= got) & (got <= upper))
    if tolerances.time and failing.any():
        lower, upper = widened(time, lower, upper, tolerances.time)
        if variable.type not in REAL_TYPES:
            lower, upper = np.ceil(lower.round(6)), np.floor(upper.round(6))
        failing &= ~((lower <= got) & (got <= upper) & (lower < upper))
    return Curves(time, wanted, got, lower, upper, failing | ~np.isfinite(got))


def _excess(curves: Curves) -> Reals:
    """How far each row is outside the band. A failing row without a number is the worst."""
    with np.errstate(invalid="ignore"):
        outside = np.maximum(curves.lower - curves.actual, curves.actual - curves.upper)
    return np.where(curves.failing, np.nan_to_num(outside, nan=np.inf), -np.inf)


def _describe(
    name: str,
    rows: Stimulus,
    expected: NDArray[Any],
    actual: NDArray[Any],
    failing: NDArray[np.bool_],
    curves: Curves | None,
) -> str:
    row = int(failing.argmax())
    text = f"{name} at {rows.place(row)}: expected {shown(expected[row])}, got {shown(actual[row])}"
    worst = ""
    if curves:
        is_high = curves.actual[row] > curves.expected[row]
        with np.errstate(invalid="ignore"):
            difference = curves.actual - curves.expected
            allowed = (curves.upper if is_high else curves.lower)[row] - curves.expected[row]
        if np.isfinite(difference[row]):
            text += f", off by {abs(difference[row]):.3g} where {abs(allowed):.3g} is allowed"
        elif not np.isfinite(curves.actual[row]):
            text += ", and a value that is not finite never passes"
        if (other := int(_excess(curves).argmax())) != row and np.isfinite(difference[other]):
            worst = (
                f"; the worst is off by {abs(difference[other]):.3g} at {rows.time[other]:.15g} s"
            )
    return f"{text}. It differs in {failing.sum():,} of {counted(len(failing), 'row')}{worst}."


def _thinned(curves: Curves) -> Curves:
    """Of each stretch of a long run, keep the extremes and the worst row."""
    if len(curves.time) <= 4 * _PLOT_BINS:
        return curves
    measures = (_excess(curves), curves.expected, -curves.expected, curves.actual, -curves.actual)
    stretches = np.array_split(np.arange(len(curves.time)), _PLOT_BINS)
    kept = sorted({rows[measure[rows].argmax()] for rows in stretches for measure in measures})
    return Curves(**{name: column[kept] for name, column in vars(curves).items()})
