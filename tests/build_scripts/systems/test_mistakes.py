"""Each mistake is caught before anything runs, and the message gives the fix."""

import re

import pytest

from build_scripts.errors import InputError
from build_scripts.resolve.blocks import resolve_block
from media import TabulatedLiquid
from mediafmu import BlockError, System, build, liquid_blocks, run

PARTS = {
    "source": "Air_source",
    "heater": "Air_heater",
    "coil": "Air_cooling_coil",
    "room": "Air_volume",
    "tank": "Water_volume",
}


def refusal(parts=PARTS, **declaration):
    with pytest.raises(InputError) as caught:
        resolve_block(System(name="Plant", parts=parts, **declaration))
    return str(caught.value)


@pytest.mark.parametrize(
    ("connections", "words"),
    [
        ([("rom.T", "source.T")], "There is no part 'rom'. Did you mean room?"),
        ([("room.T", "heater.Qflow")], "has no 'Qflow'. Did you mean heater.Q_flow?"),
        ([("room.outlet", "heater.Inlet")], "Did you mean heater.inlet?"),
        ([("room.T", "tank.T")], "tank.T is an output, and cannot be fed. Put an input on"),
        ([("source.T", "room.T")], "so swap the two"),
        ([("source.T", "room.T_amb")], "feed each from an input of the system"),
        ([("room.T", "source.T"), ("tank.T", "source.T")], "fed twice: by room.T and by tank.T"),
        (
            [("source.outlet", "room.inlet"), ("tank.T", "room.inlet.forward.T")],
            "room.inlet.forward.T is fed twice",
        ),
        ([("source.outlet", "tank.inlet")], "source.outlet carries Air, and tank.inlet Water"),
        ([("room.T", "heater.Q_flow")], "room.T is in K and heater.Q_flow in W, which differ"),
        ([("u", "source.T"), ("u", "source.p")], "u is in K and source.p in Pa, which differ"),
        ([("room.outlet", "source.T")], "room.outlet is a port, and the other end a variable"),
        ([("room", "heater.inlet")], "room is a part. Name one of its ports"),
        ([("tank.T", "room.T_start")], "is a parameter"),
        ([("a", "b")], "Neither end names a part"),
        ([("room.T", "T"), ("tank.T", "T")], "has a variable or port T already"),
    ],
)
def test_a_wrong_connection(connections, words):
    message = refusal(connections=connections)
    assert message.startswith("System Plant, connection from {} to {}: ".format(*connections[-1]))
    assert words in message


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"room.v": 1}, "Did you mean room.V?"),
        ({"room.T": 300}, "room.T is an output. Set room.T_start."),
        ({"room.V": "3kg"}, "m3"),
        ({"room.V": float("nan")}, "room.V"),
        ({"room.T_start": 20}, "Is it in degrees Celsius"),
        ({"source.phi": 50}, "Is it in per cent"),
        ({"room.inlet.m_flow": 1}, "fed twice: by source.outlet.m_flow and by a setting"),
    ],
)
def test_a_wrong_setting(settings, words):
    message = refusal(settings=settings, connections=[("source.outlet", "room.inlet")])
    assert message.startswith(f"System Plant, setting {next(iter(settings))}: ")
    assert words in message


def test_parts_of_one_circuit_need_the_same_fluid():
    parts = {"pump": "PropyleneGlycolWater_pump", "tank": "PropyleneGlycolWater_volume"}
    declaration = {"connections": [("pump.outlet", "tank.inlet")], "settings": {"tank.X_a": 0.2}}
    assert re.search(r"pump.X_a is \S+ and tank.X_a is 0.2", refusal(parts, **declaration))


@pytest.mark.slow
def test_a_run_that_changes_the_fluid_in_one_part_warns():
    parts = {"pump": "PropyleneGlycolWater_pump", "tank": "PropyleneGlycolWater_volume"}
    plant = System(name="Plant", parts=parts, connections=[("pump.outlet", "tank.inlet")])

    def warnings(*changed):
        return " ".join(run(plant, stop=1, settings=dict.fromkeys(changed, 0.2)).warnings)

    assert "tank.X_a = 0.2 differs from pump.X_a = 0.3" in warnings("tank.X_a")
    assert "X_a" not in warnings("tank.X_a", "pump.X_a")


