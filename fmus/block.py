"""A released import path."""

from media.quantities import Quantity

from .declare.block import *
from .declare.names import NOT_IN_XML

FIRST_INPUT, FIRST_PARAMETER, FIRST_OUTPUT = 1000, 2000, 3000


def is_switch(variable: Quantity) -> bool:
    """Whether the variable is a Boolean."""
    return isinstance(variable.start, bool)
