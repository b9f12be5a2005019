"""The wet bulb: adiabatic saturation with water or ice at the wet-bulb temperature.

Per kg of dry air, with t_w in °C and the saturated humidity ratio W_s(t_w):

    W_s latent(t_w) = sensible(t_w),    sensible = h_dry - c_air t_w - W h_wick(t_w)
"""

from ..arguments import elementwise
from ..constants import (
    CP_ICE,
    CP_LIQUID,
    DRY_AIR,
    H_FG,
    H_ICE,
    K_MAIR,
    P_ATM,
    STEAM,
    T_0,
    X_OVERSHOOT,
)
from ..limits import fixed_range, reject
from ..ops import Real, atan, exp, log, maximum, minimum, sqrt, where
from ..ops.shortcuts import iterated, refined
from .humidity import (
    X_pSatpphi,
    check_mass_fraction,
    check_vapor_pressure,
    enthalpy,
    phi_pTX,
)
from .saturation import (
    P_CRITICAL,
    P_TRIPLE,
    A,
    B,
    C,
    check_temperature,
    ice_and_slope,
    saturation_pressure_liquid,
)

_CP_DROP = CP_LIQUID - STEAM.cp  # latent(t) = H_FG - _CP_DROP t
_K_H_FG, _K_CP_DROP = K_MAIR * H_FG, K_MAIR * _CP_DROP
_T_POLE = C - T_0  # t_w = _T_POLE + B / v
_P_LIMIT = P_TRIPLE * exp(A)  # p_sat = _P_LIMIT exp(-v)

check_pressure = fixed_range("p", "Pa", 1.0, P_CRITICAL)


@elementwise
def wet_bulb(p: Real, T: Real, X: Real) -> Real:
    """The wet-bulb temperature, in K, with a liquid wick below 0 °C too."""
    check_pressure(p)
    check_temperature(T)
    check_mass_fraction(X)
    return of_perfect_gases(p, T, X, 3)


def of_perfect_gases(p: Real, T: Real, X: Real, steps: int) -> Real:
    """`wet_bulb` with no checks. Three steps reach round-off."""
    dry = 1.0 - X  # both sides are multiplied by it, so that pure vapour has no pole
    c = DRY_AIR.cp * dry + CP_LIQUID * X
    return balance(p, enthalpy(T, X), c, _K_H_FG * dry, _K_CP_DROP * dry, steps)


def balance(p: Real, h: Real, c: Real, latent: Real, drop: Real, steps: int) -> Real:
    """The T at which p_s / (p - p_s) (latent - drop t) = h - c t, over liquid water."""
    # In v = B / (T - C) the balance reads exp(-v) (v - v2) = q (v - v1), which has no pole
    # at the boiling point and needs one exponential a step.
    sensible = h - c * _T_POLE
    total = sensible + latent - drop * _T_POLE
    q, v1, v2 = p * sensible / (_P_LIMIT * total), B * c / sensible, B * (c + drop) / total
    v = _halley(None, steps, q, v1, v2) if type(q) is float else iterated(_halley, steps, q, v1, v2)
    return C + B / v


def _halley(v: Real, steps: int, q: Real, v1: Real, v2: Real) -> Real:
    if v is None:
        # Cold air evaporates little, so its root is near v1. The line is a fit for all other air.
        v = maximum(v1, 0.57 + 0.137 * v1 - 0.92 * log(q))
    for _ in range(steps):
        e = exp(-v)
        left = e * (v - v2)
        residual, slope, half_curvature = left - q * (v - v1), e - left - q, 0.5 * left - e
        v = v - residual * slope / (slope * slope - residual * half_curvature)
    return v


@elementwise
def wet_bulb_ice(p: Real, T: Real, X: Real) -> Real:
    """The wet-bulb temperature, in K, with a wick that is ice below 0 °C.

    Just above 0 °C a frozen wick would be in balance too, and the liquid one is taken.
    """
    liquid = wet_bulb(p, T, X)
    return refined(liquid < T_0, liquid, _with_ice, p, T, X, liquid)


def _with_ice(p: Real, T: Real, X: Real, liquid: Real) -> Real:
    dry, h = 1.0 - X, enthalpy(T, X)
    c, drop = DRY_AIR.cp * dry + CP_ICE * X, K_MAIR * dry * (CP_ICE - STEAM.cp)
    T_wet = minimum(liquid, T_0)
    for _ in range(3):
        t = T_wet - T_0
        p_s, dp_dT = ice_and_slope(T_wet)
        sensible = h - H_ICE * X - c * t
        total = sensible + K_MAIR * dry * (H_FG - H_ICE) - drop * t
        residual, slope = p_s * total - p * sensible, dp_dT * total - p_s * (c + drop) + p * c
        half_curvature = dp_dT * (total * (0.5 * dp_dT / p_s - 1.0 / T_wet) - c - drop)
        step = residual / maximum(slope - residual * half_curvature / slope, 0.5 * slope)
        T_wet = minimum(T_wet - step, T_0)  # Halley
    return where(liquid >= T_0, liquid, T_wet)


@elementwise
def X_pTTwet(p: Real, T: Real, T_wet: Real) -> Real:
    """X, in kg/kg, from the wet bulb: the inverse of `wet_bulb`."""
    check_temperature(T)
    check_temperature(T_wet, "T_wet")
    p_s = saturation_pressure_liquid(T_wet)
    check_vapor_pressure(p, p_s)
    t, t_w = T - T_0, T_wet - T_0
    evaporation = K_MAIR * p_s / (p - p_s) * (H_FG - _CP_DROP * t_w) - DRY_AIR.cp * (t - t_w)
    W = evaporation / (H_FG + STEAM.cp * t - CP_LIQUID * t_w)
    reason = "is too low for any humidity: dry air at this p and T has a wet bulb of {limit}"
    reject(W < -X_OVERSHOOT / (1.0 + X_OVERSHOOT), "T_wet", T_wet, "K", reason, _of_dry_air(p, T))
    return W / (1.0 + W)


def _of_dry_air(p: Real, T: Real) -> Real:
    # Only a message needs it, so it is left as a function.
    return lambda: wet_bulb(p, T, 0.0)


@elementwise
def TWetBul_TDryBulXi(T: Real, Xi: Real, p: Real = P_ATM, *, approximate: bool = False) -> Real:
    """Buildings' wet bulb, in K, from X: `wet_bulb`, or Stull's fit if `approximate`."""
    return _stull(T, phi_pTX(p, T, Xi)) if approximate else wet_bulb(p, T, Xi)


@elementwise
def TWetBul_TDryBulPhi(T: Real, phi: Real, p: Real = P_ATM, *, approximate: bool = False) -> Real:
    """Buildings' wet bulb, in K, from a relative humidity over liquid water, below 0 °C too."""
    X = X_pSatpphi(saturation_pressure_liquid(T), p, phi)
    return _stull(T, phi) + 0.0 * p if approximate else wet_bulb(p, T, X)


def _stull(T: Real, phi: Real) -> Real:
    """Stull (2011): a fit for sea level, -20…50 °C and 5…99 %."""
    t, r = T - T_0, 100.0 * maximum(phi, 0.0)
    return (
        T_0
        + t * atan(0.151977 * sqrt(r + 8.313659))
        + atan(t + r)
        - atan(r - 1.676331)
        + 0.00391838 * r**1.5 * atan(0.023101 * r)
        - 4.686035
    )
