"""Implicit equations in an FMU, against closed forms and SciPy."""

import math
import re
import runpy
from pathlib import Path

import pytest
from fmpy import read_model_description
from scipy.special import lambertw

from build_scripts.compiler.blueprint import Blueprint
from build_scripts.resolve.blocks import resolve_block
from mediafmu import Block, FmuError, InputError, StateError, System, Variable, build, check

PROBLEMS = Path(__file__).with_name("problems.py")
CO_SIMULATION = [(kind, "CoSimulation") for kind in ("fmi1", "fmi2", "fmi3")]
MODEL_EXCHANGE = [(kind, "ModelExchange") for kind in ("fmi2", "fmi3")]
everywhere = pytest.mark.parametrize(("kind", "interface"), CO_SIMULATION + MODEL_EXCHANGE)
both_interfaces = pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])


def colebrook(Re):
    """For a smooth pipe it has a closed form."""
    c = 2 / math.log(10)
    return 1 / (c * lambertw(Re / (2.51 * c)).real) ** 2


@everywhere
def test_the_friction_factor(started, kind, interface):
    pipe = started("Pipe", kind, interface)
    for time, Re in enumerate((4e3, 1e12, 1e5, 5e3)):
        pipe.set({"Re": Re})
        assert pipe["f"] == pytest.approx(colebrook(Re), rel=1e-12)
        pipe.step(time, time + 1)


def test_a_call_in_python_solves_too():
    blocks = runpy.run_path(str(PROBLEMS))
    assert blocks["Pipe"](Re=3e4) == pytest.approx({"f": colebrook(3e4)}, rel=1e-10)
    assert blocks["Root"](x=3) == {"x": 3, "res_x": 5}
    with pytest.raises(StateError, match="No solution was found for x"):
        blocks["Root"](u=-1)


def test_only_what_is_coupled_is_solved_together():
    blueprint = Blueprint(resolve_block(f"{PROBLEMS}:Chain"))
    loops = [(set(loop.unknowns), loop.is_constant) for loop in blueprint.loops]
    assert loops[0] == ({"root"}, True)
    assert loops.index(({"x", "y"}, False)) < loops.index(({"z"}, False))
    assert len(loops) == 4


@both_interfaces
def test_a_far_solution_and_a_changed_parameter(started, interface):
    chain = started("Chain", "fmi2", interface)
    assert [chain[x] for x in ("root", "x", "y", "z", "far")] == pytest.approx([2, 2, 1, 1, 300])
    chain.set({"a": 25.0, "u": -12.0})
    assert [chain[x] for x in ("twice", "x", "z", "far")] == pytest.approx([10, -10, -2, -1200])


@pytest.mark.parametrize("kind", ["fmi2", "fmi3"])
def test_derivatives_and_dependencies_pass_through_the_unknowns(started, fmu, kind):
    chain = started("Chain", kind, "ModelExchange")
    description = read_model_description(fmu(f"{PROBLEMS}:Chain", kind))
    vr = {v.name: v.valueReference for v in description.modelVariables}
    slopes = chain.fmu.getDirectionalDerivative([vr[x] for x in ("x", "z", "far")], [vr["u"]], [1])
    assert slopes == pytest.approx([2 / 3, 2 / 3 / 4, 100], rel=1e-12)
    needs = {x.variable.name: {v.name for v in x.dependencies} for x in description.outputs}
    assert (needs["z"] - {"a"}, needs["twice"] - {"a"}) == ({"u"}, set())


@pytest.mark.parametrize("u", [-1.0, -1e-6])
def test_a_failure_names_the_unknown_and_the_time_and_leaves_no_mark(started, u):
    root = started("Root", "fmi2")
    root.step(0, 7)
    before = root.state_call("serialize", root.state_call("get"))
    root.set({"u": u})
    with pytest.raises(FmuError, match=r"No solution was found for x\..* The time is 7 s"):
        root.step(7, 8)
    root.set({"u": 4.0})
    assert root.state_call("serialize", root.state_call("get")) == before


def test_it_follows_its_branch_until_that_leaves_the_range(started):
    root = started("Root", "fmi2")
    for time, (u, x) in enumerate([(4.0, 2), (0.01, 0.1), (100.0, 10), (144.0, -12), (4.0, -2)]):
        root.set({"u": u})
        root.step(time, time + 1)
        assert root["x"] == pytest.approx(x, rel=1e-12)


