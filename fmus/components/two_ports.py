"""The components with one stream: an `inlet`, and an `outlet` with the same flow and pressure."""

from collections.abc import Callable
from typing import Any

from media import State
from media import components as physics
from media import quantities as q
from media.components import Flow, Passage
from media.limits import reject, warn
from media.ops import Real, fabs
from media.quantities import Quantity

from ..declare.block import Block
from .fluid import (
    Fluid,
    Values,
    both_entering,
    both_leaving,
    check_stream,
    flowing,
    flowing_state,
    fraction,
    heat_flow,
    m_flow_small,
    steam_quality,
    water_flow,
)

_PORTS = ("inlet", "outlet")
_NEGLIGIBLE_HEAT = 1e-3  # W


def volume(fluid: Fluid) -> Block:
    def equations(medium: Any, knowns: Values) -> Values:
        p, m_flow = knowns["inlet.p"], knowns["inlet.m_flow"]
        state = medium.set_state_pTX(p, knowns["T"], knowns.get("X"))
        start = medium.set_state_pTX(knowns["p_start"], knowns["T_start"], knowns.get("X_start"))
        _check_content(medium, state, start)
        forward, backward = both_entering(medium, knowns)
        rates = physics.volume_rates(
            medium,
            state,
            physics.storage(medium, start, knowns["V"], knowns["mSenFac"]),
            [(m_flow, forward), (-m_flow, backward)],
            knowns["Q_flow"] + knowns["UA"] * (knowns["T_amb"] - state.T),
            knowns.get("mWat_flow"),
        )
        results = both_leaving(medium, knowns, state, state) | {"der_T": rates[0]}
        if fluid.is_air:
            results |= {"der_X": rates[1], "phi": medium.relative_humidity(state)}
        return results

    heat_added = "Heat added, sensible plus latent" if fluid.is_air else "Heat added"
    return fluid.block(
        "volume",
        f"{'Room or duct' if fluid.is_air else 'Tank or pipe'}: an ideally mixed volume",
        _PORTS,
        equations,
        states=[fluid.T, *fluid.if_air(q.X.but(start=fluid.example.X_default[0]))],
        inputs=[
            heat_flow("Q_flow", heat_added, start=0.0),
            # The minimum catches a value in °C.
            q.T.but(name="T_amb", description="Temperature beyond UA", start=293.15, min=150.0),
            *fluid.if_air(water_flow("mWat_flow", "Water added, with no enthalpy", start=0.0)),
        ],
        parameters=[
            Quantity("V", "m3", "Volume", start=1.0, min=0.0),
            Quantity("mSenFac", "1", "Factor on the sensible heat capacity", start=1.0, min=1.0),
            Quantity("UA", "W/K", "Conductance to T_amb", start=0.0, nominal=10.0, min=0.0),
            fluid.p.but(name="p_start", description="Pressure at which the mass is taken"),
        ],
        outputs=fluid.if_air(q.phi),
    )


def heater(fluid: Fluid) -> Block:
    def equations(medium: Any, knowns: Values) -> Values:
        ports, Q_flow, _ = _pass(physics.heat, medium, knowns, "Q_flow")
        Q_unmet = knowns["Q_flow"] - Q_flow
        warn_of_unmet("Q_unmet", Q_unmet)
        return ports | {"Q_unmet": Q_unmet}

    return fluid.block(
        "heater",
        "Heater or cooler with a given heat flow",
        _PORTS,
        equations,
        inputs=[heat_flow("Q_flow", "Heat added", start=0.0)],
        parameters=[m_flow_small],
        outputs=[heat_flow("Q_unmet", "Part of Q_flow that the stream cannot take")],
    )


def humidifier(fluid: Fluid) -> Block:
    def equations(medium: Any, knowns: Values) -> Values:
        ports, _, absorbed = _pass(physics.humidify, medium, knowns, "mWat_flow", "h_water")
        return ports | {"mWat_drained": knowns["mWat_flow"] - absorbed}

    h_water = q.h.but(
        name="h_water",
        description="Enthalpy of the water: 41840 for a spray at 10 °C, 2687014.5 for steam",
        start=41840.0,
        min=0.0,
        max=3.5e6,
    )
    return fluid.block(
        "humidifier",
        "Spray or steam humidifier that stops at saturation",
        _PORTS,
        equations,
        inputs=[water_flow("mWat_flow", "Water supplied", start=0.0, min=0.0)],
        parameters=[h_water, m_flow_small],
        outputs=[water_flow("mWat_drained", "Water that would have passed saturation")],
    )


def cooling_coil(fluid: Fluid) -> Block:
    def equations(medium: Any, knowns: Values) -> Values:
        ports, Q_flow, mWat_flow = _pass(physics.cool, medium, knowns, "T_surface", "bypass")
        return ports | {"Q_flow": Q_flow, "mWat_flow": mWat_flow}

    return fluid.block(
        "cooling_coil",
        "Cooling and dehumidifying coil with a bypass factor",
        _PORTS,
        equations,
        inputs=[fluid.T.but(name="T_surface", description="Temperature of the coil's surface")],
        parameters=[
            fraction("bypass", "Share of the air that misses the surface", 0.1),
            m_flow_small,
        ],
        outputs=[
            heat_flow("Q_flow", "Heat from the surface, negative when removed"),
            water_flow("mWat_flow", "Water added, negative when it condenses"),
        ],
    )


def warn_of_unmet(name: str, Q_unmet: Real) -> None:
    reason = "is not passed on: the flow is too small, and would freeze, boil or leave its range"
    warn(fabs(Q_unmet) > _NEGLIGIBLE_HEAT, name, Q_unmet, "W", reason, 0.0)


def _check_content(medium: Any, state: State, start: State) -> None:
    medium.warn_if_unusual(state)
    if (x := steam_quality(medium, state)) is not None:
        changed = fabs(x - steam_quality(medium, start)) > 0.5
        reason = "is on the other side of the boiling point than T_start at p_start: a volume"
        reject(changed, "T", state.T, "K", f"{reason} cannot boil or condense", 0.0)


def _pass(
    process: Callable[..., Passage[Any]], medium: Any, knowns: Values, *arguments: str
) -> tuple[dict[str, Real], Real, Real]:
    """The ports' outputs, and the heat and water that the stream takes up.

    Each direction is worked out on its own, so that neither depends on the other's inputs.
    """
    m_flow = knowns["inlet.m_flow"]
    flow = Flow(m_flow, knowns["m_flow_small"])
    forward, backward = (
        process(medium, state, flow, *(knowns[name] for name in arguments))
        for state in both_entering(medium, knowns)
    )
    check_stream(medium, m_flow, flowing_state(m_flow, forward.state, backward.state))
    return (
        both_leaving(medium, knowns, forward.state, backward.state),
        flowing(m_flow, forward.Q_flow, backward.Q_flow),
        flowing(m_flow, forward.mWat_flow, backward.mWat_flow),
    )
