"""Range checks, written once for floats, arrays and symbols.

A symbol has no value to check. Its checks go to the listener instead, which is how a compiled
FMU comes to test the same limits, in the same words, as the Python code.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

from .reals import Real, is_symbolic

LARGEST = sys.float_info.max

# A limit that went through a unit conversion or an inverse function must still be inside.
_ROUND_OFF = 1e-12

# For each unit: an invalid value between these bounds suggests this slip.
SLIPS = {
    "K": ((-100.0, 151.0, "Is it in degrees Celsius (°C)? Add 273.15 to get K."),),
    "degC": ((173.0, 500.0, "Is it in kelvin (K)? Subtract 273.15 to get °C."),),
    "Pa": ((1.0, 2000.0, "Is it in hPa or kPa? Multiply by 100 or 1000 to get Pa."),),
    "1": ((1.0, 110.0, "Is it in per cent (%)? Divide by 100 to get a fraction."),),
    "kg/kg": ((0.6, 1000.0, "Is it in g/kg or per cent (%)? Divide by 1000 or 100."),),
}
VALUE_FORMAT = "%.13g"
LIMIT_FORMAT = "%.8g"


class StateError(ValueError):
    """A state or a constant lies outside the range of the medium."""

    check: "Check | None" = None


class StateWarning(UserWarning):
    """A state can be computed, but is probably not what was meant."""


@dataclass(frozen=True)
class Check:
    """One limit on one value. `reason` continues "T = 20 K" and holds the text `{limit}`."""

    violated: Real
    name: str
    value: Real
    unit: str
    reason: str
    limit: Real
    is_warning: bool

    def template(self) -> str:
        """The message, with `{value}` and `{limit}` still to be filled in."""
        unit = "" if self.unit in ("", "1") else f" {self.unit}"
        return f"{self.name} = {{value}}{unit} " + self.reason.replace("{limit}", "{limit}" + unit)

    def statement(self, place: str = "") -> str:
        """The message without its hints."""
        text = self.template().replace("{value}", VALUE_FORMAT % self.value)
        return text.replace("{limit}", LIMIT_FORMAT % self.limit) + place + "."

    def message(self, place: str = "") -> str:
        text = self.statement(place)
        hints = [hint for low, high, hint in SLIPS.get(self.unit, ()) if low < self.value < high]
        return " ".join([text, *hints])


@dataclass
class Piece:
    """The place of the array elements at hand within the caller's larger array.

    `warned` holds the name and the reason of each check that has spoken, so that it warns once.
    """

    shape: tuple[int, ...]
    offset: int = 0
    warned: set[tuple[str, str]] = field(default_factory=set)


listener: ContextVar[Callable[[Check], None] | None] = ContextVar("listener", default=None)
"""If set, it receives every check on a symbol, and takes the place of Python's warnings."""

current_piece: ContextVar[Piece | None] = ContextVar("current_piece", default=None)

is_quiet: ContextVar[bool] = ContextVar("is_quiet", default=False)

_pending: ContextVar[dict[str, str] | None] = ContextVar("pending", default=None)


class OneWarning:
    """Joins all warnings within it, so that a call gives one at most."""

    def __enter__(self) -> dict[str, str]:
        outer = _pending.get()
        self._messages: dict[str, str] = {} if outer is None else outer
        self._token = _pending.set(self._messages) if outer is None else None
        return self._messages

    def __exit__(self, error_type: type | None, *_: object) -> None:
        if self._token is not None:
            _pending.reset(self._token)
            if self._messages and error_type is None:
                text = " ".join(self._messages.values())
                warnings.warn(text, StateWarning, stacklevel=_frames_to_caller())


@contextmanager
def quietly() -> Iterator[None]:
    """Set trial states within this, and they do not warn of being unusual. Errors stay."""
    token = is_quiet.set(True)
    try:
        yield
    finally:
        is_quiet.reset(token)


