"""RealAir against CoolProp's humid air, on random states, which the fit has not seen."""

import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI

from media import RealAir

air = RealAir()


@pytest.fixture(scope="module")
def sample():
    """Our properties, and a function for CoolProp's."""
    random = np.random.default_rng(1485)
    p, T, phi = random.uniform([6e4, 233.15, 0.02], [12e4, 353.15, 1], (400, 3)).T
    ours = air.convert(p=p, T=T, phi=phi)
    return ours, lambda key: np.vectorize(HAPropsSI)(key, "P", p, "T", T, "R", phi)


def test_moisture_density_and_enthalpy(sample):
    ours, coolprop = sample
    np.testing.assert_allclose(ours["W"], coolprop("W"), rtol=1e-5)
    np.testing.assert_allclose(ours["d"], 1 / coolprop("Vha"), rtol=1e-5)
    np.testing.assert_allclose(ours["h_dry"], coolprop("H"), rtol=0, atol=30)


def test_frost_point_and_wet_bulb(sample):
    ours, coolprop = sample
    np.testing.assert_allclose(ours["T_frost"], coolprop("Tdp"), rtol=0, atol=0.001)
    T_wet = coolprop("Twb")
    has_one_answer = np.abs(T_wet - 273.15) > 1.3
    assert has_one_answer.sum() > 380
    assert np.abs(ours["T_wet_ice"] - T_wet)[has_one_answer].max() < 0.001


def test_cp_is_the_slope_of_h(sample):
    x = sample[0]
    h = [air.chart.enthalpy(x["p"], x["T"] + dT, x["X"]) for dT in (-0.005, 0.005)]
    np.testing.assert_allclose(x["cp"], (h[1] - h[0]) / 0.01, rtol=1e-7)
