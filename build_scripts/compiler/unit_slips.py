"""Finds a variable in other units than SI that passes to or from `media` unconverted.

The equations run on numbers, and every value that crosses the border of `media` is noted. An
argument that moves one for one with a variable in g/kg has not been converted, whatever sums,
limits or choices lie between them.
"""

import math
import re
import sys
import traceback
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from threading import Thread
from types import FrameType
from typing import Any

from fmus import Block
from fmus.declare.table import limits
from fmus.declare.units import parse_unit
from media.limits import listening
from media.quantities import Quantity, unit_of

from ..errors import InputError
from .declaration import Declaration

_TAKES_SI = re.compile(r"media\.(?!(limits|ops|quantities|reals)\b)")
_STEP = 1e-6


@dataclass
class _Crossings:
    """The arguments of calls into `media` by their place, and what those calls returned."""

    arguments: dict[tuple[str, str, int], float] = field(default_factory=dict)
    results: list[tuple[float, str]] = field(default_factory=list)
    outputs: Mapping[str, Any] = field(default_factory=dict)


def check_units(declaration: Declaration) -> None:
    """Raise `InputError` for the first such variable."""
    block = declaration.block
    knowns = [v for v in block.arguments if not _is_si(v)]
    outputs = [v for v in block.results if not _is_si(v)]
    if not (knowns or outputs):
        return
    # A little off the start, where values often tie with each other or with a limit.
    point = block.start_values()
    point |= {
        v.name: _moved(v, point[v.name], 1e-3)
        for v in block.arguments
        if not block.table[v.name].is_boolean
    }
    base = _watch(declaration, point)
    if slip := next(_unconverted(declaration, knowns, point, base), None):
        v, (place, argument, _) = slip
        raise InputError(
            f"{place}: {v.name} is declared in {v.unit}, but reaches media as {argument}, which is "
            f"in {unit_of(argument)}. Convert it first, or declare it in SI units with "
            f'display_unit="{v.unit}".'
        )
    for v in outputs:
        value = base.outputs.get(v.name)
        for result, place in base.results:
            if value is result and value not in point.values():
                raise InputError(
                    f"{place}: the output {v.name} is declared in {v.unit}, but is a result of "
                    "media, which is in SI units. Convert it first, or declare it in SI units "
                    f'with display_unit="{v.unit}".'
                )


def _is_si(v: Quantity) -> bool:
    unit = parse_unit(v.unit)
    return unit.factor == 1 and (v.difference or not unit.offset)


def _moved(v: Quantity, value: float, share: float) -> float:
    """Up, or down if the upper limit is in the way."""
    step = share * (abs(value) or v.nominal or 1.0)
    return value - step if value + step > limits(v)[1] else value + step


def _unconverted(
    declaration: Declaration, knowns: list[Quantity], point: dict[str, float], base: _Crossings
) -> Iterator[tuple[Quantity, tuple[str, str, int]]]:
    slopes: dict[tuple[tuple[str, str, int], str], dict[Quantity, float]] = defaultdict(dict)
    for v in knowns:
        other = _moved(v, point[v.name], _STEP)
        for key, value in _watch(declaration, point | {v.name: other}).arguments.items():
            unit = parse_unit(unit_of(key[1]) or "")
            if key in base.arguments and unit.exponents == parse_unit(v.unit).exponents:
                slopes[key, v.unit][v] = (value - base.arguments[key]) / (other - point[v.name])
    for (key, text), each in slopes.items():
        v, unit = max(each, key=lambda v: abs(each[v])), parse_unit(text)
        total = sum(each.values())  # which is 1 for the weights of a mean
        if unit.factor == 1:  # °C, which differs only by its zero
            added = base.arguments[key] - sum(s * point[x.name] for x, s in each.items())
            is_slip = math.isclose(total, 1.0, rel_tol=1e-3) and abs(added) < 100.0
        else:  # in other quantities a slope near 1 may be physics, as of p_w with p in hPa
            is_same = f"{v.name}_".startswith(f"{key[1]}_") and abs(math.log10(unit.factor)) > 1.5
            reach = 3.0 if is_same else 1.0001
            is_slip = any(1.0 / reach < abs(s) < reach for s in (each[v], total))
        if is_slip:
            yield v, key


def _watch(declaration: Declaration, knowns: dict[str, float]) -> _Crossings:
    seen = _Crossings()
    calls: Counter[tuple[str, str]] = Counter()
    border: list[FrameType] = []

    def note(frame: FrameType, event: str, result: Any) -> None:
        if event == "call" and not border and _TAKES_SI.match(frame.f_globals.get("__name__", "")):
            border.append(frame)
            place = _place(declaration, frame)
            for name, value in _numbers(frame):
                calls[place, name] += 1
                seen.arguments[place, name, calls[place, name]] = value
        elif event == "return" and border and frame is border[0]:
            border.clear()
            values = [result, *(getattr(result, name, None) for name in "pTXh")]
            seen.results += [
                (x, _place(declaration, frame)) for x in values if type(x) is float and x
            ]

    def run(block: Block) -> None:
        with listening(), suppress(Exception, SystemExit):  # errors are for the real run to report
            sys.setprofile(note)
            seen.outputs = dict(block.apply(knowns))

    # In a thread of its own, so that a user's profiler stays in place.
    thread = Thread(target=run, args=[declaration.block])
    thread.start()
    thread.join()
    return seen


def _numbers(frame: FrameType) -> Iterator[tuple[str, float]]:
    """The arguments of a call whose names tell their unit."""
    arguments = dict(frame.f_locals)
    for value in list(arguments.values()):
        arguments |= value if isinstance(value, dict) else {}  # such as those of set_state
    for name, value in arguments.items():
        for part in value if isinstance(value, list | tuple) else [value]:
            if isinstance(part, float) and unit_of(name):
                yield name, part


def _place(declaration: Declaration, frame: FrameType) -> str:
    code = declaration.user_code
    return (code and code._line(traceback.extract_stack(frame))) or declaration.place()
