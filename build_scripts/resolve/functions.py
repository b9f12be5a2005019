"""A plain function as a block."""

import inspect
from collections.abc import Callable, Collection, Mapping
from typing import Any

from fmus import Block, BlockError, Variable
from fmus.declare.table import TIME
from media.limits import listening


def function_block(name: str, function: Callable[..., Any], booleans: Collection[str]) -> Block:
    """Its arguments are the inputs, and the keys of its result the outputs. None has a unit.

    An input starts at its default, or at 0. It is a Boolean if that default is one, or if it is
    among `booleans`. An output is a Boolean if it is a condition.
    """
    import casadi

    from ..compiler.tracing.expressions import is_condition
    from ..compiler.tracing.symbols import strict_symbols

    parameters = inspect.signature(function).parameters.values()
    if any(p.kind not in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY) for p in parameters):
        raise BlockError("A function that is a part must name each of its arguments.")
    starts = {p.name: 0.0 if p.default is p.empty else p.default for p in parameters}
    with listening(), strict_symbols():
        results = function(**{key: casadi.SX.sym(key) for key in starts})
    if not isinstance(results, Mapping):
        raise BlockError('A function that is a part must return a dict, such as {"y": 2 * u}.')
    starts |= {key: bool(starts[key]) for key in booleans if key in starts}
    return Block(
        name=name,
        inputs=[Variable(key, "", start=start) for key, start in starts.items() if key != TIME],
        outputs=[
            Variable(key, "", start=False if is_condition(x) else None)
            for key, x in results.items()
        ],
        equations=function,
    )
