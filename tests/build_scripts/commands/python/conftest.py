import pytest

from mediafmu import Block, System, Variable

Mass = Block(
    name="Mass",
    inputs=[Variable("Q", "W", start=0), Variable("T_out", "K", start=280, min=200)],
    parameters=[Variable("UA", "W/K", start=100, min=0)],
    states=[Variable("T", "K", start=290, min=200, max=400)],
    equations=lambda Q, T_out, UA, T: {"der_T": (Q + UA * (T_out - T)) / 1e5},
)


@pytest.fixture(scope="session")
def mass():
    """It tends to T_out + Q / UA, with a time constant of 1000 s."""
    return Mass


@pytest.fixture(scope="session")
def house():
    return System(
        name="House",
        parts={"room": Mass},
        settings={"room.T_out": 280},
        connections=[("Q", "room.Q")],
    )
