"""Valves, pumps and heating equipment, against Dymola's results and their balances."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from mediafmu import StateError, blocks, component

CP, DENSITY = 4184.0, 995.586
pytestmark = pytest.mark.filterwarnings("ignore::media.StateWarning")


@pytest.fixture
def dymola(shared):
    return lambda name: np.genfromtxt(shared / f"plant/{name}.csv", delimiter=",", names=True)


def water(name, **structure):
    return component(f"ConstantWater_{name}", **structure)


def flow_for(dp_of, dp):
    return brentq(lambda m_flow: dp_of(m_flow) - dp, -2, 2, xtol=1e-14)


def integrate(block, times, knowns):
    """`knowns` is a function of the time. It gives the results at each of the times."""
    names, guess = [v.name for v in block.states], {}

    def results(t, y):
        return block(**knowns(t), **dict(zip(names, y, strict=True)), **guess)

    def rates(t, y):
        found = results(t, y)
        return [found[f"der_{name}"] for name in names]

    start = block(**knowns(0))
    guess |= {"UA": start["UA"]} if "UA" in start else {}
    y0, span = [start[name] for name in names], (0, times[-1])
    solution = solve_ivp(
        rates, span, y0, "LSODA", times, rtol=1e-9, atol=1e-8, max_step=span[1] / 120
    )
    rows = [results(t, y) for t, y in zip(times, solution.y.T, strict=True)]
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def pressure_drop(block, inlet="inlet", result="dp", **knowns):
    """As a function of the flow."""
    start = block.start_values() | {name: float(x) for name, x in knowns.items()}

    def at(m_flow):
        try:
            return block.apply(start | {f"{inlet}.m_flow": m_flow})[result]
        except StateError:  # far from the solution, no pressure is left
            return 1e6 * (
                -1 if "." in result else np.sign(m_flow) * (1 if "leakage" in start else -1)
            )

    return at


def test_a_linear_and_a_three_way_valve(dymola):
    nominal, three_way = {"m_flow_nominal": 0.4, "dp_nominal": 4500}, water("three_way_valve")
    for y, m_two_way, m_three_way in dymola("valves"):
        linear = pressure_drop(water("valve"), y=y, linear=1, **nominal)
        # Where the flow is laminar, Buildings uses a polynomial that is not quite our inverse.
        most = 1e-7 if 0.02 < y < 0.97 else 1.1e-3
        assert flow_for(linear, 4500) == pytest.approx(m_two_way, abs=most)
        direct = flow_for(
            pressure_drop(three_way, "inlet1", "outlet.p", y=y, **nominal), 3e5 - 4500
        )
        bypass = flow_for(
            pressure_drop(three_way, "inlet2", "inlet2.p", y=y, **nominal), 3e5 + 4500
        )
        assert direct + bypass == pytest.approx(m_three_way, abs=most)


def test_a_valve_in_series_with_a_resistance(dymola):
    nominal = {"m_flow_nominal": 1, "dp_nominal": 5e4}
    pipe = pressure_drop(water("resistance"), **nominal)
    for time, expected in dymola("valve_series"):
        valve = pressure_drop(water("valve"), y=time / 100, **nominal)
        m_flow = flow_for(lambda m, valve=valve: pipe(m) + valve(m), 1e5)
        assert m_flow == pytest.approx(expected, abs=6e-8)


def test_a_pump_against_a_closing_valve(dymola):
    pump = water("curve_pump", V_flow=[2e-4, 4e-4, 6e-4, 8e-4], dp=[9000, 8500, 6000, 2000])
    for time, *expected in dymola("pump_curve"):
        y = np.interp(time, [0.25, 0.75], [1, 0.001])
        valve = pressure_drop(water("valve"), y=y, linear=1, m_flow_nominal=0.5, dp_nominal=100)
        for speed, dp in zip((1, 0.5), expected, strict=True):
            rise = pressure_drop(pump, y=speed)
            m_flow = flow_for(lambda m, rise=rise, valve=valve: valve(m) - rise(m), 0)
            assert rise(m_flow) == pytest.approx(dp, abs=0.007 * 9500)


def test_a_curve_passes_through_its_points_and_goes_on_along_its_ends():
    curve = pressure_drop(water("curve_pump", V_flow=[2e-4, 4e-4, 8e-4], dp=[9000, 8000, 2000]))
    V_flows = np.array([-2, 0, 2, 4, 8, 12]) * 1e-4
    expected = [11000, 10000, 9000, 8000, 2000, -4000]
    assert [curve(float(DENSITY * V)) for V in V_flows] == pytest.approx(expected)
    assert np.all(np.diff([curve(m) for m in np.linspace(-1.0, 2.0, 200).tolist()]) < 0)


def test_a_boiler(dymola):
    expected = dymola("boiler")
    fixed = {"Q_flow_nominal": 3e3, "UA": 10, "T_amb": 288.15}
    fixed |= {"inlet.m_flow": 1 / 28, "inlet.forward.T": 303.15}
    found = integrate(
        water("boiler"),
        expected["time"],
        lambda t: fixed | {"y": t / 1800 if t < 1800 else t >= 2400},
    )
    np.testing.assert_allclose(found["T"], expected["T"], rtol=0, atol=1e-4)


def test_a_radiator(dymola):
    expected = dymola("radiator")
    fixed = {"Q_flow_nominal": 500, "T_a_nominal": 313.15, "T_b_nominal": 303.15}
    fixed |= {"inlet.forward.T": 313.15}
    found = integrate(
        water("radiator"),
        expected["time"],
        lambda t: fixed | {"inlet.m_flow": (t < 3600) * 50 / CP},
    )
    assert found["UA"][0] == pytest.approx(4.00733, abs=1e-5)
    np.testing.assert_allclose(found["T3"], expected["T3"], rtol=0, atol=6e-4)
    np.testing.assert_allclose(-found["Q_room"], expected["Q_flow"], rtol=0, atol=0.02)


@pytest.mark.slow
def test_a_heat_pump(dymola):
    expected = dymola("heat_pump")
    fixed = {"P_nominal": 1e4, "COP_nominal": 6, "T1_nominal": 303.15, "T2_nominal": 278.15}
    for side, m_flow in ((1, 6000 / CP), (2, 5000 / CP)):
        fixed |= {f"inlet{side}.m_flow": m_flow, f"V{side}": 60 * m_flow / DENSITY}

    def knowns(t):
        return fixed | {
            "inlet1.forward.T": np.interp(t, [60, 120], [293.15, 303.15]),
            "inlet2.forward.T": np.interp(t, [900, 960], [288.15, 298.15]),
            "y": np.interp(t, [1800, 1860], [1, 0]),
        }

    found = integrate(water("heat_pump"), expected["time"], knowns)
    for ours, theirs, most in (("T1", "T_con", 3e-4), ("T2", "T_eva", 3e-4), ("COP", "COP", 2e-3)):
        np.testing.assert_allclose(found[ours], expected[theirs], rtol=0, atol=most)


VOLUME = water("volume", ports=3)
flows = st.floats(-1, 1).filter(lambda x: abs(x) > 1e-3)
temperatures = st.floats(285, 350)


def test_warm_water_rises_in_a_tank_and_cold_water_only_conducts():
    tank = water("tank", layers=2)
    C, G = 0.15 * DENSITY * CP, 0.598 * 0.2 * 2 / 1.5
    assert tank(dT1=3)["der_dT1"] == pytest.approx(-3 * G / C)
    assert tank(dT2=3)["der_dT1"] == pytest.approx(3 * G / C + 9)


@pytest.mark.parametrize("medium2", ["Air", "PropyleneGlycolWater"])
def test_a_heat_pump_has_its_nominal_cop_with_any_source(medium2):
    assert water("heat_pump", medium2=medium2)(y=1, T1=308.15, T2=278.15)["COP"] == pytest.approx(4)


@given(flows, flows, temperatures, temperatures, temperatures)
def test_a_volume_with_three_ports_keeps_its_energy(m1_flow, m2_flow, T1, T2, T3):
    knowns = {"port1.m_flow": m1_flow, "port2.m_flow": m2_flow, "port3.backward.T": T3}
    found = VOLUME(**knowns, **{"port1.forward.T": T1, "port2.forward.T": T2})
    inflows = np.array([m1_flow, m2_flow, -found["port3.m_flow"]])
    assert inflows.sum() == 0
    assert DENSITY * found["der_T"] == pytest.approx(
        inflows @ np.where(inflows > 0, [T1, T2, T3], 293.15), abs=1e-9
    )


def test_real_water_keeps_its_enthalpy_through_a_valve():
    from iapws import IAPWS97

    found = blocks()["RealWater_resistance"](**{"inlet.m_flow": 5.0, "inlet.p": 2e6})
    before, after = IAPWS97(P=2.0, T=293.15), IAPWS97(P=1.0, T=found["outlet.forward.T"])
    assert after.h == pytest.approx(before.h, abs=1e-6)
