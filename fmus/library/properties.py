"""The blocks that give every quantity of a medium from one set of inputs."""

from collections.abc import Callable, Collection, Mapping
from functools import cache, lru_cache
from operator import itemgetter
from typing import Any

from media import Medium
from media import quantities as q
from media.ops import Real
from media.quantities import Quantity

from ..declare.block import Block

MediumClass = type[Medium[Any]]


def state_blocks(name: str, medium_class: MediumClass) -> list[Block]:
    """One block `<name>_<inputs>` for each of the medium's input sets."""
    return [_state_block(name, medium_class, key) for key in medium_class.input_sets]


def state_block(name: str, medium_class: MediumClass, key: str) -> Block | None:
    """The block `<name>_<key>` for any of the medium's `all_input_sets`, or None."""
    return _state_block(name, medium_class, key) if key in medium_class.all_input_sets() else None


def block_name(name: str, medium_class: MediumClass, inputs: Collection[str]) -> str:
    """The name of the block with these inputs. Raises `StateError` if they fix no state."""
    return f"{name}_{medium_class.find_input_set(inputs)}"


def fitting_inputs(medium_class: MediumClass, names: Collection[str]) -> list[tuple[str, ...]]:
    """Each set of inputs that is among these names, with the catalogue's sets first."""
    sets = (tuple(x.name for x in inputs) for inputs in medium_class.all_input_sets().values())
    return [inputs for inputs in sets if all(name in names for name in inputs)]


def summary(medium_class: MediumClass) -> str:
    return (medium_class.__doc__ or medium_class.__name__).splitlines()[0].rstrip(".")


def medium_parameters(medium: Medium[Any]) -> dict[str, Quantity]:
    """The constructor's arguments, starting at this instance's values."""
    return {p.name: p.but(start=getattr(medium, p.name)) for p in medium.parameters}


def medium_factory(medium_class: MediumClass) -> Callable[[Mapping[str, Real]], Medium[Any]]:
    """A function from a block's knowns to its medium, which it rebuilds only on a change."""
    names = [parameter.name for parameter in medium_class.parameters]

    def construct(*values: Real) -> Medium[Any]:
        return medium_class(**dict(zip(names, values, strict=True)))

    remembered, pick = lru_cache(maxsize=16)(construct), itemgetter(*names)

    def medium(knowns: Mapping[str, Real]) -> Medium[Any]:
        values = pick(knowns)
        return remembered(*values) if type(values[0]) is float else construct(*values)

    return medium


@cache
def _state_block(name: str, medium_class: MediumClass, key: str) -> Block:
    example = medium_class.example()
    default = example.properties(example.set_state_pTX(example.p_default, example.T_default))
    parameters = medium_parameters(example)
    # A medium that declares a T of its own says itself what lies beyond its range.
    limits = {q.T: {"min": parameters["T_min"], "max": parameters["T_max"]}}
    # Ten digits keep the start values the same whichever maths library computed them.
    inputs = [
        x.but(start=float(f"{default.get(x.name, 0.0):.10g}"), **limits.get(x, {}))
        for x in medium_class.all_input_sets()[key]
    ]
    names = [variable.name for variable in inputs]
    make_medium = medium_factory(medium_class)

    def equations(**knowns: Real) -> Mapping[str, Real]:
        return make_medium(knowns).convert(**{name: knowns[name] for name in names})

    return Block(
        name=f"{name}_{key}",
        description=f"{summary(medium_class)}, from {', '.join(names)}",
        inputs=inputs,
        parameters=list(parameters.values()),
        outputs=[quantity for quantity in medium_class.quantities if quantity.name not in names],
        equations=equations,
    )
