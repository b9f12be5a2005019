"""Makes one block of a system of blocks."""

from dataclasses import replace

from fmus import Block, BlockError
from fmus.declare.table import Role
from media.quantities import Quantity

from ..compiler.declaration import Declaration, UserCode
from ..errors import InputError
from .joining import JoinedEquations
from .parts import BlockPart
from .wiring import Wiring


def fuse(wiring: Wiring, user_code: UserCode | None) -> Declaration:
    """A block with the variables of the system, whose equations are those of all its parts."""
    if wiring.fmu_parts:
        raise InputError(
            f"System {wiring.name} cannot become one FMU or one Modelica class, since its part "
            f"{wiring.fmu_parts[0]} is an FMU already. Run it with "
            "`mediafmu run`, or pack it with `mediafmu build --kind ssp`."
        )
    parts = {path: part for path, part in wiring.parts.items() if isinstance(part, BlockPart)}
    roles = {f"{path}.{x.name}": x.role for path, part in parts.items() for x in part.block.table}

    def declared(causality: str, *own: Role) -> list[Quantity]:
        """Those of these roles, or else those that imply no variable and that none implies."""
        wanted = own or (None, Role.INPUT, Role.PARAMETER, Role.OUTPUT)
        names = [name for name in wiring.of_causality(causality) if roles.get(name) in wanted]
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
        block = Block(
            name=wiring.name,
            description=wiring.description or f"A system of {', '.join(wiring.children)}",
            inputs=declared("input"),
            parameters=declared("parameter"),
            states=declared("output", Role.STATE),
            discrete=declared("output", Role.DISCRETE),
            unknowns=declared("output", Role.UNKNOWN),
            start_time=max(
                (x.block.start_time for x in parts.values() if x.block.start_time), default=0.0
            ),
            ports=open_ports,
            outputs=declared("output"),
            equations=JoinedEquations(wiring, parts).function(),
        )
    except BlockError as error:
        raise InputError(f"System{str(error).removeprefix('Block')}") from error
    distinct = list(dict.fromkeys(part.declaration for part in parts.values()))
    return Declaration(block, [], user_code, wiring, distinct)


def _variable(wiring: Wiring, name: str) -> Quantity:
    exposed = wiring.variables[name]
    quantity, pin = exposed.signal.quantity, exposed.taps[0].pin

    def limit(value: float | Quantity | None) -> float | Quantity | None:
        return (
            _variable(wiring, f"{pin.part}.{value.name}") if isinstance(value, Quantity) else value
        )

    start = wiring.value(name)
    if exposed.signal.causality == "output":
        start = False if exposed.signal.type == "Boolean" else None
    part = wiring.parts[pin.part]
    if isinstance(part, BlockPart) and name == str(pin):
        if pin.name in part.block.table.starts:
            start = wiring.value(f"{name}_start")
        if part.block.table[pin.name].role is Role.UNKNOWN:
            start = quantity.start
    return quantity.but(name=name, start=start, min=limit(quantity.min), max=limit(quantity.max))
