"""`run` on a DataFrame or a dict, and rows that the input does not have."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from mediafmu import Block, FmuError, InputError, Variable, run

Sum = Block(
    name="Sum",
    inputs=[Variable("u", "W", start=0), Variable("on", "1", start=True)],
    states=[Variable("E", "J", start=0)],
    equations=lambda u, on, E: {"der_E": u * on},
)
ON = {"settings": {"on": True}}


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2026-03-29 01:00", periods=3, freq="h", name="when"),
        pd.date_range("2026-03-29 01:00", periods=3, freq="h", tz="Europe/Berlin"),
        pd.period_range("2026-03-29", periods=3, freq="h"),
        pd.to_timedelta([0, 1, 2], "h"),
        pd.Index([0, 3600, 7200], name="time"),
    ],
)
def test_the_index_is_the_time_and_comes_back(index):
    frame = pd.DataFrame({"u [kW]": [0, 1, 2.5], "on": [True, True, False], "note": "x"}, index)
    result = run(Sum, frame).to_frame()
    assert result.index.identical(index)
    assert list(result) == ["u", "on", "E"]
    assert result["E"].tolist() == pytest.approx([0, 3.6e6, 3.6e6])


def test_a_frame_is_read_as_its_file_is(tmp_path):
    times = pd.date_range("2026-07-01", periods=3, freq="h")
    frame = pd.DataFrame({"Dry bulb [degF]": [70, None, 80], "RH [%]": [40, 50, 60]}, times[::-1])
    frame.to_csv(path := tmp_path / "log.csv", index_label="Timestamp")
    from_frame, from_file = (run("Air", x, settings={"p": 1e5}) for x in (frame, path))
    assert from_frame.to_frame()["T"].iloc[0] == pytest.approx(273.15 + 48 / 1.8)
    assert from_frame.to_frame().index.equals(times)
    assert np.array_equal(from_frame.to_frame(), from_file.to_frame(), equal_nan=True)
    assert from_file.to_frame().index.equals(times)
    assert from_frame.warnings == ["No value for T in 1 of 3 rows, first on row 1."]


def test_a_dict_takes_lists_and_single_values():
    result = run(Sum, {"time [min]": [0, 1, 2], "u": np.float32(2), "on": 1}).to_frame()
    assert result["E"].to_dict() == pytest.approx({0: 0, 60: 120, 120: 240})


def test_a_column_of_time_leaves_the_index_as_it_is():
    result = run(Sum, pd.DataFrame({"time": [0, 10], "u": 1}, ["a", "b"]), **ON).to_frame()
    assert result.loc["b", ["time", "E"]].tolist() == pytest.approx([10, 10])


def test_a_frame_or_a_file_that_has_changed_is_read_again(table):
    frame = pd.DataFrame({"time": [0, 10], "u": [1.0, 1.0]})
    for u in (2, 3):
        frame.loc[1, "u"] = u
        for rows in (frame, table(time=[0, 10], u=[1, u])):
            done = run(Sum, rows, **ON)
            assert done.result.outputs["E"][-1] == pytest.approx(10 * u)
            done.result.time[:] = 99  # which must not reach the next run


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([1, 2], "a path, a DataFrame or a dict of arrays, and not list"),
        ({"time": [0, 1], "u": [1, 2, 3]}, "time has 2, u has 3"),
        ({"time": [0, 1], "v": [1, 2]}, "The dict: no column for u"),
        ({"time": [0, 1], "u": np.ones((2, 2))}, "u must have one dimension"),
        ({"time": [0, 1], "u": [1, "much"]}, "The dict, row 1, column 'u': 'much'"),
        (
            pd.DataFrame({"time": [0, 5, 3], "u": 1}),
            "The DataFrame, row 2: the time is 2 s earlier",
        ),
        (pd.DataFrame({"u": []}), "no data rows"),
    ],
)
def test_a_fault_is_named_with_its_row(rows, words):
    with pytest.raises(InputError, match=words):
        run(Sum, rows, **ON)


def test_an_fmu_that_fails_names_the_row(mass):
    with pytest.raises(FmuError, match=r"The DataFrame, row 1: T = 400"):
        run(mass, pd.DataFrame({"time": [0, 9000], "Q": 1e6, "T_out": 280}))


def test_a_quantity_does_not_lose_its_unit_in_silence():
    import pint

    with pytest.raises(InputError, match=r'name it "u \[unit\]"'):
        run(Sum, {"time": [0, 1], "u": pint.Quantity([1.0, 2.0], "kW")}, **ON)


def test_pandas_is_needed_only_for_to_frame(fmu):
    code = f"""import sys; sys.modules["pandas"] = None; import mediafmu
done = mediafmu.run({str(fmu("Air_pTphi"))!r}, dict(p=[1e5], T=[300], phi=[0.5]))
done.to_frame()"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert done.stderr.strip().endswith("to_frame() needs pandas: pip install pandas")


@pytest.mark.parametrize(
    ("way", "expected"),
    [
        ("ends", [0, 200, 400, 400, 400]),
        ("hold", [0, 0, 0, 200, 400]),
        ("linear", [0, 50, 200, 350, 400]),
    ],
)
def test_finer_rows_follow_the_interpolation(way, expected):
    frame = pd.DataFrame({"u": [0, 2, 0]}, pd.date_range("2026-01-01", periods=3, freq="200s"))
    result = run(Sum, frame, every=100, interpolate=way, **ON).to_frame()
    assert result.index.equals(pd.date_range("2026-01-01", periods=5, freq="100s"))
    assert result["E"].tolist() == pytest.approx(expected, abs=1e-4)


def test_a_run_may_start_between_two_rows():
    rows = {"time": [0, 100, 200], "u": [0, 2, 4]}
    result = run(Sum, rows, start=150, interpolate="linear", **ON).result
    assert (result.time.tolist(), result.inputs["u"].tolist()) == ([150, 200], [3, 4])
    assert result.outputs["E"] == pytest.approx([0, 175])
    with pytest.raises(InputError, match="--start 300 is outside the rows, which go from 0 to 200"):
        run(Sum, rows, start=300, **ON)


def test_start_and_every_on_the_command_line(mediafmu, fmu, table):
    def times(*arguments):
        done = mediafmu("run", fmu("Air_pTphi"), *arguments)
        return [float(line.partition(",")[0]) for line in done.stdout.splitlines()[1:]]

    assert times("--start", 10, "--stop", 20, "--every", 5, "--step", 1) == [10, 15, 20]
    rows = table(time=[0, 10, 15, 40], p=[1e5] * 4, T=[300] * 4, phi=[0.5] * 4)
    assert times(rows, "--start", 10, "--every", 10, "--stop", 30) == [10, 15, 20, 30]


def test_a_run_prints_as_one_line():
    done = run(Sum, {"time": np.arange(500), "u": 1}, **ON)
    assert repr(done) == "<Run of Sum: rows=500, inputs=2, outputs=1, warnings=0>"


@pytest.mark.parametrize(
    ("columns", "hint"),
    [(["OAT [°C]"], "T_out=OAT"), (["Zone [°C]", "OAT [°C]"], "T_out=COLUMN")],
)
def test_a_column_is_offered_only_if_it_has_no_rival(columns, hint):
    wall = Block(
        name="Wall",
        inputs=[Variable("T_out", "K", start=280)],
        outputs=[Variable("T", "K")],
        equations=lambda T_out: {"T": T_out},
    )
    with pytest.raises(InputError, match=hint):
        run(wall, {"time": [0, 1]} | dict.fromkeys(columns, 20))
