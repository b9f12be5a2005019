"""The one place that tells what a name, a path or an object stands for."""

import os
import secrets
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fmus import Block, System
from fmus.catalogue import FLUIDS, blocks, find_block, medium_class
from fmus.declare.names import did_you_mean
from fmus.launcher import PrivateModules
from fmus.library.properties import block_name
from media import StateError

from ..compiler.declaration import Declaration, UserCode
from ..errors import InputError
from .data_sheets import data_sheet_declarations, is_data_sheet

Spec = str | os.PathLike[str] | Block | System | Declaration


@dataclass
class SystemDeclaration:
    system: System
    user_code: UserCode | None = None


def find(
    spec: Spec, within: SystemDeclaration | None = None, *, as_published: bool = False
) -> Declaration | SystemDeclaration | Path:
    """A block, a system, or else a file. A path starts at the system that it is a part of."""
    if isinstance(spec, Declaration):
        return spec
    code = within.user_code if within else None
    if isinstance(spec, Block | System):
        refuse_published(spec.name, as_published)
        return (
            Declaration(spec, [], code)
            if isinstance(spec, Block)
            else SystemDeclaration(spec, code)
        )
    text = os.fspath(spec)
    path = within.system.folder / text if within else Path(text)
    file, _, name = str(path).rpartition(":")
    if text.lower().endswith(".py"):
        raise InputError(f"Say which block or system of the file to take: {text}:NAME.")
    if file.lower().endswith(".py"):
        refuse_published(text, as_published)
        return _from_file(Path(file), name)
    if is_data_sheet(file):
        return data_sheet_declarations(path)[0]
    if text.isidentifier() and not path.is_file():
        return _from_catalogue(text, as_published)
    return path


def no_block(path: Path) -> InputError:
    """The error for a file where a block is needed."""
    if is_data_sheet(path):
        example = data_sheet_declarations(path)[0].block.name
        return InputError(f"Say which block to take, as in {path}:{example}.")
    return InputError(f"There is no block {str(path)!r}. Name one, or FILE.py:NAME.")


def block_of_medium(fluid: str, inputs: Collection[str]) -> str:
    """The name of the block that has these inputs, such as `Air_pTwetphi`."""
    try:
        return block_name(fluid, medium_class(fluid), inputs)
    except StateError as error:
        raise InputError(str(error)) from None


def refuse_published(name: str, as_published: bool) -> None:
    if as_published:
        raise InputError(f"--as-published cannot change {name}; use media.as_published in it.")


def _from_catalogue(name: str, as_published: bool) -> Declaration:
    if name in FLUIDS:
        key, inputs = next(iter(medium_class(name).input_sets.items()))
        raise InputError(
            f"{name} is a medium. Name one of its blocks, such as {name}_{key}, or for build the "
            f"inputs, such as --inputs {','.join(x.name for x in inputs)}. The medium itself "
            "is built by --kind modelica alone."
        )
    if (block := find_block(name, as_published)) is None:
        hint = did_you_mean(name, blocks())
        raise InputError(f"There is no block {name!r}.{hint} `mediafmu list` shows them all.")
    statements = [
        "from fmus.catalogue import find_block",
        f"block = find_block({name!r}, {as_published})",
    ]
    return Declaration(block, statements)


def load_file(file: Path) -> tuple[dict[str, Any], UserCode]:
    """Run a user's file, and give its names."""
    if not file.is_file():
        raise InputError(f"There is no file {file}.")
    code = UserCode(file)
    modules = PrivateModules(f"_mediafmu_{secrets.token_hex(8)}", file.parent, code.read)
    try:
        return vars(modules.load(code.module)), code
    except (Exception, SystemExit) as error:
        raise code.blame(error, str(file)) from error


def _from_file(file: Path, name: str) -> Declaration | SystemDeclaration:
    namespace, code = load_file(file)
    found = {key: value for key, value in namespace.items() if isinstance(value, Block | System)}
    for key in sorted(found, key=lambda key: key != name):
        item = found[key]
        if name in (key, item.name):
            if isinstance(item, System):
                return SystemDeclaration(item, code)
            return Declaration(item, [f"from {code.module} import {key} as block"], code)
    raise InputError(
        f"{file} has no Block or System named {name!r}. It has: {', '.join(found) or 'none'}."
    )
