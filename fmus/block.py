"""The declaration from which everything in an archive is derived."""

import keyword
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from media.limits import LARGEST, check_range, reject
from media.ops import Real, fabs, is_symbolic
from media.quantities import Quantity

from .units import UnitError, parse_unit

# Each group has its own range of value references, so that a group can grow at its end
# without moving the others. FMI 3 gives 0 to time.
FIRST_INPUT, FIRST_PARAMETER, FIRST_OUTPUT = 1000, 2000, 3000
_GROUP_SIZE = 1000

NOT_FINITE = "is not a finite number"
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class BlockError(ValueError):
    """A block is declared wrongly."""


@dataclass(frozen=True, kw_only=True)
class Block:
    """A function from inputs and parameters to outputs, with all that an FMU says about them.

    `equations` takes the inputs and parameters as keywords, and returns the outputs by name.
    """

    name: str
    description: str = ""
    inputs: Sequence[Quantity]
    parameters: Sequence[Quantity] = ()
    outputs: Sequence[Quantity]
    equations: Callable[..., Mapping[str, Real]]

    def __post_init__(self) -> None:
        for problem in _problems(self):
            raise BlockError(f"Block {self.name!r}: {problem}.")

    @cached_property
    def knowns(self) -> tuple[Quantity, ...]:
        """The inputs, then the parameters."""
        return (*self.inputs, *self.parameters)

    @cached_property
    def value_references(self) -> dict[str, int]:
        groups = zip(
            (FIRST_INPUT, FIRST_PARAMETER, FIRST_OUTPUT),
            (self.inputs, self.parameters, self.outputs),
            strict=True,
        )
        return {v.name: first + i for first, group in groups for i, v in enumerate(group)}

    def start_values(self) -> dict[str, float]:
        return {v.name: float(v.start or 0.0) for v in self.knowns}

    def evaluate(self, knowns: Mapping[str, Real]) -> Mapping[str, Real]:
        """Check every input and parameter against its range, and apply the equations."""
        for name, unit, low, high in self._ranges:
            value = knowns[name]
            low = knowns[low] if type(low) is str else low
            high = knowns[high] if type(high) is str else high
            if not (type(value) is type(low) is type(high) is float and low <= value <= high):
                reject((fabs(value) <= LARGEST) == 0, name, value, unit, NOT_FINITE, 0.0)
                check_range(name, value, unit, low, high)
        return self.equations(**knowns)

    def output_values(self, knowns: Mapping[str, Real]) -> list[Real]:
        """All outputs of `evaluate`, in order."""
        results = self.evaluate(knowns)
        if not isinstance(results, Mapping):
            raise BlockError("The equations must return a dict of the outputs by name.")
        values = {output.name: results[output.name] for output in self.outputs}
        for name, value in values.items():
            if not (isinstance(value, int | float) or getattr(value, "shape", 0) in ((), (1, 1))):
                raise BlockError(f"The output {name} must be one real number, not {value!r}.")
        return list(values.values())

    def __call__(self, /, **values: float) -> dict[str, float]:
        """The outputs, as an FMU of this block gives them. What is left out keeps its start."""
        knowns = self.start_values()
        if unknown := sorted(values.keys() - knowns.keys()):
            raise TypeError(f"{self.name} has no input or parameter {unknown[0]!r}.")
        results = self.output_values(knowns | {name: float(x) for name, x in values.items()})
        if any(map(is_symbolic, results)):
            raise BlockError("The equations gave a symbol for numbers: keep nothing between calls.")
        return {v.name: finite_output(v, x) for v, x in zip(self.outputs, results, strict=True)}

    @cached_property
    def _ranges(self) -> list[tuple[str, str, Real, Real]]:
        def limit(declared: float | Quantity | None, default: float) -> float | str:
            if isinstance(declared, Quantity):
                return declared.name
            return default if declared is None else float(declared)

        # Parameters come first, since they can be the limits of inputs.
        ordered = (*self.parameters, *self.inputs)
        return [(v.name, v.unit, limit(v.min, -LARGEST), limit(v.max, LARGEST)) for v in ordered]


def finite_output(output: Quantity, value: Real) -> float:
    reject(not math.isfinite(value), output.name, value, output.unit, NOT_FINITE, 0.0)
    return float(value)


def is_switch(variable: Quantity) -> bool:
    return isinstance(variable.start, bool)


def _problems(block: Block) -> Iterator[str]:
    variables = [*block.inputs, *block.parameters, *block.outputs]
    if not _is_name(block.name):
        yield "its name must be letters, digits and underscores, and start with a letter"
    if not all(isinstance(v, Quantity) for v in variables):
        yield "inputs, parameters and outputs must be lists of Variable(name, unit, description)"
    if not (block.inputs and block.outputs):
        yield "it needs at least one input and one output"
    if max(map(len, (block.inputs, block.parameters, block.outputs))) > _GROUP_SIZE:
        yield f"it may have at most {_GROUP_SIZE} inputs, parameters and outputs each"
    for text in (block.description, *(v.description for v in variables)):
        if NOT_IN_XML.search(text):
            yield f"the description {text!r} holds a control character, which XML cannot carry"
    names = [v.name for v in variables]
    for variable in variables:
        if names.count(variable.name) > 1:
            yield f"{variable.name!r} is declared twice"
        yield from (f"{variable.name!r} {fault}" for fault in _variable_problems(block, variable))


def _variable_problems(block: Block, variable: Quantity) -> Iterator[str]:
    if not _is_name(variable.name) or keyword.iskeyword(variable.name) or variable.name == "time":
        yield "is not a valid name: use letters, digits and underscores, and not 'time'"
    try:
        unit, display = (
            parse_unit(variable.unit),
            parse_unit(variable.display_unit or variable.unit),
        )
        if unit.exponents != display.exponents:
            yield f"cannot be shown in '{variable.display_unit}', as it is in '{variable.unit}'"
    except UnitError as error:
        yield f"has a bad unit. {str(error).rstrip('.')}"
    if variable in block.knowns and not _is_finite(variable.start):
        yield "needs a start value, such as start=1.0"
    if is_switch(variable) and variable not in block.parameters:
        yield "starts at True or False, but only a parameter can be a switch"
    if variable.nominal is not None and not (_is_finite(variable.nominal) and variable.nominal > 0):
        yield "needs a positive nominal value"
    for limit in (variable.min, variable.max):
        if isinstance(limit, Quantity) and limit not in block.parameters:
            yield f"is limited by {limit.name!r}, which is not one of the parameters"
        if isinstance(limit, Quantity) and limit.unit != variable.unit:
            yield (
                f"is in '{variable.unit}', but its limit {limit.name!r} is in '{limit.unit}'; "
                "give both the same unit and display_unit"
            )
        if not (limit is None or isinstance(limit, Quantity) or _is_finite(limit)):
            yield "has a limit that is not a finite number; leave it out instead"


def _is_name(text: str) -> bool:
    return re.fullmatch("[A-Za-z][A-Za-z0-9_]*", text) is not None


def _is_finite(value: object) -> bool:
    return isinstance(value, int | float) and math.isfinite(value)
