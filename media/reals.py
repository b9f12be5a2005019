"""The three types of value that equations run on."""

from typing import Any, TypeAlias

Real: TypeAlias = Any
"""A float, a NumPy array or a CasADi symbol."""


def is_symbolic(value: object) -> bool:
    """Whether the value is a CasADi symbol, as it is while a block is traced."""
    return type(value).__module__.startswith("casadi")
