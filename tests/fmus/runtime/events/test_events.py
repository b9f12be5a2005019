"""Discrete variables, resets and switches, against solutions in closed form."""

import math
import re
from ctypes import c_double, c_int, c_uint

import pytest

from media.ops import minimum
from mediafmu import InputError, System, run

CO_SIMULATION = [(kind, "CoSimulation") for kind in ("fmi1", "fmi2", "fmi3")]
MODEL_EXCHANGE = [(kind, "ModelExchange") for kind in ("fmi2", "fmi3")]
everywhere = pytest.mark.parametrize(("kind", "interface"), CO_SIMULATION + MODEL_EXCHANGE)
both_interfaces = pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])
both_solvers = pytest.mark.parametrize("kind", ["python", "fmi2"])
DAY, YEAR = 86400.0, 365 * 86400.0


def starts_of_the_heater(count, band=2.0):
    """The room has a time constant of 2000 s, and would settle at 0 or at 30 °C."""
    low, high = 20 - band / 2, 20 + band / 2
    cycle = 2000 * (math.log((30 - low) / (30 - high)) + math.log(high / low))
    return 2000 * math.log(20 / low) + (count - 1) * cycle


def time_in(message):
    return float(re.search(r"The time is (\S+) s", message)[1])


@everywhere
@pytest.mark.parametrize("steps", [1, 97])
def test_a_thermostat_switches_on_time_whatever_the_step(started, kind, interface, steps):
    room = started("Room", kind, interface)
    for i in range(steps):
        room.step(i * 2e4 / steps, (i + 1) * 2e4 / steps)
    assert room["starts"] == 34
    assert room["since"] == pytest.approx(starts_of_the_heater(34), abs=0.2)


def test_a_plant_that_switches_every_ten_seconds_just_runs(started):
    room = started("Room", "fmi2", band=0.0666)
    for hour in range(240):
        room.step(3600.0 * hour, 3600.0 * (hour + 1))
    assert room["starts"] > 43_000
    assert room["since"] == pytest.approx(starts_of_the_heater(room["starts"], 0.0666), abs=0.1)


@everywhere
def test_a_reset_state(started, kind, interface):
    ball = started("Ball", kind, interface)
    ball.step(0, 2.25)  # it lands at 1 s and at 2 s
    assert (ball["bounces"], ball["h"], ball["v"]) == pytest.approx((2, 0.3125, 0), abs=1e-5)


@pytest.mark.parametrize(("kind", "interface"), CO_SIMULATION)
def test_booleans_go_in_and_out_and_a_read_leaves_no_mark(started, kind, interface):
    room = started("Room", kind, T_start=280.0)
    assert (room["on"], room["starts"], room["is_cold"]) == (True, 1, True)
    for enabled in (False, True):
        room.set({"enabled": enabled})
        assert (room["on"], room["starts"]) == (enabled, 1)
    for time, enabled in enumerate((False, True)):
        room.set({"enabled": enabled})
        room.step(time, time + 1)
    assert (room["on"], room["starts"], room["since"]) == (True, 2, 1)


@pytest.mark.parametrize("kind", ["fmi2", "fmi3"])
def test_saving_and_resetting_include_the_discrete_variables(started, kind):
    room = started("Room", kind, on_start=True)
    room.step(0, 1000)
    state = room.state_call("deserialize", room.state_call("serialize", room.state_call("get")))
    seen = []
    for _ in range(2):
        room.fmu.doStep(1000, 5000)
        seen.append([room[name] for name in ("T", "on", "starts", "since")])
        room.state_call("set", state)
    assert seen[0] == seen[1]
    assert seen[0][2] > room["starts"]
    room.fmu.reset()
    room.initialize(0.0, {})
    assert (room["on"], room["starts"]) == (False, 0)


@pytest.mark.parametrize("kind", ["fmi2", "fmi3"])
def test_in_model_exchange_nothing_switches_between_events(started, kind):
    room = started("Room", kind, "ModelExchange")
    fmu, count = room.fmu, room.model.description.numberOfEventIndicators
    indicators = (c_double * count)()

    def sides():
        fmu.getEventIndicators(indicators, count)
        return [z > 0 for z in indicators]

    before = sides()
    fmu.setContinuousStates((c_double * 1)(290.0), 1)
    assert sides() != before
    assert (room["on"], room["is_cold"], room["der(T)"] < 0) == (False, False, True)
    assert fmu.completedIntegratorStep()[0]
    fmu.enterEventMode()
    room.settle_event()
    assert (room["on"], room["is_cold"], room["der(T)"] > 0) == (True, True, True)
    assert not fmu.completedIntegratorStep()[0]


