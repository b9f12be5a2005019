"""Users' blocks that would otherwise give a wrong number, or another in each kind."""

import math

import casadi
import numpy as np
import pytest

from build_scripts.commands.build import build
from build_scripts.commands.evaluate import evaluate
from build_scripts.commands.run import run
from build_scripts.compiler.tracing.symbols import UntraceableError, strict_symbols
from build_scripts.errors import InputError
from build_scripts.host import open_archive, simulate
from build_scripts.targets.c import text as c_text
from media.ops.ieee import Ieee

BLOCK = """\
from mediafmu import Block, System, Variable
from media import Air, PropyleneGlycolWater, Water, mix, psychrometrics as psy
from media.limits import check_range
from media.ops import maximum, sqrt, where
air = Air()

def equations(a, b):
    return {{"y": {result}}}

Mine = Block(
    name="Mine",
    inputs=[Variable("a", "{unit}", start={start})],
    parameters=[Variable("b", "{unit}", start={start})],
    outputs=[Variable("y", "{out}")],
    equations=equations,
)
Plant = System(name="Plant", parts={{"mine": Mine}})
"""


@pytest.fixture
def block(tmp_path):
    def write(result, unit="1", start=1.0, out="K"):
        (tmp_path / "mine.py").write_text(BLOCK.format(**locals()))
        return f"{tmp_path / 'mine.py'}:Mine"

    return write


@pytest.mark.parametrize(
    ("result", "unit", "start"),
    [
        ("air.wet_bulb(air.set_state_pTW(1e5, 300, a))", "g/kg", 8),
        ("air.convert(p=1e5, T=300, W=maximum(a, 0))['T_wet']", "g/kg", 0),
        ("air.set_state(p=1e5, h=5e4, W=0.3 * a + 0.7 * b).T", "g/kg", 8),
        ("psy.wet_bulb(1e5, 300, psy.to_total_air(a + b))", "gr/lb", 50),
        ("air.set_state_phX(1e5, a, 0.001).T", "kJ/kg", 50),
        ("psy.dew_point(a)", "hPa", 12),
        ("air.set_state_pTphi(1e5, 300, a).T", "%", 50),
        ("psy.wet_bulb(1e5, a, 0.01)", "degC", 20),
        ("psy.wet_bulb(1e5, where(a > b, a, b), 0.01)", "degF", 250),
        ("PropyleneGlycolWater(b, 293.15).T_freeze", "%", 0.3),
        ("mix(air, [air.set_state_pTX(1e5, 300)] * 2, [a]).state.T", "kg/h", 100),
    ],
)
def test_an_unconverted_variable_is_refused(block, tmp_path, result, unit, start):
    spec, words = block(result, unit, start), rf"line 8.*: [ab] is declared in {unit}, but reaches"
    with pytest.raises(InputError, match=words):
        evaluate(spec, {})
    for name in (spec, spec.replace(":Mine", ":Plant")):
        with pytest.raises(InputError, match=words):
            build([name], tmp_path / "dist", kinds=["fmi2"], platforms=["native"])
    assert not (tmp_path / "dist").exists()


def test_an_unconverted_output_is_refused(block):
    with pytest.raises(InputError, match="the output y is declared in degC, but is a result"):
        evaluate(block("psy.dew_point(a)", "Pa", 1200, out="degC"), {})


@pytest.mark.parametrize(
    ("result", "unit", "start", "expected"),
    [
        ("air.convert(p=1e5, T=300, W=a / 1000)['W'] * 1000", "g/kg", 8, 8),
        ("air.set_state_pTX(1e5, a + 273.15).T - 273.15", "degC", 20, 20),
        ("air.set_state_pTX(1e5, 300 + a - b).T - 273.15", "degC", 20, 26.85),
        ("air.set_state_pTX(1e5, (a + 459.67) / 1.8).T * 1.8 - 459.67", "degF", 70, 70),
        ("psy.mass_fraction(100 * a, 0.0101 * 100 * a) * 1e5", "hPa", 1000, 630.59),
        ("air.set_state_pTX(1e5, 300 + a * 1000 / 1000).T - 300", "kW", 5, 5),
        ("check_range('a', a, 'g/kg', 0, 20) or sqrt(maximum(a, b))", "g/kg", 9, 3),
    ],
)
def test_a_converted_variable_passes(block, result, unit, start, expected):
    values = evaluate(block(result, unit, start, out=unit), {}).values
    assert values["y"] == pytest.approx(expected, rel=1e-5)


