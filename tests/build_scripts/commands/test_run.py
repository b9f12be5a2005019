import csv
import io
import os
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.image import imread
from pythonfmu import FmuBuilder

from build_scripts.commands.run import run
from build_scripts.errors import InputError
from build_scripts.host import Result
from build_scripts.rows.results import write_csv

EXAMPLE = Path(__file__).parents[3] / "examples" / "summer_day.csv"
OUTPUTS = (
    "d h u s g f cp cv MM eta lam Pr beta kappa dd_dp_T dd_dT_p "
    "X W h_dry d_ideal R_s p_w p_sat T_dew T_frost T_wet phi_liquid T_wet_ice"
)


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize("kind", ["python", "fmi3"])
def test_a_weather_year(shared, psychrolib, fmu, mediafmu, tmp_path, kind):
    weather = shared / "weather" / "chicago.epw"
    done = mediafmu("run", fmu("Air_pTphi", kind), weather, "-o", "year.csv")
    assert (done.returncode, done.stdout, done.stderr.count("warning")) == (0, "", 1)
    assert "--inputs p,T,phi_liquid" in done.stderr
    year = np.genfromtxt(tmp_path / "year.csv", delimiter=",", names=True)
    assert year.dtype.names == ("time", "p", "T", "phi", *OUTPUTS.split())
    t, percent, p = np.loadtxt(weather, delimiter=",", skiprows=8, usecols=(6, 8, 9)).T
    assert year["time"].tolist() == [3600 * hour for hour in range(1, 8761)]
    np.testing.assert_allclose([year["T"], year["phi"], year["p"]], [t + 273.15, percent / 100, p])
    W = [psychrolib.GetHumRatioFromRelHum(*row) for row in zip(t, percent / 100, p, strict=True)]
    np.testing.assert_allclose(year["W"], W, 1.2e-3)  # how far the saturation curves are apart


def test_the_epw_and_the_mos_give_the_same_states(shared, fmu):
    epw, mos = (
        run(fmu("Air_pTTdew"), shared / "weather" / f"chicago.{x}").result for x in ("epw", "mos")
    )
    assert epw.time[:-1].tolist() == mos.time[1:].tolist()
    for name, values in epw.outputs.items():
        np.testing.assert_array_equal(values[:-1], mos.outputs[name][1:])


@pytest.mark.parametrize(
    "block", ["Air_phX", "Air_psX", "Air_dTX", "Air_pTW", "Air_pTTdew", "Air_pTTwet"]
)
def test_a_result_feeds_any_other_block(fmu, tmp_path, block):
    first = run(fmu("Air_pTphi"), EXAMPLE)
    first.write(tmp_path / "day.csv")
    again = run(fmu(block), tmp_path / "day.csv").result
    for name, values in again.inputs.items():
        assert values.tolist() == (first.result.inputs | first.result.outputs)[name].tolist()
    np.testing.assert_allclose(again.outputs["phi"], first.result.inputs["phi"], 1e-11)


def test_units_mapping_settings_and_gaps(fmu, mediafmu, tmp_path):
    (tmp_path / "in.csv").write_text("time;AI 7;RH %\n0;68;100\n60;;50\n120;68,5;50\n")
    options = ["--map", "T=AI 7:degF", "--set", "p=1013.25hPa", "--set", "T_max=100degC"]
    done = mediafmu("run", fmu("Air_pTphi"), "in.csv", *options)
    rows = table(done.stdout)
    assert float(rows[0]["X"]) == pytest.approx(0.014489471)
    assert [rows[1][name] for name in ("time", "T", "phi", "h")] == ["60.0", "", "0.5", ""]
    assert list(rows[2].items())[-1] == ("T_max", "373.15")
    assert "T: column 'AI 7' in degF" in done.stderr
    assert done.stderr.count("warning") == 1


def test_a_column_for_a_parameter_is_not_passed_over_in_silence(fmu, tmp_path):
    (tmp_path / "in.csv").write_text("p,T,X_a\n3e5,300,0.5\n")
    (warning,) = run(fmu("PropyleneGlycolWater_pT"), tmp_path / "in.csv").warnings
    assert "--set X_a=" in warning
    assert (
        run(fmu("PropyleneGlycolWater_pT"), tmp_path / "in.csv", settings={"X_a": "50%"}).warnings
        == []
    )


@pytest.mark.parametrize("kind", ["python", "fmi1", "fmi2", "fmi3"])
def test_an_invalid_state_names_the_line_and_leaves_nothing(fmu, mediafmu, tmp_path, kind):
    (tmp_path / "in.csv").write_text("Log\np,T,phi\n1e5,293,0.5\n\n1e5,293,50\n")
    (tmp_path / "out.csv").write_text("precious")
    for options in ([], ["-o", "out.csv", "--plot", "out.png"]):
        done = mediafmu("run", fmu("Air_pTphi", kind), "in.csv", *options)
        assert (done.returncode, done.stdout, done.stderr.count("phi = 50")) == (1, "", 1)
        assert "error: in.csv, line 5: phi = 50 is above" in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.csv", "out.csv"]
    assert (tmp_path / "out.csv").read_text() == "precious"


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (["in.csv"], "--set p="),
        (["in.csv", "--set", "p=1e5", "-o", "./in.csv"], "overwrite"),
        (["in.csv", "--set", "p=1e5", "-o", "link.csv"], "overwrite"),
        (["in.csv", "--set", "p=1e5", "-o", "."], "folder"),
        (["in.csv", "--set", "p=1e5", "--plot", "x.bmp"], ".png"),
        (["in.csv", "--set", "pressure=1e5"], "'pressure' is no input or parameter"),
        (["in.csv", "--set", "p=high"], "high"),
        (["in.csv", "--set", "p=1e5", "-o", "out.xlsx"], "name it out.csv"),
        (["absent.csv"], "absent.csv"),
    ],
)
def test_a_mistake_gives_status_2(fmu, mediafmu, tmp_path, arguments, phrase):
    (tmp_path / "in.csv").write_text("T,phi\n293,0.5\n")
    os.link(tmp_path / "in.csv", tmp_path / "link.csv")
    done = mediafmu("run", fmu("Air_pTphi"), *arguments)
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False)
    assert phrase in done.stderr
    assert (tmp_path / "in.csv").read_text() == "T,phi\n293,0.5\n"