@everywhere
@pytest.mark.parametrize("steps", [1, 30])
def test_a_state_and_an_unknown_together(started, kind, interface, steps):
    decay = started("Decay", kind, interface)
    for i in range(steps):
        decay.step(99 * i / steps, 99 * (i + 1) / steps)
    assert decay["y"] == pytest.approx(0.01, rel=2e-5)
    assert math.log(decay["y"]) == pytest.approx(decay["x"], rel=1e-12)


def test_rollback_is_exact(started):
    decay = started("Decay", "fmi3")
    decay.step(0, 1)
    state, seen = decay.state_call("get"), []
    for length in (5.0, 1e4, 5.0):
        decay.state_call("set", state)
        decay.fmu.doStep(1.0, length)
        seen.append(decay["y"])
    assert seen[0] == seen[2] != seen[1]


def test_a_solution_that_ends_is_an_error_at_that_time(started):
    fold = started("Fold", "fmi2")
    with pytest.raises(FmuError, match=r"\by\b") as error:
        fold.step(0, 2)
    assert float(re.search(r"time is (\S+) s", str(error.value))[1]) == pytest.approx(1, abs=1e-4)
    fold.step(0, 0.75)
    assert fold["y"] == pytest.approx(0.5)


@everywhere
def test_an_event_on_an_unknown(started, kind, interface):
    relay = started("Relay", kind, interface)
    relay.step(0, 20 * math.log(2))
    assert (relay["flips"], relay["y"]) == pytest.approx((10, 1), abs=1e-4)


def test_an_event_on_an_unknown_of_the_time_alone(started):
    wave = started("Wave", "fmi2")
    wave.step(0, 20 * math.pi + 1)
    assert wave["since"] == pytest.approx(20 * math.pi + math.pi / 6, abs=1e-6)


def two_unknowns(equations):
    unknowns = [Variable(name, "1", start=1.0) for name in "xy"]
    inputs = [Variable("u", "1", start=1.0)]
    return Block(name="Two", inputs=inputs, unknowns=unknowns, equations=equations)


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        (lambda u, x, y: {"res_x": x - u}, 'unknown y no residual. Return it as "res_y"'),
        (lambda u, x, y: {"res_x": x, "res_z": y}, "z is no unknown. Rename it to res_y"),
        (lambda u, x, y: {"res_x": x - u, "res_y": x + u}, "res_x, res_y have only x"),
        (lambda u, x, y: {"res_x": x + y, "res_y": u}, "res_y have no unknown"),
        (lambda u, x, y: {"res_x": x + y - u, "res_y": 3 * (x + y)}, "do not determine"),
        (lambda u, x, y: {"res_x": x * x + u, "res_y": y}, "No solution was found for x"),
    ],
)
def test_what_cannot_be_solved_is_refused(tmp_path, equations, message):
    with pytest.raises(InputError, match=message):
        build([two_unknowns(equations)], tmp_path, kinds=["fmi2"], platforms=["native"])


def test_the_python_kind_refuses_them_by_name(tmp_path):
    with pytest.raises(InputError, match="cannot solve for f"):
        build([f"{PROBLEMS}:Pipe"], tmp_path, kinds=["python"])


def test_a_part_keeps_its_unknowns():
    system = System(name="One", parts={"pipe": f"{PROBLEMS}:Pipe"})
    assert resolve_block(system).block() == pytest.approx({"pipe.f": colebrook(1e5)})


def test_check_proves_an_fmu_with_unknowns(fmu):
    report = check(fmu(f"{PROBLEMS}:Relay", "fmi3"))
    assert not report.faults()


@both_interfaces
def test_a_jump_to_a_solution_out_of_range_starts_afresh(started, interface):
    roots = started("TwoRoots", "fmi2", interface)
    for time, u in enumerate((0, 20, -20, 30)):
        roots.set({"u": u})
        assert roots["x"] == pytest.approx(u)
        roots.step(time, time + 1)
        assert roots["x"] == pytest.approx(u)


@pytest.mark.filterwarnings("ignore::media.StateWarning")
def test_a_broken_limit_is_named_in_place_of_the_solution_that_it_prevents(tmp_path):
    heater = System(name="S", parts={"r": "Water_radiator"}, settings={"r.T_a_nominal": 300})
    with pytest.raises(InputError, match="r: T_a_nominal = 300 K must be above T_b_nominal"):
        build(heater, tmp_path, kinds=["fmi2"], platforms=["native"])
