"""Buildings' functions after the ASHRAE Handbook, for matching its results.

They have their own molar-mass ratio and saturation curve, so they do not close with the rest.
"""

from ..arguments import elementwise
from ..constants import P_ATM
from ..limits import check_range
from ..ops import Real, exp, log, polynomial
from .humidity import check_vapor_pressure, to_dry_air
from .saturation import check_temperature, dew_point

_K = 0.62198

# ln p_w = _INVERSE / T + polynomial(T) + _LOGARITHMIC ln T
_INVERSE = -5800.226
_POLYNOMIAL = (1.3914993, -0.048640239, 4.1764768e-5, -1.4452093e-8)
_POLYNOMIAL_SLOPE = tuple(n * c for n, c in enumerate(_POLYNOMIAL))[1:]
_LOGARITHMIC = 6.5459673

# The "_amb" pair is the line in (T, ln p_w) through saturation at 10 °C and 20 °C.
_AMB_SLOPE = log(2338.76 / 1227.97) / 10.0
_AMB_OFFSET = log(1227.97) - 283.15 * _AMB_SLOPE


@elementwise
def pW_X(X: Real, p: Real = P_ATM) -> Real:
    """The vapour pressure, in Pa, from X."""
    W = to_dry_air(X)
    return p * W / (_K + W)


@elementwise
def der_pW_X(X: Real, p: Real, der_X: Real, der_p: Real) -> Real:
    """The rate of `pW_X`, in Pa/s, for `der_X` in 1/s and `der_p` in Pa/s."""
    W = to_dry_air(X)
    return p * _K / ((_K + W) * (1.0 - X)) ** 2 * der_X + W / (_K + W) * der_p


@elementwise
def X_pW(p_w: Real, p: Real = P_ATM) -> Real:
    """X, in kg/kg, from the vapour pressure: the inverse of `pW_X`."""
    check_vapor_pressure(p, p_w)
    W = _K * p_w / (p - p_w)
    return W / (1.0 + W)


@elementwise
def pW_TDewPoi(T: Real) -> Real:
    """The vapour pressure, in Pa, from the dew point over liquid water; stated for 0…200 °C."""
    check_temperature(T)
    return exp(_log_pressure(T))


@elementwise
def TDewPoi_pW(p_w: Real) -> Real:
    """The dew point, in K: the inverse of `pW_TDewPoi` on 200…400 K."""
    check_range("p_w", p_w, "Pa", pW_TDewPoi(200.0), pW_TDewPoi(400.0))
    T, target = dew_point(p_w), log(p_w)
    for _ in range(3):
        slope = (_LOGARITHMIC - _INVERSE / T) / T + polynomial(T, _POLYNOMIAL_SLOPE)
        T = T - (_log_pressure(T) - target) / slope
    return T


@elementwise
def pW_TDewPoi_amb(T: Real) -> Real:
    """The vapour pressure, in Pa: a fit of `pW_TDewPoi` for 0…30 °C, within 5.5 %."""
    check_temperature(T)
    return exp(_AMB_OFFSET + _AMB_SLOPE * T)


@elementwise
def TDewPoi_pW_amb(p_w: Real) -> Real:
    """The dew point, in K: the inverse of `pW_TDewPoi_amb`."""
    return (log(p_w) - _AMB_OFFSET) / _AMB_SLOPE


def _log_pressure(T: Real) -> Real:
    return _INVERSE / T + polynomial(T, _POLYNOMIAL) + _LOGARITHMIC * log(T)
