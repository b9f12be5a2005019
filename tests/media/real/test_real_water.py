"""RealWater against the tables of IAPWS R7-97(2012), and against iapws and CoolProp."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from iapws import IAPWS97

from media import RealWater, StateError

water = RealWater()

# T, p in MPa; v, h, u, s, cp in kJ, and the speed of sound. The release's tables 5 and 15.
VERIFICATION = [
    (300, 3, 0.100215168e-2, 115.331273, 112.324818, 0.392294792, 4.17301218, 1507.73921),
    (300, 80, 0.971180894e-3, 184.142828, 106.448356, 0.368563852, 4.01008987, 1634.69054),
    (500, 3, 0.120241800e-2, 975.542239, 971.934985, 2.58041912, 4.65580682, 1240.71337),
    (300, 0.0035, 39.4913866, 2549.91145, 2411.69160, 8.52238967, 1.91300162, 427.920172),
    (700, 0.0035, 92.3015898, 3335.68375, 3012.62819, 10.1749996, 2.08141274, 644.289068),
    (700, 30, 0.542946619e-2, 2631.49474, 2468.61076, 5.17540298, 10.3505092, 480.386523),
]


def nine_digits(value):
    return float(f"{value:.8e}")


def states(count):
    """Liquid and steam, from 1 kPa to 16.5 MPa and from 0 to 800 °C."""
    random = np.random.default_rng(97)
    return np.exp(random.uniform(*np.log([1e3, 16.5e6]), count)), random.uniform(274, 1073, count)


@pytest.mark.parametrize("row", VERIFICATION)
def test_the_verification_tables(row):
    T, p, *published = row
    x = water.properties(water.set_state_pT(1e6 * p, T))
    ours = [1 / x["d"], *(x[name] / 1e3 for name in ("h", "u", "s", "cp")), x["a"]]
    assert [*map(nine_digits, ours)] == published


def test_the_verification_tables_of_the_saturation_line():
    pressures = [nine_digits(water.saturation_pressure(T)) for T in (300, 500, 600)]
    assert pressures == [3536.58941, 2638897.76, 12344314.6]
    temperatures = [nine_digits(water.saturation_temperature(p)) for p in (1e5, 1e6, 1e7)]
    assert temperatures == [372.755919, 453.035632, 584.149488]


def test_single_phases_against_iapws():
    for p, T in zip(*states(150), strict=True):
        x, peer = water.properties(water.set_state_pT(p, T)), IAPWS97(P=p / 1e6, T=T)
        ours = [x["h"] / 1e3, x["s"] / 1e3, 1 / x["d"], x["cp"] / 1e3, x["cv"] / 1e3, x["a"]]
        assert ours == pytest.approx([peer.h, peer.s, peer.v, peer.cp, peer.cv, peer.w], rel=1e-8)
        assert [x["eta"], x["lam"]] == pytest.approx([peer.mu, peer.k], rel=1e-6)


def test_the_tables_against_coolprop_up_to_the_edges_of_the_regions():
    """The terms of a high order matter only at 100 MPa, or next to region 3."""
    p, T = np.meshgrid(np.geomspace(1e3, 99.9e6, 40), np.linspace(274, 1073, 40))
    outside_region_3 = (T < 623) | (T > 864) | (p < 16.5e6)
    # 0.1 % under the boundary of region 3, by its inverse in R7-97, equation 6.
    edge = np.linspace(17, 99, 40)
    T_edge = 572.54459862746 + np.sqrt((edge - 13.91883977887) / 0.10192970039326e-2)
    p = np.concatenate([p[outside_region_3], 0.999e6 * edge, 1e6 * edge])
    T = np.concatenate([T[outside_region_3], T_edge, np.full(40, 623.0)])
    ours = water.properties(water.set_state_pT(p, T))
    keys = {"d": "D", "h": "H", "s": "S", "cp": "C", "cv": "O", "a": "A", "eta": "V", "lam": "L"}
    for name, key in keys.items():
        expected = PropsSI(key, "P", p, "T", T, "IF97::Water")
        np.testing.assert_allclose(ours[name], expected, rtol=1e-10, err_msg=name)
    T_boiling = np.linspace(274, 623, 40)
    expected = PropsSI("P", "T", T_boiling, "Q", 0, "IF97::Water")
    np.testing.assert_allclose(water.saturation_pressure(T_boiling), expected, rtol=1e-12)


@pytest.mark.parametrize("p", [1e3, 1e5, 5e6, 16e6])
def test_the_mixture_against_iapws(p):
    x, peer = water.properties(water.set_state_px(p, 0.3)), IAPWS97(P=p / 1e6, x=0.3)
    ours = [x["T"], x["h"] / 1e3, x["s"] / 1e3, 1 / x["d"]]
    assert ours == pytest.approx([peer.T, peer.h, peer.s, peer.v], rel=1e-8)
    assert water.set_state_Tx(x["T"], 0.3).p == pytest.approx(p, rel=1e-10)


def test_the_inverses_close_on_the_forward_equations():
    p, T = states(20_000)
    x = water.properties(water.set_state_pT(p, T))
    assert np.abs(water.set_state_ph(p, x["h"]).T - T).max() < 1e-7
    assert np.abs(water.set_state_ps(p, x["s"]).T - T).max() < 1e-7


@pytest.mark.parametrize("quality", [0.0, 1.0])
@pytest.mark.parametrize("p", [2e3, 1e5, 16e6])
def test_no_property_jumps_into_the_mixture(p, quality):
    h = water.specific_enthalpy(water.set_state_px(p, quality))
    below, above = (water.properties(water.set_state_ph(p, h + dh)) for dh in (-1e-6, 1e-6))
    # What hangs on compressibility is continuous too, but a trace of steam moves it by per cent.
    for name in ("T", "d", "u", "s", "cp", "eta", "lam"):
        assert below[name] == pytest.approx(above[name], rel=1e-6), name


@pytest.mark.parametrize(
    ("given", "region"),
    [
        ({"p": 25e6, "T": 650}, "region 3"),
        ({"p": 25e6, "h": 2e6}, "region 3"),
        ({"p": 25e6, "s": 4.3e3}, "region 3"),
        ({"p": 20e6, "x": 0.5}, "region 3"),
        ({"T": 640, "x": 0.5}, "region 3"),
        ({"p": 1e6, "T": 1500}, "region 5"),
        ({"p": 1e6, "h": 5e6}, "region 5"),
    ],
)
def test_another_region_is_refused_by_name(given, region):
    with pytest.raises(StateError, match=region):
        water.set_state(**given)
