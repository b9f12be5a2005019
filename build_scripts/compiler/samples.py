"""Valid inputs spread over a block's range, and what the Python equations give for them."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from fmus import Block
from fmus.declare.table import TIME, limits
from media.limits import LARGEST, listening
from media.quantities import Quantity

Values = dict[str, float]

_ROWS = 64
_ATTEMPTS_A_ROW = 50
_PROBES_A_PARAMETER = 8
# The more values change at once, the less likely they are valid together.
_MOST_CHANGES = 12
_MOST_PARAMETER_GROUPS = 16


@dataclass(frozen=True)
class Sample:
    time: float
    inputs: Values
    outputs: Values


def start_inputs(block: Block) -> Values:
    return {variable.name: float(variable.start or 0.0) for variable in block.all_inputs}


def _try_outputs(block: Block, values: Values, time: float, *, may_warn: bool = False) -> Values:
    """What the equations give, or nothing if that is an error or a warning."""
    with listening() as warnings:
        try:
            outputs = block(**values, **({TIME: time} if block.uses_time else {}))
        except (ValueError, ArithmeticError, TypeError):
            return {}
    return outputs if may_warn or not warnings else {}


def draw_samples(block: Block, rows: int = _ROWS, seed: int = 0) -> list[Sample]:
    """The start values, then seeded random states that give neither an error nor a warning."""
    start = start_inputs(block)
    with listening():
        samples = [Sample(block.start_time, start, block(**start))]
    for inputs in islice(_over_the_range(block, random.Random(seed)), _ATTEMPTS_A_ROW * rows):
        time = block.start_time + len(samples)
        if outputs := _try_outputs(block, inputs, time):
            samples.append(Sample(time, inputs, outputs))
        if len(samples) == rows:
            break
    if len(samples) == 1:  # an experiment needs one step
        time = block.start_time + 1.0
        samples.append(Sample(time, start, _try_outputs(block, start, time, may_warn=True)))
    return [sample for sample in samples if sample.outputs]


def draw_probes(block: Block, sampled: list[Values]) -> Iterator[Values]:
    """Values for all arguments, valid or not: other inputs, and other parameters for `sampled`."""
    start, generator = block.start_values(), random.Random(0)
    moving = [x.quantity for x in block.table.arguments if x.role.causality != "parameter"]
    for _ in range(_ROWS):
        yield start | draw_some(moving, generator, whole=True)
    for first in range(min(len(block.parameters), _MOST_PARAMETER_GROUPS)):
        group = block.parameters[first::_MOST_PARAMETER_GROUPS]
        for values in generator.choices(sampled, k=_PROBES_A_PARAMETER):
            yield values | draw_some(group, generator, whole=False)


def arguments_of(block: Block, sample: Sample) -> Values:
    given = sample.inputs | sample.outputs | {TIME: sample.time}
    return {name: given.get(name, start) for name, start in block.start_values().items()}


def draw_some(variables: Sequence[Quantity], generator: random.Random, *, whole: bool) -> Values:
    """Other values for all the variables, or for some of many. They stay near, unless `whole`."""
    chosen = generator.sample(variables, min(len(variables), _MOST_CHANGES))
    return {v.name: _draw(v, generator, whole and generator.random() < 0.3) for v in chosen}


def _over_the_range(block: Block, generator: random.Random) -> Iterator[Values]:
    """Each input at each declared limit, and then random values."""
    start = start_inputs(block)
    ends = [
        start | {v.name: float(x)} for v in block.all_inputs for x in limits(v) if abs(x) < LARGEST
    ]
    yield from ends[: _ROWS // 3]
    while True:
        yield start | draw_some(block.all_inputs, generator, whole=True)


def _draw(variable: Quantity, generator: random.Random, anywhere: bool) -> float:
    """Go from the start towards a limit: often a short way, since inputs limit each other."""
    start = 0.0 if variable.start is None else variable.start
    if isinstance(start, bool):
        return generator.choice((0.0, 1.0))
    reach = 2.0 * (variable.nominal or abs(start) or 1.0)
    side = generator.choice((-1.0, 1.0))
    limit = limits(variable)[side > 0]
    room = abs(limit - start) if abs(limit) < LARGEST else reach
    share = generator.random()
    if anywhere and room > reach:  # evenly, or evenly in the logarithm
        distance = generator.choice((share * room, reach * math.pow(room / reach, share)))
    else:
        distance = min(room, reach) * generator.choice((share, 1.0 - share**3, share**3))
    value = float(f"{start + side * distance:.6g}")
    return value if side * (limit - value) >= 0.0 else float(limit)
