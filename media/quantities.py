"""The name, unit, meaning and range of each quantity that the media have in common."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from .constants import X_OVERSHOOT


@dataclass(frozen=True)
class Quantity:
    """A named value with a unit in Modelica's notation, such as `J/(kg.K)`.

    `start` is the default of an input or a parameter; True or False makes it a Boolean.
    `nominal` is a typical magnitude, taken from the value at the start if left out.
    `min` and `max` are numbers, or the parameters that hold them.
    `difference` marks a temperature difference, which has no offset in °C.
    `added_in` is the version of mediafmu that added it to a block that was released already.
    """

    name: str
    unit: str
    description: str = ""
    _: KW_ONLY
    start: float | None = None
    nominal: float | None = None
    min: "float | Quantity | None" = None
    max: "float | Quantity | None" = None
    display_unit: str | None = None
    difference: bool = False
    added_in: str = ""

    def but(self, **changes: Any) -> "Quantity":
        """A copy with other attributes, such as `T.but(name="T_in", start=290)`."""
        return replace(self, **changes)


def _temperature(name: str, description: str) -> Quantity:
    return Quantity(name, "K", description, nominal=300.0, min=0.0)


def _energy(name: str, description: str) -> Quantity:
    return Quantity(name, "J/kg", description, nominal=1e5)


p = Quantity("p", "Pa", "Absolute pressure", nominal=1e5, min=0.0)
T = _temperature("T", "Temperature")
d = Quantity("d", "kg/m3", "Density", min=0.0)
h = _energy("h", "Specific enthalpy")
u = _energy("u", "Specific internal energy")
s = Quantity("s", "J/(kg.K)", "Specific entropy", nominal=1e3)
g = _energy("g", "Specific Gibbs energy")
f = _energy("f", "Specific Helmholtz energy")
cp = Quantity("cp", "J/(kg.K)", "Specific heat capacity at constant pressure", min=0.0)
cv = Quantity("cv", "J/(kg.K)", "Specific heat capacity at constant volume")
MM = Quantity("MM", "kg/mol", "Molar mass", min=0.0)
eta = Quantity("eta", "Pa.s", "Dynamic viscosity", min=0.0)
lam = Quantity("lam", "W/(m.K)", "Thermal conductivity", min=0.0)
Pr = Quantity("Pr", "1", "Prandtl number", min=0.0)
beta = Quantity("beta", "1/K", "Isobaric expansion coefficient")
kappa = Quantity("kappa", "1/Pa", "Isothermal compressibility")
dd_dp_T = Quantity("dd_dp_T", "s2/m2", "Slope of density with pressure at constant temperature")
dd_dT_p = Quantity("dd_dT_p", "kg/(m3.K)", "Slope of density with temperature at constant pressure")
nu = Quantity("nu", "m2/s", "Kinematic viscosity", min=0.0)

X = Quantity("X", "kg/kg", "Vapour per kg of moist air", nominal=0.01, min=-X_OVERSHOOT, max=1.0)
W = Quantity(
    "W", "kg/kg", "Humidity ratio: vapour per kg of dry air", nominal=0.01, min=-X_OVERSHOOT
)
h_dry = _energy("h_dry", "Specific enthalpy per kg of dry air")
d_ideal = Quantity("d_ideal", "kg/m3", "Density by the ideal gas law", min=0.0)
R_s = Quantity("R_s", "J/(kg.K)", "Gas constant", min=0.0)
p_w = Quantity("p_w", "Pa", "Vapour pressure", nominal=1e3)
p_sat = Quantity("p_sat", "Pa", "Saturation pressure, over ice below 0 °C", nominal=1e3, min=0.0)
phi = Quantity("phi", "1", "Relative humidity, over ice below 0 °C", nominal=1.0, display_unit="%")
T_dew = _temperature("T_dew", "Dew point over liquid water")
T_frost = _temperature("T_frost", "Dew point over ice below 0 °C (frost point)")
T_wet = _temperature("T_wet", "Wet-bulb temperature, with a liquid wick")
phi_liquid = phi.but(
    name="phi_liquid", description="Relative humidity over liquid water", added_in="0.1.0"
)
T_wet_ice = _temperature("T_wet_ice", "Wet-bulb temperature, with a wick of ice below 0 °C").but(
    added_in="0.1.0"
)
altitude = Quantity("altitude", "m", "Height above sea level", nominal=1e3, min=-5e3, max=11e3)

T_min = _temperature("T_min", "Lowest valid temperature")
T_max = _temperature("T_max", "Highest valid temperature")

_UNITS = {x.name: x.unit for x in (p, T, d, h, s, X, W, phi, altitude, cp, beta, kappa, MM, eta)}
_UNITS |= {"Xi": "kg/kg", "x": "kg/kg", "volume": "1", "lambda": lam.unit, "m": "kg/s"}


def unit_of(argument: str) -> str | None:
    """The unit of an argument such as `T_wet` or `reference_p`, from the symbol in its name."""
    words = argument.split("_")
    unit = next((_UNITS[word] for word in words if word in _UNITS), None)
    return f"{unit}/s" if unit and words[0] == "der" else unit
