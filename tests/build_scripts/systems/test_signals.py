"""Functions as parts, and signals that take their units from their connections."""

import pytest
from fmpy import read_model_description

from mediafmu import BlockError, InputError, System, build, run


def heating(**settings):
    return System(
        name="Heating",
        parts={
            "tank": "Water_volume",
            "stat": "Hysteresis",
            "lag": "Lag",
            "fire": lambda warm, Q_max=2000: {"Q": Q_max * (1 - warm), "is_on": warm == 0},
        },
        settings={"stat.uLow": "19degC", "stat.uHigh": "70degF", **settings},
        connections=[
            ("tank.T", "lag.u"),
            ("lag.y", "stat.u"),
            ("stat.y", "fire.warm"),
            ("fire.Q", "tank.Q_flow"),
        ],
    )


def test_units_pass_along_the_connections(tmp_path):
    (archive,) = build(heating(), tmp_path, kinds=["fmi2"], platforms=["native"])
    found = {v.name: v for v in read_model_description(archive.path).modelVariables}
    assert [found[name].unit for name in ("stat.uLow", "lag.y", "fire.Q")] == ["K", "K", "W"]
    assert float(found["stat.uHigh"].start) == pytest.approx(294.26111)
    assert (found["fire.is_on"].type, found["stat.y"].type) == ("Boolean", "Boolean")
    assert run(archive.path, stop=1).result.outputs["fire.Q"][0] == 2000


def test_a_setting_in_another_unit_is_refused(tmp_path):
    with pytest.raises((BlockError, InputError), match=r"stat\.uLow.*kW"):
        build(heating(**{"stat.uLow": "19kW"}), tmp_path, kinds=["fmi2"])


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda u: 2 * u, "must return a dict"),
        (lambda *u: {"y": u[0]}, "must name each of its arguments"),
        (lambda u: {"y": 1 if u > 0 else 0}, "where"),
    ],
)
def test_a_function_that_cannot_be_a_part(tmp_path, function, message):
    with pytest.raises((BlockError, InputError), match=f"(?s)gain.*{message}"):
        build(System(name="Bad", parts={"gain": function}), tmp_path, kinds=["fmi2"])
