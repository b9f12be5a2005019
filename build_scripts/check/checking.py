"""The entry point. No code of an FMU runs in the calling process."""

import time
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from inspect import signature
from os import PathLike
from pathlib import Path
from typing import Any

from fmus.declare.names import did_you_mean

from ..errors import InputError, MediaFmuError
from ..host import INTERFACE_TITLES, MODEL_EXCHANGE, Model
from ..host.columns import REAL_TYPES
from ..host.model import interface_named
from ..host.stepper import interpolation_named
from ..inputs import read_inputs
from ..resolve.finding import Spec
from ..resolve.opening import as_file, open_model
from ..rows.feed import Progress, sound_times, sound_tolerance
from .compare.against_file import against_file
from .compare.against_fmu import against_fmu
from .compare.recording import Recording, record
from .findings import Event, Finding, FmuCheck, Note
from .isolation import run_isolated
from .options import Options, Tolerance, Tolerances, non_negative, read_tolerance
from .reference.ranges import Ranges, declared_ranges
from .report import Report
from .self_check import self_check

DEFAULT_TIMEOUT = 60.0
_LONGEST_TIMEOUT = 1e6  # what every system's timers can hold


def check(
    fmus: Spec | Iterable[Spec],
    against: Spec | None = None,
    input_file: str | Path | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    rtol: Tolerance = None,
    atol: Tolerance = None,
    time_tolerance: float | None = None,
    only: Collection[str] = (),
    ignore: Collection[str] = (),
    made_with: str | None = None,
    interface: str | None = None,
    step: float | None = None,
    stop: float | None = None,
    interpolate: str | None = None,
    tolerance: float | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    progress: Progress | None = None,
    **reading: Any,
) -> Report:
    """Check one FMU or system, or several, against itself, a result file, or another.

    A fault of an FMU or of a reference goes into the report; only bad usage raises `InputError`.
    `rtol` and `atol` take a number, a mapping by name, or a list such as `[1e-6, "T=1e-3"]`.
    `only` and `ignore` choose variables. `made_with` is the interface that made the reference,
    "CoSimulation" or "ModelExchange". `timeout` is in seconds for each FMU. `interface` checks just
    that one. `step`, `stop`, `tolerance`, `settings` and `reading` are those of `run`. So is
    `interpolate`, which a reference from `run` has recorded. A switch may move by `time_tolerance`
    seconds, and unless that is 0, by a thousandth of the time between rows.
    """
    subjects = list(fmus) if isinstance(fmus, Iterable) and not isinstance(fmus, str) else [fmus]
    options, timeout = (
        run_options(input_file, settings, interface, step, stop, interpolate, tolerance, reading),
        float(timeout),
    )
    options = replace(
        options,
        tolerances=Tolerances(
            read_tolerance("--rtol", rtol),
            read_tolerance("--atol", atol),
            None if time_tolerance is None else non_negative("--time-tolerance", time_tolerance),
        ),
        only=[only] if isinstance(only, str) else list(only),
        ignore=[ignore] if isinstance(ignore, str) else list(ignore),
        made_with=made_with and interface_named(made_with),
    )
    with ExitStack() as built:
        paths = [built.enter_context(as_file(subject)) for subject in subjects]
        other = None if against is None else built.enter_context(as_file(against))
        _require_sound_usage(paths, other, options, timeout)
        if options.tolerances.names or options.only:
            _require_known_names(paths, options)
        basis: Path | Recording | None = other
        shared: list[Event] = []
        if other and is_model(other):
            ranges: list[Ranges] = [declared_ranges(model) for model in _described(paths)]
            basis, shared = record_isolated(other, options, timeout, ranges=ranges)
        checks = []
        for done, (name, path) in enumerate(zip(map(name_of, subjects), paths, strict=True)):
            if progress:
                progress(name.name, done, len(paths))
            started, events = time.monotonic(), shared
            if other is None or basis is not None:
                events = [*shared, *run_isolated(partial(_examine, path, basis, options), timeout)]
            if other and isinstance(basis, Recording) and _may_be_the_solver(events):
                events = _solved_finely(path, other, options, timeout, ranges) or events
            checks.append(conclude(name, events, time.monotonic() - started, other is not None))
    return Report(checks, None if against is None else name_of(against), options.input_file)


def run_options(
    input_file: str | Path | None,
    settings: Mapping[str, Any] | None,
    interface: str | None,
    step: float | None,
    stop: float | None,
    interpolate: str | None,
    tolerance: float | None,
    reading: Mapping[str, Any],
) -> Options:
    """Those that `check` shares with `run`."""
    if unknown := reading.keys() - signature(read_inputs).parameters.keys():
        raise TypeError(f"check has no option {min(unknown)!r}.")
    step, stop = sound_times(step, stop)
    file, interface = (
        Path(input_file) if input_file else None,
        interface and interface_named(interface),
    )
    return Options(
        input_file=file,
        settings=dict(settings or {}),
        reading=reading,
        interface=interface,
        step=step,
        stop=stop,
        interpolate=interpolation_named(interpolate) if interpolate else None,
        solver_tolerance=sound_tolerance(tolerance),
    )


