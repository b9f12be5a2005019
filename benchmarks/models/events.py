"""A room under a thermostat through a year, beside FMPy's CVode and beside a PI controller."""

import runpy
from dataclasses import replace

import numpy as np
from fmpy import simulate_fmu

from ..compiled_host import from_c, native
from ..measuring import Row, best_times, duration, faster
from .dynamics import HEATED_ROOM, HOUR, weather_file

HOURS = 8760


def under_pi_control(system):
    settings = {key: x for key, x in system.settings.items() if not key.startswith("warm.")}
    gains = {"warm.u_s": "20degC", "warm.k": 1, "warm.Ti": 600}
    heater = lambda warm: {"on": False, "Q_flow": 5000 * warm}  # noqa: E731
    return replace(
        system,
        name="Continuous",
        parts={**system.parts, "warm": "PID", "heater": heater},
        settings=settings | gains,
        connections=[(a, b.replace("warm.u", "warm.u_m")) for a, b in system.connections],
    )


def thermostat_year(folder):
    system = runpy.run_path(HEATED_ROOM.with_name("thermostat.py"))["room_in"](weather_file())
    path = native(system, folder)
    hour, ours = from_c(folder, path, {}, ["meter.starts"], HOUR, HOURS)
    title = f"A thermostat's year, with {ours[-1, 0]:,.0f} starts"
    options = {"output_interval": HOUR, "output": ["meter.starts"], "relative_tolerance": 1e-6}

    def in_fmpy():
        options["record_events"] = False
        rows = simulate_fmu(path, stop_time=HOURS * HOUR, fmi_type="ModelExchange", **options)
        np.testing.assert_allclose(rows["meter.starts"][-1], ours[-1, 0], rtol=1e-2)

    (theirs,) = best_times(in_fmpy, rounds=2)
    yield faster(title, HOURS * hour, "The same FMU under FMPy's CVode", theirs)
    smooth, _ = from_c(
        folder, native(under_pi_control(system), folder), {}, ["room.T"], HOUR, HOURS
    )
    peer = f"The room under PI control: {duration(HOURS * smooth)}"
    yield Row("The same", duration(HOURS * hour), peer, f"{hour / smooth:.1f} times as long")
