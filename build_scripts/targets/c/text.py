"""Prints nodes of a graph as C functions."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from fmus.declare.block import BlockError

from ...compiler.tracing.graph import Graph

MATH_FUNCTIONS = (
    "acos", "acosh", "asin", "asinh", "atan", "atan2", "atanh", "ceil", "copysign", "cos", "cosh",
    "erf", "exp", "expm1", "fabs", "floor", "fmax", "fmin", "fmod", "hypot", "log", "log1p", "pow",
    "remainder", "sin", "sinh", "sqrt", "tan", "tanh",
)  # fmt: skip
_EXPRESSIONS = {
    "add": "{0} + {1}",
    "sub": "{0} - {1}",
    "mul": "{0} * {1}",
    "div": "{0} / {1}",
    "neg": "-{0}",
    "twice": "2.0 * {0}",
    "sq": "{0} * {0}",
    "inv": "1.0 / {0}",
    "constpow": "pow({0}, {1})",
    "sign": "{0} < 0.0 ? -1.0 : {0} > 0.0 ? 1.0 : {0}",
    "if_else_zero": "{0} ? {1} : 0.0",
    "choice": "{0} ? {1} : {2}",
    "mod": "floored_modulo({0}, {1})",
    "row": "row_at({data}, (int)(sizeof {data} / sizeof(double)), {0})",
    "lookup": "{data}[(int){0}]",
    "scaled": "{0} ? {0} * {1} : 0.0",
}
_CONDITIONS = {
    "lt": "{0} < {1}",
    "le": "{0} <= {1}",
    "eq": "{0} == {1}",
    "ne": "{0} != {1}",
    "not": "!{0}",
    "and": "{0} && {1}",
    "or": "{0} || {1}",
}
_LONGEST_WHOLE, _PART = 4000, 400  # statements


class Use(NamedTuple):
    """A statement that reads a node, which stands in it as `{}`. With none, it computes it."""

    node: int
    statement: str = ""


def c_function(graph: Graph, signature: str, uses: Sequence[Use], given: Mapping[int, str]) -> str:
    """A function that finds the arguments, and any other `given` nodes, in those places.

    One that returns an int returns ALL_CHECKS_PASS, unless a statement returns earlier.
    """
    steps: list[Use] = []
    done = set(given)
    for use in uses:
        due = graph.cone([use.node], done)
        done.update(due)
        steps += [*map(Use, due), use]
    if len(steps) <= _LONGEST_WHOLE:
        return _definition(f"static {signature}", [_line(graph, step, given) for step in steps])
    parts = [steps[i : i + _PART] for i in range(0, len(steps), _PART)]
    return _in_parts(graph, signature, parts, given)


def c_table(declarator: str, rows: Iterable[object], filler: str = "0") -> str:
    """C has no empty arrays, so an empty table gets a `filler`."""
    lines = [f"    {row}," for row in rows] or [f"    {filler},"]
    return "\n".join([f"static const {declarator} = {{", *lines, "};"])


def c_string(text: str) -> str:
    """A C literal in plain ASCII, in which no text can act as code or as a trigraph."""
    plain = set(range(32, 127)) - set(b'"\\?')
    return '"' + "".join(chr(b) if b in plain else f"\\{b:03o}" for b in text.encode()) + '"'


def c_number(value: float) -> str:
    text = repr(abs(value)) if math.isfinite(value) else "NAN" if math.isnan(value) else "INFINITY"
    return f"(-{text})" if math.copysign(1.0, value) < 0 else text


def _in_parts(
    graph: Graph, signature: str, parts: list[list[Use]], given: Mapping[int, str]
) -> str:
    """The parts hand values on through the array `t`, whose places are used again when free."""
    returned, _, rest = signature.partition(" ")
    name, _, parameters = rest.removesuffix(")").partition("(")
    last_reader = {
        number: index
        for index, part in enumerate(parts)
        for step in part
        for number in ([step.node] if step.statement else graph.nodes[step.node].operands)
    }
    places, size = dict(given), 0
    free: list[str] = []
    freed_after: list[list[str]] = [[] for _ in parts]
    functions, calls = [], []
    for index, part in enumerate(parts):
        lines = [_line(graph, step, places) for step in part]
        free += freed_after[index]
        for node, statement in part:
            if not statement and last_reader[node] > index:
                places[node], size = (free.pop(), size) if free else (f"t[{size}]", size + 1)
                freed_after[last_reader[node]].append(places[node])
                lines.append(f"{places[node]} = v{node};")
        functions.append(
            _definition(f"PART {returned} {name}_{index}({parameters}, double *t)", lines)
        )
        call = f"{name}_{index}({', '.join(_names(parameters))}, t)"
        returns = f"if ((failed = {call}) != ALL_CHECKS_PASS) return failed;"
        calls.append(returns if returned == "int" else f"{call};")
    start = [f"double t[{size + 1}];", "int failed;" if returned == "int" else ""]
    return "\n\n".join([*functions, _definition(f"static {signature}", [*start, *calls])])


def _definition(head: str, body: list[str]) -> str:
    unused = ", ".join(f"(void){name}" for name in _names(head.partition("(")[2].rstrip(")")))
    end = ["return ALL_CHECKS_PASS;"] if head.split()[1] == "int" else []
    return "\n".join([f"{head} {{", *(f"    {x}" for x in (f"{unused};", *body, *end)), "}"])


def _names(parameters: str) -> list[str]:
    return [parameter.split()[-1].lstrip("*") for parameter in parameters.split(",")]


def _line(graph: Graph, step: Use, places: Mapping[int, str]) -> str:
    def operand(number: int) -> str:
        node = graph.nodes[number]
        if node.operation == "constant":
            return c_number(float(node.literal))
        return places.get(number, f"v{number}")

    if step.statement:
        return step.statement.format(operand(step.node))
    operation, _, literal = graph.nodes[step.node]
    operands = list(map(operand, graph.nodes[step.node].operands))
    if operation in (*MATH_FUNCTIONS, "div"):  # a condition is an int, which would divide as one
        kinds = (graph.nodes[number].operation for number in graph.nodes[step.node].operands)
        pairs = zip(operands, kinds, strict=True)
        operands = [f"(double){x}" if kind in _CONDITIONS else x for x, kind in pairs]
    if operation in MATH_FUNCTIONS:
        return f"const double v{step.node} = {operation}({', '.join(operands)});"
    if operation in _CONDITIONS:
        return f"const int v{step.node} = {_CONDITIONS[operation].format(*operands)};"
    if operation not in _EXPRESSIONS:
        raise BlockError(
            f"CasADi's operation '{operation}' has no counterpart in C. Write it with the "
            "functions of media.ops."
        )
    return f"const double v{step.node} = {_EXPRESSIONS[operation].format(*operands, data=literal)};"
