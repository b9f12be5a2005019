"""Algebraic loops and fluid networks, which OpenModelica solves itself."""

import pytest

from media.ops import cos
from mediafmu import System

pytestmark = pytest.mark.slow

Parallel = System(
    name="Parallel",
    parts={
        "vessel": "Water_boundary",
        "pump": "Water_flow_pump",
        "wide": "Water_resistance",
        "narrow": "Water_resistance",
        "tank": "Water_volume",
    },
    connections=[
        ("vessel.port", "pump.inlet"),
        ("pump.outlet", "wide.inlet"),
        ("pump.outlet", "narrow.inlet"),
        ("wide.outlet", "tank.inlet"),
        ("narrow.outlet", "tank.inlet"),
        ("tank.outlet", "pump.inlet"),
    ],
    settings={
        "wide.m_flow_nominal": 1,
        "wide.dp_nominal": 1e4,
        "narrow.m_flow_nominal": 1,
        "narrow.dp_nominal": 4e4,
    },
)


def test_an_algebraic_loop(written, simulated):
    parts = {"a": lambda x: {"y": cos(x)}, "b": lambda y: {"x": y}}
    system = System(name="Ring", parts=parts, connections=[("a.y", "b.y"), ("b.x", "a.x")])
    found = simulated("Ring it; output Real y = it.a.y;", written(system))
    assert found["y"] == pytest.approx(0.7390851332151607, rel=1e-10)  # where cos x = x


def test_a_flow_divides_as_the_resistances_say(written, simulated):
    body = """
    Parallel it(pump.m_flow=1.5 + 1.5*time);
    output Real wide = it.wide.outlet.m_flow, dp = it.pump.dp;
    """
    found = simulated(body, written(Parallel))
    assert found["wide"] == pytest.approx(1 + found["time"], rel=1e-8)
    assert found["dp"] == pytest.approx(1e4 * (1 + found["time"]) ** 2, rel=1e-8)


def test_a_network_within_a_system_is_proven(proven):
    parts = {"plant": Parallel, "lag": "Lag"}
    system = System(name="Outer", parts=parts, connections=[("plant.tank.T", "lag.u")])
    assert proven(system) < 1e-8


def test_a_point_mixes_the_glycol_that_its_parts_have(proven):
    kinds = {"hot": "boundary", "cold": "boundary", "drain": "boundary"}
    kinds |= {f"{name}_pipe": "resistance" for name in kinds}
    parts = {name: f"PropyleneGlycolWater_{kind}" for name, kind in kinds.items()}
    settings = {f"{name}.X_a": 0.55 for name in parts} | {"hot.T": 360, "drain.p": 2e5}
    connections = [(f"{x}.port", f"{x}_pipe.inlet") for x in ("hot", "cold", "drain")]
    connections += [("drain_pipe.outlet", f"{x}_pipe.outlet") for x in ("hot", "cold")]
    system = System(name="Tee", parts=parts, settings=settings, connections=connections)
    assert proven(system) < 1e-8
