"""Flows and temperatures of networks in an FMU, against SciPy and the balances."""

import random
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import brentq, root

from build_scripts.host import Experiment, open_archive
from build_scripts.resolve.blocks import resolve_block
from mediafmu import Simulation, System, build, component, run

CP, DENSITY = 4184.0, 995.586
pytestmark = pytest.mark.filterwarnings("ignore::media.StateWarning")


@pytest.fixture(scope="module")
def archive_of(tmp_path_factory):
    built = {}

    def archive(system):
        if system.name not in built:
            folder = tmp_path_factory.mktemp("networks")
            built[system.name] = build(system, folder, kinds=["fmi2"], platforms=["native"])[0].path
        return built[system.name]

    return archive


def drop(m_flow, m_flow_nominal, dp_nominal, turbulent=0.3):
    x = m_flow / (turbulent * m_flow_nominal)
    shape = x * abs(x) if abs(x) > 1 else (3 * x + 6 * x**3 - x**5) / 8
    return dp_nominal * turbulent**2 * shape


def rise(m_flow, y):
    """Of a pump whose curve is a straight line, at a speed that is not slow."""
    V_flow = m_flow / DENSITY
    return y * y * 4e4 - (y * 4e7 + (1 - y) * 1e4) * V_flow


PUMP = component("ConstantWater_curve_pump", V_flow=[0, 1e-3], dp=[4e4, 0])
TWINS = System(
    name="Twins",
    parts={
        "vessel": "ConstantWater_boundary",
        "pump1": PUMP,
        "pump2": PUMP,
        "pipe2": "ConstantWater_resistance",
        "valve": "ConstantWater_valve",
        "tank": "ConstantWater_volume",
    },
    connections=[
        ("vessel.port", "tank.outlet"),
        ("tank.outlet", "pump1.inlet"),
        ("pump2.inlet", "tank.outlet"),
        ("pump2.outlet", "pipe2.inlet"),
        ("pump1.outlet", "valve.inlet"),
        ("pipe2.outlet", "valve.inlet"),
        ("valve.outlet", "tank.inlet"),
    ],
)


@pytest.fixture(params=["CoSimulation", "ModelExchange"])
def twins(request, archive_of):
    with open_archive(archive_of(TWINS)) as archive, archive.instantiate(request.param) as plant:
        plant.initialize(0.0, {"pump1.y": 0.0, "pump2.y": 0.0}, Experiment())
        yield Plant(plant, archive)


class Plant:
    def __init__(self, instance, archive):
        self.instance, self.time = instance, 0.0
        self.variables = {v.name: v for v in archive.description.modelVariables}

    def step(self, **inputs):
        self.instance.set({name.replace("_", ".", 1): x for name, x in inputs.items()})
        self.instance.step(self.time, self.time + 60)
        self.time += 60

    def __getitem__(self, name):
        return self.instance.fmu.getReal([self.variables[name].valueReference])[0]


def test_a_plant_starts_at_rest_runs_and_stops(twins):
    for y in (0.0, 1.0, 0.0):
        twins.step(pump1_y=y, pump2_y=y)
        m_flow = twins["valve.outlet.m_flow"]
        assert m_flow > 0.5 if y else m_flow == pytest.approx(0, abs=1e-9)
        assert twins["vessel.m_flow"] == pytest.approx(0, abs=1e-9)


def test_a_valve_closes_in_one_step_against_the_pumps(twins):
    twins.step(pump1_y=1.0, pump2_y=1.0)
    twins.step(valve_y=0.0)
    assert twins["valve.dp"] == pytest.approx(4e4, rel=1e-3)
    assert drop(twins["valve.outlet.m_flow"], 0.5, 1e4 / 1e-8, 0.02) == pytest.approx(4e4, rel=1e-3)
    twins.step(valve_y=1.0)
    assert twins["valve.outlet.m_flow"] > 0.5


