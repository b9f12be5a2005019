"""What callers pass, made ready for the equations: floats, float64 arrays or symbols."""

import math
from collections.abc import Callable
from functools import update_wrapper
from typing import Any, TypeVar, cast

from .limits import Piece, StateError, current_piece
from .ops import Real, is_symbolic

# The temporaries of an equation on this many elements stay in the processor's cache.
PIECE_SIZE = 8192

_Function = TypeVar("_Function", bound=Callable[..., Any])


def as_real(value: Any) -> Real:
    """A float, a float64 array or a symbol. Masked elements become NaN."""
    if isinstance(value, int | float):
        return float(value)
    if is_symbolic(value):
        return value
    import numpy as np

    if type(value) is np.ndarray and value.dtype == np.float64 and value.ndim:
        return value
    if np.asarray(value).dtype.kind not in "fiub":
        raise TypeError(f"Expected a real number, an array of them or a symbol, not {value!r}.")
    if np.ma.isMaskedArray(value):
        value = np.ma.filled(value.astype(np.float64), np.nan)
    array = np.asarray(value, dtype=np.float64)
    return array if array.ndim else float(array)


def water_fraction(X: Any) -> Real:
    """Read a list or tuple as Modelica's composition vector, `[water]` or `[water, air]`."""
    if not isinstance(X, list | tuple):
        return X
    parts = [as_real(part) for part in X]
    valid = len(parts) in (1, 2)
    if len(parts) == 2 and not any(map(is_symbolic, parts)):
        off = abs(parts[0] + parts[1] - 1.0) > 1e-6
        valid = not (off if isinstance(off, bool) else off.any())
    if not valid:
        raise StateError(
            "A list or tuple for X is a composition, [water] or [water, air] with a sum of 1, "
            f"and this one of {len(parts)} entries is not. For several states, pass a NumPy array."
        )
    return parts[0]


def align(*values: Any) -> tuple[Real, ...]:
    """Give the variables of a state one shape, and make all of them NaN where one is.

    A property that ignores one variable then still has the right shape, and never hides a NaN.
    """
    for value in values:
        if type(value) is not float or value != value:
            break
    else:
        return values
    values = tuple(map(as_real, values))
    if any(map(is_symbolic, values)):
        return values
    if all(type(value) is float for value in values):
        return (math.nan,) * len(values) if any(map(math.isnan, values)) else values
    import numpy as np

    missing: Any = False
    for value in values:
        missing = missing | np.isnan(value)
    if missing.any():
        return tuple(np.where(missing, np.nan, value) for value in values)
    return tuple(np.broadcast_to(value, missing.shape) for value in values)


def elementwise(function: _Function) -> _Function:
    """Let a function of reals take any array-like, and work through long arrays piece by piece."""
    code = function.__code__
    positional = code.co_varnames[: code.co_argcount]
    options = code.co_varnames[code.co_argcount :][: code.co_kwonlyargcount]
    reals = [name for name in positional if name != "self"]
    # Written out for the exact signature: on floats, a wrapper with *args would cost more than
    # most of the equations that it wraps.
    source = f"""
def wrapper({", ".join([*positional, *(["*", *options] if options else [])])}):
    if {" is ".join(f"type({name})" for name in reals)} is float:
        return function({", ".join([*positional, *(f"{name}={name}" for name in options)])})
    return in_pieces(function, locals(), {reals})
"""
    namespace: dict[str, Any] = {
        "__name__": __name__,
        "function": function,
        "in_pieces": _in_pieces,
    }
    exec(source, namespace)
    wrapper = namespace["wrapper"]
    wrapper.__defaults__, wrapper.__kwdefaults__ = function.__defaults__, function.__kwdefaults__
    return cast(_Function, update_wrapper(wrapper, function))


def _in_pieces(function: Callable[..., Real], given: dict[str, Any], names: list[str]) -> Real:
    reals = {n: as_real(water_fraction(given[n]) if n in ("X", "Xi") else given[n]) for n in names}
    arguments = given | reals
    arrays = {name: value for name, value in reals.items() if type(value) is not float}
    if not arrays or current_piece.get() or any(map(is_symbolic, arrays.values())):
        return function(**arguments)
    import numpy as np

    result = np.empty(np.broadcast_shapes(*(array.shape for array in arrays.values())))
    flat = {name: np.broadcast_to(x, result.shape).reshape(-1) for name, x in arrays.items()}
    piece = Piece(result.shape)
    token = current_piece.set(piece)
    try:
        for piece.offset in range(0, result.size, PIECE_SIZE):
            part = slice(piece.offset, piece.offset + PIECE_SIZE)
            parts = {name: values[part] for name, values in flat.items()}
            result.reshape(-1)[part] = function(**arguments | parts)
    finally:
        current_piece.reset(token)
    return result
