"""Inch-pound units, and the zero that ASHRAE's tables give to moist air in them.

`media` counts dry air from 0 °C, and those tables from 0 °F. So an enthalpy or an entropy of moist
air does not convert by a factor alone. Liquids are counted from 32 °F in both.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import cache

from fmus.catalogue import FLUIDS, medium_class
from fmus.declare.units import BASE_UNITS, UnitError, convert, parse_unit
from media import Air, StateError
from media import quantities as q
from media.constants import P_ATM
from media.limits import quietly
from media.moist_air import MoistAir
from media.moist_air.pairs import INPUTS, MOISTURE, RELATIVE
from media.ops import Real

ZERO_NOTE = "In IP units moist air is counted as in ASHRAE's tables, from dry air at 0 °F."
BASIS_NOTE = "h is per lb of moist air. The enthalpy on a chart is per lb of dry air: h_dry."

# One unit for each dimension, and after some a second that is as common.
_USUAL = (
    "degF", "psi inHg", "ft", "ft2", "ft3 gal", "lb", "ft/s ft/min", "lb/h", "cfm gpm", "lb/ft3",
    "Btu", "Btu/h ton", "Btu/lb", "Btu/(lb.degF)", "Btu/degF", "Btu/(h.degF)", "Btu/(h.ft2)",
    "Btu/(h.ft.degF)", "Btu/(h.ft2.degF)", "lb/(ft.h)", "lb/lbmol", "1/degF", "1/psi", "degF/s",
    "lb/(ft3.psi)", "lb/(ft3.degF)",
)  # fmt: skip
_IP_BASE = {"kg": "lb", "m": "ft", "K": "degR", "mol": "lbmol"}
_SI = {x.name: x.unit for x in (q.p, q.altitude, q.u, q.s, q.g, q.f, *INPUTS.values())}


@cache
def ip_units(unit: str) -> tuple[str, ...]:
    """The IP unit that stands for this one, and perhaps a second."""
    if unit in ("kg/kg", "g/kg"):
        return "lb/lb", "gr/lb"
    exponents = parse_unit(unit).exponents
    for units in map(str.split, _USUAL):
        if parse_unit(units[0]).exponents == exponents:
            return tuple(units)
    powers = {base: n for base, n in zip(BASE_UNITS, exponents, strict=True) if n}
    if "A" in powers or not powers.keys() & _IP_BASE.keys():
        return (unit,)
    return (".".join(f"{_IP_BASE.get(x, x)}{n if n != 1 else ''}" for x, n in powers.items()),)


def named_in_btu(written: Mapping[str, object]) -> list[str]:
    return [name for name, text in written.items() if "btu" in str(text).lower()]


def air_of(block_name: str) -> MoistAir | None:
    """The air medium of a block of the catalogue, whose zero may be its own."""
    fluid = block_name.partition("_")[0]
    medium = medium_class(fluid).example() if fluid in FLUIDS else None
    return medium if isinstance(medium, MoistAir) else None


def to_ip_zero(
    values: Mapping[str, float], units: Mapping[str, str | None], air: MoistAir | None = None
) -> dict[str, float]:
    """Those values of a block that ASHRAE's IP tables count from another zero, so counted."""
    si = _of_air(values, units)
    shifts = _shifts(air or Air(), _mass_fraction(si), si.get("T"))
    return _declared({name: si[name] + shifts[name] for name in si.keys() & shifts.keys()}, units)


def from_ip_zero(
    values: Mapping[str, Real],
    units: Mapping[str, str | None],
    in_btu: Collection[str],
    air: MoistAir | None = None,
) -> dict[str, Real]:
    """Those of `in_btu` that belong to moist air, counted from the zero of `media`.

    `values` holds all inputs of a block in their `units`, and `in_btu` names those that came in
    Btu. An `h` or an `s` belongs to moist air if the other inputs do.
    """
    si = _of_air(values, units)
    is_air = si.keys() & {*MOISTURE, *RELATIVE} or si.keys() - {"p", "altitude"} == {"T", "h"}
    names = si.keys() & set(in_btu) & ({"h_dry", "h", "s"} if is_air else {"h_dry"})
    if not names:
        return {}
    air = air or Air()

    def moved(X: Real) -> dict[str, Real]:
        return {name: si[name] - _shifts(air, X)[name] for name in names}

    if (X := _mass_fraction(si)) is None and names != {"h_dry"}:
        X = 0.0  # the shift depends on the moisture, which here follows from the enthalpy itself
        with quietly(), suppress(StateError):  # the block will say what is wrong with the air
            for _ in range(5):
                X = air.set_state(**si | moved(X)).X
    return _declared(moved(X), units)


def _shifts(air: MoistAir, X: Real, T: Real = None) -> dict[str, Real]:
    at_zero = air.convert(p=P_ATM, T=convert(0.0, "degF", "K"), X=0.0)
    shifts = {"h_dry": -at_zero["h"]}
    if X is not None:
        h, s = -(1.0 - X) * at_zero["h"], -(1.0 - X) * at_zero["s"] - X * air.liquid_entropy
        shifts |= {"h": h, "u": h, "s": s}
        if T is not None:
            shifts |= dict.fromkeys("gf", h - T * s)
    return shifts


def _mass_fraction(values: Mapping[str, Real]) -> Real:
    return values["W"] / (1.0 + abs(values["W"])) if "W" in values else values.get("X")


def _of_air(values: Mapping[str, Real], units: Mapping[str, str | None]) -> dict[str, Real]:
    """The values that have the name and the dimension of a property of air, in SI units."""
    found = {}
    for name in values.keys() & _SI.keys():
        with suppress(UnitError):
            found[name] = convert(values[name], units[name] or "", _SI[name])
    return found


def _declared(values: Mapping[str, Real], units: Mapping[str, str | None]) -> dict[str, Real]:
    return {name: convert(x, _SI[name], units[name] or "") for name, x in values.items()}
