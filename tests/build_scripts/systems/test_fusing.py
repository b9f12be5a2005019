"""A system of blocks as one block, called in Python."""

from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from build_scripts.errors import InputError
from build_scripts.resolve.blocks import resolve_block
from build_scripts.systems.drawing import draw
from media import StateError, Water
from media.ops import where
from mediafmu import Block, System, Variable, build

CP_WATER = 4184.0


def fused(parts, connections=(), settings=None):
    system = System(name="Plant", parts=parts, connections=connections, settings=settings or {})
    return resolve_block(system).block


def gain(unit_in="1", unit_out="1", **attributes):
    return Block(
        name="Gain",
        inputs=[Variable("u", unit_in, start=1.0, **attributes)],
        parameters=[Variable("k", "1", start=1.0)],
        outputs=[Variable("y", unit_out, **attributes)],
        equations=lambda u, k: {"y": k * u},
    )


def names(variables):
    return [variable.name for variable in variables]


@settings(max_examples=10)
@given(st.permutations("abcde"))
def test_no_part_lags_in_whichever_order_they_are_declared(order):
    connections = [
        ("u", "a.u"),
        *((f"{x}.y", f"{y}.u") for x, y in zip("abcd", "bcde", strict=True)),
    ]
    factors = {f"{part}.k": k for part, k in zip("abcde", (2, 3, 5, 7, 11), strict=True)}
    block = fused(dict.fromkeys(order, gain()), [*connections, ("e.y", "y")], factors)
    assert block(u=13)["y"] == 30030


def test_what_is_left_open_belongs_to_the_system():
    block = fused({"a": gain(), "b": gain(), "c": gain()}, [("a.y", "b.u")], {"c.u": "50%"})
    assert names(block.all_inputs) == ["a.u"]
    assert sorted(names(block.all_parameters)) == ["a.k", "b.k", "c.k", "c.u"]
    assert block(**{"a.u": 3, "b.k": 2}) == {"a.y": 3, "b.y": 6, "c.y": 0.5}


@pytest.mark.parametrize(
    ("source", "target", "attributes", "expected"),
    [
        ("degC", "K", {}, 293.15),
        ("degC", "degF", {}, 68.0),
        ("degC", "degF", {"difference": True}, 36.0),
        ("kW", "W", {}, 20e3),
        ("%", "1", {}, 0.2),
    ],
)
def test_units_are_converted(source, target, attributes, expected):
    parts = {"a": gain(source, source, **attributes), "b": gain(target, target, **attributes)}
    assert fused(parts, [("a.y", "b.u")])(**{"a.u": 20})["b.y"] == pytest.approx(expected)
    assert fused(parts, [("u", "a.u"), ("u", "b.u")])(u=20)["b.y"] == pytest.approx(expected)


def test_a_closed_water_loop_is_no_algebraic_loop():
    block = fused(
        {"pump": "Water_pump", "boiler": "Water_heater", "tank": "Water_volume"},
        [
            ("pump.outlet", "boiler.inlet"),
            ("boiler.outlet", "tank.inlet"),
            ("tank.outlet", "pump.inlet"),
        ],
        {"pump.m_flow": 0.5, "tank.V": 2, "tank.T_start": "40degC"},
    )
    water = Water()
    mass = 2 * water.density(water.set_state_pTX(3e5, 313.15))
    for m_flow in (0.5, -0.5):
        results = block(**{"boiler.Q_flow": 1e4, "pump.m_flow": m_flow})
        assert results["tank.T"] == pytest.approx(313.15)
        assert results["der_tank.T"] == pytest.approx(1e4 / (mass * CP_WATER))


