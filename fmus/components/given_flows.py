"""The components that set, divide and join flows, whatever the pressures."""

from typing import Any

from media.limits import warn
from media.mixing import merge
from media.ops import Real, fabs, maximum

from ..declare.block import Block
from .fluid import (
    Fluid,
    Values,
    check_stream,
    entering,
    flowing_state,
    fraction,
    given_flow,
    leaving,
    m_flow_small,
    moved,
)


def source(fluid: Fluid) -> Block:
    def equations(medium: Any, knowns: Values) -> Values:
        return _sent(medium, "outlet", knowns["m_flow"], fluid.given_state(medium, knowns))

    return fluid.block(
        "source",
        "Source of a given flow and state",
        ["outlet"],
        equations,
        inputs=[given_flow, *fluid.state_inputs],
    )


def mover(fluid: Fluid) -> Block:
    """A fan or pump. Its outlet's flow and pressure ignore the inlet's, which opens the loop."""

    def equations(medium: Any, knowns: Values) -> Values:
        m_flow, p_in, p_out = knowns["m_flow"], knowns["inlet.p"], knowns["p"]
        makeup = m_flow - knowns["inlet.m_flow"]
        reason = "is the difference between m_flow and what arrives at the inlet; make them equal"
        is_open = fabs(makeup) > 1e-6 * (fabs(m_flow) + 1.0)
        warn(is_open, "m_flow_makeup", makeup, "kg/s", reason, 0.0)
        forward = moved(medium, knowns, "inlet.forward", p_in, p_out)
        backward = moved(medium, knowns, "outlet.backward", p_out, p_in)
        check_stream(medium, m_flow, flowing_state(m_flow, forward, backward))
        return {
            **_sent(medium, "outlet", m_flow, forward),
            **leaving(medium, "inlet.backward", backward),
            "m_flow_makeup": makeup,
        }

    kind = "fan" if fluid.is_air else "pump"
    return fluid.block(
        kind,
        f"{kind.capitalize()} that sets the flow and the pressure of a closed circuit",
        ("inlet", "outlet"),
        equations,
        inputs=[given_flow, fluid.p.but(description="Absolute pressure at the outlet")],
        outputs=[
            given_flow.but(
                name="m_flow_makeup", description="m_flow less the inlet's flow", start=None
            )
        ],
    )


def splitter(fluid: Fluid) -> Block:
    """Its three flows have one sign, so that what goes forward never depends on what comes back."""

    def equations(medium: Any, knowns: Values) -> Values:
        p, m_flow, share = knowns["inlet.p"], knowns["inlet.m_flow"], knowns["share"]
        state = entering(medium, knowns, "inlet.forward", p)
        returning = [
            (weight, entering(medium, knowns, f"outlet{i}.backward", p))
            for i, weight in ((1, 1.0 - share), (2, share))
        ]
        merged = merge(medium, p, returning)
        check_stream(medium, m_flow, flowing_state(m_flow, state, merged))
        return {
            **_sent(medium, "outlet1", (1.0 - share) * m_flow, state),
            **_sent(medium, "outlet2", share * m_flow, state),
            **leaving(medium, "inlet.backward", merged),
        }

    return fluid.block(
        "splitter",
        "Splitter that sends a share of the flow to outlet2",
        ("inlet", "outlet1", "outlet2"),
        equations,
        inputs=[fraction("share", "Share of the flow that goes to outlet2", 0.5)],
    )


def mixer(fluid: Fluid) -> Block:
    def equations(medium: Any, knowns: Values) -> Values:
        p1, p2 = knowns["inlet1.p"], knowns["inlet2.p"]
        m1_flow, m2_flow = knowns["inlet1.m_flow"], knowns["inlet2.m_flow"]
        m_flow, small = m1_flow + m2_flow, knowns["m_flow_small"]
        one = m1_flow, entering(medium, knowns, "inlet1.forward", p1)
        two = m2_flow, entering(medium, knowns, "inlet2.forward", p2)
        back = -m_flow, entering(medium, knowns, "outlet.backward", p1)
        mixed = merge(medium, p1, (one, two), small)
        back1, back2 = merge(medium, p1, (two, back), small), merge(medium, p2, (one, back), small)
        mixture = flowing_state(m_flow, mixed, flowing_state(m1_flow, back2, back1))
        check_stream(medium, maximum(fabs(m1_flow), fabs(m2_flow)), mixture)
        return {
            **_sent(medium, "outlet", m_flow, mixed),
            **leaving(medium, "inlet1.backward", back1),
            **leaving(medium, "inlet2.backward", back2),
        }

    return fluid.block(
        "mixer",
        "Ideal mixer of two streams, at the pressure of inlet1",
        ("inlet1", "inlet2", "outlet"),
        equations,
        parameters=[m_flow_small.but(description="Total inflow below which the ports blend")],
    )


def _sent(medium: Any, outlet: str, m_flow: Real, state: Any) -> dict[str, Real]:
    flow = {f"{outlet}.m_flow": m_flow, f"{outlet}.p": state.p}
    return flow | leaving(medium, f"{outlet}.forward", state)
