"""The blocks that mix three streams."""

from collections.abc import Mapping

from media import mix
from media import quantities as q
from media.limits import quietly
from media.ops import Real
from media.quantities import Quantity

from ..declare.block import Block
from .properties import MediumClass, medium_factory, medium_parameters, summary

_PORTS = (1, 2, 3)


def junction(name: str, medium_class: MediumClass) -> Block:
    """The block `<name>_junction`."""
    example = medium_class.example()
    parameters = medium_parameters(example)
    is_air = example.nXi > 0
    make_medium = medium_factory(medium_class)

    @quietly()
    def equations(**knowns: Real) -> Mapping[str, Real]:
        medium, p = make_medium(knowns), knowns["p"]
        states = [medium.set_state_pTX(p, knowns[f"T_{i}"], knowns.get(f"X_{i}")) for i in _PORTS]
        flows = knowns["m_flow_1"], knowns["m_flow_2"]
        mixed = mix(medium, states, flows, knowns["m_flow_small"])
        outputs = {"m_flow_3": mixed.m_flow[2], "h": mixed.h, "T": mixed.state.T}
        outputs |= {f"H_flow_{i}": flow for i, flow in enumerate(mixed.H_flow, 1)}
        if is_air:
            outputs |= {"X": mixed.state.X, "phi": medium.properties(mixed.state)["phi"]}
            outputs |= {f"mX_flow_{i}": flow for i, flow in enumerate(mixed.mX_flow, 1)}
        else:
            medium.warn_if_unusual(mixed.state)
        return outputs

    def at_ports(quantity: Quantity, what: str) -> list[Quantity]:
        return [
            quantity.but(name=f"{quantity.name}_{i}", description=f"{what} at port {i}")
            for i in _PORTS
        ]

    def flows(name: str, unit: str, what: str, nominal: float) -> list[Quantity]:
        return at_ports(Quantity(name, unit, nominal=nominal), f"{what} into the junction")

    m_flow = flows("m_flow", "kg/s", "Mass flow", 1.0)
    mX_flow = [x.but(display_unit="g/s") for x in flows("mX_flow", "kg/s", "Vapour flow", 0.01)]
    T = q.T.but(start=example.T_default, min=parameters["T_min"], max=parameters["T_max"])
    X = q.X.but(start=example.X_default[0])
    m_flow_small = Quantity(
        "m_flow_small", "kg/s", "Total inflow below which the ports blend", start=1e-4, min=0.0
    )
    return Block(
        name=f"{name}_junction",
        description=f"{summary(medium_class)}: ideal mixing of three streams",
        inputs=[
            q.p.but(start=example.p_default),
            *(flow.but(start=0.0) for flow in m_flow[:2]),
            *at_ports(T, "Temperature of what would enter"),
            *(at_ports(X, "Vapour mass fraction of what would enter") if is_air else ()),
        ],
        parameters=[m_flow_small, *parameters.values()],
        outputs=[
            m_flow[2],
            *(
                quantity.but(description=f"{quantity.description}, mixed")
                for quantity in ((q.h, q.T, q.X, q.phi) if is_air else (q.h, q.T))
            ),
            *flows("H_flow", "W", "Enthalpy flow", 1e5),
            *(mX_flow if is_air else ()),
        ],
        equations=equations,
    )
