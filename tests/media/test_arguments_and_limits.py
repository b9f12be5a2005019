import math
import subprocess
import sys

import numpy as np
import pytest

from media import Air, StateError, StateWarning, Water, limits
from media import psychrometrics as psy
from media.arguments import PIECE_SIZE

air = Air()


def test_floats_need_only_the_standard_library():
    code = """
import sys
before = set(sys.modules)
from media import Air, Water, LinearColdWater, EthyleneGlycolWater, mix
for medium in Air(), Water(), LinearColdWater(), EthyleneGlycolWater(0.3, 293):
    state = medium.set_state_pTX(101325, 293)
    dict(medium.properties(mix(medium, [state, state], [1]).state))
print({m.partition(".")[0] for m in set(sys.modules) - before} - sys.stdlib_module_names)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "{'media'}"


@pytest.mark.parametrize("X", [0.01, [0.01], (0.01, 0.99), np.float64(0.01), None])
def test_each_way_to_give_a_composition(X):
    assert air.specific_enthalpy(air.set_state_pTX(101325, 293.15, X)) == pytest.approx(45300.945)


@pytest.mark.parametrize("X", [[0.01, 0.02], [], (0.01, 0.01, 0.98)])
def test_a_list_of_states_is_not_taken_for_a_composition(X):
    for function in (air.set_state_pTX, psy.wet_bulb, psy.phi_pTX):
        with pytest.raises(StateError, match="pass a NumPy array"):
            function(101325, 293.15, X)


def test_an_error_names_quantity_value_limit_and_slip():
    with pytest.raises(ValueError, match=r"^T = 20 K is below its minimum of 200 K\..*°C"):
        air.set_state_pTX(101325, 20, 0.01)
    with pytest.raises(ValueError, match=r"X = 8 kg/kg is above .* g/kg"):
        air.set_state_pTX(101325, 293.15, 8)
    with pytest.raises(ValueError, match="p = -1 Pa"):
        Water().base_properties(-1, 300)
    with pytest.raises(ValueError, match="p = inf Pa"):
        Water().set_state_pT(math.inf, 300)


def test_an_error_names_the_first_bad_index():
    with pytest.raises(StateError, match=r"T = 500 K .* 423.15 K, first at index 1\."):
        air.set_state_pTX(101325, np.array([300, 500, 600]), 0.01)
    T = np.full((3, PIECE_SIZE), 300.0)
    T[2, 5:] = 20.0
    with pytest.raises(StateError, match=r"T = 20 K .* first at index \(2, 5\)"):
        psy.wet_bulb(101325, T, 0.01)


def test_a_long_array_warns_once_and_at_the_callers_line():
    with pytest.warns(StateWarning, match="per cent") as caught:
        psy.X_pTphi(101325, 273.15, np.full(3 * PIECE_SIZE, 50.0))
    assert [warning.filename for warning in caught] == [__file__]


def test_pieces_join_to_the_result_of_single_states():
    T = np.linspace(250, 320, 2 * PIECE_SIZE + 6).reshape(2, -1).T
    p = np.array([9e4, 1e5])
    result = psy.wet_bulb(p, T, X=0.001)
    assert result.shape == T.shape
    for i, j in [(0, 0), (PIECE_SIZE // 2, 1), (-1, 0), (-1, 1)]:
        assert result[i, j] == pytest.approx(psy.wet_bulb(p[j], T[i, j], 0.001), abs=1e-11)


def test_narrow_masked_and_empty_arrays():
    assert psy.dew_point(np.array([1000], np.float32))[0] == pytest.approx(
        psy.dew_point(1e3), 1e-15
    )
    assert np.isnan(psy.dew_point(np.ma.array([1e3, 2e3], mask=[0, 1]))).tolist() == [False, True]
    assert air.density_pTX(np.array([]), 300, 0.01).shape == (0,)
    with pytest.raises(TypeError, match="real number"):
        psy.dew_point("1000")


def test_limits_are_arguments():
    assert Air(T_max=500).set_state_pTX(1e5, 450, 0.01).T == 450
    with pytest.raises(StateError, match="280 K"):
        Water(T_min=280).set_state_pT(1e5, 275)
    with pytest.raises(StateError, match="T_max"):
        Air(T_min=300, T_max=250)


def test_a_piece_remembers_what_has_warned():
    piece = limits.Piece((2,), 0, warned={("a", "is odd")})
    token = limits.current_piece.set(piece)
    try:
        with pytest.warns(StateWarning) as caught:  # noqa: PT031
            for name in "abb":
                limits.warn(np.array([False, True]), name, np.ones(2), "", "is odd", 0.0)
    finally:
        limits.current_piece.reset(token)
    assert [str(warning.message) for warning in caught] == ["b = 1 is odd, first at index 1."]
    assert piece.warned == {("a", "is odd"), ("b", "is odd")}
