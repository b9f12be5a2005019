"""Files as parts."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mediafmu
from mediafmu import Block, FmuError, InputError, System, Variable, build, run

ROWS = "time [h],Q [kW],T [degC],y\n0,1,20,0\n1,3,20,1\n1,5,20,1\n3,1,30,0\n"
Meter = Block(
    name="Meter",
    inputs=[Variable("Q", "W", start=0)],
    states=[Variable("E", "J", start=0, nominal=1e6)],
    equations=lambda Q: {"der_E": Q},
)


@pytest.fixture
def file(tmp_path):
    def write(text=ROWS):
        (tmp_path / "gains.csv").write_text(text)
        return tmp_path / "gains.csv"

    return write


@pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])
def test_one_long_step_integrates_each_interpolation_exactly(file, interface):
    ways = {"linear": 2 + 6, "hold": 1 + 10, "ends": 3 + 2}  # kWh in three hours
    system = System(
        name="Metered",
        parts={way: mediafmu.table(file(), interpolate=way, repeat=True) for way in ways}
        | {f"{way}_meter": Meter for way in ways},
        connections=[(f"{way}.Q", f"{way}_meter.Q") for way in ways],
    )
    outputs = run(system, stop=30 * 3600, step=30 * 3600, interface=interface).result.outputs
    for way, energy in ways.items():
        assert outputs[f"{way}_meter.E"][-1] == pytest.approx(10 * energy * 3.6e6, rel=1e-6)


@pytest.mark.parametrize("kind", ["fmi1", "fmi3"])
def test_an_archive_carries_its_data_in_si_units(mediafmu, file, tmp_path, kind):
    done = mediafmu("build", file(), "--table", "--kind", kind, "--platform", "native")
    assert done.returncode == 0, done.stderr
    file().unlink()
    archive = tmp_path / "dist" / kind / "gains.fmu"
    outputs = run(archive, stop=10800, step=1800).result.outputs
    assert outputs["Q"] == pytest.approx([1e3, 2e3, 5e3, 4e3, 3e3, 2e3, 1e3])
    assert outputs["T"][[0, 4]] == pytest.approx([293.15, 298.15])
    with pytest.raises(FmuError, match=r"past the last row of gains\.csv"):
        run(archive, stop=11000)


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(1, 9), st.integers(-2, 2)), min_size=2), st.floats(0, 1))
def test_a_table_is_numpys_interpolation(tmp_path_factory, rows, share):
    time, y = np.cumsum([gap for gap, _ in rows]), [x for _, x in rows]
    path = tmp_path_factory.mktemp("table") / "y.csv"
    path.write_text("time,y\n" + "".join(f"{t},{x}\n" for t, x in zip(time, y, strict=True)))
    at = float(time[0] + share * (time[-1] - time[0]))
    assert mediafmu.table(path).equations(at)["y"] == pytest.approx(np.interp(at, time, y))


def test_weather_has_its_four_names_and_repeats(shared, tmp_path):
    weather = mediafmu.table(shared / "weather" / "chicago.epw")
    assert [v.name for v in weather.outputs] == ["p", "T", "phi", "T_dew"]
    (archive,) = build(weather, tmp_path, kinds=["fmi2"], platforms=["native"])
    T = run(archive.path, stop=2 * 8760 * 3600, step=3600).result.outputs["T"]
    listed = np.loadtxt(shared / "weather" / "chicago.epw", delimiter=",", skiprows=8, usecols=6)
    assert T[1:] == pytest.approx(np.tile(listed, 2) + 273.15, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("time,Q\n0,1\n1,\n2,3\n", {}, r"line 3.* Q|Q.*line 3"),
        ("time,Q\n0,1\n", {}, "needs rows at two times"),
        ("time,Q\n2,1\n1,1\n", {}, "line 3"),
        ("time,Q [bogus]\n0,1\n1,1\n", {}, "unknown unit 'bogus'"),
        (ROWS, {"repeat": 3600}, "spans 10800 s, so it cannot repeat every 3600 s"),
        (ROWS, {"interpolate": "cubic"}, "no interpolation 'cubic'"),
    ],
)
def test_what_is_no_table_is_refused(file, text, options, message):
    with pytest.raises(InputError, match=message):
        mediafmu.table(file(text), **options)


@pytest.mark.parametrize("unit", ["kW", "KW", "K W", "kilowatts"])
def test_kilowatts_are_read_however_they_are_spelt(file, unit):
    table = mediafmu.table(file(f"time,Q [{unit}]\n0,1.5\n1,2\n"))
    assert run(table, stop=1).result.outputs["Q"][0] == 1500
