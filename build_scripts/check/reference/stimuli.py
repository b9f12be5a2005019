"""Where the inputs come from: a file, `--set`, a stored result, or the default experiment."""

from collections.abc import Generator
from contextlib import suppress
from dataclasses import replace

from ...host import Model
from ...host.columns import TEXT_TYPES, by_column, constant_column
from ...rows.feed import count_from_our_zero, read_feed, rows_until
from ...rows.settings import resolve_settings
from ...support.phrases import listed
from ..findings import Note
from ..options import Options
from .csv_file import read_reference
from .stored import stored_accuracy, stored_results
from .tables import BadReference, Stimulus

_MOST_DEFAULT_STEPS = 10_000


def read_input_file(
    model: Model, options: Options, *, needs_all: bool = False
) -> Generator[Note, None, Stimulus | None]:
    """The inputs that the file has. A reference may hold the others, or be made without them."""
    if (path := options.input_file) is None:
        return None
    optional = [v.name for v in model.variables("input") if v.type in TEXT_TYPES or not needs_all]
    feed = read_feed(model, path, options.settings, optional=optional, **options.reading)
    feed = feed if options.stop is None else feed.until(options.stop)
    for text in (*feed.table.notes, *feed.table.warnings):
        yield Note(f"{path}: {text}")
    return Stimulus(feed.table.time, feed.inputs, feed.parameters)


def own_stimulus(model: Model, options: Options) -> tuple[Stimulus, str]:
    """The inputs of a stored result, or else the default experiment; and which it is."""
    with suppress(BadReference):
        for path in stored_results(model)[0]:
            stimulus = read_reference(path, model, Options()).reference.stimulus
            if options.stop is not None:
                stimulus = stimulus.rows(slice(rows_until(stimulus.time, options.stop)))
            if stimulus.inputs:
                if stored_accuracy(model):
                    stimulus = replace(stimulus, interpolate="hold")
                return stimulus, f"the inputs of {path.name}"
    time = model.default_rows(options.step, options.stop, _MOST_DEFAULT_STEPS)
    return Stimulus(time, {}, {}), "the default experiment"


def with_settings(stimulus: Stimulus, model: Model, options: Options) -> Stimulus:
    """`--set` wins over a file."""
    values = resolve_settings(options.settings, model)
    variables = by_column(model.variables("input"))
    held = {name: values.pop(name) for name in variables if name in values}
    inputs = {n: constant_column(variables[n], x, len(stimulus.time)) for n, x in held.items()}
    if ramps := stimulus.ramps:
        ramps = ramps[0], {name: x for name, x in ramps[1].items() if name not in held}
    parameters = {**stimulus.parameters, **values}
    inputs = stimulus.inputs | inputs
    count_from_our_zero(model, inputs, options.settings)
    return replace(stimulus, inputs=inputs, parameters=parameters, ramps=ramps)


def stimulus_notes(stimulus: Stimulus, model: Model) -> list[Note]:
    notes = [stimulus.remark] if stimulus.remark else []
    if stimulus.interpolate != "ends" and stimulus.inputs and not stimulus.remark:
        notes.append(
            f"Between the rows, the inputs are as with --interpolate {stimulus.interpolate}."
        )
    inputs = by_column(model.variables("input"))
    if unfed := [name for name in inputs if name not in stimulus.inputs]:
        notes.append(
            f"Inputs that stay at their start values, as nothing gives them: {listed(unfed)}."
        )
    if stimulus.parameters:
        settings = (f"{name} = {value!r}" for name, value in stimulus.parameters.items())
        notes.append(f"Parameters: {listed(settings)}.")
    if skipped := int((~stimulus.complete).sum()):
        notes.append(f"Rows that lack an input, and so are not compared: {skipped:,}.")
    return list(map(Note, notes))
