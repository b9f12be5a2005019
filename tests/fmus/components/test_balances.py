"""What every component of every medium keeps to: the balances, and good manners at zero flow."""

import math
from functools import cache

import casadi
import pytest
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

from fmus import Inlet
from fmus.catalogue import FLUIDS, components_of, liquid_blocks
from media import TabulatedLiquid
from media.limits import listening

pytestmark = pytest.mark.filterwarnings("ignore::media.StateWarning")

EVERY = {name: block for fluid in FLUIDS for name, block in components_of(fluid).items()}
OIL = TabulatedLiquid(
    T=[260, 300, 340, 420],
    d=[890, 865, 840, 790],
    cp=[1700, 1900, 2000, 2400],
    lam=[0.14, 0.135, 0.13, 0.12],
    eta=[0.9, 0.06, 0.012, 0.002],
)
EVERY |= {name: block for name, block in liquid_blocks("Oil", OIL).items() if block.ports}
every_passage = pytest.mark.parametrize("name", [x for x in EVERY if len(EVERY[x].ports) > 1])


def between(low, high):
    return st.floats(low, high, allow_subnormal=False)


FLOWS = between(-5, 5) | between(-3e-4, 3e-4) | st.sampled_from([0.0, 1.0, -1.0])
BY_NAME = {
    "Q_flow": between(-5e4, 5e4),
    "mWat_flow": between(0, 0.02),
    "h_water": between(0, 2.8e6),
    "T_surface": between(250, 330),
    "V": between(0.1, 100),
    "mSenFac": between(1, 10),
    "UA": between(0, 100),
    "p": between(9e4, 3e5),
    "m_flow": FLOWS,
    "y": between(0.5, 0.9),
    "COP": between(1, 6),
    "m_flow_nominal": between(20, 50),
    **dict.fromkeys(("UA_side", "UA_top", "UA_bottom"), between(0, 10)),
    **{f"dT{i}": between(-3, 10) for i in range(1, 11)},
    **dict.fromkeys(("T1", "T2"), between(280, 350)),
    **dict.fromkeys(("T", "T_start", "T_amb"), between(280, 350)),
    **dict.fromkeys(("X", "X_w"), between(0, 0.04)),
    **dict.fromkeys(("epsS", "epsL", "bypass", "share"), between(0, 1)),
}


@cache
def example(medium_class):
    return medium_class.example()


def carried(block, values):
    """The flows of mass, enthalpy and water into the block, a row for each port."""
    for port in block.ports:
        m_flow, medium = values[f"{port.name}.m_flow"], example(port.medium)
        stream = f"{port.name}.{'forward' if m_flow >= 0 else 'backward'}"
        X = values.get(f"{stream}.X_w")
        h = medium.specific_enthalpy_pTX(values[f"{port.name}.p"], values[f"{stream}.T"], X)
        inward = m_flow if isinstance(port, Inlet) else -m_flow
        yield inward, inward * h, inward * (X or 0)


def supplied(kind, medium, v):
    """The energy and the water that a component adds, and does not store."""
    if kind == "heater":
        return v["Q_flow"] - v["Q_unmet"], 0
    if kind == "humidifier":
        absorbed = v["mWat_flow"] - v["mWat_drained"]
        return v["h_water"] * absorbed, absorbed
    if kind == "cooling_coil":
        h_condensate = medium.enthalpy_of_liquid(v["T_surface"])
        return v["Q_flow"] + v["mWat_flow"] * h_condensate, v["mWat_flow"]
    if kind.startswith(("flow_", "curve_")):
        return v["P"], 0
    if kind in ("boiler", "radiator", "tank", "heat_pump"):
        return heat_of_equipment(kind, medium, v)
    if kind != "volume":
        return 0, 0
    start = medium.set_state_pTX(medium.p_default, v["T_start"])
    usual = medium.set_state_pTX(medium.p_default, medium.T_default)
    m = v["V"] * medium.density(start)
    C = (v["mSenFac"] - 1) * v["V"] * medium.density(usual) * medium.heat_capacity_cp(usual)
    slopes = enthalpy_slopes(medium)(v["inlet.p"], v["T"], v.get("X", 0))
    der_h = float(slopes[0]) * v["der_T"] + float(slopes[1]) * v.get("der_X", 0)
    gain = v["Q_flow"] + v["UA"] * (v["T_amb"] - v["T"])
    return gain - m * der_h - C * v["der_T"], v.get("mWat_flow", 0) - m * v.get("der_X", 0)


def heat_of_equipment(kind, medium, v):
    def stored(T, der_T, V, C_metal, start, p="inlet.p", X=0, der_X=0):
        m = V * medium.density(medium.set_state_pTX(medium.p_default, start))
        with_T, with_X = map(float, enthalpy_slopes(medium)(v[p], T, X))
        return (m * with_T + C_metal) * der_T + m * with_X * der_X, m * der_X

    if kind == "heat_pump":
        sides = [
            stored(v[f"T{n}"], v[f"der_T{n}"], v[f"V{n}"], 0, medium.T_default, f"inlet{n}.p",
                   v.get(f"X{n}", 0), v.get(f"der_X{n}", 0))
            for n in "12"
        ]  # fmt: skip
        return v["P"] - sides[0][0] - sides[1][0], -sides[0][1] - sides[1][1]
    if kind == "boiler":
        gain = 0.9 * v["Q_fuel"] + v["UA"] * (v["T_amb"] - v["T"])
        return gain - stored(v["T"], v["der_T"], 0.015, 7500, v["T_start"])[0], 0
    if kind == "radiator":
        count, gain, content = 5, -v["Q_room"], (5.8e-3 / 5, 13150 / 5)
    else:
        count, content = 10, (v["V"] / 10, 0)
        walls = [(v["UA_side"] / 10, i) for i in range(1, 11)] + [
            (v["UA_top"], 1),
            (v["UA_bottom"], 10),
        ]
        gain = sum(UA * (v["T_amb"] - v[f"T{i}"]) for UA, i in walls)
    layers = [
        stored(v[f"T{i}"], v[f"der_dT{i}"], *content, v["T_start"]) for i in range(1, count + 1)
    ]
    return gain - math.fsum(heat for heat, _ in layers), 0


