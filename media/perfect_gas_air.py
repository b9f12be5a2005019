"""Buildings.Media.Specialized.Air.PerfectGas, with the entropy and saturation curve of Air."""

from .arguments import align
from .limits import check_range
from .medium import constant
from .moist_air import MoistAir
from .ops import Real, minimum, reciprocal, sqrt
from .psychrometrics import humidity
from .state import AirState


class PerfectGasAir(MoistAir):
    """Moist air by the ideal gas law"""

    medium_name = "Moist air unsaturated perfect gas"

    def set_state_dTX(self, d: Real, T: Real, X: Real = None) -> AirState:
        d, T, X = align(d, T, self._water(X))
        check_range("d", d, "kg/m3", 0.0)
        return self.set_state_pTX(d * humidity.gas_constant(X) * T, T, X)

    def density(self, state: AirState) -> Real:
        return self.ideal_gas_density(state)

    def flow_work(self, state: AirState) -> Real:
        return self.gas_constant(state) * state.T

    def density_derp_T(self, state: AirState) -> Real:
        return 1.0 / self.flow_work(state)

    def density_derT_p(self, state: AirState) -> Real:
        return -self.density(state) / state.T

    def density_derX(self, state: AirState) -> tuple[Real, ...]:
        scale = -self.density(state) / self.gas_constant(state)
        return scale * self.steam.R, scale * self.dryair.R

    def isobaric_expansion_coefficient(self, state: AirState) -> Real:
        return 1.0 / state.T

    def isothermal_compressibility(self, state: AirState) -> Real:
        return reciprocal(state.p)

    def dynamic_viscosity(self, state: AirState) -> Real:
        return constant(1.85e-5, state)

    def velocity_of_sound(self, state: AirState) -> Real:
        return sqrt(self.isentropic_exponent(state) * self.flow_work(state))

    def X_saturation(self, state: AirState) -> Real:
        """X of saturated air at this p and T, in kg/kg. Near boiling it stops short of 1."""
        p_sat = minimum(self.saturation_pressure(state.T), 0.999 * state.p)
        return humidity.mass_fraction(state.p, p_sat)
