"""Treats an FMU at one instant as a function from inputs and states to outputs and derivatives."""

from collections.abc import Iterator
from contextlib import ExitStack, suppress

import numpy as np
from fmpy.model_description import ModelVariable

from ...errors import FmuError
from ...host import MODEL_EXCHANGE, Archive, Instance
from ...host.columns import Reals, by_column, is_continuous, limits_of, nominal_of
from ..options import Options
from ..reference.tables import Stimulus

_MOST_POINTS = 6
# Start values and stored inputs tend to sit on kinks and limits, so each point is moved off them.
_SHIFT = 1e-3
_RETURN = 1e-9  # how closely the unknowns come back, for an FMU that iterates


class Probe:
    """Knowns are the continuous inputs, then the states. Only 64-bit reals take part."""

    def __init__(
        self, archive: Archive, interface: str, stimulus: Stimulus, options: Options
    ) -> None:
        self.archive, self.interface, self.stimulus = archive, interface, stimulus
        derivatives = archive.description.derivatives if interface == MODEL_EXCHANGE else []
        rates = [unknown.variable for unknown in derivatives if unknown.variable]
        self._inputs = list(filter(_is_smooth, archive.variables("input")))
        self.knowns = [*self._inputs, *(rate.derivative for rate in rates if rate.derivative)]
        unknowns = dict.fromkeys([*filter(_is_smooth, archive.variables("output")), *rates])
        self.unknowns = [variable for variable in unknowns if variable not in self.knowns]
        self.known_columns, self.unknown_columns = by_column(self.knowns), by_column(self.unknowns)
        self._cleanup = ExitStack()
        self._experiment = stimulus.experiment(options.step)
        self._instance: Instance | None = None
        self._row = 0

    def points(self) -> Iterator[tuple[Reals, Reals]]:
        """Valid values of the knowns near some of the rows, and the scale of each."""
        count = len(self.stimulus.time) if self.stimulus.inputs else 1
        rows = np.linspace(0, count - 1, min(count, _MOST_POINTS)).astype(int)
        generator = np.random.default_rng(0)
        variables = self.known_columns.values()
        highest = np.array([limits_of(variable)[1] for variable in variables])
        for self._row in rows.tolist():
            try:
                instance = self._started()
                point = np.array([*instance.signals(self._inputs).get(), *instance.states])
                nominals = np.array([nominal_of(variable) or 0.0 for variable in variables])
                scale = np.maximum(np.abs(point), nominals)
                scale[scale == 0.0] = 1.0
                shift = _SHIFT * scale * generator.uniform(0.5, 1.0, len(point))
                shift[point + 2.0 * shift > highest] *= -1.0
                for candidate in (point + shift, point - shift):
                    if self.evaluate(candidate) is not None:
                        yield candidate, scale
                        break
            finally:
                self._close()

    def evaluate(self, knowns: Reals) -> Reals | None:
        """The unknowns, or None where the FMU refuses the knowns."""
        instance, input_count = self._started(), len(by_column(self._inputs))
        with suppress(FmuError):
            instance.signals(self._inputs).set(knowns[:input_count].tolist())
            instance.states = knowns[input_count:]
            unknowns = np.array(instance.signals(self.unknowns).get())
            instance.require_fresh_outputs()
            return unknowns
        self._close()  # an instance that has failed is of no further use
        return None

    def evaluate_near(self, point: Reals, moved: Reals) -> Reals | None:
        """The unknowns at `moved`, or None if going there from `point` causes an event.

        What an event has switched stays so, and would be put down to the next known that moves.
        """
        before = self.evaluate(point)
        there = None if before is None else self.evaluate(moved)
        back = None if there is None else self.evaluate(point)
        if before is None or back is None or not np.allclose(back, before, _RETURN, 0.0, True):
            self._close()
            return None
        return there

    def jacobian(self, point: Reals, *, adjoint: bool) -> Reals:
        """The FMU's own derivatives, with a row for each unknown."""
        self.evaluate(point)
        return self._started().jacobian(self.unknowns, self.knowns, adjoint=adjoint)

    def place(self, point: Reals) -> str:
        values = zip(self.known_columns, point.tolist(), strict=True)
        return ", ".join(f"{name} = {value!r}" for name, value in values)

    def _started(self) -> Instance:
        """An instance at the start time, with the inputs of the present row."""
        if self._instance is None:
            instance = self._cleanup.enter_context(Instance(self.archive, self.interface))
            row = self.stimulus.rows(slice(self._row, self._row + 1))
            values = {**row.parameters, **{name: x.tolist()[0] for name, x in row.inputs.items()}}
            instance.initialize(float(self.stimulus.time[0]), values, self._experiment)
            self._instance = instance
        return self._instance

    def _close(self) -> None:
        self._instance = None
        self._cleanup.close()


def _is_smooth(variable: ModelVariable) -> bool:
    return is_continuous(variable) and variable.type != "Float32"
