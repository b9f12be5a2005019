"""One FMU of a running system."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ..errors import FmuError
from ..host import Ended, Experiment, Instance, OffStep
from ..host.columns import by_column
from ..systems.fmu_parts import FmuPart
from ..systems.scales import SAME
from ..systems.wiring import Pin, Tap


class RunningPart:
    """It takes its inputs from `board`, and puts its outputs there."""

    def __init__(
        self,
        path: str,
        part: FmuPart,
        instance: Instance,
        feeds: Mapping[str, Tap],
        board: dict[Pin, Any],
    ) -> None:
        self.path, self.declared, self.instance = path, part, instance
        self.goes_on, self.is_initializing = True, True
        self.lagging: list[str] = []
        """The inputs that an FMU of fixed step got too late for its outputs."""

        self._board, self._time = board, 0.0
        self._variables = part.archive.variables("input")
        self._setter = instance.signals(self._variables)
        self._getter = instance.signals(part.archive.variables("output"))
        taps = [feeds.get(name) or Tap(Pin(path, name)) for name in self._setter.names]
        self._sources = [tap.pin for tap in taps]
        self._scales = [(i, tap.scale) for i, tap in enumerate(taps) if tap.scale != SAME]
        self._outputs = [Pin(path, name) for name in self._getter.names]
        direct = part.all_direct_inputs
        self._direct = [i for i, name in enumerate(self._setter.names) if name in direct]
        self._sent = [board[Pin(path, name)] for name in self._setter.names]

    @property
    def inputs(self) -> dict[str, Any]:
        """As the FMU last got them."""
        return dict(zip(self._setter.names, self._sent, strict=True))

    def enter(self, time: float, values: Mapping[str, Any], experiment: Experiment) -> None:
        """Begin to initialize. `values` has start values, in which arrays may be incomplete."""
        self._time, variables = time, self.declared.variables
        whole = by_column(variables[name] for name in values)
        starts = self.declared.settable if whole.keys() - values.keys() else {}
        given = {n: values[n] if n in values else starts[n].quantity.start for n in whole}
        with self.blamed(time):
            self.instance.enter_initialization(time, given, experiment)

    def start(self, is_last_visit: bool) -> None:
        """A visit at the start time. FMI 1 has no outputs before its initialization ends."""
        if not self.is_initializing:
            self.visit(self._time, self._arrived())
            return
        with self.blamed(self._time):
            self._send(self._arrived())
            if is_last_visit or self.instance.version == 1:
                self.instance.exit_initialization()
                self._setter, self.is_initializing = self.instance.inputs(self._variables), False
                # A plain PythonFMU computes its outputs in a step only.
                archive = self.declared.archive
                if archive.is_pythonfmu and self._direct and self.instance.follows_inputs:
                    self.goes_on = self.instance.step(self._time, self._time)
            self._board.update(zip(self._outputs, self._getter.get(), strict=True))

    def visit(self, time: float, wanted: list[Any] | None = None) -> None:
        """Step to a time. If it is there already, follow the inputs that act at once."""
        wanted = wanted or self._wanted()
        if time == self._time:
            if wanted == self._sent or not self.goes_on:
                return
            late = [i for i in self._direct if wanted[i] != self._sent[i]]
            if late and not self.instance.follows_inputs:
                self.lagging = [self._setter.names[i] for i in late]
            if not (late and self.instance.follows_inputs):
                return
        try:
            if wanted != self._sent:
                self._send(wanted)
            self.goes_on, self._time = self.instance.step(self._time, time), time
            self._board.update(zip(self._outputs, self._getter.get(), strict=True))
        except (FmuError, OffStep):
            with self.blamed(time):
                raise

    def end_early(self) -> None:
        with self.blamed(self._time):
            raise Ended(self._time)

    @contextmanager
    def blamed(self, time: float) -> Iterator[None]:
        """Name the part and the time in whatever goes wrong."""
        name = f"{self.path} ({self.declared.title})"
        try:
            yield
        except Ended as error:
            raise Ended(error.time, f"That was the part {name}.") from error
        except OffStep as error:
            raise OffStep(f"The part {name}: {error}", error.time) from error
        except FmuError as error:
            raise FmuError(f"The part {name} fails at {time:.15g} s: {error}") from error

    def _wanted(self) -> list[Any]:
        values = list(map(self._board.__getitem__, self._sources))
        for index, scale in self._scales:
            values[index] = scale(values[index])
        return values

    def _arrived(self) -> list[Any]:
        """At the start, an input whose source has not been read yet keeps its own start."""
        pairs, scales = enumerate(zip(self._sources, self._sent, strict=True)), dict(self._scales)
        return [
            scales.get(i, SAME)(self._board[source]) if source in self._board else old
            for i, (source, old) in pairs
        ]

    def _send(self, values: list[Any]) -> None:
        self._setter.set(values)
        old, self._sent = self._sent, values
        if self.instance.log.stale and values != old:
            self.instance.log.note_inputs(self.inputs)
