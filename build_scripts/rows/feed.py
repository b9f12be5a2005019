"""A file of inputs and the user's settings, made ready for one model."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from fmpy.model_description import ModelVariable
from numpy.typing import NDArray

from ..errors import InputError
from ..host import Model
from ..host.columns import (
    REAL_TYPES,
    TEXT_TYPES,
    Columns,
    Reals,
    attribute,
    by_column,
    capacity,
    column_of,
    constant_column,
    plain,
    start_values,
    time_slack,
)
from ..inputs import InputTable, MissingColumnsError, read_inputs
from ..support.phrases import listed
from .ip_units import ZERO_NOTE, air_of, from_ip_zero, named_in_btu
from .settings import resolve_settings, too_large, wanted, with_moved_limits

Progress = Callable[[str, int, int | None], None]
"""Gets the name of a phase, the steps done and, if known, their total."""


@dataclass
class Feed:
    """Every row's inputs, and the parameters. `path` is None if no file gave the rows."""

    path: Path | None
    table: InputTable
    inputs: Columns
    parameters: dict[str, Any]

    def place(self, row: int) -> str:
        if self.path is None:
            return f"At {self.table.time[row]:.15g} s"
        return f"{self.path}, line {self.table.lines[row]}"

    def until(self, stop: float) -> "Feed":
        """Without the rows after a stop time."""
        table = self.table
        rows = slice(rows_until(table.time, stop))
        columns = {name: column[rows] for name, column in table.columns.items()}
        table = replace(table, time=table.time[rows], lines=table.lines[rows], columns=columns)
        return replace(self, table=table, inputs={n: x[rows] for n, x in self.inputs.items()})


def rows_until(time: Reals, stop: float) -> int:
    if not (count := int(time.searchsorted(stop + time_slack(time), "right"))):
        raise InputError(f"--stop {stop:g} is before the first row, which is at {time[0]:.15g} s.")
    return count


def sound_times(step: float | None, stop: float | None) -> tuple[float | None, float | None]:
    """As floats, whatever type of number they came in."""
    step, stop = (None if x is None else float(x) for x in (step, stop))
    if step is not None and not 0.0 < step < math.inf:
        raise InputError(f"--step takes a finite number of seconds, above 0; got {step:g}.")
    if stop is not None and not math.isfinite(stop):
        raise InputError(f"--stop takes a finite number of seconds; got {stop:g}.")
    return step, stop


def sound_tolerance(tolerance: float | None) -> float | None:
    if tolerance is not None and not 0.0 < float(tolerance) < 1.0:
        raise InputError(
            f"--tolerance takes a share between 0 and 1, such as 1e-6; got {tolerance}."
        )
    return None if tolerance is None else float(tolerance)


def read_feed(
    archive: Model,
    path: Path,
    settings: Mapping[str, Any],
    fed: Sequence[ModelVariable] | None = None,
    *,
    optional: Collection[str] = (),
    **reading: Any,
) -> Feed:
    """Give every input, or those in `fed`, a column from the file or from the settings.

    Those that are `optional`, to the caller or to the model, are left out if neither has them.
    """
    values = resolve_settings(settings, archive)
    variables = by_column(archive.variables("input") if fed is None else fed)
    optional = {*optional, *archive.optional_inputs}
    texts = [name for name, variable in variables.items() if variable.type in TEXT_TYPES]
    absent = [name for name in texts if name not in values]
    if needed := [name for name in absent if variables[name].name not in optional]:
        raise InputError(f"A file cannot feed the text input {needed[0]}: --set {needed[0]}=….")
    numeric = [wanted(n, variable, archive) for n, variable in variables.items() if n not in texts]
    numeric = [with_moved_limits(one, values, archive) for one in numeric]
    reading = {name: plain(value) for name, value in reading.items()}
    try:
        table = read_inputs(path, numeric, fixed=values, **reading)
    except MissingColumnsError as error:
        lacking = {variables[name].name for name in error.names} & optional
        rest = [one for one in numeric if variables[one.name].name not in lacking]
        if not lacking or (not rest and not lacking <= set(archive.optional_inputs)):
            raise
        absent += [name for name, variable in variables.items() if variable.name in lacking]
        table = read_inputs(path, rest, fixed=values, **reading)
    feed = Feed(path, table, {}, {n: x for n, x in values.items() if n not in variables})
    for name, variable in variables.items():
        if name in values:
            feed.inputs[name] = constant_column(variable, values[name], len(table.time))
        elif name not in absent:
            feed.inputs[name] = _typed(name, variable, feed)
    in_btu = {name: " ".join(units) for name, units in table.written_in.items()} | dict(settings)
    table.notes += count_from_our_zero(archive, feed.inputs, in_btu)
    table.warnings = [_with_fitting_advice(text, archive) for text in table.warnings]
    table.warnings += _open_inputs(archive, feed.inputs) if fed is None else []
    table.warnings += [
        f"The column {name} is not used, since {name} is a parameter. Give it as --set {name}=…."
        for name in by_column(archive.parameters)
        if name in table.unused and name not in values
    ]
    return feed


