"""The boiler plant of the Modelica Buildings Library's tutorial, as one FMU with its weather.

    python examples/boiler_plant.py chicago.epw

A mixing valve keeps the boiler's return warm, and another sets the radiator's supply. No flow
through a pipe or a valve is given: all follow from the pressures. It runs two days, and draws them
in boiler_plant.png.
"""

import sys
from itertools import pairwise

import mediafmu
from media.ops import maximum, minimum, where

M = 20000 / 42000  # kg/s, the nominal flow

# Each pipe's pressure drop in Pa, at its flow.
PIPES = {
    "boiler_pipe": (2000, M), "supply": (200, M), "boiler_bypass": (200, M), "header": (50, M),
    "feed": (200, M / 3), "back": (200, M), "injection": (100, M / 3), "radiator_pipe": (8000, M),
    "radiator_bypass": (6750, 2 * M / 3), "outflow": (200, M / 3), "valve_bypass": (200, M / 3),
    "spill": (200, M / 3),
}  # fmt: skip
# The water in each pump, valve and tee, in seconds of the nominal flow.
VOLUMES = {
    "in_pump1": 1, "in_pump2": 1, "in_valve1": 10, "in_valve2": 10 / 3, "tee1": 10, "tee2": 70 / 9,
    "tee3": 70 / 9, "tee4": 20 / 3, "tee5": 20 / 3, "tee6": 10 / 3,
}  # fmt: skip
# The water flows along each line. Where lines share a part, they meet at a point.
LINES = [
    "valve1 in_valve1 boiler boiler_pipe pump1 in_pump1 tee1 supply tee2 header tee3 back",
    "back valve1.inlet1",
    "tee1 boiler_bypass valve1.inlet2",
    "tee2 feed valve2.inlet1",
    "valve2 in_valve2 injection tee4 radiator_pipe pump2 in_pump2 radiator tee5 outflow tee6",
    "tee5 radiator_bypass tee4",
    "tee6 valve_bypass valve2.inlet2",
    "tee6 spill tee3",
]


def supervisor(warm, hot, T_room, time):
    hour = time % 86400 / 3600
    chill = minimum(maximum((294.15 - T_room) / 2, 0), 1)
    return {
        "fire": (1 - warm) * (1 - hot),
        "m_flow": M * (1 - warm),
        "T_supply": 294.15 + 29 * chill,
        "gains": where((hour >= 8) & (hour < 18), 4000, 0),
    }


def plant_in(weather_file):
    parts = {
        "weather": mediafmu.table(weather_file),
        "vessel": "ConstantWater_boundary",
        "boiler": "ConstantWater_boiler",
        "radiator": "ConstantWater_radiator",
        "room": mediafmu.component("Air_volume", ports=1),
        "warm": "Hysteresis",
        "hot": "Hysteresis",
        "supervisor": supervisor,
        "heat": lambda radiator, gains: {"Q_flow": radiator + gains},
        "ramp": "Slew",
    }
    settings = {
        "vessel.p": "3bar", "vessel.T": "20degC",
        "boiler.Q_flow_nominal": "20kW", "boiler.T_amb": "15degC",
        "radiator.Q_flow_nominal": "20kW",
        "room.V": 180, "room.mSenFac": 2.9832, "room.UA": 20000 / 30, "room.mWat_flow": 0,
        "room.port1.p": 101325, "room.X_start": 0.006,
        "warm.uLow": "19degC", "warm.uHigh": "21degC", "hot.uLow": "70degC", "hot.uHigh": "90degC",
        "ramp.rate": M / 30,
        "pi1.u_s": "60degC", "pi1.reverseActing": False,
    }  # fmt: skip
    connections = [
        ("vessel.port", "boiler.inlet"),
        ("weather.T", "room.T_amb"),
        ("room.T", "radiator.T_room"), ("room.T", "warm.u"), ("room.T", "supervisor.T_room"),
        ("boiler.T", "hot.u"), ("warm.y", "supervisor.warm"), ("hot.y", "supervisor.hot"),
        ("supervisor.fire", "boiler.y"), ("supervisor.m_flow", "ramp.u"),
        ("radiator.Q_room", "heat.radiator"), ("supervisor.gains", "heat.gains"),
        ("heat.Q_flow", "room.Q_flow"),
        ("in_valve1.T", "pi1.u_m"), ("in_pump2.T", "pi2.u_m"), ("supervisor.T_supply", "pi2.u_s"),
    ]  # fmt: skip
    for n, m_flow in ((1, M), (2, M / 3)):
        pump, valve, pi, motor = (f"{name}{n}" for name in ("pump", "valve", "pi", "motor"))
        parts |= {pump: "ConstantWater_flow_pump", valve: "ConstantWater_three_way_valve"}
        parts |= {pi: "PID", motor: "Slew"}
        settings |= {f"{valve}.m_flow_nominal": m_flow, f"{valve}.dp_nominal": 6000}
        settings |= {f"{valve}.leakage": 0.01, f"{pi}.k": 0.1, f"{pi}.Ti": 120}
        settings |= {f"{motor}.rate": 1 / 120, f"{motor}.y_start": 1}
        connections += [("ramp.y", f"{pump}.m_flow")]
        connections += [(f"{pi}.y", f"{motor}.u"), (f"{motor}.y", f"{valve}.y")]
    for name, (dp, m_flow) in PIPES.items():
        parts[name] = "ConstantWater_resistance"
        settings |= {f"{name}.dp_nominal": dp, f"{name}.m_flow_nominal": m_flow}
    for name, seconds in VOLUMES.items():
        parts[name] = "ConstantWater_volume"
        settings |= {f"{name}.V": seconds * M / 995.586, f"{name}.Q_flow": 0, f"{name}.T_amb": 293}
    for line in LINES:
        for one, other in pairwise(line.split()):
            connections.append((f"{one}.outlet", other if "." in other else f"{other}.inlet"))
    return mediafmu.System(
        name="BoilerPlant", parts=parts, settings=settings, connections=connections
    )


if __name__ == "__main__":
    import matplotlib.pyplot as plt
    import numpy as np

    (archive,) = mediafmu.build(plant_in(sys.argv[1]), "dist", kinds=["fmi2"], platforms=["native"])
    days = mediafmu.run(archive.path, stop=2 * 86400, step=30).result
    print(
        f"Switches of the boiler's thermostat: {np.count_nonzero(np.diff(days.outputs['hot.y']))}"
    )

    panels = [
        {"Room": "room.T", "Outside": "weather.T"},
        {"Boiler": "boiler.T", "Its return": "in_valve1.T", "Radiator's supply": "in_pump2.T"},
    ]
    figure, axes = plt.subplots(2, sharex=True, figsize=(9, 5), layout="constrained")
    for axis, panel in zip(axes, panels, strict=True):
        for label, name in panel.items():
            axis.plot(days.time / 3600, days.outputs[name] - 273.15, label=label, linewidth=0.8)
        axis.set(ylabel="°C", xlim=(0, 48))
        axis.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    axes[-1].set_xlabel("Hours")
    figure.savefig("boiler_plant.png", dpi=110)
