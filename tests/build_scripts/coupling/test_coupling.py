"""Systems with other makers' FMUs, against solutions in closed form."""

import re

import numpy as np
import pytest
from pythonfmu import FmuBuilder

from build_scripts.resolve.opening import open_model
from media.ops import where
from mediafmu import Block, FmuError, InputError, System, Variable, build, run
from mediafmu import table as table_of

both_interfaces = pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])

Controller = Block(
    name="Controller",
    inputs=[Variable("x", "1", start=0)],
    outputs=[Variable("v", "1")],
    equations=lambda x: {"v": 3 - 2 * x},
)


@pytest.fixture(scope="module")
def controller(tmp_path_factory):
    folder = tmp_path_factory.mktemp("controller")
    return build(Controller, folder, kinds=["fmi3"], platforms=["native"])[0].path


def plant(parts, connections, settings=None):
    """Each `u` and `v` of a part with a short name is held at 0, if it is left open."""
    fed = {target for _, target in connections}
    inputs = (f"{part}.{x}" for part in parts if len(part) == 1 for x in "uv")
    settings = {name: 0 for name in inputs if name not in fed} | (settings or {})
    return System(name="Plant", parts=parts, connections=connections, settings=settings)


def loop(part, controller, settings=None):
    """x' = 3 - 3 x, and a.y = 5 x by the direct feedthrough of a part that has to step first."""
    connections = [("a.x", "control.x"), ("control.v", "a.v"), ("a.x", "a.u")]
    return plant({"control": controller, "a": part}, connections, {"a.k": 5, **(settings or {})})


@both_interfaces
def test_direct_feedthrough_adds_no_lag(lag, table, interface):
    parts = dict.fromkeys("cab", lag(interface))
    connections = [("u", "a.u"), ("a.y", "b.u"), ("b.y", "c.u"), ("c.y", "y")]
    system = plant(parts, connections, {"a.k": 2, "b.k": 3, "c.k": 5})
    done = run(system, table(time=[0, 1, 1, 2.5, 60], u=[1, -2, 3, 4, 5]))
    assert done.result.outputs["y"].tolist() == [30, -60, 90, 120, 150]
    assert done.warnings == []


def test_no_step_is_longer_than_asked_for(lag, table):
    system = plant(dict.fromkeys("ba", lag()), [("u", "a.u"), ("a.y", "b.u")])
    outputs = run(system, table(time=[0, 1, 3, 5], u=[1] * 4), step=0.25).result.outputs
    assert outputs["a.steps"].tolist() == outputs["b.steps"].tolist()
    assert np.diff(outputs["a.steps"])[1:].tolist() == [8, 8]


@both_interfaces
@pytest.mark.parametrize("declares", [True, False])
@pytest.mark.parametrize("takes_slopes", [True, False])
def test_a_loop_needs_no_step_and_each_row_is_consistent(
    lag, controller, table, interface, declares, takes_slopes
):
    part, time = lag(interface, declares, takes_slopes=takes_slopes), np.array([0, 0.3, 0.5, 1])
    done = run(loop(part, controller), table(time=time), notify=(notes := []).append)
    x, y, v = (done.result.outputs[name] for name in ("a.x", "a.y", "control.v"))
    assert (y, v) == (pytest.approx(5 * x, abs=1e-10), pytest.approx(3 - 2 * x, abs=1e-10))
    assert done.warnings == []
    is_joint = interface == "ModelExchange"
    assert x == pytest.approx(1 - np.exp(-3 * time), abs=1e-7 if is_joint else 1e-5)
    way = "one solver for all parts" if is_joint else "steps that follow the error, since a has no"
    assert [way in note for note in notes if note.startswith("Coupling")] == [True]