@pytest.mark.parametrize(
    ("kind", "interface"), [("python", "CoSimulation"), ("fmi2", "CoSimulation")]
)
def test_one_step_of_a_day_misses_no_pulse(started, kind, interface):
    pulses = started("Pulses", kind, interface)
    pulses.step(0, DAY)
    expected = {
        "shower": 12,
        "window": 3600,
        "narrow": 10,
        "curved": 1e6 * math.log(1.9 / 1.899),
        "smooth": 600,
        "wave": DAY * math.acos(0.999) / math.pi,
        "root": 1e4 * 5 / 3,
    }
    expected |= {"apex": 2000} if kind != "python" else {}
    assert {name: pulses[name] for name in expected} == pytest.approx(expected, rel=2e-5)


@pytest.mark.parametrize("kind", ["fmi2", "fmi3"])
def test_model_exchange_announces_a_pulse(started, kind):
    pulses = started("Pulses", kind, "ModelExchange")
    assert pulses.stepping.next_event == 25200
    pulses.step(0, 3 * DAY)
    assert (pulses["shower"], pulses["window"]) == pytest.approx((36, 3600), rel=1e-6)


@both_solvers
def test_a_long_step_damps_no_growth(started, kind):
    growth = started("Growth", kind)
    growth.step(0, DAY)
    assert (growth["a"], growth["b"]) == pytest.approx((350, 350), abs=1e-3)
    assert growth["y"] == pytest.approx(1 / (1 + 1e7 * math.exp(-DAY / 4000)), abs=1e-4)
    for day in range(1, 7):
        growth.step(day * DAY, (day + 1) * DAY)
    assert (growth["x"], growth["y"]) == pytest.approx((1, 1), abs=1e-6)


@pytest.mark.parametrize(
    ("kind", "interface"), [("python", "CoSimulation"), *CO_SIMULATION, *MODEL_EXCHANGE]
)
def test_a_state_on_a_switch_fails_with_the_switch_and_the_cure(started, kind, interface):
    sliding = started("Sliding", kind, interface)
    message, _ = sliding.failure(lambda: sliding.step(0, YEAR))
    assert re.search(r"The switch T < 293\.15 flips .* Hysteresis", message)
    assert time_in(message) == pytest.approx(2000 * math.log(2), abs=0.1)
    assert interface == "ModelExchange" or sliding["T"] == 283.15


def test_the_python_kind_names_what_it_cannot_do(fmu, request):
    with pytest.raises(InputError, match=r"no events .* bounces"):
        fmu(f"{request.path.with_name('problems.py')}:Ball", "python")


def test_a_ball_that_comes_to_rest_chatters(started):
    ball = started("Ball", "fmi2")
    message, _ = ball.failure(lambda: ball.step(0, 4))
    assert re.match(r"(v|bounces) chatters", message)
    assert (time_in(message), ball["h"]) == pytest.approx((3, 5), abs=1e-3)


@both_interfaces
def test_an_iteration_that_never_settles_names_its_variable(started, interface):
    restless = started("Restless", "fmi2", interface)
    message, _ = restless.failure(lambda: restless.step(0, 2e5))
    assert message.startswith("flag changes again and again")
    assert time_in(message) == pytest.approx(1e5)
    assert interface == "ModelExchange" or (restless["c"], restless["flag"]) == (0, False)


@both_interfaces
@pytest.mark.parametrize("start", [0.0, 3e7])
def test_a_row_at_a_sample_holds_that_sample(started, interface, start):
    sampled, time = started("Sampled", "fmi2", interface, time=start), start
    for i in range(1, 300):
        time, before = start + i / 10, time
        sampled.step(before, time)
        assert sampled["sampler.y"] == pytest.approx(time, abs=1e-7)
        assert sampled["sampler.number"] == 10 * start + i


@pytest.mark.slow
def test_a_sampler_does_not_drift_in_a_year(started):
    sampled = started("Sampled", "fmi2")
    sampled.step(0, YEAR + 0.05)
    assert (sampled["sampler.number"], sampled["sampler.y"]) == (10 * YEAR, YEAR)


@pytest.mark.parametrize("kind", ["fmi1", "fmi2"])
def test_an_input_follows_its_derivative_through_one_step(started, kind):
    ramp = started("Integrator", kind)
    reference, order = (c_uint * 1)(ramp.reference("u")), (c_int * 1)(1)
    for time, slope in ((0, 2.6), (500, -2.6)):
        # FMPy's own method for FMI 1.0 calls the wrong function.
        arguments = (ramp.fmu.component, reference, 1, order, (c_double * 1)(slope))
        ramp.fmu._call(f"{kind}SetRealInputDerivatives", *arguments)
        ramp.fmu.doStep(time, 500)
    ramp.fmu.doStep(1000, 500)
    assert (ramp["u"], ramp["x"], ramp["y"]) == pytest.approx((0, 650_000, 500), rel=1e-8)


def test_conditions_divide_as_numbers():
    parts = {"a": lambda u=3.0: {"y": minimum((u < 1) / (u > 2), 5)}}
    done = run(System(name="Ratio", parts=parts), settings={"a.u": 0}, stop=1)
    assert done.result.outputs["a.y"][0] == 5
