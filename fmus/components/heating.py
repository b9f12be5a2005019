"""The equipment of a heating plant. Each holds its fluid in one or more mixed volumes."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from media import quantities as q
from media.components import Storage, storage, volume_rates
from media.components import heating as physics
from media.components.hydraulics import within_stroke
from media.limits import check_positive, quietly
from media.ops import Real
from media.quantities import Quantity

from ..declare.block import Block
from ..library.properties import MediumClass
from .fluid import (
    TWO_PORTS,
    Fluid,
    Values,
    both_entering,
    both_leaving,
    check_content,
    conductance,
    count,
    fraction,
    heat_flow,
    signal,
    surroundings,
)

_T_amb = surroundings("T_amb", "Temperature around it")


def boiler(fluid: Fluid) -> Block:
    def equations(medium: Any, knowns: Values) -> Values:
        Q_nominal, T = knowns["Q_flow_nominal"], knowns["T"]
        check_positive("Q_flow_nominal", Q_nominal, "W")
        check_positive("efficiency", knowns["efficiency"], "")
        V, C_metal = (Q_nominal * x for x in physics.BOILER_CONTENT)
        Q_flow = within_stroke(knowns["y"]) * Q_nominal
        gain = Q_flow + knowns["UA"] * (knowns["T_amb"] - T)
        results, (rate,) = _in_series(medium, knowns, [T], [gain], V, C_metal)
        return results | {"der_T": rate, "Q_fuel": Q_flow / knowns["efficiency"]}

    # A condensing boiler passes 1, where the fuel is counted by its lower heating value.
    efficiency = fraction("efficiency", "Heat as a share of Q_fuel", 0.9).but(max=1.2)
    return fluid.block(
        "boiler",
        "Boiler of constant efficiency",
        TWO_PORTS,
        equations,
        states=[fluid.T],
        inputs=[signal("Load, from 0 to 1", 0.0), _T_amb],
        parameters=[
            heat_flow("Q_flow_nominal", "Heat at full load", start=1e4, min=0.0),
            efficiency,
            conductance("UA", "Conductance to T_amb"),
        ],
        outputs=[heat_flow("Q_fuel", "Fuel burnt")],
    )


def radiator(fluid: Fluid, elements: int = 5) -> Block:
    layers = _Layers(fluid, count("elements", elements), "element")

    def equations(medium: Any, knowns: Values) -> Values:
        UA, n, Q_nominal = knowns["UA"], knowns["n"], knowns["Q_flow_nominal"]
        nominal = [knowns[f"T_{place}_nominal"] for place in ("a", "b", "room")]
        T_supply = physics.radiator_supply(UA, elements, n, Q_nominal, *nominal)
        given = [physics.radiator_heat(UA, T - knowns["T_room"], n) for T in layers.T(knowns)]
        V, C_metal = (Q_nominal * x for x in physics.RADIATOR_CONTENT)
        results = layers.results(medium, knowns, [-Q_flow for Q_flow in given], V, C_metal)
        return results | {"Q_room": sum(given), "res_UA": T_supply - nominal[0]}

    UA = Quantity("UA", "W/K", "Heat from one element that is 1 K above the room", min=0.0)
    return fluid.block(
        "radiator",
        "Radiator after EN 442-2",
        TWO_PORTS,
        equations,
        states=layers.states,
        unknowns=[UA.but(start=1.0)],
        inputs=[surroundings("T_room", "Temperature of the room")],
        parameters=[
            heat_flow("Q_flow_nominal", "Heat at the nominal temperatures", start=1e3, min=0.0),
            surroundings("T_a_nominal", "Nominal supply temperature").but(start=323.15),
            surroundings("T_b_nominal", "Nominal return temperature").but(start=313.15),
            surroundings("T_room_nominal", "Nominal temperature of the room"),
            Quantity("n", "1", "Exponent of the heat transfer", start=1.24, min=1.0, max=2.0),
            layers.T_start,
        ],
        outputs=[heat_flow("Q_room", "Heat into the room"), *layers.outputs],
    )


def tank(fluid: Fluid, layers: int = 10) -> Block:
    stack = _Layers(fluid, count("layers", layers), "layer")

    def equations(medium: Any, knowns: Values) -> Values:
        V, height, T_amb, Ts = knowns["V"], knowns["height"], knowns["T_amb"], stack.T(knowns)
        check_positive("height", height, "m")
        start = _at_start(medium, knowns["T_start"])
        C_layer = V / layers * medium.density(start) * medium.specific_heat_capacity_cp(start)
        G = medium.thermal_conductivity(start) * V / height * layers / height
        between = (physics.heat_upward(lower - upper, G, C_layer) for upper, lower in pairwise(Ts))
        upward = [
            knowns["UA_top"] * (Ts[0] - T_amb),
            *between,
            knowns["UA_bottom"] * (T_amb - Ts[-1]),
        ]
        gains = [
            from_below - to_above + knowns["UA_side"] / layers * (T_amb - T)
            for T, (to_above, from_below) in zip(Ts, pairwise(upward), strict=True)
        ]
        return stack.results(medium, knowns, gains, V, 0.0)

    return fluid.block(
        "tank",
        "Stratified tank, with the inlet at its top",
        TWO_PORTS,
        equations,
        states=stack.states,
        inputs=[_T_amb],
        parameters=[
            Quantity("V", "m3", "Volume", start=0.3, min=0.0),
            Quantity("height", "m", "Height", start=1.5, min=0.0),
            *(
                conductance(f"UA_{wall}", f"Conductance of the {wall} to T_amb")
                for wall in ("side", "top", "bottom")
            ),
            stack.T_start,
        ],
        outputs=stack.outputs,
    )


def heat_pump(fluid: Fluid, medium2: MediumClass | None = None) -> Block:
    """The parameters of side 2's medium end in `_2`."""
    sides = {"1": fluid, "2": Fluid(fluid.name, medium2 or fluid.medium_class, "_2")}
    ports = {n: side.ports(f"inlet{n}", f"outlet{n}") for n, side in sides.items()}

    @quietly()
    def equations(**knowns: Real) -> Values:
        rating = (knowns[x] for x in ("COP_nominal", "T1_nominal", "T2_nominal", "approach"))
        machine, y, COP = physics.HeatPump(*rating), within_stroke(knowns["y"]), knowns["COP"]
        P = y * knowns["P_nominal"]
        results = {"P": P, "Q1_flow": COP * P}
        results["res_COP"] = COP / machine.COP(COP, y, knowns["T1"], knowns["T2"]) - 1.0
        for n, gain in (("1", COP * P), ("2", (1.0 - COP) * P)):
            medium, m_flow = sides[n].medium(knowns), knowns[f"inlet{n}.m_flow"]
            state = medium.set_state_pTX(
                knowns[f"inlet{n}.p"], knowns[f"T{n}"], knowns.get(f"X{n}")
            )
            start = _at_start(medium, knowns[f"T{n}_start"], knowns.get(f"X{n}_start"))
            check_content(medium, state, start)
            streams = list(zip((m_flow, -m_flow), both_entering(medium, knowns, n), strict=True))
            rates = volume_rates(
                medium, state, storage(medium, start, knowns[f"V{n}"]), streams, gain
            )
            results |= both_leaving(medium, knowns, state, state, n)
            results |= zip((f"der_T{n}", f"der_X{n}"), rates, strict=False)
        return results

    states = [
        v.but(name=v.name + n, description=f"{v.description} on side {n}")
        for n, side in sides.items()
        for v in side.states
    ]
    return Block(
        name=f"{fluid.name}_heat_pump",
        description="Heat pump or chiller, whose COP follows Carnot's. Side 1 is the condenser",
        ports=[*ports["1"], *ports["2"]],
        states=states,
        unknowns=[Quantity("COP", "1", "Q1_flow over P", start=4.0, nominal=1.0, min=0.0)],
        inputs=[
            *(v for n, side in sides.items() for v in side.temperatures(ports[n])),
            signal("Load, from 0 to 1", 0.0),
        ],
        parameters=[
            heat_flow("P_nominal", "Electrical power at full load", start=1e3, min=0.0),
            Quantity("COP_nominal", "1", "COP at full load and the nominal T1 and T2", start=4.0),
            surroundings("T1_nominal", "Nominal temperature of side 1").but(start=308.15),
            surroundings("T2_nominal", "Nominal temperature of side 2").but(start=278.15),
            Quantity(
                "approach",
                "K",
                "From the refrigerant to each side, at the nominal heat flow",
                start=2.0,
                min=0.0,
                difference=True,
            ),
            *(
                Quantity(
                    f"V{n}", "m3", f"Volume of side {n}", start=10 if x.is_air else 0.01, min=0.0
                )
                for n, x in sides.items()
            ),
            *(v for side in sides.values() for v in side.parameters.values()),
        ],
        outputs=[heat_flow("P", "Electrical power"), heat_flow("Q1_flow", "Heat into side 1")],
        equations=equations,
    )


