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
