"""A stream through a component that stores nothing, and the heat that it can take."""

from dataclasses import dataclass
from typing import Generic

from ..limits import check_positive, quietly
from ..medium import Medium, S
from ..ops import Real, fabs, maximum, minimum, where

M_FLOW_SMALL = 1e-4
"""The flow in kg/s below which a component fades out."""

# A volume that is fed at the very limit would be pushed past it by its solver's error.
_MARGIN = 0.1  # K


class Flow:
    """The size of a mass flow in kg/s, in a form that can be divided by.

    From `m_flow_small` upward, `size` equals `divisor`, and the two shares are 1. Below, the
    component fades out with a continuous slope, so that at rest a stream passes unchanged.
    """

    def __init__(self, m_flow: Real, m_flow_small: Real = M_FLOW_SMALL) -> None:
        check_positive("m_flow_small", m_flow_small, "kg/s")
        self.size = fabs(m_flow)
        z = minimum(self.size / m_flow_small, 1.0)
        self.divisor = where(z < 1.0, 0.5 * m_flow_small * (1.0 + z * z), self.size)
        self.share_of_change = z * z * (3.0 - 2.0 * z)
        self.share_of_supply = self.share_of_change * self.size / self.divisor

    def per_kg(self, supply: Real) -> Real:
        """The change in h or X, in J/kg or kg/kg, that carries `share_of_supply` of a supply."""
        return self.share_of_change * supply / self.divisor


@dataclass(frozen=True)
class Passage(Generic[S]):
    """The `state` that leaves, and what the stream took up: `Q_flow` in W, `mWat_flow` in kg/s."""

    state: S
    Q_flow: Real = 0.0
    mWat_flow: Real = 0.0


def heat(medium: Medium[S], state: S, flow: Flow, Q_flow: Real) -> Passage[S]:
    """Add `Q_flow` in W, as far as the stream can take it without leaving the medium's range."""
    least, most = heat_limits(medium, state, flow)
    taken = minimum(maximum(Q_flow, least), most)
    return Passage(changed(medium, state, flow.per_kg(taken)), flow.share_of_supply * taken)


def changed(medium: Medium[S], state: S, dh: Real, dX: Real = 0.0) -> S:
    """The state with more enthalpy and water, at the same pressure."""
    Xi = (X + dX for X in medium.mass_fraction(state))
    return medium.set_state_phX(state.p, medium.specific_enthalpy(state) + dh, *Xi)


@quietly()
def heat_limits(medium: Medium[S], state: S, flow: Flow) -> tuple[Real, Real]:
    """The most negative and the most positive heat flow that the stream can take."""
    h, Xi = medium.specific_enthalpy(state), medium.mass_fraction(state)
    down, up = (medium.specific_enthalpy_pTX(state.p, T, *Xi) - h for T in reachable(medium, state))
    return flow.divisor * down, flow.divisor * up


def reachable(medium: Medium[S], state: S) -> tuple[Real, Real]:
    """The lowest and the highest temperature to which a component may bring this stream."""
    low, high = medium.temperature_range(state)
    # A medium with no limits of its own, such as the linear fluid, still has to stay physical.
    low, high = maximum(low + _MARGIN, 0.5 * state.T), minimum(high - _MARGIN, 2.0 * state.T)
    return minimum(low, state.T), maximum(high, state.T)
