import inspect
import math

import casadi
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from media import Air, StateError, StateWarning
from media import psychrometrics as psy

P = 101325.0
pressures = st.floats(5e4, 1e6)
temperatures = st.floats(200, 423.15)


# Dymola's results, as published with the Modelica Buildings Library (float32).
@pytest.mark.parametrize(
    ("function", "arguments", "expected"),
    [
        (psy.saturation_pressure, (190,), 0.0322628617),
        (psy.saturation_pressure, (373.15,), 102393.477),
        (psy.saturation_pressure_liquid, (273.15,), 611.126404),
        (psy.sublimation_pressure_ice, (273.15,), 611.153564),
        (psy.X_pTphi, (P, 293.15, 1), 0.014489471),
        (psy.phi_pTX, (P, 293.15, 0.014), 0.966503859),
        (psy.pW_X, (0.1,), 15357.3457),
        (psy.X_pW, (2121.30469,), 0.0131254317),
        (psy.density_pTX, (P, 293.15, 0.014), 1.19395339),
        (psy.pW_TDewPoi, (303.15,), 4245.95459),
        (psy.TDewPoi_pW, (15357.3457,), 327.611572),
        (psy.pW_TDewPoi_amb, (303.15,), 4454.3418),
        (psy.TDewPoi_pW_amb, (611,), 272.315521),
        (psy.to_total_air, (0.1,), 0.0909090936),
        (psy.TWetBul_TDryBulXi, (313.15, 0.0133), 297.981445),
        (psy.TWetBul_TDryBulPhi, (302.55, 0), 283.412659),
    ],
)
def test_published_values(function, arguments, expected):
    assert function(*arguments) == pytest.approx(expected, rel=2e-7)


def test_stull_gives_the_example_of_his_paper():
    # 20 °C and 50 % give 13.7 °C.
    assert psy.TWetBul_TDryBulPhi(293.15, 0.5, approximate=True) == pytest.approx(286.85, abs=0.005)


def test_the_two_fits_are_as_far_off_as_the_manual_says():
    assert psy.pW_TDewPoi_amb(273.15) / 611.213 == pytest.approx(1.055, abs=1e-3)  # IAPWS R7-97
    T, phi = np.meshgrid(np.linspace(253.15, 323.15, 71), np.linspace(0.05, 0.99, 48))
    error = psy.TWetBul_TDryBulPhi(T, phi, approximate=True) - psy.TWetBul_TDryBulPhi(T, phi)
    assert np.abs(error).max() == pytest.approx(4, abs=0.1)


def test_saturation_enthalpy_is_the_enthalpy_of_saturated_air():
    assert psy.hSat_pTSat(P, 293.15) == pytest.approx(
        20 * 1006 + 0.014489471 * (20 * (1860 - 1006) + 2501014.5), rel=1e-7
    )


def test_dew_and_frost_point_invert_their_curves_everywhere():
    T = np.concatenate([np.linspace(173.15, 600, 200_001), np.linspace(271, 275, 20_001)])
    assert np.abs(psy.dew_point(psy.saturation_pressure_liquid(T)) - T).max() < 1e-9
    assert np.abs(psy.frost_point(psy.saturation_pressure(T)) - T).max() < 1e-9


@pytest.mark.parametrize("p_w", [0.0, -1.0, 1e-9])
def test_dry_air_stops_at_the_floor(p_w):
    assert psy.dew_point(p_w) == psy.frost_point(p_w) == 173.15


def imbalance(T_wet, p, T, X):
    """The energy balance of adiabatic saturation, multiplied through by p - p_s."""
    t, t_w = T - 273.15, T_wet - 273.15
    p_s = 611.657 * np.exp(17.2799 - 4102.99 / (T_wet - 35.719))
    Y = (1 - X) * 0.6219647130774989 * p_s
    inlet = (1 - X) * 1006 * t + X * (1860 * t + 2501014.5) - X * 4184 * t_w
    outlet = (1 - X) * 1006 * t_w
    return (p - p_s) * (inlet - outlet) + Y * (4184 * t_w - 1860 * t_w - 2501014.5)


@given(pressures, temperatures, st.floats(0, 0.999))
def test_wet_bulb_is_the_root_that_bisection_finds(p, T, X):
    expected = brentq(imbalance, 150, 470, (p, T, X), xtol=1e-12)
    assert psy.wet_bulb(p, T, X) == pytest.approx(expected, abs=1e-9)


def test_wet_bulb_converges_wherever_it_accepts_a_state():
    random, n = np.random.default_rng(0), 400_000
    p, T = 10 ** random.uniform(0, 7.34, n), random.uniform(150, 650, n)
    X = random.choice([0, -1e-5, 1, *10 ** random.uniform(-9, 0, 20), *random.random(20)], n)
    T_wet = psy.wet_bulb(p, T, X)
    assert (imbalance(T_wet - 1e-9, p, T, X) > 0).all()
    assert (imbalance(T_wet + 1e-9, p, T, X) < 0).all()


