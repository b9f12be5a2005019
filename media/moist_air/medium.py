"""What the air media share: everything but the gas law and the viscosity."""

from functools import partial

from .. import psychrometrics as psy
from .. import quantities as q
from ..arguments import elementwise, in_pieces
from ..constants import CP_LIQUID, DRY_AIR, H2O, H_FG, K_MAIR, N2, STEAM, T_0, R
from ..limits import check_range, may_hold
from ..medium import Medium
from ..ops import Real, exp, is_symbolic, log, maximum, polynomial
from ..psychrometrics import humidity, wet_bulbs
from ..state import AirState, Properties
from .pairs import OVER_ICE
from .states import AirStates, warn_if_supersaturated, warn_of_air

_EPS = 1e-15  # Modelica's floor on a mole fraction under a logarithm


class MoistAir(AirStates):
    """Dry air and vapour as perfect gases. All water counts as vapour, even past saturation."""

    substance_names = ("water", "air")
    fluid_constants = (H2O._replace(molar_mass=STEAM.MM), N2)
    thermo_states = "pTX"
    single_state = False
    fixed_X = False
    reference_X = (0.01, 0.99)

    WATER, AIR = 0, 1  # places in a composition vector
    dryair, steam = DRY_AIR, STEAM
    MMX = (STEAM.MM, DRY_AIR.MM)
    k_mair, h_fg, cp_wat_liq = K_MAIR, H_FG, CP_LIQUID

    liquid_entropy = -STEAM.R * log(psy.saturation_pressure(T_0) / Medium.reference_p) - H_FG / T_0
    """Of liquid water at 0 °C, where ASHRAE's tables have their zero."""

    quantities = Medium.quantities | {
        q.X: "water_mass_fraction",
        q.W: "humidity_ratio",
        q.h_dry: "enthalpy_per_dry_air",
        q.d_ideal: "ideal_gas_density",
        q.R_s: "gas_constant",
        q.p_w: "vapor_pressure",
        q.p_sat: "_saturation_pressure",
        q.phi: "relative_humidity",
        q.T_dew: "dew_point",
        q.T_frost: "frost_point",
        q.T_wet: "wet_bulb",
        q.phi_liquid: "relative_humidity_liquid",
        q.T_wet_ice: "wet_bulb_ice",
    }

    def __init__(self, T_min: Real = 200.0, T_max: Real = 423.15) -> None:
        super().__init__(T_min, T_max)

    def set_state_psX(self, p: Real, s: Real, X: Real = None) -> AirState:
        X = self._water(X)
        check_range("p", p, "Pa", 0.0)
        thermal = s - self._entropy_of_mixing(p, X)
        return self.set_state_pTX(p, T_0 * exp(thermal / humidity.heat_capacity(X)), X)

    # Properties of a state.

    def specific_enthalpy(self, state: AirState) -> Real:
        return in_pieces(self.chart.enthalpy, state.p, state.T, state.X)

    def enthalpy_derX(self, state: AirState) -> Real:
        """The slope of the enthalpy with X at constant pressure and temperature, in J/kg."""
        return self.chart.enthalpy_slopes(state.p, state.T, state.X)[1]

    def specific_entropy(self, state: AirState) -> Real:
        return humidity.heat_capacity(state.X) * log(state.T / T_0) + self._entropy_of_mixing(
            state.p, state.X
        )

    def _entropy_of_mixing(self, p: Real, X: Real) -> Real:
        n_water, n_air = X / STEAM.MM, (1.0 - X) / DRY_AIR.MM
        n = n_water + n_air
        mixing = n_water * log(maximum(n_water / n, _EPS)) + n_air * log(maximum(n_air / n, _EPS))
        return -R * (mixing + n * log(p / self.reference_p))

    def specific_heat_capacity_cp(self, state: AirState) -> Real:
        return humidity.heat_capacity(state.X)

    def specific_heat_capacity_cv(self, state: AirState) -> Real:
        return DRY_AIR.cv * (1.0 - state.X) + STEAM.cv * state.X

    def der_specific_heat_capacity_cp(self, state: AirState, der_state: AirState) -> Real:
        """The rate of cp, in J/(kg.K.s). `der_state` holds the rates of p, T and X."""
        return (STEAM.cp - DRY_AIR.cp) * der_state.X + 0.0 * state.X

    def der_specific_heat_capacity_cv(self, state: AirState, der_state: AirState) -> Real:
        """The rate of cv, in J/(kg.K.s). `der_state` holds the rates of p, T and X."""
        return (STEAM.cv - DRY_AIR.cv) * der_state.X + 0.0 * state.X

    def gas_constant(self, state: AirState) -> Real:
        return humidity.gas_constant(state.X)

    def molar_mass(self, state: AirState) -> Real:
        return 1.0 / (state.X / STEAM.MM + (1.0 - state.X) / DRY_AIR.MM)

    def thermal_conductivity(self, state: AirState) -> Real:
        """Thermal conductivity, in W/(m.K). It is that of dry air."""
        coefficients = (0.0241814385504202, 7.67803133753502e-5, -4.8737307422969e-8)
        return polynomial(state.T - T_0, coefficients)

    def ideal_gas_density(self, state: AirState) -> Real:
        """Density by the ideal gas law, in kg/m3."""
        return psy.density_pTX(state.p, state.T, state.X)

    # Humidity of a state.

    def mass_fraction(self, state: AirState) -> tuple[Real, ...]:
        return (state.X,)

    def water_mass_fraction(self, state: AirState) -> Real:
        """X: the vapour per kg of moist air, in kg/kg."""
        return state.X

    def humidity_ratio(self, state: AirState) -> Real:
        """W: the vapour per kg of dry air, in kg/kg."""
        return psy.to_dry_air(state.X)

    def enthalpy_per_dry_air(self, state: AirState) -> Real:
        """Enthalpy, in J/kg of dry air, as a psychrometric chart shows it."""
        return self._h_dry(state.p, state.T, state.X)

    @elementwise
    def _h_dry(self, p: Real, T: Real, X: Real) -> Real:
        humidity.check_dry_air(X)
        return self.chart.enthalpy(p, T, X) / (1.0 - X)

    def vapor_pressure(self, state: AirState) -> Real:
        """The partial pressure of the vapour, in Pa."""
        return in_pieces(self.chart.vapor_pressure, state.p, state.X)

    def relative_humidity(self, state: AirState) -> Real:
        """Relative humidity, from 0 to 1. It is over ice below 0 °C, and warns above 1."""
        return warn_if_supersaturated(self._phi(state.p, state.T, state.X, over_ice=True))

    def relative_humidity_liquid(self, state: AirState) -> Real:
        """Relative humidity, from 0 to 1, always over liquid water as in weather files."""
        return self._phi(state.p, state.T, state.X, over_ice=False)

    def dew_point(self, state: AirState) -> Real:
        """The dew point over liquid water, in K."""
        return self._saturation_temperature(state.p, state.X, over_ice=False)

    def frost_point(self, state: AirState) -> Real:
        """The dew point, in K, over ice below 0 °C and over liquid water above."""
        return self._saturation_temperature(state.p, state.X, over_ice=True)

    def wet_bulb(self, state: AirState) -> Real:
        """The wet-bulb temperature, in K, with a wick that stays liquid below 0 °C."""
        return self.chart.wet_bulb(state.p, state.T, state.X, False)

    def wet_bulb_ice(self, state: AirState) -> Real:
        """The wet-bulb temperature, in K, with a wick that is ice below 0 °C, as in ASHRAE."""
        return self.chart.wet_bulb(state.p, state.T, state.X, True)

    @elementwise
    def _saturation_temperature(self, p: Real, X: Real, *, over_ice: bool) -> Real:
        return self.chart.saturation_temperature(p, self.chart.vapor_pressure(p, X), over_ice)

    def _saturation_pressure(self, state: AirState) -> Real:
        return self.saturation_pressure(state.T)

    def properties(self, state: AirState, **given: Real) -> Properties:
        """Every quantity of the state by name.

        It rejects air that is all vapour, and warns of supersaturation and of low pressure.
        """
        p, T, X, known = state.p, state.T, state.X, given
        if type(X) is not float and is_symbolic(X):
            known = self._direct_routes(state, given) | given
            humidity.check_vapor_pressure(p, known["p_w"])
        elif may_hold(X >= 1.0):
            humidity.check_vapor_pressure(p, self.vapor_pressure(state))
        wet_bulbs.check_pressure(p)
        if "phi" not in known:
            known = known | {"phi": self._phi(p, T, X, over_ice=True)}
        warn_of_air(p, known["phi"], given)
        return self._properties(state, known)

    def _direct_routes(self, state: AirState, given: dict[str, Real]) -> dict[str, Real]:
        """Keeps a trace from finding that, say, the dew point depends on p at a given T and phi."""
        p, chart = state.p, self.chart
        p_w = given.get("p_w", self.vapor_pressure(state))
        for name, value in given.items():
            if name in ("T_dew", "T_frost"):
                p_w = chart.saturation(p, value, name in OVER_ICE)
            elif name in ("phi", "phi_liquid") and "T" in given:
                p_w = value * chart.saturation(p, state.T, name in OVER_ICE)
        return {
            "p_w": p_w,
            "phi": p_w / chart.saturation(p, state.T, True),
            "phi_liquid": partial(lambda: p_w / chart.saturation(p, state.T, False)),
            "T_dew": partial(chart.saturation_temperature, p, p_w, False),
            "T_frost": partial(chart.saturation_temperature, p, p_w, True),
        }

    # Functions of temperature, per kg of the part that they name.

    def saturation_pressure(self, T_sat: Real) -> Real:
        """The saturation pressure of water, in Pa. It is over ice below 0 °C."""
        return psy.saturation_pressure(T_sat)

    @elementwise
    def enthalpy_of_gas(self, T: Real, X: Real) -> Real:
        """The enthalpy of moist air, in J/kg."""
        return humidity.enthalpy(T, X)

    @elementwise
    def enthalpy_of_dry_air(self, T: Real) -> Real:
        """The enthalpy of dry air, in J/kg."""
        return humidity.enthalpy(T, 0.0)

    @elementwise
    def enthalpy_of_condensing_gas(self, T: Real) -> Real:
        """The enthalpy of water vapour, in J/kg."""
        return humidity.enthalpy(T, 1.0)

    @elementwise
    def enthalpy_of_liquid(self, T: Real) -> Real:
        """The enthalpy of liquid water, in J/kg."""
        return (T - T_0) * CP_LIQUID

    @elementwise
    def enthalpy_of_vaporization(self, T: Real) -> Real:
        """The heat that evaporates water, in J/kg."""
        return H_FG + 0.0 * T

    @elementwise
    def der_enthalpy_of_dry_air(self, T: Real, der_T: Real) -> Real:
        """The rate of `enthalpy_of_dry_air`, in J/(kg.s), for `der_T` in K/s."""
        return DRY_AIR.cp * der_T + 0.0 * T

    @elementwise
    def der_enthalpy_of_condensing_gas(self, T: Real, der_T: Real) -> Real:
        """The rate of `enthalpy_of_condensing_gas`, in J/(kg.s), for `der_T` in K/s."""
        return STEAM.cp * der_T + 0.0 * T

    @elementwise
    def der_enthalpy_of_liquid(self, T: Real, der_T: Real) -> Real:
        """The rate of `enthalpy_of_liquid`, in J/(kg.s), for `der_T` in K/s."""
        return CP_LIQUID * der_T + 0.0 * T

    enthalpy_of_non_condensing_gas = enthalpy_of_dry_air
    der_enthalpy_of_non_condensing_gas = der_enthalpy_of_dry_air
