"""Finds the block behind a name or a `FILE.py:NAME`, and the code that it needs."""

import difflib
import secrets
from collections.abc import Collection
from pathlib import Path

from fmus import Block
from fmus.catalogue import FLUIDS, blocks, find_block, medium_class
from fmus.declare.system import System
from fmus.launcher import PrivateModules
from fmus.library.properties import block_name
from media import StateError

from ..compiler.declaration import Declaration, SystemDeclaration, UserCode
from ..errors import InputError
from .data_sheets import data_sheet_declarations, is_data_sheet


def find_declared(
    spec: str | Block | System | Declaration, *, as_published: bool = False
) -> Declaration | SystemDeclaration:
    """A block of the catalogue by its name, `FILE.py:NAME`, or the block or system itself."""
    if isinstance(spec, Declaration):
        return spec
    if isinstance(spec, Block | System):
        if as_published:
            raise InputError(
                f"as_published cannot change {spec.name}; use media.as_published in it."
            )
        return Declaration(spec, []) if isinstance(spec, Block) else SystemDeclaration(spec)
    if is_data_sheet(spec):
        declaration, *others = data_sheet_declarations(spec)
        if others:
            raise InputError(f"Say which block to take, as in {spec}:{declaration.block.name}.")
        return declaration
    file, colon, name = spec.rpartition(":")
    if spec.lower().endswith(".py"):
        raise InputError(f"Say which block or system of the file to take: {spec}:NAME.")
    if colon and as_published:
        raise InputError(f"--as-published cannot change {spec}; use media.as_published in it.")
    return _from_file(Path(file), name) if colon else _from_catalogue(spec, as_published)


def block_of_medium(fluid: str, inputs: Collection[str]) -> str:
    """The name of the block that has these inputs, such as `Air_pTwetphi`."""
    try:
        return block_name(fluid, medium_class(fluid), inputs)
    except StateError as error:
        raise InputError(str(error)) from None


def _from_catalogue(name: str, as_published: bool) -> Declaration:
    if name in FLUIDS:
        key, inputs = next(iter(medium_class(name).input_sets.items()))
        raise InputError(
            f"{name} is a medium. Name one of its blocks, such as {name}_{key}, or for build the "
            f"inputs, such as --inputs {','.join(x.name for x in inputs)}."
        )
    if (block := find_block(name, as_published)) is None:
        by_lower_case = {known.lower(): known for known in blocks()}
        close = difflib.get_close_matches(name.lower(), by_lower_case, n=1)
        hint = f"Did you mean {by_lower_case[close[0]]}? " if close else ""
        raise InputError(f"There is no block {name!r}. {hint}`mediafmu list` shows them all.")
    statements = [
        "from fmus.catalogue import find_block",
        f"block = find_block({name!r}, {as_published})",
    ]
    return Declaration(block, statements)


def _from_file(file: Path, name: str) -> Declaration | SystemDeclaration:
    if not file.is_file():
        raise InputError(f"There is no file {file}.")
    code = UserCode(file)
    modules = PrivateModules(f"_mediafmu_{secrets.token_hex(8)}", file.parent, code.read)
    try:
        namespace = vars(modules.load(code.module))
    except (Exception, SystemExit) as error:
        raise code.blame(error, str(file)) from error
    found = {key: value for key, value in namespace.items() if isinstance(value, Block | System)}
    for key in sorted(found, key=lambda key: key != name):
        if name in (key, (item := found[key]).name):
            if isinstance(item, System):
                return SystemDeclaration(item, code)
            return Declaration(item, [f"from {code.module} import {key} as block"], code)
    raise InputError(
        f"{file} has no Block or System named {name!r}. It has: {', '.join(found) or 'none'}."
    )
