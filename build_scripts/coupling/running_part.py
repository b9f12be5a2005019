"""One FMU that takes its own steps between two exchanges."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import FmuError
from ..host import Ended, OffStep
from ..host.columns import by_column, is_continuous
from ..host.stepper import Keeping
from ..systems.wiring import Pin, Wiring
from .member import Member, converter


class RunningPart:
    """It takes its inputs from `board`, and puts its outputs there."""

    def __init__(self, member: Member, wiring: Wiring, board: dict[Pin, Any], time: float) -> None:
        self.member, self.instance, self.declared = member, member.instance, member.declared
        self.goes_on, self.is_initializing = True, True
        self.lagging: list[str] = []
        """The inputs that an FMU of fixed step got too late for its outputs."""

        self._board, self._time = board, time
        archive, path = self.declared.archive, member.path
        self._variables = archive.variables("input")
        self._setter = self.instance.signals(self._variables)
        self._getter = self.instance.signals(archive.variables("output"))
        names = self._setter.names
        pins = [Pin(path, name) for name in names]
        self.sources = [wiring.links[pin].pin if pin in wiring.links else pin for pin in pins]
        converters = {i: converter(wiring, x) for i, x in enumerate(pins) if x in wiring.links}
        self._converters = {i: convert for i, convert in converters.items() if convert}
        self._outputs = [Pin(path, name) for name in self._getter.names]
        direct = self.declared.all_direct_inputs
        self._direct = [i for i, name in enumerate(names) if name in direct]
        self._sent = [board[pin] for pin in pins]
        self._results: list[Any] = []
        self._before: list[Any] | None = None
        self._has_slopes = False
        smooth = [v for v in self._variables if is_continuous(v)] if archive.has_memory else []
        self._smooth = [names.index(name) for name in by_column(smooth)]
        self.set_slopes = self.instance.slope_setter(smooth) if smooth else None
        if not (self.set_slopes or self.instance.follows_inputs):
            # Its outputs could not catch up with the values at the end.
            self._smooth = [i for i in self._smooth if i not in self._direct]

    @property
    def inputs(self) -> dict[str, Any]:
        """As the FMU last got them."""
        return dict(zip(self._setter.names, self._sent, strict=True))

    def start(self, is_last_visit: bool) -> None:
        """A visit at the start time. FMI 1 has no outputs before its initialization ends."""
        if not self.is_initializing:
            self.visit(self._time, wanted=self._arrived())
            return
        with self.member.blamed(self._time):
            self._send(self._arrived())
            if is_last_visit or self.instance.version == 1:
                self.instance.exit_initialization()
                self._setter, self.is_initializing = self.instance.inputs(self._variables), False
                # A plain PythonFMU computes its outputs in a step only.
                archive = self.declared.archive
                if archive.is_pythonfmu and self._direct and self.instance.follows_inputs:
                    self.goes_on = self.instance.step(self._time, self._time)
            self._read()
            self._publish()

    def note_start_of_line(self) -> None:
        """Let the inputs go from here in a straight line through the next step, and not jump."""
        if self._smooth:
            self._before = self._wanted()

    def visit(
        self, time: float, premature: Sequence[Pin] = (), wanted: list[Any] | None = None
    ) -> None:
        """Step to a time. If it is there already, follow the inputs that act at once."""
        try:
            wanted = wanted or self._wanted()
            if time > self._time and self._before is not None and self._before != wanted:
                self._step_along(self._before, wanted, time)
            elif time > self._time:
                self._step(wanted, time)
            self._before = None
            if wanted != self._sent and self.goes_on:
                late = [i for i in self._direct if wanted[i] != self._sent[i]]
                if late and self.instance.follows_inputs:
                    self._step(wanted, time)
                elif late:
                    self.lagging = [self._setter.names[i] for i in late]
        except (FmuError, OffStep) as error:
            self.member.blame(error, time)
        self._publish(premature)

    def assign(self, values: Mapping[str, Any]) -> None:
        """Set parameters or states, and let the outputs follow."""
        with self.member.blamed(self._time):
            self.instance.assign(values)
            if self.instance.follows_inputs:
                self._step(self._sent, self._time)

    def save(self, keeping: Keeping) -> Any:
        with self.member.blamed(self._time):
            of_instance = self.instance.save(keeping)
        return of_instance, self._time, self._sent, self._results, self._has_slopes

    def restore(self, saved: Any) -> None:
        of_instance, self._time, self._sent, self._results, self._has_slopes = saved
        self.goes_on, self._before = True, None
        with self.member.blamed(self._time):
            self.instance.restore(of_instance)

    def end_early(self) -> None:
        self.member.blame(Ended(self._time), self._time)

    def _step(self, values: list[Any], time: float) -> None:
        if values != self._sent or self._has_slopes:
            self._send(values)
        if self._has_slopes and self.set_slopes:
            self.set_slopes(np.zeros(len(self._smooth)))
            self._has_slopes = False
        self.goes_on, self._time = self.instance.step(self._time, time), time
        self._read()

    def _step_along(self, first: list[Any], last: list[Any], time: float) -> None:
        """By their slopes if the FMU takes those, and else with the inputs of the middle."""
        values = list(last)
        for i in self._smooth:
            values[i] = first[i] if self.set_slopes else 0.5 * (first[i] + last[i])
        if not self.set_slopes:
            self._step(values, time)
            return
        self._send(values)
        size = time - self._time
        self.set_slopes(np.array([(last[i] - first[i]) / size for i in self._smooth]))
        self.goes_on, self._time = self.instance.step(self._time, time), time
        self._sent, self._has_slopes = last, True
        self._read()

    def _read(self) -> None:
        self._results = self._getter.get()

    def _publish(self, premature: Sequence[Pin] = ()) -> None:
        predictions = [(pin, self._board[pin]) for pin in premature]
        self._board.update(zip(self._outputs, self._results, strict=True))
        self._board.update(predictions)

    def _wanted(self) -> list[Any]:
        values = list(map(self._board.__getitem__, self.sources))
        for index, convert in self._converters.items():
            values[index] = convert(values[index])
        return values

    def _arrived(self) -> list[Any]:
        """At the start, an input whose source has not been read yet keeps its own start."""
        values = list(self._sent)
        for index, source in enumerate(self.sources):
            if source in self._board:
                values[index] = self._converters.get(index, lambda x: x)(self._board[source])
        return values

    def _send(self, values: list[Any]) -> None:
        self._setter.set(values)
        old, self._sent = self._sent, values
        if self.instance.log.stale and values != old:
            self.instance.log.note_inputs(self.inputs)
