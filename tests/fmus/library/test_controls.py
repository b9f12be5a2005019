"""The controls, against Dymola and against exact solutions."""

import numpy as np
import pytest

from media.ops import where
from mediafmu import FmuError, System, build, run

both_interfaces = pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])


def signals(time):
    return {
        "pulse": where(time % 0.25 < 0.125, 0.5, -0.5),
        "saw": time % 10,
        "step": where(time >= 2, 1.0, 0.0),
    }


LIMITS = {"k": 1, "Ti": 1, "yMin": -1, "u_m": 0}
Controls = System(
    name="Controls",
    parts={
        "in_": signals,
        **dict.fromkeys(("pi", "pid", "direct"), "PID"),
        **{name.lower(): name for name in ("Hysteresis", "Timer", "Sampler", "Lag", "Slew")},
    },
    settings={
        **{f"{part}.{key}": x for part in ("pi", "pid", "direct") for key, x in LIMITS.items()},
        "pid.Td": 1,
        "direct.reverseActing": False,
        "hysteresis.uLow": 3,
        "hysteresis.uHigh": 6,
        "timer.t": 2.45,
        "sampler.period": 3,
        "lag.tau": 4,
        "slew.rate": 0.125,
    },
    connections=[
        *(("in_.pulse", f"{part}.u_s") for part in ("pi", "pid", "direct")),
        ("in_.saw", "hysteresis.u"),
        ("hysteresis.y", "timer.u"),
        ("in_.saw", "sampler.u"),
        ("in_.step", "lag.u"),
        ("in_.step", "slew.u"),
    ],
)


@pytest.fixture(scope="module")
def controls(tmp_path_factory):
    folder = tmp_path_factory.mktemp("controls")
    return build(Controls, folder, kinds=["fmi2"], platforms=["native"])[0].path


@both_interfaces
def test_the_pid_against_dymola(shared, controls, interface):
    dymola = np.genfromtxt(shared / "plant" / "pid.csv", delimiter=",", names=True)
    ours = run(controls, stop=1, step=0.01, interface=interface).result.outputs
    between = np.arange(101) % 25 != 0  # Dymola's rows on a jump hold the value before it
    for part, column, sign in (("pi", "y_PI", 1), ("pid", "y_PID", 1), ("direct", "y_PI", -1)):
        assert sign * ours[f"{part}.y"][between] == pytest.approx(dymola[column][between], abs=1e-5)


@both_interfaces
def test_the_others_against_exact_solutions(controls, interface):
    result = run(controls, stop=29.6, step=0.37, interface=interface).result
    t, ours = result.time, result.outputs
    expected = {
        "hysteresis.y": t % 10 > 6,
        "timer.y": np.maximum(t % 10 - 6, 0),
        "timer.passed": t % 10 > 8.45,
        "sampler.y": t // 3 * 3 % 10,
        "lag.y": 1 - np.exp(-np.maximum(t - 2, 0) / 4),
        "slew.y": np.clip((t - 2) / 8, 0, 1),
    }
    for name, values in expected.items():
        assert ours[name] * 1.0 == pytest.approx(values * 1.0, abs=1e-5), name


def test_a_band_that_is_upside_down_is_refused(controls):
    with pytest.raises(FmuError, match=r"hysteresis\.uHigh = 2 .* 3"):
        run(controls, stop=1, settings={"hysteresis.uHigh": 2})
