"""What can be wrong with a declaration, or with what a block's equations return."""

import keyword
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Self

from media import Medium
from media.ops import Real
from media.quantities import Quantity

from . import names
from .ports import Port
from .table import TIME, Entry, Role, Table
from .units import UnitError, parse_unit

if TYPE_CHECKING:
    from .block import Block

MOST_STATES = 1000


class BlockError(ValueError):
    """A block or a system is declared wrongly."""


class _KeywordError(BlockError, TypeError):
    """Python's own error for this is a `TypeError`."""


class Declared:
    """A dataclass that answers a misspelt keyword with the nearest one."""

    def __new__(cls, *_: object, **keywords: object) -> Self:
        known = [field.name for field in fields(cls)]  # type: ignore[arg-type]
        if wrong := [keyword for keyword in keywords if keyword not in known]:
            hint = names.did_you_mean(wrong[0], known)
            raise _KeywordError(f"{cls.__name__} has no argument {wrong[0]!r}.{hint}")
        return super().__new__(cls)


def refuse(problems: Iterable[str], subject: str = "") -> None:
    """Raise the first of the problems, if there is any."""
    if problem := next(iter(problems), None):
        raise BlockError(f"{subject}: {problem}." if subject else problem)


def declaration_problems(block: "Block") -> Iterator[str]:
    """Each problem takes for granted that there is none before it."""
    variables = [*block.inputs, *block.parameters, *block.states, *block.discrete, *block.outputs]
    variables += block.unknowns
    if not names.is_plain(block.name):
        yield "its name must be letters, digits and underscores, and start with a letter"
    if not all(isinstance(v, Quantity) for v in variables):
        yield (
            "inputs, parameters, states, discrete, unknowns and outputs must be lists of "
            "Variable(name, unit, description)"
        )
    if not all(isinstance(port, Port) and _is_medium(port.medium) for port in block.ports):
        yield 'ports must be a list such as [Inlet("inlet", Air), Outlet("outlet", Air)]'
    has_cause = block.all_inputs or block.table.starts or block.unknowns or block.uses_time
    if not (block.all_outputs and has_cause):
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
    for entry in (x for x in block.table.listed if not x.owner):
        yield from (f"{entry.name!r} {fault}" for fault in _variable_problems(entry, block.table))


def result_problems(table: Table, knowns: Mapping[str, Real], results: object) -> Iterator[str]:
    if not isinstance(results, Mapping):
        yield "The equations must return a dict of the outputs by name."
    elif table.starts or table.of(Role.UNKNOWN):
        if residuals := table.of(Role.RESIDUAL):
            yield from _owed(table, results, "res_", residuals, Role.UNKNOWN)
        yield from _owed(table, results, "der_", table.of(Role.RATE), Role.STATE)
        yield from _owed(table, results, "next_", table.of(Role.NEXT), Role.DISCRETE)
        for entry in table.of(Role.STATE, Role.DISCRETE, Role.UNKNOWN):
            if results[entry.name] is not knowns[entry.name]:
                setter, owed = "the solver", f'its rate as "der_{entry.name}"'
                if entry.role is Role.UNKNOWN:
                    owed = f'its residual as "res_{entry.name}"'
                if entry.role is Role.DISCRETE:
                    setter, owed = "an event", f'its next value as "next_{entry.name}"'
                yield (
                    f"The equations return the {entry.role.title} {entry.name}, which only "
                    f"{setter} sets. Return {owed}, and give this value another name."
                )


def _owed(
    table: Table, results: Mapping[str, Real], prefix: str, owed: list[Entry], owners: Role
) -> Iterator[str]:
    """What is wrong with the results whose names are a prefix and their owner's."""
    missing = [entry for entry in owed if entry.name not in results]
    for name in map(str, results):
        owner = name.removeprefix(prefix)
        is_reset = prefix == "next_" and owner in table.starts
        if name != owner and name not in table and not is_reset:
            fix = f"Rename it to {missing[0].name}" if missing else "Remove it"
            yield (
                f"The equations return {name}, but {owner} is no {owners.title}. {fix}, or add "
                f"{owner} to the {owners.title}s."
            )
    for entry in missing:
        yield (
            f"The equations give the {owners.title} {entry.owner} no {entry.role.title}. Return it "
            f'as "{entry.name}".'
        )


def _clashes(block: "Block", variables: list[Quantity]) -> Iterator[str]:
    counts = Counter(v.name for v in variables)
    for entry in block.table:
        if entry.role.is_argument and entry.role.is_result and counts[entry.name] > 1:
            yield (
                f"the {entry.role.title} {entry.name!r} is declared twice. It is an output "
                "already, so remove or rename the other variable"
            )
    for entry in block.table:
        if entry.owner and entry.name in counts:
            yield (
                f"{entry.name!r} is the {entry.role.title} of the "
                f"{block.table[entry.owner].role.title} {entry.owner!r}, and exists already. "
                "Remove or rename that variable"
            )
    counts.update(port.name for port in block.ports)
    yield from (f"{name!r} is declared twice" for name, count in counts.items() if count > 1)
    every = Counter(x.name for x in block.table.with_causality("input", "parameter", "output"))
    for name, count in every.items():
        if count > 1:
            yield f"{name!r} belongs to a port, where it goes the other way. Remove it"
        for outer in names.prefixes(name):
            if outer in every:
                yield f"{outer!r} cannot be a variable and also have the member {name!r}"


def _variable_problems(entry: Entry, table: Table) -> Iterator[str]:
    v = entry.quantity
    outermost = [*names.prefixes(v.name), v.name][0]
    if not names.is_valid(v.name) or keyword.iskeyword(v.name) or outermost == TIME:
        yield "is not a valid name: use letters, digits and underscores, and not 'time'"
    try:
        if parse_unit(v.unit).exponents != parse_unit(v.display_unit or v.unit).exponents:
            yield f"cannot be shown in '{v.display_unit}', as it is in '{v.unit}'"
    except UnitError as error:
        yield f"has a bad unit. {str(error).rstrip('.')}"
    if entry.role.is_argument and not _is_finite(v.start):
        yield "needs a start value, such as start=1.0"
    if entry.is_boolean and entry.role in (Role.STATE, Role.UNKNOWN):
        yield "starts at True or False, but a state or an unknown is a Real. Declare it as discrete"
    if v.nominal is not None and not (_is_finite(v.nominal) and v.nominal > 0):
        yield "needs a positive nominal value"
    for limit in (v.min, v.max):
        if isinstance(limit, Quantity) and not _is_parameter(limit, table):
            yield f"is limited by {limit.name!r}, which is not one of the parameters"
        if isinstance(limit, Quantity) and limit.unit != v.unit:
            yield (
                f"is in '{v.unit}', but its limit {limit.name!r} is in '{limit.unit}'; "
                "give both the same unit and display_unit"
            )
        if not (limit is None or isinstance(limit, Quantity) or _is_finite(limit)):
            yield "has a limit that is not a finite number; leave it out instead"


def _is_parameter(v: Quantity, table: Table) -> bool:
    return v.name in table and table[v.name].role is Role.PARAMETER and table[v.name].quantity == v


def _is_medium(medium: object) -> bool:
    return issubclass(medium if isinstance(medium, type) else type(medium), Medium)


def _is_finite(value: object) -> bool:
    return isinstance(value, int | float) and math.isfinite(value)
