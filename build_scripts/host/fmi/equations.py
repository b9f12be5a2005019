"""What a solver sees of Model Exchange: one FMU's equations, or those of several joined."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from ctypes import POINTER, byref, c_double, c_int, c_size_t, c_void_p
from typing import Any, NamedTuple

import numpy as np

from ..columns import Columns, Reals, by_column
from ..ramps import Ramps, ramped
from .binary import Binary
from .logs import WARNING
from .signals import signals_of

VectorCall = Callable[[Any, int], None]
"""Takes a pointer to the numbers, and how many there are."""


class Update(NamedTuple):
    """The outcome of one round at an event."""

    needs_another: bool
    ends: bool
    next_event: float


class Equations(ABC):
    """Its methods raise `FmuError`. If that is `Discarded`, a solver may try another state."""

    state_count: int
    indicator_count: int
    ramps: Ramps
    get_states: VectorCall
    set_states: VectorCall
    get_rates: VectorCall
    get_indicators: VectorCall

    @property
    @abstractmethod
    def nominals(self) -> Reals: ...

    @abstractmethod
    def set_time(self, time: float) -> None: ...

    @abstractmethod
    def complete_step(self) -> tuple[bool, bool]:
        """Whether it asks for an event, and whether it asks to stop."""

    @abstractmethod
    def enter_event_mode(self) -> None: ...

    @abstractmethod
    def update(self) -> Update: ...

    @abstractmethod
    def leave_event_mode(self) -> None: ...

    @abstractmethod
    def allow_roll_back(self) -> None:
        """Withdraw the promise that it never goes back."""

    @property
    def is_static(self) -> bool:
        return not (self.state_count or self.indicator_count)

    def get_nominals(self, target: Any, size: int) -> None:
        np.ctypeslib.as_array(target, (size,))[:] = self.nominals

    def move(self, time: float) -> None:
        self.set_time(time)
        self.ramps.apply(time)

    @property
    def states(self) -> Reals:
        return _read(self.get_states, self.state_count)

    @states.setter
    def states(self, values: Reals) -> None:
        if self.state_count:
            pointer = np.ascontiguousarray(values).ctypes.data_as(POINTER(c_double))
            self.set_states(pointer, self.state_count)

    @property
    def rates(self) -> Reals:
        return _read(self.get_rates, self.state_count)

    @property
    def indicators(self) -> Reals:
        return _read(self.get_indicators, self.indicator_count)


class FmuEquations(Equations):
    """What a solver calls at each step goes straight to C, past FMPy."""

    def __init__(self, binary: Binary, ramps: tuple[Reals, Columns] | None) -> None:
        self._binary, version, description = binary, binary.version, binary.archive.description
        self.first_update: Sequence[Any] | None = None
        """FMI 1's initialization is the first round of the event at the start."""

        self.state_count = description.numberOfContinuousStates
        self.indicator_count = description.numberOfEventIndicators or 0
        if version == 3:  # structural parameters may have changed the sizes
            self.state_count, self.indicator_count = (
                len(by_column(x.variable for x in unknowns if x.variable))
                for unknowns in (description.derivatives, description.eventIndicators)
            )
        self._instance, self._time = c_void_p(binary.fmu.component), c_double()
        self._set_time = binary.function("SetTime")
        rates = "GetContinuousStateDerivatives" if version == 3 else "GetDerivatives"
        self.get_states = self._vector_call("GetContinuousStates", self.state_count)
        self.set_states = self._vector_call("SetContinuousStates", self.state_count)
        self.get_rates = self._vector_call(rates, self.state_count)
        self.get_indicators = self._vector_call("GetEventIndicators", self.indicator_count)
        element = description.modelExchange
        self._reports_steps = version == 1 or bool(element and element.needsCompletedIntegratorStep)
        self._complete = binary.function("CompletedIntegratorStep")
        # An int holds the Boolean of each version.
        self._forgets, self._has_event, self._ends = c_int(1), c_int(), c_int()
        self._outcome: tuple[object, ...] = (byref(self._has_event),)
        if version > 1:
            self._outcome = (self._forgets, *self._outcome, byref(self._ends))
        times, columns = ramps or (np.empty(0), {})
        inputs = ramped(binary.archive.variables("input"), columns)
        self.ramps = Ramps(signals_of(binary, inputs), times, columns)

    @property
    def nominals(self) -> Reals:
        is_first = self._binary.version == 1
        name = "GetNominalContinuousStates" if is_first else "GetNominalsOfContinuousStates"
        nominals = _read(self._vector_call(name, self.state_count), self.state_count)
        return np.where(np.isfinite(nominals) & (nominals != 0.0), np.abs(nominals), 1.0)

    def set_time(self, time: float) -> None:
        self._time.value = time
        if not 0 <= (status := self._set_time(self._instance, self._time)) <= WARNING:
            self._binary.fail("SetTime", status)

    def complete_step(self) -> tuple[bool, bool]:
        if not self._reports_steps:
            return False, False
        self._has_event.value = self._ends.value = 0
        if not 0 <= (status := self._complete(self._instance, *self._outcome)) <= WARNING:
            self._binary.fail("CompletedIntegratorStep", status)
        return bool(self._has_event), bool(self._ends)

    def enter_event_mode(self) -> None:
        if self._binary.version > 1:
            with self._binary.failures():
                self._binary.fmu.enterEventMode()

    def update(self) -> Update:
        version = self._binary.version
        name = ("eventUpdate", "newDiscreteStates", "updateDiscreteStates")[version - 1]
        with self._binary.failures():
            event = self.first_update or getattr(self._binary.fmu, name)()
        self.first_update = None
        again, ends = (not event[0], event[3]) if version == 1 else event[:2]
        return Update(bool(again), bool(ends), event[5] if event[4] else math.inf)

    def leave_event_mode(self) -> None:
        if self._binary.version > 1:
            with self._binary.failures():
                self._binary.fmu.enterContinuousTimeMode()

    def allow_roll_back(self) -> None:
        self._forgets.value = 0

    def _vector_call(self, name: str, count: int) -> VectorCall:
        binary, instance, size = self._binary, self._instance, c_size_t(count)
        function = binary.function(name)

        def call(pointer: Any, _: int) -> None:
            if count and not 0 <= (status := function(instance, pointer, size)) <= WARNING:
                binary.fail(name, status)

        return call


def _read(get: VectorCall, count: int) -> Reals:
    values = np.zeros(count)
    if count:
        get(values.ctypes.data_as(POINTER(c_double)), count)
    return values
