"""`mediafmu run`: take an FMU or a system through a file of inputs, or through time alone."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from fmpy.model_description import ModelVariable

from fmus.catalogue import FLUIDS
from fmus.declare.names import did_you_mean

from ..errors import FmuError, InputError
from ..host import CO_SIMULATION, Archive, Model, OffStep, Result, StepError, simulate
from ..host.columns import Reals, attribute, by_column, complete_rows, plain
from ..host.model import interface_named
from ..host.stepper import Interpolation, interpolation_named
from ..inputs import Wanted
from ..plots import Subject
from ..resolve.finding import Spec
from ..resolve.opening import block_for_file, open_model
from ..rows.feed import Feed, Progress, constant_feed, read_feed, sound_times, sound_tolerance
from ..rows.results import interpolation_column, write_csv, write_csv_file
from ..rows.settings import wanted
from ..rows.stability import instability
from ..support.files import refuse_overwrite
from ..support.phrases import counted, listed


@dataclass
class Run:
    """The result of `run`. `result.time`, `result.inputs` and `result.outputs` hold arrays."""

    archive_path: Path
    model_name: str
    feed: Feed
    result: Result
    units: dict[str, tuple[str | None, str | None]]
    """For each column, its unit and the unit that the FMU suggests for display."""

    warnings: list[str]
    states: list[str] = field(default_factory=list)
    """The outputs that are states."""

    _conversions: dict[str, Wanted] = field(default_factory=dict, repr=False)
    interpolate: Interpolation = "ends"
    """What the inputs did between the rows."""

    def write(self, target: str | Path | TextIO, progress: Progress | None = None) -> None:
        """Write the CSV to a stream, or to a file, whole or not at all."""
        report = _phase(progress, "Writing", len(self.result.time))
        constants = self.feed.parameters | interpolation_column(self.interpolate)
        if not isinstance(target, str | Path):
            write_csv(self.result, constants, target, report)
            return
        refuse_overwrite([Path(target)], [self.feed.path, self.archive_path])
        write_csv_file(self.result, constants, Path(target), report)

    def plot(self, path: str | Path) -> None:
        """Draw the time series, and for air a psychrometric chart, as PNG, SVG or PDF."""
        from ..plots.figure import save_figure

        refuse_overwrite([Path(path)], [self.feed.path, self.archive_path])
        title = self.model_name + (f" on {self.feed.path.name}" if self.feed.path else "")
        described = self.units, self._conversions, self.states, self.interpolate
        save_figure(Subject(title, self.feed.table, self.result, *described), Path(path))


def run(
    fmu: Spec,
    input_file: str | Path | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    interface: str | None = None,
    step: float | None = None,
    stop: float | None = None,
    interpolate: str = "ends",
    tolerance: float | None = None,
    record: Collection[str] = (),
    notify: Callable[[str], None] = lambda note: None,
    progress: Progress | None = None,
    **reading: Any,
) -> Run:
    """Run an FMU, a block or a system on a weather file or a table.

    A medium's name, such as "Air", stands for the block whose inputs the file has.
    `settings` gives parameters, and inputs that the file lacks, as numbers or as text such as
    `"25degC"`. `interface` is "CoSimulation" or "ModelExchange". `step` is the longest step, and
    `stop` the last time, in seconds; with no file they give the rows. `record` names local
    variables to add to the outputs. `notify` is told which column fed which input. `reading`
    takes the keywords of `inputs.read_inputs`, such as `mapping` and `timezone`.

    `interpolate` says what the inputs do between two rows: with "ends" the later row holds, with
    "hold" the earlier one, and "linear" joins them by a straight line. `tolerance` is the relative
    error that the solver and the coupling aim at.
    """
    step, stop = sound_times(step, stop)
    way, tolerance = interpolation_named(interpolate), sound_tolerance(tolerance)
    if isinstance(fmu, str) and fmu in FLUIDS and input_file is not None:
        fmu = block_for_file(fmu, Path(input_file), settings or {}, reading)
        notify(f"Block: {fmu}")
    slips: list[str] = []
    with open_model(fmu, interface and interface_named(interface), slips) as model:
        if choice := model.way_of_running(interface):
            notify(choice)
        interface = model.choose_interface(interface)
        if input_file is None:
            feed = constant_feed(model, _own_rows(model, step, stop, reading), settings or {})
        else:
            report = _phase(progress, "Reading", None)
            feed = read_feed(model, Path(input_file), settings or {}, progress=report, **reading)
            feed = feed if stop is None else feed.until(stop)
        for note in feed.table.notes:
            notify(note)
        recorded, time = _recorded(model, record), feed.table.time
        try:
            result = simulate(
                model,
                time,
                feed.inputs,
                feed.parameters,
                interface=interface,
                recorded=recorded,
                step=step,
                stop=stop,
                tolerance=tolerance,
                hold=way,
                may_end=feed.path is None,
                progress=_phase(progress, "Running", len(time)),
            )
        except StepError as error:
            raise FmuError(f"{feed.place(error.row)}: {error}") from error
        except OffStep as error:
            row = max(int(time.searchsorted(error.time, "right")) - 1, 0)
            raise InputError(f"{feed.place(row)}: {error}") from error
        if result.ended_at is not None:
            feed = feed.until(max(result.ended_at, time[0]))
            result.time, result.inputs = feed.table.time, feed.inputs
            result.outputs = {n: x[: len(result.time)] for n, x in result.outputs.items()}
        columns = by_column([*model.variables("input"), *recorded])
        return Run(
            Path(fmu) if isinstance(fmu, str | Path) else model.path,
            model.name,
            feed,
            result,
            {n: (attribute(v, "unit"), attribute(v, "displayUnit")) for n, v in columns.items()},
            [
                *slips,
                *feed.table.warnings,
                *_doubts(model, feed, result, time[-1]),
                *_late_outputs(model, interface, way),
                *instability(
                    model, interface, feed, result, step=step, hold=way, tolerance=tolerance
                ),
                *_relayed(feed, result),
            ],
            [name for name in by_column(model.states) if name in result.outputs],
            {name: wanted(name, variable, model) for name, variable in columns.items()},
            way,
        )


def _own_rows(
    model: Model, step: float | None, stop: float | None, reading: Mapping[str, Any]
) -> Reals:
    if any(plain(value) not in (None, {}, [], ()) for value in reading.values()):
        raise InputError("--map and the other options for reading a file need an input file.")
    if stop is None and model.default("stopTime") is None:
        raise InputError(f"{model.name} has no default stop time. Give --stop or a file.")
    return model.default_rows(step, stop)


def _recorded(model: Model, names: Collection[str]) -> list[ModelVariable]:
    """The outputs, or else the states; and what the user has asked for."""
    known = model.readable | {variable.name: variable for variable in model.readable.values()}
    asked = [names] if isinstance(names, str) else names
    if wrong := [name for name in asked if name not in known]:
        raise InputError(f"{wrong[0]!r} is no variable to record.{did_you_mean(wrong[0], known)}")
    usual = model.variables("output") or model.states
    return list(dict.fromkeys([*usual, *(known[name] for name in asked)]))


def _doubts(model: Model, feed: Feed, result: Result, stop: float) -> Iterator[str]:
    """What the user would not see in the result, or might overlook."""
    name = model.name
    if not model.variables("output"):
        held = listed(result.outputs) if result.outputs else "only time and inputs"
        others = listed(column for column in model.readable if column not in result.outputs)
        advice = f" --record NAME adds any of {others}." if others else ""
        yield f"{name} has no outputs, so the result holds {held}.{advice}"
    if model.states and not feed.table.has_time:
        yield f"{name} has states, but with no time the rows are 1 s apart. Give --time-step."
    if result.ended_at is not None and result.ended_at < stop:
        yield f"{name} ended the run at {result.ended_at:.15g} s, before {stop:.15g} s."
    complete = complete_rows(len(result.time), result.inputs)
    for output, column in result.outputs.items():
        if column.dtype != object and (wrong := complete & ~np.isfinite(column)).any():
            row, count = int(wrong.argmax()), counted(int(wrong.sum()), "row")
            yield f"{feed.place(row)}: {output} is {column[row]}. It is not finite in {count}."


def _late_outputs(model: Model, interface: str, interpolate: Interpolation) -> Iterator[str]:
    is_fixed = isinstance(model, Archive) and interface == CO_SIMULATION and model.has_fixed_step
    if not is_fixed or interpolate == "ends":
        return
    if direct := [name for name, inputs in model.dependencies.items() if inputs]:
        yield (
            f"{model.name} takes steps of one size only, so with --interpolate {interpolate} these "
            f"outputs may follow the inputs up to one step late: {listed(direct)}."
        )


def _relayed(feed: Feed, result: Result) -> Iterator[str]:
    """Each of the FMU's own warnings, where it first came."""
    counts = Counter(text for _, text in result.warnings)
    for row, text in result.warnings:
        if count := counts.pop(text, 0):
            place = feed.place(min(row, len(result.time) - 1))
            yield f"{place}: {text} ({count:,} times)" if count > 1 else f"{place}: {text}"


def _phase(progress: Progress | None, name: str, total: int | None) -> Callable[[int], None] | None:
    return None if progress is None else lambda done: progress(name, done, total)