def constant_feed(model: Model, time: Reals, settings: Mapping[str, Any]) -> Feed:
    """Rows with no file behind them. An input that is not set keeps its start value."""
    values = resolve_settings(settings, model)
    variables = by_column(model.variables("input"))
    starts = {n: x for v in model.variables("input") for n, x in start_values(v).items()}
    inputs = {
        name: constant_column(variable, (starts | values)[name], len(time))
        for name, variable in variables.items()
        if name in starts or name in values
    }
    unset = [
        n for n, v in variables.items() if n not in values and v.name not in model.optional_inputs
    ]
    warnings, notes = _open_inputs(model, values), []
    if unset and not warnings:
        notes.append(f"With no input file, these keep their start values: {listed(unset)}.")
    notes += count_from_our_zero(model, inputs, settings)
    table = InputTable(time, {}, np.zeros(len(time), np.int64), True, None, notes, warnings)
    return Feed(None, table, inputs, {n: x for n, x in values.items() if n not in variables})


def count_from_our_zero(model: Model, inputs: Columns, written: Mapping[str, Any]) -> list[str]:
    """Move an enthalpy or entropy of moist air that was `written` in Btu. Gives a note if so."""
    if not (in_btu := named_in_btu(written)):
        return []
    units = {name: attribute(v, "unit") for name, v in by_column(model.variables("input")).items()}
    reals = {name: column for name, column in inputs.items() if column.dtype != object}
    moved = from_ip_zero(reals, units, in_btu, air_of(model.name))
    inputs |= moved
    return [ZERO_NOTE] if moved else []


def _open_inputs(model: Model, given: Collection[str]) -> list[str]:
    names = [name for name in model.open_inputs if name not in given]
    return [f"These inputs are open, and keep their start: {listed(names)}."] if names else []


def _with_fitting_advice(warning: str, model: Model) -> str:
    """The reader's advice on humidity over ice suits only the blocks of air's own properties."""
    name = model.name
    if air_of(name) and "phi_liquid" in model.readable:
        return warning.replace("build Air ", f"build {name.partition('_')[0]} ")
    return warning.replace(
        "use the FMU from: mediafmu build Air --inputs p,T,phi_liquid",
        "feed it to a part Air_pTphiliquid of a system, and connect that part's phi.",
    )


def _typed(name: str, variable: ModelVariable, feed: Feed) -> NDArray[Any]:
    column, (low, high) = feed.table.columns[name], capacity(variable)
    if (beyond := (column < low) | (column > high)).any():
        row = int(beyond.argmax())
        raise InputError(f"{feed.place(row)}: {too_large(name, variable, column[row])}")
    if variable.type in REAL_TYPES:
        return column
    return column_of(variable, [None if math.isnan(x) else int(x) for x in column.tolist()])
