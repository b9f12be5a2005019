"""Where several ports meet: one pressure, flows that sum to zero, and ideal mixing.

Each port of the point mirrors one that it joins. So it gets some flows and pressures, and owes the
others. What it owes and cannot tell is a `free` input, and what it gets twice gives a `mismatch`.
The system solves for the first until the second are zero.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from media import quantities as q
from media.limits import quietly
from media.mixing import merge
from media.ops import Real
from media.quantities import Quantity

from ..declare.block import Block
from ..declare.ports import Inlet, Port
from .fluid import Fluid, entering, leaving


def point(ports: Sequence[Port], has_pressure: bool = False) -> Block:
    """The first port that takes a flow gets the rest, and the first pressure holds.

    With `has_pressure`, that is the input `p`. A medium that is a class takes parameters.
    """
    medium = ports[0].medium
    fluid = Fluid("Point", medium) if isinstance(medium, type) else None
    given = {v.name for port in ports for v in port.inputs}
    owed = {v.name for port in ports for v in port.outputs}
    flows, pressures = ([f"{port.name}.{member}" for port in ports] for member in ("m_flow", "p"))
    known_p = ["p"] * has_pressure + [name for name in pressures if name in given]
    owed_flows = [name for name in flows if name in owed]
    p_start = q.p.but(start=medium.p_default, min=None)
    free = {
        f"free_{name.replace('.', '_')}": Quantity(name, "kg/s", start=0.0, nominal=0.1)
        for name in owed_flows[1:]
    }
    if not known_p and owed.intersection(pressures):
        free["free_p"] = p_start
    mismatches = [Quantity(f"mismatch_{name.replace('.', '_')}", "Pa") for name in known_p[1:]]
    if not owed_flows:
        mismatches.append(Quantity("mismatch_m_flow", "kg/s"))

    def equations(**knowns: Real) -> Mapping[str, Real]:
        p = knowns[known_p[0]] if known_p else knowns.get("free_p", medium.p_default)
        values = knowns | {v.name: knowns[name] for name, v in free.items()}
        signs = dict(
            zip(flows, (1.0 if isinstance(x, Inlet) else -1.0 for x in ports), strict=True)
        )
        net = sum(signs[name] * values[name] for name in flows if name not in owed_flows[:1])
        values |= {name: -signs[name] * net for name in owed_flows[:1]}
        values |= {name: p for name in pressures if name in owed}
        inflows = [signs[name] * values[name] for name in flows]
        with quietly():  # the parts around it warn of what really flows
            values |= _mixed(fluid.medium(knowns) if fluid else medium, ports, values, inflows, p)
        gaps = [*(knowns[name] - p for name in known_p[1:]), net]
        return values | {v.name: gap for v, gap in zip(mismatches, gaps, strict=False)}

    return Block(
        name="Point",
        description=f"Point at which {len(ports)} ports meet",
        ports=ports,
        inputs=[*(v.but(name=name) for name, v in free.items()), *[p_start] * has_pressure],
        parameters=list(fluid.parameters.values()) if fluid else [],
        outputs=mismatches,
        equations=equations,
    )


def _mixed(
    medium: Any, ports: Sequence[Port], knowns: Mapping[str, Real], inflows: list[Real], p: Real
) -> dict[str, Real]:
    """What leaves through each port is the mixture of what enters through the others."""
    arriving = {}
    results: dict[str, Real] = {}
    for port, m_flow in zip(ports, inflows, strict=True):
        stream = f"{port.name}.{'forward' if isinstance(port, Inlet) else 'backward'}"
        if f"{stream}.T" in knowns:
            arriving[port.name] = m_flow, entering(medium, knowns, stream, p)
    for port in ports:
        others = [x for name, x in arriving.items() if name != port.name] or [*arriving.values()]
        state = others[0][1] if len(others) == 1 else merge(medium, p, others)
        stream = f"{port.name}.{'backward' if isinstance(port, Inlet) else 'forward'}"
        results |= leaving(medium, stream, state)
    return results
