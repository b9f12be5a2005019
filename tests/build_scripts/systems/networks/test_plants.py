"""The two example plants: against Dymola, in OpenModelica, and by their energy balance."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

from build_scripts.targets.modelica import omc
from mediafmu import build, run

ROOT = Path(__file__).parents[4]
TWO_DAYS = 172800
pytestmark = pytest.mark.slow


@pytest.fixture
def plant(shared):
    return runpy.run_path(ROOT / "examples/boiler_plant.py")["plant_in"](
        shared / "weather/chicago.mos"
    )


def assert_like_dymola(shared, time, columns):
    dymola = np.genfromtxt(shared / "plant/boiler_plant.csv", delimiter=",", names=True)
    room = np.interp(dymola["time"], time, columns["room.T"])
    np.testing.assert_allclose(room, dymola["T_room"], rtol=0, atol=0.06)
    assert np.count_nonzero(np.diff(columns["hot.y"])) == pytest.approx(300, abs=2)


def test_the_boiler_plant_as_one_fmu(shared, plant):
    days = run(plant, stop=TWO_DAYS, step=24).result
    assert_like_dymola(shared, days.time, days.outputs)


def test_the_boiler_plant_in_openmodelica(shared, plant, need, tmp_path):
    need("omc")
    (source,) = build(plant, tmp_path, kinds=["modelica"])
    program = omc.translate("BoilerPlant", [source.path], tmp_path)
    rows = omc.simulate(program, 0, TWO_DAYS, 1728, 1e-6)
    assert_like_dymola(shared, rows["time"], rows)


def printed_by(script, weather, folder):
    command = [sys.executable, "-W", "error::UserWarning", ROOT / "examples" / script, weather]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


def test_the_boiler_plant_draws_itself(shared, tmp_path):
    printed = printed_by("boiler_plant.py", shared / "weather/chicago.epw", tmp_path)
    assert int(printed.split()[-1]) == pytest.approx(300, abs=15)
    assert imread(tmp_path / "boiler_plant.png").std() > 0.1


def test_the_heat_pump_keeps_the_rooms_warm_and_its_balance_closes(shared, tmp_path):
    printed = printed_by("heat_pump.py", shared / "weather/chicago.epw", tmp_path)
    COP, _, coldest, heat, *_, rest = map(float, re.findall(r"-?\d+\.\d+", printed))
    assert (3 < COP < 4.2, coldest > 19) == (True, True)
    assert abs(rest) < 1e-5 * heat


def test_the_manuals_loop_divides_its_flow():
    (code,) = re.findall(
        r"(?ms)^```python\n(.*?)^```", (ROOT / "docs/models/networks.md").read_text("utf-8")
    )
    exec(code, declared := {})
    end = {name: x[-1] for name, x in run(declared["Loop"], stop=1).result.outputs.items()}
    assert end["pump.dp"] == pytest.approx(1e4 * (end["pump.outlet.m_flow"] / 2 / 0.5) ** 2)
