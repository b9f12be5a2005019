"""Our archives with states and with events, in the two importers from conda-forge."""

import json
import subprocess
from math import exp, log
from pathlib import Path

import pytest

from build_scripts.targets.modelica import omc
from media import Air, Water

pytestmark = pytest.mark.slow

TANK = f"{Path(__file__).parents[4]}/examples/tank.py:Tank"
PROBLEMS = Path(__file__).parents[1] / "events" / "problems.py"

# The tank after 40,000 s from 300 K with UA = 4 W/K. Its heater stops at 21,600 s.
T_TANK = 293.15 + (75 + (6.85 - 75) * exp(-0.216)) * exp(-0.184)
# The room cools from 20 to 19 °C, and then swings between 19 and 21 °C.
TWELFTH_START = 2000 * (log(20 / 19) + 11 * log(11 / 9 * 21 / 19))

# All that OpenModelica's wrapper needs of the Standard Library.
CONNECTORS = """
package Modelica package Blocks package Interfaces
  connector RealInput = input Real;
  connector RealOutput = output Real;
  connector BooleanInput = input Boolean;
  connector BooleanOutput = output Boolean;
end Interfaces; end Blocks; end Modelica;
"""

IN_PYFMI = """
import json, sys
from pyfmi import load_fmu

archive, interface, stop, values, names = json.loads(sys.argv[1])
model = load_fmu(archive, kind=interface)
for name, value in values.items():
    model.set(name, value)
options = model.simulate_options()
if interface == "ME":
    options["CVode_options"].update(rtol=1e-9, atol=1e-9)
result = model.simulate(final_time=stop, options=options)
print(json.dumps([float(result.final(name)) for name in names]))
"""


@pytest.fixture
def in_openmodelica(fmu, tmp_path, need):
    """The last row of a model that has imported these blocks."""
    need("omc")

    def last_row(blocks, body, stop, *flags):
        for place, block in enumerate(blocks):  # in one folder, all would run the last binary
            (folder := tmp_path / f"import{place}").mkdir()
            omc.run_script([f'importFMU("{fmu(block).as_posix()}")'], folder)
        (tmp_path / "Modelica.mo").write_text(CONNECTORS)
        (tmp_path / "Use.mo").write_text(f"model Use\n{body}\nend Use;")
        setup = ['setCommandLineOptions("--allowNonStandardModelica=reinitInAlgorithms")']
        program = omc.translate("Use", sorted(tmp_path.rglob("*.mo")), tmp_path, setup)
        columns = omc.simulate(program, 0.0, stop, stop / 100, 1e-9, *flags)
        return {name: column[-1] for name, column in columns.items()}

    return last_row


@pytest.fixture
def in_pyfmi(fmu, tmp_path, python_with_pyfmi):
    """The last values of some variables."""

    def last_values(block, kind, interface, stop, values, names):
        task = json.dumps([str(fmu(block, kind)), interface, stop, values, names])
        command = [python_with_pyfmi, "-I", "-c", IN_PYFMI, task]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout.splitlines()[-1])

    return last_values


def test_openmodelica_follows_a_state_through_a_time_event(in_openmodelica):
    row = in_openmodelica([TANK], "Tank_me_FMU it(Q_heater=300, T_start=300, UA=4);", 40000)
    assert row["it.T"] == pytest.approx(T_TANK, abs=1e-4)


def test_openmodelica_finds_each_switch(in_openmodelica):
    body = "Room_me_FMU it(T_set=293.15, enabled=true);"
    row = in_openmodelica([f"{PROBLEMS}:Room"], body, 7200)
    assert (row["it.starts"], row["it.since"]) == pytest.approx((12, TWELFTH_START), abs=0.01)


def test_openmodelica_resets_a_state(in_openmodelica):
    row = in_openmodelica([f"{PROBLEMS}:Ball"], "Ball_me_FMU it;", 2.6)
    assert (row["it.bounces"], row["it.h"]) == pytest.approx((3, 0.075), abs=1e-6)


def test_openmodelica_runs_two_archives_and_a_loop(in_openmodelica):
    body = """
    Air_pTphi_me_FMU air(p=101325, T=T, phi=0.4);
    Water_pT_me_FMU water(p=3e5, T=300);
    Real T(start=300) = 320 - air.h/3000;
    """
    row = in_openmodelica(["Air_pTphi", "Water_pT"], body, 1, "-nlssMaxDensity=0")
    h = Air().convert(p=101325.0, T=row["T"], phi=0.4)["h"]
    assert row["T"] == pytest.approx(320 - h / 3000, rel=1e-8)
    assert row["water.d"] == pytest.approx(Water().density_pT(3e5, 300.0), rel=1e-12)


@pytest.mark.parametrize(
    ("kind", "interface"), [("fmi2", "ME"), ("fmi2", "CS"), ("fmi3", "ME"), ("fmi1", "CS")]
)
def test_pyfmi_finds_each_switch(in_pyfmi, kind, interface):
    found = in_pyfmi(f"{PROBLEMS}:Room", kind, interface, 7200, {}, ["starts", "since"])
    assert found == pytest.approx([12, TWELFTH_START], abs=0.01 if interface == "ME" else 0.2)


@pytest.mark.parametrize("kind", ["fmi2", "fmi3"])
def test_pyfmi_resets_a_state_and_meets_a_time_event(in_pyfmi, kind):
    ball = in_pyfmi(f"{PROBLEMS}:Ball", kind, "ME", 2.6, {}, ["bounces", "h"])
    assert ball == pytest.approx([3, 0.075], abs=1e-6)
    tank = in_pyfmi(TANK, kind, "ME", 40000, {"T_start": 300, "UA": 4}, ["T"])
    assert tank == pytest.approx([T_TANK], abs=1e-4)


def test_pyfmi_steps_the_python_kind(in_pyfmi):
    values = {"V": 2.0, "inlet.m_flow": 1.0, "inlet.forward.T": 313.15}
    exact = 313.15 - 20 * exp(-1000 / (2.0 * Water().density_pT(3e5, 293.15)))
    found = in_pyfmi("Water_volume", "python", "CS", 1000, values, ["T"])
    assert found == pytest.approx([exact], abs=1e-4)
