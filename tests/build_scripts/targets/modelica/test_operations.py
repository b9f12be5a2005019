"""Each operation of a trace, in OpenModelica against NumPy."""

import numpy as np
import pytest

from media.ops import where
from mediafmu import Block, Variable

pytestmark = pytest.mark.slow

SMOOTH = [
    "-x**2", "(-x)**3", "2**-x", "np.fabs(x)**x", "1 - (x - 2*x**2)", "1 / (4 / x) / 3", "x**-2",
    "np.exp(x)", "np.expm1(x)", "np.expm1(1e-9 * x) * 1e9", "np.log1p(1e-4 * x) * 1e4",
    "np.log10(x + 3)", "np.sqrt(x + 3)", "np.cbrt(x)", "np.hypot(x, 2)", "np.tan(x / 3)",
    "np.arcsin(x / 4)", "np.arccos(x / 4)", "np.arctan2(x, -1)", "np.sinh(x) - np.cosh(x)",
    "np.arcsinh(x)", "np.arccosh(x + 4)", "np.arctanh(x / 4)", "np.clip(x, 0, 1)",
    "where(x > 0, np.log(x), 2) * np.maximum(np.log(np.fabs(x)), 0)",
    "np.interp(x, [0, 1, 2.5], [1, 2, -1])",
]  # fmt: skip
JUMPING = [
    "x % 2", "x % -0.7", "np.fmod(x, 0.7)", "x // 0.7", "np.ceil(x)", "np.round(x)", "np.sign(x)",
    "np.copysign(2, x)", "where(x == 0.5, 1, 2)", "where((x != 1.5) & (x > 0), x, 2)",
    "(x > 0) + 2 * ((x < -1) | (x > 2))",
]  # fmt: skip
POINTS = [-2.5, -1.25, 0.5, 1.5, 2.25]


def block_of(expressions):
    functions = [eval(f"lambda x: {text}", {"np": np, "where": where}) for text in expressions]
    return functions, Block(
        name="Operations",
        inputs=[Variable("x", "1", start=0.5, min=-2.6, max=2.6)],
        outputs=[Variable(f"y{i}", "1") for i in range(len(functions))],
        equations=lambda x: {f"y{i}": function(x) for i, function in enumerate(functions)},
    )


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_values_and_derivatives(written, simulated):
    functions, block = block_of(SMOOTH + JUMPING)
    body = [f"Operations at{k}(x={x} + time);" for k, x in enumerate(POINTS)]
    for k in range(len(POINTS)):
        body += [f"output Real y{k}_{i} = at{k}.y{i};" for i in range(len(functions))]
        body += [f"output Real rate{k}_{i} = der(at{k}.y{i});" for i in range(len(SMOOTH))]
    found = simulated("\n".join(body), written(block), stop=1e-3, step=1e-3)
    for k, x in enumerate(POINTS):
        for i, (text, f) in enumerate(zip(SMOOTH + JUMPING, functions, strict=True)):
            assert found[f"y{k}_{i}"][0] == pytest.approx(f(x), rel=1e-13), (text, x)
            if text in SMOOTH:
                slope = (f(x + 1e-5) - f(x - 1e-5)) / 2e-5
                assert found[f"rate{k}_{i}"][0] == pytest.approx(slope, rel=1e-7), (text, x)


def test_each_jump_of_a_rate_is_an_event(written, simulated):
    functions, _ = block_of(JUMPING)
    block = Block(
        name="Areas",
        states=[Variable(f"y{i}", "1", start=0) for i in range(len(functions))],
        equations=lambda time: {f"der_y{i}": f(time - 2.4) for i, f in enumerate(functions)},
    )
    found = simulated("Areas it;", written(block), stop=5, step=5)
    middles = np.arange(-2.4 + 0.025, 2.6, 0.05)  # of pieces on which each is a straight line
    for i, (text, f) in enumerate(zip(JUMPING, functions, strict=True)):
        area = 0.05 * sum(f(float(x)) for x in middles)
        assert found[f"it.y{i}"][-1] == pytest.approx(area, abs=1e-7), text
