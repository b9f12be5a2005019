"""The operations of a graph, by CasADi's names, as Python writes them with the results of C."""

import math
from collections.abc import Callable, Sequence
from functools import cache

from media.ops import ieee

CONDITIONS = ("lt", "le", "eq", "ne", "not", "and", "or")
PYTHON_IMPORTS = "import math\nfrom math import inf, nan\nfrom media.ops import ieee"

_PYTHON = {
    "add": "{0} + {1}",
    "sub": "{0} - {1}",
    "mul": "{0} * {1}",
    "div": "{0} / {1} if {1} else ieee.divide({0}, {1})",
    "neg": "-{0}",
    "twice": "2.0 * {0}",
    "sq": "{0} * {0}",
    "inv": "ieee.divide(1.0, {0})",
    "pow": "float(ieee.Ieee({0}) ** {1})",
    "constpow": "float(ieee.Ieee({0}) ** {1})",
    "log": "ieee.call(math.log, {0}) if {0} else -inf",
    "fmin": "ieee.fmin({0}, {1})",
    "fmax": "ieee.fmax({0}, {1})",
    "sign": "-1.0 if {0} < 0.0 else 1.0 if {0} > 0.0 else {0}",
    "if_else_zero": "{1} if {0} else 0.0",
    "choice": "{1} if {0} else {2}",
    "scaled": "{0} * {1} if {0} else 0.0",  # a slope of 0 stays 0, even times infinity
    "lt": "{0} < {1}",
    "le": "{0} <= {1}",
    "eq": "{0} == {1}",
    "ne": "{0} != {1}",
    "not": "not {0}",
    "and": "bool({0} and {1})",
    "or": "bool({0} or {1})",
}


def in_python(operation: str, operands: Sequence[str]) -> str:
    if operation in _PYTHON:
        return _PYTHON[operation].format(*operands)
    return f"ieee.call(math.{operation}, {', '.join(operands)})"


def folded(operation: str, values: Sequence[float | None]) -> float:
    """The result of an operation on constants."""
    return float(_function(operation, len(values))(*values))


@cache
def _function(operation: str, count: int) -> Callable[..., float]:
    names, namespace = list("abc"[:count]), {"math": math, "inf": math.inf, "ieee": ieee}
    function: Callable[..., float] = eval(
        f"lambda {', '.join(names)}: {in_python(operation, names)}", namespace
    )
    return function
