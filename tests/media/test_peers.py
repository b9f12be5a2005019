"""Agreement with other libraries, within what these simple models are known to cost."""

import itertools

import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI
from iapws import IAPWS95, IAPWS97

import media
from media import as_published

AIR_STATES = list(
    itertools.product([8e4, 101325], [245.0, 265.0, 285.0, 300.0, 320.0], [0.1, 0.5, 1])
)


@pytest.mark.parametrize(("p", "T", "phi"), AIR_STATES)
def test_air_against_psychrolib(psychrolib, p, T, phi):
    air, t = media.Air(), T - 273.15
    ours = air.properties(air.set_state_pTphi(p, T, phi))
    W = psychrolib.GetHumRatioFromRelHum(t, phi, p)
    # The two saturation curves are within 0.1 % of each other here.
    assert ours["W"] == pytest.approx(W, rel=1.2e-3)
    assert ours["h_dry"] == pytest.approx(psychrolib.GetMoistAirEnthalpy(t, ours["W"]), abs=2)
    assert ours["d_ideal"] == pytest.approx(psychrolib.GetMoistAirDensity(t, W, p), rel=1e-4)
    assert ours["T_frost"] - 273.15 == pytest.approx(
        psychrolib.GetTDewPointFromRelHum(t, phi), abs=0.02
    )
    if ours["T_wet"] > 274.15:  # below freezing, PsychroLib's wick is ice
        assert ours["T_wet"] - 273.15 == pytest.approx(
            psychrolib.GetTWetBulbFromRelHum(t, phi, p), abs=0.02
        )


@pytest.mark.parametrize(("p", "T", "phi"), AIR_STATES)
def test_perfect_gas_against_coolprop(p, T, phi):
    air = media.PerfectGasAir()
    ours = air.properties(state := air.set_state_pTphi(p, T, phi))

    def real(name):
        return HAPropsSI(name, "P", p, "T", T, "R", phi)

    # Real air holds about 0.5 % more vapour than a mixture of perfect gases.
    assert ours["W"] == pytest.approx(real("W"), rel=7e-3)
    assert ours["d"] == pytest.approx(1 / real("Vha"), rel=2e-3)
    # Near saturation, real vapour has a few per cent more heat capacity than a perfect gas.
    assert ours["cp"] == pytest.approx(real("cp_ha"), abs=2 + 70 * ours["X"])
    assert ours["T_frost"] == pytest.approx(real("Tdp"), abs=0.04)
    assert air.velocity_of_sound(state) == pytest.approx(real("speed_of_sound"), rel=2e-3)


@pytest.mark.parametrize("T", np.linspace(275, 370, 6))
def test_water_against_iapws(T):
    water, real = media.Water(), IAPWS95(P=0.3, T=T)
    ours = water.properties(water.set_state_pT(3e5, T))
    assert ours["d"] == pytest.approx(real.rho, rel=5e-4)
    assert ours["cp"] == pytest.approx(1e3 * real.cp, rel=8e-3)
    assert ours["lam"] == pytest.approx(real.k, rel=1e-2)
    assert ours["eta"] == pytest.approx(real.mu, rel=2e-2)


def test_ambient_water_is_the_tangent_of_if97():
    water = media.LinearAmbientWater()
    for p, T in [(101325, 298.15), (3e5, 299.15), (1e5, 297.15)]:
        ours, real = water.properties(water.set_state_pT(p, T)), IAPWS97(P=p / 1e6, T=T)
        assert ours["d"] == pytest.approx(real.rho, rel=1e-5)
        assert ours["h"] == pytest.approx(1e3 * real.h, rel=1e-5)
        assert ours["s"] == pytest.approx(1e3 * real.s, abs=0.4)  # the reference is 0.32 too high
        assert (ours["a"], ours["cv"]) == pytest.approx((real.w, 1e3 * real.cv), rel=3e-3)
        assert ours["gamma"] == pytest.approx(real.w**2 * real.rho / p, rel=5e-3)


@pytest.mark.parametrize(
    ("fluid", "name"), [(media.ethylene_glycol, "MEG"), (media.propylene_glycol, "MPG")]
)
@pytest.mark.parametrize("X_a", [0.05, 0.3, 0.6])
def test_glycols_against_coolprop(fluid, name, X_a):
    T, name = np.array([275.0, 320.0, 373.0]), f"INCOMP::{name}[{X_a}]"
    functions = {
        "D": fluid.density,
        "C": fluid.specific_heat_capacity_cp,
        "L": fluid.thermal_conductivity,
        "V": fluid.dynamic_viscosity,
    }
    for key, function in functions.items():
        np.testing.assert_allclose(function(T, X_a), PropsSI(key, "T", T, "P", 3e5, name), 1e-5)
    freezing = PropsSI("T_freeze", "T", 300, "P", 3e5, name)
    assert fluid.fusion_temperature(293.15, X_a) == pytest.approx(freezing, abs=0.1)


def test_the_corrected_viscosity_is_the_one_that_fits_water():
    real = IAPWS95(P=0.3, T=373.15).mu
    assert media.ethylene_glycol.dynamic_viscosity(373.15, 0) / real == pytest.approx(
        0.982, abs=2e-3
    )
    assert as_published.ethylene_glycol.dynamic_viscosity(373.15, 0) / real == pytest.approx(
        0.776, abs=2e-3
    )
