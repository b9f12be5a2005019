"""Writes a reference anew, in the format of `mediafmu run`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import FmuError
from ..host import Result
from ..resolve.finding import Spec
from ..resolve.opening import as_file
from ..rows.results import interpolation_column, write_csv_file
from ..support.files import refuse_overwrite
from .checking import DEFAULT_TIMEOUT, conclude, name_of, record_isolated, run_options
from .report import Report

_ABOUT_COMPARING = ("rtol", "atol", "time_tolerance", "only", "ignore", "progress")


def write_reference(
    fmu: Spec,
    path: Path,
    input_file: str | Path | None,
    *,
    settings: Mapping[str, Any] | None = None,
    made_with: str | None = None,
    interface: str | None = None,
    step: float | None = None,
    stop: float | None = None,
    interpolate: str | None = None,
    tolerance: float | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    **others: Any,
) -> None:
    """Takes the options of `check`. Keeps the old parameters, and the inputs unless given."""
    reading = {name: value for name, value in others.items() if name not in _ABOUT_COMPARING}
    options = run_options(
        input_file, settings, made_with or interface, step, stop, interpolate, tolerance, reading
    )
    refuse_overwrite([path], [name_of(fmu), options.input_file])
    with as_file(fmu) as file:
        recording, events = record_isolated(file, options, timeout, path if path.exists() else None)
    if recording is None:
        faults = Report(
            [conclude(name_of(fmu), events, 0.0, True)], path, options.input_file
        ).faults()
        raise FmuError(f"Cannot write {path}. {faults}")
    reference = next(iter(recording.references.values()))
    stimulus = reference.stimulus
    result = Result(stimulus.time, stimulus.inputs, reference.expected)
    write_csv_file(
        result, {**stimulus.parameters, **interpolation_column(stimulus.interpolate)}, path
    )
