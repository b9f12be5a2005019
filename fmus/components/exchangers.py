"""The components with two streams: side 1 from `inlet1` to `outlet1`, and side 2 likewise."""

from typing import Any

from media.components import Flow, exchange
from media.components.streams import changed
from media.limits import quietly
from media.ops import Real

from ..declare.block import Block
from ..library.properties import MediumClass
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
    water_flow,
)
from .two_ports import warn_of_unmet

_epsS = fraction("epsS", "Sensible effectiveness", 0.8)
_Q1_flow = heat_flow("Q1_flow", "Heat into stream 1, and out of stream 2")


def heat_recovery(fluid: Fluid) -> Block:
    def equations(medium: Any, knowns: Values) -> Values:
        return _exchanged((medium, medium), knowns, "Q1_flow", "mWat1_flow")

    return fluid.block(
        "heat_recovery",
        "Heat and moisture recovery of constant effectiveness",
        ("inlet1", "outlet1", "inlet2", "outlet2"),
        equations,
        parameters=[_epsS, fraction("epsL", "Latent effectiveness", 0.0), m_flow_small],
        outputs=[
            _Q1_flow.but(description=f"{_Q1_flow.description}, sensible plus latent"),
            water_flow("mWat1_flow", "Water into stream 1, and out of stream 2"),
        ],
    )


def exchanger(name: str, side1: MediumClass, side2: MediumClass) -> Block:
    """A heat exchanger between any two media. The parameters of side 2's medium end in `_2`."""
    one, two = Fluid(name, side1), Fluid(name, side2, "_2")
    ports1, ports2 = one.ports("inlet1", "outlet1"), two.ports("inlet2", "outlet2")

    @quietly()
    def equations(**knowns: Real) -> Values:
        media = one.medium(knowns), two.medium(knowns)
        results = _exchanged(media, knowns, "Q1_flow", "Q1_unmet")
        warn_of_unmet("Q1_unmet", results["Q1_unmet"])
        return results

    partner = "the same fluid" if side2 is side1 else side2.__name__
    return Block(
        name=name,
        description=f"Heat exchanger of constant effectiveness, with {partner} on side 2",
        ports=[*ports1, *ports2],
        inputs=[*one.temperatures(ports1), *two.temperatures(ports2)],
        parameters=[_epsS, m_flow_small, *one.parameters.values(), *two.parameters.values()],
        outputs=[_Q1_flow, heat_flow("Q1_unmet", "Heat held back to keep both streams in range")],
        equations=equations,
    )


def _exchanged(media: tuple[Any, Any], knowns: Values, *totals: str) -> Values:
    """The ports' outputs and the named `totals`.

    Each pair of directions is worked out on its own. So what leaves a side depends on both
    directions of the other side, but not on the opposite direction of its own.
    """
    m1_flow, m2_flow = knowns["inlet1.m_flow"], knowns["inlet2.m_flow"]
    flows = Flow(m1_flow, knowns["m_flow_small"]), Flow(m2_flow, knowns["m_flow_small"])
    states1, states2 = both_entering(media[0], knowns, "1"), both_entering(media[1], knowns, "2")
    rows = [
        [exchange(media, (one, two), flows, knowns["epsS"], knowns.get("epsL")) for two in states2]
        for one in states1
    ]

    def actual(m_flow: Real, pair: Any, name: str) -> Real:
        return flowing(m_flow, *(getattr(case, name) for case in pair))

    results = {
        name: flowing(m1_flow, *(actual(m2_flow, row, name) for row in rows)) for name in totals
    }
    for side, medium, states, pairs, own, other in (
        ("1", media[0], states1, rows, m1_flow, m2_flow),
        ("2", media[1], states2, list(zip(*rows, strict=True)), m2_flow, m1_flow),
    ):
        names = (f"dh{side}", f"dX{side}") if "epsL" in knowns else (f"dh{side}",)
        forward, backward = (
            changed(medium, state, *(actual(other, pair, name) for name in names))
            for state, pair in zip(states, pairs, strict=True)
        )
        check_stream(medium, own, flowing_state(own, forward, backward))
        results |= both_leaving(medium, knowns, forward, backward, side)
    return results
