"""Runs a model to make a reference of it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...errors import FmuError
from ...host import INTERFACE_TITLES, MODEL_EXCHANGE, BeyondTheSolver, Model, Result, StepError
from ...host.columns import by_column, nominal_of, time_slack
from ...resolve.opening import open_model
from ..findings import Event, Note, Started
from ..options import Options
from ..reference.csv_file import read_reference
from ..reference.ranges import Ranges, declared_ranges, spread
from ..reference.stimuli import own_stimulus, read_input_file, with_settings
from ..reference.tables import BadReference, Reference, Stimulus
from .interfaces import Declared, declared_interface
from .running import AS_DECLARED, EXACT, run_rows
from .values import not_finite

_MOST_SIFTINGS = 6


@dataclass(frozen=True)
class Recording:
    interface: dict[str, Declared]
    references: dict[str, Reference]
    """The result of each interface type."""

    over_ranges: Reference | None = None
    """That of the first, with the inputs spread over their ranges."""


def record(
    path: Path, options: Options, inputs_from: Path | None, ranges: list[Ranges] | None
) -> Iterator[Event | Recording]:
    """The inputs are the input file's, else those of the result `inputs_from`, else the FMU's.

    `ranges` are those of the FMUs that will be compared with it, if any will.
    """
    with open_model(path, options.interface) as model:
        if not model.interfaces:
            raise FmuError("It offers neither Co-Simulation nor Model Exchange.")
        given = yield from read_input_file(model, options, needs_all=True)
        stimulus = _kept(inputs_from, model, given) if inputs_from else given
        if stimulus is None:
            stimulus, title = own_stimulus(model, options)
            yield Note(f"With no input file, the run takes {title} in {path}.")
            if ranges is None:  # for a file, which is written as `run` would
                stimulus = replace(stimulus, interpolate="ends")
        stimulus = replace(stimulus, interpolate=options.interpolate or stimulus.interpolate)
        stimulus = with_settings(stimulus, model, options)
        references: dict[str, Reference] = {}
        is_offered = options.interface in model.interfaces
        for interface in options.interfaces(model) if is_offered else model.interfaces:
            yield Started(INTERFACE_TITLES[interface])
            try:
                result = _run(model, interface, stimulus, options)
            except BeyondTheSolver:
                if references:  # Co-Simulation has given one
                    continue
                raise
            references[interface] = _as_reference(model, stimulus, result)
        over_ranges = None
        if given is None and ranges is not None:
            yield Started("Ranges")
            samples = _over_ranges(model, stimulus, ranges, options)
            over_ranges = _sifted(model, next(iter(references)), samples, options)
            taken = len(over_ranges.stimulus.time) if over_ranges else 0
            if left_out := len(samples.time) - taken:
                yield Note(
                    f"Of {len(samples.time):,} rows over the declared ranges, {left_out:,} are "
                    f"left out: {path} refuses them, or gives no number."
                )
        yield Recording(declared_interface(model), references, over_ranges)


def _run(model: Model, interface: str, stimulus: Stimulus, options: Options) -> Result:
    method = EXACT if options.records_finely and interface == MODEL_EXCHANGE else AS_DECLARED
    return run_rows(model, interface, stimulus, options, method=method)


def _kept(old: Path, model: Model, table: Stimulus | None) -> Stimulus | None:
    """All that fed a reference that is replaced, but for its rows if a file gives them."""
    try:
        stimulus = read_reference(old, model, Options()).reference.stimulus
    except BadReference as error:
        if table is None and old.stat().st_size:
            raise BadReference(f"Cannot keep the inputs of {old}. {error} Delete it.") from error
        return table
    return stimulus if table is None else replace(stimulus, time=table.time, inputs=table.inputs)


def _as_reference(model: Model, stimulus: Stimulus, result: Result) -> Reference:
    """As far as it ran."""
    outputs = by_column(model.variables("output"))
    nominals = {name: x for name, variable in outputs.items() if (x := nominal_of(variable))}
    reference = Reference(stimulus, result.outputs, nominals)
    if result.ended_at is None:
        return reference
    ran = stimulus.time <= result.ended_at + time_slack(stimulus.time)
    is_at_row = stimulus.time[ran][-1] >= result.ended_at - time_slack(stimulus.time)
    return replace(reference.rows(ran), must_end=bool(is_at_row))


def _over_ranges(model: Model, own: Stimulus, others: list[Ranges], options: Options) -> Stimulus:
    """Within what all the FMUs declare, since a narrower range is no fault."""
    ranges = {}
    for name, limits in declared_ranges(model).items():
        lows, highs = zip(*(other.get(name, limits) for other in [{}, *others]), strict=True)
        if name not in options.settings:
            ranges[name] = max(lows), min(highs)
    first = own.rows(own.complete).rows(slice(1))
    inputs = spread(model, ranges, {n: x.tolist()[0] for n, x in first.inputs.items() if len(x)})
    gaps = np.diff(own.time)
    step = model.fixed_step(options.step) or float(gaps[gaps > 0.0].min(initial=1.0))
    count = max(map(len, inputs.values()), default=0)
    return Stimulus(own.time[0] + step * np.arange(count), inputs, own.parameters)


def _sifted(model: Model, interface: str, samples: Stimulus, options: Options) -> Reference | None:
    """A run through the rows that the model takes. After a refusal, a new instance goes on.

    Dropping a row changes the states in later ones, so the sifting repeats until all rows stand.
    """
    options, kept = replace(options, stop=None), np.arange(len(samples.time))
    for _ in range(_MOST_SIFTINGS):
        taken: list[int] = []
        rest = kept
        while len(rest):
            stimulus = replace(samples.rows(rest), time=samples.time[: len(rest)])
            try:
                result = _run(model, interface, stimulus, options)
                reference = _as_reference(model, stimulus, result)
                wrong = not_finite(reference.expected, options).values()
                count = min(wrong, default=len(reference.stimulus.time))
            except BeyondTheSolver:
                return None
            except StepError as error:
                count = error.row
            if count == len(kept):
                return replace(reference, must_end=False)
            taken, rest = [*taken, *rest[:count]], rest[count + 1 :]
        kept = np.array(taken, int)
    return None