@pytest.mark.parametrize(
    ("part", "words"),
    [("Air_heatr", "Did you mean Air_heater?"), ("Zone.fmu", "Cannot open"), ("a.py:B", "no file")],
)
def test_an_unknown_part(part, words):
    assert re.match(f"System Plant, part x: .*{re.escape(words)}", refusal({"x": part}))


def test_a_loop_of_booleans_is_named_in_order():
    def gate(u=False):
        return {"y": u == 0}

    message = refusal({"a": gate, "b": gate}, connections=[("a.y", "b.u"), ("b.y", "a.u")])
    loop = re.search(r"algebraic loop: (.*?)\. Each", message)[1].split(" -> ")
    assert loop[0] == loop[-1]
    assert "a.y b.u b.y a.u" in " ".join(loop[:-1] * 2)


def test_a_circuit_needs_a_pump():
    parts = dict.fromkeys("ab", "Water_volume")
    connections = [("a.outlet", "b.inlet"), ("b.outlet", "a.inlet")]
    assert "put a fan or a pump in the circuit" in refusal(parts, connections=connections)


@pytest.mark.parametrize(
    ("declaration", "words"),
    [
        ({"parts": ["Air_heater"]}, "parts must be a dict"),
        ({"parts": {"a.b": "Air_heater"}}, "cannot name a part"),
        ({"parts": {"a": 3}}, "the part a must be"),
        ({"connections": ("a.y", "b.u")}, "must be a pair"),
        ({"connections": {"a.y": "b.u"}}, "connections must be a list"),
        ({"settings": [("room.V", 1)]}, "settings must be a dict"),
    ],
)
def test_a_declaration_of_the_wrong_form(declaration, words):
    with pytest.raises(BlockError, match=words):
        System(name="Plant", **{"parts": PARTS} | declaration)


def test_the_command_refuses_a_loop_with_no_solution_with_status_2(mediafmu, tmp_path):
    (tmp_path / "plant.py").write_text(
        "from mediafmu import System\n"
        "Plant = System(name='Plant', parts={'a': lambda u: {'y': u * u + 1}}, "
        "connections=[('a.y', 'a.u')])\n"
    )
    done = mediafmu("build", "plant.py:Plant")
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert "No solution was found for solved.a_y" in " ".join(done.stderr.split())
    assert not (tmp_path / "dist").exists()


def test_a_medium_is_known_by_its_properties_and_not_by_its_name():
    def volume(name, factor):
        columns = dict(TabulatedLiquid.example().columns)
        columns["cp"] = [*columns["cp"][:-1], factor * columns["cp"][-1]]
        return liquid_blocks(name, TabulatedLiquid(**columns))[f"{name}_volume"]

    connections = [("a.outlet", "b.inlet")]
    message = refusal({"a": volume("oil", 1), "b": volume("oil", 1.1)}, connections=connections)
    assert "a.outlet carries oil, and b.inlet another oil" in message
    parts = {"a": volume("oil", 1), "b": volume("same", 1)}
    assert resolve_block(System(name="Plant", parts=parts, connections=connections)).block.states


def test_build_and_run_name_the_open_inputs_and_a_likely_slip(tmp_path):
    system = System(
        name="Plant",
        parts={"room": "Water_volume"},
        connections=[("room.T", "room_T_amb"), ("room.T", "room_T")],
        settings={"room.UA": 10},
    )
    said = []
    build(system, tmp_path, kinds=["fmi2"], platforms=["native"], report=lambda *x: said.append(x))
    assert [level for _, level in said] == ["warning", "warning"]
    for warnings in ([text for text, _ in said], run(system, stop=1).warnings):
        assert warnings[0].endswith(
            "room_T_amb becomes a name of its own. Did you mean room.T_amb?"
        )
        assert "room.inlet.m_flow" in warnings[1]
        assert "room.T_amb" in warnings[1]


def test_a_system_that_contains_itself(tmp_path):
    (tmp_path / "a.py").write_text(
        "from mediafmu import System\nA = System(name='A', parts={'a': 'a.py:A'})\n"
    )
    assert "A contains itself" in refusal({"a": f"{tmp_path}/a.py:A"})
