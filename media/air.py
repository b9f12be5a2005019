"""Buildings.Media.Air."""

from .constants import P_ATM
from .limits import check_range
from .medium import UndefinedPropertyError, constant
from .moist_air import MoistAir
from .ops import Real, reciprocal
from .state import AirState


class Air(MoistAir):
    """Moist air whose density depends on pressure alone

    That decouples a building's flow network from its heat balance, so models solve faster.
    For buoyancy or volume flow use `ideal_gas_density`.
    """

    medium_name = "Air"

    p_stp = P_ATM
    d_stp = 1.2

    def set_state_dTX(self, d: Real, T: Real, X: Real = None) -> AirState:
        check_range("d", d, "kg/m3", 0.0)
        return self.set_state_pTX(d * self.p_stp / self.d_stp, T, X)

    def density(self, state: AirState) -> Real:
        return state.p * self.d_stp / self.p_stp

    def flow_work(self, state: AirState) -> Real:
        return constant(self.p_stp / self.d_stp, state)

    def density_derp_T(self, state: AirState) -> Real:
        return constant(self.d_stp / self.p_stp, state)

    def density_derT_p(self, state: AirState) -> Real:
        return constant(0.0, state)

    def isobaric_expansion_coefficient(self, state: AirState) -> Real:
        return constant(0.0, state)

    def isothermal_compressibility(self, state: AirState) -> Real:
        return reciprocal(state.p)

    def dynamic_viscosity(self, state: AirState) -> Real:
        """Dynamic viscosity, in Pa.s. It is that of dry air, linearised at 20 °C."""
        return 4.89493640395e-08 * state.T + 3.88335940547e-06

    def velocity_of_sound(self, state: AirState) -> Real:
        raise UndefinedPropertyError(
            "Air's density ignores temperature, so its equations give 290.6 m/s in every state, "
            "which is not the speed of sound of air. Use PerfectGasAir for that."
        )
