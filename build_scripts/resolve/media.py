"""The medium that a name, a data sheet, a file or an object stands for."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fmus.catalogue import FLUIDS, medium_class
from media import Medium, TabulatedLiquid

from ..compiler.declaration import UserCode, blaming
from ..errors import InputError
from ..support.phrases import identifier
from ..targets.modelica.fluids.declaration import MediumDeclaration
from .data_sheets import is_data_sheet, read_data_sheet
from .finding import load_file, refuse_published


def find_medium(
    spec: object, reading: Mapping[str, Any], as_published: bool
) -> MediumDeclaration | None:
    """None for what is no medium, such as a block. An instance gives the parameters' values."""
    if not isinstance(spec, str | Path):
        return _declared(spec, "", None, as_published)
    text = str(spec)
    file, _, name = text.rpartition(":")
    if text in FLUIDS:
        return _declared(medium_class(text, as_published), text, None, False)
    if file.lower().endswith(".py"):
        namespace, code = load_file(Path(file))
        return _declared(namespace.get(name), name, code, as_published)
    if is_data_sheet(text) and not is_data_sheet(file):
        # Its blocks are built too, and they report how it was read.
        liquid = read_data_sheet(text, report=lambda *_: None, **reading)
        return _declared(liquid, identifier(Path(text).stem, "Liquid"), None, False)
    return None


def _declared(
    item: object, name: str, code: UserCode | None, as_published: bool
) -> MediumDeclaration | None:
    cls = item if isinstance(item, type) else type(item)
    if not issubclass(cls, Medium):
        return None
    name = name or cls.__name__
    refuse_published(name, as_published)
    if isinstance(item, TabulatedLiquid):
        cls = item.as_class(name)
    elif cls is TabulatedLiquid:
        raise InputError(f"{name} has no data. Give a liquid that is made from a table.")
    with blaming(code, lambda: name):
        example = item if isinstance(item, Medium) else cls.example()
    return MediumDeclaration(name, cls, example, code)
