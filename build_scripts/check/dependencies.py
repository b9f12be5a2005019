"""Looks for an output that follows an input which it does not declare."""

import numpy as np

from ..errors import FmuError
from ..host import Archive
from ..phrases import counted
from .findings import Status
from .interfaces import input_dependencies
from .probing import Probe
from .reference import Stimulus

_CHANGES = (1e-2, -1e-2, 1e-5, -1e-5)


def check_dependencies(archive: Archive, interface: str, stimulus: Stimulus) -> tuple[Status, str]:
    probe, declared = Probe(archive, interface, stimulus), input_dependencies(archive)
    unknowns, knowns = probe.unknown_columns, probe.known_columns
    excluded = np.array(
        [
            known.causality == "input"
            and known.name not in declared.get(unknown.name, [known.name])
            for unknown in unknowns.values()
            for known in knowns.values()
        ],
        bool,
    ).reshape(len(unknowns), len(knowns))
    if not excluded.any():
        return "skipped", "No continuous output is declared independent of a continuous input."
    tried, responds = np.zeros(len(knowns), bool), False
    for point, scale in probe.points():
        base = probe.evaluate(point)
        for column, known in enumerate(knowns):
            for change in _CHANGES:
                moved = point.copy()
                moved[column] += change * scale[column]
                if base is None or (values := probe.evaluate(moved)) is None:
                    continue
                changed = (values != base) & ~(np.isnan(values) & np.isnan(base))
                tried[column], responds = True, responds or bool(changed.any())
                for row in np.flatnonzero(changed & excluded[:, column]):
                    raise FmuError(
                        f"{list(unknowns)[row]} does not declare that it depends on {known}, but "
                        f"goes from {base[row]} to {values[row]} when {known} becomes "
                        f"{moved[column]}, at {probe.place(point)}."
                    )
    if not responds:
        return "skipped", "No output follows any input without a step, so nothing shows."
    pairs = counted(int(excluded[:, tried].sum()), "pair")
    return "passed", f"{pairs} of output and input are independent, as declared."
