import math
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fmus
from fmus import Block, BlockError, Variable
from fmus.catalogue import blocks
from fmus.declare.celsius import in_celsius_and_percent
from media import StateError

x = Variable("x", "K", start=300.0, min=200, max=400)
y = Variable("y", "K")
top = Variable("top", "degC", start=90.0)


def declare(**changes):
    parts = {
        "name": "B",
        "inputs": [x],
        "outputs": [y],
        "equations": lambda x: {"y": 1 / (x - 250)},
    }
    return Block(**parts | changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"name": "../B"}, "its name"),
        ({"inputs": ["x"]}, "lists of Variable"),
        ({"outputs": []}, "at least one"),
        ({"outputs": [y, y]}, "'y' is declared twice"),
        ({"outputs": [y.but(name="time")]}, "not a valid name"),
        ({"outputs": [y.but(unit="kelvin")]}, "'y' has a bad unit"),
        ({"outputs": [y.but(display_unit="Pa")]}, "cannot be shown"),
        ({"outputs": [y.but(nominal=0)]}, "nominal"),
        ({"inputs": [x.but(start=None)]}, "'x' needs a start"),
        ({"inputs": [], "states": [x.but(start=True)]}, "a state or an unknown is a Real"),
        ({"inputs": [x.but(max=math.inf)]}, "leave it out"),
        ({"inputs": [x.but(max=y)]}, "not one of the parameters"),
        ({"inputs": [x.but(max=top)], "parameters": [top]}, "its limit 'top' is in 'degC'"),
        ({"description": "a\0b"}, "control character"),
    ],
)
def test_a_wrong_declaration_is_refused(changes, message):
    with pytest.raises(BlockError, match=message):
        declare(**changes)


def test_a_block_checks_what_goes_in_and_comes_out():
    assert declare()(x=254) == {"y": 0.25}
    for value, message in [(500, "x = 500 K is above"), (math.nan, "x = nan K is not a finite")]:
        with pytest.raises(StateError, match=message):
            declare()(x=value)
    with pytest.raises(StateError, match="y = inf K"):
        declare(equations=lambda x: {"y": x * 1e308})()
    with pytest.raises(TypeError, match="'z'"):
        declare()(z=1)


@pytest.mark.parametrize("name", [name for name in blocks() if re.search("_[pd][TXWdhs]", name)])
def test_every_block_of_a_medium_starts_at_the_same_state(name):
    block = blocks()[name]
    values = block.start_values() | block()
    assert values["T"] == pytest.approx(293.15, abs=1e-6)
    assert values["p"] == pytest.approx(3e5 if "Water" in name else 101325, abs=0.2)
    assert values.get("X", 0.01) == pytest.approx(0.01, abs=1e-9)


def test_celsius_and_per_cent():
    block = in_celsius_and_percent(blocks()["Air_pTphi"])
    declared = {v.name: (v.unit, v.start) for v in block.knowns}
    assert (declared["T"], declared["T_min"]) == (("degC", 20), ("degC", -73.15))
    outputs = block(T=20, phi=100)
    assert (outputs["T_dew"], outputs["X"]) == pytest.approx((20, 0.014489471), rel=1e-7)
    with pytest.raises(StateError, match=r"T = 293\.15 degC is above .* 150 degC\. .*kelvin"):
        block(T=293.15)
    with pytest.raises(StateError, match=r"^T_dew = -150 degC is below .* -123\.15 degC\.$"):
        in_celsius_and_percent(blocks()["Air_pTTdew"])(T_dew=-150)


@pytest.mark.parametrize("name", [name for name in blocks() if "_" in name])
def test_every_block_converts_to_celsius(name):
    block, converted = blocks()[name], in_celsius_and_percent(blocks()[name])
    before, after = (b.start_values() | b() for b in (block, converted))
    for v in (*converted.knowns, *converted.all_outputs, *converted.rates):
        expected = {"degC": before[v.name] - 273.15, "%": 100 * before[v.name]}
        assert after[v.name] == pytest.approx(expected.get(v.unit, before[v.name]), abs=1e-6)
    assert any(v.unit == "degC" for v in converted.knowns)
    assert converted.value_references == block.value_references


def test_a_temperature_difference_is_not_shifted_to_celsius():
    for output in (y, y.but(nominal=300)):
        with pytest.raises(BlockError, match="difference=True"):
            in_celsius_and_percent(declare(outputs=[output]))
    block = in_celsius_and_percent(declare(outputs=[y.but(difference=True)]))
    assert (block.outputs[0].unit, block(x=0.85)["y"]) == ("K", pytest.approx(1 / 24))


def test_a_new_fluid_takes_one_file_and_one_line(tmp_path):
    for package in ("media", "fmus"):
        shutil.copytree(Path(fmus.__file__).parent.parent / package, tmp_path / package)
    (tmp_path / "media" / "brine.py").write_text(
        "from .constant_water import ConstantWater\n\n"
        "class Brine(ConstantWater):\n    '''Salt water'''\n    d_const = 1190.0\n"
    )
    catalogue = tmp_path / "fmus" / "catalogue.py"
    catalogue.write_text(catalogue.read_text().replace("FLUIDS = {", 'FLUIDS = {"Brine": "brine",'))
    for command in (
        ["build", "Brine_ph", "--platform", "native"],
        ["eval", "Brine_junction"],
        ["eval", "Brine_pT", "--json"],
    ):
        done = subprocess.run(
            [sys.executable, "-m", "build_scripts", *command],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=True,
        )
    assert '"d": 1190.0' in done.stdout
