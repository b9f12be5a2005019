"""An FMU in Model Exchange, as a solver sees it."""

from collections.abc import Callable
from ctypes import POINTER, c_double
from typing import Any

import numpy as np

from ..columns import Columns, Reals, by_column
from ..ramps import Ramps, ramped
from .binary import Binary
from .signals import signals_of


class Equations:
    """The functions that get and set take a pointer and a size, and raise FMPy's exception."""

    def __init__(self, binary: Binary, ramps: tuple[Reals, Columns] | None) -> None:
        self.binary, self.may_roll_back = binary, False
        fmu, version, description = binary.fmu, binary.version, binary.archive.description
        self.state_count: int = description.numberOfContinuousStates
        self.indicator_count: int = description.numberOfEventIndicators or 0
        if version == 3:  # structural parameters may have changed the sizes
            self.state_count, self.indicator_count = (
                len(by_column(x.variable for x in unknowns if x.variable))
                for unknowns in (description.derivatives, description.eventIndicators)
            )
        self.get_states, self.set_states = fmu.getContinuousStates, fmu.setContinuousStates
        self.get_rates = fmu.getContinuousStateDerivatives if version == 3 else fmu.getDerivatives
        self.get_indicators, self.set_time = fmu.getEventIndicators, fmu.setTime
        times, columns = ramps or (np.empty(0), {})
        inputs = ramped(binary.archive.variables("input"), columns)
        self.ramps = Ramps(signals_of(binary, inputs), times, columns)

    @property
    def is_static(self) -> bool:
        return not (self.state_count or self.indicator_count)

    def get_nominals(self, target: Any, size: int) -> None:
        if self.binary.version == 1:
            self.binary.fmu.getNominalContinuousStates(target, size)
        else:
            self.binary.fmu.getNominalsOfContinuousStates(target, size)
        nominals = np.ctypeslib.as_array(target, (size,))
        nominals[:] = np.where(np.isfinite(nominals) & (nominals != 0.0), np.abs(nominals), 1.0)

    def move(self, time: float) -> None:
        self.set_time(time)
        self.ramps.apply(time)

    def complete_step(self) -> tuple[bool, bool]:
        """Whether the FMU asks for an event, and whether it asks to stop."""
        if self.binary.version == 1:
            return self.binary.fmu.completedIntegratorStep(), False
        has_event, ends = self.binary.fmu.completedIntegratorStep(not self.may_roll_back)
        return has_event, ends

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


def _read(get: Callable[[object, int], None], count: int) -> Reals:
    values = np.zeros(count)
    if count:
        get(values.ctypes.data_as(POINTER(c_double)), count)
    return values
