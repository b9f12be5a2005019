"""Our packages in OMSimulator, and one of its packages in `run`."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mediafmu import Block, System, Variable, build, run

pytestmark = pytest.mark.slow

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.fixture
def omsimulator(need, tmp_path):
    """It takes a package or a script, and gives the result by the names within the system."""

    def simulate(file, *options):
        command = [need("OMSimulator"), file, "--resultFile=result.csv", *options]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert (done.returncode, "error: " in done.stderr) == (0, False), done.stderr
        result = pd.read_csv(tmp_path / "result.csv", skipinitialspace=True, index_col="time")
        return result.rename(columns=lambda name: name.split(".", 2)[-1])

    return simulate


def packed(system, folder):
    return build([system], folder, kinds=["ssp"], platforms=["native"])[0].path


def test_the_heated_room_runs_there_as_it_does_fused(omsimulator, fmu, tmp_path):
    room = f"{EXAMPLES / 'heated_room.py'}:HeatedRoom"
    theirs = omsimulator(packed(room, tmp_path), "--stopTime=86400")["room.T"]
    ours = run(fmu(room), stop=86400, step=1800).result
    assert np.interp(ours.time, theirs.index, theirs) == pytest.approx(
        ours.outputs["room.T"], abs=1e-3
    )


def test_a_nested_system_with_a_boolean_and_a_setting(omsimulator, thermostat_fmu, tmp_path):
    air = Block(
        name="Air",
        inputs=[Variable("on", "1", start=0)],
        states=[Variable("T", "K", start=293)],
        equations=lambda on, T: {"der_T": 0.002 * on - 0.001},
    )
    inner = System(
        name="Inner",
        parts={"air": air, "stat": thermostat_fmu},
        settings={"stat.T_low": 291},
        connections=[("air.T", "stat.T"), ("stat.on", "air.on"), ("air.T", "T")],
    )
    package = packed(System(name="Outer", parts={"room": inner}), tmp_path)
    theirs = omsimulator(package, "--stopTime=3000")["room_T"]
    ours = run(package, stop=3000, step=1000).result.outputs["room.T"]
    assert (theirs.min(), theirs.iloc[-1]) == pytest.approx((291, 292), abs=0.05)
    assert ours == pytest.approx([293, 292, 291, 292])


def test_a_network_runs_there(omsimulator, tmp_path):
    system = System(
        name="Network",
        parts={"high": "Water_boundary", "pipe": "Water_resistance", "low": "Water_boundary"},
        settings={"high.p": 2.4e5, "low.p": 2e5, "high.T": 300, "low.T": 300},
        connections=[("high.port", "pipe.inlet"), ("pipe.outlet", "low.port")],
    )
    flows = omsimulator(packed(system, tmp_path), "--stopTime=10")["high_m_flow"]
    assert flows.iloc[-1] == pytest.approx(0.5 * np.sqrt(4e4 / 1e4))


def test_a_part_without_model_exchange_gets_a_fixed_step(omsimulator, fmu, repack, tmp_path):
    without = {
        "modelDescription.xml": lambda x: re.sub("(?s)<ModelExchange.*</ModelExchange>", "", x)
    }
    with_cs_only = repack(fmu(f"{EXAMPLES / 'tank.py'}:Tank"), without)
    system = System(
        name="Plant", parts={"tank": with_cs_only, "lag": "Lag"}, connections=[("tank.T", "lag.u")]
    )
    theirs = omsimulator(packed(system, tmp_path), "--stopTime=600")
    assert set(np.diff(theirs.index.unique())) == {1}
    ours = run(system, stop=600, step=600).result.outputs
    assert theirs["lag.y"].iloc[-1] == pytest.approx(ours["lag.y"][-1], abs=0.01)


def test_its_package_runs_here(omsimulator, zone_fmu, thermostat_fmu, tmp_path):
    (tmp_path / "make.lua").write_text(
        f"""oms_newModel("model")
        oms_addSystem("model.root", oms_system_wc)
        oms_addSubModel("model.root.zone", "{zone_fmu}")
        oms_addSubModel("model.root.stat", "{thermostat_fmu}")
        oms_addConnection("model.root.zone.TAir", "model.root.stat.T")
        oms_setReal("model.root.zone.V", 100)
        oms_setReal("model.root.zone.TOut", 280)
        oms_setStopTime("model", 3600)
        oms_setFixedStepSize("model.root", 0.5)
        oms_export("model", "theirs.ssp")
        oms_setResultFile("model", "result.csv")
        oms_instantiate("model") oms_initialize("model") oms_simulate("model")
        oms_terminate("model")"""
    )
    theirs = omsimulator("make.lua").iloc[-1]
    ours = run(tmp_path / "theirs.ssp", step=1200).result.outputs
    assert ours["zone.TAir"][-1] == pytest.approx(theirs["zone.TAir"], abs=1e-3)
    assert ours["stat.Q_flow"].tolist() == [0, 3000, 3000, theirs["stat.Q_flow"]]
