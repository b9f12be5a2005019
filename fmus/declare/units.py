"""Units in Modelica's notation, such as `J/(kg.K)`: their SI base, and conversions."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from media.quantities import Quantity

BASE_UNITS = ("kg", "m", "s", "A", "K", "mol", "cd", "rad")

# Each is a multiple of an expression in the units before it.
_DERIVED = {
    "g": ("1e-3", "kg"),
    "Hz": ("1", "1/s"),
    "N": ("1", "kg.m/s2"),
    "Pa": ("1", "N/m2"),
    "J": ("1", "N.m"),
    "W": ("1", "J/s"),
    "V": ("1", "W/A"),
    "%": ("1e-2", "1"),
    "ppm": ("1e-6", "1"),
    "min": ("60", "s"),
    "h": ("3600", "s"),
    "hr": ("1", "h"),
    "d": ("86400", "s"),
    "deg": ("0.017453292519943295", "rad"),
    "rpm": ("0.10471975511965977", "rad/s"),
    "Wh": ("1", "W.h"),
    "L": ("1e-3", "m3"),
    "l": ("1", "L"),
    "bar": ("1e5", "Pa"),
    "atm": ("101325", "Pa"),
    "mmHg": ("133.322387415", "Pa"),
    "inHg": ("25.4", "mmHg"),
    "in": ("0.0254", "m"),
    "ft": ("0.3048", "m"),
    "inH2O": ("249.08891", "Pa"),  # the conventional one, of 1000 kg/m3
    "gal": ("231", "in3"),  # US
    "gpm": ("1", "gal/min"),
    "cfm": ("1", "ft3/min"),
    "lbmol": ("453.59237", "mol"),
    "lb": ("0.45359237", "kg"),
    "gr": ("1/7000", "lb"),
    "psi": ("9.80665", "lb.m/(s2.in2)"),
    "Btu": ("1055.05585262", "J"),
    "kBtu": ("1000", "Btu"),  # with no other prefix, since MBtu may mean a thousand
    "ton": ("12000", "Btu/h"),  # of refrigeration
    "degC": ("1", "K"),
    "degR": ("5/9", "K"),
    "degF": ("5/9", "K"),
}
_ZERO_POINTS = {"degC": Fraction("273.15"), "degF": Fraction("459.67") * 5 / 9}
_PREFIXES = {"n": -9, "u": -6, "m": -3, "c": -2, "d": -1, "h": 2, "k": 3, "M": 6, "G": 9}
_TAKES_PREFIX = {"m", "s", "A", "mol", "g", "Hz", "N", "Pa", "J", "W", "V", "Wh", "L", "l", "bar"}
_DISPLAY_UNITS = {
    "K": "degC",
    "Pa": "kPa",
    "J/kg": "kJ/kg",
    "kg/kg": "g/kg",
    "Pa.s": "mPa.s",
    "m2/s": "mm2/s",
    "W": "kW",
}


class UnitError(ValueError):
    """A unit is unknown, or measures something else than the one it should convert to."""


@dataclass(frozen=True)
class Unit:
    """value in SI = factor * value + offset, with one exponent for each of `BASE_UNITS`."""

    exponents: tuple[int, ...] = (0,) * len(BASE_UNITS)
    factor: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)

    def times(self, other: "Unit", power: int = 1) -> "Unit":
        pairs = zip(self.exponents, other.exponents, strict=True)
        return Unit(tuple(a + power * b for a, b in pairs), self.factor * other.factor**power)


@cache
def parse_unit(text: str) -> Unit:
    """Read a unit such as `kg/m3`, `W/(m.K)`, `m.s-1` or `degC`. No unit counts as 1."""
    numerator, slash, denominator = text.partition("/")
    unit = _product(numerator, text)
    if slash:
        if re.fullmatch(r"\(.+\)", denominator):
            denominator = denominator[1:-1]
        elif "." in denominator:
            raise UnitError(f"The unit '{text}' needs brackets around its denominator.")
        unit = unit.times(_product(denominator, text), -1)
    return Unit(unit.exponents, unit.factor, _ZERO_POINTS.get(text, Fraction(0)))


def convert(value: Any, source: str, target: str, *, difference: bool = False) -> Any:
    """Convert a number, an array or a symbol. A `difference` ignores the units' zero points."""
    if source == target:
        return value
    old, new = parse_unit(source), parse_unit(target)
    if old.exponents != new.exponents:
        raise UnitError(f"'{source}' cannot be converted to '{target}'.")
    # Dividing by 100 gives the 0.57 that a user expects; multiplying by 0.01 does not.
    scale = old.factor / new.factor
    scaled = value * float(scale.numerator) / float(scale.denominator)
    return scaled if difference else scaled + float((old.offset - new.offset) / new.factor)


def display_unit(variable: Quantity) -> str | None:
    """The unit in which engineers would rather see the variable, if there is one."""
    return variable.display_unit or (
        None if variable.difference else _DISPLAY_UNITS.get(variable.unit)
    )


def _product(factors: str, whole: str) -> Unit:
    unit = Unit()
    for factor in [] if whole == "" or factors == "1" else factors.split("."):
        match = re.fullmatch(r"(inH2O|[A-Za-z%]+)([+-]?\d)?", factor)
        atom = _atom(match[1]) if match else None
        if match is None or atom is None:
            raise UnitError(f"'{whole}' is not a known unit. Write it like 'J/(kg.K)' or 'kg/m3'.")
        unit = unit.times(atom, int(match[2] or 1))
    return unit


def _atom(name: str) -> Unit | None:
    if name in BASE_UNITS:
        return Unit(tuple(int(name == base) for base in BASE_UNITS))
    if name in _DERIVED:
        multiple, expression = _DERIVED[name]
        return Unit(factor=Fraction(multiple)).times(parse_unit(expression))
    if name[0] in _PREFIXES and name[1:] in _TAKES_PREFIX:
        return Unit(factor=Fraction(10) ** _PREFIXES[name[0]]).times(parse_unit(name[1:]))
    return None
