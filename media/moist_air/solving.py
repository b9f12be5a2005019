"""Temperature and water mass fraction from two properties of moist air.

Each enthalpy and wet bulb is a straight line h = h_0 + slope X. So only such a line with a
relative humidity needs an iteration, and every other pair has a closed form.
"""

from typing import NamedTuple

from .. import psychrometrics as psy
from ..constants import DRY_AIR, H_FG, K_MAIR, STEAM, T_0, X_OVERSHOOT
from ..limits import check_range, reject
from ..ops import Real, fabs, maximum, minimum
from ..psychrometrics import humidity, wet_bulbs
from ..psychrometrics.saturation import P_CRITICAL, T_DRY, check_temperature, within_range
from .chart import Chart
from .pairs import ENERGY, INPUTS, MOISTURE, OVER_ICE, RELATIVE

_ADVICE = "Check both values and their units, or give T in place of one"
_ROUND_OFF = 1e-8  # K; a state at the limit of the range comes back a little outside it


class Line(NamedTuple):
    h_0: Real
    slope: Real


def moisture_at(chart: Chart, p: Real, T: Real, name: str, value: Real) -> Real:
    """X from the temperature and one other property."""
    if name in RELATIVE:
        X = chart.mass_fraction(p, value * chart.saturation(p, T, name in OVER_ICE))
        if (is_negative := X < -2.0 * X_OVERSHOOT) is not False:
            reject(is_negative, name, value, "1", "is below its minimum of {limit}", 0.0)
        return X
    return (
        _on_line(chart, p, T, name, value)
        if name in ENERGY
        else _moisture(chart, p, name, value)[0]
    )


def solve(
    chart: Chart, p: Real, pair: tuple[str, str], x: Real, y: Real, T_min: Real, T_max: Real
) -> tuple[Real, Real]:
    """T and X from the values x and y of a pair without the temperature."""
    a, b = pair

    def refuse(violated: Real, why: str) -> None:
        reason = f"and this {b} fit no state: {why}. {_ADVICE}"
        reject(violated, a, x, INPUTS[a].unit, reason, 0.0)

    if b in RELATIVE:
        check_range(b, y, "1", 0.0)
    if b in MOISTURE:
        line, (X, _) = _line(chart, p, a, x), _moisture(chart, p, b, y)
        T, is_lost = chart.temperature(p, line.h_0 + line.slope * X, X), False
    elif a in MOISTURE:
        X, p_w = _moisture(chart, p, a, x)
        reason = f"fixes no temperature with {a}: dry air has it at every T, and other air at none"
        reject(y <= 0.0, b, y, "1", f"{reason}. Give T in its place", 0.0)
        p_sat = minimum(maximum(p_w, 0.0) / y, P_CRITICAL)
        T = chart.saturation_temperature(p, p_sat, b in OVER_ICE)
        is_lost = (T <= T_DRY) + (p_sat >= P_CRITICAL) > 0
    else:
        T, X, is_lost = crossing(chart, p, _line(chart, p, a, x), y, b in OVER_ICE)
    refuse(T_min - _ROUND_OFF > T, "the air would be colder than T_min")
    refuse(T_max + _ROUND_OFF < T, "the air would be hotter than T_max")
    refuse(is_lost, "their lines do not cross on the chart")
    return T, X


def _moisture(chart: Chart, p: Real, name: str, value: Real) -> tuple[Real, Real]:
    """X and the vapour pressure."""
    if name in ("X", "W"):
        X = value if name == "X" else maximum(psy.to_total_air(value), -X_OVERSHOOT)
        humidity.check_mass_fraction(X)
        return X, chart.vapor_pressure(p, X)
    if name == "p_w":
        X = chart.mass_fraction(p, value)
        reject(X < -X_OVERSHOOT, name, value, "Pa", "is below its minimum of {limit}", 0.0)
        return X, value
    check_temperature(value, name)
    p_w = chart.saturation(p, value, name in OVER_ICE)
    return chart.mass_fraction(p, p_w), p_w


def _line(chart: Chart, p: Real, name: str, value: Real) -> Line:
    if name == "h":
        return Line(value, 0.0)
    if name == "h_dry":
        return Line(value, -value)
    check_temperature(value, name)
    p_w, h_water = chart.wick(p, value, name in OVER_ICE)
    X = chart.mass_fraction(p, p_w)
    h_0 = (chart.enthalpy(p, value, X) - h_water * X) / (1.0 - X)
    return Line(h_0, h_water - h_0)


def _on_line(chart: Chart, p: Real, T: Real, name: str, value: Real) -> Real:
    line, unit = _line(chart, p, name, value), INPUTS[name].unit
    h_dry_air = chart.enthalpy(p, T, 0.0)
    excess, rise = line.h_0 - h_dry_air, chart.enthalpy_slopes(p, T, 0.0)[1] - line.slope

    def of_dry_air() -> Real:
        return chart.wet_bulb(p, T, 0.0, name in OVER_ICE) if unit == "K" else h_dry_air

    what = "a wet bulb" if unit == "K" else "an enthalpy"
    reason = f"is too low for any humidity: dry air at this p and T has {what} of {{limit}}"
    reject(excess < -X_OVERSHOOT * rise, name, value, unit, reason, of_dry_air)
    X = excess / rise
    reason = "is too high for any humidity: even pure vapour at this T has less"
    reject(X > 1.0 + X_OVERSHOOT, name, value, unit, reason, 0.0)
    for _ in range(chart.corrections):
        residual = chart.enthalpy(p, T, X) - line.h_0 - line.slope * X
        X = X - residual / (chart.enthalpy_slopes(p, T, X)[1] - line.slope)
    return X


def crossing(
    chart: Chart, p: Real, line: Line, phi: Real, over_ice: bool
) -> tuple[Real, Real, Real]:
    """T and X where a line meets a relative humidity, and whether it fails to."""
    wet_bulbs.check_pressure(p)
    # For perfect gases over liquid water this is the wet bulb's own equation.
    h_0 = maximum(line.h_0, DRY_AIR.cp * (100.0 - T_0))
    latent, drop = K_MAIR * (H_FG - line.h_0 - line.slope), -K_MAIR * STEAM.cp
    T = wet_bulbs.balance(p / maximum(phi, 1e-12), h_0, DRY_AIR.cp, latent, drop, steps=2)
    for _ in range(2 + chart.corrections):
        T = within_range(T)
        p_sat, dp_dT = chart.saturation_and_slope(p, T, over_ice)
        share = 1.0 / maximum(p - (1.0 - chart.k) * phi * p_sat, 0.5 * p)
        X = chart.k * phi * p_sat * share
        growth = dp_dT / p_sat * p * share  # d ln X / dT
        dh_dT, dh_dX = chart.enthalpy_slopes(p, T, X)
        latent_slope = (dh_dX - line.slope) * X * growth
        residual, slope = chart.enthalpy(p, T, X) - line.h_0 - line.slope * X, dh_dT + latent_slope
        bend = 0.5 * residual * latent_slope * growth / slope
        step = residual / maximum(slope - bend, 0.5 * slope)  # Halley
        T, X = T - step, X * (1.0 - growth * step)
    return T, X, (fabs(step) > 0.01) + (X > 1.0 + X_OVERSHOOT) > 0
