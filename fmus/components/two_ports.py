"""The components that pass the flow and the pressure on, from an `inlet` to an `outlet`."""

from collections.abc import Callable
from typing import Any

from media import components as physics
from media import quantities as q
from media.components import Flow, Passage
from media.limits import warn
from media.ops import Real, fabs
from media.quantities import Quantity

from ..declare.block import Block
from ..declare.ports import Inlet, Outlet, Port
from .fluid import (
    TWO_PORTS,
    Fluid,
    Values,
    both_entering,
    both_leaving,
    check_content,
    check_stream,
    conductance,
    count,
    entering,
    flowing,
    flowing_state,
    fraction,
    heat_flow,
    leaving,
    m_flow_small,
    surroundings,
    water_flow,
)

_NEGLIGIBLE_HEAT = 1e-3  # W


def volume(fluid: Fluid, ports: int | None = None) -> Block:
    """With `ports`, those are `port1` and so on. The last gives what the others take in."""
    declared = fluid.ports(*TWO_PORTS) if ports is None else _numbered(fluid, count("ports", ports))
    *inlets, last = (port.name for port in declared)

    def equations(medium: Any, knowns: Values) -> Values:
        p = knowns[f"{declared[0].name}.p"]
        state = medium.set_state_pTX(p, knowns["T"], knowns.get("X"))
        start = medium.set_state_pTX(knowns["p_start"], knowns["T_start"], knowns.get("X_start"))
        check_content(medium, state, start)
        streams = [
            (knowns[f"{x}.m_flow"], entering(medium, knowns, f"{x}.forward", p)) for x in inlets
        ]
        m_flow = sum((m_flow for m_flow, _ in streams[1:]), streams[0][0]) if streams else 0.0
        streams.append((-m_flow, entering(medium, knowns, f"{last}.backward", p)))
        rates = physics.volume_rates(
            medium,
            state,
            physics.storage(medium, start, knowns["V"], knowns["mSenFac"]),
            streams,
            knowns["Q_flow"] + knowns["UA"] * (knowns["T_amb"] - state.T),
            knowns.get("mWat_flow"),
        )
        results = {"der_T": rates[0], f"{last}.m_flow": m_flow}
        results |= {f"{port.name}.p": p for port in declared[1:]}
        for stream in (*(f"{x}.backward" for x in inlets), f"{last}.forward"):
            results |= leaving(medium, stream, state)
        if fluid.is_air:
            results |= {"der_X": rates[1], "phi": medium.relative_humidity(state)}
        return results

    heat_added = "Heat added, sensible plus latent" if fluid.is_air else "Heat added"
    return fluid.block(
        "volume",
        f"{'Room or duct' if fluid.is_air else 'Tank or pipe'}: an ideally mixed volume",
        declared,
        equations,
        states=fluid.states,
        inputs=[
            heat_flow("Q_flow", heat_added, start=0.0),
            surroundings("T_amb", "Temperature beyond UA"),
            *fluid.if_air(water_flow("mWat_flow", "Water added, with no enthalpy", start=0.0)),
        ],
        parameters=[
            Quantity("V", "m3", "Volume", start=1.0, min=0.0),
            Quantity("mSenFac", "1", "Factor on the sensible heat capacity", start=1.0, min=1.0),
            conductance("UA", "Conductance to T_amb"),
            fluid.p.but(name="p_start", description="Pressure at which the mass is taken"),
        ],
        outputs=fluid.if_air(q.phi),
    )


def _numbered(fluid: Fluid, number: int) -> list[Port]:
    """The first port takes the pressure, and the others give it."""
    medium = fluid.medium_class
    inlets = [Inlet(f"port{i}", medium, turned=("p",) * (i > 1)) for i in range(1, number)]
    return [*inlets, Outlet(f"port{number}", medium, turned=("p",) * (number == 1))]


def heater(fluid: Fluid) -> Block:
    def equations(medium: Any, knowns: Values) -> Values:
        ports, Q_flow, _ = _pass(physics.heat, medium, knowns, "Q_flow")
        Q_unmet = knowns["Q_flow"] - Q_flow
        warn_of_unmet("Q_unmet", Q_unmet)
        return ports | {"Q_unmet": Q_unmet}

    return fluid.block(
        "heater",
        "Heater or cooler with a given heat flow",
        TWO_PORTS,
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
        TWO_PORTS,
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
        TWO_PORTS,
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
