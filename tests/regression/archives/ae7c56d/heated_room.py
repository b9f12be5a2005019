"""A room with heat recovery, a heater and a PI controller: an example of the Buildings Library.

mediafmu run examples/heated_room.py:HeatedRoom --stop 172800 --step 600 --plot room.png
mediafmu run examples/heated_room.py:RoomInWeather weather.epw --plot year.png
"""

import math

from media import Air
from media.ops import cos, maximum, minimum, where
from mediafmu import Block, Outlet, System, Variable

DAY = 86400.0
M_FLOW = 0.0648


def pi(T, T_set, integral, k, Ti, Q_max):
    e = k * (T_set - T)
    y = minimum(maximum(e + integral, 0.0), 1.0)
    return {"y": y, "Q_flow": Q_max * y, "der_integral": (e + (y - e - integral) / 0.9) / Ti}


PI = Block(
    name="PI",
    description="PI controller of a heater, with anti-windup",
    inputs=[
        Variable("T", "K", "Measured temperature", start=293.15),
        Variable("T_set", "K", "Set point", start=293.15),
    ],
    parameters=[
        Variable("k", "1/K", "Gain", start=1),
        Variable("Ti", "s", "Integral time", start=120, min=1),
        Variable("Q_max", "W", "Power of the heater", start=1080),
    ],
    states=[Variable("integral", "1", "Integral part", start=0, nominal=1)],
    outputs=[Variable("y", "1", "Control signal"), Variable("Q_flow", "W", "Heat", nominal=1e3)],
    equations=pi,
)


def schedule(time):
    is_day = cos(2 * math.pi * (time / DAY - 13 / 24)) > 0  # six hours either side of 13:00
    return {"T_set": where(is_day, 293.15, 289.15)}


Schedule = Block(
    name="Schedule",
    description="20 °C from 07:00 to 19:00, else 16 °C",
    outputs=[Variable("T_set", "K", "Set point")],
    equations=schedule,
)


def outdoors(time):
    T = 289.15 - 5 * cos(2 * math.pi * time / DAY)
    return {
        "T": T,
        "outlet.m_flow": M_FLOW,
        "outlet.p": 101325.0,
        "outlet.forward.T": T,
        "outlet.forward.X_w": 0.01,
    }


Outdoors = Block(
    name="Outdoors",
    description="Outdoor air that swings by 5 K about 16 °C",
    ports=[Outlet("outlet", Air, backward=False)],
    outputs=[Variable("T", "K", "Outdoor temperature")],
    equations=outdoors,
)

PARTS = {
    "recovery": "Air_heat_recovery",
    "heater": "Air_heater",
    "room": "Air_volume",
    "schedule": Schedule,
    "pi": PI,
}
SETTINGS = {
    "recovery.epsS": 0.8,
    "room.V": 97.2,
    "room.mSenFac": 3,
    "room.UA": 54,
    "room.Q_flow": 0,
    "room.mWat_flow": 0,
}
CONNECTIONS = [
    ("outdoor.outlet", "recovery.inlet1"),
    ("recovery.outlet1", "heater.inlet"),
    ("heater.outlet", "room.inlet"),
    ("room.outlet", "recovery.inlet2"),
    ("room.T", "pi.T"),
    ("schedule.T_set", "pi.T_set"),
    ("pi.Q_flow", "heater.Q_flow"),
]

HeatedRoom = System(
    name="HeatedRoom",
    parts={"outdoor": Outdoors, **PARTS},
    settings=SETTINGS,
    connections=[*CONNECTIONS, ("outdoor.T", "room.T_amb")],
)

RoomInWeather = System(
    name="RoomInWeather",
    parts={"outdoor": "Air_source", **PARTS},
    settings={**SETTINGS, "outdoor.m_flow": M_FLOW},
    connections=[
        *CONNECTIONS,
        ("p", "outdoor.p"),
        ("T", "outdoor.T"),
        ("T", "room.T_amb"),
        ("phi", "outdoor.phi"),
    ],
)
