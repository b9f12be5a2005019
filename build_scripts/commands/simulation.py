"""`Simulation`: a model that is stepped from Python, as by a controller in the loop."""

import math
import warnings
import weakref
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, Self

from fmus.declare.names import did_you_mean
from media import StateWarning

from ..errors import FmuError, InputError
from ..host import CO_SIMULATION, Archive, Experiment, Signals
from ..host.columns import REAL_TYPES, by_column, start_values
from ..host.model import interface_named
from ..host.stepper import Keeping
from ..resolve.finding import Spec
from ..resolve.opening import open_model
from ..rows.feed import sound_seconds, sound_tolerance
from ..rows.settings import read_value, resolve_settings
from ..support.phrases import listed


@dataclass(frozen=True)
class SavedState:
    """What `Simulation.save` gives, and `Simulation.restore` goes back to."""

    model_name: str
    time: float
    """In seconds."""

    _identity: object = field(repr=False)
    _memory: Any = field(repr=False)
    _keeper: object = field(default=None, repr=False)
    """The simulation that holds the memory, if an FMU cannot hand it over."""

    def __getstate__(self) -> dict[str, Any]:
        if self._keeper is not None:
            raise FmuError(
                f"This state cannot be pickled, since {self.model_name} has an FMU that does not "
                "declare canSerializeFMUstate."
            )
        return vars(self)


