"""The functions that only the air media have."""

import casadi
import pytest

from media import Air, AirState, PerfectGasAir

pytestmark = pytest.mark.parametrize("air", [Air(), PerfectGasAir()], ids=["Air", "PerfectGasAir"])


def test_the_enthalpies_of_the_parts(air):
    T = 303.15
    assert air.enthalpy_of_dry_air(T) == pytest.approx(30 * 1006)
    assert air.enthalpy_of_non_condensing_gas(T) == pytest.approx(30 * 1006)
    assert air.enthalpy_of_condensing_gas(T) == pytest.approx(30 * 1860 + 2501014.5)
    assert air.enthalpy_of_liquid(T) == pytest.approx(30 * 4184)
    assert air.enthalpy_of_vaporization(T) == 2501014.5
    assert air.enthalpy_of_gas(T, [0.25, 0.75]) == pytest.approx(0.75 * 30180 + 0.25 * 2556814.5)


@pytest.mark.parametrize("part", ["dry_air", "non_condensing_gas", "condensing_gas", "liquid"])
def test_declared_rates_of_enthalpy_are_the_automatic_ones(air, part):
    T = casadi.SX.sym("T")
    rate = casadi.jtimes(getattr(air, f"enthalpy_of_{part}")(T), T, casadi.SX(0.3))
    assert getattr(air, f"der_enthalpy_of_{part}")(300.0, 0.3) == pytest.approx(float(rate))


@pytest.mark.parametrize("name", ["specific_heat_capacity_cp", "specific_heat_capacity_cv"])
def test_declared_rates_of_heat_capacity_are_the_automatic_ones(air, name):
    x, rates = casadi.SX.sym("x", 3), (100.0, 0.3, 1e-3)
    value = getattr(air, name)(air.set_state_pTX(*casadi.vertsplit(x)))
    automatic = casadi.jtimes(value, x, casadi.SX(rates))
    declared = getattr(air, f"der_{name}")(air.set_state_pTX(1e5, 300.0), AirState(*rates))
    assert declared == pytest.approx(float(automatic))


def test_saturated_air_is_at_its_dew_point_and_wet_bulb(air):
    warm, cold = air.set_state_pTphi(9e4, 300.0, 1.0), air.set_state_pTphi(9e4, 260.0, 1.0)
    assert (air.dew_point(warm), air.wet_bulb(warm)) == pytest.approx((300, 300), abs=1e-9)
    assert air.frost_point(cold) == pytest.approx(260, abs=1e-9)
    assert air.dew_point(cold) < 259  # ice holds its vapour more tightly than liquid does


def test_each_quantity_is_the_same_from_its_method(air):
    state = air.set_state_pTX(9e4, 265.0, 0.001)
    from_methods = {q.name: getattr(air, method)(state) for q, method in air.quantities.items()}
    assert dict(air.properties(state)) == pytest.approx(from_methods, rel=1e-14)
