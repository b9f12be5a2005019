"""What `build --kind modelica` writes and says, which needs no OpenModelica."""

import os
from pathlib import Path

import pytest

from build_scripts.errors import InputError
from media import Air, PropyleneGlycolWater
from mediafmu import System, build

EXAMPLES = Path(__file__).parents[4] / "examples"
MODELICA = {"kinds": ["modelica"]}
PACKAGE = System(name="package", parts={"lag": "Lag"}, connections=[("u", "lag.u")])


def words(file):
    return " ".join(file.read_text("utf-8").split())


def test_without_omc_the_command_says_that_nothing_was_checked(mediafmu, tmp_path):
    arguments = ["Lag", "ConstantWater", EXAMPLES / "oil.csv", "--kind", "modelica"]
    done = mediafmu("build", *arguments, env=os.environ | {"PATH": str(tmp_path)})
    assert done.returncode == 0, done.stderr
    assert "not checked against the Python equations" in " ".join(done.stderr.split())
    assert done.stdout.count("not run here") == 5
    names = {path.name for path in (tmp_path / "dist" / "modelica").iterdir()}
    assert names == {"Lag.mo", "ConstantWater.mo", "oil.mo", "oil_pT.mo", "oil_ph.mo"}


def test_a_block_reads_as_its_equations(written):
    text = words(*written(f"{EXAMPLES}/tank.py:Tank"))
    assert 'parameter Real C(unit="J/K") = 400000;' in text
    assert 'T(unit="K", displayUnit="degC", max=373.15, start=T_start, fixed=true) "Water' in text
    assert "Q_loss = UA*(T - 293.15);" in text
    assert "der(T) = ((if switch1 then Q_heater else 0) - Q_loss)/C;" in text
    assert text.count("assert(") == 3


def test_booleans_stay_booleans(written):
    assert "= if y then switch1 else switch2;" in words(*written("Hysteresis"))


def test_a_system_keeps_its_parts_and_connects_their_ports(written):
    text = words(*written(f"{EXAMPLES}/heated_room.py:HeatedRoom"))
    assert "Air_volume room(Q_flow=0, mWat_flow=0, V=97.2, mSenFac=3, UA=54);" in text
    assert "connect(heater.outlet, room.inlet);" in text
    assert "external" not in text
    assert "Modelica." not in text


def test_an_instance_of_a_medium_gives_the_package_its_values(written, tmp_path):
    (tmp_path / "fluids.py").write_text(
        "import media\nBrine = media.PropyleneGlycolWater(0.35, 280)"
    )
    brine, glycol = written(f"{tmp_path}/fluids.py:Brine", PropyleneGlycolWater(0.25, 280))
    assert (brine.name, glycol.name) == ("Brine.mo", "PropyleneGlycolWater.mo")
    assert 'X_a(unit="kg/kg") = 0.35' in words(brine)
    assert 'X_a(unit="kg/kg") = 0.25' in words(glycol)


@pytest.mark.parametrize(
    ("specs", "options", "message"),
    [
        (["Air"], {"kinds": ["modelica", "fmi2"]}, "built by --kind modelica alone"),
        ([Air], {"kinds": ["fmi2"]}, "built by the kind modelica alone"),
        (["Air", Air()], MODELICA, r"would be written to air\.mo"),
        ([PACKAGE], MODELICA, "whole folder"),
        (["Lag"], {"kinds": ["modelica"], "units": "energyplus"}, "is in SI"),
        ([Air], {"kinds": ["modelica"], "as_published": True}, "cannot change Air"),
    ],
)
def test_what_cannot_be_built(tmp_path, specs, options, message):
    with pytest.raises(InputError, match=message):
        build(specs, tmp_path, **options)
    assert not any(tmp_path.iterdir())