def test_a_file_that_is_no_fmu(tmp_path):
    with pytest.raises(InputError, match="not an FMU"):
        run(EXAMPLE, EXAMPLE)


TANK = """
import ctypes, os
from pythonfmu import Boolean, Fmi2Slave, Integer, Real, String
from pythonfmu import Fmi2Causality as C, Fmi2Variability as V

class Tank(Fmi2Slave):
    def __init__(self, **kwargs):
        super().__init__(**kwargs)
        self.flow, self.on, self.level, self.steps, self.note = 0.0, False, 0.0, 0, "=1+1, or so"
        self.register_variable(Real("flow", causality=C.input))
        self.register_variable(Boolean("on", causality=C.input, variability=V.discrete))
        self.register_variable(Real("level", causality=C.output))
        self.register_variable(Integer("steps", causality=C.output, variability=V.discrete))
        self.register_variable(String("note", causality=C.output, variability=V.discrete))

    def do_step(self, time, step):
        self.level += self.on * self.flow * step
        self.steps += 1
        print("chatter from Python")
        if os.name == "posix":
            ctypes.CDLL(None).puts(b"chatter from C")
        return self.level < 100
"""


def test_another_makers_fmu_with_a_state_and_other_types(mediafmu, tmp_path):
    (tmp_path / "tank.py").write_text(TANK)
    FmuBuilder.build_FMU(tmp_path / "tank.py", dest=tmp_path)
    (tmp_path / "in.csv").write_text("time,flow,on\n0,9,true\n2,1,true\n5,2,false\n6,4,true\n")
    rows = table(mediafmu("run", "Tank.fmu", "in.csv", "--plot", "tank.svg").stdout)
    assert [(row["level"], row["steps"]) for row in rows] == [
        ("0.0", "0"),
        ("2.0", "1"),
        ("2.0", "2"),
        ("6.0", "3"),
    ]
    assert rows[0]["note"] == "'=1+1, or so"
    done = mediafmu("run", "Tank.fmu", "in.csv", "--set", "flow=80")
    assert (done.returncode, done.stdout, "ended the run" in done.stderr) == (1, "", True)


def test_memory_is_that_of_the_result(fmu, tmp_path):
    rows, path = 30_000, fmu("Water_pT")
    (tmp_path / "in.csv").write_text("p,T\n" + "300000,300.5\n" * rows)
    tracemalloc.start()
    done = run(path, tmp_path / "in.csv")
    done.write(tmp_path / "out.csv")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * rows * (len(done.result.outputs) + 8) + 8e6


@pytest.mark.parametrize(
    ("suffix", "magic"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")]
)
def test_each_picture_format(fmu, tmp_path, suffix, magic):
    run(fmu("Air_pTphi"), EXAMPLE).plot(tmp_path / f"day.{suffix}")
    picture = (tmp_path / f"day.{suffix}").read_bytes()
    assert picture.startswith(magic)
    if suffix == "svg":
        for label in ("Psychrometric chart at 100.1 kPa", "24 states", "(°C)", "(g/kg)"):
            assert label.encode() in picture


@pytest.mark.parametrize(
    ("block", "options", "rows"),
    [
        ("Air_pTW", {}, "p,T,W\n101325,423.15,1\n101325,200,0\n"),
        ("Air_pTphi", {"units": "energyplus"}, "p,T,phi\n101325,20,50\n"),
        (
            "Air_junction",
            {},
            "p,m_flow_1,m_flow_2,T_1,T_2,T_3,X_1,X_2,X_3\n1e5,1,1,290,300,300,0,0.01,0\n",
        ),
        ("Water_pT", {}, "time,p,T\n0,3e5,280\n86400,3e5,\n600000,3e5,360\n"),
    ],
)
def test_awkward_results_can_be_drawn(fmu, tmp_path, block, options, rows):
    (tmp_path / "in.csv").write_text(rows)
    run(fmu(block, **options), tmp_path / "in.csv").plot(tmp_path / "out.png")
    red, green, _ = imread(tmp_path / "out.png")[..., :3].T
    assert (red - green > 0.3).any()  # the colour of the first line


@given(st.lists(st.floats(), min_size=1, max_size=20))
def test_every_number_is_written_to_the_last_bit(values):
    time, stream = np.arange(len(values), dtype=float), io.StringIO()
    write_csv(Result(time, {}, {"y": np.array(values)}), {"k": -0.1}, stream)
    written = [(float(row["y"]).hex(), row["k"]) for row in table(stream.getvalue())]
    assert written == [(value.hex(), "-0.1") for value in values]
