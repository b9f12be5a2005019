"""The components of a network: what sets its pressures, resists its flows, or drives them."""

from collections.abc import Callable, Sequence
from typing import Any

from media.components import Flow, heat
from media.components import hydraulics as physics
from media.limits import warn
from media.mixing import merge
from media.ops import Real, fabs, maximum, where
from media.quantities import Quantity

from ..declare.block import Block
from ..declare.ports import Inlet, Outlet, Port
from .fluid import (
    TWO_PORTS,
    Fluid,
    Values,
    check_stream,
    entering,
    flowing,
    flowing_state,
    fraction,
    given_flow,
    heat_flow,
    leaving,
    m_flow_small,
    signal,
)

_THINNEST_AIR = 1e3  # Pa
_leakage = fraction("leakage", "Flow when closed, as a share of that when open", 1e-4)
_R = Quantity("R", "1", "Rangeability of the equal-percentage curve", start=50.0, min=2.0)
_dp = Quantity("dp", "Pa", "Pressure at the inlet less that at the outlet", nominal=1e3)


def boundary(fluid: Fluid) -> Block:
    def equations(medium: Any, knowns: Values) -> Values:
        state = fluid.given_state(medium, knowns)
        given = {"port.p": state.p, "m_flow": knowns["port.m_flow"]}
        return given | leaving(medium, "port.forward", state)

    return fluid.block(
        "boundary",
        "Given pressure and state, such as an expansion vessel, the mains or the outside air",
        [Outlet("port", fluid.medium_class, turned=("m_flow",))],
        equations,
        inputs=fluid.state_inputs,
        outputs=[Quantity("m_flow", "kg/s", "Mass flow into the network", nominal=1.0)],
    )


def resistance(fluid: Fluid) -> Block:
    def equations(medium: Any, knowns: Values) -> Values:
        nominal = knowns["m_flow_nominal"], knowns["dp_nominal"]
        dp = physics.pressure_drop(knowns["inlet.m_flow"], *nominal, physics.TURBULENT_IN_A_PIPE)
        return _throttled(fluid, medium, knowns, dp)

    return fluid.block(
        "resistance",
        f"{'Duct or filter' if fluid.is_air else 'Pipe or fitting'} with a pressure drop",
        TWO_PORTS,
        equations,
        parameters=_nominal(fluid),
        outputs=[_dp],
    )


def valve(fluid: Fluid) -> Block:
    def equations(medium: Any, knowns: Values) -> Values:
        y, leakage = physics.within_stroke(knowns["y"]), knowns["leakage"]
        opening = where(
            knowns["linear"],
            physics.linear_opening(y, leakage),
            physics.equal_percentage_opening(y, leakage, knowns["R"]),
        )
        return _throttled(fluid, medium, knowns, _across(knowns, "inlet", opening))

    kind = "damper" if fluid.is_air else "valve"
    linear = Quantity("linear", "1", "Linear, in place of equal percentage", start=False)
    return fluid.block(
        kind,
        f"Two-way {kind}",
        TWO_PORTS,
        equations,
        inputs=[signal("Position, from 0 for closed to 1 for open", 1.0)],
        parameters=[*_nominal(fluid), _leakage, _R, linear],
        outputs=[_dp],
    )


def three_way_valve(fluid: Fluid) -> Block:
    def equations(medium: Any, knowns: Values) -> Values:
        y, leakage = physics.within_stroke(knowns["y"]), knowns["leakage"]
        direct = physics.equal_percentage_opening(y, leakage, knowns["R"])
        bypass = knowns["fraK"] * physics.linear_opening(1.0 - y, leakage)
        p1 = knowns["inlet1.p"]
        p = p1 - _across(knowns, "inlet1", direct)
        p2 = p + _across(knowns, "inlet2", bypass)
        m1_flow, m2_flow = knowns["inlet1.m_flow"], knowns["inlet2.m_flow"]
        one = m1_flow, entering(medium, knowns, "inlet1.forward", p1)
        two = m2_flow, entering(medium, knowns, "inlet2.forward", p2)
        back = -m1_flow - m2_flow, entering(medium, knowns, "outlet.backward", p)
        small = knowns["m_flow_small"]
        return {
            "outlet.m_flow": m1_flow + m2_flow,
            "outlet.p": p,
            "inlet2.p": p2,
            **leaving(medium, "outlet.forward", merge(medium, p, (one, two), small)),
            **leaving(medium, "inlet1.backward", merge(medium, p1, (two, back), small)),
            **leaving(medium, "inlet2.backward", merge(medium, p2, (one, back), small)),
        }

    second = Inlet("inlet2", fluid.medium_class, turned=("p",))
    fraK = fraction("fraK", "Flow through inlet2 when open, as a share of inlet1's", 0.7)
    return fluid.block(
        "three_way_valve",
        "Three-way valve: equal percentage from inlet1, and linear from inlet2",
        ["inlet1", second, "outlet"],
        equations,
        inputs=[signal("Position, from 0 for inlet2 to 1 for inlet1", 1.0)],
        parameters=[*_nominal(fluid), _leakage, _R, fraK.but(min=1e-3), m_flow_small],
    )