def test_the_error_follows_the_tolerance(lag, controller, table):
    system, time = loop(lag(takes_slopes=True), controller), np.array([0, 0.3, 0.5, 1])
    results = [run(system, table(time=time), tolerance=x).result.outputs for x in (1e-4, 1e-6)]
    coarse, fine = (np.abs(x["a.x"] - (1 - np.exp(-3 * time))).max() for x in results)
    assert 20 < coarse / fine < 500
    assert results[0]["a.steps"][-1] < results[1]["a.steps"][-1] / 3
    with pytest.raises(InputError, match="--tolerance takes a share"):
        run(system, table(time=time), tolerance=0)


def test_a_part_with_model_exchange_alone_joins_those_without(lag, table):
    """a.x' = -b.x - a.x and b.x' = a.x - b.x + 1, of which a.x is a damped wave."""
    parts = {"a": lag(), "b": lag("ModelExchange"), "both": lambda a, b: {"a_v": -b, "b_v": a + 1}}
    pairs = [(f"{x}.x", f"both.{x}") for x in "ab"] + [(f"both.{x}_v", f"{x}.v") for x in "ab"]
    t = np.array([0, 1, 2.0])
    outputs = run(plant(parts, pairs), table(time=t), tolerance=1e-5).result.outputs
    assert outputs["a.x"] == pytest.approx((np.exp(-t) * (np.cos(t) + np.sin(t)) - 1) / 2, abs=2e-4)


def test_an_algebraic_loop_is_solved_in_model_exchange(lag, table):
    """y = 4 u and u = x - y³, which no iteration by substitution would solve."""
    parts = {"a": lag("ModelExchange"), "back": lambda x, y: {"u": x - y**3}}
    pairs = [("a.y", "back.y"), ("a.x", "back.x"), ("back.u", "a.u"), ("v", "a.v")]
    outputs = run(plant(parts, pairs, {"a.k": 4}), table(time=[0, 1, 2], v=[9] * 3)).result.outputs
    x, y = outputs["a.x"], outputs["a.y"]
    assert x == pytest.approx(9 - 9 * np.exp(-np.arange(3)), abs=1e-6)
    assert y / 4 + y**3 == pytest.approx(x, abs=1e-10)


def test_a_loop_with_no_solution_is_named(lag):
    parts = {"a": lag("ModelExchange"), "back": lambda y: {"u": y * y + 1}}
    with pytest.raises(FmuError, match=r"no solution .* loop through (a\.u|back\.y)"):
        run(plant(parts, [("a.y", "back.y"), ("back.u", "a.u")]), stop=1)


def test_an_algebraic_loop_is_refused_in_co_simulation(lag):
    system = plant(dict.fromkeys("ab", lag()), [("a.y", "b.u"), ("b.y", "a.u")])
    with pytest.raises(InputError, match=r"loop: (a\.y -> b\.u|b\.y -> a\.u).* Model Exchange"):
        run(system, stop=1)


def test_all_blocks_become_one_part_and_keep_their_names(lag):
    parts = {"a": lag(), "lag": "Lag", "twice": lambda u: {"y": 2 * u}}
    pairs = [("a.y", "lag.u"), ("lag.y", "twice.u"), ("twice.y", "out")]
    with open_model(plant(parts, pairs)) as model:
        assert len(model.parts) == 2
        assert {v.name for v in model.variables("output")} == {
            *("out", "lag.y", "twice.y", "a.x", "a.y", "a.steps")
        }
    outputs = run(plant(parts, pairs), stop=2, step=2, settings={"a.u": 3, "lag.tau": 4})
    assert outputs.result.outputs["out"][-1] == pytest.approx(6 - 6 * np.exp(-0.5), abs=1e-5)


def test_a_short_pulse_of_a_block_reaches_an_fmu(lag):
    def pulse(time):
        return {"y": where((time > 500.25) & (time < 500.5), 8.0, 0.0)}

    parts = {"a": lag("ModelExchange"), "pulse": pulse}
    done = run(plant(parts, [("pulse.y", "a.v")], {"a.tau": 1e6}), stop=1000, step=1000)
    assert done.result.outputs["a.x"][-1] == pytest.approx(2e-6 * np.exp(-499.625e-6), rel=1e-3)


