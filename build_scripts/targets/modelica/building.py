"""Writes Modelica files, and proves each before it gets its name if OpenModelica is there."""

import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from importlib.metadata import version
from pathlib import Path

from ...compiler.blueprint import Blueprint
from ...compiler.declaration import Declaration
from ...errors import InputError
from ...support.files import whole_file
from ...support.kinds import MODELICA_KIND
from ..exporting import Built
from .classes.blocks import BlockClass
from .classes.systems import SystemClass
from .fluids.declaration import MediumDeclaration
from .fluids.package import medium_lines
from .omc import find_omc
from .printing.syntax import page
from .proof import prove_block, prove_medium


def write_modelica(
    declarations: Sequence[Declaration | MediumDeclaration],
    directory: str | Path,
    progress: Callable[[int, int], None] | None,
    report: Callable[[str, str], None],
) -> list[Built]:
    """Write `directory/modelica/NAME.mo` for each. With no `omc`, each `deviation` is None."""
    built = []
    for declaration in declarations:
        built.append(_write(declaration, Path(directory, MODELICA_KIND)))
        if progress:
            progress(len(built), len(declarations))
    if not find_omc():
        reason = "since OpenModelica's omc is not on the path"
        report(f"The Modelica was not checked against the Python equations, {reason}.", "warning")
    return built


def _write(declaration: Declaration | MediumDeclaration, directory: Path) -> Built:
    if isinstance(declaration, MediumDeclaration):
        name, lines = declaration.name, medium_lines(declaration)
        prove = partial(prove_medium, medium=declaration)
    else:
        name, blueprint, wiring = declaration.block.name, Blueprint(declaration), declaration.wiring
        modelica = SystemClass(wiring) if wiring else BlockClass(declaration)
        lines = modelica.lines(name)
        prove = partial(prove_block, modelica=modelica, blueprint=blueprint)
    if name.lower() == "package":
        raise InputError(f"Rename {name}: to Modelica, package.mo stands for its whole folder.")
    head = f"// Written by mediafmu {version('mediafmu')}. Change the Python, and not this file."
    text, path, deviation = page([head, *lines]), directory / f"{name}.mo", None
    if find_omc():
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "source", path.name)
            file.parent.mkdir()
            file.write_text(text, encoding="utf-8")
            deviation = prove(file, folder=Path(folder))
    with whole_file(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
    return Built(name, MODELICA_KIND, path, 0, deviation)
