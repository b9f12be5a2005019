"""A network that cannot be solved is refused at once, with the names of its parts."""

from itertools import pairwise

import pytest

from build_scripts.resolve.blocks import resolve_block
from media import Water
from mediafmu import (
    Block,
    BlockError,
    Inlet,
    InputError,
    Outlet,
    Simulation,
    System,
    Variable,
    component,
    pass_through,
)

KINDS = {
    "b": "boundary", "r": "resistance", "f": "flow_pump", "c": "curve_pump", "v": "volume",
    "s": "source",
}  # fmt: skip


def network(*lines, extra=None, **declaration):
    """Each word is a part, whose first letter tells its kind."""
    words = [line.split() for line in lines]
    parts = {x: f"Water_{KINDS.get(x[0])}" for line in words for x in line} | (extra or {})
    connections = [
        (f"{a}.{'port' if a[0] == 'b' else 'outlet'}", f"{b}.{'port' if b[0] == 'b' else 'inlet'}")
        for line in words
        for a, b in pairwise(line)
    ]
    return resolve_block(System(name="Net", parts=parts, connections=connections, **declaration))


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["c r v c"], "Nothing sets the pressure in the closed circuit of c, r, v. Connect a bou"),
        (["f r v f"], "Nothing sets the pressure in the closed circuit of f, r, v"),
        (["b1 f1 r f2 b2"], "f1, f2 are in series, and each sets the flow"),
        (["b f1 v f2 r f1"], "f1, f2 are in series"),
        (["b1 f1 f2 b2"], "f1, f2 are in series"),
        (["b1 b2"], "b1, b2 each set the pressure, and are joined with no resistance"),
        (["b1 v b2"], "b1, b2 each set the pressure"),
        (["b1 r1 b2", "r1 r2"], "dead end at r2.outlet"),
        (["b1 c r"], "dead end at r.outlet"),
        (["b1 r1 b2", "r2 b2"], "dead end at r2.inlet"),
        (["s r1", "s r2"], "dead end at r1.outlet, r2.outlet"),
        (["b1 f v1 b2", "f v2 b2"], "The parallel paths through v1, v2 have no resistance"),
    ],
)
def test_what_cannot_be_solved(lines, words):
    with pytest.raises(InputError, match="System Net: ") as error:
        network(*lines)
    assert words in str(error.value)


def test_ports_of_two_media_cannot_meet():
    with pytest.raises(InputError, match=r"point of .*b1.port carries Water, and r2.inlet Air"):
        network("b1 r1 b2", "b1 r2", extra={"r2": "Air_resistance"})


def test_all_parts_at_a_point_need_the_same_glycol():
    glycol = {x: f"PropyleneGlycolWater_{KINDS[x[0]]}" for x in ("b1", "r", "b2")}
    with pytest.raises(InputError, match=r"b2.X_a is 0.2"):
        network("b1 r b2", extra=glycol, settings={"b2.X_a": 0.2})


def test_a_source_in_a_network_gives_only_its_flow():
    declared = network("s r b", settings={"s.m_flow": 0.5, "b.p": 2e5})
    assert declared.block()["solved.s_outlet_p"] == pytest.approx(2e5 + 1e4)
    assert "the network sets the pressure at s" in declared.wiring.warnings[0]


def test_a_circuit_that_holds_no_fluid_runs_with_a_warning():
    declared = network("b c r c", settings={"r.m_flow_nominal": 998.2 * 5e-4, "r.dp_nominal": 3e4})
    assert declared.block()["c.dp"] == pytest.approx(3e4, rel=1e-4)
    assert "fluid can circle through c without passing a volume" in declared.wiring.warnings[0]


def test_a_ring_with_no_volume_runs_beside_a_tank_that_gets_no_flow():
    with Simulation(network("b c r c", "c f v c")) as plant:
        P = plant.step(100)["c.P"]
        m_flow = plant["c.outlet.m_flow"]
        assert plant["solved.c_outlet_forward_T"] - 293.15 == pytest.approx(
            100 * P / (m_flow * 4184), rel=1e-3
        )


def test_a_port_with_no_pressure_gets_one_by_a_setting():
    zone = Block(
        name="Zone",
        ports=[Inlet("inlet", Water, p=False)],
        outputs=[Variable("m_flow", "kg/s")],
        equations=lambda inlet: {"inlet.backward.T": 300.0, "m_flow": inlet.m_flow},
    )
    with pytest.raises(InputError, match=r'z.inlet has no pressure.*"z.inlet.p": 101325'):
        network("b f r z", extra={"z": zone})
    with pytest.raises(InputError, match=r"z.inlet has no pressure"):
        network("b r z", extra={"z": zone})
    block = network("b r z", extra={"z": zone}, settings={"z.inlet.p": 2.9e5}).block
    assert block()["z.m_flow"] == pytest.approx(0.5)


def test_a_users_own_component_is_understood_too():
    ports = [Inlet("inlet", Water), Outlet("outlet", Water)]

    def orifice(inlet, outlet):
        return pass_through(inlet, outlet) | {"outlet.p": inlet.p - 2e3 * inlet.m_flow}

    own = {"o": Block(name="Orifice", ports=ports, equations=orifice)}
    assert network("b1 o b2", extra=own).block(**{"b1.p": 3.1e5})["b1.m_flow"] == pytest.approx(5)
    own = {"o": Block(name="Pipe", ports=ports, equations=pass_through)}
    with pytest.raises(InputError, match="b1, b2 each set the pressure"):
        network("b1 o b2", extra=own)


@pytest.mark.parametrize(
    ("name", "structure", "words"),
    [
        ("Water_tnak", {}, "Did you mean Water_tank?"),
        ("Water_tank", {"V": 1}, "Its structure is: layers. Give a parameter in the settings"),
        ("Water_valve", {"ports": 3}, "It has no structure"),
        ("Water_tank", {"layers": 2.5}, "layers must be a whole number"),
        ("Air_volume", {"ports": 0}, "ports must be a whole number from 1"),
        ("Water_curve_pump", {"dp": [1, 0]}, "needs both V_flow"),
        ("Water_curve_pump", {"V_flow": [0, 1], "dp": [1, 2]}, "dp goes from 1 to 2"),
        ("Water_curve_pump", {"V_flow": [0, 1], "dp": [3, 2, 1]}, "It has 2 and 3"),
        ("Water_curve_pump", {"V_flow": 1, "dp": 2}, "must be lists of numbers"),
        ("Water_heat_pump", {"medium2": "Brine"}, "medium2 must be one of Air"),
    ],
)
def test_a_wrong_structure(name, structure, words):
    with pytest.raises(BlockError) as error:
        component(name, **structure)
    assert words in str(error.value)
