"""What the user asked of a check."""

import math
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from fmpy.model_description import ModelVariable
from numpy.typing import NDArray

from ..errors import InputError
from ..host import Model
from ..host.stepper import Interpolation

DEFAULT_RTOL = 1e-9
_FLOAT32_RTOL = 2.0**-22  # two units in the last place
_ATOL_PER_SCALE = 1e-12
# A signal that stays below this share of its nominal value may be rounding noise around zero.
_LEAST_SHARE_OF_NOMINAL = 1e-3

Tolerance = float | str | Mapping[str, float] | Iterable[float | str] | None
"""A number for all variables, a mapping by name, `"NAME=number"`, or a list of those texts."""


@dataclass(frozen=True)
class Tolerances:
    """Each mapping goes by variable name, and holds the value for all others under None."""

    relative: Mapping[str | None, float]
    absolute: Mapping[str | None, float]
    time: float | None = None
    """With 0, a switch may not move even by a hair."""

    @property
    def names(self) -> list[str]:
        return [name for name in (*self.relative, *self.absolute) if name is not None]

    def half_width(
        self,
        column: str,
        variable: ModelVariable,
        expected: NDArray[np.float64],
        nominal: float | None,
    ) -> NDArray[np.float64]:
        """atol + rtol·|expected| in each row."""
        size = np.where(np.isfinite(expected), np.abs(expected), 0.0)
        scale = float(size.max(initial=0.0))
        if nominal:
            scale = min(nominal, max(scale, _LEAST_SHARE_OF_NOMINAL * nominal))

        def chosen(given: Mapping[str | None, float], default: float) -> float:
            keys = (column, variable.name, None)
            return next((given[key] for key in keys if key in given), default)

        rtol = chosen(self.relative, _FLOAT32_RTOL if variable.type == "Float32" else DEFAULT_RTOL)
        return chosen(self.absolute, _ATOL_PER_SCALE * scale) + rtol * size


@dataclass(frozen=True)
class Options:
    tolerances: Tolerances = field(default_factory=lambda: Tolerances({}, {}))
    input_file: Path | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    reading: Mapping[str, Any] = field(default_factory=dict)
    only: Collection[str] = ()
    ignore: Collection[str] = ()
    made_with: str | None = None
    interface: str | None = None
    step: float | None = None
    stop: float | None = None
    interpolate: Interpolation | None = None
    solver_tolerance: float | None = None
    records_finely: bool = False
    """Whether the FMU that gives the reference is solved at the finest tolerance."""

    def interfaces(self, model: Model) -> list[str]:
        return [model.choose_interface(self.interface)] if self.interface else [*model.interfaces]

    def ignores(self, column: str) -> bool:
        return _is_among(column, self.ignore)

    def compares(self, column: str) -> bool:
        return not self.ignores(column) and (not self.only or _is_among(column, self.only))


def _is_among(column: str, names: Collection[str]) -> bool:
    """An array's name stands for each of its elements."""
    return column in names or (column.endswith("]") and column.rpartition("[")[0] in names)


def read_tolerance(option: str, given: Tolerance) -> dict[str | None, float]:
    if isinstance(given, Mapping):
        return {name: non_negative(option, value) for name, value in given.items()}
    if given is None:
        return {}
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    found: dict[str | None, float] = {}
    for item in items:
        name, equals, value = str(item).rpartition("=")
        key = name.strip() if equals else None
        if key in found:
            raise InputError(f"{option} is given twice for {key or 'all variables'}.")
        found[key] = non_negative(option, value)
    return found


def non_negative(option: str, value: float | str) -> float:
    with suppress(ValueError):
        if 0.0 <= float(value) < math.inf:
            return float(value)
    raise InputError(f"{option} takes a finite number, zero or more; got {value!r}.")
