"""The medium: its states, its properties and the limits of its regions."""

from typing import ClassVar

from ... import quantities as q
from ...arguments import align, as_real
from ...constants import H2O, MM_LIQUID
from ...limits import check_positive, check_range, reject
from ...medium import constant
from ...ops import Real, maximum, minimum, smooth_step, sqrt, where
from ...pure_substance import PureSubstance
from ...quantities import Quantity
from ...state import State
from . import if97, inverses
from .state import WaterState

_p = q.p.but(nominal=1e6, max=if97.P_HIGHEST)
_T = q.T.but(min=if97.T_LOWEST)  # with no maximum here, a block names the region beyond it
_h, _s = q.h.but(nominal=2e6), q.s.but(nominal=5e3)
_x = Quantity("x", "1", "Steam quality: 0 for liquid, 1 for steam", nominal=1.0, min=0.0, max=1.0)
_T_sat = q.T.but(name="T_sat", description="Saturation temperature at p")
_p_sat = q.p.but(name="p_sat", description="Saturation pressure at T")
_a = Quantity("a", "m/s", "Speed of sound", nominal=1e3, min=0.0)

_SLACK = 1.0 + 1e-12  # a state on an edge comes back from a round trip a little beyond it
_REGION_3 = "IF97's region 3, near the critical point, which RealWater does not cover"
_REGION_5 = "is above {limit}, in IF97's region 5 or beyond, which RealWater does not cover"


