"""What can be wrong with a block's declaration, or with what its equations return."""

import keyword
import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from media import Medium
from media.ops import Real
from media.quantities import Quantity

from . import names
from .ports import Port
from .units import UnitError, parse_unit

MOST_STATES = 1000


def declaration_problems(block: Any) -> Iterator[str]:
    """Each problem takes for granted that there is none before it."""
    variables = [*block.inputs, *block.parameters, *block.states, *block.outputs]
    if not names.is_plain(block.name):
        yield "its name must be letters, digits and underscores, and start with a letter"
    if not all(isinstance(v, Quantity) for v in variables):
        yield (
            "inputs, parameters, states and outputs must be lists of "
            "Variable(name, unit, description)"
        )
    if not all(isinstance(port, Port) and _is_medium(port.medium) for port in block.ports):
        yield 'ports must be a list such as [Inlet("inlet", Air), Outlet("outlet", Air)]'
    if not (block.all_outputs and (block.all_inputs or block.states or block.uses_time)):
        yield "it needs at least one input and one output, or a state"
    if len(block.states) > MOST_STATES:
        yield (
            f"it has {len(block.states)} states, and one FMU may have at most {MOST_STATES}. "
            "Split it into several, and couple those"
        )
    for text in (block.description, *(v.description for v in variables)):
        if names.NOT_IN_XML.search(text):
            yield f"the description {text!r} holds a control character, which XML cannot carry"
    yield from _clashes(block, variables)
    parameters = {v.name: v for v in block.parameters}
    groups = {"input": block.all_inputs, "parameter": block.parameters, "state": block.states}
    for role, group in (groups | {"output": block.all_outputs[len(block.states) :]}).items():
        for v in group:
            yield from (f"{v.name!r} {fault}" for fault in _variable_problems(v, role, parameters))


def result_problems(block: Any, knowns: Mapping[str, Real], results: object) -> Iterator[str]:
    if not isinstance(results, Mapping):
        yield "The equations must return a dict of the outputs by name."
    elif block.states:
        declared = {v.name for v in block.results}
        missing = [rate.name for rate in block.rates if rate.name not in results]
        for name in results:
            if str(name).startswith("der_") and name not in declared:
                fix = f"Rename it to {missing[0]}" if missing else "Remove it"
                yield (
                    f"The equations return {name}, but {name[4:]} is no state. {fix}, or add "
                    f"{name[4:]} to the states."
                )
        for name in missing:
            yield f'The equations give the state {name[4:]} no rate. Return it as "{name}".'
        for state in block.states:
            if results[state.name] is not knowns[state.name]:
                yield (
                    f"The equations return the state {state.name}, which only the solver sets. "
                    f'Return its rate as "der_{state.name}", and give this value another name.'
                )


def _clashes(block: Any, variables: list[Quantity]) -> Iterator[str]:
    counts = Counter(v.name for v in variables)
    for state in block.states:
        if counts[state.name] > 1:
            yield (
                f"the state {state.name!r} is declared twice. A state is an output already, so "
                "remove or rename the other variable"
            )
        for name, role in ((f"{state.name}_start", "start"), (f"der_{state.name}", "rate")):
            if name in counts:
                yield (
                    f"{name!r} is the {role} of the state {state.name!r}, and exists already. "
                    "Remove or rename that variable"
                )
    counts.update(port.name for port in block.ports)
    yield from (f"{name!r} is declared twice" for name, count in counts.items() if count > 1)
    every = Counter(v.name for v in (*block.knowns, *block.all_outputs))
    for name, count in every.items():
        if count > 1:
            yield f"{name!r} belongs to a port, where it goes the other way. Remove it"
        for outer in names.prefixes(name):
            if outer in every:
                yield f"{outer!r} cannot be a variable and also have the member {name!r}"


def _variable_problems(v: Quantity, role: str, parameters: dict[str, Quantity]) -> Iterator[str]:
    outermost = [*names.prefixes(v.name), v.name][0]
    if not names.is_valid(v.name) or keyword.iskeyword(v.name) or outermost == "time":
        yield "is not a valid name: use letters, digits and underscores, and not 'time'"
    try:
        if parse_unit(v.unit).exponents != parse_unit(v.display_unit or v.unit).exponents:
            yield f"cannot be shown in '{v.display_unit}', as it is in '{v.unit}'"
    except UnitError as error:
        yield f"has a bad unit. {str(error).rstrip('.')}"
    if role != "output" and not _is_finite(v.start):
        yield "needs a start value, such as start=1.0"
    if isinstance(v.start, bool) and role != "parameter":
        yield "starts at True or False, but only a parameter can be a switch"
    if v.nominal is not None and not (_is_finite(v.nominal) and v.nominal > 0):
        yield "needs a positive nominal value"
    for limit in (v.min, v.max):
        if isinstance(limit, Quantity) and limit != parameters.get(limit.name):
            yield f"is limited by {limit.name!r}, which is not one of the parameters"
        if isinstance(limit, Quantity) and limit.unit != v.unit:
            yield (
                f"is in '{v.unit}', but its limit {limit.name!r} is in '{limit.unit}'; "
                "give both the same unit and display_unit"
            )
        if not (limit is None or isinstance(limit, Quantity) or _is_finite(limit)):
            yield "has a limit that is not a finite number; leave it out instead"


def _is_medium(medium: object) -> bool:
    return issubclass(medium if isinstance(medium, type) else type(medium), Medium)


def _is_finite(value: object) -> bool:
    return isinstance(value, int | float) and math.isfinite(value)
