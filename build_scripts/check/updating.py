"""Writes a reference anew, in the format of `mediafmu run`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import FmuError
from ..host import Result
from ..host.model import interface_named
from ..resolve.opening import as_file
from ..rows.results import write_csv_file
from ..support.files import refuse_overwrite
from .checking import DEFAULT_TIMEOUT, conclude, name_of, record_isolated, require_reading_options
from .options import Options
from .report import Report

_ABOUT_COMPARING = ("rtol", "atol", "time_tolerance", "only", "ignore", "progress")


def write_reference(
    fmu: Any,
    path: Path,
    input_file: str | Path | None,
    *,
    settings: Mapping[str, Any] | None = None,
    made_with: str | None = None,
    interface: str | None = None,
    step: float | None = None,
    stop: float | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    **others: Any,
) -> None:
    """Takes the options of `check`. Keeps the old parameters, and the inputs unless given."""
    source = None if input_file is None else Path(input_file)
    refuse_overwrite([path], [name_of(fmu), source])
    reading = {name: value for name, value in others.items() if name not in _ABOUT_COMPARING}
    require_reading_options(reading)
    maker = interface_named(asked) if (asked := made_with or interface) else None
    options = Options(
        input_file=source,
        settings=dict(settings or {}),
        reading=reading,
        interface=maker,
        step=step,
        stop=stop,
    )
    with as_file(fmu) as file:
        recording, events = record_isolated(file, options, timeout, path if path.exists() else None)
    if recording is None:
        faults = Report([conclude(name_of(fmu), events, 0.0, True)], path, source).faults()
        raise FmuError(f"Cannot write {path}. {faults}")
    reference = next(iter(recording.references.values()))
    stimulus = reference.stimulus
    result = Result(stimulus.time, stimulus.inputs, reference.expected)
    write_csv_file(result, stimulus.parameters, path)
