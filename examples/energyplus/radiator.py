"""A boiler, a pump and a radiator in a closed circuit, under a PI controller."""

from mediafmu import System

UA = 60.0  # W/K, of the radiator

Radiator = System(
    name="Radiator",
    parts={
        "thermostat": "PID",
        "pump": "Water_pump",
        "boiler": "Water_heater",
        "radiator": "Water_volume",
        "emission": lambda T_water, T_zone: {"Q_flow": UA * (T_water - T_zone)},
    },
    settings={
        "thermostat.u_s": "21.5degC",
        "thermostat.k": 500,
        "thermostat.Ti": "4h",
        "thermostat.yMax": "2.5kW",
        "pump.m_flow": 0.05,
        "pump.p": "2bar",
        "radiator.V": "30L",
        "radiator.UA": UA,
        "radiator.Q_flow": 0,
    },
    connections=[
        ("pump.outlet", "boiler.inlet"),
        ("boiler.outlet", "radiator.inlet"),
        ("radiator.outlet", "pump.inlet"),
        ("thermostat.y", "boiler.Q_flow"),
        ("radiator.T", "emission.T_water"),
        ("T_zone", "thermostat.u_m"),
        ("T_zone", "radiator.T_amb"),
        ("T_zone", "emission.T_zone"),
        ("emission.Q_flow", "Q_zone"),
    ],
)