def flow_pump(fluid: Fluid) -> Block:
    highest = 1e4 if fluid.is_air else 2e6  # Pa, past what any fan or pump in a building gives

    def equations(medium: Any, knowns: Values) -> Values:
        m_flow, dp = knowns["m_flow"], knowns["outlet.p"] - knowns["inlet.p"]
        reason = "is more than {limit}. Check whether the flow is forced through a closed path"
        warn(fabs(dp) > highest, "dp", dp, "Pa", reason, highest)
        flows = {"inlet.m_flow": m_flow, "outlet.m_flow": m_flow}
        return flows | _pumped(fluid, medium, knowns, m_flow, lambda V_flow: dp)

    ports = [
        Inlet("inlet", fluid.medium_class, turned=("m_flow",)),
        Outlet("outlet", fluid.medium_class, turned=("p",)),
    ]
    return _pump(fluid, "flow", "with a given mass flow", ports, equations, given_flow)


def curve_pump(
    fluid: Fluid, V_flow: Sequence[float] | None = None, dp: Sequence[float] | None = None
) -> Block:
    if V_flow is None and dp is None:
        V_flow, dp = (
            ((0, 0.5, 1), (600, 450, 0)) if fluid.is_air else ((0, 5e-4, 1e-3), (4e4, 3e4, 0))
        )
    if V_flow is None or dp is None:
        raise ValueError("A curve needs both V_flow, in m3/s, and dp, in Pa.")
    curve = physics.PumpCurve(V_flow, dp)

    def equations(medium: Any, knowns: Values) -> Values:
        m_flow, y = knowns["inlet.m_flow"], maximum(knowns["y"], 0.0)
        results = _pumped(fluid, medium, knowns, m_flow, lambda V_flow: curve(V_flow, y))
        return results | {"outlet.m_flow": m_flow, "outlet.p": knowns["inlet.p"] + results["dp"]}

    speed = signal("Speed, as a share of that of the curve", 1.0).but(max=2.0)
    return _pump(fluid, "curve", "whose flow follows from its curve", TWO_PORTS, equations, speed)


def _nominal(fluid: Fluid) -> list[Quantity]:
    dp = 100.0 if fluid.is_air else 1e4
    return [
        Quantity("m_flow_nominal", "kg/s", "Mass flow at dp_nominal", start=0.5, min=0.0),
        Quantity("dp_nominal", "Pa", "Pressure drop at m_flow_nominal", start=dp, min=0.0),
    ]


def _across(knowns: Values, inlet: str, opening: Real) -> Real:
    m_flow, nominal = knowns[f"{inlet}.m_flow"], (knowns["m_flow_nominal"], knowns["dp_nominal"])
    return physics.pressure_drop(m_flow, *nominal, physics.TURBULENT_IN_A_VALVE) / opening**2


def _throttled(fluid: Fluid, medium: Any, knowns: Values, dp: Real) -> Values:
    p = knowns["inlet.p"]
    forward = fluid.at_pressure(medium, knowns, "inlet.forward", p, p - dp)
    backward = fluid.at_pressure(medium, knowns, "outlet.backward", p - dp, p)
    check_stream(
        medium, knowns["inlet.m_flow"], flowing_state(knowns["inlet.m_flow"], forward, backward)
    )
    return {
        "dp": dp,
        "outlet.m_flow": knowns["inlet.m_flow"],
        "outlet.p": p - dp,
        **leaving(medium, "outlet.forward", forward),
        **leaving(medium, "inlet.backward", backward),
    }


def _pump(
    fluid: Fluid,
    kind: str,
    how: str,
    ports: Sequence[str | Port],
    equations: Callable[[Any, Values], Values],
    command: Quantity,
) -> Block:
    machine = "fan" if fluid.is_air else "pump"
    return fluid.block(
        f"{kind}_{machine}",
        f"{machine.capitalize()} {how}",
        ports,
        equations,
        inputs=[command],
        parameters=[
            fraction("efficiency", "Work on the flow, as a share of P", 0.49),
            m_flow_small,
        ],
        outputs=[
            _dp.but(description="Pressure at the outlet less that at the inlet"),
            heat_flow("P", "Electrical power, which all ends in the fluid"),
        ],
    )


def _pumped(
    fluid: Fluid, medium: Any, knowns: Values, m_flow: Real, rise: Callable[[Real], Real]
) -> dict[str, Real]:
    """Each direction is worked out on its own, so that neither depends on the other's inputs."""
    p, flow = knowns["inlet.p"], Flow(m_flow, knowns["m_flow_small"])
    # Below zero pressure air's density turns negative, and a network has false solutions there.
    p_dense = maximum(p, _THINNEST_AIR) if fluid.is_air else p

    def direction(stream: str, is_forward: bool) -> tuple[Any, Real, Real, Real]:
        """The state that leaves, dp, P, and the heat that the stream cannot take."""
        own_flow = flowing(m_flow, *((m_flow, 0.0) if is_forward else (0.0, m_flow)))
        V_flow = own_flow / medium.density(entering(medium, knowns, stream, p_dense))
        dp = rise(V_flow)
        P = physics.pump_power(V_flow, dp, knowns["efficiency"])
        ends = (p, p + dp) if is_forward else (p + dp, p)
        passage = heat(medium, fluid.at_pressure(medium, knowns, stream, *ends), flow, P)
        return passage.state, dp, P, flow.share_of_supply * P - passage.Q_flow

    forward, backward = direction("inlet.forward", True), direction("outlet.backward", False)
    reason = "cannot go into the fluid, which is as warm as it may be"
    unmet = flowing(m_flow, forward[3], backward[3])
    warn(unmet > 1e-3, "The heat", unmet, "W", reason, 0.0)
    check_stream(medium, m_flow, flowing_state(m_flow, forward[0], backward[0]))
    return {
        "dp": flowing(m_flow, forward[1], backward[1]),
        "P": flowing(m_flow, forward[2], backward[2]),
        **leaving(medium, "outlet.forward", forward[0]),
        **leaving(medium, "inlet.backward", backward[0]),
    }
