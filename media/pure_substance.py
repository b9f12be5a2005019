"""What the liquids have in common: Modelica's `PartialPureSubstance`."""

from abc import abstractmethod
from typing import ClassVar

from . import quantities as q
from .arguments import align
from .limits import is_quiet
from .medium import Medium
from .ops import Real
from .quantities import Quantity
from .state import State


class PureSubstance(Medium[State]):
    """A liquid of fixed composition. Its `*X` functions ignore X."""

    reference_X = (1.0,)
    input_sets: ClassVar[dict[str, tuple[Quantity, ...]]] = {
        "pT": (q.p, q.T),
        "ph": (q.p, q.h),
        "ps": (q.p, q.s),
    }
    quantities = Medium.quantities | {q.nu: "momentum_diffusivity"}

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if hasattr(cls, "medium_name"):
            cls.substance_names = (cls.medium_name,)

    def set_state_pT(self, p: Real, T: Real) -> State:
        """The state from p in Pa and T in K."""
        p, T = align(p, T)
        self._check(p, T)
        state = State(p, T)
        if not is_quiet.get():
            self.warn_if_unusual(state)
        return state

    @abstractmethod
    def set_state_ph(self, p: Real, h: Real) -> State:
        """The state from p in Pa and h in J/kg."""

    @abstractmethod
    def set_state_ps(self, p: Real, s: Real) -> State:
        """The state from p in Pa and s in J/(kg.K)."""

    @abstractmethod
    def set_state_dT(self, d: Real, T: Real) -> State:
        """The state from d in kg/m3 and T in K. An incompressible liquid refuses it."""

    def momentum_diffusivity(self, state: State) -> Real:
        """The kinematic viscosity of a state, in m2/s."""
        return self.dynamic_viscosity(state) / self.density(state)

    def set_state_pTX(self, p: Real, T: Real, X: Real = None) -> State:
        return self.set_state_pT(p, T)

    def set_state_phX(self, p: Real, h: Real, X: Real = None) -> State:
        return self.set_state_ph(p, h)

    def set_state_psX(self, p: Real, s: Real, X: Real = None) -> State:
        return self.set_state_ps(p, s)

    def set_state_dTX(self, d: Real, T: Real, X: Real = None) -> State:
        return self.set_state_dT(d, T)

    def density_pT(self, p: Real, T: Real) -> Real:
        """Density, in kg/m3, from p and T."""
        return self.density_pTX(p, T)

    def density_ph(self, p: Real, h: Real) -> Real:
        """Density, in kg/m3, from p and h."""
        return self.density_phX(p, h)

    def density_ps(self, p: Real, s: Real) -> Real:
        """Density, in kg/m3, from p and s."""
        return self.density_psX(p, s)

    def temperature_ph(self, p: Real, h: Real) -> Real:
        """Temperature, in K, from p and h."""
        return self.temperature_phX(p, h)

    def temperature_ps(self, p: Real, s: Real) -> Real:
        """Temperature, in K, from p and s."""
        return self.temperature_psX(p, s)

    def specific_enthalpy_pT(self, p: Real, T: Real) -> Real:
        """Specific enthalpy, in J/kg, from p and T."""
        return self.specific_enthalpy_pTX(p, T)

    def specific_enthalpy_ps(self, p: Real, s: Real) -> Real:
        """Specific enthalpy, in J/kg, from p and s."""
        return self.specific_enthalpy_psX(p, s)

    def specific_enthalpy_dT(self, d: Real, T: Real) -> Real:
        """Specific enthalpy, in J/kg, from d and T."""
        return self.specific_enthalpy(self.set_state_dT(d, T))

    def pressure_dT(self, d: Real, T: Real) -> Real:
        """Pressure, in Pa, from d and T."""
        return self.set_state_dT(d, T).p