def name_of(subject: Any) -> Path:
    """What a report calls a file, a block or a system."""
    return Path(subject if isinstance(subject, str | PathLike) else subject.name)


def is_model(path: Path) -> bool:
    return path.suffix.lower() in (".fmu", ".ssp")


def record_isolated(
    path: Path,
    options: Options,
    timeout: float,
    inputs_from: Path | None = None,
    ranges: list[Ranges] | None = None,
) -> tuple[Recording | None, list[Event]]:
    """Apart from the FMU under test, so that the two cannot share a module or a library."""
    recording, events = None, []
    for event in run_isolated(partial(record, path, options, inputs_from, ranges), timeout):
        if isinstance(event, Recording):
            recording = event
        elif isinstance(event, Finding) and event.status == "refused":
            raise InputError(event.summary)
        else:
            is_finding = isinstance(event, Finding)
            events.append(replace(event, step=f"{path}, {event.step}") if is_finding else event)
    return recording, events


def _may_be_the_solver(events: list[Event]) -> bool:
    """Whether nothing fails but values that our own solver has worked out."""
    faults = [x for x in events if isinstance(x, Finding) and x.is_fault]
    title = INTERFACE_TITLES[MODEL_EXCHANGE]
    return bool(faults) and all(x.mismatches and x.step.endswith(title) for x in faults)


def _solved_finely(
    path: Path, other: Path, options: Options, timeout: float, ranges: list[Ranges]
) -> list[Event] | None:
    """The comparison once more, if it passes with the solver's error taken out of the reference.

    Two FMUs of the same equations may lead the solver to other steps, and so to other errors.
    """
    fine = replace(options, records_finely=True)
    recording, events = record_isolated(other, fine, timeout, ranges=ranges)
    if recording is None:
        return None
    events += run_isolated(partial(_examine, path, recording, options), timeout)
    return None if any(isinstance(x, Finding) and x.is_fault for x in events) else events


def _examine(path: Path, basis: Path | Recording | None, options: Options) -> Iterator[Event]:
    with open_model(path, options.interface) as model:
        if basis is None:
            yield from self_check(model, options)
        elif not model.interfaces:
            yield Note("It cannot be run: it offers neither Co-Simulation nor Model Exchange.")
        elif isinstance(basis, Recording):
            yield from against_fmu(model, basis, options)
        else:
            yield from against_file(model, basis, options)


def conclude(path: Path, events: list[Event], seconds: float, has_reference: bool) -> FmuCheck:
    findings = [event for event in events if isinstance(event, Finding)]
    notes = list(dict.fromkeys(event.text for event in events if isinstance(event, Note)))
    if has_reference and not any(finding.is_fault or finding.compared for finding in findings):
        summary = "Nothing to compare: no value met the reference, so the outputs are unproven."
        findings.append(Finding("Results", "failed", summary))
    return FmuCheck(path, findings, notes, seconds)


def _require_sound_usage(
    paths: Sequence[Path], against: Path | None, options: Options, timeout: float
) -> None:
    if not paths:
        raise InputError("There is no FMU to check.")
    if not 0.0 < timeout <= _LONGEST_TIMEOUT:
        raise InputError(f"--timeout takes seconds, above 0 and up to {_LONGEST_TIMEOUT:,.0f}.")
    if against is None and (options.input_file or options.settings):
        raise InputError("--input and --set need --against: stored results have their own inputs.")
    if options.input_file is None and any(options.reading.values()):
        raise InputError("--map and the other options for reading a file need --input.")
    for path in filter(None, (against, options.input_file)):
        if not path.is_file():
            raise InputError(f"Cannot open {path}: there is no such file.")


def _described(paths: Sequence[Path]) -> Iterator[Model]:
    for path in paths:
        with suppress(MediaFmuError), open_model(path) as model:  # its own check will say why not
            yield model


def _require_known_names(paths: Sequence[Path], options: Options) -> None:
    """With several FMUs, a name has to be a variable of one of them."""
    types: dict[str, str] = {}
    for model in _described(paths):
        for column, variable in model.readable.items():
            types |= dict.fromkeys((column, variable.name), variable.type)
    reals = [name for name in types if types[name] in REAL_TYPES]
    for asked, known, what in (
        (options.tolerances.names, reals, "real output to take a tolerance"),
        (options.only, list(types), "output to compare"),
    ):
        for name in asked:
            if types and name not in known and name.rpartition("[")[0] not in known:
                raise InputError(f"{name!r} is no {what}.{did_you_mean(name, known)}")
