"""How an FMU with states fails, goes back and describes itself."""

import math
import re
from ctypes import c_double

import pytest

every_kind = pytest.mark.parametrize("kind", ["python", "fmi1", "fmi2", "fmi3"])
since_fmi2 = pytest.mark.parametrize("kind", ["python", "fmi2", "fmi3"])
both_solvers = pytest.mark.parametrize("kind", ["python", "fmi2"])
compiled = pytest.mark.parametrize("kind", ["fmi2", "fmi3"])


def number_after(words, message):
    return float(re.search(rf"{words} (\S+) ", message)[1])


@every_kind
def test_a_state_that_leaves_its_range_fails_the_step_and_changes_nothing(started, kind):
    tank, untouched = started("Tank", kind), started("Tank", kind)
    for instance in (tank, untouched):
        instance.step(0, 1000)
    T = tank["T"]
    tank.set({"Q_flow": 1e4})
    message, _ = tank.failure(lambda: tank.step(1000, 1e5))
    assert re.fullmatch(r"T = 373\.15\d+ K is above its maximum of 373\.15 K\. The .*", message)
    exact = 1000 + 2e5 * math.log((5293.15 - T) / (5293.15 - 373.15))
    assert number_after("The time is", message) == pytest.approx(exact, abs=0.05)
    tank.set({"Q_flow": 0.0})
    assert tank["T"] == T
    for instance in (tank, untouched):
        instance.step(1000, 1e5)
    assert tank["T"] == untouched["T"]


@both_solvers
@pytest.mark.parametrize(
    ("case", "phrase", "time"),
    [
        (1, "grows without bound", 1),
        (2, "grows without bound", 100 * math.log(10)),
        (3, "sits on a switch", 1),
        (8, "der_y = nan", 1),
    ],
)
def test_a_solution_that_ends_fails_with_its_cause(started, kind, case, phrase, time):
    awkward = started("Awkward", kind, case=case)
    message, _ = awkward.failure(lambda: awkward.step(0, 1000))
    assert phrase in message
    assert number_after("The time is", message) == pytest.approx(time, rel=0.02)
    assert awkward["y"] == 1


@every_kind
def test_a_step_begins_where_the_last_one_ended(started, kind):
    tank = started("Tank", kind, time=1e6)
    tank.fmu.doStep(1e6, 0.1)
    tank.fmu.doStep(1e6 + 0.1 + 3e-9, 0.0)
    tank.fmu.doStep(1e6 + 0.1 - 1e-6, 3600.0)
    for time in (1e6, 1e6 + 3601, math.nan):
        message, _ = tank.failure(lambda: tank.fmu.doStep(time, 1.0))  # noqa: B023
        assert "but the last one ended at 1003600.1 s" in message
    assert "not finite" in tank.failure(lambda: tank.fmu.doStep(1003600.1, math.inf))[0]


@since_fmi2
def test_a_repeated_step_gives_the_same_bits(started, kind):
    first, second = started("VanDerPol", kind), started("VanDerPol", kind, tolerance=1e-3)
    first.step(0, 0.3)
    state = first.state_call("get")
    second.state_call("set", second.state_call("deserialize", first.state_call("serialize", state)))
    first.step(0.3, 0.6)
    expected = first["x"], first["v"]
    first.state_call("set", state)
    for instance in (first, second):
        instance.step(0.3, 0.6)
        assert (instance["x"], instance["v"]) == expected


@every_kind
def test_reset_equals_a_new_instance(started, kind):
    used, new = (
        started("Tank", kind, time=50.0, tolerance=1e-3, T_start=300.0),
        started("Tank", kind),
    )
    used.step(50, 1e6)
    used.fmu.reset()
    used.initialize(0.0, {})
    for instance in (used, new):
        instance.step(0, 4e5)
    assert used["T"] == new["T"]


