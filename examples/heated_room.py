"""A room with heat recovery, a heater and a PI controller: an example of the Buildings Library.

mediafmu run examples/heated_room.py:HeatedRoom --stop 172800 --step 600 --plot room.png
mediafmu run examples/heated_room.py:RoomInWeather weather.epw --plot year.png
"""

import math

from media import Air
from media.ops import cos, where
from mediafmu import Block, Outlet, System, Variable

DAY = 86400.0
M_FLOW = 0.0648


def schedule(time):
    hour = time % DAY / 3600
    return {"T_set": where((hour >= 7) & (hour < 19), 293.15, 289.15)}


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
    "schedule": schedule,
    "pi": "PID",
    "power": lambda y: {"Q_flow": 1080 * y},
}
SETTINGS = {
    "pi.k": 1,
    "pi.Ti": 120,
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
    ("room.T", "pi.u_m"),
    ("schedule.T_set", "pi.u_s"),
    ("pi.y", "power.y"),
    ("power.Q_flow", "heater.Q_flow"),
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