@both_interfaces
def test_a_table_feeds_an_fmu(lag, table, interface):
    parts = {"a": lag(interface), "log": table_of(table(time=[0, 4, 8], v=[0, 8, 16]))}
    done = run(plant(parts, [("log.v", "a.v")]), stop=4, step=2)
    t = done.result.time
    assert done.result.outputs["a.x"] == pytest.approx(2 * (t - 1 + np.exp(-t)), abs=1e-5)


def test_an_undeclared_algebraic_loop_is_noticed(lag, controller):
    system = plant(
        {"a": lag(declares=False), "control": controller},
        [("a.y", "control.x"), ("control.v", "a.u")],
    )
    assert "closes an algebraic loop" in " ".join(run(system, stop=1, step=0.5).warnings)


def test_a_fixed_step_is_kept_and_its_lag_is_told(lag, controller, table):
    system = loop(lag(fixed_step=0.125), controller)
    done = run(system, table(time=[0, 0.5, 1]))
    assert done.result.outputs["a.steps"].tolist() == [0, 4, 8]
    assert re.search(
        r"error of (a\.x|control\.v) .* a cannot vary. --step", " ".join(done.warnings)
    )
    assert "directly on u follows one step late" in " ".join(done.warnings)
    with pytest.raises(InputError, match=r"line 3: The part a .* no whole number of steps"):
        run(system, table(time=[0, 0.3]))


def test_the_step_that_a_warning_names_does(lag, controller, table):
    system, time = loop(lag(fixed_step=0.125, takes_slopes=True), controller), np.array([0, 0.5, 1])
    *_, warning = (x for x in run(system, table(time=time)).warnings if "coupling error" in x)
    step = float(re.search(r"--step (\S+) would do", warning)[1])
    done = run(system, table(time=time), step=step)
    assert not [text for text in done.warnings if "coupling error" in text]
    assert done.result.outputs["a.x"] == pytest.approx(1 - np.exp(-3 * time), abs=1e-4)


def test_a_part_that_fails_is_named_with_the_time(lag, controller):
    with pytest.raises(
        FmuError, match=r"The part a \(Lag.fmu\) fails at 0.70\d* s: The pipe has burst"
    ):
        run(loop(lag(), controller, {"a.fails_at": 0.7}), stop=2, step=0.25)


def test_a_part_may_end_the_run(lag, controller):
    done = run(loop(lag(), controller, {"a.ends_at": 0.7}), stop=2, step=0.25)
    assert (done.result.time[-1], done.result.ended_at) == (0.5, pytest.approx(0.7, abs=0.01))


def test_units_follow_the_definitions_in_the_fmus(lag, table):
    a = lag(units={"u": "Celsius", "y": "horsepower"})
    system = plant(
        {"a": a, "b": lag(units={"u": "kW", "v": "K"})},
        [("T", "b.v"), ("T", "a.u"), ("a.y", "b.u")],
    )
    outputs = run(system, table(time=[0], T=[283.15])).result.outputs
    assert (outputs["a.y"][0], outputs["b.y"][0]) == pytest.approx((10, 7.355))
    with pytest.raises(InputError, match=r"in horsepower and b.u in Celsius, which differ"):
        run(plant({"a": a, "b": a}, [("a.y", "b.u")]), stop=1)


def test_units_as_openmodelica_defines_them(lag, table):
    """Its degC has no zero point, and its kg/h is rounded."""
    system = System(
        name="Plant",
        parts={"a": lag(units={"u": "degC", "y": "kg/h"}), "b": lag(units={"v": "K"}), "c": "Lag"},
        connections=[("T", "b.v"), ("T", "a.u"), ("a.y", "c.u")],
        settings={"c.y_start": "1 kg/s", "a.v": 0, "b.u": 0},
    )
    outputs = run(system, table(time=[0], T=[283.15])).result.outputs
    assert (outputs["a.y"][0], outputs["c.y"][0]) == pytest.approx((10, 3600))


