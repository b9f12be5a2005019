"""Adding water to air, and condensing it out."""

from ..limits import quietly
from ..moist_air import MoistAir
from ..moist_air.solving import Line, crossing
from ..ops import Real, maximum, minimum, where
from ..state import AirState
from .streams import Flow, Passage, changed, reachable

_STEPS = 4
_MOST_VAPOUR = 0.5  # of the pressure; steam never saturates hot air, and has to stop somewhere


def humidify(
    air: MoistAir, state: AirState, flow: Flow, mWat_flow: Real, h_water: Real
) -> Passage[AirState]:
    """Add `mWat_flow` in kg/s of water with the enthalpy `h_water` in J/kg, up to saturation.

    The result's `Q_flow` is what the water brings.
    """
    taken = minimum(mWat_flow, flow.divisor * _capacity(air, state, h_water))
    dX, absorbed = flow.per_kg(taken), flow.share_of_supply * taken
    return Passage(changed(air, state, h_water * dX, dX), h_water * absorbed, absorbed)


def cool(
    air: MoistAir, state: AirState, flow: Flow, T_surface: Real, bypass: Real
) -> Passage[AirState]:
    """A coil whose surface is at `T_surface` in K, and is missed by the share `bypass` of the air.

    Fog that forms where the two parts of the air meet again is condensate too. The condensate
    leaves as liquid at `T_surface`, and its enthalpy is no part of `Q_flow`.
    """
    p, chart = state.p, air.chart
    p_w = minimum(chart.saturation(p, T_surface, True), 0.999 * p)  # a surface may be above 100 °C
    X_surface = minimum(state.X, chart.mass_fraction(p, p_w))
    with quietly():
        h_surface = air.specific_enthalpy_pTX(p, T_surface, X_surface)
    contact = flow.share_of_change * (1.0 - bypass)
    h, h_water = air.specific_enthalpy(state), air.enthalpy_of_liquid(T_surface)
    dh, dX = contact * (h_surface - h), contact * (X_surface - state.X)
    Q_flow = flow.size * (dh - dX * h_water)
    # Fog that the air brought along passes as far as the coil has faded out.
    phi_in = chart.vapor_pressure(p, state.X) / chart.saturation(p, state.T, True)
    phi_max = 1.0 + (1.0 - flow.share_of_change) * maximum(phi_in - 1.0, 0.0)
    fog = _fog(air, p, h + dh, state.X + dX, h_water, phi_max)
    dh, dX = dh - h_water * fog, dX - fog
    return Passage(changed(air, state, dh, dX), Q_flow, flow.size * dX)


def _fog(air: MoistAir, p: Real, h: Real, X: Real, h_water: Real, phi_max: Real) -> Real:
    """How far X has to fall to bring the air down to `phi_max`, as the latent heat warms it."""
    _, X_clear, _ = crossing(air.chart, p, Line(h - h_water * X, h_water), phi_max, over_ice=True)
    return where(X_clear < X, X - X_clear, 0.0)


@quietly()
def _capacity(air: MoistAir, state: AirState, h_water: Real) -> Real:
    """How far X can rise before the air is saturated, or steam has heated it out of its range."""
    p, (_, T_high) = state.p, reachable(air, state)
    T_top = minimum(T_high, air.chart.saturation_temperature(p, _MOST_VAPOUR * p, False))
    dX = maximum(_saturated(air, state, h_water, T_top).X - state.X, 0.0)
    # The enthalpy left below T_high is linear or concave in X, so its chord is on the safe side.
    h = air.specific_enthalpy(state)
    before = air.specific_enthalpy_pTX(p, T_high, state.X) - h
    after = air.specific_enthalpy_pTX(p, T_high, state.X + dX) - h - h_water * dX
    return dX * where(after < 0.0, before / maximum(before - after, 1e-9), 1.0)


def _saturated(air: MoistAir, state: AirState, h_water: Real, T_top: Real) -> AirState:
    """Where the line of constant h - h_water X first meets saturation.

    Along the saturation curve that difference is convex in T for a spray, and Halley's method
    descends to the root. For steam it is concave, and Newton's method climbs to it.
    """
    p, target = state.p, air.specific_enthalpy(state) - h_water * state.X
    saturated = air.set_state_pTphi(p, minimum(state.T, T_top), 1.0)
    for _ in range(_STEPS):
        T, X = saturated.T, saturated.X
        p_sat, dp_dT = air.chart.saturation_and_slope(p, T, True)
        growth = dp_dT / p_sat * (1.0 + X * (1.0 / air.chart.k - 1.0))  # d ln X / dT
        cp = air.specific_heat_capacity_cp(saturated)
        latent = (air.enthalpy_derX(saturated) - h_water) * X * growth
        slope = maximum(cp + latent, 0.1 * cp)
        newton = (air.specific_enthalpy(saturated) - h_water * X - target) / slope
        bend = 0.5 * newton * growth * maximum(latent, 0.0) / slope
        T = T - newton / maximum(1.0 - bend, 0.25)
        saturated = air.set_state_pTphi(p, minimum(maximum(T, air.T_min), T_top), 1.0)
    return saturated