@cache
def enthalpy_slopes(medium):
    p, T, X = (casadi.SX.sym(name) for name in "pTX")
    h = medium.specific_enthalpy_pTX(p, T, X)
    return casadi.Function("slopes", [p, T, X], [casadi.jacobian(h, T), casadi.jacobian(h, X)])


@every_passage
@settings(max_examples=12, phases=[Phase.generate])
@given(data=st.data())
def test_mass_energy_and_water_are_conserved(name, data):
    block, kind = EVERY[name], name.partition("_")[2]
    members = {v.name: v.name.rpartition(".")[2] for v in block.arguments}
    drawn = {key: BY_NAME[member] for key, member in members.items() if member in BY_NAME}
    values = data.draw(st.fixed_dictionaries(drawn))
    if kind in ("fan", "pump"):
        values["inlet.m_flow"] = values["m_flow"]
    if kind.startswith(("flow_", "curve_")):  # within what a pump can do, and past its fading out
        key = "m_flow" if "m_flow" in values else "inlet.m_flow"
        values[key] = math.copysign(0.01 + abs(values[key]) / 10, values[key])
        values |= {"outlet.p": values["inlet.p"] + 500} if key == "m_flow" else {}
    if kind == "tank":  # or the rounding of its buoyancy would hide all else
        values["V"] /= 1e5
    values = block.start_values() | values | block(**values)
    mass, energy, water = zip(*carried(block, values), strict=True)
    assume(kind not in ("mixer", "three_way_valve") or sum(max(m, 0) for m in mass) >= 1e-4)
    heat, moisture = supplied(kind, example(block.ports[0].medium), values)
    flow = sum(map(abs, mass))
    assert abs(sum(mass)) <= 1e-15 * flow
    assert abs(sum(energy) + heat) <= 1e-12 * (1e6 * flow + 1e4)
    assert abs(sum(water) + moisture) <= 1e-15 * (flow + 1)
    if "Q1_flow" in values and kind != "heat_pump":
        assert abs(sum(energy[:2]) + values["Q1_flow"]) <= 1e-12 * (1e6 * flow + 1e4)
        assert abs(sum(water[:2]) + values.get("mWat1_flow", 0)) <= 1e-15 * (flow + 1)


def running(block):
    """Heat and water on, and every stream in another state."""
    values = {"Q_flow": 2e3, "mWat_flow": 1e-3, "T_surface": 278.0, "epsL": 0.5, "inlet2.m_flow": 1}
    values |= {"UA": 5, "COP": 4, "y": 1, "outlet.p": block.ports[0].medium.p_default + 100}
    streams = [v.name for v in block.all_inputs if v.name.endswith((".T", ".X_w"))]
    values |= {name: 330 - 5 * i if name[-1] == "T" else 2e-3 * i for i, name in enumerate(streams)}
    return {name: x for name, x in values.items() if name in block.start_values()}


@every_passage
def test_zero_flow_is_passed_smoothly_with_everything_on(name):
    block = EVERY[name]

    def at(m_flow):
        flow = "m_flow" if "_flow_" in name else f"{block.ports[0].name}.m_flow"
        return block(**running(block) | {flow: m_flow} | closed_bypass)

    closed_bypass = {"inlet2.m_flow": 0} if name.endswith("three_way_valve") else {}

    for exponent in range(-7, 0):
        assert all(math.isfinite(x) for sign in (1, -1) for x in at(sign * 10**exponent).values())
    step = 1e-10
    behind, here, ahead = at(-step), at(0), at(step)
    ends = at(1e-3), at(-1e-3)
    far = {key: ends[1][key] if y == ends[0][key] else ends[0][key] for key, y in here.items()}
    # A volume and a mixer switch to another stream, which gives them the corner of max(m_flow, 0).
    has_corner = bool(block.states) or name.endswith(("_mixer", "three_way_valve"))
    has_corner |= "P" in here  # a pump takes no power from a flow that drives it
    for key, y in here.items():
        slope, round_off = abs(far[key] - y) / 1e-3, 1e-12 * abs(y) + 1e-20
        assert abs(ahead[key] - behind[key]) <= 1e-6 * (abs(y) + abs(far[key])) + round_off
        assert (
            has_corner or abs(ahead[key] - 2 * y + behind[key]) <= 1e-3 * slope * step + round_off
        )


@pytest.mark.parametrize("name", EVERY)
def test_the_start_values_give_no_warning(name):
    with listening() as warnings:
        EVERY[name]()
    assert not warnings
