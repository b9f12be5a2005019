"""Wires a `System` as a user declared it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from os import PathLike

from fmus import Block
from fmus.declare.system import System

from ..compiler.declaration import Declaration, SystemDeclaration
from ..errors import InputError
from ..host import open_archive
from .fmu_parts import FmuPart
from .ordering import order_links
from .parts import BlockPart, Part
from .settings import check_settings
from .wiring import Wiring

Finder = Callable[[str], Declaration | SystemDeclaration]
"""Gives what a block's name or `FILE.py:NAME` stands for."""


def wire(declaration: SystemDeclaration, find: Finder) -> Wiring:
    """Check a system, and take it apart into its blocks, FMUs and single connections."""
    wiring = _Wirer(find).system(declaration, "")
    check_settings(wiring)
    order_links(wiring)
    return wiring


class _Wirer:
    """Reads and traces each distinct part once, however often it is used."""

    def __init__(self, find: Finder) -> None:
        self.find = cache(find)
        self.parts: dict[object, Part] = {}
        self.entered: list[System] = []

    def system(self, declaration: SystemDeclaration, prefix: str) -> Wiring:
        system = declaration.system
        if any(system is outer for outer in self.entered):
            raise InputError(f"{system.name} contains itself.")
        self.entered.append(system)
        wiring = Wiring(system.name, system.description)
        for name, item in system.parts.items():
            with _at(system, f"part {name}"):
                wiring.add(name, self.part(declaration, item, prefix + name))
        for left, right in system.connections:
            with _at(system, f"connection from {left} to {right}"):
                wiring.connect(left, right)
        for name, value in system.settings.items():
            with _at(system, f"setting {name}"):
                wiring.set(name, value)
        self.entered.pop()
        return wiring

    def part(
        self, outer: SystemDeclaration, item: str | PathLike[str] | Block | System, path: str
    ) -> Wiring:
        declaration: Declaration | SystemDeclaration
        if isinstance(item, System):
            declaration = SystemDeclaration(item, outer.user_code)
        elif isinstance(item, Block):
            declaration = Declaration(item, [], outer.user_code)
        elif (file := outer.system.folder / item).suffix.lower() == ".fmu":
            if file not in self.parts:
                with open_archive(file) as archive:
                    self.parts[file] = FmuPart(archive)
            return Wiring.of_part(path, self.parts[file])
        elif file.suffix.lower() == ".ssp":
            raise InputError("A package cannot be a part. Name the FMUs in it.")
        else:
            declaration = self.find(str(file.resolve() if file.suffix else item))
        if isinstance(declaration, SystemDeclaration):
            return self.system(declaration, f"{path}.")
        if id(declaration.block) not in self.parts:
            self.parts[id(declaration.block)] = BlockPart(declaration)
        return Wiring.of_part(path, self.parts[id(declaration.block)])


@contextmanager
def _at(system: System, place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"System {system.name}, {place}: {error}") from error
