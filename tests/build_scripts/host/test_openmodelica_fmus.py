"""The FMUs that OpenModelica exports, which other tests take as those of another maker."""

import numpy as np
import pytest

from mediafmu import run

pytestmark = pytest.mark.slow


def test_the_zone_follows_its_exact_solution(zone_fmu, table):
    time = np.arange(0.0, 7201.0, 600.0)
    supply = {"fluPor[1].m_flow": 0.2, "fluPor[1].forward.T": 300.0, "fluPor[2].m_flow": -0.2}
    supply |= {"fluPor[2].forward.T": 250.0} | {f"fluPor[{i}].forward.X_w": 0.01 for i in (1, 2)}
    inputs = {name: np.full_like(time, x) for name, x in (supply | {"TOut": 280.0}).items()}
    done = run(zone_fmu, table(time=time, **inputs), interface="ModelExchange")
    cp, UA = 0.99 * 1006 + 0.01 * 1860, 10000 / 30
    conductance = 0.2 * cp + UA
    T_end = (0.2 * cp * 300 + UA * 280 + 1000) / conductance
    exact = T_end + (293.15 - T_end) * np.exp(-time * conductance / (3 * 1.2 * 180 * cp))
    assert done.result.outputs["TAir"] == pytest.approx(exact, abs=2e-3)
    assert done.result.outputs["fluPor[2].backward.T"] == pytest.approx(exact, abs=2e-3)


def test_the_thermostat_keeps_its_dead_band(thermostat_fmu, table):
    T = [293.0, 292.0, 293.0, 294.0, 294.5, 293.0]
    done = run(thermostat_fmu, table(time=range(6), T=T), interface="ModelExchange")
    assert list(done.result.outputs["Q_flow"]) == [0, 3000, 3000, 3000, 0, 0]
