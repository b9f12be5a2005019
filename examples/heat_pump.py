"""An air-source heat pump and a buffer tank heat three rooms, through a year of weather.

    python examples/heat_pump.py chicago.epw

Each radiator has a thermostatic valve, so the flows follow from the pump's curve. It prints the
seasonal COP and the energy balance of the water.
"""

import sys

import mediafmu
from media.ops import maximum, minimum

ROOMS = {"living": 70, "office": 30, "bedroom": 40}  # the heat loss of each, in W/K
LAYERS, ELEMENTS, V_TANK, kWh = 6, 3, 0.3, 3.6e6

Meter = mediafmu.Block(
    name="Meter",
    inputs=[mediafmu.Variable("power", "W", start=0)],
    states=[mediafmu.Variable("energy", "J", start=0, nominal=1e9)],
    equations=lambda power: {"der_energy": power},
)


def thermostatic_head(T=293.15):
    """Open at 19 °C, and closed at 21 °C."""
    return {"y": minimum(maximum((294.15 - T) / 2, 0), 1)}


def heating_curve(T_out=273.15, T_tank=313.15):
    """The colder it is outside, the warmer the tank should be."""
    return {"shortfall": 301.15 + 0.6 * maximum(288.15 - T_out, 0) - T_tank}


def house_in(weather_file):
    parts = {
        "weather": mediafmu.table(weather_file),
        "outdoor": "Air_source",
        "machine": mediafmu.component("ConstantWater_heat_pump", medium2="Air"),
        "charger": "ConstantWater_flow_pump",
        "tank": mediafmu.component("ConstantWater_tank", layers=LAYERS),
        "vessel": "ConstantWater_boundary",
        "pump": mediafmu.component(
            "ConstantWater_curve_pump", V_flow=[0, 2e-4, 4e-4], dp=[2.5e4, 2e4, 5e3]
        ),
        "curve": heating_curve,
        "demand": "Hysteresis",
        "start": lambda on: {"m_flow": 0.4 * on},
        "pumps": lambda one, two: {"P": one + two},
        **{f"{name}_meter": Meter for name in ("power", "heat", "pump", *ROOMS)},
    }
    settings = {
        # Dry air, since the heat pump knows neither condensation nor frost.
        "outdoor.m_flow": 2, "outdoor.phi": 0, "outdoor.p": 101325, "machine.X2_start": 0,
        "machine.P_nominal": "3kW", "machine.COP_nominal": 4.2, "machine.approach": 4,
        "machine.T1_nominal": "35degC", "machine.T2_nominal": "4degC",
        "tank.V": V_TANK, "tank.T_amb": "15degC", "vessel.p": "2bar", "vessel.T": "20degC",
        "pump.y": 1, "demand.uLow": -3, "demand.uHigh": 3,
    }  # fmt: skip
    connections = [
        ("weather.T", "outdoor.T"), ("outdoor.outlet", "machine.inlet2"),
        # The tank's top and its bottom are two points, at which both circuits meet.
        ("tank.outlet", "charger.inlet"), ("charger.outlet", "machine.inlet1"),
        ("machine.outlet1", "tank.inlet"), ("tank.inlet", "pump.inlet"),
        ("vessel.port", "tank.outlet"),
        ("weather.T", "curve.T_out"), ("tank.T3", "curve.T_tank"), ("curve.shortfall", "demand.u"),
        ("demand.y", "machine.y"), ("demand.y", "start.on"), ("start.m_flow", "charger.m_flow"),
        ("machine.P", "power_meter.power"), ("machine.Q1_flow", "heat_meter.power"),
        ("charger.P", "pumps.one"), ("pump.P", "pumps.two"), ("pumps.P", "pump_meter.power"),
    ]  # fmt: skip
    for room, UA in ROOMS.items():
        head, valve, radiator = (f"{room}_{name}" for name in ("head", "valve", "radiator"))
        parts |= {
            room: mediafmu.component("Air_volume", ports=1),
            head: thermostatic_head,
            valve: "ConstantWater_valve",
            radiator: mediafmu.component("ConstantWater_radiator", elements=ELEMENTS),
        }
        settings |= {
            f"{room}.V": UA, f"{room}.UA": UA, f"{room}.mSenFac": 40, f"{room}.X_start": 0,
            f"{room}.mWat_flow": 0, f"{room}.port1.p": 101325,
            f"{radiator}.Q_flow_nominal": 45 * UA,
            f"{valve}.m_flow_nominal": 1e-3 * UA, f"{valve}.linear": True,
        }  # fmt: skip
        connections += [
            ("pump.outlet", f"{valve}.inlet"), (f"{valve}.outlet", f"{radiator}.inlet"),
            (f"{radiator}.outlet", "tank.outlet"),
            ("weather.T", f"{room}.T_amb"), (f"{room}.T", f"{head}.T"), (f"{head}.y", f"{valve}.y"),
            (f"{room}.T", f"{radiator}.T_room"), (f"{radiator}.Q_room", f"{room}.Q_flow"),
            (f"{radiator}.Q_room", f"{room}_meter.power"),
        ]  # fmt: skip
    return mediafmu.System(name="House", parts=parts, settings=settings, connections=connections)


def heat_stored(end):
    """Since the start at 20 °C, in the water and in the radiators' metal."""
    water = 995.586 * 4184  # J/(m3.K)
    stored = water * 0.01 * (end["machine.T1"] - 293.15)
    stored += water * V_TANK / LAYERS * sum(end[f"tank.dT{i + 1}"] for i in range(LAYERS))
    for room, UA in ROOMS.items():
        element = 45 * UA * (5.8e-6 * water + 13.15) / ELEMENTS
        stored += element * sum(end[f"{room}_radiator.dT{i + 1}"] for i in range(ELEMENTS))
    return stored


if __name__ == "__main__":
    year = mediafmu.run(house_in(sys.argv[1]), stop=365 * 86400, step=3600).result.outputs
    end = {name: values[-1] for name, values in year.items()}
    heat, power, pumps = (end[f"{name}_meter.energy"] for name in ("heat", "power", "pump"))
    rooms = sum(end[f"{room}_meter.energy"] for room in ROOMS)
    stored = heat_stored(end)
    print(f"Seasonal COP: {heat / power:.2f}, and {rooms / (power + pumps):.2f} with the pumps")
    print(f"Coldest room: {min(year[f'{room}.T'].min() for room in ROOMS) - 273.15:.1f} °C")
    print(f"Into the water: {heat / kWh:.1f} kWh of heat, and {pumps / kWh:.1f} kWh from the pumps")
    print(f"Out of it: {rooms / kWh:.1f} kWh to the rooms, and {stored / kWh:.1f} kWh stored")
    print(f"Not accounted for: {(heat + pumps - rooms - stored) / kWh:.3f} kWh")
