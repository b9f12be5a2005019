import pytest

from fmus.declare.units import UnitError, convert, parse_unit


# Factors from NIST Special Publication 811, appendix B.
@pytest.mark.parametrize(
    ("value", "source", "target", "expected"),
    [
        (68, "degF", "K", 293.15),
        (-40, "degC", "degF", -40),
        (1013.25, "hPa", "Pa", 101325),
        (1, "psi", "Pa", 6894.757),
        (1, "inHg", "Pa", 3386.389),
        (1, "Btu/lb", "kJ/kg", 2.326),
        (1, "Btu/(lb.degF)", "J/(kg.K)", 4186.8),
        (70, "gr/lb", "g/kg", 10),
        (3.6, "m3/h", "L/s", 1),
        (1, "cfm", "m3/s", 4.719474e-4),
        (1, "gpm", "m3/s", 6.309020e-5),
        (1, "inH2O", "Pa", 249.0889),
        (1, "ton", "W", 3516.853),
        (1, "kBtu/h", "W", 293.0711),
        (1, "Btu/hr", "W", 0.2930711),
        (180, "deg", "rad", 3.141593),
        (1, "mPa.s", "kg.m-1.s-1", 1e-3),
    ],
)
def test_conversions(value, source, target, expected):
    assert convert(value, source, target) == pytest.approx(expected, rel=2e-7)


def test_per_cent_converts_to_the_nearest_float():
    assert [convert(n, "%", "1") for n in range(101)] == [float(f"{n}e-2") for n in range(101)]


def test_a_difference_ignores_the_zero_point():
    assert convert(9, "degF", "K", difference=True) == 5


@pytest.mark.parametrize("text", ["furlong", "J/kg.K", "J/kg/K", "kg m", "kdegC"])
def test_an_unknown_or_ambiguous_unit_is_refused(text):
    with pytest.raises(UnitError):
        parse_unit(text)


def test_different_dimensions_do_not_convert():
    with pytest.raises(UnitError, match="cannot be converted"):
        convert(1, "Pa", "K")