def test_recirculation_is_no_algebraic_loop():
    block = fused(
        {
            "outdoor": "Air_source",
            "mixer": "Air_mixer",
            "fan": "Air_fan",
            "room": "Air_volume",
            "damper": "Air_splitter",
        },
        [
            ("outdoor.outlet", "mixer.inlet1"),
            ("mixer.outlet", "fan.inlet"),
            ("fan.outlet", "room.inlet"),
            ("room.outlet", "damper.inlet"),
            ("damper.outlet2", "mixer.inlet2"),
        ],
        {"outdoor.m_flow": 0.25, "fan.m_flow": 1, "damper.share": 0.75, "room.X_start": 0},
    )
    results = block(**{"outdoor.T": 273.15, "outdoor.phi": 0})
    assert results["fan.outlet.forward.T"] == pytest.approx(273.15 + 0.75 * 20)
    assert names(block.ports) == ["damper.outlet1"]


def test_a_system_can_be_a_part_with_ports_of_its_own():
    stage = System(
        name="Stage",
        parts={"heater": "Water_heater", "pipe": "Water_volume"},
        settings={"pipe.V": 0.1},
        connections=[
            ("inlet", "heater.inlet"),
            ("heater.outlet", "pipe.inlet"),
            ("pipe.outlet", "outlet"),
            ("Q_flow", "heater.Q_flow"),
        ],
    )
    block = fused(
        {"source": "Water_source", "one": stage, "two": stage},
        [("source.outlet", "one.inlet"), ("one.outlet", "two.inlet")],
        {"source.m_flow": 1, "two.Q_flow": CP_WATER, "one.pipe.T_start": 300, "two.pipe.V": 0.3},
    )
    results = block()
    assert names(block.states) == ["one.pipe.T", "two.pipe.T"]
    assert results["two.heater.outlet.forward.T"] == pytest.approx(301)
    assert [block.start_values()[f"{x}.pipe.V"] for x in ("one", "two")] == [0.1, 0.3]


def test_parts_share_the_time():
    clock = Block(
        name="Clock", outputs=[Variable("y", "1")], equations=lambda time: {"y": 2 * time}
    )
    assert fused({"clock": clock, "a": gain()}, [("clock.y", "a.u")])(time=4)["a.y"] == 8


def test_an_invalid_state_names_its_part():
    block = fused({"a": gain("K", "K"), "b": "Water_pT"}, [("a.y", "b.T")])
    with pytest.raises(StateError, match=r"^b: T = 20 K is below"):
        block(**{"a.u": 20})


def test_an_algebraic_loop_is_solved():
    parts = {"a": lambda u, b: {"y": u - b}, "b": lambda a: {"y": 3 * a}}
    system = System(name="Loop", parts=parts, connections=[("a.y", "b.a"), ("b.y", "a.b")])
    assert resolve_block(system).block(**{"a.u": 8})["b.y"] == pytest.approx(6)


def test_a_loop_through_a_mere_condition_never_settles(tmp_path):
    relay = Block(
        name="Relay",
        inputs=[Variable("u", "1", start=0)],
        outputs=[Variable("y", "1")],
        equations=lambda u: {"y": where(u > 0, 0.0, 1.0)},
    )
    with pytest.raises(InputError, match="changes again and again"):
        build(System(name="Loop", parts={"a": relay}, connections=[("a.y", "a.u")]), tmp_path)


def test_the_drawing_shows_every_part_and_connection():
    system = System(
        name="Plant",
        parts={"source": "Air_source", "hx": "Air_heat_recovery", "room": "Air_volume"},
        connections=[
            ("T_out", "source.T"),
            ("source.outlet", "hx.inlet1"),
            ("hx.outlet1", "room.inlet"),
            ("room.outlet", "hx.inlet2"),
            ("hx.Q1_flow", "room.Q_flow"),
            ("hx.outlet2", "exhaust"),
        ],
    )
    svg = ElementTree.fromstring(draw(resolve_block(system).wiring))
    texts = {text.text for text in svg.iterfind("{*}text")}
    assert {word for pair in system.connections for end in pair for word in end.split(".")} <= texts
    assert (len(svg.findall("{*}rect")), len(svg.findall("{*}polyline"))) == (3, 6)
