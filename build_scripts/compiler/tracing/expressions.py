"""From CasADi's expressions to a graph, and back."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextvars import ContextVar
from functools import cache
from typing import NamedTuple

import casadi

from media.ops import Real

from .graph import Graph, Node
from .operations import CONDITIONS

_CODES = {name[3:].lower(): getattr(casadi, name) for name in dir(casadi) if name[:3] == "OP_"}
_OPERATIONS = {code: name for name, code in _CODES.items()}

Build = Callable[[Graph, list[int]], list[int]]


class Mark(NamedTuple):
    """Expressions for which a graph gets what `build` makes of the nodes of the operands."""

    results: Sequence[Real]
    operands: Sequence[Real]
    build: Build


marks: ContextVar[list[Mark] | None] = ContextVar("marks", default=None)
"""Those of the trace that is being made."""


def marked(result: Real, operands: Sequence[Real], build: Build) -> Real:
    """The result, which a trace that is being made will take from `build`."""
    made = marks.get()
    if made is not None and isinstance(result, casadi.SX) and result.is_scalar() and result.n_dep():
        made.append(Mark([result], operands, build))
    return result


def embedded(build: Build, operands: Sequence[Real], count: int) -> list[Real]:
    """Symbols that stand for nodes, within equations that are being traced."""
    if (made := marks.get()) is None:
        graph = Graph()
        names = [str(place) for place in range(len(operands))]
        nodes = build(graph, list(map(graph.argument, names)))
        given = dict(zip(map(graph.argument, names), operands, strict=True))
        return list(casadi.vertsplit(write(graph, nodes, given)))
    made.append(Mark(casadi.vertsplit(casadi.SX.sym("mark", count)), operands, build))
    return list(made[-1].results)


def read(
    graph: Graph,
    symbols: Mapping[str, Real],
    expressions: Iterable[Real],
    made: Sequence[Mark] = (),
) -> list[int]:
    """Add expressions of the symbols to the graph, and give their nodes."""
    # CasADi computes a function's outputs in order, so a mark is replaced before anything uses it.
    outputs: list[Real] = []
    firsts: dict[int, Mark] = {}
    for mark in made:
        outputs += mark.operands
        firsts[len(outputs)] = mark
        outputs += mark.results
    count = len(outputs)
    stand_ins = [x for mark in made for x in mark.results if x.is_symbolic()]
    columns = column_of([*symbols.values(), *stand_ins]), column_of([*outputs, *expressions])
    function = casadi.Function("graph", [columns[0]], [casadi.densify(columns[1])])
    inputs = [*map(graph.argument, symbols), *(graph.zero for _ in stand_ins)]
    registers: dict[int, int] = {}
    nodes: list[int] = []
    replacements: list[int] = []
    for k in range(function.n_instructions()):
        operation = _OPERATIONS[function.instruction_id(k)]
        reads = function.instruction_input(k)
        if operation == "output":
            if due := firsts.get(len(nodes)):
                replacements = due.build(graph, nodes[len(nodes) - len(due.operands) :])[::-1]
            if replacements:
                registers[reads[0]] = replacements.pop()
            nodes.append(registers[reads[0]])
            continue
        if operation == "input":
            number = inputs[reads[1]]
        elif operation == "const":
            number = graph.constant(function.instruction_constant(k))
        else:
            node = Node(operation, tuple(registers[r] for r in reads))
            number = graph.number(_as_choice(graph, node))
        registers[function.instruction_output(k)[0]] = number
    return nodes[count:]


def write(graph: Graph, roots: Sequence[int], given: Mapping[int, Real]) -> Real:
    """A column of expressions, in which the `given` nodes have those expressions."""
    done = {number: casadi.SX(x) for number, x in given.items()}

    def expression(number: int) -> Real:
        return done[number] if number in done else casadi.SX(graph.value(number))

    for number in graph.cone(roots, done):
        operation, operands, _ = graph.nodes[number]
        done[number] = operate(operation, *map(expression, operands))
    return column_of(map(expression, roots))


def operate(operation: str, *operands: Real) -> Real:
    if operation == "choice":
        return casadi.if_else(*operands)
    if operation == "mod":
        return operands[0] - operands[1] * casadi.floor(operands[0] / operands[1])
    if operation == "scaled":
        return casadi.if_else(operands[0], operands[0] * operands[1], 0.0)
    return (casadi.SX.unary if len(operands) == 1 else casadi.SX.binary)(
        _CODES[operation], *operands
    )


def apply(graph: Graph, formula: Callable[..., Real], *operands: int) -> list[int]:
    """The nodes of a formula of these nodes. It is written for symbols, and gives one or a list."""
    template, roots = _template(formula, len(operands))
    return graph.include(template, roots, lambda place: operands[int(place)])


def is_condition(value: Real) -> bool:
    return isinstance(value, casadi.SX) and _OPERATIONS[value.op()] in CONDITIONS


def column_of(expressions: Iterable[Real]) -> Real:
    entries = (x if type(x) is casadi.SX else casadi.SX(x + 0.0) for x in expressions)
    return casadi.vertcat(casadi.SX(0, 1), *entries)


@cache
def _template(formula: Callable[..., Real], count: int) -> tuple[Graph, list[int]]:
    graph, symbols = Graph(), {str(place): casadi.SX.sym("x") for place in range(count)}
    results = formula(*symbols.values())
    return graph, read(graph, symbols, results if isinstance(results, list) else [results])


def _as_choice(graph: Graph, node: Node) -> Node:
    """CasADi writes a choice as (c ? a : 0) + (!c ? b : 0); make it c ? a : b again."""
    terms = [graph.nodes[number] for number in node.operands]
    if node.operation == "add" and all(term.operation == "if_else_zero" for term in terms):
        for yes, no in (terms, terms[::-1]):
            if graph.nodes[no.operands[0]] == Node("not", yes.operands[:1]):
                return Node("choice", (*yes.operands, no.operands[1]))
    return node
