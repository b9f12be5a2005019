"""Compares the derivatives that an FMU provides with finite differences.

A difference quotient judges only where its own error is small. That error is estimated from how
the slopes to the left and to the right, over one step and over two, disagree. At a kink it is
large.
"""

from collections.abc import Iterator

import numpy as np

from ...errors import FmuError
from ...host import CO_SIMULATION, Archive
from ...host.columns import Reals, nominal_of
from ..findings import Status
from ..options import Options
from ..reference.tables import Stimulus
from .probing import Probe

_CLAIMS = {"providesDirectionalDerivative": "directional", "providesAdjointDerivatives": "adjoint"}
_STEPS = (1e-4, 1e-5, 1e-6)  # as shares of a known's scale
_AGREEMENT = 1e-6
_TRUST = 1e-3
_ROUNDING = 8 * np.finfo(float).eps
_SAFETY = 4.0


def claimed_derivatives(archive: Archive, interface: str) -> list[str]:
    return [way for flag, way in _CLAIMS.items() if getattr(archive.interfaces[interface], flag)]


def check_derivatives(
    archive: Archive, interface: str, stimulus: Stimulus, options: Options
) -> tuple[Status, str]:
    probe = Probe(archive, interface, stimulus, options)
    ways = claimed_derivatives(archive, interface)
    if not (probe.knowns and probe.unknowns):
        return "skipped", "There is no continuous input or state to vary."
    judged, total, responds, fault = 0, 0, False, None
    for point, scale in probe.points():
        jacobians = {way: probe.jacobian(point, adjoint=way == "adjoint") for way in ways}
        for column, known in enumerate(probe.known_columns):
            total += len(probe.unknown_columns)
            if not (quotients := list(_quotients(probe, point, column, scale[column]))):
                continue
            slopes, errors = np.array(quotients).transpose(1, 0, 2)
            is_judged = np.isfinite(errors).any(axis=0)
            judged, responds = judged + int(is_judged.sum()), responds or bool(slopes.any())
            for way, jacobian in jacobians.items():
                distance = np.abs(jacobian[:, column] - slopes)
                agrees = np.isfinite(errors) & (distance <= errors + _AGREEMENT * np.abs(slopes))
                for row in np.flatnonzero(is_judged & ~agrees.any(axis=0)):
                    fault = fault or (
                        f"The {way} derivative of {list(probe.unknown_columns)[row]} by {known} "
                        f"is {jacobian[row, column]}, but finite differences give "
                        f"{slopes[errors[:, row].argmin(), row]:.9g}, at {probe.place(point)}."
                    )
    # In Co-Simulation an FMU may put off computing until the next step.
    if not judged or (not responds and interface == CO_SIMULATION):
        return "skipped", "No output follows an input smoothly without a step."
    if fault:
        raise FmuError(fault)
    title = " and ".join(ways).capitalize()
    return "passed", f"{title}: {judged:,} of {total:,} could be judged by differences, and agree."


def _quotients(
    probe: Probe, point: Reals, column: int, scale: float
) -> Iterator[tuple[Reals, Reals]]:
    """For each step size, the slopes and their errors, which are infinite where too large."""
    nominals = np.array([nominal_of(v) or 0.0 for v in probe.unknown_columns.values()])
    direction = np.eye(len(point))[column]
    for step in scale * np.array(_STEPS):
        values = [probe.evaluate_near(point, point + n * step * direction) for n in range(-2, 3)]
        if any(value is None for value in values):
            continue
        far_left, left, middle, right, far_right = np.array(values)
        with np.errstate(invalid="ignore"):
            slope = (right - left) / (2.0 * step)
            wide = (far_right - far_left) / (4.0 * step)
            forward = (4.0 * right - 3.0 * middle - far_right) / (2.0 * step)
            backward = (3.0 * middle - 4.0 * left + far_left) / (2.0 * step)
            size = np.abs(middle) + nominals
            rounding = _ROUNDING * (size + np.abs(slope) * scale) / step
            error = _SAFETY * (np.abs(forward - backward) + np.abs(slope - wide) + rounding)
            is_trusted = error <= _TRUST * (np.abs(slope) + _TRUST * size / scale)
        yield slope, np.where(is_trusted, error, np.inf)
