"""Checks a model against a result file, its own or the user's."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ...host import Model
from ...host.columns import by_column, time_slack
from ...rows.feed import rows_until
from ...support.phrases import listed
from ..findings import Event, Finding, Note, Started
from ..options import Options
from ..reference.csv_file import ReferenceFile, read_reference
from ..reference.pairing import pairings
from ..reference.ranges import coverage
from ..reference.stimuli import read_input_file, stimulus_notes, with_settings
from ..reference.stored import added_since, stored_accuracy
from ..reference.tables import BadReference, Reference, Stimulus
from .replaying import Replayer


def against_file(
    model: Model, path: Path, options: Options, *, is_stored: bool = False
) -> Iterator[Event]:
    """A result that `is_stored` in the archive has to cover the default experiment."""
    yield Started(path.name)
    table = yield from read_input_file(model, options)
    try:
        file = read_reference(path, model, options)
        reference = _as_stored(file.reference, model, options) if is_stored else file.reference
        if options.stop is not None:
            reference = reference.rows(slice(rows_until(reference.stimulus.time, options.stop)))
        own = reference.stimulus
        stimuli = [own] if reference.accuracy else pairings(own, table, model, options)
        _require_blanks_where_inputs_lack(file, stimuli[0])
    except BadReference as error:
        yield Finding(path.name, "failed", f"The reference cannot be used. {error}")
        return
    yield from _unmatched_columns(path.name, file, model, options, is_stored)
    expected = {name: x for name, x in reference.expected.items() if options.compares(name)}
    if not expected:
        yield Finding(path.name, "failed", "It holds no variable to compare.")
        return
    stimuli = [with_settings(one, model, options) for one in stimuli]
    replayer = Replayer(model, replace(reference, expected=expected), options, path.name)
    origin, stimulus = yield from replayer.origin(stimuli)
    is_default = not (is_stored or table or own.inputs or options.stop is not None)
    if is_default and _stops_before(own, stop := model.default_span[1]):
        yield Note(
            f"{path.name} ends at {own.time[-1]:g} s, before the default experiment's {stop:g} s."
        )
    yield from coverage(path.name, [stimulus], model)
    yield from stimulus_notes(stimulus, model)
    for interface in options.interfaces(model):
        yield from replayer.replay(interface, origin, stimulus)


def _unmatched_columns(
    step: str, file: ReferenceFile, model: Model, options: Options, is_stored: bool
) -> Iterator[Event]:
    outputs, expected = by_column(model.variables("output")), file.reference.expected
    absent = [name for name in outputs if name not in expected]
    if gained := [] if is_stored else added_since(model, set(expected)):
        absent = [name for name in absent if name not in gained]
        yield Note(
            f"{step} lacks {' and '.join(gained)}, which a later release of mediafmu added. They "
            "are not compared until you store the reference anew."
        )
    problems = [
        f"{text} {listed(names)}."
        for text, candidates in (
            ("The reference has no column for", dict.fromkeys([*absent, *_asked(file, options)])),
            ("The FMU has no variable for the column", file.unknown),
        )
        if (names := [name for name in candidates if options.compares(name)])
    ]
    if problems:
        advice = "To compare the rest alone, use --only or --ignore."
        yield Finding(step, "failed", f"Its columns are not the FMU's. {advice}", problems)
    everything = dict.fromkeys([*outputs, *expected, *file.unknown, *options.ignore])
    if left_out := [name for name in everything if not options.compares(name)]:
        yield Note(f"Left out on request: {listed(left_out, len(left_out))}.")


def _asked(file: ReferenceFile, options: Options) -> list[str]:
    """The names of `--only` that the reference lacks."""
    columns = file.reference.expected
    present = {*columns, *(name.rpartition("[")[0] for name in columns)}
    return [name for name in options.only if name not in present]


def _require_blanks_where_inputs_lack(file: ReferenceFile, stimulus: Stimulus) -> None:
    if not (complete := stimulus.complete).any():
        raise BadReference("Every row lacks an input.")
    for name, blank in file.blank.items():
        if (wrong := blank[: len(complete)] == complete).any():
            row = int(wrong.argmax())
            fault = "is empty" if blank[row] else "has a value, though an input is missing,"
            raise BadReference(f"{name} {fault} at {stimulus.place(row)}.")


def _as_stored(reference: Reference, model: Model, options: Options) -> Reference:
    stimulus, (start, stop) = reference.stimulus, model.default_span
    if (first := stimulus.time[0]) > start + time_slack(stimulus.time):
        raise BadReference(f"It starts at {first:g} s, the default experiment at {start:g} s.")
    if accuracy := stored_accuracy(model):
        reference = replace(
            reference, stimulus=replace(stimulus, interpolate="hold"), accuracy=accuracy
        )
    goes_as_far = options.stop is None or _stops_before(stimulus, options.stop)
    return replace(reference, must_end=goes_as_far and _stops_before(stimulus, stop))


def _stops_before(stimulus: Stimulus, stop: float | None) -> bool:
    return stop is not None and bool(stimulus.time[-1] < stop - time_slack(stimulus.time))
