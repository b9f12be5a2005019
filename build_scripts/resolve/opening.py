"""Opens what the user names, for `run` and `check`: an FMU, a package, a block or a system."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fmus.catalogue import find_block, medium_class
from fmus.library.properties import block_name, fitting_inputs

from ..errors import InputError
from ..host import Model, open_archive
from ..inputs import Wanted, offered_inputs
from ..support.phrases import listed

if TYPE_CHECKING:
    from fmus import Block, System

    Runnable = str | os.PathLike[str] | Block | System


@contextmanager
def open_model(source: "Runnable", interface: str | None = None) -> Iterator[Model]:
    """`interface` is for those parts of a coupled system that offer it."""
    with as_file(source) as path:
        if path.suffix.lower() == ".ssp":
            from ..coupling.model import open_package

            with open_package(path, interface) as model:
                yield model
        else:
            with open_archive(path) as archive:
                yield archive


@contextmanager
def as_file(source: "Runnable") -> Iterator[Path]:
    """A file that `open_model` can open in another process. What is declared is built for it."""
    source = os.fspath(source) if isinstance(source, os.PathLike) else source
    if isinstance(source, str) and not _is_declared(source):
        yield Path(source)
        return
    from .building import build_for_here

    with tempfile.TemporaryDirectory(prefix="mediafmu-", ignore_cleanup_errors=True) as scratch:
        yield build_for_here(source, Path(scratch))


def block_for_file(
    fluid: str, path: Path, settings: Mapping[str, Any], reading: Mapping[str, Any]
) -> str:
    """The medium's block whose inputs the file has, with all that the user has set or mapped."""
    medium = medium_class(fluid)
    inputs = {x.name: x for one in medium.all_input_sets().values() for x in one}
    named = inputs.keys() & {*settings, *reading.get("mapping", ())}
    found = offered_inputs(path, [Wanted(x.name, x.unit) for x in inputs.values()], **reading)
    # With no pressure, the block's own refusal says how to give one.
    for names in ({*found, *named}, {*found, *named, "p"}):
        for chosen in fitting_inputs(medium, names):
            if named <= set(chosen):
                return block_name(fluid, medium, chosen)
    raise InputError(
        f"{path} gives {listed(dict.fromkeys([*found, *named])) or 'no property'}, and that fixes "
        f"no state of {fluid}. Name the columns with --map NAME=COLUMN:UNIT, for one of the sets "
        f"of inputs that `mediafmu list {fluid}` shows."
    )


def _is_declared(name: str) -> bool:
    if Path(name).suffix.lower() in (".fmu", ".ssp"):
        return False
    if name.lower().endswith(".py") or name.rpartition(":")[0].lower().endswith(".py"):
        return True
    return not os.path.lexists(name) and find_block(name) is not None
