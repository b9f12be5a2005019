"""Ideal mixing at a point that stores no mass or energy."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

from .arguments import as_real
from .limits import check_positive, reject
from .medium import Medium, S
from .ops import Real, fabs, maximum


@dataclass(frozen=True)
class Mixture(Generic[S]):
    """The mixed state, and for each port the flows of mass, enthalpy and water into the point."""

    state: S
    h: Real
    m_flow: tuple[Real, ...]
    H_flow: tuple[Real, ...]
    mX_flow: tuple[Real, ...]  # empty for a liquid


def mix(
    medium: Medium[S], states: Sequence[S], m_flows: Sequence[Real], m_flow_small: Real = 1e-4
) -> Mixture[S]:
    """Mix the streams of any number of ports, at the pressure of the first.

    `states[i]` is what would enter at port i, and flows are positive into the point. The last
    flow may be left out; it then follows from the mass balance.

    The result is exact while the total inflow is at least `m_flow_small`. Below that, every
    stream fades into the plain mean of the ports, so that zero flow has a well-defined state.
    The balances close there too.
    """
    flows = _balanced([as_real(m_flow) for m_flow in m_flows], len(states))
    check_positive("m_flow_small", m_flow_small, "kg/s")
    inflows = [maximum(m_flow, 0.0) for m_flow in flows]
    total = sum(inflows)
    scale = maximum(total, m_flow_small)
    z = total / scale
    exact_share = z * z * (3.0 - 2.0 * z)
    share_per_flow = z * (3.0 - 2.0 * z) / scale  # exact_share / total, without 0 / 0

    def carry(values: list[Real]) -> tuple[Real, tuple[Real, ...]]:
        faded = (1.0 - exact_share) * sum(values) / len(values)
        mixed = faded + share_per_flow * sum(w * x for w, x in zip(inflows, values, strict=True))
        return mixed, tuple(
            w * (exact_share * x + faded) + (m_flow - w) * mixed
            for m_flow, w, x in zip(flows, inflows, values, strict=True)
        )

    h, H_flow = carry([medium.specific_enthalpy(state) for state in states])
    X, mX_flow = carry([medium.mass_fraction(s)[0] for s in states]) if medium.nXi else (None, ())
    return Mixture(medium.set_state_phX(states[0].p, h, X), h, tuple(flows), H_flow, mX_flow)


def _balanced(flows: list[Real], ports: int) -> list[Real]:
    if ports < 1 or len(flows) not in (ports - 1, ports):
        raise ValueError(
            f"Mixing {ports} states takes as many flows or one fewer, not {len(flows)}."
        )
    net = sum(flows, 0.0)
    if len(flows) < ports:
        return [*flows, 0.0 - net]
    unbalanced = fabs(net) > 1e-9 * sum(map(fabs, flows))
    reason = "must be {limit}; leave out the last flow to have it computed"
    reject(unbalanced, "sum(m_flows)", net, "kg/s", reason, 0.0)
    return flows
