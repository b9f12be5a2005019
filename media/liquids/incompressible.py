"""The equations that Buildings' liquids share."""

from typing import ClassVar

from ..arguments import elementwise
from ..constants import CP_LIQUID, H2O, MM_LIQUID, FluidConstants
from ..medium import UndefinedPropertyError, constant
from ..ops import Real, exp, log
from ..pure_substance import PureSubstance
from ..state import State
from .boiling import warn_if_boiling


class IncompressibleLiquid(PureSubstance):
    """A liquid of constant heat capacity, whose enthalpy is zero at 0 °C and ignores pressure."""

    fluid_constants: ClassVar[tuple[FluidConstants, ...]] = (H2O,)
    thermo_states = "T"
    single_state = True
    fixed_X = True
    reference_p = p_default = 300000.0

    cp_const: Real = CP_LIQUID
    MM_const: Real = MM_LIQUID
    a_const = 1484.0

    def __init__(self, T_min: Real = 272.15, T_max: Real = 403.15) -> None:
        super().__init__(T_min, T_max)

    @property
    def cv_const(self) -> Real:
        """The heat capacity at constant volume, in J/(kg.K). It equals `cp_const`."""
        return self.cp_const

    def set_state_ph(self, p: Real, h: Real) -> State:
        return self.set_state_pT(p, self.reference_T + h / self.cp_const)

    def set_state_ps(self, p: Real, s: Real) -> State:
        return self.set_state_pT(p, self.reference_T * exp(s / self.cv_const))

    def set_state_dT(self, d: Real, T: Real) -> State:
        raise UndefinedPropertyError(
            f"{type(self).__name__} is incompressible, so its pressure cannot be computed from "
            "density and temperature. Use LinearFluid for that."
        )

    def warn_if_unusual(self, state: State) -> None:
        warn_if_boiling(state)

    def specific_enthalpy(self, state: State) -> Real:
        return self.enthalpy_of_liquid(state.T)

    @elementwise
    def enthalpy_of_liquid(self, T: Real) -> Real:
        """Specific enthalpy, in J/kg, from the temperature alone."""
        return (T - self.reference_T) * self.cp_const

    @elementwise
    def der_enthalpy_of_liquid(self, T: Real, der_T: Real) -> Real:
        """The rate of `enthalpy_of_liquid`, in J/(kg.s), for `der_T` in K/s."""
        return self.cp_const * der_T + 0.0 * T

    def specific_entropy(self, state: State) -> Real:
        return self.cv_const * log(state.T / self.reference_T)

    def specific_heat_capacity_cp(self, state: State) -> Real:
        return constant(self.cp_const, state)

    def specific_heat_capacity_cv(self, state: State) -> Real:
        return constant(self.cv_const, state)

    def der_specific_heat_capacity_cp(self, state: State, der_state: State) -> Real:
        """The rate of the heat capacity, in J/(kg.K.s), which is zero."""
        return constant(0.0, state)

    der_specific_heat_capacity_cv = der_specific_heat_capacity_cp

    def molar_mass(self, state: State) -> Real:
        return constant(self.MM_const, state)

    def gas_constant(self, state: State) -> Real:
        return constant(0.0, state)

    def velocity_of_sound(self, state: State) -> Real:
        """The speed of sound of real water, in m/s. In these equations it is unbounded."""
        return constant(self.a_const, state)

    def density_derp_T(self, state: State) -> Real:
        return constant(0.0, state)

    def isothermal_compressibility(self, state: State) -> Real:
        return constant(0.0, state)

    def isobaric_expansion_coefficient(self, state: State) -> Real:
        return 0.0 - self.density_derT_p(state) / self.density(state)
