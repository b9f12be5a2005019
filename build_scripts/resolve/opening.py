"""Opens what the user names, for `run` and `check`: an FMU, a package, a block or a system."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, cast

from fmus.catalogue import medium_class
from fmus.library.properties import block_name, fitting_inputs

from ..compiler.declaration import Declaration
from ..errors import FmuError, InputError
from ..host import Model
from ..host.archive import open_again
from ..inputs import Rows, Wanted, offered_inputs
from ..support.cache import cached
from ..support.kinds import native_platform
from ..support.phrases import listed
from .finding import Spec, SystemDeclaration, find
from .fingerprints import fingerprint

_ABOUT = "about.json"


@contextmanager
def open_model(
    spec: Spec, interface: str | None = None, warnings: list[str] | None = None
) -> Iterator[Model]:
    """`interface` is for those parts of a coupled system that offer it."""
    with as_file(spec, warnings) as path:
        if path.suffix.lower() == ".ssp":
            from ..coupling.model import open_package

            with open_package(path, interface) as model:
                yield model
        else:
            with open_again(path) as archive:
                yield archive


@contextmanager
def as_file(spec: Spec, warnings: list[str] | None = None) -> Iterator[Path]:
    """A file that `open_model` can open in another process. What is declared is built, once.

    That is one FMU, or a package if some part is an FMU already. `warnings` gains the system's.
    """
    found = find(spec)
    if isinstance(found, Path):
        yield found
        return
    with cached(fingerprint(found), partial(_build, found)) as folder:
        name, slips = json.loads((folder / _ABOUT).read_bytes())
        if warnings is not None:
            warnings += slips
        yield folder / name


def _build(found: Declaration | SystemDeclaration, folder: Path) -> None:
    from ..systems.fusing import fuse
    from ..systems.gathering import gather_blocks
    from ..targets.exporting import export
    from ..targets.ssp.building import KIND_OF_PARTS, build_package
    from .systems import wire

    if (platform := native_platform()) is None:
        raise FmuError("mediafmu cannot compile for this machine. Run a built FMU instead.")
    wiring = wire(found) if isinstance(found, SystemDeclaration) else None
    if wiring and wiring.fmu_parts:
        gathered = gather_blocks(wiring, found.user_code)
        built = build_package(gathered, folder, [platform], is_portable=False)
    else:
        block = fuse(wiring, found.user_code) if wiring else cast(Declaration, found)
        (built,) = export([block], folder, [KIND_OF_PARTS], [platform])
    built.path.rename(folder / built.path.name)
    built.path.parent.rmdir()
    (folder / _ABOUT).write_text(json.dumps([built.path.name, wiring.warnings if wiring else []]))


def block_for_file(
    fluid: str, path: Rows, settings: Mapping[str, Any], reading: Mapping[str, Any]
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
