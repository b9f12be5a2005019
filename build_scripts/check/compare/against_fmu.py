"""Checks a model against the recording of another."""

from collections.abc import Iterator
from dataclasses import replace

from ...host import INTERFACE_TITLES, Model
from ...host.columns import by_column
from ...support.phrases import listed
from ..findings import Event, Finding, Note
from ..options import Options
from ..reference.ranges import coverage
from ..reference.stimuli import stimulus_notes
from ..reference.tables import Reference
from .interfaces import Declared, compare_interfaces, declared_interface
from .recording import Recording
from .replaying import Replayer


def against_fmu(model: Model, old: Recording, options: Options) -> Iterator[Event]:
    first, own = next(iter(old.references.items()))
    model.resize(own.stimulus.parameters)
    declared, interfaces = declared_interface(model), options.interfaces(model)
    yield from compare_interfaces(old.interface, declared, options)
    for interface in old.references.keys() - model.interfaces.keys():
        step = f"Results, {INTERFACE_TITLES[interface]}"
        yield Finding(step, "skipped", "Only the other FMU offers this interface.")
    alike = {name for name, now in declared.items() if _is_alike(old.interface.get(name), now)}
    runs = [
        ("Results", one, one if one in old.references else first, old.references.get(one, own))
        for one in interfaces
    ]
    if old.over_ranges and first in interfaces:
        runs.append(("Ranges", first, first, old.over_ranges))
    stimuli = []
    for label, interface, origin, whole in runs:
        reference = _restricted(whole, model, alike, options)
        if left_out := [name for name in whole.expected if name not in reference.expected]:
            yield Note(f"Outputs that are not compared: {listed(left_out, len(left_out))}.")
        stimulus = reference.stimulus
        stimuli.append(stimulus)
        if label == "Results":
            yield from stimulus_notes(stimulus, model)
        yield from Replayer(model, reference, options, label).replay(interface, origin, stimulus)
    yield from coverage("The comparison", stimuli, model)


def _is_alike(old: Declared | None, new: Declared) -> bool:
    keys = ("causality", "type", "shape")
    return old is not None and all(old.promises[key] == new.promises[key] for key in keys)


def _restricted(reference: Reference, model: Model, alike: set[str], options: Options) -> Reference:
    """Without the variables that the two FMUs do not share, which fail the interface step."""
    shared = by_column([v for v in model.description.modelVariables if v.name in alike])
    stimulus = replace(
        reference.stimulus,
        inputs={n: x for n, x in reference.stimulus.inputs.items() if n in shared},
        parameters={n: x for n, x in reference.stimulus.parameters.items() if n in shared},
    )
    expected = {n: x for n, x in reference.expected.items() if n in shared and options.compares(n)}
    return replace(reference, stimulus=stimulus, expected=expected)
