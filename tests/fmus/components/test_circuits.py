"""The manual's closed circuits become one FMU each, and settle where a hand calculation says."""

import re
from pathlib import Path

import numpy as np
import pytest
from fmpy import simulate_fmu

PAGE = Path(__file__).parents[3] / "docs/models/components.md"


@pytest.fixture(scope="module")
def settle(fmu, tmp_path_factory):
    file = tmp_path_factory.mktemp("circuits") / "circuits.py"
    file.write_text("".join(re.findall(r"(?ms)^```python\n(.*?)^```", PAGE.read_text("utf-8"))))

    def last_row(name, values):
        path = str(fmu(f"{file}:{name}", "fmi3"))
        return simulate_fmu(path, stop_time=1e5, output_interval=1e4, start_values=values)[-1]

    return last_row


@pytest.mark.parametrize("sign", [1, -1])
def test_a_water_loop_gives_the_boilers_heat_to_the_air(settle, sign):
    values = {"pump.m_flow": sign * 0.4, "boiler.Q_flow": 8e3, "valve.share": 0.25}
    end = settle("WaterLoop", values | {"outdoor.phi": 0})
    C_air = 0.5 * 1006
    T_supply = 283.15 + 8e3 / (0.8 * C_air)
    assert end["coil.outlet2.forward.T"] == pytest.approx(283.15 + 8e3 / C_air, abs=1e-5)
    # The tank holds what returns from the coil, or in reverse what goes to it.
    assert end["tank.T"] == pytest.approx(T_supply - (sign > 0) * 8e3 / (0.4 * 4184), abs=1e-5)
    assert end["pump.m_flow_makeup"] == pytest.approx(0, abs=1e-15)


def test_recirculation_loses_heat_only_through_the_walls_and_the_outdoor_air(settle):
    weather = {"outdoor.T": 278.15, "room.T_amb": 278.15, "outdoor.phi": 0}
    end = settle("Recirculation", weather | {"fan.m_flow": 1, "heater.Q_flow": 2e3})
    conductance = 50 + (1 - 0.8) * 0.3 * 1006
    assert end["room.T"] == pytest.approx(278.15 + 2e3 / conductance, abs=1e-5)
    assert (end["room.X"], end["fan.m_flow_makeup"]) == pytest.approx((0, 0), abs=1e-9)


def test_recirculation_keeps_the_moisture_that_the_outdoor_air_does_not_take(settle):
    moisture = {"room.mWat_flow": 1.5e-3, "room.Q_flow": 3.8e3, "outdoor.phi": 0}
    end = settle("Recirculation", moisture | {"fan.m_flow": 1})
    np.testing.assert_allclose(end["room.X"], 1.5e-3 / 0.3, atol=1e-9)
