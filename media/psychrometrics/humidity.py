"""Conversions between measures of humidity. All use one molar-mass ratio, so they close."""

from ..arguments import elementwise
from ..constants import DRY_AIR, H_FG, K_MAIR, P_ATM, STEAM, T_0, X_OVERSHOOT
from ..limits import check_range, fixed_range, reject, warn
from ..ops import Real, exp, log
from .saturation import check_temperature, saturation_pressure, saturation_pressure_liquid

PHI_MAX = 1.1  # weather files and sensors report up to this much

_CP_AIR, _CP_STEAM = DRY_AIR.cp, STEAM.cp

check_mass_fraction = fixed_range("X", "kg/kg", -X_OVERSHOOT, 1.0 + X_OVERSHOOT)
_check_altitude = fixed_range("altitude", "m", -5e3, 11e3)


@elementwise
def pressure_at_altitude(altitude: Real) -> Real:
    """The pressure of the standard atmosphere, in Pa, at an altitude in m, as in ASHRAE."""
    _check_altitude(altitude)
    return P_ATM * exp(5.2559 * log(1.0 - 2.25577e-5 * altitude))


def check_vapor_pressure(p: Real, p_w: Real) -> None:
    if (violated := p_w >= p) is not False:
        reject(violated, "p", p, "Pa", "must be above the vapour pressure of {limit}", p_w)


def check_dry_air(X: Real) -> None:
    if (violated := X >= 1.0) is not False:
        reject(violated, "X", X, "kg/kg", "leaves no dry air: it must be below {limit}", 1.0)


@elementwise
def vapor_pressure(p: Real, X: Real) -> Real:
    """The partial pressure of the vapour, in Pa."""
    check_mass_fraction(X)
    return p * X / (K_MAIR + (1.0 - K_MAIR) * X)


@elementwise
def mass_fraction(p: Real, p_w: Real) -> Real:
    """X, in kg/kg, from the vapour pressure: the inverse of `vapor_pressure`."""
    check_vapor_pressure(p, p_w)
    return K_MAIR * p_w / (p - (1.0 - K_MAIR) * p_w)


@elementwise
def X_pSatpphi(p_sat: Real, p: Real, phi: Real) -> Real:
    """X, in kg/kg, from a saturation pressure and the relative humidity."""
    warn(phi > PHI_MAX, "phi", phi, "1", "is above {limit}", PHI_MAX)
    X = mass_fraction(p, phi * p_sat)
    reject(X < -2.0 * X_OVERSHOOT, "phi", phi, "1", "is below its minimum of {limit}", 0.0)
    return X


@elementwise
def X_pTphi(p: Real, T: Real, phi: Real) -> Real:
    """X, in kg/kg, from the relative humidity, which is over ice below 0 °C."""
    return X_pSatpphi(saturation_pressure(T), p, phi)


@elementwise
def phi_pTX(p: Real, T: Real, X: Real) -> Real:
    """Relative humidity, from 0 to 1, over ice below 0 °C. It exceeds 1 if supersaturated."""
    return vapor_pressure(p, X) / saturation_pressure(T)


@elementwise
def X_pTdew(p: Real, T_dew: Real) -> Real:
    """X, in kg/kg, from the dew point over liquid water."""
    check_temperature(T_dew, "T_dew")
    return mass_fraction(p, saturation_pressure_liquid(T_dew))


@elementwise
def X_pTfrost(p: Real, T_frost: Real) -> Real:
    """X, in kg/kg, from the frost point."""
    check_temperature(T_frost, "T_frost")
    return mass_fraction(p, saturation_pressure(T_frost))


@elementwise
def to_dry_air(X: Real) -> Real:
    """The humidity ratio W, in kg/kg of dry air, from X, which is per kg of moist air."""
    check_dry_air(X)
    return X / (1.0 - X)


@elementwise
def to_total_air(W: Real) -> Real:
    """X, in kg/kg of moist air, from the humidity ratio W, which is per kg of dry air."""
    check_range("W", W, "kg/kg", -X_OVERSHOOT)
    return W / (1.0 + W)


def gas_constant(X: Real) -> Real:
    return DRY_AIR.R * (1.0 - X) + STEAM.R * X


def heat_capacity(X: Real) -> Real:
    return DRY_AIR.cp * (1.0 - X) + STEAM.cp * X


def enthalpy(T: Real, X: Real) -> Real:
    """Per kg of moist air, with zero for dry air and liquid water at 0 °C."""
    t = T - T_0
    return t * _CP_AIR * (1.0 - X) + (t * _CP_STEAM + H_FG) * X


@elementwise
def density_pTX(p: Real, T: Real, X: Real) -> Real:
    """Density by the ideal gas law, in kg/m3. `Air.density_pTX`, in contrast, ignores T and X."""
    check_temperature(T)
    check_mass_fraction(X)
    return p / (gas_constant(X) * T)


@elementwise
def hSat_pTSat(p: Real, T_sat: Real) -> Real:
    """The enthalpy of saturated air, in J/kg of moist air."""
    return enthalpy(T_sat, X_pTphi(p, T_sat, 1.0))
