"""Prints what the solver of a Python FMU needs from the trace."""

from .blueprint import Blueprint
from .tracing.dynamics import TracedDynamics
from .tracing.graph import Node

_EXPRESSIONS = {
    "known": "x[{literal}]",
    "constant": "float('{literal}')",
    "add": "{0} + {1}",
    "sub": "{0} - {1}",
    "mul": "{0} * {1}",
    "div": "c.divide({0}, {1})",
    "neg": "-{0}",
    "twice": "2.0 * {0}",
    "sq": "{0} * {0}",
    "inv": "c.divide(1.0, {0})",
    "constpow": "c.call(math.pow, {0}, {1})",
    "fmin": "c.fmin({0}, {1})",
    "fmax": "c.fmax({0}, {1})",
    "sign": "-1.0 if {0} < 0.0 else 1.0 if {0} > 0.0 else {0}",
    "if_else_zero": "{1} if {0} else 0.0",
    "choice": "{1} if {0} else {2}",
    "lt": "{0} < {1}",
    "le": "{0} <= {1}",
    "eq": "{0} == {1}",
    "ne": "{0} != {1}",
    "not": "not {0}",
    "and": "bool({0} and {1})",
    "or": "bool({0} or {1})",
}


def dynamics_statements(blueprint: Blueprint, dynamics: TracedDynamics) -> list[str]:
    """Python code that leaves a `Dynamics` in the variable `dynamics`."""
    graph = blueprint.trace.graph
    cone = graph.cone(dynamics.slopes)
    nodes = sorted({*dynamics.slopes, *cone, *(a for n in cone for a in graph.nodes[n].arguments)})
    names, nominals = [x.name for x in blueprint.states], [x.nominal for x in blueprint.states]
    tables = (names, nominals, dynamics.order, dynamics.rows, dynamics.columns)
    return [
        "import math",
        "from media.ops import ieee as c",
        "from fmus.slave.solver import Dynamics",
        "def slopes(x):",
        *(f"    v{number} = {_expression(graph.nodes[number])}" for number in nodes),
        f"    return [{', '.join(f'v{number}' for number in dynamics.slopes)}]",
        f"dynamics = Dynamics({', '.join(map(repr, tables))}, slopes)",
    ]


def _expression(node: Node) -> str:
    operands = [f"v{argument}" for argument in node.arguments]
    if node.operation in _EXPRESSIONS:
        return _EXPRESSIONS[node.operation].format(*operands, literal=node.literal)
    return f"c.call(math.{node.operation}, {', '.join(operands)})"
