"""Functions and choices that follow the type of their arguments."""

import math
import sys
from collections.abc import Callable, Sequence
from typing import Any

from ..arguments import check_labels
from ..reals import Real, is_symbolic
from .ieee import like


def _array_or_symbol_library(*values: Real) -> Any:
    if any(map(is_symbolic, values)):
        return sys.modules["casadi"]
    import numpy

    return numpy


def _following_type(
    on_floats: Callable[[float], float], outside_domain: Callable[[float], float]
) -> Callable[[Real], Real]:
    name = on_floats.__name__

    def operation(x: Real) -> Real:
        if type(x) is float:
            try:
                return on_floats(x)
            except (ValueError, OverflowError):
                return outside_domain(x)
        if isinstance(x, int | float):
            return like(operation(float(x)), x)
        return getattr(_array_or_symbol_library(x), name)(x)

    operation.__name__ = operation.__qualname__ = name
    operation.__doc__ = f"`math.{name}` for floats, arrays and symbols."
    return operation


def _nan(_: float) -> float:
    return math.nan


exp = _following_type(math.exp, lambda _: math.inf)
"""e to the power of x."""
log = _following_type(math.log, lambda x: -math.inf if x == 0 else math.nan)
"""The natural logarithm."""
log1p = _following_type(math.log1p, lambda x: -math.inf if x == -1 else math.nan)
"""log(1 + x), which stays exact for a small x."""
sqrt = _following_type(math.sqrt, _nan)
"""The square root."""
fabs = _following_type(math.fabs, _nan)
"""The absolute value."""
sin = _following_type(math.sin, _nan)
"""The sine of an angle in radians."""
cos = _following_type(math.cos, _nan)
"""The cosine of an angle in radians."""
atan = _following_type(math.atan, _nan)
"""The arc tangent, in radians."""
tanh = _following_type(math.tanh, _nan)
"""The hyperbolic tangent."""


def where(condition: Real, if_true: Real, if_false: Real) -> Real:
    """Choose between two values, in place of `if`. Both are always computed."""
    if type(if_true) is type(if_false) is float and type(condition) in (bool, float):
        return if_true if condition else if_false
    operands = (condition, if_true, if_false)
    if all(
        isinstance(x, int | float | complex) or getattr(x, "shape", None) == () for x in operands
    ):
        chosen = if_true if condition else if_false
        if type(if_true) is type(if_false) is bool:
            return chosen  # still a truth value, which `&` and `|` accept
        # Python makes a fractional power of a negative number complex, and C makes it NaN.
        return like(math.nan if isinstance(chosen, complex) else chosen, *operands)
    check_labels({"condition": condition, "if_true": if_true, "if_false": if_false})
    library = _array_or_symbol_library(*operands)
    return (library.where if library.__name__ == "numpy" else library.if_else)(*operands)


def maximum(a: Real, b: Real) -> Real:
    """The larger value; NaN if either is."""
    if type(a) is type(b) is float:
        return a if a >= b or a != a else b
    return _extreme("maximum", a, b, lambda: a < b)


def minimum(a: Real, b: Real) -> Real:
    """The smaller value; NaN if either is."""
    if type(a) is type(b) is float:
        return a if a <= b or a != a else b
    return _extreme("minimum", a, b, lambda: b < a)


def _extreme(name: str, a: Real, b: Real, b_wins: Callable[[], Real]) -> Real:
    if isinstance(a, int | float) and isinstance(b, int | float):
        return like(b if b != b or b_wins() else a, a, b)
    if is_symbolic(a) or is_symbolic(b):
        # CasADi's own fmax would swallow a NaN, and is a library call in C.
        return where(b_wins(), b, where(b <= math.inf, a, b))
    return getattr(_array_or_symbol_library(), name)(a, b)


def reciprocal(x: Real) -> Real:
    """1 / x, which is infinite at zero for floats too."""
    return math.inf if isinstance(x, int | float) and x == 0 else 1.0 / x


def polynomial(x: Real, coefficients: Sequence[Real]) -> Real:
    """c[0] + c[1] x + c[2] x² + …"""
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total


def smooth_step(x: Real, y1: Real, y2: Real, x_small: Real = 1e-5) -> Real:
    """y1 above `x_small`, y2 below -`x_small`, and between them a blend with a continuous slope.

    This is `regStep` in Buildings and `smoothStep` in the Modelica Standard Library.
    """
    return blend(minimum(maximum(x / maximum(x_small, 1e-100), -1.0), 1.0), y1, y2)


def blend(z: Real, y1: Real, y2: Real) -> Real:
    """The cubic that goes from y2 at z = -1 to y1 at z = 1, and is level at both."""
    weight = 0.5 + z * (0.75 - 0.25 * z * z)
    return weight * y1 + (1.0 - weight) * y2
