"""Takes a stepper through a table of inputs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from fmpy.model_description import ModelVariable

from ..errors import FmuError
from .columns import REAL_TYPES, Columns, Reals, by_column, complete_rows, is_continuous
from .model import Model
from .ramps import RampedSteps
from .stepper import Ended, Experiment, Interpolation, Stepper, interpolation_named

Hold = Interpolation | Literal["before", "after"]
_FIRST_NAMES: dict[str, Interpolation] = {"before": "ends", "after": "hold"}  # of the releases

_ROWS_AT_ONCE = 2048


class StepError(FmuError):
    """The FMU failed at one row of the table."""

    def __init__(self, row: int, reason: str) -> None:
        super().__init__(row, reason)
        self.row, self.reason = row, reason

    def __str__(self) -> str:
        return self.reason


@dataclass
class Result:
    """`time` in seconds, and the `inputs` and `outputs` by name, as arrays in the model's units.

    Each row's outputs belong to that row's inputs.
    """

    time: Reals
    inputs: Columns
    outputs: Columns
    warnings: list[tuple[int, str]] = field(default_factory=list)
    """What the FMU warned of, and at which row."""

    ended_at: float | None = None
    """The time at which the FMU asked to stop, if it did."""

    event_times: Sequence[float] = ()
    """Those that the solver of Model Exchange has met."""


def simulate(
    archive: Model,
    time: Reals,
    inputs: Columns,
    parameters: Mapping[str, Any] | None = None,
    *,
    interface: str | None = None,
    **options: Any,
) -> Result:
    """Run a new instance through the table. The options are those of `replay`."""
    with archive.instantiate(archive.choose_interface(interface)) as instance:
        return replay(instance, time, inputs, parameters, **options)


def replay(
    instance: Stepper,
    time: Reals,
    inputs: Columns,
    parameters: Mapping[str, Any] | None = None,
    *,
    recorded: Sequence[ModelVariable] | None = None,
    may_end: bool = False,
    progress: Callable[[int], None] | None = None,
    hold: Hold = "ends",
    **experiment: Any,
) -> Result:
    """Initialize at the first complete row; for each later one set, step to its time, and read.

    A row that lacks an input gets no outputs, and the inputs before it hold on. `recorded` names
    other variables to read than the outputs. With `may_end`, an FMU that stops early leaves the
    later rows empty. `hold` says what the inputs do between rows.
    Further keywords are those of `Experiment`, such as `step` and `tolerance`.
    """
    player = Player(instance, time, inputs, recorded, hold)
    if (first := player.start(parameters or {}, Experiment(**experiment))) is None:
        return player.result
    for row in range(first + 1, len(time), _ROWS_AT_ONCE):
        player.play(row, end := min(row + _ROWS_AT_ONCE, len(time)), may_end=may_end)
        if progress:
            progress(end)
    if player.result.ended_at is None:
        try:
            instance.terminate()
        except FmuError as error:
            raise StepError(len(time) - 1, str(error)) from error
    return player.result


class Player:
    """The parts of `replay`, for a caller that does something else between two rows."""

    def __init__(
        self,
        instance: Stepper,
        time: Reals,
        inputs: Columns,
        recorded: Sequence[ModelVariable] | None = None,
        hold: Hold = "ends",
    ) -> None:
        self.result = Result(time, inputs, {})
        self._instance, self._step = instance, instance.step
        self._interpolate = _FIRST_NAMES.get(hold) or interpolation_named(hold)
        if self._interpolate == "linear" and not (
            instance.follows_ramps or instance.model.has_memory
        ):
            self._interpolate = "ends"  # the same result in one step
        self._recorded = instance.model.variables("output") if recorded is None else recorded
        self._complete = self._sent = complete_rows(len(time), inputs)

    def start(self, parameters: Mapping[str, Any], experiment: Experiment) -> int | None:
        """Initialize and read at the first complete row, if there is one, and give its number."""
        instance, time, inputs = self._instance, self.result.time, self.result.inputs
        instance.model.resize(parameters)
        self.result.outputs = {
            name: np.full(len(time), np.nan if variable.type in REAL_TYPES else None)
            for name, variable in by_column(self._recorded).items()
        }
        if not self._complete.any():
            return None
        row = int(self._complete.argmax())
        fed = [v for v in instance.model.variables("input") if by_column([v]).keys() <= set(inputs)]
        values = {name: inputs[name][row : row + 1].tolist()[0] for name in by_column(fed)}
        if self._interpolate == "linear" and instance.follows_ramps:
            self._sent = self._complete & _jumps(time, inputs, by_column(fed))
        try:
            instance.initialize(float(time[row]), {**parameters, **values}, self._whole(experiment))
            if self._interpolate == "linear" and not instance.follows_ramps:
                self._step = RampedSteps(instance, *self._complete_rows(), experiment.step).step
            self._setter, self._getter = instance.inputs(fed), instance.signals(self._recorded)
            for name, value in zip(self._getter.names, self._getter.get(), strict=True):
                self.result.outputs[name][row] = value
            self._take_warnings(row)
            self.result.event_times = instance.event_times
        except FmuError as error:
            raise StepError(row, str(error)) from error
        return row

    def play(self, first: int, end: int, *, may_end: bool = False) -> None:
        """Go from the row before `first` through those up to `end`. Raises `StepError`."""
        if first == end:
            return
        result, rows = self.result, slice(first, end)
        send = self._setter.sender([result.inputs[name][rows] for name in self._setter.names])
        receive, columns = self._getter.receiver(end - first)
        step, warnings = self._step, self._instance.warnings
        times, is_read = result.time[first - 1 : end].tolist(), self._complete[rows].copy()
        table = zip(times, times[1:], self._sent[rows].tolist(), is_read.tolist(), strict=False)
        sends_first, goes_on, index = self._interpolate == "ends", result.ended_at is None, 0
        # With steps of one size, new inputs cannot act before the row is read.
        sends_last = not (sends_first or self._instance.follows_inputs)
        try:
            for index, (now, time, is_sent, is_complete) in enumerate(table):
                if not goes_on:
                    raise Ended(now if result.ended_at is None else result.ended_at)
                if sends_first and is_sent:
                    send(index)
                    goes_on = step(now, time)
                else:
                    goes_on = time == now or step(now, time)
                    if goes_on and is_complete and not sends_last and (is_sent or time == now):
                        if is_sent:
                            send(index)
                        goes_on = step(time, time)
                if is_complete:
                    receive(index)
                    if sends_last and goes_on:
                        send(index)
                if warnings:
                    self._take_warnings(first + index)
            result.ended_at = None if goes_on else times[-1]
        except FmuError as error:
            if not (may_end and isinstance(error, Ended)):
                raise StepError(first + index, str(error)) from error
            result.ended_at, is_read[index:] = error.time, False
        for name, column in zip(self._getter.names, columns, strict=True):
            result.outputs[name][rows][is_read] = column[is_read]

    def _whole(self, experiment: Experiment) -> Experiment:
        """With what the table says about it."""
        time, ramps = self.result.time, experiment.ramps
        if self._interpolate == "linear" and ramps is None:
            ramps = self._complete_rows()
        stop = float(time[-1]) if experiment.stop is None else max(experiment.stop, float(time[-1]))
        return replace(
            experiment,
            # Some FMUs refuse an experiment of no length.
            stop=stop if stop > time[self._complete.argmax()] else None,
            rows=time,
            ramps=ramps,
            lingers=self._interpolate != "ends"
            or bool((time[-2:-1] >= stop - 1e-9 * abs(stop)).any()),
        )

    def _complete_rows(self) -> tuple[Reals, Columns]:
        complete = self._complete
        return self.result.time[complete], {n: x[complete] for n, x in self.result.inputs.items()}

    def _take_warnings(self, row: int) -> None:
        warnings = self._instance.warnings
        self._instance.require_fresh_outputs()
        self.result.warnings += [(row, text) for text in warnings]
        warnings.clear()


def _jumps(time: Reals, inputs: Columns, variables: Mapping[str, Any]) -> Any:
    """The rows in which an input changes in a way that no ramp can follow."""
    jumps, is_repeated = np.zeros(len(time), bool), np.diff(time) == 0.0
    for name, variable in variables.items():
        changes = inputs[name][1:] != inputs[name][:-1]
        jumps[1:] |= changes & is_repeated if is_continuous(variable) else changes
    return jumps
