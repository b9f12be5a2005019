"""Each component against Dymola, PsychroLib or a calculation by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fmus.catalogue import find_block, liquid_blocks
from fmus.declare.ports import pass_through
from media import Air, PerfectGasAir, RealAir, StateError, StateWarning, TabulatedLiquid, Water
from media import psychrometrics as psy
from media.components import Flow, cool, heat, humidify
from mediafmu import Block, Inlet, Outlet

either_way = pytest.mark.parametrize("sign", [1, -1])
STEAM = 2687014.5


def through(name, m_flow, T=293.15, X=0.01, p=101325, **values):
    """A two-port's outputs, with `T` and `X` of what leaves it."""
    ends = ("inlet.forward", "outlet.forward"), ("outlet.backward", "inlet.backward")
    entry, leaving = ends[m_flow < 0]
    values |= {"inlet.m_flow": m_flow, "inlet.p": p, f"{entry}.T": T}
    results = find_block(name)(**values | ({f"{entry}.X_w": X} if "Air" in name else {}))
    return results | {"T": results[f"{leaving}.T"], "X": results.get(f"{leaving}.X_w")}


@either_way
def test_a_heater_heats_in_the_direction_of_the_flow(sign):
    out = through("Water_heater", sign * 0.5, Q_flow=20920)
    assert (out["T"], out["Q_unmet"]) == (pytest.approx(303.15, abs=1e-12), 0)


@pytest.mark.parametrize(
    ("name", "Q_flow", "T"),
    [
        ("Air_heater", 1e3, 423.05),
        ("Water_heater", -1e3, 272.25),
        ("PropyleneGlycolWater_heater", -1e3, 260.46),  # 30 % freezes at -12.8 °C
    ],
)
def test_a_starved_heater_stops_at_the_end_of_the_range_and_says_so(name, Q_flow, T):
    with pytest.warns(StateWarning, match="Q_unmet = .* W is not passed on"):
        starved, stopped = through(name, 1e-3, Q_flow=Q_flow), through(name, 0, Q_flow=Q_flow)
    assert starved["T"] == pytest.approx(T, abs=0.01)
    assert (stopped["T"], stopped["Q_unmet"]) == (pytest.approx(293.15), Q_flow)


@either_way
@pytest.mark.parametrize(("h_water", "T"), [(41840, 288.27667), (STEAM, 293.48245)])
def test_the_humidifier_agrees_with_dymola(sign, h_water, T):
    # At sea level Dymola's spray passes saturation. Thinner air holds all the water, and its
    # enthalpy is the same.
    out = through("Air_humidifier", sign * 0.1, p=8e4, mWat_flow=2e-4, h_water=h_water)
    assert (out["T"], out["X"]) == (pytest.approx(T, abs=3e-5), pytest.approx(0.012, abs=1e-15))
    assert out["mWat_drained"] == 0


@given(
    p=st.floats(8e4, 1.1e5),
    T=st.floats(230, 310),
    phi=st.floats(0, 1),
    h_water=st.floats(0, STEAM),
)
def test_the_humidifier_stops_at_saturation(p, T, phi, h_water):
    out = through("Air_humidifier", 1, T, psy.X_pTphi(p, T, phi), p, mWat_flow=1, h_water=h_water)
    assert psy.phi_pTX(p, out["T"], out["X"]) == pytest.approx(1, abs=1e-10)


def test_a_spray_ends_at_the_wet_bulb(psychrolib):
    T_wet = psychrolib.GetTWetBulbFromHumRatio(35, 0.008, 101325)
    out = through("Air_humidifier", 1, 308.15, 0.008 / 1.008, mWat_flow=1, h_water=4184 * T_wet)
    # Keeping the mass flow constant, as Buildings does, is what costs 0.1 K.
    assert out["T"] - 273.15 == pytest.approx(T_wet, abs=0.12)


@pytest.mark.filterwarnings("ignore::media.StateWarning")
def test_supersaturated_air_takes_no_water_and_loses_none():
    out = through("Air_humidifier", 1, X=0.02, mWat_flow=1e-3)
    assert (out["X"], out["mWat_drained"]) == (0.02, 1e-3)


@pytest.mark.parametrize("T", [200.1, 350, 410, 423.15])
@pytest.mark.parametrize("h_water", [0, STEAM, 3.5e6])
@pytest.mark.parametrize(("air", "p"), [(Air(), 101325), (RealAir(), 101325), (RealAir(), 7e5)])
def test_a_flooded_humidifier_stays_in_range(air, p, T, h_water):
    out = through(f"{type(air).__name__}_humidifier", 1e-3, T, 0, p, mWat_flow=1, h_water=h_water)
    air.set_state_pTX(p, out["T"], 0.0)  # which refuses a temperature out of range
    assert air.relative_humidity(air.set_state_pTX(p, out["T"], out["X"])) <= 1 + 1e-9


