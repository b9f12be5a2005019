"""Makes CasADi's symbols act as Python's floats do, or refuse.

Left alone, a symbol is NaN to `math.exp` and missing from any dict, which would give a wrong FMU.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import casadi

from ...errors import UntraceableError
from .arithmetic import NUMPY, OPERATORS, round_half_to_even
from .expressions import marked
from .graph import JUMP, Graph

# Their choices, as between ice and water or by the direction of a flow, are known to be continuous.
_CONTINUOUS_MODULES = ("media.", "fmus.components.", "fmus.library.junctions")

_BRANCH = (
    "`if`, `while`, `and`, `or`, `min` and `max` choose once, when the FMU is built. "
    "Use where(condition, a, b), minimum or maximum from media.ops, join conditions with & and |, "
    "and use check_range from media.limits to reject a value"
)
_NUMBER = (
    "`math` functions, `float` and `int` need a number, and here the inputs are symbols. "
    "Use exp, log, sqrt and the other functions of media.ops"
)
_KEY = (
    "a dict, a set or a cache looks a value up once, when the FMU is built. "
    "Choose with where(x == key, a, b) from media.ops, and keep no cache"
)
_DIGITS = "`round` to digits has no counterpart in C. Write round(100 * x) / 100"
_NUMPY = "numpy.{} has no counterpart in C with these arguments. Use the functions of media.ops"
_NOT = "`~` does not negate a condition. Write the opposite comparison"


@contextmanager
def strict_symbols() -> Iterator[None]:
    raised: list[UntraceableError] = []

    def refuse(reason: str) -> Any:
        raised.append(UntraceableError(reason))
        raise raised[-1]

    def unless_constant(method: str, reason: str) -> Callable[[Any], Any]:
        original = getattr(casadi.SX, method)
        return lambda symbol: original(symbol) if symbol.is_constant() else refuse(reason)

    def numpy_function(name: str, *arguments: Any, **options: Any) -> Any:
        try:
            return NUMPY[name](*arguments, **options)
        except (KeyError, TypeError, NotImplementedError):
            return refuse(_NUMPY.format(name))

    def numpy_ufunc(_: Any, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        name = ufunc.__name__ if method == "__call__" else f"{ufunc.__name__}.{method}"
        return numpy_function(name, *map(casadi.SX, operands), **options)

    methods = {
        "__bool__": unless_constant("__bool__", _BRANCH),
        "__float__": unless_constant("__float__", _NUMBER),
        "__int__": unless_constant("__int__", _NUMBER),
        "__hash__": lambda _: refuse(_KEY),
        "__invert__": lambda _: refuse(_NOT),
        "__round__": lambda x, digits=None: refuse(_DIGITS) if digits else round_half_to_even(x),
        "__array_ufunc__": numpy_ufunc,
        "__array_function__": lambda _, f, _types, a, k: numpy_function(f.__name__, *a, **k),
        **OPERATORS,
        **{name: _comparison(name) for name in ("__lt__", "__le__", "__gt__", "__ge__")},
    }
    originals = dict(vars(casadi.SX))
    try:
        for name, method in methods.items():
            setattr(casadi.SX, name, method)
        yield
        if raised:  # the equations caught it, and went on along one branch
            raise raised[0]
    finally:
        for name in methods:
            if name in originals:
                setattr(casadi.SX, name, originals[name])
            else:
                delattr(casadi.SX, name)


def _comparison(method: str) -> Callable[[Any, Any], Any]:
    """One that marks its result as a possible jump."""
    original = getattr(casadi.SX, method)

    def compare(a: Any, b: Any) -> Any:
        result = original(a, b)
        if sys._getframe(1).f_globals.get("__name__", "").startswith(_CONTINUOUS_MODULES):
            return result
        return marked(result, [result], _as_jump)

    return compare


def _as_jump(graph: Graph, operands: list[int]) -> list[int]:
    node = graph.nodes[operands[0]]
    return (
        [graph.number(node._replace(literal=JUMP))] if node.operation in ("lt", "le") else operands
    )
