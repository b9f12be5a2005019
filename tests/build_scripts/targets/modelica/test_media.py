"""Generated media in OpenModelica: their package `Equations`, which needs no library."""

from pathlib import Path

import pytest

from build_scripts.targets.modelica import omc
from build_scripts.targets.modelica.printing import functions
from fmus.catalogue import FLUIDS
from media import PropyleneGlycolWater, RealAir, RealWater

pytestmark = pytest.mark.slow
OIL = Path(__file__).parents[4] / "examples" / "oil.csv"


@pytest.fixture
def evaluated(written, tmp_path, need):
    """The first row of a model that sees a medium's `Equations`."""
    need("omc")

    def first_row(medium, body):
        (file,) = written(medium)
        (tmp_path / "Use.mo").write_text(f"model Use\n{body}\nend Use;", "utf-8")
        setup = [f"loadString(list({file.stem}.Equations))"]
        program = omc.translate("Use", [file, tmp_path / "Use.mo"], tmp_path, setup)
        return {name: x[0] for name, x in omc.simulate(program, 0, 1e-3, 1e-3, 1e-10).items()}

    return first_row


@pytest.mark.parametrize("medium", [*FLUIDS, str(OIL)], ids=[*FLUIDS, "oil"])
def test_functions_and_derivatives_agree_with_python(proven, medium):
    assert proven(medium) < 1e-10


def test_the_fluid_of_the_manual(proven, manual, tmp_path):
    (tmp_path / "fluids.py").write_text(manual("python")[0])
    assert proven(f"{tmp_path}/fluids.py:Syrup") < 1e-10
    assert "eta := 0.1*exp((293.15 - T)/20);" in (tmp_path / "modelica/Syrup.mo").read_text("utf-8")


def test_a_wrong_derivative_does_not_get_its_name(proven, monkeypatch, tmp_path):
    slopes = functions.slopes

    def doubled(graph, roots, seeds):
        found = slopes(graph, roots, seeds)
        return [{name: graph.make("twice", node) for name, node in x.items()} for x in found]

    monkeypatch.setattr(functions, "slopes", doubled)
    with pytest.raises(omc.ModelicaError, match="Air gives der_"):
        proven("Air")
    assert not list(tmp_path.rglob("*.mo"))


def test_real_air_under_der_and_solved_for_its_humidity(evaluated):
    row = evaluated(
        "RealAir",
        """
        Real h = Equations.specificEnthalpy(9e4, 300 + time, 0.01), cp = der(h);
        Real d = Equations.density(9e4 + time, 300, 0.01), dd_dp = der(d);
        Real X(start=0.01);
        equation
        Equations.wetBulb(9e4, 300, X) = 290 + time;
        """,
    )
    air = RealAir()
    state = air.set_state_pTX(9e4, 300.0, 0.01)
    assert row["cp"] == pytest.approx(air.specific_heat_capacity_cp(state), rel=1e-10)
    assert row["dd_dp"] == pytest.approx(air.density_derp_T(state), rel=1e-10)
    assert air.wet_bulb(air.set_state_pTX(9e4, 300.0, row["X"])) == pytest.approx(290, rel=1e-10)


def test_the_density_of_wet_steam_has_the_slope_of_evaporation(evaluated):
    row = evaluated(
        "RealWater",
        """
        Real h = 2e6 + time;
        Real T = Equations.temperature_ph(1e6, h), x = Equations.quality_ph(1e6, h);
        Real d = Equations.density(1e6, T, x), dd_dh = der(d);
        """,
    )
    water = RealWater()
    below, above = (water.density(water.set_state_ph(1e6, 2e6 + dh)) for dh in (-10.0, 10.0))
    assert row["T"] == pytest.approx(453.035632, abs=1e-6)  # table 36 of IAPWS-IF97
    assert row["dd_dh"] == pytest.approx((above - below) / 20, rel=1e-8)


def test_a_modifier_changes_the_mixture(evaluated):
    body = """
    package Brine = Equations(X_a=0.45);
    output Real d = Brine.density(3e5, 280 + time);
    """
    row = evaluated(PropyleneGlycolWater(0.2, 280.0), body)
    assert row["d"] == pytest.approx(PropyleneGlycolWater(0.45, 280.0).d_const, rel=1e-12)


def test_a_state_out_of_range_stops_with_our_message(evaluated):
    with pytest.raises(omc.ModelicaError, match=r"T = 500 K is above its maximum of 423\.15 K"):
        evaluated("Air", "Real T = 500 + time; equation Equations.check(1e5, T, 0.01);")
