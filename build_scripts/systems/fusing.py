"""Makes one block of a system of blocks."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from fmus.declare.block import TIME, Block, BlockError
from media.limits import StateError, listening, reject, warn
from media.ops import Real, is_symbolic
from media.quantities import Quantity

from ..compiler.declaration import Declaration, SystemDeclaration, UserCode
from ..errors import InputError
from .declared import Finder, wire
from .drawing import draw
from .ordering import order_links
from .parts import BlockPart
from .wiring import Pin, Wiring


def fused_source(source: SystemDeclaration, find: Finder) -> Declaration:
    return as_source(wire(source, find), source.user_code)


def as_source(wiring: Wiring, user_code: UserCode | None) -> Declaration:
    return Declaration(fuse(wiring), [], user_code, draw(wiring))


def fuse(wiring: Wiring) -> Block:
    """A block with the variables of the system, whose equations are those of all its parts."""
    parts = {path: part for path, part in wiring.parts.items() if isinstance(part, BlockPart)}
    if fmus := [path for path in wiring.parts if path not in parts]:
        raise InputError(
            f"System {wiring.name} cannot become one FMU, since its part {fmus[0]} is an FMU "
            "already. Run it with `mediafmu run`, or pack it with `mediafmu build --kind ssp`."
        )
    states = [Pin(path, x.name) for path, part in parts.items() for x in part.block.states]
    implied = {f"{pin}{suffix}" for pin in states for suffix in ("", "_start")}

    def declared(causality: str) -> list[Quantity]:
        names = [name for name in wiring.of_causality(causality) if name not in implied]
        # The system's own names come before those of its parts.
        return [_variable(wiring, name) for name in sorted(names, key=lambda name: "." in name)]

    inputs = wiring.of_causality("input")
    open_ports = [
        replace(port.declared, name=name)
        for name, port in wiring.ports.items()
        if port.declared and name not in wiring.taken
        if all(x == "output" or f"{name}.{m}" in inputs for m, x in port.members.items())
    ]
    try:
        return Block(
            name=wiring.name,
            description=wiring.description or f"A system of {', '.join(wiring.members)}",
            inputs=declared("input"),
            parameters=declared("parameter"),
            states=[
                _variable(wiring, str(pin)).but(start=wiring.value(f"{pin}_start"))
                for pin in states
            ],
            ports=open_ports,
            outputs=declared("output"),
            equations=_equations(wiring, parts, states),
        )
    except BlockError as error:
        raise InputError(f"System{str(error).removeprefix('Block')}") from error


def _variable(wiring: Wiring, name: str) -> Quantity:
    exposed = wiring.variables[name]
    quantity, part = exposed.signal.quantity, exposed.taps[0].pin.part
    is_output = exposed.signal.causality == "output"

    def limit(value: float | Quantity | None) -> float | Quantity | None:
        return _variable(wiring, f"{part}.{value.name}") if isinstance(value, Quantity) else value

    return quantity.but(
        name=name,
        start=None if is_output else wiring.value(name),
        min=limit(quantity.min),
        max=limit(quantity.max),
    )


def _equations(
    wiring: Wiring, parts: Mapping[str, BlockPart], states: list[Pin]
) -> Callable[..., Mapping[str, Real]]:
    """First find all that flows along the connections. Then each part runs once, with checks."""
    order = order_links(wiring)
    # What a part rejects should be reported before its effect on the parts after it.
    ready = {pin.part: position for position, pin in enumerate(order)}
    sequence = sorted(parts, key=lambda path: ready.get(path, -1))
    knowns = wiring.of_causality("input") | wiring.of_causality("parameter")
    outputs = {name: x.taps[0] for name, x in wiring.of_causality("output").items()}
    uses_time = any(part.block.uses_time for part in parts.values())
    names = [*knowns, *map(str, states), *[TIME] * uses_time]

    def distribute(values: Mapping[str, Real]) -> dict[str, dict[str, Real]]:
        arguments = {
            path: {TIME: values[TIME]} if part.block.uses_time else {}
            for path, part in parts.items()
        }
        for name, known in knowns.items():
            for pin, scale in known.taps:
                arguments[pin.part][pin.name] = scale(values[name])
        for pin in states:
            arguments[pin.part][pin.name] = values[str(pin)]
        return arguments

    connected = _connected_inputs(wiring, parts, order, names, distribute)

    def without_time(**values: Real) -> Mapping[str, Real]:
        arguments = distribute(values)
        for pin, value in zip(order, connected([values[name] for name in names]), strict=True):
            arguments[pin.part][pin.name] = value
        results = {path: _run(path, parts[path].block, arguments[path]) for path in sequence}
        rates = {f"der_{pin}": results[pin.part][f"der_{pin.name}"] for pin in states}
        return rates | {
            n: scale(results[pin.part][pin.name]) for n, (pin, scale) in outputs.items()
        }

    def with_time(time: Real, **values: Real) -> Mapping[str, Real]:
        return without_time(time=time, **values)

    return with_time if uses_time else without_time


def _connected_inputs(
    wiring: Wiring,
    parts: Mapping[str, BlockPart],
    order: list[Pin],
    names: list[str],
    distribute: Callable[[Mapping[str, Real]], dict[str, dict[str, Real]]],
) -> Callable[[list[Real]], list[Real]]:
    """A function from the values of `names` to those of the inputs in `order`."""
    import casadi

    symbols = {name: casadi.SX.sym(name) for name in names}
    arguments = distribute(symbols)
    for target in order:
        source, scale = wiring.links[target]
        part, given = parts[source.part], arguments[source.part]
        # This output does not depend on the inputs that have no value yet.
        known = casadi.vertcat(*(given.get(v.name, 0.0) for v in part.block.arguments))
        row = [v.name for v in part.block.results].index(source.name)
        arguments[target.part][target.name] = scale(part.function(casadi.SX(known))[row])
    columns = (symbols.values(), (arguments[pin.part][pin.name] for pin in order))
    function = casadi.Function(
        "connected", *([casadi.vertcat(casadi.SX(0, 1), *column)] for column in columns)
    )

    def connected(values: list[Real]) -> Any:
        if any(map(is_symbolic, values)):
            return casadi.vertsplit(function(casadi.vertcat(*values))) if order else []
        return function(values).nonzeros()

    return connected


def _run(path: str, block: Block, arguments: Mapping[str, Real]) -> dict[str, Real]:
    """A part's results, with its name in all that it rejects or warns of."""
    try:
        with listening() as checks:
            values = block.output_values(arguments)
    except StateError as error:
        raise StateError(f"{path}: {error}") from error
    for c in checks:
        report = warn if c.is_warning else reject
        report(c.violated, f"{path}: {c.name}", c.value, c.unit, c.reason, c.limit)
    return {v.name: value for v, value in zip(block.results, values, strict=True)}
