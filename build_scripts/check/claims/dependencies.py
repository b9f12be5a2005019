"""Looks for an output that follows an input which it does not declare."""

import numpy as np

from ...errors import FmuError
from ...host import Archive
from ...support.phrases import counted
from ..findings import Status
from ..options import Options
from ..reference.tables import Stimulus
from .probing import Probe

_CHANGES = (1e-2, -1e-2, 1e-5, -1e-5)
_ROUNDING = 1e-13


def check_dependencies(
    archive: Archive, interface: str, stimulus: Stimulus, options: Options
) -> tuple[Status, str]:
    probe, declared = Probe(archive, interface, stimulus, options), archive.dependencies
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
    # Our dependencies come from a trace, which cancels terms that Python still computes and rounds.
    rounding = _ROUNDING if archive.is_ours and archive.is_pythonfmu else 0.0
    tried, responds = np.zeros(len(knowns), bool), False
    for point, scale in probe.points():
        base = probe.evaluate(point)
        for column, known in enumerate(knowns):
            for change in _CHANGES:
                moved = point.copy()
                moved[column] += change * scale[column]
                if base is None or (values := probe.evaluate_near(point, moved)) is None:
                    continue
                changed = ~np.isclose(values, base, rounding, 0.0, equal_nan=True)
                tried[column], responds = True, responds or bool(changed.any())
                if (undeclared := changed & excluded[:, column]).any():
                    row = undeclared.argmax()
                    raise FmuError(
                        f"{list(unknowns)[row]} does not declare that it depends on {known}, but "
                        f"goes from {base[row]} to {values[row]} when {known} becomes "
                        f"{moved[column]}, at {probe.place(point)}."
                    )
    if not responds:
        return "skipped", "No output follows any input without a step, so nothing shows."
    pairs = counted(int(excluded[:, tried].sum()), "pair")
    return "passed", f"{pairs} of output and input are independent, as declared."
