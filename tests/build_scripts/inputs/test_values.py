"""Values typed on the command line."""

import subprocess
import sys

import pytest

from build_scripts.errors import InputError
from build_scripts.inputs import Wanted, parse_value

T, P, PHI = Wanted("T", "K"), Wanted("p", "Pa"), Wanted("phi", "1")


@pytest.mark.parametrize(
    ("text", "wanted", "expected"),
    [
        ("25degC", T, 298.15),
        ("25 °C", T, 298.15),
        ("25,5C", T, 298.65),
        ("-40F", T, 233.15),
        ("293.150", T, 293.15),
        ("50%", PHI, 0.5),
        (".5", PHI, 0.5),
        ("1013hPa", P, 101300),
        ("101.325 kPa", P, 101325),
        ("1e5", P, 1e5),
        ("7g/kg", Wanted("W", "kg/kg"), 0.007),
        ("2e-4 1/K", Wanted("beta", "1/K"), 2e-4),
        ("9degF", Wanted("dT", "K", difference=True), 5),
        ("3 rpm", Wanted("n", "rpm"), 3),
        ("3", Wanted("n", None, "integer"), 3),
        ("True", Wanted("on", None, "boolean"), 1),
    ],
)
def test_values(text, wanted, expected):
    assert parse_value(text, wanted) == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize(
    ("text", "wanted", "cause"),
    [
        ("", T, "not a number"),
        ("nan", T, "not a number"),
        ("inf", T, "infinite"),
        ("1e308 bar", P, "infinite"),
        ("25 Pa", T, "cannot be converted"),
        ("25 furlong", T, "not a known unit"),
        ("101,325", P, "thousands separator"),
        ("7 g/kg dry air", Wanted("X", "kg/kg"), "dry air"),
        ("25degC", Wanted("u", None), "no unit"),
        ("2.5", Wanted("n", None, "integer"), "whole"),
        ("2", Wanted("on", None, "boolean"), "true, false"),
    ],
)
def test_bad_values(text, wanted, cause):
    with pytest.raises(InputError, match=cause):
        parse_value(text, wanted)


def test_importing_loads_no_heavy_library():
    code = "import sys, build_scripts.inputs; print({'numpy', 'openpyxl'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