class RealWater(PureSubstance):
    """Water and steam by IAPWS-IF97

    It covers the liquid, the steam and their mixture: regions 1, 2 and 4. In the mixture, cp, cv,
    the speed of sound and the slopes at constant p or T are those at constant x.
    """

    medium_name = "WaterIF97"
    fluid_constants = (H2O,)
    thermo_states = "ph"
    single_state = False
    fixed_X = True
    reference_p = p_default = 300000.0

    input_sets: ClassVar[dict[str, tuple[Quantity, ...]]] = {
        "pT": (_p, _T),
        "ph": (_p, _h),
        "ps": (_p, _s),
        "px": (_p, _x),
        "Tx": (_T, _x),
    }
    quantities = {
        {q.p: _p, q.h: _h, q.s: _s}.get(quantity, quantity): method
        for quantity, method in PureSubstance.quantities.items()
    } | {
        _x: "vapor_quality",
        _T_sat: "_saturation_temperature",
        _p_sat: "_saturation_pressure",
        _a: "velocity_of_sound",
    }

    def __init__(self, T_min: Real = if97.T_LOWEST, T_max: Real = if97.T_HIGHEST) -> None:
        check_range("T_min", T_min, "K", if97.T_LOWEST)
        reject(T_max > if97.T_HIGHEST * _SLACK, "T_max", T_max, "K", _REGION_5, if97.T_HIGHEST)
        super().__init__(T_min, T_max)

    # States.

    def set_state_pT(self, p: Real, T: Real) -> WaterState:
        """Liquid up to and at the boiling point, and steam above it."""
        p, T = align(p, T)
        self._check(p, T)
        T_liquid, T_steam = if97.edges(p)
        _refuse_region_3("T", "K", T, T_liquid * _SLACK, T_steam / _SLACK, p > if97.P_REGION_3)
        middle = where(p < if97.P_LOWEST, 0.0, 0.5 * (T_liquid + T_steam))
        return WaterState(*align(p, T, where(middle < T, 1.0, 0.0)))

    def set_state_ph(self, p: Real, h: Real) -> WaterState:
        return self._on_isobar(inverses.enthalpy, q.h, *align(p, h))

    def set_state_ps(self, p: Real, s: Real) -> WaterState:
        return self._on_isobar(inverses.entropy, q.s, *align(p, s))

    def set_state_px(self, p: Real, x: Real) -> WaterState:
        """The boiling mixture from p in Pa and the steam's share x of the mass, from 0 to 1."""
        p, x = align(p, x)
        check_range("x", x, "1", 0.0, 1.0)
        _check_boiling("p", "Pa", p, if97.P_LOWEST, if97.P_REGION_3)
        return self._state(p, if97.boiling_point(p), x)

    def set_state_Tx(self, T: Real, x: Real) -> WaterState:
        """The boiling mixture from T in K and the steam's share x of the mass, from 0 to 1."""
        T, x = align(T, x)
        check_range("x", x, "1", 0.0, 1.0)
        _check_boiling("T", "K", T, self.T_min, if97.T_REGION_3)
        return self._state(if97.saturation_pressure(T), T, x)

    def set_state_dT(self, d: Real, T: Real) -> WaterState:
        d, T = align(d, T)
        check_positive("d", d, "kg/m3")
        self._check_T(T)
        p, x, _, v_steam = inverses.on_isotherm(1.0 / d, T)
        too_dense = where(T > if97.T_REGION_3, d * v_steam, 0.0) > _SLACK
        reason = f"is above {{limit}}: that is over 100 MPa, or in {_REGION_3}"
        reject(too_dense, "d", d, "kg/m3", reason, 1.0 / v_steam)
        return self._state(p, T, where(T > if97.T_REGION_3, 1.0, x))

    def set_smooth_state(
        self, x: Real, state_a: State, state_b: State, x_small: Real = 1e-5
    ) -> WaterState:
        """It blends p and h, since p and T do not fix a mixture."""
        pairs = [(state.p, self.specific_enthalpy(state)) for state in (state_a, state_b)]
        p, h = (smooth_step(x, a, b, x_small) for a, b in zip(*pairs, strict=True))
        return self.set_state_ph(p, h)

    def _on_isobar(
        self, caloric: inverses.Caloric, given: Quantity, p: Real, value: Real
    ) -> WaterState:
        _check_pressure(p)
        T, x, liquid, steam = inverses.on_isobar(caloric, p, value)
        beside = p > if97.P_REGION_3 * _SLACK
        _refuse_region_3(given.name, given.unit, value, liquid * _SLACK, steam / _SLACK, beside)
        hot = where(x > 0.5, 1.0, 0.0)
        T = where(beside, maximum(T, hot * if97.edges(p)[1]), T)
        return self._state(p, T, where(beside, hot, x))

    def _state(self, p: Real, T: Real, x: Real) -> WaterState:
        self._check(p, T)
        return WaterState(*align(p, T, x))

    def _check(self, p: Real, T: Real) -> None:
        self._check_T(T)
        _check_pressure(p)

    def _check_T(self, T: Real) -> None:
        reject(T > if97.T_HIGHEST * _SLACK, "T", T, "K", _REGION_5, if97.T_HIGHEST)
        check_range("T", T, "K", self.T_min, self.T_max)

    def _water(self, state: State) -> WaterState:
        return state if isinstance(state, WaterState) else self.set_state_pT(state.p, state.T)

    # Properties of a state.

    def vapor_quality(self, state: State) -> Real:
        """The steam's share of the mass, in kg/kg: 0 for liquid, and 1 for steam."""
        return self._water(state).x

    def temperature_range(self, state: State) -> tuple[Real, Real]:
        x, (T_liquid, T_steam) = self.vapor_quality(state), if97.edges(state.p)
        low = where(x > 0.0, maximum(T_steam, self.T_min), self.T_min)
        return low, where(x < 1.0, minimum(T_liquid, self.T_max), self.T_max)

    def density(self, state: State) -> Real:
        return 1.0 / self._water(state).mixed("v")[0]

    def specific_enthalpy(self, state: State) -> Real:
        return self._water(state).mixed("h")[0]

    def specific_entropy(self, state: State) -> Real:
        return self._water(state).mixed("s")[0]

    def flow_work(self, state: State) -> Real:
        return state.p * self._water(state).mixed("v")[0]

    def specific_heat_capacity_cp(self, state: State) -> Real:
        return self._water(state).mixed("cp")[0]

    def specific_heat_capacity_cv(self, state: State) -> Real:
        cp, v_T, v_p = self._water(state).mixed("cp", "v_T", "v_p")
        return cp + state.T * v_T * v_T / v_p

    def velocity_of_sound(self, state: State) -> Real:
        v, cp, v_T, v_p = self._water(state).mixed("v", "cp", "v_T", "v_p")
        return v / sqrt(-v_p - state.T * v_T * v_T / cp)

    def isentropic_exponent(self, state: State) -> Real:
        """The exponent of p v^κ, which has no unit. It is cp / cv only in an ideal gas."""
        a = self.velocity_of_sound(state)
        return a * a / self.flow_work(state)

    def isobaric_expansion_coefficient(self, state: State) -> Real:
        return self._water(state).mixed("v_T")[0] * self.density(state)

    def isothermal_compressibility(self, state: State) -> Real:
        return -self._water(state).mixed("v_p")[0] * self.density(state)

    def density_derp_T(self, state: State) -> Real:
        return self.density(state) * self.isothermal_compressibility(state)

    def density_derT_p(self, state: State) -> Real:
        return -self.density(state) * self.isobaric_expansion_coefficient(state)

    def density_derh_p(self, state: State) -> Real:
        """The slope of density with h at constant p, in kg.s2/m5, with any evaporation."""
        d = self.density(state)
        return -d * d * _volume_per_enthalpy(self._water(state))

    def density_derp_h(self, state: State) -> Real:
        """The slope of density with p at constant h, in s2/m2, with any evaporation."""
        water = self._water(state)
        v, cp, v_T, v_p = water.mixed("v", "cp", "v_T", "v_p")
        p_sat, log_slope = if97.saturation_pressure_and_slope(minimum(state.T, if97.T_REGION_3))
        T_p = where(water.is_wet, 1.0 / (p_sat * log_slope), 0.0)
        h_p = v - state.T * v_T + cp * T_p
        return (h_p * _volume_per_enthalpy(water) - v_p - v_T * T_p) / (v * v)

    def dynamic_viscosity(self, state: State) -> Real:
        """Dynamic viscosity, in Pa.s.

        In the mixture, 1 / eta is the mean of the phases' by mass, after McAdams.
        """
        water = self._water(state)
        return 1.0 / water.by_mass(*(1.0 / maximum(eta, 1e-9) for eta in water.viscosities))

    def thermal_conductivity(self, state: State) -> Real:
        """Thermal conductivity, in W/(m.K). In the mixture, the mean of the phases' by mass."""
        water = self._water(state)
        return water.by_mass(*water.conductivities)

    def molar_mass(self, state: State) -> Real:
        return constant(MM_LIQUID, state)

    def gas_constant(self, state: State) -> Real:
        return constant(if97.R, state)

    def _saturation_temperature(self, state: State) -> Real:
        return if97.boiling_point(state.p)

    def _saturation_pressure(self, state: State) -> Real:
        return if97.saturation_pressure(minimum(state.T, if97.T_CRITICAL))

    # The saturation line, from 0 °C to the critical point.

    def saturation_pressure(self, T: Real) -> Real:
        """The pressure at which water boils at this temperature, in Pa."""
        check_range("T", T := as_real(T), "K", if97.T_LOWEST, if97.T_CRITICAL)
        return if97.saturation_pressure(T)

    def saturation_temperature(self, p: Real) -> Real:
        """The temperature at which water boils at p, in K."""
        check_range("p", p := as_real(p), "Pa", if97.P_LOWEST, if97.P_CRITICAL)
        return if97.boiling_point(p)

    def enthalpy_of_vaporization(self, T: Real) -> Real:
        """The heat that evaporates water at T, in J/kg."""
        liquid, steam = self.set_state_Tx(T, 0.5).phases
        return steam.h - liquid.h


def _volume_per_enthalpy(state: WaterState) -> Real:
    (liquid, steam), (v_T, cp) = state.phases, state.mixed("v_T", "cp")
    boiling = (steam.v - liquid.v) / where(state.is_wet, steam.h - liquid.h, 1.0)
    return where(state.is_wet, boiling, v_T / cp)


def _check_pressure(p: Real) -> None:
    check_positive("p", p, "Pa")
    check_range("p", p, "Pa", 0.0, if97.P_HIGHEST)


def _check_boiling(name: str, unit: str, value: Real, low: Real, high: float) -> None:
    check_range(name, value, unit, low)
    reason = f"is above {{limit}}, where boiling passes into {_REGION_3}"
    reject(value > high * _SLACK, name, value, unit, reason, high)


def _refuse_region_3(
    name: str, unit: str, value: Real, liquid: Real, steam: Real, applies: Real
) -> None:
    inside = where(applies, minimum(value - liquid, steam - value), 0.0) > 0.0
    reason = f"lies in {_REGION_3}. At this pressure, steam begins at {{limit}}"
    reject(inside, name, value, unit, reason, steam)