@given(pressures, temperatures, st.floats(0, 1))
def test_every_conversion_closes(p, T, share):
    p_w = share * min(psy.saturation_pressure(T), 0.9 * p)
    X = psy.mass_fraction(p, p_w)
    assert psy.vapor_pressure(p, X) == pytest.approx(p_w, rel=1e-13)
    assert psy.X_pTphi(p, T, psy.phi_pTX(p, T, X)) == pytest.approx(X, rel=1e-13)
    assert psy.to_total_air(psy.to_dry_air(X)) == pytest.approx(X, rel=1e-13)
    assert psy.X_pTTwet(p, T, psy.wet_bulb(p, T, X)) == pytest.approx(X, abs=1e-11)
    assert psy.X_pW(psy.pW_X(X, p), p) == pytest.approx(X, rel=1e-13)
    if p_w > 0.01:
        assert psy.X_pTdew(p, psy.dew_point(p_w)) == pytest.approx(X, rel=1e-11)
        assert psy.X_pTfrost(p, psy.frost_point(p_w)) == pytest.approx(X, rel=1e-11)


def test_ashrae_dew_point_inverts_on_its_range():
    T = np.linspace(200, 400, 2001)
    assert np.abs(psy.TDewPoi_pW(psy.pW_TDewPoi(T)) - T).max() < 1e-9
    with pytest.raises(StateError, match=r"245781\.6"):
        psy.TDewPoi_pW(3e5)


def test_declared_derivatives_are_the_automatic_ones():
    x, p = casadi.SX.sym("x"), casadi.SX.sym("p")
    for value, declared, at in [
        (psy.saturation_pressure_liquid(x), psy.der_saturation_pressure_liquid(x, 2.0), 300),
        (psy.sublimation_pressure_ice(x), psy.der_sublimation_pressure_ice(x, 2.0), 250),
        (psy.pW_X(x, p), psy.der_pW_X(x, p, 2.0, 3e4), 0.02),
    ]:
        automatic = casadi.jtimes(value, casadi.vertcat(x, p), casadi.DM([2.0, 3e4]))
        ratio = casadi.Function("ratio", [x, p], [declared / automatic])(at, P)
        assert float(ratio) == pytest.approx(1, rel=1e-13)


TYPICAL = {"p": 9e4, "X": 0.005, "Xi": 0.005, "W": 0.005, "phi": 0.4, "p_w": 900.0, "p_sat": 2e3}
TYPICAL |= dict.fromkeys(["T_wet", "T_dew", "T_frost"], 285.0) | {"T": 290.0, "T_sat": 290.0}


@pytest.mark.parametrize("name", psy.__all__)
def test_floats_arrays_and_symbols_agree_and_nan_stays_nan(name):
    function = getattr(psy, name)
    names = [n for n in inspect.signature(function).parameters if n != "approximate"]
    values = [TYPICAL.get(n, 0.5) for n in names]
    expected = function(*values)
    assert type(expected) is float
    for kind in (casadi.SX, casadi.MX):
        symbols = [kind.sym(n) for n in names]
        traced = casadi.Function("f", symbols, [function(*symbols)])
        assert float(traced(*values)) == pytest.approx(expected, rel=1e-13)
    for i, value in enumerate(values):
        assert math.isnan(function(*values[:i], math.nan, *values[i + 1 :]))
        array = function(*values[:i], np.array([value, math.nan]), *values[i + 1 :])
        np.testing.assert_allclose(array, [expected, math.nan], rtol=1e-13)


class TestInputsThatTripOtherLibraries:
    air = Air()

    def test_wet_bulb_of_very_hot_humid_air(self):
        state = self.air.set_state_pTW(P, 423.15, 1.0)
        assert self.air.wet_bulb(state) - 273.15 == pytest.approx(87.545, abs=5e-4)

    def test_saturation_above_the_boiling_point(self):
        with pytest.raises(StateError, match="p = 101325 Pa must be above the vapour pressure"):
            psy.X_pTphi(P, 374.15, 1.0)

    def test_nan_humidity(self):
        state = self.air.set_state_pTphi(P, 293.15, math.nan)
        assert all(math.isnan(value) for value in self.air.properties(state).values())

    def test_supersaturation(self):
        with pytest.warns(StateWarning, match="supersaturated"):
            phi = self.air.relative_humidity(self.air.set_state_pTW(P, 293.15, 0.02))
        assert phi == pytest.approx(P * 0.02 / 0.642 / 2339.9, rel=1e-3)

    def test_a_wet_bulb_too_low_for_any_humidity(self):
        with pytest.raises(StateError, match=r"T_wet = 277\.15 K is too low .* of 285\.\d+ K"):
            psy.X_pTTwet(84e3, 311.15, 277.15)

    def test_dry_air(self):
        state = self.air.set_state_pTX(P, 293.15, 0.0)
        assert all(math.isfinite(value) for value in self.air.properties(state).values())

    def test_a_negative_humidity(self):
        with pytest.raises(StateError, match=r"^phi = -0\.5 is below"):
            psy.X_pTphi(101325, 293.15, -0.5)

    def test_a_temperature_in_celsius(self):
        with pytest.raises(StateError, match="°C"):
            psy.X_pTphi(P, 20.0, 0.5)
