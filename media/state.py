"""The records that describe a fluid's state."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from .constants import T_0
from .reals import Real


class _Labelled:
    """Has room for the labels of the pandas or xarray data that it was made from."""

    __slots__ = ("_axes_of_arguments",)


@dataclass(slots=True)
class State(_Labelled):
    """Pressure `p` in Pa and temperature `T` in K.

    Get one from a medium's `set_state_*`, which checks the range.
    """

    p: Real
    T: Real


@dataclass(slots=True)
class AirState(State):
    """A state of moist air, with the water mass fraction `X` in kg/kg."""

    X: Real


@dataclass(frozen=True)
class BaseProperties:
    """The variables of Modelica's `BaseProperties`.

    `d` is in kg/m3, `h` and `u` in J/kg, `R_s` in J/(kg.K) and `MM` in kg/mol. For air, `X` is the
    water mass fraction in kg/kg.
    """

    state: State
    d: Real
    h: Real
    u: Real
    R_s: Real
    MM: Real
    X: Real
    Xi: tuple[Real, ...]

    @property
    def p(self) -> Real:
        """Absolute pressure, in Pa."""
        return self.state.p

    @property
    def T(self) -> Real:
        """Temperature, in K."""
        return self.state.T

    @property
    def T_degC(self) -> Real:
        """Temperature, in °C."""
        return self.state.T - T_0

    @property
    def p_bar(self) -> Real:
        """Absolute pressure, in bar."""
        return self.state.p / 1e5


class Properties(Mapping[str, Real]):
    """Every quantity of a state by name, each computed only when it is read."""

    __slots__ = ("_functions", "_state", "known")

    def __init__(
        self,
        state: State | None,
        functions: Mapping[str, Callable[[Any], Real]],
        known: dict[str, Real],
    ) -> None:
        self._state = state
        self._functions = functions
        self.known = known  # values, or partials that give them, which win over the functions

    def __getitem__(self, name: str) -> Real:
        if name not in self.known:
            return self._functions[name](self._state)
        value = self.known[name]
        return value() if type(value) is partial else value

    def __contains__(self, name: object) -> bool:
        return name in self._functions

    def __iter__(self) -> Iterator[str]:
        return iter(self._functions)

    def __len__(self) -> int:
        return len(self._functions)

    def __repr__(self) -> str:
        return repr(dict(self))