class Simulation:
    """A block, a system, an SSP package or any FMU, which you step yourself.

    `settings` gives parameters and first inputs, and `start` is the first time in seconds. Some
    FMUs want to be told the last, `stop`. `interface`, `step` and `tolerance` are those of `run`.
    Values are in the model's own units, or text such as "21degC".
    What the model warns of comes as a `StateWarning`.

    A call that raises `InputError` or `FmuError` changes nothing, if the model can save its state.
    Use it in a `with` statement, or call `close`.
    """

    def __init__(
        self,
        model: Spec,
        *,
        settings: Mapping[str, Any] | None = None,
        start: float | None = None,
        stop: float | None = None,
        interface: str | None = None,
        step: float | None = None,
        tolerance: float | None = None,
    ) -> None:
        step, start = sound_seconds("step", step, is_span=True), sound_seconds("start", start)
        slips: list[str] = []
        with ExitStack() as cleanup:
            opening = open_model(model, interface and interface_named(interface), slips)
            self._model = opened = cleanup.enter_context(opening)
            interface = opened.choose_interface(interface)
            values = resolve_settings(settings or {}, opened)
            self._stepper = stepper = cleanup.enter_context(opened.instantiate(interface))
            self._time = opened.default_span[0] if start is None else start
            self._inputs = by_column(opened.variables("input"))
            starts = {n: x for v in opened.variables("input") for n, x in start_values(v).items()}
            experiment = Experiment(
                sound_seconds("stop", stop), step, sound_tolerance(tolerance), lingers=True
            )
            stepper.initialize(self._time, starts | values, experiment)
            self._outputs = stepper.signals(opened.variables("output") or opened.states)
            self._outputs.get()
            stepper.warnings[:0] = slips
            self._pass_warnings_on()
            self._finalizer = weakref.finalize(self, cleanup.pop_all().close)
        self._known = self._inputs | by_column(opened.parameters) | opened.readable
        self._setters: dict[tuple[str, ...], Signals] = {}
        self._getters: dict[str, Signals] = {}
        self._given = starts | {name: x for name, x in values.items() if name in self._inputs}
        self._identity = opened.identity, interface
        self._hindrance = ""
        self._goes_back = not stepper.lacking("canGetAndSetFMUstate")
        # A step of our own FMUs changes nothing unless it succeeds.
        is_ours = isinstance(opened, Archive) and opened.is_ours
        self._is_atomic = is_ours and interface == CO_SIMULATION and step is None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Free the FMUs and their temporary files."""
        if self._finalizer.alive and not self._hindrance:
            with suppress(FmuError):
                self._stepper.terminate()
        self._hindrance = "The simulation is closed."
        self._finalizer()

    @property
    def time(self) -> float:
        """In seconds."""
        return self._time

    def __getitem__(self, name: str) -> Any:
        """The present value of any input, parameter, output or local variable."""
        self._require_usable()
        if name not in self._getters:
            if name not in self._known:
                raise InputError(f"There is no variable {name!r}.{did_you_mean(name, self._known)}")
            self._getters[name] = self._stepper.signals([self._known[name]])
        getter = self._getters[name]
        return getter.get()[getter.names.index(name)]

    def step(self, seconds: float, inputs: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """Advance with these inputs, which then hold on, and give the outputs at the end."""
        if self._hindrance or not 0.0 <= seconds < math.inf:
            self._require_usable()
            raise InputError(f"A step takes a finite number of seconds, 0 or more; got {seconds}.")
        inputs, end = inputs or {}, self._time + float(seconds)
        setter = self._setters.get(tuple(inputs))
        values = list(inputs.values())
        try:
            is_plain = not values or (setter is not None and math.isfinite(math.fsum(values)))
        except (TypeError, ValueError, OverflowError):
            is_plain = False
        if not is_plain:
            setter, values = self._read_inputs(inputs)
        if self._is_atomic:
            self._step_or_stay(setter, values, end)
        else:
            with self._undone_on_error():
                if setter:
                    setter.set(values)
                self._advance(end)
        if setter:
            self._given.update(zip(setter.names, values, strict=False))
        self._time = end
        outputs = dict(zip(self._outputs.names, self._outputs.get(), strict=False))
        if self._stepper.warnings:
            self._pass_warnings_on()
        return outputs

    def set(self, values: Mapping[str, Any]) -> None:
        """Change inputs, tunable parameters or states, at the present time."""
        self._require_usable()
        inputs = {name: x for name, x in values.items() if name in self._inputs}
        others = {n: self._read_other(n, x) for n, x in values.items() if n not in inputs}
        self._stepper.require_settable(others)
        setter, numbers = self._read_inputs(inputs)
        with self._undone_on_error():
            self._stepper.assign(others)
            setter.set(numbers)
            if self._stepper.follows_inputs:
                self._advance(self._time)
            self._outputs.get()
        self._given.update(zip(setter.names, numbers, strict=True))
        self._pass_warnings_on()

    def save(self) -> SavedState:
        """All that the simulation is now, with its time, inputs and parameters."""
        self._require_usable()
        self._require_going_back()
        is_portable = not self._stepper.lacking("canSerializeFMUstate")
        memory = self._stepper.save("bytes" if is_portable else "lasting"), dict(self._given)
        keeper = None if is_portable else self
        return SavedState(self._model.name, self._time, self._identity, memory, keeper)

    def restore(self, saved: SavedState) -> None:
        """Go back to a saved state, of this simulation or of another of the same model."""
        if not self._finalizer.alive:
            self._require_usable()
        if not isinstance(saved, SavedState):
            raise InputError(f"restore takes what save gave, and not {type(saved).__name__}.")
        if saved._identity != self._identity:
            raise InputError(
                f"That state belongs to {saved.model_name}, whose equations, settings or interface "
                f"are not those of this {self._model.name}."
            )
        if saved._keeper not in (None, self):
            raise InputError(
                f"{saved.model_name} keeps that state within the simulation that saved it."
            )
        memory, given = saved._memory
        self._stepper.restore(memory)
        self._time, self._given, self._hindrance = saved.time, dict(given), ""

    def _step_or_stay(self, setter: Signals | None, values: list[Any], end: float) -> None:
        try:
            if setter:
                setter.set(values)
            self._stepper.step(self._time, end)
            if self._stepper.warnings:
                self._stepper.require_fresh_outputs()
        except FmuError:
            if setter:
                setter.set([self._given[name] for name in setter.names])
            raise

    def _advance(self, end: float) -> None:
        goes_on = self._stepper.step(self._time, end)
        self._stepper.require_fresh_outputs()
        if not goes_on:
            self._hindrance = f"{self._model.name} has ended the run, at {end:.15g} s."

    @contextmanager
    def _undone_on_error(self) -> Iterator[None]:
        keeping: Keeping = "latest"
        saved = self._stepper.save(keeping) if self._goes_back else None
        try:
            yield
        except FmuError as error:
            self._hindrance = (
                f"{self._model.name} failed after {self._time:.15g} s, and cannot go back to "
                f"before that. Start a new Simulation. The cause was: {error}"
            )
            if saved is not None:
                with suppress(FmuError):
                    self._stepper.restore(saved)
                    self._hindrance = ""
            raise

    def _read_inputs(self, inputs: Mapping[str, Any]) -> tuple[Signals, list[Any]]:
        """Names that have passed once, and are all Reals, need no second look."""
        if wrong := [name for name in inputs if name not in self._inputs]:
            fix = (
                " Change it with set."
                if wrong[0] in self._known
                else did_you_mean(wrong[0], self._inputs)
            )
            raise InputError(f"{wrong[0]!r} is no input.{fix}")
        values = resolve_settings(inputs, self._model)
        variables = list(dict.fromkeys(self._inputs[name] for name in values))
        setter = self._stepper.inputs(variables)
        if setter.names == list(inputs) and all(v.type in REAL_TYPES for v in variables):
            self._setters[tuple(inputs)] = setter
        return setter, [values[name] for name in setter.names]

    def _read_other(self, name: str, value: Any) -> Any:
        if name not in self._known:
            raise InputError(f"There is no variable {name!r}.{did_you_mean(name, self._known)}")
        return read_value(name, self._known[name], value, self._model)

    def _require_usable(self) -> None:
        if self._hindrance:
            raise FmuError(self._hindrance)

    def _require_going_back(self) -> None:
        if not self._goes_back:
            parts = listed(self._stepper.lacking("canGetAndSetFMUstate"))
            raise FmuError(
                f"The state cannot be saved: {parts} does not declare canGetAndSetFMUstate."
            )

    def _pass_warnings_on(self) -> None:
        self._stepper.require_fresh_outputs()
        texts, self._stepper.warnings[:] = list(self._stepper.warnings), []
        for text in texts:
            warnings.warn(f"At {self._time:.15g} s: {text}", StateWarning, stacklevel=3)
