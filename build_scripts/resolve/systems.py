"""Wires a `System` as a user declared it."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import cast

from fmus import Block, System

from ..compiler.declaration import blaming
from ..errors import InputError
from ..host import open_archive
from ..support.phrases import listed
from ..systems.fmu_parts import FmuPart
from ..systems.networks.points import join_at_point, needs_a_part, port_groups
from ..systems.networks.solving import add_unknowns
from ..systems.networks.zones import add_returns
from ..systems.ordering import order_links
from ..systems.parts import BlockPart, Part
from ..systems.settings import check_settings
from ..systems.wiring import Connection, Wiring
from .finding import Spec, SystemDeclaration, find, no_block
from .functions import function_block

_DEEPEST = 20  # systems within systems


def wire(declaration: SystemDeclaration) -> Wiring:
    """Check a system, and take it apart into its blocks, FMUs and single connections."""
    wiring = _Wirer().system(declaration, "")
    check_settings(wiring)
    add_unknowns(wiring)
    if not wiring.fmu_parts:  # a loop through an FMU is for the coupling to solve
        order_links(wiring)
    return wiring


class _Wirer:
    """Reads and traces each distinct part once, however often it is used."""

    def __init__(self) -> None:
        self.parts: dict[object, Part] = {}
        self.functions: dict[object, Block] = {}

    def system(self, declaration: SystemDeclaration, prefix: str) -> Wiring:
        system = declaration.system
        if prefix.count(".") > _DEEPEST:
            raise InputError(f"{system.name} contains itself.")
        wiring = Wiring(system.name, system.description)
        children: dict[str, Wiring] = {}
        # Functions come last, since each takes a Boolean where it is connected to one.
        for name, item in sorted(system.parts.items(), key=lambda pair: _is_function(pair[1])):
            with _at(system, f"part {name}"):
                spec = self.as_block(declaration, name, children) if _is_function(item) else item
                children[name] = self.part(declaration, cast(Spec, spec), prefix + name)
        for name in system.parts:
            wiring.add(name, children[name])
        mentioned, joined = {*system.settings, *(right for _, right in system.connections)}, set()
        returns, connections = add_returns(wiring, prefix, system.connections, mentioned)
        for names in port_groups(wiring, connections):
            if needs_a_part(wiring, names, mentioned):
                with _at(system, f"point of {listed(names)}"):
                    join_at_point(wiring, prefix, names, connections, mentioned)
                joined.update(names)
        for one in returns:
            one.share_given_pressure(wiring, mentioned)
        for left, right in connections:
            if left in joined and right in joined:
                wiring.connections.append(Connection(left, right, True))
                continue
            with _at(system, f"connection from {left} to {right}"):
                wiring.connect(left, right)
        for one in returns:
            one.pass_pressure_on(wiring, mentioned)
        for name, value in system.settings.items():
            with _at(system, f"setting {name}"):
                wiring.set(name, value)
        wiring.warnings += wiring.likely_slips()
        return wiring

    def part(self, outer: SystemDeclaration, spec: Spec, path: str) -> Wiring:
        key = (outer.system.folder, spec) if isinstance(spec, str | Path) else id(spec)
        if key not in self.parts:
            found = find(spec, outer)
            if isinstance(found, SystemDeclaration):
                return self.system(found, f"{path}.")
            self.parts[key] = _fmu_part(found) if isinstance(found, Path) else BlockPart(found)
        return Wiring.of_part(path, self.parts[key])

    def as_block(
        self, outer: SystemDeclaration, name: str, children: Mapping[str, Wiring]
    ) -> Block:
        booleans = []
        for source, target in (x for x in outer.system.connections if x[1].startswith(f"{name}.")):
            part, _, variable = source.partition(".")
            feeder = children[part].variables.get(variable) if part in children else None
            if feeder and feeder.signal.type == "Boolean":
                booleans.append(target.partition(".")[2])
        function = cast(Callable[..., object], outer.system.parts[name])
        if (key := (id(function), *booleans)) not in self.functions:
            with blaming(outer.user_code, lambda: name):
                self.functions[key] = function_block("Function", function, booleans)
        return self.functions[key]


def _is_function(part: object) -> bool:
    return callable(part) and not isinstance(part, Block)


def _fmu_part(file: Path) -> FmuPart:
    if file.suffix.lower() == ".ssp":
        raise InputError("A package cannot be a part. Name the FMUs in it.")
    if file.suffix.lower() != ".fmu":
        raise no_block(file)
    with open_archive(file) as archive:
        return FmuPart(archive)


@contextmanager
def _at(system: System, place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"System {system.name}, {place}: {error}") from error
