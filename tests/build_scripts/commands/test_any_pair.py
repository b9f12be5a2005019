"""A medium's name on the command line, and inch-pound units."""

import numpy as np
import pytest

from mediafmu import InputError, build, evaluate, run


@pytest.mark.parametrize(("T", "phi"), [(75, 0.5), (0, 0.8), (100, 0.3)])
def test_ip_units_are_ashraes(psychrolib, T, phi):
    psychrolib.SetUnitSystem(psychrolib.IP)
    W = psychrolib.GetHumRatioFromRelHum(T, phi, 14.696)
    h = psychrolib.GetMoistAirEnthalpy(T, W)
    ours = evaluate("Air", {"p": "14.696psi", "T": f"{T}degF", "phi": phi}, units="ip").values
    assert ours["W"] == pytest.approx(W, rel=2e-3)
    assert ours["h_dry"] == pytest.approx(h, abs=0.05)
    from_chart = evaluate("Air", {"p": "14.696psi", "h_dry": f"{h}Btu/lb", "W": W}, units="ip")
    assert from_chart.values["T"] == pytest.approx(T, abs=0.15)


def test_a_file_in_btu_is_counted_from_0_fahrenheit(psychrolib, tmp_path):
    psychrolib.SetUnitSystem(psychrolib.IP)
    h = psychrolib.GetMoistAirEnthalpy(75, 0.01)
    (tmp_path / "chart.csv").write_text(f"p,h_dry [Btu/lb],W [gr/lb]\n101325,{h},70\n")
    (T,) = run("Air", tmp_path / "chart.csv").result.outputs["T"]
    assert pytest.approx((75 + 459.67) / 1.8, abs=0.1) == T


def test_eval_takes_the_altitude(psychrolib):
    ours = evaluate("Air", {"T_wet": "18degC", "phi": "50%", "altitude": "1600m"}).values
    p = psychrolib.GetStandardAtmPressure(1600)
    assert ours["p"] == pytest.approx(p, rel=1e-5)
    T_wet = psychrolib.GetTWetBulbFromRelHum(ours["T"] - 273.15, 0.5, p)
    assert T_wet == pytest.approx(18, abs=0.01)


@pytest.mark.parametrize(
    ("pair", "words"),
    [({"W": 0.01, "T_dew": 283}, "same thing twice"), ({"h": 5e4, "T_wet": 291}, "barely fix")],
)
def test_eval_says_what_to_give_instead(pair, words):
    with pytest.raises(InputError, match=f"{words}.*Give T,"):
        evaluate("Air", pair)


def test_build_makes_any_pair_in_every_kind(mediafmu, psychrolib, tmp_path):
    kinds = ["python", "fmi1", "fmi2", "fmi3"]
    options = [word for kind in kinds for word in ("--kind", kind)]
    done = mediafmu("build", "Air", "--inputs", "p,T_wet,phi", "--platform", "native", *options)
    assert done.returncode == 0, done.stderr
    T_wet = psychrolib.GetTWetBulbFromRelHum(30, 0.4, 9e4)
    (tmp_path / "in.csv").write_text(f"p,T_wet [degC],phi\n90000,{T_wet},0.4\n")
    for kind in kinds:
        outputs = run(
            tmp_path / "dist" / kind / "Air_pTwetphi.fmu", tmp_path / "in.csv"
        ).result.outputs
        assert outputs["T"] == pytest.approx([303.15], abs=0.02)


def test_an_fmu_that_cannot_read_a_file_names_the_one_that_can(fmu, tmp_path):
    (tmp_path / "in.csv").write_text("p,T,T_wet\n101325,300,290\n")
    with pytest.raises(InputError, match=r"Air_pTTwet|--inputs p,T,T_wet"):
        run(fmu("Air_pTphi"), tmp_path / "in.csv")


def test_weather_below_freezing_warns_unless_it_is_read_over_liquid(fmu, shared, tmp_path):
    weather = shared / "weather" / "chicago.epw"
    (warning,) = [w for w in run(fmu("Air_pTphi"), weather).warnings if "over liquid" in w]
    assert "--inputs p,T,phi_liquid" in warning
    (built,) = build(["Air_pTphiliquid"], tmp_path, kinds=["fmi2"], platforms=["native"])
    done = run(built.path, weather)
    assert not [w for w in done.warnings if "over liquid" in w]
    T, T_dew = np.loadtxt(weather, delimiter=",", skiprows=8, usecols=(6, 7), unpack=True) + 273.15
    cold = T < 263.15
    off = np.median(done.result.outputs["T_dew"][cold] - T_dew[cold])
    assert abs(off) < 0.3  # the file rounds to 1 %; read as phi, it is about 1 K off or more


def test_a_data_sheet_is_all_that_build_needs(mediafmu, tmp_path):
    (tmp_path / "oil.csv").write_text(
        "Temperature [°C];Density [kg/m3];Specific heat [kJ/(kg.K)];"
        "Thermal conductivity [W/(m.K)];Kinematic viscosity [mm2/s]\n"
        "100;950;1,9;0,11;4\n60;980;1,75;0,115;12\n20;1005;1,6;0,12;120\n",
        "utf-8",
    )
    done = mediafmu(
        "build", "oil.csv", "--kind", "python", "--kind", "fmi3", "--platform", "native"
    )
    assert done.returncode == 0, done.stderr
    for kind in ("python", "fmi3"):
        folder, at = tmp_path / "dist" / kind, {"stop": 1, "step": 1}
        there = run(folder / "oil_pT.fmu", settings={"T": "60degC"}, **at).result.outputs
        assert [there[name][0] for name in ("d", "cp", "eta")] == pytest.approx(
            [980, 1750, 0.01176]
        )
        back = run(folder / "oil_ph.fmu", settings={"h": there["h"][0]}, **at).result.outputs
        assert back["T"][0] == pytest.approx(333.15, abs=1e-9)