@every_kind
def test_a_start_is_fixed_and_the_other_parameters_are_tunable(started, kind):
    tank = started("Tank", kind, T_start=303.15)
    assert (tank["T"], tank["der(T)"]) == pytest.approx((303.15, -20 / 4e5))
    assert "not allowed" in tank.failure(lambda: tank.set({"T_start": 300.0}))[0]
    assert "value reference" in tank.failure(lambda: tank.set({"der(T)": 1.0}))[0]
    tank.set({"UA": 4.0})
    tank.step(0, 1e5)
    assert tank["T"] == pytest.approx(293.15 + 10 / math.e, abs=4e-4)


@every_kind
def test_states_move_on_with_the_last_valid_value_of_a_placeholder(started, kind):
    tank = started("Tank", kind, T_amb=303.15)
    tank.set({"T_amb": 0.0, "Q_flow": 20.0})
    tank.step(0, 2e5)
    assert tank["T"] == pytest.approx(313.15 + 10 / math.e, abs=4e-4)
    assert "Is it connected?" in tank.failure(lambda: tank.step(2e5, 3e5))[0]


@compiled
def test_model_exchange_gives_states_nominals_and_an_exact_jacobian(started, kind):
    robertson = started("Robertson", kind, "ModelExchange")
    fmu, vector = robertson.fmu, (c_double * 3)(0.5, 1e-5, 0.25)
    fmu.setContinuousStates(vector, 3)
    states = [robertson.reference(name) for name in "abc"]
    rates = [robertson.reference(f"der({name})") for name in "abc"]
    columns = [fmu.getDirectionalDerivative(rates, [state], [1.0]) for state in states]
    expected = [[-0.04, 0.04, 0], [2500, -3100, 600], [0.1, -0.1, 0]]
    assert columns == [pytest.approx(column, rel=1e-14) for column in expected]
    getattr(fmu, "getDerivatives" if kind == "fmi2" else "getContinuousStateDerivatives")(vector, 3)
    assert list(vector) == pytest.approx([0.005, -0.008, 0.003])
    fmu.getNominalsOfContinuousStates(vector, 3)
    assert list(vector) == [1e-8, 1e-13, 1]


@compiled
def test_a_start_may_be_set_in_an_event_at_the_start_time_as_openmodelica_does(started, kind):
    tank = started("Tank", kind, "ModelExchange", time=50.0)
    fmu, state = tank.fmu, (c_double * 1)()
    set_reals = fmu.setReal if kind == "fmi2" else fmu.setFloat64
    start = [tank.reference("T_start")]
    fmu.enterEventMode()
    set_reals(start, [303.15])
    fmu.getContinuousStates(state, 1)
    assert (state[0], tank["T_start"]) == (303.15, 303.15)
    assert tank["der(T)"] == pytest.approx(-20 / 4e5)
    fmu.enterContinuousTimeMode()
    fmu.setTime(51.0)
    fmu.enterEventMode()
    assert "not allowed" in tank.failure(lambda: set_reals(start, [300.0]))[0]


@compiled
def test_a_solver_of_model_exchange_may_try_an_invalid_state(started, kind):
    tank = started("Tank", kind, "ModelExchange")
    tank.fmu.setContinuousStates((c_double * 1)(400), 1)
    assert tank.failure(lambda: tank["der(T)"]) == (
        "T = 400 K is above its maximum of 373.15 K.",
        2,
    )
    tank.fmu.setContinuousStates((c_double * 1)(300), 1)
    assert tank["der(T)"] == pytest.approx(-2 * 6.85 / 4e5)


@since_fmi2
def test_the_model_structure_is_exact(started, kind):
    def listed(unknowns):
        return {u.variable.name: {v.name for v in u.dependencies} for u in unknowns}

    tank = started("Tank", kind).model.description
    C, UA = ({"C"}, {"UA"}) if kind == "fmi3" else (set(), set())
    assert listed(tank.outputs) == {"T": {"T"}, "Q_loss": {"T", "T_amb", *UA}}
    assert listed(tank.derivatives) == {"der(T)": {"T", "T_amb", "Q_flow", *UA, *C}}
    assert listed(tank.initialUnknowns)["Q_loss"] == {"T_start", "T_amb", "UA"}
    assert tank.derivatives[0].variable.derivative.name == "T"
    assert listed(started("Robertson", kind).model.description.derivatives)["der(c)"] == {"b"}
