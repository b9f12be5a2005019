"""`Simulation`, on a mass whose temperature is known in closed form."""

import math
import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from mediafmu import FmuError, InputError, Simulation, StateWarning, System, build

EXAMPLES = Path(__file__).parents[4] / "examples"


def after(seconds, start=290.0, end=280.0, tau=1000.0):
    return pytest.approx(end + (start - end) * math.exp(-seconds / tau), abs=1e-3)


@pytest.fixture(scope="module")
def coupled(mass, tmp_path_factory):
    """The house, whose room is an FMU already and gets its heat through a short lag."""
    (room,) = build(mass, tmp_path_factory.mktemp("room"), kinds=["fmi3"], platforms=["native"])
    return System(
        name="House",
        parts={"room": room.path, "lag": "Lag"},
        settings={"room.T_out": 280, "lag.tau": 1e-3},
        connections=[("Q", "lag.u"), ("lag.y", "room.Q")],
    )


@pytest.fixture(params=["house CoSimulation", "house ModelExchange", "coupled", "coupled cs"])
def start(request):
    name, _, interface = request.param.partition(" ")
    model = request.getfixturevalue(name)
    return lambda **options: Simulation(model, interface=interface or None, **options)


def test_inputs_hold_on_and_outputs_belong_to_the_end(start):
    with start(start=100, settings={"room.T_start": "300K"}) as house:
        assert (house.time, house["room.T"]) == (100, 300)
        assert house.step(500, {"Q": "1kW"})["room.T"] == after(500, 300, 290)
        house.step(250, {"Q": 1000})
        assert house.step(250)["room.T"] == house["room.T"] == after(1000, 300, 290)
        assert (house.time, house["Q"], house["room.UA"]) == (1100, 1000, 100)
    with pytest.raises(FmuError, match="closed"):
        house.step(1)


def test_a_state_a_parameter_and_an_input_are_set(start):
    with start() as house:
        house.step(700)
        house.set({"room.T": "36.85degC", "room.UA": 200, "Q": 2000, "room.T_out": 270})
        assert house["room.T"] == pytest.approx(310)
        assert house.step(500)["room.T"] == after(500, 310, 280, 500)


def test_a_restored_state_repeats_the_run_to_the_bit(start):
    with start() as house, start() as other:
        house.step(300, {"Q": 500})
        saved, first = house.save(), house.step(900)
        house.set({"room.UA": 7})
        house.step(50, {"Q": 0})
        for simulation in (house, other):
            simulation.restore(pickle.loads(pickle.dumps(saved)))
            assert (simulation.time, simulation["Q"]) == (300, 500)
            assert simulation.step(900) == first


def test_an_error_changes_nothing(start):
    with start() as house:
        house.step(100, {"Q": 0})
        for action, error, words in [
            (lambda: house.step(9000, {"Q": 1e6}), FmuError, "T = 400"),
            (lambda: house.step(10, {"Q": math.nan}), InputError, "Q: 'nan'"),
            (lambda: house.step(10, {"q": 1}), InputError, "'q' is no input. Did you mean Q?"),
            (lambda: house.step(-1), InputError, "0 or more"),
            (lambda: house.set({"Q": 9, "room.T": 20}), FmuError, "T = 20"),
            (
                lambda: house.set({"Q": 9, "room.T_start": 300}),
                InputError,
                "Give it in the settings",
            ),
            (lambda: house["room.t"], InputError, r"Did you mean room\.T\?"),
        ]:
            with pytest.raises(error, match=words):
                action()
            assert (house.time, house["Q"], house["room.T"]) == (100, 0, after(100))
        assert house.step(900)["room.T"] == after(1000)


@pytest.mark.parametrize("kind", ["python", "fmi1", "fmi2", "fmi3"])
def test_each_kind_of_our_fmus_lets_a_state_be_set(fmu, kind):
    with Simulation(fmu(f"{EXAMPLES / 'tank.py'}:Tank", kind), settings={"Q_heater": 0}) as tank:
        tank.step(600)
        tank.set({"T": 350})
        assert tank.step(2e5)["T"] == after(2e5, 350, 293.15, 2e5)


def test_a_state_goes_to_another_process(fmu):
    path = fmu(f"{EXAMPLES / 'tank.py'}:Tank")
    code = f"""import pickle, sys, mediafmu
tank = mediafmu.Simulation({str(path)!r})
tank.restore(pickle.load(sys.stdin.buffer))
print(tank.step(3600)["T"], tank.time)"""
    with Simulation(path, settings={"UA": 5}) as tank:
        tank.step(3600)
        printed = subprocess.check_output(
            [sys.executable, "-c", code], input=pickle.dumps(tank.save())
        )
        assert printed.decode().split() == [repr(tank.step(3600)["T"]), "7200.0"]


def test_the_state_of_another_model_is_refused(mass):
    twin = replace(mass, equations=lambda Q, T_out, UA, T: {"der_T": 0 * T})
    with Simulation(mass) as one, Simulation(twin) as other:
        with pytest.raises(InputError, match="belongs to Mass, whose equations"):
            one.restore(other.save())
        assert one.step(1000)["T"] == after(1000)


def test_what_another_makers_fmu_cannot_do_is_said(lag):
    with Simulation(lag(), settings={"v": 1}) as theirs:
        assert theirs.step(1, {"u": 3}) == pytest.approx({"x": 1 - 1 / math.e, "y": 3, "steps": 1})
        with pytest.raises(FmuError, match="Lag does not declare canGetAndSetFMUstate"):
            theirs.save()
        with pytest.raises(InputError, match="In Co-Simulation, Lag lets no state be set"):
            theirs.set({"x": 0})
        with pytest.raises(InputError, match=r"y is no input, parameter or state .* states are x"):
            theirs.set({"y": 0})
        theirs.set({"u": 4})
        assert theirs["y"] == 4
    with Simulation(lag(), settings={"fails_at": 1}) as theirs:
        with pytest.raises(FmuError, match="The pipe has burst"):
            theirs.step(2)
        with pytest.raises(FmuError, match=r"cannot go back .* Start a new Simulation"):
            theirs.step(0.5)


def test_another_makers_state_is_set_in_model_exchange(lag):
    with Simulation(lag("ModelExchange")) as theirs:
        theirs.step(1)
        theirs.set({"x": 2})
        assert theirs.step(1)["x"] == pytest.approx(2 / math.e, abs=1e-5)


def test_a_state_that_cannot_be_serialized_stays_in_its_simulation(fmu, repack):
    edit = {
        "modelDescription.xml": lambda x: x.replace(
            'SerializeFMUstate="true"', 'SerializeFMUstate="false"'
        )
    }
    path = repack(fmu(f"{EXAMPLES / 'tank.py'}:Tank"), edit)
    with Simulation(path) as tank, Simulation(path) as other:
        early, first, late = tank.save(), tank.step(600), tank.save()
        tank.restore(early)
        assert tank.step(600) == first
        with pytest.raises(FmuError, match="cannot be pickled"):
            pickle.dumps(late)
        with pytest.raises(InputError, match="within the simulation that saved it"):
            other.restore(late)


def test_a_warning_of_the_model_is_one_of_pythons():
    with Simulation("Air_pTX") as air, pytest.warns(StateWarning, match="At 5 s: .*supersat"):
        air.step(5, {"X": 0.05})
