"""A room under an on-off thermostat, as one FMU with a year of weather inside and no input.

    python examples/thermostat.py weather.epw

It builds dist/fmi2/Thermostat.fmu and runs the year.
"""

import sys

import mediafmu
from media.ops import where


def meter(on, was_on, starts, since, time):
    turns_on = where(was_on, False, on)
    return {
        "der_seconds": on,
        "next_was_on": on,
        "next_starts": starts + turns_on,
        "next_since": where(turns_on, time, since),
    }


Meter = mediafmu.Block(
    name="Meter",
    inputs=[mediafmu.Variable("on", "1", start=False)],
    states=[mediafmu.Variable("seconds", "s", "Running time", start=0, nominal=1e6)],
    discrete=[
        mediafmu.Variable("was_on", "1", start=False),
        mediafmu.Variable("starts", "1", "Number of starts", start=0),
        mediafmu.Variable("since", "s", "Time of the last start", start=0, nominal=1e6),
    ],
    equations=meter,
)


def room_in(weather_file):
    return mediafmu.System(
        name="Thermostat",
        parts={
            "weather": mediafmu.table(weather_file),
            "outdoor": "Air_source",
            "room": "Air_volume",
            "warm": "Hysteresis",
            "heater": lambda warm: {"on": warm == 0, "Q_flow": 5000 * (1 - warm)},
            "meter": Meter,
        },
        settings={
            "outdoor.m_flow": 0.02,
            "room.V": 100,
            "room.mSenFac": 10,
            "room.UA": 70,
            "room.mWat_flow": 0,
            "room.outlet.backward.T": "20degC",
            "room.outlet.backward.X_w": 0.01,
            "warm.uLow": "19.5degC",
            "warm.uHigh": "20.5degC",
        },
        connections=[
            ("weather.p", "outdoor.p"),
            ("weather.T", "outdoor.T"),
            ("weather.phi", "outdoor.phi"),
            ("weather.T", "room.T_amb"),
            ("outdoor.outlet", "room.inlet"),
            ("room.T", "warm.u"),
            ("warm.y", "heater.warm"),
            ("heater.Q_flow", "room.Q_flow"),
            ("heater.on", "meter.on"),
        ],
    )


if __name__ == "__main__":
    (archive,) = mediafmu.build(room_in(sys.argv[1]), "dist", kinds=["fmi2"])
    year = mediafmu.run(archive.path, stop=365 * 86400, step=3600).result.outputs
    print(f"Starts: {year['meter.starts'][-1]:.0f}")
    print(f"Running hours: {year['meter.seconds'][-1] / 3600:.0f}")
