"""Units as people type them, and the conversion to an input's unit."""

import math
import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import Any

from fmus.declare.units import UnitError, convert, parse_unit

from ..table import Wanted

# Letter case, spaces, dots and brackets do not count in these.
_SPELLINGS = {
    "degC": "C °C oC degreeC degreesC celsius °celsius degcelsius degreecelsius degreescelsius "
    "gradC gradcelsius gradencelsius cel",
    "degF": "F °F oF degreeF degreesF fahrenheit °fahrenheit degreefahrenheit degreesfahrenheit",
    "degR": "°R rankine",
    "K": "°K degK kelvin",
    "%": "percent percents percentage pct prozent procent procenten %RH RH% %rF %HR",
    "1": "fraction 0-1 0..1",
    "Pa": "pascal pascals N/m2",
    "hPa": "hectopascal hectopascals hektopascal",
    "kPa": "kilopascal kilopascals",
    "MPa": "",
    "mbar": "mb millibar millibars",
    "bar": "bara",
    "atm": "",
    "psi": "psia",
    "inHg": "inchesofmercury inchesHg",
    "mmHg": "",
    "kg/kg": "",
    "g/kg": "",
    "lb/lb": "lbm/lbm",
    "gr/lb": "grains/lb",
    "J/kg": "",
    "kJ/kg": "",
    "Btu/lb": "Btu/lbm",
    "J/(kg.K)": "J/kg/K J/kg-K J/kg°C J/kgC J/kg/°C J/kg-°C",
    "kJ/(kg.K)": "kJ/kg/K kJ/kg-K kJ/kg°C kJ/kgC kJ/kg/°C kJ/kg-°C J/gK J/g°C",
    "W/(m.K)": "W/m/K W/m-K W/m°C W/mC W/m/°C W/m-°C",
    "Btu/(h.ft.degF)": "Btu/hrft°F Btu/hft°F Btu/hrftF Btu/hftF Btu/hr-ft-°F Btu/h-ft-°F "
    "Btu/hr-ft-F Btu/h-ft-F Btu/ft-h-°F Btu/fth°F Btu/fthr°F",
    "Pa.s": "Pa-s Ns/m2 kg/m-s",
    "mPa.s": "mPa-s cP centipoise",
    "mm2/s": "cSt centistokes",
    "g/cm3": "g/cc g/ml kg/l kg/dm3",
    "Btu/(lb.degF)": "Btu/lb°F Btu/lbF Btu/lb-F Btu/lb/°F Btu/lb-°F",
    "kW": "kilowatt kilowatts",
    "kWh": "",
    "kg/m3": "",
    "lb/ft3": "",
    "kg/s": "",
    "kg/h": "kg/hr",
    "lb/h": "lb/hr",
    "ms": "msec milliseconds",
    "s": "sec secs second seconds sekunden",
    "min": "mins minute minutes minuten",
    "h": "hr hrs hour hours stunden",
    "d": "day days tage",
}
_DRY_AIR = r"dry[ _]?air|tr(?:ockene|\.)? ?luft|air sec"
_MOIST_AIR = r"(?:moist|humid|wet)[ _]?air|feuchte luft"
_SUBSTANCE = re.compile(
    rf"(?:(?<=g)|(?<=lb)|(?<=gr))[ _,]*\(?(?:of )?"
    rf"(?:{_DRY_AIR}|{_MOIST_AIR}|d\.?a\.?|dry|air|water|h2o|w|v)\)?(?=\s*/|$)",
    re.IGNORECASE,
)
_PER_DRY_AIR = re.compile(rf"{_DRY_AIR}|(?:kg|lb)[ _,(]*(?:d\.?a|dry)\b", re.IGNORECASE)
_PER_MOIST_AIR = re.compile(_MOIST_AIR, re.IGNORECASE)
_FACTOR = re.compile(
    r"(?:(?P<tenths>tenths?(?: of)?(?: an?)? )|10\^?(?P<power>[-−]\d)"
    r"|(?P<number>1/10+|\d*[.,]?\d+(?:e[+-]?\d\d?)?))[ *·×]*(?P<unit>[^\d/.,-].*)",
    re.IGNORECASE,
)


def _key(text: str) -> str:
    return re.sub(r"[\s._()*·⋅^]", "", text).casefold()


_STANDARD = {
    _key(spelling): unit
    for unit, spellings in _SPELLINGS.items()
    for spelling in [unit, *spellings.split()]
}


