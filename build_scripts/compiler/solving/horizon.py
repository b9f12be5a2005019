"""How far ahead the next corner lies that depends on the time alone, or on a clock.

A solver at rest takes long steps, and would never see a pulse between two of its stages. So it
stops wherever a function of the time jumps, kinks or peaks. Each such place is the zero of some
expression, and a Newton step says how far away that is. A clock is a state whose rate depends on
no state.
"""

import math

import casadi

from fmus.declare.table import TIME
from media.ops import Real

from ..tracing.expressions import apply
from ..tracing.graph import Graph
from ..tracing.slopes import slopes

_WAVE = 0.5  # radians of a sine that one step may span


def _to_zero(x: Real, slope: Real) -> Real:
    return -x / slope


def _to_whole_number(x: Real, slope: Real) -> Real:
    """At a whole number it is 0, since the jump may lie on either side."""
    return (casadi.if_else(slope > 0.0, casadi.ceil(x), casadi.floor(x)) - x) / slope


def _to_half(x: Real, slope: Real) -> Real:
    return _to_whole_number(x + 0.5, slope)


def _along_wave(x: Real, slope: Real) -> Real:
    return _WAVE / casadi.fabs(slope)


def _nearer(found: Real, ahead: Real) -> Real:
    return casadi.if_else(casadi.logic_and(ahead >= 0.0, ahead < found), ahead, found)


# For each operation: what joins its operands if it has two, and the way from there to its corner.
_CORNERS = {
    **dict.fromkeys(("lt", "le", "fmin", "fmax"), ("sub", _to_zero)),
    **dict.fromkeys(("fabs", "sign", "sq", "tanh", "erf", "exp"), ("", _to_zero)),
    **dict.fromkeys(("floor", "ceil"), ("", _to_whole_number)),
    **dict.fromkeys(("sin", "cos"), ("", _along_wave)),
    **dict.fromkeys(("fmod", "mod"), ("div", _to_whole_number)),
    "remainder": ("div", _to_half),
}


def horizon(graph: Graph, rates: dict[str, int], indicators: list[int]) -> int:
    """The node of the seconds from now, or of infinity. `rates` has that of each state."""
    states = graph.mask(rates)
    speeds = {name: rate for name, rate in rates.items() if not graph.supports[rate] & states}
    speeds[TIME] = graph.one
    timed = graph.mask(speeds)

    def is_timed(number: int) -> bool:
        return bool(graph.supports[number] & timed) and not graph.supports[number] & states & ~timed

    corners = [(number, _to_zero) for number in indicators if is_timed(number)]
    for number in graph.cone([*rates.values(), *indicators]):
        operation, operands, _ = graph.nodes[number]
        if operation in _CORNERS and is_timed(number):
            join, way = _CORNERS[operation]
            corners.append((graph.make(join, *operands) if join else operands[0], way))
    found = graph.constant(math.inf)
    along = slopes(graph, [x for x, _ in corners], {name: {TIME: x} for name, x in speeds.items()})
    for (x, way), slope in zip(corners, along, strict=True):
        if slope:
            (found,) = apply(graph, _nearer, found, *apply(graph, way, x, slope[TIME]))
    return found
