"""Steps an FMU through a table of inputs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import FmuError
from .archive import Archive
from .instance import Instance
from .signals import REAL_TYPES, by_column

Columns = dict[str, NDArray[Any]]
"""Reals are float64, with NaN where missing. Other types are Python objects, with None."""

_ROWS_AT_ONCE = 4096


class StepError(FmuError):
    """The FMU failed at one row of the table."""

    def __init__(self, row: int, reason: str) -> None:
        super().__init__(row, reason)
        self.row, self.reason = row, reason

    def __str__(self) -> str:
        return self.reason


@dataclass
class Result:
    """Each row's outputs belong to that row's inputs."""

    time: NDArray[np.float64]
    inputs: Columns
    outputs: Columns
    warnings: list[tuple[int, str]] = field(default_factory=list)
    """What the FMU warned of, and at which row."""

    ended_at: float | None = None
    """The time at which the FMU asked to stop, if it did."""


def simulate(
    archive: Archive,
    time: NDArray[np.float64],
    inputs: Columns,
    parameters: Mapping[str, Any] | None = None,
    *,
    interface: str = "CoSimulation",
    progress: Callable[[int], None] | None = None,
) -> Result:
    """Run a new instance through the table, and record every output. See `replay`."""
    with Instance(archive, interface) as instance:
        return replay(instance, time, inputs, parameters, progress=progress)


def replay(
    instance: Instance,
    time: NDArray[np.float64],
    inputs: Columns,
    parameters: Mapping[str, Any] | None = None,
    *,
    recorded: Sequence[Any] | None = None,
    may_end: bool = False,
    progress: Callable[[int], None] | None = None,
) -> Result:
    """Initialize at the first complete row; for each later one set, step to its time, and read.

    So a row's inputs hold over the interval that ends at its time. A row that lacks an input
    gets no outputs, and the inputs before it hold on. `recorded` names other variables to read
    than the outputs. With `may_end`, an FMU that stops early leaves the later rows empty.
    """
    archive = instance.archive
    fed = [v for v in archive.variables("input") if by_column([v]).keys() <= inputs.keys()]
    recorded = archive.variables("output") if recorded is None else recorded
    setter, getter = instance.signals(fed), instance.signals(recorded)
    outputs = {
        name: np.full(len(time), np.nan if variable.type in REAL_TYPES else None)
        for name, variable in by_column(recorded).items()
    }
    result = Result(time, inputs, outputs)
    table = [time, complete_rows(len(time), inputs), *(inputs[name] for name in setter.names)]
    now, row, goes_on = None, 0, True
    try:
        with instance.failures():
            for first in range(0, len(time), _ROWS_AT_ONCE):
                part = slice(first, first + _ROWS_AT_ONCE)
                columns = [column[part].tolist() for column in table]
                rows, records = [], []
                for row, (t, is_complete, *values) in enumerate(zip(*columns, strict=True), first):
                    if not goes_on and may_end:
                        break
                    if not goes_on:
                        raise FmuError(f"The FMU ended the run at {now:g} s.")
                    if now is None and is_complete:
                        first_inputs = dict(zip(setter.names, values, strict=True))
                        instance.initialize(now := t, {**(parameters or {}), **first_inputs})
                    elif is_complete:
                        setter.set(values)
                    if now is not None and t > now:
                        goes_on, now = instance.step(now, t), t
                    if is_complete:
                        rows.append(row)
                        records.append(getter.get())
                    while instance.warnings:
                        result.warnings.append((row, instance.warnings.pop(0)))
                for name, column in zip(getter.names, zip(*records, strict=True), strict=False):
                    outputs[name][rows] = column
                if progress:
                    progress(row + 1)
            if now is not None and goes_on:
                instance.fmu.terminate()
    except FmuError as error:
        raise StepError(row, str(error)) from error
    result.ended_at = None if goes_on else now
    return result


def complete_rows(length: int, inputs: Columns) -> NDArray[np.bool_]:
    """Where no input is missing."""
    complete = np.ones(length, dtype=bool)
    for column in inputs.values():
        is_real = column.dtype != object
        complete &= (
            ~np.isnan(column) if is_real else np.array([x is not None for x in column], bool)
        )
    return complete
