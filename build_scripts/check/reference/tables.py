"""The tables of a check, whether a file or another FMU gave them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import FmuError
from ...host import Experiment
from ...host.columns import Columns, Reals, complete_rows, plain
from ...host.stepper import Interpolation


class BadReference(FmuError):
    """A reference that proves nothing. It fails the check, and is no usage error."""


@dataclass(frozen=True)
class Stimulus:
    """Inputs row by row, and parameters."""

    time: Reals
    inputs: Columns
    parameters: Mapping[str, Any]
    interpolate: Interpolation = "ends"
    ramps: tuple[Reals, Columns] | None = None
    """The table that the rows were sampled from, for a solver to interpolate."""

    remark: str = ""
    """How the inputs were paired with the rows, if not as `run` does it."""

    @property
    def complete(self) -> NDArray[np.bool_]:
        return complete_rows(len(self.time), self.inputs)

    def experiment(self, step: float | None) -> Experiment:
        """For a run through some of the rows. An FMU may insist on the stop time of the whole."""
        return Experiment(float(self.time[-1]) if self.time[-1] > self.time[0] else None, step)

    def place(self, row: int) -> str:
        inputs = ", ".join(f"{name} = {shown(x[row])}" for name, x in self.inputs.items())
        return f"time {self.time[row]:.15g} s" + (f" ({inputs})" if inputs else "")

    def rows(self, selection: slice | NDArray[Any]) -> "Stimulus":
        inputs = {name: column[selection] for name, column in self.inputs.items()}
        return replace(self, time=self.time[selection], inputs=inputs)


@dataclass(frozen=True)
class Accuracy:
    """What an archive with states promises of its stored result, in every interface."""

    tolerance: float
    """That of the solver."""

    absolute: Mapping[str, float]


@dataclass(frozen=True)
class Reference:
    stimulus: Stimulus
    expected: Columns
    nominals: Mapping[str, float] = field(default_factory=dict)
    """Those of the FMU that made it, where known."""

    must_end: bool = False
    """Whether it is complete only if the FMU itself stops at its last row."""

    accuracy: Accuracy | None = None

    def rows(self, selection: slice | NDArray[Any]) -> "Reference":
        expected = {name: column[selection] for name, column in self.expected.items()}
        return replace(self, stimulus=self.stimulus.rows(selection), expected=expected)


def shown(value: object) -> str:
    return "nothing" if value is None else repr(plain(value))