@lru_cache(maxsize=1024)
def standard_unit(text: str) -> str | None:
    """`text` in the notation of `fmus.units`, or None if it is no known unit."""
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text)).replace("−", "-").strip()
    text = _SUBSTANCE.sub("", text.replace("μ", "u"))
    if text != "mPa" and _key(text) in _STANDARD:
        return _STANDARD[_key(text)]
    text = re.sub(r"\s*[\s*·⋅]\s*", ".", re.sub(r"\s*/\s*", "/", text.replace("^", "")))
    try:
        parse_unit(text)
    except UnitError:
        return None
    return text


def split_factor(text: str) -> tuple[Fraction, str]:
    """1/10 and `degC` for `0.1degC`."""
    parts = _FACTOR.fullmatch(text.translate(str.maketrans("⁻³⁶", "-36")).replace("10-", "10^-"))
    if parts is None or not standard_unit(unit := parts["unit"]):
        return Fraction(1), text
    number = parts["number"] or f"1e{(parts['power'] or '-1').replace('−', '-')}"
    factor = Fraction(number.replace(",", "."))
    return (factor, unit) if factor else (Fraction(1), text)


def stated_unit(text: str) -> str | None:
    """As `standard_unit`, for a file's text. It may count in tenths or less, but `2 m` is none."""
    factor, unit = split_factor(text)
    if unit == text:
        return standard_unit(text)
    is_decimal = factor.numerator == 1 and re.fullmatch("10+", str(factor.denominator))
    return standard_unit(unit) if is_decimal else None


def fits(unit: str, target: str | None) -> bool:
    """Whether `unit` is known and measures the same as `target`."""
    if unit != target and not stated_unit(unit):
        return False
    try:
        to_wanted(1.0, unit, Wanted("", target))
    except UnitError:
        return False
    return True


def to_wanted(value: Any, unit: str, wanted: Wanted) -> Any:
    """Convert a number or an array from `unit` as typed. Raises `UnitError`."""
    if unit == wanted.unit:
        return value
    for name, factor, offset, is_inverse in wanted.display_units:
        if name == unit and factor:
            if not is_inverse:
                return (value - (0.0 if wanted.difference else offset)) / factor
            return math.inf if isinstance(value, float) and not value else factor / value
    share, plain = split_factor(unit)
    if plain != unit:
        return to_wanted(value * float(share.numerator) / float(share.denominator), plain, wanted)
    source = standard_unit(unit)
    if source is None:
        raise UnitError(f"'{unit}' is not a known unit")
    if not wanted.unit:
        raise UnitError(f"the FMU gives no unit for {wanted.name}, so '{unit}' cannot be converted")
    target = _declared_unit(wanted.unit)
    try:
        return convert(value, source, target, difference=wanted.difference)
    except UnitError:
        raise UnitError(
            f"'{unit}' cannot be converted to '{wanted.unit}', the unit of {wanted.name}"
        ) from None


def other_basis(label: str, wanted: Wanted) -> str | None:
    """Why a unit or heading means another humidity measure than the input, if it does.

    These convert without complaint, since kilograms of dry and of moist air cancel alike.
    """
    name = wanted.quantity
    is_fraction = re.fullmatch(r"X(_\d|_w)?", name)
    if (is_fraction or name in ("h", "s")) and _PER_DRY_AIR.search(label):
        advice = {"h": "h_dry is that", "s": "divide it by 1 + W"}.get(name, "Air_pTW takes that")
        return f"it is per kg of dry air, but {wanted.name} is per kg of moist air ({advice})"
    if name in ("W", "h_dry") and _PER_MOIST_AIR.search(label):
        advice = "Air_pTX takes that" if name == "W" else "h is that"
        return f"it is per kg of moist air, but {wanted.name} is per kg of dry air ({advice})"
    if name in ("phi", "phi_liquid") and re.search(r"(?i)(g|gr|lb)\w*\s*/\s*(kg|lb)", label):
        return f"it is a ratio of masses, but {name} is relative humidity (Air_pTW takes that)"
    if (is_fraction or name == "W") and re.search(r"%\s*r\.?[hf]", label, re.IGNORECASE):
        return f"it is relative humidity, but {wanted.name} is not (Air_pTphi takes that)"
    return None


def _declared_unit(unit: str) -> str:
    # In an FMU, C and F are the coulomb and the farad.
    return unit if len(unit) == 1 else standard_unit(unit) or unit