@contextmanager
def listening() -> Iterator[list[Check]]:
    """Collect what the listener would receive."""
    checks: list[Check] = []
    token = listener.set(checks.append)
    try:
        yield checks
    finally:
        listener.reset(token)


def reject(violated: Real, name: str, value: Real, unit: str, reason: str, limit: Real) -> None:
    """Raise `StateError` where `violated` holds. A costly `limit` may be given as a function."""
    if violated is not False:
        _report(violated, name, value, unit, reason, limit, is_warning=False)


def warn(violated: Real, name: str, value: Real, unit: str, reason: str, limit: Real) -> None:
    """Like `reject`, but with a `StateWarning`."""
    if violated is not False:
        _report(violated, name, value, unit, reason, limit, is_warning=True)


def check_range(name: str, value: Real, unit: str, low: Real, high: Real = LARGEST) -> None:
    """Reject a value outside low…high. NaN passes, and so gives NaN results."""
    if type(value) is type(low) is type(high) is float and low <= value <= high:
        return
    is_array = type(low) is type(high) is float and type(value).__name__ == "ndarray"
    if is_array and value.size and low <= value.min() and value.max() <= high:
        return
    if type(low) is not float or low != -LARGEST:
        below = value < low - _ROUND_OFF * _magnitude(low)
        reject(below, name, value, unit, "is below its minimum of {limit}", low)
    above = value > (high if high is LARGEST else high + _ROUND_OFF * _magnitude(high))
    reject(above, name, value, unit, "is above its maximum of {limit}", high)


def fixed_range(name: str, unit: str, low: float, high: float) -> Callable[..., None]:
    """`check_range` for constant limits, as a function with a shorter way for a valid float."""

    def check(value: Real, name: str = name) -> None:
        if not (type(value) is float and low <= value <= high):
            check_range(name, value, unit, low, high)

    return check


def may_hold(condition: Real) -> bool:
    """False if the condition is known to hold nowhere, so that a costly check can be left out."""
    return condition if type(condition) is bool else is_symbolic(condition) or bool(condition.any())


def check_positive(name: str, value: Real, unit: str) -> None:
    """Reject a value that is zero or less. `name` and `unit` are for the message."""
    reject(value <= 0.0, name, value, unit, "must be above {limit}", 0.0)


def _magnitude(value: Real) -> Real:
    return sys.modules["casadi"].fabs(value) if is_symbolic(value) else abs(value)


def _report(
    violated: Real, name: str, value: Real, unit: str, reason: str, limit: Real, *, is_warning: bool
) -> None:
    if not may_hold(violated):
        return
    symbolic, receive = is_symbolic(violated), listener.get()
    check = Check(
        violated, name, value, unit, reason, limit() if callable(limit) else limit, is_warning
    )
    if receive is not None and (symbolic or is_warning):
        receive(check)
    elif not symbolic:
        _raise_or_warn(check)


def _raise_or_warn(check: Check) -> None:
    place = ""
    if shape := getattr(check.violated, "shape", ()):
        import numpy as np

        piece = current_piece.get() or Piece(shape)
        if check.is_warning and (check.name, check.reason) in piece.warned:
            return
        piece.warned.add((check.name, check.reason))
        first = int(np.argmax(check.violated))
        value, limit = (np.broadcast_to(x, shape).flat[first] for x in (check.value, check.limit))
        check = replace(check, value=value, limit=limit)
        index = tuple(map(int, np.unravel_index(piece.offset + first, piece.shape)))
        place = f", first at index {index[0] if len(index) == 1 else index}"
    if not check.is_warning:
        error = StateError(check.message(place))
        error.check = check
        raise error
    with OneWarning() as messages:
        messages.setdefault(check.template(), check.message(place))


def _frames_to_caller() -> int:
    """The `stacklevel` of the first frame outside this package."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        level, frame = level + 1, frame.f_back
    return level
