"""What anything that can be stepped has to offer: an FMU's instance, or a system of them."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, Self, cast, get_args

import numpy as np
from fmpy.model_description import ModelVariable
from numpy.typing import NDArray

from ..errors import FmuError, InputError
from .columns import Columns, Reals

if TYPE_CHECKING:
    from .model import Model

Solver = Literal["CVode", "Euler", "FMPy"]
"""`Euler` takes each step whole. `FMPy` is CVode as FMPy drives it, to repeat its results."""

Interpolation = Literal["ends", "hold", "linear"]
"""Between two rows the later one holds, or the earlier one, or a straight line joins them."""

Keeping = Literal["trial", "latest", "lasting", "bytes"]
"""How a state is saved. The FMU keeps one for a master's `trial` step, one as the caller's
`latest`, and any number that are `lasting` until it is closed. `bytes` are the caller's."""

DEFAULT_TOLERANCE = 1e-6

RowAction = Callable[[int], None]


@dataclass(frozen=True)
class Experiment:
    """How to run. What is left out comes from the model's default experiment."""

    stop: float | None = None
    step: float | None = None
    """The longest step. For an FMU that cannot vary its step, the size of every one."""

    tolerance: float | None = None
    solver: Solver = "CVode"
    rows: Reals = field(default_factory=lambda: np.empty(0))
    """The times of reading. Where one repeats, Model Exchange is read before and after an event."""

    ramps: tuple[Reals, Columns] | None = None
    """Times and inputs, between which Model Exchange interpolates the continuous ones."""

    lingers: bool = False
    """Whether inputs may still change once the stop time is reached."""


class Ended(FmuError):
    """The FMU asked to stop, at a time before the end of the step."""

    def __init__(self, time: float, remark: str = "") -> None:
        super().__init__(f"The FMU ended the run at {time:g} s. {remark}".strip())
        self.time = time


class Discarded(FmuError):
    """The FMU cannot compute these values, but may be given others."""


class BeyondTheSolver(FmuError):
    """The solver gave up, which says nothing against the FMU."""


class OffStep(InputError):
    """A row's time does not fall on the fixed step of an FMU."""

    def __init__(self, message: str, time: float) -> None:
        super().__init__(message)
        self.time = time


class Signals(ABC):
    """Gets or sets a fixed list of variables.

    Values are in the order of `names`: floats, ints, bools, or text, with binary data in hex.
    """

    names: list[str]

    @abstractmethod
    def get(self) -> list[Any]: ...

    @abstractmethod
    def set(self, values: Sequence[Any]) -> None: ...

    def sender(self, columns: Sequence[NDArray[Any]]) -> RowAction:
        """A function that sets one row of these columns."""
        rows = list(zip(*(column.tolist() for column in columns), strict=True))
        return lambda row: self.set(rows[row]) if rows else None

    def receiver(self, rows: int) -> tuple[RowAction, list[NDArray[Any]]]:
        """A function that reads into one row of new columns, and those columns."""
        table = np.full((rows, len(self.names)), None)

        def receive(row: int) -> None:
            table[row] = self.get()

        return receive, list(table.T)


class Stepper(ABC):
    """A context manager. Its methods raise `FmuError`, with the model's own words.

    After setting inputs, step before reading. A step of no length will do.
    """

    model: "Model"
    warnings: list[str]
    """What the model has warned of, until the caller takes it out."""

    event_times: Sequence[float] = ()
    """Those that the solver of Model Exchange has met."""

    follows_inputs = True
    """Whether it can take a step of no length."""

    follows_ramps = False
    """Whether it interpolates `Experiment.ramps` by itself."""

    def __enter__(self) -> Self:
        with ExitStack() as cleanup:
            self._open(cleanup)
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *exception: Any) -> None:
        self._cleanup.__exit__(*exception)

    def _open(self, cleanup: ExitStack) -> None:  # noqa: B027
        """Load what it needs, and leave to `cleanup` what frees that."""

    @abstractmethod
    def initialize(
        self, time: float, values: Mapping[str, Any], experiment: Experiment | None = None
    ) -> None:
        """Set parameters and first inputs by column name, and go on to where it can step."""

    @abstractmethod
    def signals(self, variables: Sequence[ModelVariable]) -> Signals: ...

    def inputs(self, variables: Sequence[ModelVariable]) -> Signals:
        """Signals that may be set between any two steps."""
        return self.signals(variables)

    @abstractmethod
    def step(self, time: float, next_time: float) -> bool:
        """Advance; False if it got there but wants to stop. Raises `Ended` if it stopped before."""

    def slope_setter(self, inputs: Sequence[ModelVariable]) -> Callable[[Reals], None] | None:
        """A function that gives these inputs their rates for the next step, if it takes rates."""
        return None

    @abstractmethod
    def require_settable(self, names: Collection[str]) -> None:
        """Raise `InputError` unless each is a parameter or a state that `assign` can change."""

    @abstractmethod
    def assign(self, values: Mapping[str, Any]) -> None:
        """Set parameters and states between two steps."""

    @abstractmethod
    def lacking(self, ability: str) -> list[str]:
        """The FMUs that do not declare an ability, such as `canGetAndSetFMUstate`."""

    @abstractmethod
    def save(self, keeping: Keeping = "latest") -> Any: ...

    @abstractmethod
    def restore(self, saved: Any) -> None: ...

    def require_fresh_outputs(self) -> None:  # noqa: B027
        """At the start our FMUs take an invalid zero for a placeholder, and give stale outputs."""

    @abstractmethod
    def terminate(self) -> None: ...


def interpolation_named(text: str) -> Interpolation:
    if text not in get_args(Interpolation):
        raise InputError(f"--interpolate takes ends, hold or linear; got {text!r}.")
    return cast(Interpolation, text)


def substeps(time: float, next_time: float, longest: float | None) -> Iterator[tuple[float, float]]:
    """The fewest equal steps that are no longer than `longest`, up to rounding."""
    count = max(1, math.ceil((next_time - time) / (longest or math.inf) - 1e-6))
    starts = (time + (next_time - time) * index / count for index in range(count))
    return itertools.pairwise(itertools.chain(starts, [next_time]))
