"""Flow against pressure in resistances, valves, pumps and fans, as `Buildings.Fluid` has it."""

import math
from collections.abc import Sequence
from itertools import pairwise

from ..limits import check_positive
from ..ops import Real, fabs, log, maximum, minimum, polynomial, where
from ..ops.tables import Table, cubic_rows

TURBULENT_IN_A_PIPE = 0.3
TURBULENT_IN_A_VALVE = 0.02
"""The share of the nominal flow from which the pressure drop is quadratic."""

_NEARLY_CLOSED = 0.01
_SLOW = 0.05
_RESISTANCE_AT_REST = 2.5e-4  # of the curve's highest pressure over its highest flow


def pressure_drop(m_flow: Real, m_flow_nominal: Real, dp_nominal: Real, turbulent: Real) -> Real:
    """Quadratic in the flow, but with a slope that stays positive and smooth through zero flow."""
    check_positive("m_flow_nominal", m_flow_nominal, "kg/s")
    check_positive("dp_nominal", dp_nominal, "Pa")
    x = m_flow / (turbulent * m_flow_nominal)
    shape = where(fabs(x) > 1.0, x * fabs(x), x * polynomial(x * x, (0.375, 0.75, -0.125)))
    return dp_nominal * turbulent * turbulent * shape


def linear_opening(y: Real, leakage: Real) -> Real:
    """The flow at the position y, as a share of that through the open valve at the same dp."""
    check_positive("leakage", leakage, "")
    return leakage + y * (1.0 - leakage)


def equal_percentage_opening(y: Real, leakage: Real, R: Real) -> Real:
    """As `linear_opening`. Equal steps of y multiply the flow alike, until it nearly closes."""
    check_positive("leakage", leakage, "")
    low, high = 0.5 * _NEARLY_CLOSED, 1.5 * _NEARLY_CLOSED
    slope = (R ** (_NEARLY_CLOSED - 1.0) - leakage) / _NEARLY_CLOSED
    at_high = R ** (high - 1.0)
    values, slopes = (leakage + low * slope, at_high), (slope, at_high * log(R))
    ((_, *cubic),) = cubic_rows((low, high), values, slopes)
    nearly_closed = where(y < low, leakage + y * slope, polynomial(y - low, cubic))
    return where(y > high, R ** (y - 1.0), nearly_closed)


class PumpCurve:
    """A monotone cubic through the points at full speed, carried on along its end segments."""

    def __init__(self, V_flow: Sequence[float], dp: Sequence[float]) -> None:
        try:
            V_flow, dp = [float(x) for x in V_flow], [float(x) for x in dp]
        except (TypeError, ValueError):
            raise ValueError("V_flow and dp must be lists of numbers, in m3/s and Pa.") from None
        if len(V_flow) != len(dp) or len(dp) < 2:
            raise ValueError(
                f"A curve needs as many values of V_flow as of dp, and at least two. It has "
                f"{len(V_flow)} and {len(dp)}."
            )
        if not all(0.0 <= x < math.inf for x in (*V_flow, *dp)):
            raise ValueError("V_flow and dp must be finite, and not negative.")
        for (a, b), (dp_a, dp_b) in zip(pairwise(V_flow), pairwise(dp), strict=True):
            if not (a < b and (dp_a > dp_b or (dp_a == dp_b and b < V_flow[-1]))):
                raise ValueError(
                    f"V_flow must rise and dp must fall, so that each pressure has one flow. From "
                    f"V_flow = {a:g} to {b:g}, dp goes from {dp_a:g} to {dp_b:g}."
                )
        points = list(zip(V_flow, dp, strict=True))
        chords = [(b[1] - a[1]) / (b[0] - a[0]) for a, b in pairwise(points)]
        # The harmonic mean keeps a cubic monotone (Fritsch and Butland, 1984).
        inner = [2.0 * a * b / (a + b) if a * b else 0.0 for a, b in pairwise(chords)]
        slopes = [chords[0], *inner, chords[-1]]
        before = V_flow[0] - V_flow[-1]
        first = (before, dp[0] - V_flow[-1] * slopes[0], slopes[0], 0.0, 0.0)
        last = (*points[-1], slopes[-1], 0.0, 0.0)
        self._table = Table([first, *cubic_rows(V_flow, dp, slopes), last], math.inf)
        V_max, dp_max = V_flow[-1] - dp[-1] / chords[-1], dp[0] - V_flow[0] * chords[0]
        self._resistance = _RESISTANCE_AT_REST * dp_max / V_max

    def __call__(self, V_flow: Real, y: Real) -> Real:
        """The rise in pressure at the relative speed y. At rest it is a slight resistance."""
        at_full_speed = V_flow / where(y < _SLOW, 0.5 * _SLOW + 0.5 * y * y / _SLOW, y)
        rise = self._table(at_full_speed) + self._resistance * at_full_speed
        return y * y * rise - self._resistance * V_flow


def pump_power(V_flow: Real, dp: Real, efficiency: Real) -> Real:
    """A pump that the flow drives gives no power back."""
    check_positive("efficiency", efficiency, "")
    return maximum(V_flow * dp, 0.0) / efficiency


def within_stroke(y: Real) -> Real:
    """A solver may leave a controller's signal a little beyond 0 or 1."""
    return minimum(maximum(y, 0.0), 1.0)
