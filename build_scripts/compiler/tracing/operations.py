"""The operations of a graph, by CasADi's names, as Python writes them with the results of C."""

import hashlib
import math
from array import array
from bisect import bisect_right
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
    "mod": "{0} % {1} if {1} else nan",
    "row": "{data}.row({0})",
    "lookup": "{data}.values[int({0})]",
    "lt": "{0} < {1}",
    "le": "{0} <= {1}",
    "eq": "{0} == {1}",
    "ne": "{0} != {1}",
    "not": "not {0}",
    "and": "bool({0} and {1})",
    "or": "bool({0} or {1})",
}


class Data(str):
    """A column of numbers, as the literal of `row` and `lookup`. Its text is a name for it."""

    values: Sequence[float]

    def __new__(cls, values: Sequence[float]) -> "Data":
        numbers = array("d", values)
        data = super().__new__(cls, f"data_{hashlib.sha256(numbers).hexdigest()[:16]}")
        data.values = numbers
        return data

    def row(self, x: float) -> float:
        """Of rising numbers, the last that x has reached, but never the very last."""
        return float(bisect_right(self.values, x, 1, len(self.values) - 1) - 1)


def in_python(operation: str, operands: Sequence[str], data: str = "") -> str:
    if operation in _PYTHON:
        return _PYTHON[operation].format(*operands, data=data)
    return f"ieee.call(math.{operation}, {', '.join(operands)})"


def folded(operation: str, values: Sequence[float | None], literal: str) -> float:
    """The result of an operation on constants."""
    return float(_function(operation, len(values))(literal, *values))


@cache
def _function(operation: str, count: int) -> Callable[..., float]:
    names, namespace = list("abc"[:count]), {**vars(math), "math": math, "ieee": ieee}
    text = f"lambda data, {', '.join(names)}: {in_python(operation, names, 'data')}"
    function: Callable[..., float] = eval(text, namespace)
    return function
