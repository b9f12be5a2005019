"""A state of water, and the two phases that make it up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...ops import Real, maximum, minimum
from ...state import State
from . import if97, transport
from .if97 import Phase
from .sparing import only_where

_FIELDS = len(Phase._fields)


@dataclass
class WaterState(State):
    """A state of water, with the steam's share x of the mass. It keeps what was computed of it."""

    x: Real

    def __setattr__(self, name: str, value: Any) -> None:
        for computed in ("_temperatures", "phases", "viscosities"):
            self.__dict__.pop(computed, None)
        object.__setattr__(self, name, value)

    @property
    def is_wet(self) -> Real:
        """Whether both liquid and steam are present."""
        return self.x * (1.0 - self.x) > 0.0

    @cached_property
    def phases(self) -> tuple[Phase, Phase]:
        """The liquid and the steam. One that is not there has no meaning."""
        T_liquid, T_steam = self._temperatures
        liquid = only_where(self.x != 1.0, _FIELDS, if97.liquid, self.p, T_liquid)
        steam = only_where(self.x != 0.0, _FIELDS, if97.steam, self.p, T_steam)
        return Phase(*liquid), Phase(*steam)

    @cached_property
    def viscosities(self) -> list[Real]:
        """The dynamic viscosity of the liquid and of the steam, in Pa.s."""
        return self._of_each_phase(transport.viscosity)

    @property
    def conductivities(self) -> list[Real]:
        """The thermal conductivity of the liquid and of the steam, in W/(m.K)."""
        return self._of_each_phase(transport.conductivity, self.viscosities)

    def mixed(self, *names: str) -> list[Real]:
        """The mixture's values of these fields of `Phase`."""
        liquid, steam = self.phases
        return [self.by_mass(getattr(liquid, name), getattr(steam, name)) for name in names]

    def by_mass(self, liquid: Real, steam: Real) -> Real:
        """The mean of the two values by mass, in their own unit."""
        return (1.0 - self.x) * liquid + self.x * steam

    @cached_property
    def _temperatures(self) -> tuple[Real, Real]:
        """Symbols compute the absent phase too, so it stays at the edge of its region."""
        T_liquid, T_steam = if97.edges(self.p)
        return minimum(self.T, T_liquid), maximum(self.T, T_steam)

    def _of_each_phase(self, function: Callable[..., Real], *pairs: Sequence[Real]) -> list[Real]:
        """`function(phase, T, ...)` for the liquid and the steam, each with its own of `pairs`."""

        def apply(*values: Real) -> tuple[Real]:
            return (function(Phase(*values[:_FIELDS]), *values[_FIELDS:]),)

        each = zip((1.0, 0.0), self.phases, self._temperatures, *pairs, strict=True)
        return [
            only_where(self.x != absent, 1, apply, *phase, *rest)[0]
            for absent, phase, *rest in each
        ]
