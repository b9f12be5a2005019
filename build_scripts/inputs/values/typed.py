"""A value typed on the command line, such as `25degC`."""

import math

from fmus.declare.units import UnitError

from ...errors import InputError
from ..table import Wanted
from .numbers import (
    DecimalMarkError,
    NumberError,
    check_integer,
    parse_boolean,
    parse_number,
    possible_marks,
)
from .units import other_basis, to_wanted


def parse_value(text: str, wanted: Wanted) -> float:
    """The number in the wanted unit. A bare number is in that unit already."""
    try:
        if wanted.kind == "boolean":
            return parse_boolean(text)
        value, unit = parse_number(
            text, None if "," in possible_marks(text) and "," in text else "."
        )
        if unit:
            if reason := other_basis(unit, wanted):
                raise UnitError(reason)
            value = to_wanted(value, unit, wanted)
        if math.isinf(value):
            raise NumberError("is infinite")
        if wanted.kind == "integer":
            check_integer(value)
    except DecimalMarkError as error:
        raise InputError(
            f"{wanted.name}: '{text}' {error}. Write it with a decimal point and no separators."
        ) from None
    except NumberError as error:
        raise InputError(f"{wanted.name}: '{text}' {error}.") from None
    except UnitError as error:
        raise InputError(f"{wanted.name}={text}: {error}.") from None
    return value
