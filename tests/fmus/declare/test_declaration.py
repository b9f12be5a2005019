from dataclasses import replace

import pytest

from build_scripts.resolve.blocks import resolve_block
from media import Air, StateError, Water
from mediafmu import Block, BlockError, Inlet, Outlet, System, Variable, blocks

T = Variable("T", "K", start=323.15, max=373.15)
Q_flow = Variable("Q_flow", "W", start=0)


def tank(**changes):
    parts = {
        "name": "Tank",
        "inputs": [Q_flow],
        "states": [T],
        "equations": lambda T, Q_flow: {"der_T": (Q_flow - 2 * (T - 293.15)) / 4e5},
    }
    return Block(**parts | changes)


def test_a_state_is_an_output_with_a_start_and_a_rate():
    block = tank()
    assert block.value_references == {"Q_flow": 1000, "T_start": 2000, "T": 3000, "der_T": 4000}
    assert block() == pytest.approx({"T": 323.15, "der_T": -60 / 4e5})
    assert block(T_start=303.15) == block(T=303.15) == pytest.approx({"T": 303.15, "der_T": -5e-5})
    with pytest.raises(StateError, match="T = 400 K is above"):
        block(T=400)


def test_the_equations_get_the_time_and_the_start_if_they_ask():
    block = tank(inputs=[], equations=lambda time, T_start: {"der_T": time * T_start})
    assert block(time=2, T=1)["der_T"] == 646.3
    assert not tank(equations=lambda **values: {"der_T": values["T"]}).uses_time


@pytest.mark.parametrize(
    ("unit", "rate"), [("K", "K/s"), ("degC", "K/s"), ("1", "1/s"), ("J/(kg.K)", "J/(kg.K.s)")]
)
def test_the_unit_of_a_rate(unit, rate):
    assert tank(states=[T.but(unit=unit)]).rates[0].unit == rate


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"outputs": [T]}, "state 'T' is declared twice. It is an output already"),
        ({"parameters": [T.but(name="T_start")]}, "'T_start' is the start of the state 'T'"),
        ({"outputs": [T.but(name="der_T")]}, "'der_T' is the rate of the state 'T'"),
        ({"states": [T.but(start=None)]}, "'T' needs a start"),
        ({"states": [T.but(name=f"T{i}") for i in range(1001)]}, "1001 states.* at most 1000"),
        ({"equations": lambda T, Q_flow: {}}, 'Return it as "der_T"'),
        ({"equations": lambda T, Q_flow: {"der_t": 1}}, "t is no state. Rename it to der_T"),
        ({"equations": lambda T, Q_flow: {"der_T": 1, "T": T + 1}}, "only the solver sets"),
        ({"ports": [Inlet("inlet", "Air")]}, "ports must be a list such as"),
        ({"ports": [Inlet("Q_flow", Air)]}, "'Q_flow' is declared twice"),
        ({"ports": [Inlet("a", Air)], "outputs": [T.but(name="a.p")]}, "'a.p' belongs to a port"),
        ({"outputs": [T.but(name="T.x")]}, "'T' cannot be a variable and also have the member"),
    ],
)
def test_a_wrong_declaration_is_refused_with_its_fix(changes, message):
    with pytest.raises(BlockError, match=message):
        tank(**changes)()


def test_ports_have_the_variables_of_buildings_connectors():
    block = Block(
        name="Zone",
        ports=[Inlet("fluPor[1]", Air, p=False), Outlet("out", Water(), backward=False)],
        equations=lambda fluPor: {
            "fluPor[1].backward.T": fluPor[1].forward.T + 1,
            "fluPor[1].backward.X_w": fluPor[1].forward.X_w,
            "out.m_flow": fluPor[1].m_flow,
            "out.p": 3e5,
            "out.forward.T": 300.0,
        },
    )
    assert block.start_values() == {
        "fluPor[1].m_flow": 0.0,
        "fluPor[1].forward.T": 293.15,
        "fluPor[1].forward.X_w": 0.01,
    }
    assert list(block(**{"fluPor[1].m_flow": 2}).values()) == [294.15, 0.01, 2, 3e5, 300]


def test_a_member_that_a_port_lacks_is_named():
    block = tank(
        ports=[Inlet("inlet", Water, backward=False)],
        equations=lambda inlet, Q_flow: {"der_T": inlet.forward.X_w},
    )
    with pytest.raises(AttributeError, match=r"inlet.forward.X_w is no input.* inlet.forward.T"):
        block()


def test_large_groups_do_not_overlap():
    block = tank(parameters=[Variable(f"k{i}", "1", start=1) for i in range(1000)])
    assert len(set(block.value_references.values())) == 1004
    assert block.value_references["T"] == 30000


@pytest.mark.parametrize("role", ["inputs", "parameters", "states", "outputs"])
def test_an_addition_to_a_released_component_moves_no_value_reference(role):
    old = blocks()["PropyleneGlycolWater_volume"]
    added = Variable("added", "1", start=0, added_in="0.10.0")
    new = replace(
        old,
        **{role: [added, *getattr(old, role)]},
        equations=lambda **values: (
            old.equations(**values) | {"der_added" if role == "states" else "added": 1}
        ),
    )
    assert new.value_references.items() > old.value_references.items()
    before, after = (
        resolve_block(System(name="Plant", parts={"a": part, "b": part})).block
        for part in (old, new)
    )
    assert after.value_references.items() > before.value_references.items()


@pytest.mark.parametrize(
    ("declare", "nearest"),
    [(lambda: tank(output=[T]), "outputs"), (lambda: System(name="S", part={}), "parts")],
)
def test_a_misspelt_keyword_gets_the_nearest(declare, nearest):
    for error in (BlockError, TypeError):
        with pytest.raises(error, match=f"Did you mean {nearest}"):
            declare()
