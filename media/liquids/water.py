"""Buildings.Media.Specialized.Water.TemperatureDependentDensity."""

from ..arguments import elementwise
from ..ops import Real, exp, polynomial, where
from ..state import State
from .incompressible import IncompressibleLiquid

# Density is a cubic in T from 5 °C to 100 °C, and its tangent beyond, where a cubic would bend.
_T_COLD, _T_HOT = 278.15, 373.15
_COLD = (1011.9695761, -0.042860825)
_CUBIC = (254.900074971947, 6.5619527954075, -0.01813488505, 0.000015009)
_HOT = (1220.35045233, -0.7025109)
_CUBIC_SLOPE = tuple(n * c for n, c in enumerate(_CUBIC))[1:]

_NU_COLD = (1.44011135763e-05, -4.63023776563e-08)
_LOG_NU = (40.4003044106506, -0.312920238272193, 0.00080910285895, -7.22111e-7)  # of mm²/s


class Water(IncompressibleLiquid):
    """Liquid water with temperature-dependent density"""

    medium_name = "WaterDetailed"

    def density(self, state: State) -> Real:
        T = state.T
        warm = where(T < _T_HOT, polynomial(T, _CUBIC), polynomial(T, _HOT))
        return where(T < _T_COLD, polynomial(T, _COLD), warm)

    def density_derT_p(self, state: State) -> Real:
        T = state.T
        warm = where(T >= _T_HOT, _HOT[1], polynomial(T, _CUBIC_SLOPE))
        return where(T < _T_COLD, _COLD[1], warm)

    def flow_work(self, state: State) -> Real:
        return self.reference_p / self.density(state)

    @elementwise
    def kinematic_viscosity(self, T: Real) -> Real:
        """Kinematic viscosity, in m2/s, from the temperature alone."""
        return where(T < _T_COLD, polynomial(T, _NU_COLD), 1e-6 * exp(polynomial(T, _LOG_NU)))

    def dynamic_viscosity(self, state: State) -> Real:
        return self.density(state) * self.kinematic_viscosity(state.T)

    def thermal_conductivity(self, state: State) -> Real:
        """Thermal conductivity, in W/(m.K), after Ramires et al. (1995)."""
        return 0.6065 * polynomial(state.T / 298.15, (-1.48445, 4.12292, -1.63866))
