"""A room of 2e5 J/K and 100 W/K to 0 °C, and a thermostat for 3000 W from 292.15 to 294.15 K."""

import re
from pathlib import Path

import numpy as np
import pytest

from media.ops import where
from mediafmu import Block, FmuError, System, Variable, build, run
from mediafmu import table as table_of

Room = Block(
    name="Room",
    inputs=[Variable("Q", "W", start=0)],
    states=[Variable("T", "K", start=293.15)],
    equations=lambda Q, T: {"der_T": (Q - 100 * (T - 273.15)) / 2e5},
)
Stat = Block(
    name="Stat",
    inputs=[Variable("T", "K", start=293.15)],
    parameters=[Variable("T_high", "K", start=294.15)],
    discrete=[Variable("on", "1", start=False)],
    outputs=[Variable("Q_flow", "W")],
    equations=lambda T, T_high, on: {
        "next_on": where(on, T_high >= T, T < 292.15),
        "Q_flow": 3000 * on,
    },
)
ROWS = {"stop": 6000, "step": 600}


def exact(time):
    """It cools towards 0 °C and warms towards 30 °C, with a time constant of 2000 s."""
    cooling, warming = 2000 * np.log(21 / 19), 2000 * np.log(11 / 9)
    since = (time + 2000 * np.log(21 / 20)) % (cooling + warming)
    warm = 30 - 11 * np.exp(-(since - cooling) / 2000)
    return 273.15 + np.where(since < cooling, 21 * np.exp(-since / 2000), warm)


def heated(stat, by_boolean=False):
    parts = {"room": Room, "stat": stat, "heater": lambda on=0.0: {"Q": 3000 * on}}
    last = ("heater.Q" if by_boolean else "stat.Q_flow", "room.Q")
    pairs = [("room.T", "stat.T"), ("stat.on", "heater.on"), last]
    return System(name="Heated", parts=parts, connections=pairs)


def error(done):
    return np.abs(done.result.outputs["room.T"] - exact(done.result.time)).max()


@pytest.fixture(scope="module")
def stats(tmp_path_factory):
    kinds = ["fmi1", "fmi2", "fmi3"]
    built = build(Stat, tmp_path_factory.mktemp("stat"), kinds=kinds, platforms=["native"])
    return {x.kind: x.path for x in built}


@pytest.mark.parametrize("interface", [None, "CoSimulation"])
@pytest.mark.parametrize(("kind", "by_boolean"), [("fmi2", False), ("fmi3", True)])
def test_each_switch_is_located(stats, kind, by_boolean, interface):
    done = run(heated(stats[kind], by_boolean), interface=interface, **ROWS)
    assert error(done) < 1e-3
    assert done.warnings == []


def test_a_switch_that_cannot_be_located_is_told_with_a_step_that_does(stats):
    """FMI 1 cannot go back."""
    system = heated(stats["fmi1"])
    done = run(system, interface="CoSimulation", stop=600, step=600)
    assert re.search(r"stat\.(on|Q_flow) jumps .* stat cannot go back", done.warnings[0])
    step = float(re.search(r"--step (\S+) would do", done.warnings[-1])[1])
    done = run(system, interface="CoSimulation", stop=600, step=step)
    assert (error(done) < 1e-3, done.warnings) == (True, [])


def test_a_switch_with_no_dead_band_ends_the_run_or_is_told(stats):
    system, settings = heated(stats["fmi2"]), {"stat.T_high": 292.15}
    with pytest.raises(FmuError, match="chatters"):
        run(system, settings=settings, **ROWS)
    with pytest.raises(FmuError, match="chatters"):
        run(system, settings=settings, interface="CoSimulation", **ROWS)


@pytest.mark.slow
@pytest.mark.parametrize("by_boolean", [False, True])
def test_openmodelicas_thermostat(thermostat_fmu, by_boolean):
    done = run(heated(thermostat_fmu, by_boolean), **ROWS)
    assert (error(done) < 1e-3, done.warnings) == (True, [])
    done = run(heated(thermostat_fmu, by_boolean), interface="CoSimulation", **ROWS)
    assert "stat cannot go back" in done.warnings[0]
    assert np.abs(done.result.outputs["room.T"] - 293.15).max() < 1.1


@pytest.mark.slow
def test_a_table_feeds_an_integer_and_a_boolean_and_an_integer_a_real(
    exported_by_openmodelica, table
):
    stages = exported_by_openmodelica(Path(__file__).parents[1] / "other_makers" / "Stages.mo")
    rows = table(time=[0, 100, 250, 400, 1000], asked=[1, 3, 3, 2, 2], enabled=[1, 1, 0, 1, 1])

    def system(interpolate):
        meter = Block(
            name="Meter",
            inputs=[Variable("n", "1", start=0)],
            states=[Variable("seconds", "s", start=0)],
            equations=lambda n, seconds: {"der_seconds": n},
        )
        parts = {"plan": table_of(rows, interpolate=interpolate), "plant": stages, "meter": meter}
        pairs = [(f"plan.{name}", f"plant.{name}") for name in ("asked", "enabled")]
        return System(
            name="Staged", parts=parts, connections=[*pairs, ("plant.running", "meter.n")]
        )

    outputs = run(system("hold"), stop=500, step=500).result.outputs
    assert outputs["meter.seconds"][-1] == pytest.approx(100 + 3 * 150 + 2 * 100)
    with pytest.raises(FmuError, match=r"plant\.asked is an integer, but plan\.asked gives it 1\."):
        run(system("linear"), stop=500, step=500)


def test_a_signal_that_never_stops_jumping_is_told_and_let_go(lag):
    parts = {"a": lag(), "relay": lambda x: {"v": where(x < 0.5, 1.0, 0.0)}}
    system = System(
        name="Relay",
        parts=parts,
        settings={"a.u": 0},
        connections=[("a.x", "relay.x"), ("relay.v", "a.v")],
    )
    warnings = " ".join(run(system, stop=1, step=1).warnings)
    assert re.search(r"relay\.v (keeps jumping|jumps somewhere)", warnings)
