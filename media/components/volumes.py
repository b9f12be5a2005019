"""An ideally mixed volume of constant mass, as `Buildings.Fluid.MixingVolumes` has it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from ..limits import check_positive, quietly
from ..medium import Medium, S
from ..moist_air import MoistAir
from ..ops import Real, maximum, minimum
from ..state import AirState


@dataclass(frozen=True)
class Storage:
    """The fluid's mass `m` in kg, and the heat capacity `C_extra` of what stands in it, in J/K."""

    m: Real
    C_extra: Real


@quietly()
def storage(medium: Medium[S], start: S, V: Real, mSenFac: Real = 1.0) -> Storage:
    """What a volume of V in m3 holds at this start. `mSenFac` multiplies its heat capacity."""
    check_positive("V", V, "m3")
    T_usual = minimum(maximum(medium.T_default, medium.T_min), medium.T_max)
    usual = medium.set_state_pTX(medium.p_default, T_usual)
    C_fluid = V * medium.density(usual) * medium.specific_heat_capacity_cp(usual)
    return Storage(V * medium.density(start), (mSenFac - 1.0) * C_fluid)


def volume_rates(
    medium: Medium[S],
    state: S,
    stored: Storage,
    ports: Sequence[tuple[Real, S]],
    Q_flow: Real = 0.0,
    mWat_flow: Real = 0.0,
) -> tuple[Real, ...]:
    """The rate of T in K/s, and for air that of X in 1/s.

    Each port has its mass flow into the volume in kg/s, and the state of what would enter there.
    `Q_flow` is sensible plus latent heat in W, so `mWat_flow` in kg/s alone evaporates and cools
    the air.
    """
    h, inflows = medium.specific_enthalpy(state), [(maximum(m, 0.0), s) for m, s in ports]
    gain = Q_flow + sum(w * (medium.specific_enthalpy(entering) - h) for w, entering in inflows)
    capacity = stored.m * medium.specific_heat_capacity_cp(state) + stored.C_extra
    if not isinstance(medium, MoistAir):
        return (gain / capacity,)
    air = cast(AirState, state)
    water = mWat_flow + sum(w * (cast(AirState, entering).X - air.X) for w, entering in inflows)
    return (gain - medium.enthalpy_derX(air) * water) / capacity, water / stored.m
