"""Valid inputs spread over a block's range, and what the Python equations give for them."""

import random
from collections.abc import Iterator
from dataclasses import dataclass

from fmus.block import Block, is_switch
from media.limits import listening
from media.quantities import Quantity

_ROWS = 64
_ATTEMPTS_A_ROW = 50
_PROBES_A_PARAMETER = 8


@dataclass(frozen=True)
class Sample:
    inputs: dict[str, float]
    outputs: dict[str, float]


def limit_value(limit: float | Quantity | None) -> float | None:
    """A declared limit as a number: a parameter's start, if a parameter holds it."""
    return limit.start if isinstance(limit, Quantity) else limit


def draw_samples(block: Block, rows: int = _ROWS, seed: int = 0) -> list[Sample]:
    """The start values, then seeded random states that give neither an error nor a warning."""
    start = {variable.name: block.start_values()[variable.name] for variable in block.inputs}
    with listening() as warnings:
        samples = [Sample(start, block(**start))]
        generator = random.Random(seed)
        for _ in range(_ATTEMPTS_A_ROW * rows):
            inputs = {variable.name: _draw(variable, generator) for variable in block.inputs}
            warnings.clear()
            try:
                outputs = block(**inputs)
            except (ValueError, ArithmeticError, TypeError):
                continue
            if not warnings:
                samples.append(Sample(inputs, outputs))
            if len(samples) == rows:
                break
    return samples if len(samples) > 1 else samples * 2  # an experiment needs one step


def draw_probes(block: Block, samples: list[Sample]) -> Iterator[dict[str, float]]:
    """Values for all knowns, valid or not: the samples, other inputs, and other parameters."""
    start, generator = block.start_values(), random.Random(0)
    yield from (start | sample.inputs for sample in samples)
    for _ in range(_ROWS):
        yield start | {variable.name: _draw(variable, generator) for variable in block.inputs}
    for parameter in block.parameters:
        for sample in generator.choices(samples, k=_PROBES_A_PARAMETER):
            name = parameter.name
            other = 1.0 - start[name] if is_switch(parameter) else _draw(parameter, generator)
            yield start | sample.inputs | {name: other}


def _draw(variable: Quantity, generator: random.Random) -> float:
    """Go from the start towards a limit: often a short way, since inputs limit each other."""
    start = variable.start or 0.0
    reach = 2.0 * (variable.nominal or abs(start) or 1.0)
    low, high = limit_value(variable.min), limit_value(variable.max)
    low = start - reach if low is None else max(low, start - reach)
    high = start + reach if high is None else min(high, start + reach)
    end = low if generator.random() < 0.5 else high
    share = generator.random()
    share = generator.choice((share, 1.0 - share * share * share, share * share * share))
    return min(max(float(f"{start + share * (end - start):.6g}"), low), high)