def test_a_zone_of_the_buildings_library_connects_by_its_ports(lag, table):
    port = {"m_flow": ("input", 0), "forward.X_w": ("input", 0), "backward.X_w": ("output", None)}
    zone = lag(
        names={"v": "fluPor[1].forward.T", "x": "fluPor[1].backward.T"},
        units={"v": "Celsius", "x": "Celsius"},
        spare={f"fluPor[1].{member}": x for member, x in port.items()},
    )

    def supplied_by(source, **settings):
        return System(
            name="Plant",
            parts={"source": source, "zone": zone},
            settings={"source.m_flow": 0.1, "source.p": "1bar", "zone.u": 0} | settings,
            connections=[("T", "source.T"), ("source.outlet", "zone.fluPor[1]")],
        )

    system = supplied_by("Air_source", **{"source.phi": 0.5})
    outputs = run(system, table(time=[0, 2], T=[293.15, 293.15])).result.outputs
    assert outputs["zone.fluPor[1].backward.T"] == pytest.approx([0, 20 * (1 - np.exp(-2))])
    with pytest.raises(FmuError, match=r"line 2: T = 0 K"):
        run(system, table(time=[0], **{"T [K]": [0]}))
    with pytest.raises(InputError, match=r"carries Water, and zone.fluPor\[1\] moist air"):
        run(supplied_by("Water_source"), stop=1)


def test_a_plain_pythonfmu_has_its_outputs_in_the_first_row(tmp_path, mediafmu, table):
    (tmp_path / "doubler.py").write_text(
        "from pythonfmu import Fmi2Causality as C, Fmi2Slave, Real\n"
        "class Doubler(Fmi2Slave):\n"
        "    def __init__(self, **options):\n"
        "        super().__init__(**options)\n"
        "        self.u = self.y = 0.0\n"
        "        self.register_variable(Real('u', causality=C.input))\n"
        "        self.register_variable(Real('y', causality=C.output))\n"
        "    def do_step(self, time, size):\n"
        "        self.y = 2 * self.u\n"
        "        return True\n"
    )
    (folder := tmp_path / "plant").mkdir()
    FmuBuilder.build_FMU(tmp_path / "doubler.py", dest=folder)
    (folder / "plant.py").write_text(
        "from mediafmu import System\n"
        "Plant = System(name='Plant', parts={'b': 'Doubler.fmu', 'a': 'Doubler.fmu'},"
        " connections=[('u', 'a.u'), ('a.y', 'b.u'), ('b.y', 'y')])\n"
    )
    done = mediafmu("run", "plant/plant.py:Plant", table(time=[0, 1], u=[3, 5]))
    header, *rows = (line.split(",") for line in done.stdout.splitlines())
    assert [float(row[header.index("y")]) for row in rows] == [12, 20]


@pytest.mark.parametrize("is_coupled", [False, True])
def test_open_inputs_are_named(lag, is_coupled):
    parts = {"room": "Air_volume", **({"a": lag()} if is_coupled else {})}
    (warning,) = run(plant(parts, [], {"room.UA": 10}), stop=1).warnings
    assert "room.T_amb" in warning
    assert "room.inlet.m_flow" in warning
    assert "backward" not in warning
    assert "a.u" not in warning


def test_a_system_is_advised_of_a_part_for_humidity_over_liquid(shared):
    system = plant({"air": "Air_source"}, [(x, f"air.{x}") for x in ("p", "T", "phi")])
    done = run(system, shared / "weather" / "chicago.epw", settings={"air.m_flow": 1}, stop=7200)
    (warning,) = [text for text in done.warnings if "over liquid" in text]
    assert "a part Air_pTphiliquid" in warning
    assert "--inputs" not in warning
