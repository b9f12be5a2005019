import itertools
import math

import casadi
import numpy as np
import pytest

from media import ops

AWKWARD = [0.0, -1.0, 0.3, 1e3, math.inf, -math.inf, math.nan]


@pytest.mark.parametrize("name", ["exp", "log", "sqrt", "fabs", "sin", "cos", "atan", "tanh"])
def test_floats_behave_as_numpy_does(name):
    with np.errstate(all="ignore"):
        expected = getattr(np, name)(AWKWARD)
    results = [getattr(ops, name)(x) for x in AWKWARD]
    assert all(type(x) is float for x in results)
    np.testing.assert_allclose(results, expected, rtol=1e-15)


@pytest.mark.parametrize("name", ["maximum", "minimum"])
def test_extremes_keep_nan_on_either_side(name):
    for a in [*AWKWARD, 2]:
        for b in [*AWKWARD, 2]:
            np.testing.assert_equal(getattr(ops, name)(a, b), getattr(np, name)(a, b))


@pytest.mark.parametrize("name", ["maximum", "minimum"])
def test_extremes_of_symbols_keep_nan_too(name):
    x, y, extreme = casadi.SX.sym("x"), casadi.SX.sym("y"), getattr(ops, name)
    for a, b in itertools.product(AWKWARD, repeat=2):
        traced = casadi.Function("f", [x, y], [extreme(x, y), extreme(a, y), extreme(x, b)])
        np.testing.assert_equal([*map(float, traced(a, b))], [getattr(np, name)(a, b)] * 3)


def test_where_follows_the_type_of_any_argument():
    x = casadi.SX.sym("x")
    assert ops.where(True, 1, 2) == 1.0
    assert ops.where(np.float64(1) > 2, 1.0, 2.0) == 2.0
    assert ops.where(False, 1.0, np.array([2.0, 3.0])).tolist() == [2.0, 3.0]
    assert casadi.Function("f", [x], [ops.where(x > 0, x, -1.0)])(-5) == -1


def test_smooth_step_is_the_published_cubic():
    # (y1 + y2) / 2 + (y1 - y2) z (3 - z²) / 4 at z = 0.5
    assert ops.smooth_step(1.0, 10.0, 2.0, 2.0) == 6 + 8 * 0.5 * 2.75 / 4
    assert [ops.smooth_step(x, 10.0, 2.0, 0.0) for x in (-1e-9, 0.0, 1e-9)] == [2.0, 6.0, 10.0]
