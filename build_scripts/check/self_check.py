"""Checks a model against its own results and claims."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from fmpy.validation import validate_fmu

from ..errors import FmuError
from ..host import INTERFACE_TITLES, Archive, Model
from ..support.phrases import counted
from .claims import exercise_claims
from .compare.against_file import against_file
from .compare.running import run_rows
from .compare.values import not_finite
from .findings import Event, Finding, Started, Status, attempt
from .options import Options
from .reference.stimuli import own_stimulus
from .reference.stored import stored_results
from .reference.tables import BadReference, Stimulus

_MOST_INTERNAL_STEPS = 100


def self_check(model: Model, options: Options) -> Iterator[Event]:
    if isinstance(model, Archive):
        yield from _validate(model)
    if not model.interfaces:
        yield Finding("Run", "skipped", "It offers neither Co-Simulation nor Model Exchange.")
        return
    try:
        files, others = stored_results(model)
    except BadReference as error:
        yield Finding("Manifest", "failed", str(error))
        files, others = [], []
    for name in others:
        yield Finding(name, "skipped", "Only CSV results inside the archive are replayed.")
    for path in files:
        yield from against_file(model, path, options, is_stored=True)
    stimulus = _in_short_steps(own_stimulus(model, options)[0], model)
    if not files:
        yield _no_stored_result(model)
        for interface in options.interfaces(model):
            work = partial(_run_through, model, interface, stimulus, options)
            yield from attempt(f"Run, {INTERFACE_TITLES[interface]}", work)
    if not isinstance(model, Archive):
        yield Finding("Claims", "skipped", "Those belong to the parts: check each as an FMU.")
    elif stimulus.complete.any():
        yield from exercise_claims(model, stimulus.rows(stimulus.complete), options)


def _validate(archive: Archive) -> Iterator[Event]:
    step = "Model description"
    yield Started(step)
    if problems := validate_fmu(str(archive.path)):
        yield Finding(step, "failed", f"{counted(len(problems), 'problem')}.", problems)
    else:
        yield Finding(step, "passed", f"Valid FMI {archive.description.fmiVersion}.")


def _no_stored_result(model: Model) -> Finding:
    if isinstance(model, Archive) and model.is_ours:
        return Finding(
            "Results", "failed", "Nothing to compare: the archive has lost its stored result."
        )
    summary = "It stores no result, so its values are unproven. Give a reference with --against."
    return Finding("Results", "skipped", summary)


def _run_through(
    model: Model, interface: str, stimulus: Stimulus, options: Options
) -> tuple[Status, str]:
    recorded = list(dict.fromkeys([*model.variables("output"), *model.states]))
    result = run_rows(model, interface, stimulus, options, recorded)
    end = result.time[-1] if result.ended_at is None else result.ended_at
    ran = {name: column[result.time <= end] for name, column in result.outputs.items()}
    if wrong := not_finite(ran, options):
        name, row = min(wrong.items(), key=lambda pair: pair[1])
        raise FmuError(f"{name} is {ran[name][row]} at {stimulus.place(row)}.")
    return "passed", f"It runs from {result.time[0]:.15g} to {end:.15g} s, with finite values."


def _in_short_steps(stimulus: Stimulus, model: Model) -> Stimulus:
    """Claims need no long run, and a default experiment may take hours."""
    longest = _MOST_INTERNAL_STEPS * (model.internal_step or np.inf)
    if model.has_fixed_step or not (np.diff(stimulus.time) > longest).any():
        return stimulus
    return replace(stimulus, time=stimulus.time[0] + longest * np.arange(len(stimulus.time)))
