"""Python's operators and NumPy's functions on symbols, with the results that floats give.

CasADi's own differ from version to version, and some of them from NumPy's.
"""

import math
import operator
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import casadi

from media.ops import maximum, minimum, polynomial, where

from .expressions import marked


def modulo(a: Any, b: Any) -> Any:
    """With the sign of the divisor."""
    rest = casadi.fmod(a, b)
    result = where(rest * casadi.sign(b) < 0, rest + b, rest)
    return marked(result, [a, b], lambda graph, operands: [graph.make("mod", *operands)])


def floor_divide(a: Any, b: Any) -> Any:
    if isinstance(b, int | float) and b == 1:
        return casadi.floor(a)
    return casadi.floor((a - modulo(a, b)) / b + 0.5)


def round_half_to_even(x: Any) -> Any:
    return x - casadi.remainder(x, 1.0)


def _truncate(x: Any) -> Any:
    return casadi.sign(x) * casadi.floor(casadi.fabs(x))


def _interp(
    x: Any, xp: Sequence[Any], fp: Sequence[Any], left: Any = None, right: Any = None
) -> Any:
    y = fp[0] if left is None else left
    for (x_0, y_0), (x_1, y_1) in pairwise(zip(xp, fp, strict=True)):
        y = where(x < x_0, y, (y_1 - y_0) / casadi.SX(x_1 - x_0) * (x - x_0) + y_0)
    return where(x > xp[-1], fp[-1] if right is None else right, y)


def _clip(a: Any, a_min: Any = None, a_max: Any = None) -> Any:
    a = a if a_min is None else maximum(a, a_min)
    return a if a_max is None else minimum(a, a_max)


def _both_ways(name: str, operation: Callable[[Any, Any], Any]) -> dict[str, Callable[..., Any]]:
    forward = dict.fromkeys((f"__{name}__", f"__i{name}__"), lambda a, b: operation(a, b))
    return forward | {f"__r{name}__": lambda a, b: operation(b, a)}


OPERATORS: dict[str, Callable[..., Any]] = {
    **_both_ways("mod", modulo),
    **_both_ways("floordiv", floor_divide),
    **_both_ways("divmod", lambda a, b: (floor_divide(a, b), modulo(a, b))),
    **_both_ways("and", casadi.logic_and),
    **_both_ways("or", casadi.logic_or),
    "__abs__": lambda x: casadi.fabs(x),
    "__floor__": lambda x: casadi.floor(x),
    "__ceil__": lambda x: casadi.ceil(x),
    "__trunc__": _truncate,
}

_SAME_NAME = (
    "exp expm1 log log10 log1p sqrt sin cos tan sinh cosh tanh fabs sign floor ceil fmod fmax fmin "
    "hypot copysign"
)
_INVERTED = ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")
NUMPY: dict[str, Callable[..., Any]] = {
    **{name: getattr(casadi, name) for name in _SAME_NAME.split()},
    **{f"arc{name}": getattr(casadi, f"a{name}") for name in _INVERTED},
    **dict.fromkeys(("logical_and", "bitwise_and"), casadi.logic_and),
    **dict.fromkeys(("logical_or", "bitwise_or"), casadi.logic_or),
    **dict.fromkeys(("power", "float_power"), operator.pow),
    **dict.fromkeys(("deg2rad", "radians"), lambda x: x * (math.pi / 180.0)),
    **dict.fromkeys(("rad2deg", "degrees"), lambda x: x * (180.0 / math.pi)),
    **dict.fromkeys(("rint", "round", "around"), round_half_to_even),
    "add": operator.add, "subtract": operator.sub, "multiply": operator.mul,
    "divide": operator.truediv, "negative": operator.neg, "positive": operator.pos,
    "less": operator.lt, "less_equal": operator.le, "equal": operator.eq,
    "greater": operator.gt, "greater_equal": operator.ge, "not_equal": operator.ne,
    "remainder": modulo, "floor_divide": floor_divide, "trunc": _truncate,
    "absolute": casadi.fabs, "maximum": maximum, "minimum": minimum,
    "logical_not": casadi.logic_not, "where": where, "clip": _clip, "interp": _interp,
    "square": lambda x: x * x,
    "reciprocal": lambda x: 1.0 / x,
    "log2": lambda x: casadi.log(x) / math.log(2.0),
    "cbrt": lambda x: casadi.sign(x) * casadi.fabs(x) ** (1.0 / 3.0),
    "polyval": lambda p, x: polynomial(x, list(p)[::-1]),
    "sum": lambda a: casadi.sum1(a),
    "dot": lambda a, b: casadi.dot(casadi.SX(a), casadi.SX(b)),
}  # fmt: skip
"""By the name of the function in NumPy."""