@either_way
@pytest.mark.parametrize(
    ("t", "phi", "t_surface", "bypass"),
    [(27, 0.5, 8, 0.15), (35, 0.4, 5, 0.3), (30, 0.2, 12, 0.1), (10, 0.6, -5, 0.3)],
)
def test_the_coil_agrees_with_psychrolib(psychrolib, sign, t, phi, t_surface, bypass):
    W = psychrolib.GetHumRatioFromRelHum(t, phi, 101325)
    W_surface = min(W, psychrolib.GetSatHumRatio(t_surface, 101325))
    h, h_surface = map(psychrolib.GetMoistAirEnthalpy, (t, t_surface), (W, W_surface))
    # PsychroLib counts per kg of dry air, and our bypass is a share of the moist air.
    missed, touched = bypass / (1 + W), (1 - bypass) / (1 + W_surface)
    W_out, h_out = np.average([(W, h), (W_surface, h_surface)], 0, (missed, touched))
    m_dry = 2 / (1 + W)
    settings = {"T_surface": t_surface + 273.15, "bypass": bypass}
    out = through("Air_cooling_coil", sign * 2, t + 273.15, W / (1 + W), **settings)
    t_out = psychrolib.GetTDryBulbFromEnthalpyAndHumRatio(h_out, W_out)
    assert out["T"] - 273.15 == pytest.approx(t_out, abs=1e-3)
    assert psy.to_dry_air(out["X"]) == pytest.approx(W_out, rel=1e-3)
    # The flow stays constant though water leaves it, which is worth up to 1 %.
    assert out["mWat_flow"] == pytest.approx(m_dry * (W_out - W), rel=0.01)
    Q_flow = m_dry * (h_out - h - (W_out - W) * 4186 * t_surface)
    assert out["Q_flow"] == pytest.approx(Q_flow, rel=0.01)


every_air = pytest.mark.parametrize(
    "air", [Air(), PerfectGasAir(), RealAir()], ids=lambda air: type(air).__name__
)


@either_way
@every_air
@pytest.mark.filterwarnings("error")
def test_fog_behind_the_coils_surface_is_condensate(air, sign):
    p, T, X, T_surface = 101325, 296.8, 0.0158, 280.15
    out = through(f"{type(air).__name__}_cooling_coil", sign, T, X, T_surface=T_surface)
    assert air.convert(p=p, T=out["T"], X=out["X"])["phi"] == pytest.approx(1, abs=1e-10)
    assert out["mWat_flow"] == pytest.approx(out["X"] - X, abs=1e-15)
    dh = air.specific_enthalpy_pTX(p, out["T"], out["X"]) - air.specific_enthalpy_pTX(p, T, X)
    condensate = out["mWat_flow"] * air.enthalpy_of_liquid(T_surface)
    assert out["Q_flow"] + condensate == pytest.approx(dh, abs=1e-6)


@every_air
@pytest.mark.parametrize("m_flow", [1.0, 5e-5])
@pytest.mark.filterwarnings("error")
def test_the_coil_takes_the_fog_out_of_its_mixture_and_nothing_else(air, m_flow):
    low, high = [6e4, 205, 0, 201, 0], [12e4, 345, 1, 350, 1]
    p, T, phi, T_surface, bypass = np.random.default_rng(7).uniform(low, high, (5000, 5)).T
    entering, flow = air.set_state_pTphi(p, T, phi), Flow(m_flow)
    leaving = cool(air, entering, flow, T_surface, bypass).state
    X_surface = np.minimum(entering.X, air.set_state_pTphi(p, T_surface, 1.0).X)
    touching = air.set_state_pTX(p, T_surface, X_surface)
    share = flow.share_of_change * (1 - bypass)
    X = (1 - share) * entering.X + share * touching.X
    h = (1 - share) * air.specific_enthalpy(entering) + share * air.specific_enthalpy(touching)
    with pytest.warns(StateWarning, match="supersaturated"):
        mixture = dict(air.convert(p=p, h=h, X=X))
    foggy = mixture["phi"] > 1
    assert 500 < foggy.sum() < 4500
    np.testing.assert_allclose(air.relative_humidity(leaving)[foggy], 1, atol=1e-8, rtol=0)
    np.testing.assert_allclose(leaving.T[~foggy], mixture["T"][~foggy], rtol=1e-13)
    np.testing.assert_allclose(leaving.X[~foggy], X[~foggy], rtol=1e-11)


