"""Small Modelica functions for what C has and Modelica lacks, and for a table's data."""

import re
from collections.abc import Sequence

from .syntax import Names, indented, number

# Each has its description, its inputs and its value. `{name}` calls another.
_FORMULAS = {
    "infinity": ("By overflow, since Modelica has no literal for it", "x", "exp(1000 + abs(x))"),
    "invalid": ("Not a number, as C gives it", "x", "{infinity}(x) - {infinity}(x + 1)"),
    "divide": (
        "a/b, but infinite for b = 0",
        "a b",
        "if noEvent(abs(b) > 0) then a/b else a*{infinity}(b)",
    ),
    "root": (
        "sqrt(x), but no number for x < 0",
        "x",
        "if noEvent(x >= 0) then sqrt(x) else {invalid}(x)",
    ),
    "logarithm": (
        "log(x), but infinite for x = 0 and no number below",
        "x",
        "if noEvent(x > 0) then log(x) elseif noEvent(x >= 0) then -{infinity}(x) "
        "else {invalid}(x)",
    ),
    "power": (
        "a^b, but infinite or no number where Modelica would stop",
        "a b",
        "if noEvent(a > 0) then a^b elseif noEvent(a < 0) then "
        "(if noEvent(b > floor(b)) then {invalid}(a) else a^b) "
        "elseif noEvent(b > 0) then 0 elseif noEvent(b < 0) then {infinity}(a) else 1",
    ),
    "arcsine": (
        "asin(x), but no number beyond 1",
        "x",
        "if noEvent(abs(x) <= 1) then asin(x) else {invalid}(x)",
    ),
    "arccosine": (
        "acos(x), but no number beyond 1",
        "x",
        "if noEvent(abs(x) <= 1) then acos(x) else {invalid}(x)",
    ),
    "scaled": (
        "a*b, but 0 for a = 0 even if b is infinite",
        "a b",
        "if noEvent(abs(a) > 0) then a*b else 0",
    ),
    "differs": ("1 if a and b differ, and else 0", "a b", "if a == b then 0 else 1"),
    "log1p": (
        "log(1 + x), exact for small x",
        "x",
        "if noEvent(abs(x) < 1e-3) then x*(1 - x*(1/2 - x*(1/3 - x*(1/4 - x/5)))) "
        "else {logarithm}(1 + x)",
    ),
    "expm1": (
        "exp(x) - 1, exact for small x",
        "x",
        "if noEvent(abs(x) < 1) then 2*exp(x/2)*sinh(x/2) else exp(x) - 1",
    ),
    "log10": ("The logarithm to the base 10", "x", "{logarithm}(x)/log(10)"),
    "hypot": ("The length of (a, b)", "a b", "sqrt(a^2 + b^2)"),
    "asinh": (
        "The inverse of sinh",
        "x",
        "sign(x)*{log1p}(abs(x) + x^2/(1 + sqrt(1 + x^2)))",
    ),
    "acosh": ("The inverse of cosh", "x", "{logarithm}(x + {root}(x^2 - 1))"),
    "atanh": ("The inverse of tanh", "x", "({log1p}(x) - {log1p}(-x))/2"),
    "copysign": ("a with the sign of b", "a b", "if noEvent(b < 0) then -abs(a) else abs(a)"),
    "remainder": (
        "a less the nearest multiple of b, which in a tie is the even one",
        "a b",
        "noEvent(if mod(a/b + 0.5, 2) >= 1 and mod(a/b + 0.5, 2) <= 1 then a - b*floor(a/b) "
        "else a - b*floor(a/b + 0.5))",
    ),
}
_CALL = re.compile(r"\{(\w+)\}|\b(abs|acos|asin|exp|floor|log|mod|sign|sinh|sqrt)(?=\()")


class Helpers:
    """Those that one class uses, under names that are free in it."""

    def __init__(self, names: Names) -> None:
        self.names = names
        self.lines: list[str] = []
        self._made: dict[str, str] = {}

    def built_in(self, function: str) -> str:
        """The name of a function of Modelica's, even where a user's name hides it."""
        return f".{function}" if function in self.names else function

    def formula(self, key: str) -> str:
        """The name of one of the formulas above."""
        if key not in self._made:
            purpose, inputs, value = _FORMULAS[key]
            value = _CALL.sub(lambda x: self.formula(x[1]) if x[1] else self.built_in(x[2]), value)
            declarations = [*(f"input Real {x};" for x in inputs.split()), "output Real y;"]
            inline = "false" if key in ("infinity", "invalid", "differs") else "true"
            statements = [f"y := {value};", f"annotation(Inline={inline}, smoothOrder=2);"]
            self._add(key, self.names.fresh(key), purpose, declarations, statements)
        return self._made[key]

    def has_formula(self, key: str) -> bool:
        return key in _FORMULAS

    def column(self, key: str, values: Sequence[float]) -> str:
        """The name of a function from a row, counted from 0, to its value."""
        if key not in self._made:
            numbers = ", ".join(repr(float(x)) for x in values)
            self._add(
                key,
                self.names.numbered("column"),
                "A column of the table, whose rows count from 0",
                ["input Real row;", "output Real y;"],
                [f"y := values[{self.built_in('integer')}(row) + 1];", "annotation(Inline=false);"],
                [f"constant Real values[{len(values)}] = {{{numbers}}};"],
            )
        return self._made[key]

    def search(self, key: str, values: Sequence[float]) -> str:
        """The name of a function from a value of a rising column to the row that it has reached."""
        if f"row of {key}" not in self._made:
            column, floor = self.column(key, values), self.built_in("floor")
            self._add(
                f"row of {key}",
                self.names.fresh(f"row_in_{column}"),
                "The last row that x has reached, but never the very last",
                ["input Real x;", "output Real row = 0;"],
                [
                    "while beyond - row > 1 loop",
                    f"  middle := {floor}((row + beyond)/2);",
                    f"  if x < {column}(middle) then beyond := middle; else row := middle; end if;",
                    "end while;",
                ],
                [f"Real beyond = {number(len(values) - 1)};", "Real middle;"],
            )
        return self._made[f"row of {key}"]

    def _add(
        self,
        key: str,
        name: str,
        purpose: str,
        declarations: list[str],
        statements: list[str],
        own: Sequence[str] = (),
    ) -> None:
        self._made[key] = name
        self.lines += ["", f'function {name} "{purpose}"', *indented(declarations)]
        if own:
            self.lines += ["protected", *indented(own)]
        self.lines += ["algorithm", *indented(statements), f"end {name};"]
