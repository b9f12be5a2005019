"""How every FMU behaves, whichever its kind."""

import math

import pytest

from fmus.catalogue import blocks
from media import StateError

ALL_KINDS = ["python", "fmi1", "fmi2", "fmi3"]
every_kind = pytest.mark.parametrize("kind", ALL_KINDS)
since_fmi2 = pytest.mark.parametrize("kind", ["python", "fmi2", "fmi3"])


def h_at(T, X=0.01):
    return (T - 273.15) * (1006 * (1 - X) + 1860 * X) + 2501014.5 * X


@every_kind
def test_outputs_match_the_inputs_with_or_without_a_step(instantiate, kind):
    air = instantiate("Air_pTX", kind)
    assert air["h"] == pytest.approx(45300.945)
    air.set({"T": 300.0})
    assert air["h"] == pytest.approx(h_at(300))
    air.set({"X": 0.002})
    air.step(0, 1)
    assert (air["h"], air["T"]) == pytest.approx((h_at(300, 0.002), 300))


@since_fmi2
def test_placeholder_zeros_only_warn_while_initializing(instantiate, kind):
    air = instantiate("Air_pTX", kind, initialize=False)
    air.fmu.enterInitializationMode()
    assert air["h"] == pytest.approx(45300.945)
    air.set({"T": 300.0})
    air.set({"T": 0.0})
    air.set({"p": 0.0})
    assert (air["h"], air["d"], air["T"]) == pytest.approx((h_at(300), 1.2, 0))
    (warning,) = air.warnings
    assert "T = 0 K" in warning
    air.fmu.exitInitializationMode()
    air.set({"T": 310.0, "p": 1e5})
    assert air["h"] == pytest.approx(h_at(310))


INVALID = [
    ("Air_pTX", {"T": 20.0}, ["T = 20 K", "200 K", "°C"]),
    ("Air_pTX", {"X": -2e-5}, ["X = -2e-05 kg/kg", "-1e-05 kg/kg"]),
    ("Air_pTX", {"X": 1.0}, ["vapour pressure"]),
    ("Air_pTX", {"p": -math.inf}, ["p = -inf Pa", "finite"]),
    ("Air_pTX", {"T_max": 290.0}, ["T = 293.15 K", "290 K"]),
    ("Air_pTphi", {"phi": 50.0}, ["phi = 50 is above its maximum of 1.1.", "per cent (%)"]),
    ("Air_pTphi", {"phi": -math.nan}, ["phi = nan is not a finite number"]),
    ("Air_pTphi", {"p": 1013.25}, ["p = 1013.25 Pa", "hPa"]),
    ("Air_pTphi", {"T": 374.15, "phi": 1.0}, ["p = 101325 Pa", "vapour pressure of 10"]),
    ("Air_pTTwet", {"p": 84e3, "T": 311.15, "T_wet": 277.15}, ["T_wet = 277.15 K", "of 285."]),
    ("Air_phX", {"h": 1e6}, ["T = 1234.", "423.15 K"]),
    ("Water_junction", {"T_2": 60.0}, ["T_2 = 60 K", "°C"]),
    ("LinearFluid_pT", {"cp_const": 0.0}, ["cp_const = 0 J/(kg.K)"]),
    ("PropyleneGlycolWater_pT", {"T": 265.0, "X_a": 0.1}, ["freezing point of 270."]),
]


@every_kind
@pytest.mark.parametrize(("block", "values", "phrases"), INVALID)
def test_an_invalid_state_fails_the_step_and_the_read(instantiate, kind, block, values, phrases):
    instance = instantiate(block, kind)
    instance.set(values)
    with pytest.raises(StateError) as in_python:
        blocks()[block](**values)
    for action in (lambda: instance.step(0, 1), lambda: instance[blocks()[block].outputs[0].name]):
        message, status = instance.failure(action)
        assert (message, status) == (str(in_python.value), 4 if kind == "python" else 3)
        assert [phrase for phrase in phrases if phrase not in message] == []
    instance.set(blocks()[block].start_values())
    assert instance.step(0, 1)


@every_kind
def test_an_output_that_is_not_finite_fails_its_read(instantiate, kind):
    fluid = instantiate("LinearFluid_pT", kind)
    fluid.set({"p": 0.0})
    assert fluid.failure(lambda: fluid["gamma"])[0] == "gamma = inf is not a finite number."


@every_kind
@pytest.mark.parametrize("X", [0.0, -1e-5])
def test_dry_air_and_overshoot_are_valid(instantiate, kind, X):
    air = instantiate("Air_pTX", kind)
    air.set({"X": X})
    assert all(math.isfinite(air[output.name]) for output in blocks()["Air_pTX"].outputs)
    assert (air["T_dew"], air["T_frost"], air.warnings) == (173.15, 173.15, [])


