"""How far ahead the next switch lies that depends on the time alone.

A solver at rest takes long steps, and would never see a pulse between two of its stages. So it
stops wherever a function of the time jumps, kinks or peaks. Each such place is the zero of some
expression, and a Newton step says how far away that is.
"""

import math
from collections.abc import Iterator
from typing import Any

import casadi

from .graph import column_of

_WAVE = 0.5  # radians of a sine that one step may span

_COMPARISONS = (casadi.OP_LT, casadi.OP_LE, casadi.OP_FMIN, casadi.OP_FMAX)
_TURN_AT_ZERO = (casadi.OP_FABS, casadi.OP_SIGN, casadi.OP_SQ, casadi.OP_TANH, casadi.OP_ERF)


def horizon(rates: Any, states: Any, time: Any) -> Any:
    """In seconds from `time`, or infinity."""
    found = casadi.SX(math.inf)
    for operation in _functions_of_time(rates, states, time):
        kind, a = operation.op(), operation.dep(0)
        if kind in _COMPARISONS:
            ahead = _to_zero(a - operation.dep(1), time)
        elif kind in _TURN_AT_ZERO:
            ahead = _to_zero(a, time)
        elif kind in (casadi.OP_FLOOR, casadi.OP_CEIL):
            ahead = _to_whole_number(a, time)
        elif kind == casadi.OP_FMOD:
            ahead = _to_whole_number(a / operation.dep(1), time)
        elif kind == casadi.OP_REMAINDER:
            ahead = _to_whole_number(a / operation.dep(1) + 0.5, time)
        elif kind in (casadi.OP_SIN, casadi.OP_COS):
            ahead = _WAVE / casadi.fabs(_slope(a, time))
        else:
            continue
        found = casadi.if_else(casadi.logic_and(ahead >= 0.0, ahead < found), ahead, found)
    return found


def _functions_of_time(rates: Any, states: Any, time: Any) -> Iterator[Any]:
    """The operations within the rates that depend on the time, and on no state."""
    function = casadi.Function("rates", [column_of(casadi.symvar(rates))], [rates])
    operations = [x for x in casadi.vertsplit(function.instructions_sx()) if x.n_dep()]
    with_time, with_states = (
        casadi.which_depends(column_of(operations), x, 1, True) for x in (time, states)
    )
    for operation, has_time, has_states in zip(operations, with_time, with_states, strict=True):
        if has_time and not has_states:
            yield operation


def _slope(x: Any, time: Any) -> Any:
    return casadi.densify(casadi.jtimes(x, time, casadi.SX(1.0)))


def _to_zero(x: Any, time: Any) -> Any:
    return -x / _slope(x, time)


def _to_whole_number(x: Any, time: Any) -> Any:
    """At a whole number it is 0, since the jump may lie on either side."""
    slope = _slope(x, time)
    return (casadi.if_else(slope > 0.0, casadi.ceil(x), casadi.floor(x)) - x) / slope
