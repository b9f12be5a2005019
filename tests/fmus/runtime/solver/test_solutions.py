"""FMUs with states against solutions in closed form, and against published ones."""

import math
from itertools import pairwise

import pytest

from fmus.slave.solver import Dynamics, Solver

CO_SIMULATION = [(kind, "CoSimulation") for kind in ("python", "fmi1", "fmi2", "fmi3")]
MODEL_EXCHANGE = [(kind, "ModelExchange") for kind in ("fmi2", "fmi3")]
every_kind = pytest.mark.parametrize("kind", ["python", "fmi1", "fmi2", "fmi3"])
both_solvers = pytest.mark.parametrize("kind", ["python", "fmi2"])
everywhere = pytest.mark.parametrize(("kind", "interface"), CO_SIMULATION + MODEL_EXCHANGE)
YEAR = 365 * 86400.0


def smooth_error(instance, t):
    exact = {"x": math.cos(t), "v": -math.sin(t), "stiff": math.sin(t)}
    exact["logistic"] = 1 / (1 + 9 * math.exp(-t))
    return max(abs(instance[name] - y) / (abs(y) + 1) for name, y in exact.items())


@everywhere
def test_solutions_in_closed_form(started, kind, interface):
    smooth = started("Smooth", kind, interface)
    for time, end in pairwise([0, 0.001, 0.5, 3, 10]):
        smooth.step(time, end)
        assert smooth_error(smooth, end) < 2e-6


# The last two are from the Test Set for IVP Solvers (Mazzia and Magherini, University of Bari).
@everywhere
@pytest.mark.parametrize(
    ("name", "end", "expected"),
    [
        ("Robertson", 1e11, [2.083340149701255e-8, 8.333360770334713e-14, 0.9999999791665050]),
        ("VanDerPol", 2.0, [1.706167732170469, -0.8928097010248125]),
    ],
)
def test_stiff_problems_in_one_step(started, kind, interface, name, end, expected):
    instance = started(name, kind, interface)
    instance.step(0.0, end)
    found = instance.signals(instance.model.variables("output")).get()
    assert found == pytest.approx(expected, rel=1e-5, abs=0)


@both_solvers
def test_the_error_follows_the_tolerance(started, kind):
    for tolerance in (1e-3, 1e-5, 1e-7, 1e-9):
        smooth = started("Smooth", kind, tolerance=tolerance)
        smooth.step(0, 5)
        assert tolerance / 1000 < smooth_error(smooth, 5) < tolerance


@both_solvers
def test_the_order_is_four(started, kind):
    errors = []
    for count in (32, 64, 128):
        smooth = started("Smooth", kind, tolerance=1e-2)  # so that it takes each step whole
        for i in range(count):
            smooth.step(i / count, (i + 1) / count)
        errors.append(
            abs(smooth["logistic"] - 1 / (1 + 9 / math.e)) + abs(smooth["x"] - math.cos(1))
        )
    assert [math.log2(a / b) for a, b in pairwise(errors)] == pytest.approx([4, 4], abs=0.2)


def test_the_order_is_four_where_the_rate_depends_on_the_time():
    """y' = t y², whose solution from 1/2 is 2 / (4 - t²)."""

    def slopes(x):
        return [2 * x[1] * x[0], x[0] ** 2, math.inf]

    dynamics, errors = Dynamics(["y"], [1.0], [0], [(0, 0, 1)], [0], slopes), []
    for count in (40, 80, 160):
        solver, y = Solver(dynamics, lambda y, t: [t * y[0] ** 2], [], [(0, 9)], 1e-2), [0.5]
        for i in range(count):
            solver.integrate(y, i / count, 1 / count, 1.0)
            y = solver.y
        errors.append(abs(y[0] - 2 / 3))
    assert [math.log2(a / b) for a, b in pairwise(errors)] == pytest.approx([4, 4], abs=0.2)


@every_kind
@pytest.mark.parametrize("start", [0.0, -7 * 86400.0, 1.7e9, 1e15])
def test_the_result_depends_on_neither_the_step_nor_the_start(started, kind, start):
    for step, count in ((60.0, 60), (3600.0, 1), (3600.0, 100), (3.6e5, 1), (YEAR, 1)):
        tank = started("Tank", kind, time=start, Q_flow=100.0)
        for i in range(count):
            tank.step(start + i * step, start + (i + 1) * step)
        exact = 343.15 - 20 * math.exp(-count * step / 2e5)
        assert tank["T"] == pytest.approx(exact, abs=1e-6 * (exact + 100))
        assert tank["Q_loss"] == 2 * (tank["T"] - 293.15)


@both_solvers
@pytest.mark.parametrize(
    ("case", "end", "expected"),
    [(4, 1e5, 11), (5, 10 * 86400, 601), (6, 1e5, 1 + math.sqrt(math.pi)), (7, 6, 4)],
)
def test_a_long_step_misses_no_switch(started, kind, case, end, expected):
    awkward = started("Awkward", kind, case=case)
    awkward.step(0, end)
    assert awkward["y"] == pytest.approx(expected, rel=1e-5)


@everywhere
def test_a_state_may_settle_on_its_limit(started, kind, interface):
    decaying, draining = (started("Awkward", kind, interface, case=case) for case in (0, 9))
    for time in range(5):
        draining.step(time, time + 1)
        assert draining["level"] == pytest.approx(max(1 - (time + 1) / 2, 0) ** 2, abs=2e-6)
        decaying.step(100 * time, 100 * (time + 1))
        assert 0 <= decaying["level"] < 1e-6


def test_python_and_c_take_the_same_steps(started):
    twins = [started("VanDerPol", kind, tolerance=1e-3) for kind in ("python", "fmi2")]
    for twin in twins:
        twin.step(0, 1)
    assert twins[0]["x"] == pytest.approx(twins[1]["x"], rel=1e-10)
