"""An exchanger of constant effectiveness, as `Buildings.Fluid.MassExchangers` has it."""

from dataclasses import dataclass
from typing import Any

from ..constants import H_FG
from ..medium import Medium
from ..ops import Real, maximum, minimum
from ..state import State
from .streams import Flow, heat_limits


@dataclass(frozen=True)
class Exchange:
    """The flows into stream 1, of which stream 2 gets the opposite, and each stream's changes.

    `Q1_unmet` is the heat that is held back to keep both streams in their medium's range. Heat
    flows are in W, `mWat1_flow` in kg/s, `dh1` and `dh2` in J/kg, and `dX1` and `dX2` in kg/kg.
    """

    Q1_flow: Real
    mWat1_flow: Real
    Q1_unmet: Real
    dh1: Real
    dX1: Real
    dh2: Real
    dX2: Real


def exchange(
    media: tuple[Medium[Any], Medium[Any]],
    states: tuple[State, State],
    flows: tuple[Flow, Flow],
    epsS: Real,
    epsL: Real = None,
) -> Exchange:
    """Pass heat between two entering streams, and with `epsL` water between two of air.

    `epsS` and `epsL` are the sensible and the latent effectiveness, from 0 to 1.
    """
    (medium1, medium2), (state1, state2), (flow1, flow2) = media, states, flows
    C1 = flow1.divisor * medium1.specific_heat_capacity_cp(state1)
    C2 = flow2.divisor * medium2.specific_heat_capacity_cp(state2)
    sensible = wanted = epsS * minimum(C1, C2) * (state2.T - state1.T)
    if epsL is None:
        least1, most1 = heat_limits(medium1, state1, flow1)
        least2, most2 = heat_limits(medium2, state2, flow2)
        sensible = minimum(maximum(wanted, maximum(least1, -most2)), minimum(most1, -least2))
        water = 0.0
    else:  # the streams share one range, which their mean cannot leave
        (X1,), (X2,) = medium1.mass_fraction(state1), medium2.mass_fraction(state2)
        water = epsL * minimum(flow1.divisor, flow2.divisor) * (X2 - X1)
    total = sensible + H_FG * water
    share1, share2 = flow1.share_of_supply, flow2.share_of_supply
    return Exchange(
        Q1_flow=share1 * share2 * total,
        mWat1_flow=share1 * share2 * water,
        Q1_unmet=share1 * share2 * (wanted - sensible),
        dh1=flow1.per_kg(share2 * total),
        dX1=flow1.per_kg(share2 * water),
        dh2=-flow2.per_kg(share1 * total),
        dX2=-flow2.per_kg(share1 * water),
    )
