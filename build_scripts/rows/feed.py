"""A file of inputs and the user's settings, made ready for one model."""

import copy
import math
from collections.abc import Collection, Mapping, Sequence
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
from ..inputs import InputTable, MissingColumnsError, Rows, Wanted, as_rows, read_inputs
from ..inputs.formats.frames import Frame
from ..support.cache import digest
from ..support.phrases import listed
from ..support.terminal import Progress as Progress
from .ip_units import ZERO_NOTE, air_of, from_ip_zero, named_in_btu
from .settings import resolve_settings, too_large, wanted, with_moved_limits

_REMEMBERED_TABLES, _MOST_REMEMBERED_ROWS = 4, 200_000
_tables: dict[object, tuple[InputTable, list[str]]] = {}


@dataclass
class Feed:
    """Every row's inputs, and the parameters. `path` is None if no file gave the rows."""

    path: Path | None
    table: InputTable
    inputs: Columns
    parameters: dict[str, Any]
    frame: Frame | None = None
    """What gave the rows, if that was a DataFrame or a dict."""

    has_added_rows: bool = False

    @property
    def has_source(self) -> bool:
        return bool(self.path or self.frame)

    def without_data(self) -> "Feed":
        """With no more of its frame than `place` needs, to be sent to another process."""
        return replace(self, frame=self.frame and Frame(self.frame.title, []))

    def place(self, row: int) -> str:
        if self.frame:
            return self.frame.reworded(f"{self.frame}, line {self.table.lines[row]}")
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
    return sound_seconds("step", step, is_span=True), sound_seconds("stop", stop)


def sound_seconds(option: str, value: float | None, *, is_span: bool = False) -> float | None:
    """As a float, whatever type of number it came in."""
    if value is None:
        return None
    if not math.isfinite(value := float(value)) or (is_span and value <= 0.0):
        limit = ", above 0" if is_span else ""
        raise InputError(f"--{option} takes a finite number of seconds{limit}; got {value:g}.")
    return value


def sound_tolerance(tolerance: float | None) -> float | None:
    if tolerance is not None and not 0.0 < float(tolerance) < 1.0:
        raise InputError(
            f"--tolerance takes a share between 0 and 1, such as 1e-6; got {tolerance}."
        )
    return None if tolerance is None else float(tolerance)


def read_feed(
    archive: Model,
    path: Rows,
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
    rows, fixed = as_rows(path), {name: x for name, x in values.items() if name in variables}
    may_lack = {name: v.name for name, v in variables.items() if v.name in optional}
    table, lacking = _read_once(
        rows, numeric, fixed, may_lack, set(archive.optional_inputs), reading
    )
    absent += lacking
    parameters = {name: x for name, x in values.items() if name not in variables}
    if isinstance(rows, Path):
        feed = Feed(rows, table, {}, parameters)
    else:
        feed = Feed(None, table, {}, parameters, rows)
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


def _read_once(
    rows: Rows,
    numeric: list[Wanted],
    fixed: Mapping[str, Any],
    may_lack: Mapping[str, str],
    optional_to_model: set[str],
    reading: Mapping[str, Any],
) -> tuple[InputTable, list[str]]:
    """The table, and the columns that it lacks. A calibration reads the same rows many times."""

    def read() -> tuple[InputTable, list[str]]:
        try:
            return read_inputs(rows, numeric, fixed=fixed, **reading), []
        except MissingColumnsError as error:
            variables = {may_lack[name] for name in error.names if name in may_lack}
            lacking = [name for name, variable in may_lack.items() if variable in variables]
            rest = [one for one in numeric if one.name not in lacking]
            if not lacking or (not rest and not variables <= optional_to_model):
                raise
            return read_inputs(rows, rest, fixed=fixed, **reading), lacking

    try:
        if isinstance(rows, Path) and not rows.is_file():  # a pipe can be read only once
            return read()
        content = (rows.name, digest(rows)) if isinstance(rows, Path) else rows.digest
    except OSError:
        return read()
    options = {name: value for name, value in reading.items() if name != "progress"}
    key = content, tuple(numeric), repr((fixed, may_lack, sorted(optional_to_model), options))
    found = _tables.pop(key, None) or read()
    if len(found[0].time) > _MOST_REMEMBERED_ROWS:
        return found
    _tables[key] = found
    for old in list(_tables)[:-_REMEMBERED_TABLES]:
        _tables.pop(old, None)
    return copy.deepcopy(found)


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