def test_the_coil_has_no_jump_where_fog_begins():
    air, phi = Air(), np.linspace(0.5, 1, 5001)
    leaving = cool(air, air.set_state_pTphi(101325, 296.8, phi), Flow(1.0), 280.15, 0.1).state
    assert air.relative_humidity(leaving)[[0, -1]] == pytest.approx([0.94, 1], abs=0.02)
    steps = np.diff(leaving.T)
    assert np.abs(steps).max() < 2 * steps[-1]


@pytest.mark.filterwarnings("ignore::media.StateWarning")
def test_fog_that_enters_the_coil_condenses_unless_the_air_is_at_rest():
    flowing, resting = (through("Air_cooling_coil", m, X=0.02, bypass=0.9) for m in (1, 0))
    assert psy.phi_pTX(101325, flowing["T"], flowing["X"]) == pytest.approx(1, abs=1e-10)
    assert (resting["T"], resting["X"]) == pytest.approx((293.15, 0.02), rel=1e-12)


def streams(m1_flow, m2_flow, first, second):
    values = {"inlet1.m_flow": m1_flow, "inlet2.m_flow": m2_flow}
    for side, m_flow, members in ((1, m1_flow, first), (2, m2_flow, second)):
        entry = f"inlet{side}.forward" if m_flow >= 0 else f"outlet{side}.backward"
        values |= {f"{entry}.{member}": x for member, x in members.items()}
    return values


@pytest.mark.parametrize("signs", [(1, 1), (1, -1), (-1, 1), (-1, -1)])
def test_water_against_air_agrees_with_dymola(signs):
    values = streams(signs[0] * 15.811388, signs[1] * 22.360680, {"T": 313.15}, {"T": 293.15})
    out = find_block("ConstantWater_air_exchanger")(**values, epsS=0.8)
    assert out["Q1_flow"] == pytest.approx(-362972.9, abs=0.05)


def test_moisture_recovery_agrees_with_dymola(shared):
    rows = np.genfromtxt(shared / "dynamic" / "moisture_recovery.csv", delimiter=",", names=True)
    for row in rows:
        values = streams(row["m1_flow"], row["m2_flow"], {"X_w": 0.012}, {"X_w": 0.01})
        out = find_block("Air_heat_recovery")(**values, epsL=0.8)
        found = out["mWat1_flow"], out["outlet1.forward.X_w"], out["outlet2.forward.X_w"]
        assert found == pytest.approx((row["mWat1_flow"], row["X1_out"], row["X2_out"]), abs=2e-9)


def test_two_liquids_keep_their_own_parameters():
    values = streams(1, 10, {"T": 280}, {"T": 300}) | {"X_a": 0.4, "X_a_2": 0.2, "epsS": 0.5}
    out = find_block("PropyleneGlycolWater_exchanger")(**values)
    assert out["outlet1.forward.T"] == pytest.approx(290)
    # At 20 °C the heat capacities are 3707 and 3977 J/(kg K).
    assert out["outlet2.forward.T"] == pytest.approx(300 - 3707 / 3977, abs=1e-3)


def test_water_in_a_frosty_coil_is_held_at_its_limit_with_a_warning():
    coil, air = find_block("Water_air_exchanger"), {"T": 250, "X_w": 1e-4}
    assert coil(**streams(1, 2, {"T": 350}, air))["Q1_unmet"] == 0
    with pytest.warns(StateWarning, match="Q1_unmet = -.* would freeze"):
        out = coil(**streams(0.01, 2, {"T": 350}, air))
    assert out["outlet1.forward.T"] == pytest.approx(272.25)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Air_source", {"phi": 1.2}),
        ("Air_volume", {"X": 0.02}),
        ("Air_heater", {"inlet.m_flow": -1, "Q_flow": -1e4}),
        ("Air_heat_recovery", streams(1, 1, {"T": 260, "X_w": 1e-3}, {})),
        ("Air_mixer", streams(1, 1, {"T": 260, "X_w": 1e-3}, {"T": 300, "X_w": 0.02})),
    ],
)
def test_fog_is_a_warning(name, values):
    with pytest.warns(StateWarning) as caught:
        find_block(name)(**values)
    assert any("supersaturated" in str(warning.message) for warning in caught)


@pytest.mark.filterwarnings("error")
def test_the_direction_that_does_not_flow_gives_no_warning():
    assert through("Air_heater", 1, T=310, Q_flow=-1e4)["inlet.backward.T"] < 285


