"""Writes a reference anew, in the format of `mediafmu run`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import FmuError
from ..files import refuse_overwrite
from ..host import Result
from ..results import write_csv_file
from .checking import DEFAULT_TIMEOUT, conclude, record_isolated, require_reading_options
from .options import Options
from .report import Report

_ABOUT_COMPARING = ("rtol", "atol", "time_tolerance", "only", "ignore", "progress")


def write_reference(
    fmu: Path,
    path: Path,
    input_file: str | Path | None,
    *,
    settings: Mapping[str, Any] | None = None,
    made_with: str | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    **others: Any,
) -> None:
    """Takes the options of `check`. Keeps the old parameters, and the inputs unless given."""
    source = None if input_file is None else Path(input_file)
    refuse_overwrite([path], [fmu, source])
    reading = {name: value for name, value in others.items() if name not in _ABOUT_COMPARING}
    require_reading_options(reading)
    options = Options(input_file=source, settings=dict(settings or {}), reading=reading)
    recording, events = record_isolated(fmu, options, timeout, path if path.exists() else None)
    if recording is None:
        faults = Report([conclude(fmu, events, 0.0)], path, source).faults()
        raise FmuError(f"Cannot write {path}. {faults}")
    references = recording.references
    reference = references.get(made_with or "") or next(iter(references.values()))
    stimulus = reference.stimulus
    result = Result(stimulus.time, stimulus.inputs, reference.expected)
    write_csv_file(result, stimulus.parameters, path)
