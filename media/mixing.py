"""Ideal mixing at a point that stores no mass or energy."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

from .arguments import check_labels, owned
from .limits import check_positive, reject
from .medium import Medium, S
from .ops import Real, fabs, maximum


@dataclass(frozen=True)
class Mixture(Generic[S]):
    """The mixed `state`, and its enthalpy `h` in J/kg.

    For each port, `m_flow` is the flow of mass into the point in kg/s, `H_flow` that of enthalpy in
    W, and `mX_flow` that of water in kg/s.
    """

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
    groups = {"states": states, "m_flows": m_flows}
    check_labels({f"{name}[{i}]": x for name, xs in groups.items() for i, x in enumerate(xs)})
    flows = _balanced([owned(m_flow, "m_flow") for m_flow in m_flows], len(states))
    inflows = _Inflows(flows, m_flow_small)

    def carry(values: list[Real]) -> tuple[Real, tuple[Real, ...]]:
        mixed, faded = inflows.mean(values), inflows.faded(values)
        return mixed, tuple(
            w * (inflows.exact_share * x + faded) + (m_flow - w) * mixed
            for m_flow, w, x in zip(flows, inflows.each, values, strict=True)
        )

    h, H_flow = carry([medium.specific_enthalpy(state) for state in states])
    X, mX_flow = carry([medium.mass_fraction(s)[0] for s in states]) if medium.nXi else (None, ())
    return Mixture(medium.set_state_phX(states[0].p, h, X), h, tuple(flows), H_flow, mX_flow)


def merge(
    medium: Medium[S], p: Real, ports: Sequence[tuple[Real, S]], m_flow_small: Real = 1e-4
) -> S:
    """What leaves a point at pressure p, given the flow into it and the state at its other ports.

    This is Modelica's `inStream`. Unlike `mix`, it does not depend on what would enter at the
    port that it is for, so connected components form no algebraic loop.
    """
    flows, states = zip(*ports, strict=True)
    inflows = _Inflows(flows, m_flow_small)
    h = inflows.mean([medium.specific_enthalpy(state) for state in states])
    Xi = map(inflows.mean, zip(*map(medium.mass_fraction, states), strict=True))
    return medium.set_state_phX(p, h, *Xi)


class _Inflows:
    """The weights of the entering streams, which become equal as their sum goes to zero."""

    def __init__(self, flows: Sequence[Real], m_flow_small: Real) -> None:
        check_positive("m_flow_small", m_flow_small, "kg/s")
        self.each = [maximum(m_flow, 0.0) for m_flow in flows]
        total = sum(self.each)
        scale = maximum(total, m_flow_small)
        z = total / scale
        self.exact_share = z * z * (3.0 - 2.0 * z)
        self._share_per_flow = z * (3.0 - 2.0 * z) / scale  # exact_share / total, without 0 / 0

    def faded(self, values: Sequence[Real]) -> Real:
        return (1.0 - self.exact_share) * sum(values) / len(values)

    def mean(self, values: Sequence[Real]) -> Real:
        carried = sum(w * x for w, x in zip(self.each, values, strict=True))
        return self.faded(values) + self._share_per_flow * carried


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
