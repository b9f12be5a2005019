"""A zone that OpenModelica has exported, against the same room made of our own block."""

import numpy as np
import pytest

from mediafmu import InputError, System, run

pytestmark = pytest.mark.slow

ROOM = {"V": 180, "mSenFac": 3, "UA": 10000 / 30, "Q_flow": 1000, "mWat_flow": 0}
SUPPLY, RETURN = "zone.fluPor[1]", "zone.fluPor[2]"


@pytest.fixture
def weather(table):
    time = np.arange(0, 86401, 600)
    return table(time=time, T=270 - 6 * np.cos(time / 86400 * 2 * np.pi))


def heated(zone, parts=(), connections=(), settings=()):
    """A PI controller heats 0.2 kg/s of outdoor air. `connections` lead it to the heater."""
    is_ours = zone == "Air_volume"
    names = {SUPPLY: "zone.inlet", RETURN: "zone.outlet", "zone.TAir": "zone.T"} if is_ours else {}
    names |= {"zone.TOut": "zone.T_amb"} if is_ours else {}
    pairs = [
        *(("T", "outdoor.T"), ("T", "zone.TOut"), ("heater.outlet", SUPPLY), *connections),
        *(("zone.TAir", "pi.u_m"), ("pi.y", "power.y"), ("power.Q", "heater.Q_flow")),
        ("zone.TAir", "T_room"),
    ]
    return System(
        name="Heated",
        parts={"outdoor": "Air_source", "heater": "Air_heater", "pi": "PID", "zone": zone}
        | {"power": lambda y: {"Q": 25e3 * y}, **dict(parts)},
        settings={"outdoor.m_flow": 0.2, "outdoor.p": 90e3, "outdoor.phi": 0.8}
        | {"pi.u_s": 293.15, "pi.k": 0.5, "pi.Ti": 300, **dict(settings)}
        | {f"zone.{name}": value for name, value in ROOM.items() if is_ours},
        connections=[(names.get(a, a), names.get(b, b)) for a, b in pairs],
    )


def assert_same(zone_fmu, weather, names, *declared, **options):
    ours = run(heated("Air_volume", *declared), weather, tolerance=1e-9).result.outputs
    theirs = run(heated(zone_fmu, *declared), weather, **options).result.outputs
    for name in names:
        assert theirs[name] == pytest.approx(ours[name], abs=1e-3), name


@pytest.mark.parametrize("options", [{}, {"step": 150}, {"interface": "CoSimulation"}])
def test_the_room_is_right_with_any_option(zone_fmu, weather, options):
    connections = [("outdoor.outlet", "heater.inlet"), (RETURN, "exhaust")]
    names = ["T_room", "exhaust.forward.T", "exhaust.m_flow", "exhaust.p"]
    assert_same(zone_fmu, weather, names, {}, connections, **options)


def test_the_return_goes_on_through_a_fan_and_a_heat_recovery(zone_fmu, weather):
    parts = {"fan": "Air_fan", "recovery": "Air_heat_recovery"}
    connections = [
        *(("outdoor.outlet", "recovery.inlet1"), ("recovery.outlet1", "heater.inlet")),
        *((RETURN, "fan.inlet"), ("fan.outlet", "recovery.inlet2")),
    ]
    names = ["T_room", "recovery.outlet2.forward.T", "fan.m_flow_makeup"]
    assert_same(zone_fmu, weather, names, parts, connections, {"fan.m_flow": 0.2, "fan.p": 90e3})


def test_part_of_the_return_comes_round_again(zone_fmu, weather):
    parts = {"split": "Air_splitter", "mixer": "Air_mixer"}
    connections = [
        *(("outdoor.outlet", "mixer.inlet1"), ("mixer.outlet", "heater.inlet")),
        *((RETURN, "split.inlet"), ("split.outlet2", "mixer.inlet2")),
    ]
    names = ["T_room", "heater.outlet.m_flow", "heater.outlet.forward.T"]
    assert_same(zone_fmu, weather, names, parts, connections, {"split.share": 0.5})


@pytest.mark.parametrize("name", [f"{RETURN}.p", "duct.inlet.p"])
def test_the_pressure_of_the_return_can_be_given(zone_fmu, weather, name):
    connections = [("outdoor.outlet", "heater.inlet"), (RETURN, "duct.inlet")]
    system = heated(zone_fmu, {"duct": "Air_resistance"}, connections, {name: 95e3})
    outputs = run(system, weather, stop=600).result.outputs
    assert outputs["duct.outlet.p"] == pytest.approx(95e3 - 100 * (0.2 / 0.5) ** 2)


def test_a_network_asks_for_the_pressure_and_then_finds_the_flow(zone_fmu):
    def network(**settings):
        return System(
            name="Network",
            parts={"outdoor": "Air_boundary", "duct": "Air_resistance", "zone": zone_fmu},
            settings={"outdoor.p": 101425, "outdoor.T": 290, "outdoor.phi": 0.5, **settings},
            connections=[
                *(("outdoor.port", "duct.inlet"), ("duct.outlet", SUPPLY), (RETURN, "exhaust"))
            ],
        )

    with pytest.raises(InputError, match=r'has no pressure.* "zone.fluPor\[1\].p": 101325'):
        run(network(), stop=600, step=600)
    outputs = run(network(**{f"{SUPPLY}.p": 101400}), stop=600, step=600).result.outputs
    assert outputs["exhaust.m_flow"] == pytest.approx(0.5 * np.sqrt(25 / 100))
    assert outputs["exhaust.p"] == pytest.approx(101400)