@every_kind
@pytest.mark.parametrize(
    ("block", "values", "phrase"),
    [
        ("Air_pTW", {"W": 0.02}, "phi = 1.349"),
        ("Air_pTphi", {"phi": 1.1}, "supersaturated"),
        ("Air_pTX", {"p": 1013.0}, "hPa"),
    ],
)
def test_a_doubtful_state_is_computed_with_one_warning(instantiate, kind, block, values, phrase):
    air = instantiate(block, kind)
    for time in range(3):
        air.set(values)
        air.step(time, time + 1)
        assert math.isfinite(air["T_wet"])
    (warning,) = air.warnings
    assert phrase in warning


@every_kind
def test_saturated_air_does_not_warn(instantiate, kind):
    air = instantiate("Air_pTTwet", kind)
    for T in range(275, 370):
        air.set({"T": T, "T_wet": T})
        assert air["phi"] == pytest.approx(1, rel=1e-12)
    assert air.warnings == []


@every_kind
def test_parameters_are_tunable(instantiate, kind):
    fluid = instantiate("LinearFluid_pT", kind)
    fluid.set({"T": 308.15})
    before = fluid["h"], fluid["dd_dT_p"]
    fluid.set({"cp_const": 4281.885502948856, "constant_jacobian": False})
    assert fluid["h"] - before[0] == pytest.approx(1000)
    assert fluid["dd_dT_p"] / before[1] == pytest.approx(1 - 10 * 2.5713e-4)
    assert fluid["constant_jacobian"] is False


@every_kind
def test_reset_equals_a_new_instance_and_instances_share_nothing(instantiate, kind):
    air, other = instantiate("Air_pTX", kind), instantiate("Air_pTX", kind)
    air.set({"X": 0.05, "T_min": 250.0})
    air.step(0, 1)
    assert (other["h"], other.warnings) == (pytest.approx(45300.945), [])
    air.fmu.reset()
    air.initialize(0.0, {})
    assert (air["h"], air["T_min"]) == (pytest.approx(45300.945), 200)
    air.set({"X": 0.05})
    air.step(0, 1)
    assert len(air.warnings) == 2


@since_fmi2
def test_a_state_rolls_back_and_travels_as_bytes(instantiate, kind):
    air, other = instantiate("Air_pTX", kind), instantiate("Air_pTX", kind, initialize=False)
    air.set({"T": 300.0, "T_max": 305.0})
    state = air.state_call("get")
    air.set({"T": 290.0})
    assert air["h"] == pytest.approx(h_at(290))
    air.state_call("set", state)
    other.state_call("set", other.state_call("deserialize", air.state_call("serialize", state)))
    air.state_call("free", state)
    for instance in (air, other):
        assert instance.step(0, 1)
        assert (instance["h"], instance["T_max"]) == pytest.approx((h_at(300), 305))


@since_fmi2
def test_a_damaged_or_foreign_state_is_refused(instantiate, kind):
    air, water = instantiate("Air_pTX", kind), instantiate("Water_pT", kind)
    good, foreign = (x.state_call("serialize", x.state_call("get")) for x in (air, water))
    flipped = [good[:i] + bytes([good[i] ^ 4]) + good[i + 1 :] for i in range(0, len(good), 7)]
    for data in (*flipped, good[:-1], good + b" ", b"x", foreign):
        restore = lambda: air.state_call("set", air.state_call("deserialize", data))  # noqa: B023, E731
        assert "damaged" in air.failure(restore)[0]
    assert air["h"] == pytest.approx(45300.945)


@every_kind
def test_a_wrong_call_is_an_error_and_no_crash(instantiate, kind):
    air = instantiate("Air_pTX", kind, initialize=False)
    real = "Float64" if kind == "fmi3" else "Real"
    assert "not allowed" in air.failure(lambda: air.step(0, 1))[0]
    air.initialize(0.0, {})
    for reference in (1, 999, 1003, 2002, 3028, 2**31 - 1):
        get = lambda: getattr(air.fmu, f"get{real}")([reference])  # noqa: B023, E731
        assert f"value reference {reference} " in air.failure(get)[0]
    assert "value reference" in air.failure(lambda: air.set({"h": 1.0}))[0]
    assert "value reference" in air.failure(lambda: air.fmu.getBoolean([air.reference("T")]))[0]
    assert "step size" in air.failure(lambda: air.step(1, 0))[0]
    air.fmu.terminate()
    assert air["h"] == pytest.approx(45300.945)
    assert "terminated" in air.failure(lambda: air.set({"T": 300.0}))[0]


@pytest.mark.parametrize("kind", ["fmi2", "fmi3"])
def test_model_exchange_lets_the_solver_retry(instantiate, kind):
    air = instantiate("Air_pTX", kind, "ModelExchange")
    air.set({"T": 500.0})
    assert air.failure(lambda: air["h"]) == ("T = 500 K is above its maximum of 423.15 K.", 2)
    air.fmu.enterEventMode()
    assert air.failure(lambda: air["h"])[1] == 3
    air.set({"T_max": 600.0})
    air.settle_event()
    assert air["h"] == pytest.approx(h_at(500))
    air.set({"T_max": 450.0})  # CasADi tunes parameters without an event
    assert air.failure(lambda: air["h"]) == ("T = 500 K is above its maximum of 450 K.", 2)
