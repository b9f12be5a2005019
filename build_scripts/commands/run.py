"""`mediafmu run`: take an FMU or a system through a file of inputs, or through time alone."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from inspect import signature
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import numpy as np
from fmpy.model_description import ModelVariable

from fmus.catalogue import FLUIDS
from fmus.declare.names import did_you_mean

from ..errors import FmuError, InputError
from ..host import CO_SIMULATION, Archive, Model, OffStep, Result, StepError, simulate
from ..host.columns import Reals, attribute, by_column, complete_rows, plain
from ..host.model import interface_named
from ..host.stepper import Interpolation, interpolation_named
from ..inputs import Rows, Source, Wanted, as_rows, read_inputs
from ..plots import Subject
from ..resolve.finding import Spec
from ..resolve.opening import block_for_file, open_model
from ..rows.feed import Feed, Progress, constant_feed, read_feed, sound_seconds, sound_tolerance
from ..rows.frames import to_frame
from ..rows.resampling import resampled
from ..rows.results import interpolation_column, write_csv, write_csv_file
from ..rows.settings import wanted
from ..rows.stability import instability
from ..support.files import refuse_overwrite
from ..support.phrases import counted, listed

if TYPE_CHECKING:
    import pandas

_READING_OPTIONS = signature(read_inputs).parameters.keys() - {"path", "wanted", "fixed"}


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
    """What the command line would print as warnings."""

    states: list[str] = field(default_factory=list)
    """The outputs that are states."""

    _conversions: dict[str, Wanted] = field(default_factory=dict, repr=False)
    interpolate: Interpolation = "ends"
    """What the inputs did between the rows."""

    def __repr__(self) -> str:
        result = self.result
        return (
            f"<Run of {self.model_name}: rows={len(result.time)}, inputs={len(result.inputs)}, "
            f"outputs={len(result.outputs)}, warnings={len(self.warnings)}>"
        )

    def write(self, target: str | Path | TextIO, progress: Progress | None = None) -> None:
        """Write the CSV to a stream, or to a file, whole or not at all."""
        report = _phase(progress, "Writing", len(self.result.time))
        constants = self.feed.parameters | interpolation_column(self.interpolate)
        if not isinstance(target, str | Path):
            write_csv(self.result, constants, target, report)
            return
        refuse_overwrite([Path(target)], [self.feed.path, self.archive_path])
        write_csv_file(self.result, constants, Path(target), report)

    def to_frame(self) -> "pandas.DataFrame":
        """The inputs and outputs, in the model's units.

        It has the index of a DataFrame that was the input, the dates of a file, or else seconds.
        """
        return to_frame(self.feed, self.result)

    def plot(self, path: str | Path, show: Collection[str] = ()) -> None:
        """Draw the time series, and for air a psychrometric chart, as PNG, SVG or PDF.

        `show` names the variables to draw. `*` stands for any letters, and `?` for one.
        """
        from ..plots.figure import save_figure

        refuse_overwrite([Path(path)], [self.feed.path, self.archive_path])
        title = self.model_name + (f" on {self.feed.path.name}" if self.feed.path else "")
        patterns = [show] if isinstance(show, str) else list(show)
        described = self.units, self._conversions, self.states, self.interpolate, patterns
        save_figure(Subject(title, self.feed.table, self.result, *described), Path(path))


def run(
    fmu: Spec,
    input_file: "Source | None" = None,
    *,
    settings: Mapping[str, Any] | None = None,
    interface: str | None = None,
    step: float | None = None,
    start: float | None = None,
    stop: float | None = None,
    every: float | None = None,
    interpolate: str = "ends",
    tolerance: float | None = None,
    record: Collection[str] = (),
    notify: Callable[[str], None] = lambda note: None,
    progress: Progress | None = None,
    **reading: Any,
) -> Run:
    """Run an FMU, a block or a system on a weather file, a table, a DataFrame or a dict of arrays.

    A medium's name, such as "Air", stands for the block whose inputs the file has.
    `settings` gives parameters, and inputs that the file lacks, as numbers or as text such as
    `"25degC"`. `interface` is "CoSimulation" or "ModelExchange". `record` names local variables to
    add to the outputs. `notify` is told which column fed which input. `reading` takes the keywords
    of `inputs.read_inputs`, such as `mapping` and `timezone`.

    In seconds, `start` and `stop` are the first and the last time, `step` is the longest step, and
    `every` adds result rows. With no input, `every` or else `step` gives the rows.

    `interpolate` says what the inputs do between two rows: with "ends" the later row holds, with
    "hold" the earlier one, and "linear" joins them by a straight line. `tolerance` is the relative
    error that the solver and the coupling aim at.
    """
    plan = Plan.of(
        interface=interface,
        step=step,
        start=start,
        stop=stop,
        every=every,
        interpolate=interpolate,
        tolerance=tolerance,
        record=record,
        **reading,
    )
    source, slips = Plan.source(input_file), list[str]()
    if (block := plan.block_for(fmu, source, settings or {})) is not fmu:
        notify(f"Block: {block}")
    with open_model(block, plan.interface, slips) as model:
        if way := model.way_of_running(plan.interface):
            notify(way)
        feed = plan.feed(model, source, settings or {}, progress)
        for note in feed.table.notes:
            notify(note)
        done = plan.execute(model, feed, progress)
    done.warnings[:0] = slips
    return done


@dataclass(frozen=True)
class Plan:
    """The options of a run, once they are checked. Its two stages may be in two processes."""

    interface: str | None
    step: float | None
    start: float | None
    stop: float | None
    every: float | None
    interpolate: Interpolation
    tolerance: float | None
    record: list[str]
    reading: dict[str, Any]

    @classmethod
    def of(
        cls,
        *,
        interface: str | None = None,
        step: float | None = None,
        start: float | None = None,
        stop: float | None = None,
        every: float | None = None,
        interpolate: str = "ends",
        tolerance: float | None = None,
        record: Collection[str] = (),
        **reading: Any,
    ) -> "Plan":
        if unknown := reading.keys() - _READING_OPTIONS:
            hint = did_you_mean(min(unknown), [*_READING_OPTIONS, *signature(run).parameters])
            raise TypeError(f"There is no option {min(unknown)!r}.{hint}")
        start, stop = sound_seconds("start", start), sound_seconds("stop", stop)
        if start is not None and stop is not None and stop < start:
            raise InputError(f"--stop {stop:g} is before --start {start:g}.")
        return cls(
            interface_named(interface) if interface else None,
            sound_seconds("step", step, is_span=True),
            start,
            stop,
            sound_seconds("every", every, is_span=True),
            interpolation_named(interpolate),
            sound_tolerance(tolerance),
            [record] if isinstance(record, str) else list(record),
            reading,
        )

    @staticmethod
    def source(given: "Source | None") -> "Rows | None":
        return None if given is None else as_rows(given)

    def block_for(self, spec: Spec, source: "Rows | None", settings: Mapping[str, Any]) -> Spec:
        if isinstance(spec, str) and spec in FLUIDS and source is not None:
            return block_for_file(spec, source, settings, self.reading)
        return spec

    def feed(
        self,
        model: Model,
        source: "Rows | None",
        settings: Mapping[str, Any],
        progress: Progress | None = None,
    ) -> Feed:
        model.choose_interface(self.interface)
        if source is None:
            return constant_feed(model, self._own_rows(model), settings)
        report = _phase(progress, "Reading", None)
        feed = read_feed(model, source, settings, progress=report, **self.reading)
        feed = resampled(feed, model, self.interpolate, self.start, self.stop, self.every)
        return feed if self.stop is None else feed.until(self.stop)

    def execute(self, model: Model, feed: Feed, progress: Progress | None = None) -> Run:
        interface, way = model.choose_interface(self.interface), self.interpolate
        recorded, time = _recorded(model, self.record), feed.table.time
        stepping: dict[str, Any] = {"step": self.step, "tolerance": self.tolerance, "hold": way}
        try:
            result = simulate(
                model,
                time,
                feed.inputs,
                feed.parameters,
                interface=interface,
                recorded=recorded,
                stop=self.stop,
                may_end=not feed.has_source,
                progress=_phase(progress, "Running", len(time)),
                **stepping,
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
            model.path,
            model.name,
            feed,
            result,
            {n: (attribute(v, "unit"), attribute(v, "displayUnit")) for n, v in columns.items()},
            [
                *feed.table.warnings,
                *_doubts(model, feed, result, time[-1]),
                *_late_outputs(model, interface, way),
                *instability(model, interface, feed, result, **stepping),
                *_relayed(feed, result),
            ],
            [name for name in by_column(model.states) if name in result.outputs],
            {name: wanted(name, variable, model) for name, variable in columns.items()},
            way,
        )

    def _own_rows(self, model: Model) -> Reals:
        if any(plain(value) not in (None, {}, [], ()) for value in self.reading.values()):
            raise InputError("--map and the other options for reading a file need an input file.")
        if self.stop is None and model.default("stopTime") is None:
            raise InputError(f"{model.name} has no default stop time. Give --stop or a file.")
        return model.default_rows(self.every or self.step, self.stop, start=self.start)


def _recorded(model: Model, names: Collection[str]) -> list[ModelVariable]:
    """The outputs, or else the states; and what the user has asked for."""
    usual = model.variables("output") or model.states
    if not names:
        return usual
    known = model.readable | {variable.name: variable for variable in model.readable.values()}
    if wrong := [name for name in names if name not in known]:
        raise InputError(f"{wrong[0]!r} is no variable to record.{did_you_mean(wrong[0], known)}")
    return list(dict.fromkeys([*usual, *(known[name] for name in names)]))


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