def test_a_fan_warns_of_a_flow_that_does_not_return():
    with pytest.warns(StateWarning, match="m_flow_makeup = 0.25 kg/s"):
        out = find_block("Air_fan")(**{"m_flow": 1, "p": 102000, "inlet.m_flow": 0.75})
    assert (out["outlet.m_flow"], out["outlet.p"]) == (1, 102000)


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("Air_heater", {"inlet.forward.T": 20}, r"inlet.forward.T = 20 K is below .* Celsius"),
        ("Air_volume", {"T_amb": 20}, "T_amb = 20 K is below .* Celsius"),
        ("Air_source", {"phi": 50}, "phi = 50 is above .* per cent"),
        ("Water_volume", {"V": 0}, "V = 0 m3 must be above"),
        ("Water_volume", {"T": 270}, "T = 270 K is below its minimum of 272.15"),
        ("Water_splitter", {"share": 1.5}, "share = 1.5 is above"),
        ("Water_heater", {"m_flow_small": 0}, "m_flow_small = 0 kg/s must be above"),
        ("Air_humidifier", {"mWat_flow": -1}, "mWat_flow = -1 kg/s is below"),
    ],
)
def test_a_wrong_value_is_named(name, values, message):
    with pytest.raises(StateError, match=message):
        find_block(name)(**values)


@pytest.mark.parametrize(("T", "Q_flow", "margin"), [(350, 1e6, -0.1), (500, -1e6, 0.1)])
def test_real_water_neither_boils_nor_condenses_in_a_heater(T, Q_flow, margin):
    with pytest.warns(StateWarning, match="Q_unmet"):
        out = through("RealWater_heater", 1, T, p=1e6, Q_flow=Q_flow)
    assert out["T"] == pytest.approx(453.035632 + margin, abs=1e-6)  # IAPWS R7-97, table 36


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("mixer", streams(1, 1, {"T": 500}, {"T": 300}), "mixture of liquid and steam"),
        ("pump", {"m_flow": 1, "inlet.m_flow": 1, "inlet.forward.T": 400, "p": 1e5}, "mixture"),
        ("volume", {"T": 407}, "cannot boil or condense"),
        ("volume", {"T_start": 450, "T": 406}, "cannot boil or condense"),
    ],
)
def test_real_water_that_changes_its_phase_is_refused(name, values, message):
    with pytest.raises(StateError, match=message):
        find_block(f"RealWater_{name}")(**values)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("m_flow", [0, 1e-5, 1])
def test_steam_passes_a_mixer_whose_idle_ports_hold_liquid(m_flow):
    out = find_block("RealWater_mixer")(**streams(m_flow, 0, {"T": 500}, {"T": 300}))
    assert 300 < out["outlet.forward.T"] <= 500 + 1e-9
    assert m_flow < 1 or out["outlet.forward.T"] == pytest.approx(500)


@pytest.mark.filterwarnings("error")
def test_a_liquid_that_has_no_data_at_room_temperature_has_components():
    ends = {"d": [1900, 1800], "cp": [1500, 1500], "lam": [0.5, 0.5], "eta": [3e-3, 1e-3]}
    salt = liquid_blocks("Salt", TabulatedLiquid(T=[550, 850], **ends))
    assert all(block() for block in salt.values())
    out = salt["Salt_heater"](**{"inlet.m_flow": 2, "inlet.forward.T": 600, "Q_flow": 3e5})
    assert out["outlet.forward.T"] == pytest.approx(700)


@pytest.mark.filterwarnings("error")
def test_water_warns_of_boiling_only_in_the_direction_that_flows():
    through("Water_heater", 1, T=280, p=1e5, Q_flow=3.6e5)
    with pytest.warns(StateWarning, match="boil"):
        through("Water_heater", -1, T=293.15, p=1e5, Q_flow=3.6e5)


def test_the_physics_takes_arrays():
    air, flow = Air(), Flow(np.array([-1.0, 0.0, 2.0]))
    dry = air.set_state_pTX(101325, 293.15, 0.0)
    np.testing.assert_allclose(heat(air, dry, flow, 2012.0).state.T, [295.15, 293.15, 294.15])
    np.testing.assert_allclose(humidify(air, dry, flow, 2e-3, STEAM).state.X, [2e-3, 0, 1e-3])


def test_a_block_of_ones_own_passes_on_what_it_does_not_change():
    pipe = Block(
        name="Pipe",
        ports=[Inlet("a", Water), Outlet("ab", Water)],
        equations=lambda a, ab: pass_through(a, ab) | {"ab.p": a.p - 1e3 * a.m_flow},
    )
    out = pipe(**{"a.m_flow": 2, "a.forward.T": 300, "ab.backward.T": 310})
    assert out == {"a.backward.T": 310, "ab.m_flow": 2, "ab.p": 298e3, "ab.forward.T": 300}
