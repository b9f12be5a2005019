"""`mediafmu eval`: one state of a block, straight from its Python equations."""

from collections.abc import Mapping
from dataclasses import dataclass

from fmus.block import Block, is_switch
from media.limits import StateError, listening

from .errors import InputError, unknown_name
from .export.sources import find_source
from .inputs import Wanted, parse_value


@dataclass(frozen=True)
class Evaluation:
    block: Block
    values: dict[str, float]
    """The inputs, the parameters that were given, and the outputs, in the block's units."""

    defaults: list[str]
    """The inputs that were not given, and so kept their start values."""

    warnings: list[str]


def evaluate(
    block: str, settings: Mapping[str, float | str], *, as_published: bool = False
) -> Evaluation:
    """Evaluate a block of the catalogue, or `FILE.py:NAME`, at values such as `{"T": "25degC"}`."""
    source = find_source(block, as_published=as_published)
    knowns = {variable.name: variable for variable in source.block.knowns}
    given = {}
    for name, value in settings.items():
        if (variable := knowns.get(name)) is None:
            raise unknown_name(name, knowns)
        wanted = Wanted(name, variable.unit, difference=variable.difference)
        given[name] = parse_value(
            str(value), Wanted(name, None, "boolean") if is_switch(variable) else wanted
        )
    try:
        with listening() as checks, source.blaming_the_line():
            outputs = source.block(**given)
    except StateError as error:
        raise InputError(str(error)) from error
    start = source.block.start_values()
    inputs = {variable.name: start[variable.name] for variable in source.block.inputs}
    return Evaluation(
        source.block,
        values=inputs | given | outputs,
        defaults=[name for name in inputs if name not in given],
        warnings=list(dict.fromkeys(check.message() for check in checks)),
    )