def test_a_branch_that_is_not_taken_harms_no_kind(block, tmp_path):
    terms = "a**0.8", "b / a", "1 / sqrt(maximum(a, 0))", "maximum(a**-0.5, 0)"
    spec = block(" + ".join([*(f"where(a > 0, {x}, 0)" for x in terms), "a % 3", "a // 3"]))
    a, expected = np.array([-4.0, 0.0, 4.0]), [2 - 2, 0, 4**0.8 + 0.25 + 0.5 + 0.5 + 1 + 1]
    assert [evaluate(spec, {"a": x}).values["y"] for x in a] == pytest.approx(expected)
    for built in build([spec], tmp_path, kinds=["python", "fmi3"], platforms=["native"]):
        with open_archive(built.path) as archive:
            assert simulate(archive, np.arange(3.0), {"a": a}).outputs["y"] == pytest.approx(
                expected
            )


@pytest.mark.parametrize("result", ["a**0.8", "1 / (a + 1)"])
def test_a_branch_that_is_taken_fails_in_the_words_of_a_compiled_fmu(block, result):
    with pytest.raises(InputError, match=r"y = (nan|inf) K is not a finite number"):
        evaluate(block(result), {"a": -1})


@pytest.mark.parametrize("operator", ["+", "-", "*", "/", "**", "%"])
def test_tolerant_floats_compute_as_numpy_does(operator):
    values, operation = (
        [0.0, -0.0, -2.0, 0.5, 3.0, -3.0, 1e300, -1e300],
        eval(f"lambda a, b: a {operator} b"),
    )
    for a in values:
        with np.errstate(all="ignore"):
            expected = [operation(np.float64(a), np.float64(b)) for b in values]
        np.testing.assert_allclose([operation(Ieee(a), b) for b in values], expected)
        np.testing.assert_allclose([operation(a, Ieee(b)) for b in values], expected)


@pytest.mark.parametrize(
    "expression",
    [
        "x % 2", "2 % x", "x % -0.1", "x // 0.1", "divmod(x, 2)[0]", "abs(x)", "math.floor(x)",
        "np.interp(x, [0, 1, 2.5], [1, 2, -1])", "np.interp(x, [0, 1], [1, 2], right=7)",
        "np.mod(x, 2)", "np.float64(3) % x", "np.round(x)", "np.clip(x, 0, 1)", "np.exp(x)",
        "np.where(x > 0, x, 1)", "np.maximum(x, 1)", "np.polyval([1, 2, 3], x)", "np.cbrt(x)",
        "np.sum(np.array([1.0, 2.0]) * x)", "np.arctan2(x, 1)",
    ],
)  # fmt: skip
def test_symbols_compute_as_floats_do(expression):
    function, x = eval(f"lambda x: {expression}", {"np": np, "math": math}), casadi.SX.sym("x")
    with strict_symbols():
        traced = function(x)
    for value in (-2.5, -1.0, 0.5, 1.0, 2.5, 3.0):
        got = float(casadi.Function("f", [x], [traced])(value))
        assert got == pytest.approx(function(value), abs=1e-14)


def test_other_numpy_functions_are_refused_by_name():
    with pytest.raises(UntraceableError, match=r"numpy\.searchsorted"), strict_symbols():
        np.searchsorted([1, 2], casadi.SX.sym("x"))


def test_a_warning_gives_the_value_of_the_state_that_caused_it(block, mediafmu, tmp_path):
    mine = block(
        "air.set_state_pTphi(1e5, 300, a).T + air.set_state_pTphi(1e5, 290, b).T", start=0.5
    )
    for built in build([mine], tmp_path, kinds=["python", "fmi2"], platforms=["native"]):
        done = mediafmu("run", built.path, "--set", "b=1.05", "--stop", "1")
        assert "1.05 is above 1" in done.stderr
        assert "0.5 is above" not in done.stderr


def test_long_code_gives_the_same_when_it_is_cut_into_functions(block, monkeypatch, tmp_path):
    monkeypatch.setattr(c_text, "_LONGEST_WHOLE", 20)
    monkeypatch.setattr(c_text, "_PART", 7)
    mine = block("air.wet_bulb(air.set_state_pTphi(1e5, 300, a))", start=0.5)
    (built,) = build([mine], tmp_path, kinds=["fmi3"], platforms=["native"])
    assert run(built.path, stop=1).result.outputs["y"][0] == pytest.approx(
        evaluate(mine, {}).values["y"], rel=1e-14
    )