def test_water_runs_backward_through_the_pump_that_is_off(twins):
    twins.step(pump1_y=1.0)

    def flow_at(dp):
        return brentq(lambda m: drop(m, 0.5, 1e4) - dp, -9, 9)

    dp = brentq(lambda dp: rise(2 * flow_at(dp), 1.0) - dp, 0, 4e4)
    assert twins["pump2.outlet.m_flow"] == pytest.approx(-flow_at(dp), rel=1e-3)
    assert twins["pump2.P"] < 1e-3 * twins["pump1.P"]


def test_a_flow_that_is_forced_through_a_closed_valve_warns(archive_of):
    parts = dict.fromkeys("ab", "Water_boundary") | {
        "pump": "Water_flow_pump",
        "valve": "Water_valve",
    }
    ends = [("a.port", "pump.inlet"), ("pump.outlet", "valve.inlet"), ("valve.outlet", "b.port")]
    forced = archive_of(System(name="Forced", parts=parts, connections=ends))
    done = run(forced, settings={"pump.m_flow": 0.5, "valve.y": 0}, stop=1)
    assert done.result.outputs["pump.dp"][-1] == pytest.approx(1e12)
    assert "forced through a closed path" in " ".join(done.warnings)


def test_water_and_energy_balance_at_a_point_in_any_direction():
    names = "abcd"
    parts = dict.fromkeys(names, "Air_boundary") | {f"duct_{x}": "Air_resistance" for x in names}
    connections = [(f"{x}.port", f"duct_{x}.inlet") for x in names]
    connections += [("duct_a.outlet", f"duct_{x}.outlet") for x in "bcd"]
    block = resolve_block(System(name="Star", parts=parts, connections=connections)).block
    generator = random.Random(1)
    for _ in range(5):
        given = {f"{x}.p": generator.uniform(1e5, 1.005e5) for x in names}
        given |= {f"{x}.T": generator.uniform(280, 310) for x in names}
        results, totals = block(**given), np.zeros(3)
        for x in names:
            m_flow = results[f"{x}.m_flow"]
            stream = f"duct_{x}.{'outlet.forward' if m_flow > 0 else 'inlet.backward'}"
            T, X = results[f"{stream}.T"] - 273.15, results[f"{stream}.X_w"]
            totals += m_flow * np.array([1, X, (1006 * (1 - X) + 1860 * X) * T / 1e5])
        assert totals == pytest.approx(0, abs=1e-9)


def test_a_system_with_points_is_a_part_of_a_network():
    pair = System(
        name="Pair",
        parts=dict.fromkeys("ab", "Water_resistance"),
        connections=[
            *(("inlet", f"{x}.inlet") for x in "ab"),
            *((f"{x}.outlet", "outlet") for x in "ab"),
        ],
    )
    assert resolve_block(pair).block(**{"inlet.m_flow": 1})["a.dp"] == pytest.approx(1e4)
    parts = {"high": "Water_boundary", "low": "Water_boundary", "one": pair, "two": pair}
    ends = [("high.port", "one.inlet"), ("one.outlet", "two.inlet"), ("two.outlet", "low.port")]
    block = resolve_block(System(name="Pairs", parts=parts, connections=ends)).block
    assert block(**{"high.p": 3.2e5})["high.m_flow"] == pytest.approx(1)


def test_a_package_holds_a_network_as_one_fmu(tmp_path):
    (package,) = build(TWINS, tmp_path, kinds=["ssp"], platforms=["native"])
    outputs = run(package.path, settings={"valve.y": 0}, stop=1).result.outputs
    assert outputs["valve.dp"][-1] == pytest.approx(4e4, rel=1e-3)


