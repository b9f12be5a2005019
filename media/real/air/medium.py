"""The medium. Its states and measures of humidity come from its chart."""

from ...arguments import align, elementwise
from ...constants import H2O, N2, T_0, GasProperties
from ...limits import check_range, reject
from ...moist_air import MoistAir
from ...ops import Real, exp, maximum, reciprocal, sqrt
from ...psychrometrics.saturation import P_TRIPLE, check_temperature, within_range
from ...state import AirState
from . import gas, saturation, transport
from .chart import TOO_FOGGY, RealChart, check_convergence
from .gas import MM_AIR, MM_WATER, Point, R, Sum

# Where the coefficients were fitted.
_T_LOWEST, _T_HIGHEST, _P_HIGHEST = 173.15, 473.15, 2e6
_LEAST_Z = 0.7  # saturated air stays above 0.9


class RealAir(MoistAir):
    """Moist air as a real gas, after ASHRAE RP-1485

    Enthalpy and entropy are zero for dry air at 0 °C and 101325 Pa, and for liquid water at its
    triple point. All water counts as vapour, even past saturation.
    """

    medium_name = "Moist air real gas"
    fluid_constants = (H2O, N2)
    chart = RealChart()
    dryair = GasProperties(MM_AIR, R / MM_AIR, MoistAir.dryair.cp)
    steam = GasProperties(MM_WATER, R / MM_WATER, MoistAir.steam.cp)
    MMX, k_mair = (MM_WATER, MM_AIR), RealChart.k
    liquid_entropy = 0.0

    def __init__(self, T_min: Real = 200.0, T_max: Real = 423.15) -> None:
        super().__init__(T_min, T_max)
        check_range("T_min", self.T_min, "K", _T_LOWEST, _T_HIGHEST)
        check_range("T_max", self.T_max, "K", _T_LOWEST, _T_HIGHEST)

    def set_state_psX(self, p: Real, s: Real, X: Real = None) -> AirState:
        p, s, X = align(p, s, self._water(X))
        check_range("p", p, "Pa", 0.0, _P_HIGHEST)
        n, x = gas.moles(X)
        T = _T_HIGHEST  # hot, where the gas is nearly ideal
        for _ in range(6):
            point = Point(p, within_range(T), x)
            T = point.T * exp((s / (R * n) - point.entropy()) / point(gas.CP))
        check_convergence(point.T, T, X)
        return self.set_state_pTX(p, T, X)

    def set_state_dTX(self, d: Real, T: Real, X: Real = None) -> AirState:
        d, T, X = align(d, T, self._water(X))
        check_range("d", d, "kg/m3", 0.0)
        check_range("T", T, "K", self.T_min, self.T_max)
        n, x = gas.moles(X)
        # p = ideal Z is a quadratic in p, here in bar.
        ideal, (_, B, D) = 1e-5 * d * n * R * T, Point(0.0, T, x).by_pressure(gas.Z)
        linear = 1.0 - ideal * B
        root = sqrt(maximum(linear * linear - 4.0 * ideal * ideal * D, 0.0))
        return self.set_state_pTX(2e5 * ideal / maximum(linear + root, 1e-3), T, X)

    def _solve(
        self, pair: tuple[str, str], warns: bool, p: Real, *values: Real
    ) -> tuple[Real, ...]:
        check_range("p", p, "Pa", 0.0, _P_HIGHEST)
        return super()._solve(pair, warns, p, *values)

    # The gas.

    def compressibility_factor(self, state: AirState) -> Real:
        """Z = p / (d R_s T), which has no unit."""
        Z = _at(state, gas.Z)
        reject(Z < _LEAST_Z, "X", state.X, "kg/kg", TOO_FOGGY, 0.0)
        return Z

    def gas_constant(self, state: AirState) -> Real:
        return R * gas.moles(state.X)[0]

    def molar_mass(self, state: AirState) -> Real:
        return 1.0 / gas.moles(state.X)[0]

    def flow_work(self, state: AirState) -> Real:
        return self.gas_constant(state) * state.T * self.compressibility_factor(state)

    def density(self, state: AirState) -> Real:
        return state.p / self.flow_work(state)

    def ideal_gas_density(self, state: AirState) -> Real:
        return state.p / (self.gas_constant(state) * state.T)

    def specific_entropy(self, state: AirState) -> Real:
        return self.gas_constant(state) * _point(state).entropy()

    def specific_heat_capacity_cp(self, state: AirState) -> Real:
        return self.gas_constant(state) * _at(state, gas.CP)

    def specific_heat_capacity_cv(self, state: AirState) -> Real:
        cp, expansion, compression = map(_point(state), (gas.CP, gas.EXPANSION, gas.COMPRESSION))
        return self.gas_constant(state) * (cp - expansion * expansion / compression)

    def der_specific_heat_capacity_cp(self, state: AirState, der_state: AirState) -> Real:
        der_R_s = (self.steam.R - self.dryair.R) * der_state.X
        return der_R_s * _at(state, gas.CP) + self.gas_constant(state) * _rate(
            state, der_state, gas.CP
        )

    def der_specific_heat_capacity_cv(self, state: AirState, der_state: AirState) -> Real:
        der_R_s = (self.steam.R - self.dryair.R) * der_state.X
        expansion = _at(state, gas.EXPANSION)
        ratio = expansion / _at(state, gas.COMPRESSION)
        rates = [_rate(state, der_state, f) for f in (gas.EXPANSION, gas.COMPRESSION)]
        der_gap = der_R_s * expansion + self.gas_constant(state) * (
            2.0 * rates[0] - ratio * rates[1]
        )
        return self.der_specific_heat_capacity_cp(state, der_state) - ratio * der_gap

    def isobaric_expansion_coefficient(self, state: AirState) -> Real:
        return _at(state, gas.EXPANSION) / (state.T * self.compressibility_factor(state))

    def isothermal_compressibility(self, state: AirState) -> Real:
        return (
            reciprocal(state.p) * _at(state, gas.COMPRESSION) / self.compressibility_factor(state)
        )

    def isentropic_exponent(self, state: AirState) -> Real:
        """The exponent of p v^κ, which has no unit. It is cp / cv only in an ideal gas."""
        Z = self.compressibility_factor(state)
        return super().isentropic_exponent(state) * Z / _at(state, gas.COMPRESSION)

    def velocity_of_sound(self, state: AirState) -> Real:
        return sqrt(self.isentropic_exponent(state) * self.flow_work(state))

    def density_derp_T(self, state: AirState) -> Real:
        Z = self.compressibility_factor(state)
        return _at(state, gas.COMPRESSION) / (Z * self.flow_work(state))

    def density_derT_p(self, state: AirState) -> Real:
        return -self.density(state) * self.isobaric_expansion_coefficient(state)

    def density_derp_h(self, state: AirState) -> Real:
        beta, cp = self.isobaric_expansion_coefficient(state), self.specific_heat_capacity_cp(state)
        return self.density_derp_T(state) + beta * (1.0 - state.T * beta) / cp

    def density_derX(self, state: AirState) -> tuple[Real, ...]:
        """Each substance's slope is -d² times its partial volume."""
        n, point = gas.moles(state.X)[0], _point(state)
        more = gas.per_kg_by_X(point, gas.Z, gas.Z_BY_X, n) / (n * point(gas.Z))
        d = self.density(state)
        return -d * (1.0 + (1.0 - state.X) * more), -d * (1.0 - state.X * more)

    def dynamic_viscosity(self, state: AirState) -> Real:
        return transport.viscosity(state.p, state.T, gas.moles(state.X)[1])

    def thermal_conductivity(self, state: AirState) -> Real:
        return transport.conductivity(state.p, state.T, gas.moles(state.X)[1])

    # Saturation.

    @elementwise
    def saturation_pressure(self, T_sat: Real) -> Real:
        """Of pure water or ice, in Pa. Saturated air holds `enhancement_factor` times as much."""
        check_temperature(T_sat)
        return saturation.pure_curve(P_TRIPLE, T_0 / T_sat, over_ice=True).exp().p

    @elementwise
    def enhancement_factor(self, p: Real, T: Real) -> Real:
        """The vapour pressure of saturated air over that of pure water. It has no unit."""
        check_range("p", p, "Pa", 0.0, _P_HIGHEST)
        return self.chart.saturation(p, T, True) / self.saturation_pressure(T)

    # Functions of temperature: air and liquid at the reference pressure, and vapour at none.

    @elementwise
    def enthalpy_of_gas(self, T: Real, X: Real) -> Real:
        return self.chart.enthalpy(self.reference_p, T, X)

    @elementwise
    def enthalpy_of_dry_air(self, T: Real) -> Real:
        return self.chart.enthalpy(self.reference_p, T, 0.0)

    @elementwise
    def enthalpy_of_condensing_gas(self, T: Real) -> Real:
        return self.chart.enthalpy(0.0, T, 1.0)

    @elementwise
    def enthalpy_of_liquid(self, T: Real) -> Real:
        return saturation.liquid_enthalpy(self.reference_p, T)[0]

    @elementwise
    def enthalpy_of_vaporization(self, T: Real) -> Real:
        """The heat that turns saturated liquid into saturated vapour, in J/kg."""
        check_range("T", T, "K", _T_LOWEST, _T_HIGHEST)
        p_sat = saturation.liquid(T_0 / T).exp().p
        return self.chart.enthalpy(p_sat, T, 1.0) - saturation.liquid_enthalpy(p_sat, T)[0]

    @elementwise
    def der_enthalpy_of_dry_air(self, T: Real, der_T: Real) -> Real:
        return self.chart.enthalpy_slopes(self.reference_p, T, 0.0)[0] * der_T

    @elementwise
    def der_enthalpy_of_condensing_gas(self, T: Real, der_T: Real) -> Real:
        return self.chart.enthalpy_slopes(0.0, T, 1.0)[0] * der_T

    @elementwise
    def der_enthalpy_of_liquid(self, T: Real, der_T: Real) -> Real:
        return saturation.liquid_enthalpy(self.reference_p, T)[1] * der_T

    enthalpy_of_non_condensing_gas = enthalpy_of_dry_air
    der_enthalpy_of_non_condensing_gas = der_enthalpy_of_dry_air


def _point(state: AirState) -> Point:
    return Point(state.p, state.T, gas.moles(state.X)[1])


def _at(state: AirState, f: Sum) -> Real:
    return _point(state)(f)


def _rate(state: AirState, der_state: AirState, f: Sum) -> Real:
    point, der_x = _point(state), gas.x_by_X(gas.moles(state.X)[0]) * der_state.X
    return (
        point(f.by_log_p()) * der_state.p / state.p
        + point(f.by_log_T()) * der_state.T / state.T
        + point(f.by_x()) * der_x
    )
