"""The examples, run as their docstrings say."""

import math
import re
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib.image import imread

EXAMPLES = Path(__file__).parent.parent / "examples"


def output_of(script, folder, *arguments):
    command = [sys.executable, EXAMPLES / script, *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def numbers(label, text):
    (line,) = [line for line in text.splitlines() if line.startswith(label)]
    return [float(number) for number in re.findall(r"-?\d+\.?\d*(?:e[-+]\d+)?", line)]


def test_the_heating_coil(mediafmu, tmp_path):
    assert mediafmu("build", f"{EXAMPLES / 'heating_coil.py'}:HeatingCoil").returncode == 0
    (tmp_path / "in.csv").write_text("p,T_in,X,m_flow,Q_flow [kW]\n101325,280,0,2,20.12\n")
    for kind in ("python", "fmi2", "fmi3"):
        row = mediafmu("run", f"dist/{kind}/HeatingCoil.fmu", "in.csv").stdout.splitlines()[1]
        assert float(row.split(",")[-2]) == pytest.approx(280 + 20120 / (2 * 1006))


def test_the_optimum_is_all_outdoor_air_sprayed_up_to_the_limit(tmp_path):
    text = output_of("optimise_with_casadi.py", tmp_path)
    assert (numbers("Outdoor air", text), numbers("Supply dew point", text)) == ([100], [12])


def test_the_mixing_box_in_libcosim(need, tmp_path):
    need("libcosimpy")
    text = output_of("mixing_box_in_libcosim.py", tmp_path)
    assert "The balances of energy and water close." in text
    assert numbers("       100%", text)[:3] == [100, 32, 60]


@pytest.mark.slow
def test_the_fmu_controls_a_building_in_energyplus(need, tmp_path):
    need("pyenergyplus")
    text = output_of("energyplus/run.py", tmp_path)
    assert numbers("Cooling", text) == pytest.approx([4136, 2416], rel=0.01)
    assert numbers("Heating", text) == pytest.approx([345, 516], rel=0.01)
    # The saturation curves are within 0.08 % of each other, and EnergyPlus takes 1004.84 J/(kg K)
    # for dry air where Buildings takes 1006.
    assert numbers("Humidity ratio", text)[0] <= 0.007
    assert numbers("Enthalpy", text)[0] <= 0.045
    assert numbers("Dew point", text)[0] <= 0.011
    assert imread(tmp_path / "out" / "energyplus" / "free_cooling.png").std() > 0.1


@pytest.mark.slow
def test_a_system_with_states_heats_a_zone_in_energyplus(need, tmp_path):
    need("pyenergyplus")
    text = output_of("energyplus/run_radiator.py", tmp_path)
    ours, ideal = numbers("Heating", text)
    assert ours > 100
    assert ideal < 0.01 * ours
    assert numbers("From July on", text)[0] < 0.01


@pytest.mark.slow
def test_the_air_handlers_balances_close_over_a_year(shared, tmp_path):
    text = output_of("air_handler/run.py", tmp_path, shared / "weather" / "chicago.epw")
    energy, water = numbers("Sum", text)
    assert abs(energy) < 1e-6 * numbers("Heater", text)[0]
    assert abs(water) < 1e-6 * numbers("Steam", text)[1]
    assert imread(tmp_path / "out" / "air_handler" / "air_handler.png").std() > 0.1


@pytest.mark.slow
def test_the_air_handler_serves_openmodelicas_zone(need, tmp_path):
    need("omc")
    text = output_of("air_handler/modelica_zone.py", tmp_path, EXAMPLES / "summer_day.csv")
    assert "Coupling: one solver" in text
    coldest, warmest = numbers("The zone goes", text)
    assert warmest - coldest > 1
    assert numbers("Largest difference", text)[0] < 1e-3


@pytest.mark.slow
def test_the_fit_finds_the_room_behind_the_log(tmp_path):
    text = output_of("fit_room.py", tmp_path)
    assert numbers("UA", text) + numbers("C", text) == pytest.approx([85, 12], rel=0.01)
    assert numbers("Remaining", text) == pytest.approx([0.05], rel=0.1)


@pytest.mark.slow
def test_the_predictive_controller_is_cheaper_and_as_comfortable(tmp_path):
    text = output_of("predictive_control.py", tmp_path)
    simple, predictive = numbers("thermostat", text), numbers("predictive", text)
    assert predictive[0] < 0.9 * simple[0]
    assert predictive[1] < 0.05


def test_the_rooms_plot_has_each_line_once_and_fills_the_page(mediafmu, tmp_path):
    room, day = f"{EXAMPLES / 'room.py'}:Room", EXAMPLES / "summer_day.csv"
    assert mediafmu("run", room, day, "--plot", "room.svg").returncode == 0
    picture = (tmp_path / "room.svg").read_text("utf-8")
    labels = set(re.findall(r"<!-- (\S+) -->", picture))
    assert {"room.T", "coil.outlet.forward.T"} <= labels
    assert not {"room.outlet.forward.T", "coil.inlet.backward.T"} & labels
    widths = re.findall(r'<rect x="[\d.]+" y="[\d.]+" width="([\d.]+)"', picture)
    assert min(map(float, widths)) > 0.8 * 720


def test_the_tank_follows_its_exponentials(mediafmu):
    done = mediafmu("run", f"{EXAMPLES / 'tank.py'}:Tank", "--stop", 86400, "--step", 43200)
    header, *_, last = (line.split(",") for line in done.stdout.splitlines())
    tau = 4e5 / 2
    at_six = 150 + (30 - 150) * math.exp(-6 * 3600 / tau)
    expected = 293.15 + at_six * math.exp(-18 * 3600 / tau)
    assert float(last[header.index("T")]) == pytest.approx(expected, abs=2e-3)
