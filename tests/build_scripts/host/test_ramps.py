"""What the inputs do between the rows, against solutions in closed form."""

import numpy as np
import pytest

from mediafmu import (
    Block,
    InputError,
    System,
    Variable,
    assert_matches_reference,
    build,
    check,
    run,
)

Meter = Block(
    name="Meter",
    inputs=[Variable("u", "1", start=0)],
    states=[Variable("x", "1", start=0)],
    equations=lambda u, x: {"der_x": u},
)


@pytest.fixture(scope="module")
def meters(tmp_path_factory):
    built = build(
        Meter,
        tmp_path_factory.mktemp("meter"),
        kinds=["fmi1", "fmi2", "fmi3"],
        platforms=["native"],
    )
    return {one.kind: one.path for one in built}


@pytest.mark.parametrize(
    ("kind", "interface"),
    [("fmi1", "cs"), ("fmi2", "cs"), ("fmi2", "me"), ("fmi3", "cs"), ("fmi3", "me")],
)
@pytest.mark.parametrize(("way", "x"), [("ends", 650_000), ("hold", 0), ("linear", 325_000)])
def test_each_way_gives_its_area(meters, table, kind, interface, way, x):
    rows = table(time=[0, 500, 1000], u=[0, 1300, 0])
    result = run(meters[kind], rows, interface=interface, interpolate=way).result
    assert result.outputs["x"] == pytest.approx([0, x, 650_000], rel=1e-6, abs=1e-3)


@pytest.mark.parametrize("interface", ["cs", "me"])
def test_a_line_jumps_at_a_repeated_time_and_bridges_a_gap(meters, table, interface):
    rows = table(time=[0, 10, 10, 15, 20], u=[0, 2, 6, "", 4])
    x = run(meters["fmi3"], rows, interface=interface, interpolate="linear").result.outputs["x"]
    assert x == pytest.approx([0, 10, 10, np.nan, 60], rel=1e-6, nan_ok=True)


@pytest.mark.parametrize("tau", [0.01, 0.3, 5])
@pytest.mark.parametrize("is_coupled", [False, True])
@pytest.mark.parametrize("takes_slopes", [False, True])
def test_a_lag_follows_a_ramp(lag, table, tau, is_coupled, takes_slopes):
    model, prefix = lag(takes_slopes=takes_slopes), ""
    if is_coupled:
        connections = [("u", "a.u"), ("v", "a.v")]
        model, prefix = System(name="Plant", parts={"a": model}, connections=connections), "a."
    rows, settings = table(time=[0, 1], u=[0, 7], v=[0, 1]), {f"{prefix}tau": tau}
    outputs = run(model, rows, settings=settings, interpolate="linear").result.outputs
    x, y, steps = (outputs[prefix + name][-1] for name in ("x", "y", "steps"))
    assert x == pytest.approx(1 + tau * np.expm1(-1 / tau), abs=1e-11 if takes_slopes else 1e-3)
    assert y == pytest.approx(7)
    # The last step has no length to speak of, and brings the row's own inputs to the outputs.
    assert is_coupled or steps == (2 if takes_slopes else 33)


@pytest.mark.parametrize(("way", "x"), [("hold", 0), ("linear", np.exp(-1))])
def test_a_fixed_step_is_kept(lag, table, way, x):
    done = run(lag(fixed_step=0.05), table(time=[0, 1], u=[0, 1], v=[0, 1]), interpolate=way)
    outputs = done.result.outputs
    assert (outputs["x"][-1], outputs["steps"][-1]) == (pytest.approx(x, abs=1e-3), 20)
    assert "one step late: y." in done.warnings[0]


@pytest.mark.slow
@pytest.mark.parametrize(("way", "interface"), [("hold", "cs"), ("linear", "cs"), ("linear", "me")])
def test_a_reference_records_the_way(tank, table, tmp_path, way, interface):
    rows, path = table(time=[0, 0.5, 2], u=[0, 3, 1]), tmp_path / "ref.csv"
    run(tank(), rows, interpolate=way, interface=interface).write(path)
    assert np.loadtxt(path, delimiter=",", skiprows=1).shape == (3, 7)
    assert check(tank(), path, rows if way == "hold" else None)
    assert not check(tank(), path, interpolate="ends")


@pytest.mark.slow
def test_an_updated_reference_keeps_its_way(tank, table, tmp_path, monkeypatch):
    monkeypatch.setattr("build_scripts.testing.updates_references", True)
    rows, path = table(time=[0, 0.5, 2], u=[0, 3, 1]), tmp_path / "ref.csv"
    for archive, options in ((tank("leaky"), {"interpolate": "hold"}), (tank(), {})):
        with pytest.warns(UserWarning, match="Wrote"):
            assert_matches_reference(archive, path, rows, interface="cs", **options)
    run(tank(), rows, interpolate="hold").write(tmp_path / "run.csv")
    assert path.read_text() == (tmp_path / "run.csv").read_text()


def test_an_unknown_way_is_refused(tank):
    with pytest.raises(InputError, match="ends, hold or linear; got 'cubic'"):
        run(tank(), interpolate="cubic")
