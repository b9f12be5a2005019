"""Systems with other makers' FMUs, against solutions in closed form."""

import numpy as np
import pytest
from pythonfmu import FmuBuilder

from mediafmu import Block, FmuError, InputError, System, Variable, build, run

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


def test_a_part_takes_only_the_steps_that_were_asked_for(lag, table):
    system = plant(dict.fromkeys("ba", lag()), [("u", "a.u"), ("a.y", "b.u")])
    outputs = run(system, table(time=[0, 1, 3], u=[1, 2, 3]), step=0.25).result.outputs
    assert outputs["a.steps"].tolist() == outputs["b.steps"].tolist() == [0, 4, 12]


@both_interfaces
@pytest.mark.parametrize("declares", [True, False])
def test_a_loop_converges_and_each_row_is_consistent(lag, controller, table, interface, declares):
    system, time = loop(lag(interface, declares), controller), np.array([0, 0.3, 0.5, 1])
    errors = []
    for step in (0.02, 0.002):
        done = run(system, table(time=time), step=step)
        x, y, v = (done.result.outputs[name] for name in ("a.x", "a.y", "control.v"))
        assert (y, v) == (pytest.approx(5 * x, abs=1e-10), pytest.approx(3 - 2 * x, abs=1e-10))
        assert done.warnings == []
        errors.append(np.abs(x - (1 - np.exp(-3 * time))).max())
    assert errors[1] < 1e-3
    assert errors[0] / errors[1] == pytest.approx(10, rel=0.2)


def test_a_loop_that_is_closed_at_the_rows_only_is_pointed_out(lag, controller, table):
    (warning,) = run(loop(lag(), controller), table(time=[0, 0.5])).warnings
    assert "The loop through a is closed only at the rows, up to 0.5 s apart" in warning


def test_a_declared_algebraic_loop_is_refused(lag):
    system = plant(dict.fromkeys("ab", lag()), [("a.y", "b.u"), ("b.y", "a.u")])
    with pytest.raises(
        InputError, match=r"algebraic loop: (a\.y -> b\.u -> b\.y|b\.y -> a\.u -> a\.y)"
    ):
        run(system, stop=1)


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
    assert "directly on u follows one step late" in " ".join(done.warnings)
    with pytest.raises(InputError, match=r"line 3: The part a .* no whole number of steps"):
        run(system, table(time=[0, 0.3]))


def test_a_part_that_fails_is_named_with_the_time(lag, controller):
    with pytest.raises(
        FmuError, match=r"The part a \(Lag.fmu\) fails at 0.75 s: The pipe has burst"
    ):
        run(loop(lag(), controller, {"a.fails_at": 0.7}), stop=2, step=0.25)


def test_a_part_may_end_the_run(lag, controller):
    done = run(loop(lag(), controller, {"a.ends_at": 0.7}), stop=2, step=0.25)
    assert done.result.time[-1] == done.result.ended_at == 0.75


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
    with pytest.raises(FmuError, match=r"line 2: .*source.*T = 0 K"):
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
