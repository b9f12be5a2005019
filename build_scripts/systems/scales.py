"""What happens to a value along a connection."""

from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from .parts import Signal


@dataclass(frozen=True)
class Scale:
    factor: float = 1.0
    offset: float = 0.0

    def __call__(self, value: Any) -> Any:
        return value if self == SAME else self.factor * value + self.offset

    def undone(self, value: Any) -> Any:
        return value if self == SAME else (value - self.offset) / (self.factor or 1.0)

    def then(self, other: "Scale") -> "Scale":
        return Scale(self.factor * other.factor, other(self.offset))


SAME = Scale()
_WIDENING = (("Boolean", "Real"), ("Boolean", "Integer"), ("Integer", "Real"))
_NARROWING = (("Real", "Boolean"), ("Real", "Integer"))


def conversion(source: Signal, target: Signal, names: tuple[str, str]) -> Scale:
    """From one variable's unit to another's. A variable without a unit fits any."""
    types = source.type, target.type
    # A Boolean is 0 or 1. What has no unit, such as the result of a function, is true unless 0.
    if types in _WIDENING or (types in _NARROWING and not source.quantity.unit):
        return SAME
    if source.type != target.type:
        raise InputError(
            f"{names[0]} is of the type {source.type}, and {names[1]} of the type {target.type}. "
            "Connect variables of one type, or compare the value, as Hysteresis does."
        )
    old, new = source.quantity, target.quantity
    if not (old.unit and new.unit):
        return SAME
    if source.unit is None or target.unit is None:
        if old.unit == new.unit:
            return SAME
        unknown = old.unit if source.unit is None else new.unit
        raise InputError(
            f"{names[0]} is in {old.unit} and {names[1]} in {new.unit}, but the unit {unknown} is "
            "neither known nor defined. Define it in the FMU, or give both the same unit."
        )
    if source.unit.exponents != target.unit.exponents:
        raise InputError(
            f"{names[0]} is in {old.unit} and {names[1]} in {new.unit}, which differ in "
            "dimension. Connect another variable, or put a block between them that computes the "
            "one from the other."
        )
    zero = 0 if old.difference or new.difference else source.unit.offset - target.unit.offset
    return Scale(float(source.unit.factor / target.unit.factor), float(zero / target.unit.factor))