def random_network(seed):
    """A tree of edges between nodes, with more that close loops. Some edges have a pump."""
    generator = random.Random(seed)
    count = generator.randint(5, 9)
    edges = [(generator.randrange(n), n) for n in range(1, count)]
    edges += [(n, generator.choice([x for x in range(count) if x != n])) for n in range(1, count)]
    pumps = generator.sample(range(len(edges)), 3)
    parts = {"vessel": "ConstantWater_boundary", "mains": "ConstantWater_boundary"}
    nodes = [["vessel.port"], *([] for _ in range(count - 2)), ["mains.port"]]
    settings, connections = {"mains.p": 3e5 + generator.uniform(-2e4, 2e4), "mains.T": 330}, []
    for i, (a, b) in enumerate(edges):
        parts[f"r{i}"] = "ConstantWater_resistance"
        settings[f"r{i}.m_flow_nominal"] = 10 ** generator.uniform(-2, 0.5)
        settings[f"r{i}.dp_nominal"] = 10 ** generator.uniform(2, 4.5)
        if i in pumps:
            parts[f"p{i}"], settings[f"p{i}.y"] = PUMP, generator.uniform(0.3, 1)
            parts[f"v{i}"] = "ConstantWater_volume"
            connections += [(f"p{i}.outlet", f"v{i}.inlet"), (f"v{i}.outlet", f"r{i}.inlet")]
        nodes[a].append(f"{'p' if i in pumps else 'r'}{i}.inlet")
        nodes[b].append(f"r{i}.outlet")
    connections += [(ports[0], other) for ports in nodes for other in ports[1:]]
    return System(name=f"Net{seed}", parts=parts, settings=settings, connections=connections), edges


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 6))]
)
def test_a_random_network_solves_from_a_cold_start(archive_of, seed):
    system, edges = random_network(seed)
    given, count = system.settings, max(map(max, edges)) + 1

    def residuals(x):
        flows, p = (
            x[: len(edges)],
            np.array([3e5, *(3e5 + 1e4 * x[len(edges) :]), given["mains.p"]]),
        )
        net, gaps = np.zeros(count), []
        for i, ((a, b), m_flow) in enumerate(zip(edges, flows, strict=True)):
            dp = drop(m_flow, given[f"r{i}.m_flow_nominal"], given[f"r{i}.dp_nominal"])
            dp -= rise(m_flow, given[f"p{i}.y"]) if f"p{i}.y" in given else 0
            gaps.append((p[a] - p[b] - dp) / 1e4)
            net[[a, b]] += -m_flow, m_flow
        return [*gaps, *net[1:-1]]

    expected = root(residuals, np.zeros(len(edges) + count - 2), method="lm", tol=1e-14)
    assert np.abs(expected.fun).max() < 1e-10
    with open_archive(archive_of(system)) as archive, archive.instantiate("CoSimulation") as fmu:
        fmu.initialize(0.0, {}, Experiment())
        plant = Plant(fmu, archive)
        for _ in range(2):
            flows = [plant[f"r{i}.outlet.m_flow"] for i in range(len(edges))]
            assert flows == pytest.approx(expected.x[: len(edges)], abs=1e-8)
            plant.step()


@pytest.mark.slow
def test_an_air_handler_that_shuts_its_dampers_at_once_recirculates():
    """At a negative pressure the fans' equations had a second solution."""
    kinds = {"out": "boundary", "exhaust": "boundary", "duct": "resistance", "room": "volume"}
    kinds |= dict.fromkeys(("oa", "ra", "ea"), "damper") | dict.fromkeys("ab", "curve_fan")
    path = ["oa", "a", "duct", "room", "b", "ea"]
    handler = System(
        name="Handler",
        parts={name: f"Air_{kind}" for name, kind in kinds.items()},
        connections=[
            *(
                (f"{x}.outlet", f"{y}.inlet")
                for x, y in [*pairwise(path), ("b", "ra"), ("ra", "a")]
            ),
            ("out.port", "oa.inlet"),
            ("ea.outlet", "exhaust.port"),
            ("y", "oa.y"),
            ("y", "ea.y"),
        ],
        settings={"out.T": 275, "room.V": 100},
    )
    with Simulation(handler) as plant:
        for y in (1, 0.5, 0):
            out = plant.step(600, {"y": y})
    assert out["oa.outlet.m_flow"] == pytest.approx(0, abs=1e-4)
    drops = (drop(out[f"{name}.outlet.m_flow"], 0.5, 100) for name in ("duct", "ra"))
    assert out["a.dp"] + out["b.dp"] == pytest.approx(sum(drops))
    assert out["oa.outlet.p"] + out["ea.dp"] == pytest.approx(101325, abs=0.01)
