from mediafmu import System

Room = System(
    name="Room",
    parts={"outdoor": "Air_source", "coil": "Air_cooling_coil", "room": "Air_volume"},
    connections=[
        ("outdoor.outlet", "coil.inlet"),
        ("coil.outlet", "room.inlet"),
        ("p", "outdoor.p"),
        ("phi", "outdoor.phi"),
        ("T", "outdoor.T"),
        ("T", "room.T_amb"),
    ],
    settings={
        "outdoor.m_flow": 0.2,
        "coil.T_surface": "12degC",
        "room.V": 60,
        "room.UA": 40,
        "room.Q_flow": "2kW",
        "room.mWat_flow": "0.1g/s",
    },
)
