"""The saturation curves of Buildings, and their exact inverses."""

from ..arguments import elementwise
from ..limits import fixed_range
from ..ops import Real, blend, exp, log, maximum, minimum, polynomial, sqrt, where
from ..ops.shortcuts import refined

T_TRIPLE = 273.16
P_TRIPLE = 611.657
P_CRITICAL = 22.064e6
T_DRY = 173.15  # where dew and frost point stop as the air dries out

# Far wider than any medium's range. They catch a temperature in °C or °F.
T_LOWEST = 150.0
T_HIGHEST = 650.0

# Over liquid, ln(p / P_TRIPLE) = A - B / (T - C).
A, B, C = 17.2799, 4102.99, 35.719
# Over ice, after Wagner, Saul and Pruss (1994), it is A1 (1 - θ^-1.5) + A2 (1 - θ^-1.25).
A1, A2 = -13.9281690, 34.7078238

_ICE_INVERSE = (1.0, -4.44494e-2, -1.26317e-5, -1.12814e-6)  # 1 / θ in the log, within 0.002 K
_T_FROZEN, _T_THAWED = T_TRIPLE - 1.0, T_TRIPLE + 1.0  # the ends of the blend
_P_DRY = 1e-3  # under both curves at T_DRY; keeps the logarithm finite

check_temperature = fixed_range("T", "K", T_LOWEST, T_HIGHEST)
_check_p_w = fixed_range("p_w", "Pa", -1e3, P_CRITICAL)  # a solver's overshoot makes it negative


@elementwise
def saturation_pressure(T: Real) -> Real:
    """Saturation pressure, in Pa: over ice below 0 °C and liquid above, blended within 1 K."""
    check_temperature(T)
    liquid = _liquid(T)
    is_cold = T < _T_THAWED
    return liquid if is_cold is False else refined(is_cold, liquid, _blended, T, liquid)


@elementwise
def saturation_pressure_liquid(T: Real) -> Real:
    """Saturation pressure over liquid water, in Pa. Below 0 °C the water is supercooled."""
    check_temperature(T)
    return _liquid(T)


@elementwise
def sublimation_pressure_ice(T: Real) -> Real:
    """Saturation pressure over ice, in Pa."""
    check_temperature(T)
    return _ice(*_ice_powers(T))


@elementwise
def der_saturation_pressure_liquid(T: Real, der_T: Real) -> Real:
    """The rate of `saturation_pressure_liquid`, in Pa/s, for `der_T` in K/s."""
    return saturation_pressure_liquid(T) * _liquid_log_slope(T) * der_T


@elementwise
def der_sublimation_pressure_ice(T: Real, der_T: Real) -> Real:
    """The rate of `sublimation_pressure_ice`, in Pa/s, for `der_T` in K/s."""
    return sublimation_pressure_ice(T) * _ice_log_slope(T, *_ice_powers(T)) * der_T


@elementwise
def dew_point(p_w: Real) -> Real:
    """The dew point, in K: the inverse of `saturation_pressure_liquid`, down to 173.15 K."""
    return maximum(_liquid_inverse(_log_pressure(p_w)), T_DRY)


@elementwise
def frost_point(p_w: Real) -> Real:
    """The frost point, in K: the inverse of `saturation_pressure`, down to 173.15 K."""
    log_p = _log_pressure(p_w)
    T_dew = _liquid_inverse(log_p)
    return refined(T_dew < _T_THAWED, T_dew, _frost_point, p_w, log_p, T_dew)


def _frost_point(p_w: Real, log_p: Real, T_dew: Real) -> Real:
    """Below the blend there is only ice, whose curve is inverted with no exponential."""
    T = T_ice = T_TRIPLE / polynomial(log_p, _ICE_INVERSE)
    for _ in range(2):
        powers = _ice_powers(T)
        T = T - (_log_ice(*powers) - log_p) / _ice_log_slope(T, *powers)
    return refined(T > _T_FROZEN, maximum(T, T_DRY), _blend_inverse, p_w, log_p, T_dew, T_ice)


def _blend_inverse(p_w: Real, log_p: Real, T_dew: Real, T_ice: Real) -> Real:
    T, target = where(log_p > 0.0, T_dew, T_ice), maximum(p_w, _P_DRY)
    for _ in range(2):
        p_sat, slope = blend_and_slope(T)
        T = T - (p_sat - target) / slope
    return maximum(T, T_DRY)


def _blended(T: Real, liquid: Real) -> Real:
    return blend(_place_in_blend(T), liquid, _ice(*_ice_powers(T)))


def _log_pressure(p_w: Real) -> Real:
    _check_p_w(p_w)
    return log(maximum(p_w, _P_DRY) * (1.0 / P_TRIPLE))


def _place_in_blend(T: Real) -> Real:
    return minimum(maximum(T - T_TRIPLE, -1.0), 1.0)


def _liquid(T: Real) -> Real:
    return P_TRIPLE * exp(A - B / (T - C))


def _liquid_inverse(log_p: Real) -> Real:
    return C + B / (A - log_p)


def _liquid_log_slope(T: Real) -> Real:
    return B / ((T - C) * (T - C))


def _ice_powers(T: Real) -> tuple[Real, Real]:
    """θ^-1.5 and θ^-1.25. Square roots are several times faster than `**`."""
    inverse = T_TRIPLE / T
    root = sqrt(inverse)
    return inverse * root, inverse * sqrt(root)


def _log_ice(power_1: Real, power_2: Real) -> Real:
    return A1 * (1.0 - power_1) + A2 * (1.0 - power_2)


def _ice(power_1: Real, power_2: Real) -> Real:
    return P_TRIPLE * exp(_log_ice(power_1, power_2))


def _ice_log_slope(T: Real, power_1: Real, power_2: Real) -> Real:
    return (1.5 * A1 * power_1 + 1.25 * A2 * power_2) / T


def within_range(T: Real) -> Real:
    """The nearest temperature that the curves accept."""
    return minimum(maximum(T, T_LOWEST), T_HIGHEST)


def liquid_and_slope(T: Real) -> tuple[Real, Real]:
    liquid = _liquid(T)
    return liquid, liquid * _liquid_log_slope(T)


def ice_and_slope(T: Real) -> tuple[Real, Real]:
    powers = _ice_powers(T)
    ice = _ice(*powers)
    return ice, ice * _ice_log_slope(T, *powers)


def blend_and_slope(T: Real) -> tuple[Real, Real]:
    (liquid, liquid_slope), (ice, ice_slope) = liquid_and_slope(T), ice_and_slope(T)
    z = _place_in_blend(T)
    blend_slope = 0.75 * (1.0 - z * z) * (liquid - ice)
    return blend(z, liquid, ice), blend(z, liquid_slope, ice_slope) + blend_slope
