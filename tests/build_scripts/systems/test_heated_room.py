"""The heated room of the Buildings Library, against Dymola, as docs/models/systems.md has it."""

import runpy
from pathlib import Path

import numpy as np
import pytest

from mediafmu import build, run

EXAMPLE = Path(__file__).parents[3] / "examples" / "heated_room.py"


@pytest.fixture(scope="module")
def dymola(shared):
    return np.genfromtxt(shared / "dynamic" / "heated_room.csv", delimiter=",", names=True)


@pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])
def test_as_one_fmu(fmu, dymola, table, interface):
    done = run(fmu(f"{EXAMPLE}:HeatedRoom"), table(time=dymola["time"]), interface=interface)
    outputs = done.result.outputs
    assert outputs["room.T"] == pytest.approx(dymola["T"], abs=2e-5)
    assert outputs["pi.y"] == pytest.approx(dymola["y"], abs=3e-5)
    assert outputs["recovery.Q1_flow"] == pytest.approx(dymola["Q_recovered"], abs=1e-3)


@pytest.mark.slow
def test_as_coupled_fmus(dymola, table, tmp_path):
    system = runpy.run_path(EXAMPLE)["HeatedRoom"]
    (package,) = build(system, tmp_path, kinds=["ssp"], platforms=["native"])
    day = dymola[dymola["time"] < 80e3]  # with both changes of the set point
    outputs = run(package.path, table(time=day["time"])).result.outputs
    assert outputs["room.T"] == pytest.approx(day["T"], abs=2e-5)
    outputs = run(package.path, table(time=day["time"]), interface="CoSimulation").result.outputs
    assert outputs["room.T"] == pytest.approx(day["T"], abs=2e-4)