class _Layers:
    """Equal volumes in series. Their states count from `T_start`, which so starts them all."""

    def __init__(self, fluid: Fluid, number: int, noun: str) -> None:
        self.T_start = fluid.T.but(name="T_start", description="Temperature at the start")
        self.outputs = [
            q.T.but(name=f"T{i}", description=f"Temperature of {noun} {i}, from the inlet")
            for i in range(1, number + 1)
        ]
        difference = Quantity("dT", "K", start=0.0, nominal=300.0, difference=True)
        self.states = [
            difference.but(name=f"d{v.name}", description=f"{v.name} less T_start")
            for v in self.outputs
        ]

    def T(self, knowns: Values) -> list[Real]:
        return [knowns["T_start"] + knowns[v.name] for v in self.states]

    def results(
        self, medium: Any, knowns: Values, gains: Sequence[Real], V: Real, C_metal: Real
    ) -> dict[str, Real]:
        results, rates = _in_series(medium, knowns, self.T(knowns), gains, V, C_metal)
        for v, T, rate in zip(self.outputs, self.T(knowns), rates, strict=True):
            results |= {v.name: T, f"der_d{v.name}": rate}
        return results


def _in_series(
    medium: Any, knowns: Values, Ts: Sequence[Real], gains: Sequence[Real], V: Real, C_metal: Real
) -> tuple[dict[str, Real], list[Real]]:
    """The ports' outputs, and the rate of each T, for volumes that share V and C_metal."""
    m_flow, start = knowns["inlet.m_flow"], _at_start(medium, knowns["T_start"])
    stored = Storage(storage(medium, start, V).m / len(Ts), C_metal / len(Ts))
    states = [medium.set_state_pTX(knowns["inlet.p"], T) for T in Ts]
    forward, backward = both_entering(medium, knowns)
    rates: list[Real] = []
    neighbours = zip([forward, *states[:-1]], [*states[1:], backward], strict=True)
    for state, (before, after), gain in zip(states, neighbours, gains, strict=True):
        check_content(medium, state, start)
        rates += volume_rates(medium, state, stored, [(m_flow, before), (-m_flow, after)], gain)
    return both_leaving(medium, knowns, states[-1], states[0]), rates


def _at_start(medium: Any, T: Real, X: Real = None) -> Any:
    return medium.set_state_pTX(medium.p_default, T, X)
