"""The example of a thermostat through Chicago's year, against SciPy and in every host."""

import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from fmpy import read_model_description, simulate_fmu
from scipy.integrate import solve_ivp

from benchmarks.compiled_host import from_c
from media import Air
from mediafmu import build, run

pytestmark = pytest.mark.slow
EXAMPLES = Path(__file__).parents[4] / "examples"
HOUR, HOURS = 3600.0, 8760


@pytest.fixture(scope="module")
def weather(need):
    need("pyenergyplus")
    from pyenergyplus.dataset import weather_files

    return Path(weather_files["usa_il_chicago"])


@pytest.fixture(scope="module")
def system(weather):
    return runpy.run_path(EXAMPLES / "thermostat.py")["room_in"](weather)


@pytest.fixture(scope="module")
def archive(system, tmp_path_factory):
    folder = tmp_path_factory.mktemp("year")
    return build(system, folder, kinds=["fmi2"], platforms=["native"])[0].path


@pytest.fixture(scope="module")
def year(archive):
    return run(archive, stop=HOURS * HOUR, step=HOUR).result.outputs


def starts_with_scipy(weather, hours):
    """The balances of the room, written anew. Each hour of a weather file ends at its row."""
    air, m, m_flow = Air(), 120.0, 0.02
    rows = np.loadtxt(weather, delimiter=",", skiprows=8, usecols=(6, 8, 9))
    rows = np.vstack([rows[-1], rows])

    def rates(time, x, on):
        t, phi, p = (np.interp(time / HOUR, range(hours + 1), c) for c in rows[: hours + 1].T)
        X_out = air.set_state_pTphi(p, t + 273.15, phi / 100).X
        T, X = x
        carried = m_flow * air.enthalpy_of_gas(t + 273.15, X_out)
        carried -= m_flow * air.enthalpy_of_gas(T, X)
        der_X = m_flow * (X_out - X) / m
        latent = m * der_X * (2501014.5 + (1860 - 1006) * (T - 273.15))
        capacity = m * (1006 * (1 - X) + 1860 * X) + 9 * m * (1006 * 0.99 + 1860 * 0.01)
        return (carried + 5000 * on + 70 * (t + 273.15 - T) - latent) / capacity, der_X

    def switch(_, x, on):
        return x[0] - (293.65 if on else 292.65)

    switch.terminal, time, x, on, starts = True, 0.0, (293.15, 0.01), True, [0.0]
    while time < hours * HOUR:
        span = (time, (time // HOUR + 1) * HOUR)
        found = solve_ivp(rates, span, x, events=switch, args=(on,), rtol=1e-11, atol=1e-12)
        time, x, on = found.t[-1], found.y[:, -1], on != (found.status == 1)
        starts += [time] if found.status == 1 and on else []
    return np.array(starts)


def test_the_switching_times_are_scipys(weather, year):
    starts = starts_with_scipy(weather, hours=240)
    counted = year["meter.starts"][:241].astype(int)
    assert counted[-1] == len(starts) > 500
    assert year["meter.since"][:241] == pytest.approx(starts[counted - 1], abs=0.05)


def assert_the_same_year(year, starts, seconds):
    """A room that only just reaches the band's edge may turn a rounding into one start more."""
    assert starts == pytest.approx(year["meter.starts"][-1], abs=3)
    assert seconds == pytest.approx(year["meter.seconds"][-1], rel=2e-4)


@pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])
def test_in_fmpy(archive, year, interface):
    options = {"output_interval": HOUR, "relative_tolerance": 1e-7, "record_events": False}
    last = simulate_fmu(archive, stop_time=HOURS * HOUR, fmi_type=interface, **options)[-1]
    assert_the_same_year(year, last["meter.starts"], last["meter.seconds"])


def test_in_libcosim(archive, year, need):
    need("libcosimpy")
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimObserver import CosimObserver
    from libcosimpy.CosimSlave import CosimLocalSlave

    execution = CosimExecution.from_step_size(3600 * 10**9)
    index = execution.add_local_slave(slave := CosimLocalSlave(str(archive), "room"))
    execution.add_observer(observer := CosimObserver.create_last_value())
    assert execution.step(HOURS), slave
    variables = read_model_description(archive).modelVariables
    references = {v.name: v.valueReference for v in variables}
    wanted = [references["meter.starts"], references["meter.seconds"]]
    assert_the_same_year(year, *observer.last_real_values(index, wanted))


@pytest.mark.skipif(sys.platform != "linux", reason="the host uses dlopen")
def test_in_a_c_host(archive, year, tmp_path):
    _, rows = from_c(tmp_path, archive, {}, ["meter.starts", "meter.seconds"], HOUR, HOURS)
    assert_the_same_year(year, *rows[-1])


def test_in_energyplus(system, year, weather, tmp_path):
    (built,) = build(system, tmp_path, kinds=["fmi1"], platforms=["native"], units="energyplus")
    built.path.rename(tmp_path / "Thermostat.fmu")
    taken = "ExternalInterface:FunctionalMockupUnitImport"
    lines = ["ExternalInterface, FunctionalMockupUnitImport;", f"{taken}, Thermostat.fmu, 0, 0;"]
    lines.append(f"{taken}:From:Variable, Office, Zone Mean Air Temperature,")
    lines.append("Thermostat.fmu, Room, unused;")
    for name in ("starts", "seconds"):
        # EnergyPlus crashes on To:Schedule, so an actuator drives a schedule instead.
        lines.append(f"Schedule:Constant, {name}, , 0;")
        lines.append(f"{taken}:To:Actuator, Set_{name}, {name}, Schedule:Constant, Schedule Value,")
        lines.append(f"Thermostat.fmu, Room, meter.{name}, 0;")
        lines.append(f"Output:Variable, {name}, Schedule Value, Timestep;")
    (tmp_path / "room.idf").write_text("\n".join(lines))
    simulate = runpy.run_path(EXAMPLES / "energyplus" / "run.py")["simulate"]
    results = simulate(tmp_path, weather, "zone.idf", tmp_path / "room.idf")
    starts, seconds = (results[f"{name}:Schedule Value"][-1] for name in ("STARTS", "SECONDS"))
    assert_the_same_year(year, starts, seconds)
