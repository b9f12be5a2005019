"""Packs a system as SSP: each block as an FMU for FMI 2, each FMU as it is, and a page."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from fmus import Block
from media.quantities import Quantity

from ...compiler.declaration import Declaration
from ...errors import InputError
from ...support.xml import render_page
from ...systems.drawing import draw
from ...systems.fmu_parts import FmuPart
from ...systems.parts import BlockPart, Part
from ...systems.wiring import Wiring
from .writing import documents, pin_settings


class Package:
    """The files of a package, but for the FMUs that are still to be built from `blocks`.

    A portable package is made for any tool. FMPy ignores a package's settings, so its blocks also
    have them as their starts. Another serves one run here, and builds each block only once.
    """

    def __init__(self, wiring: Wiring, is_portable: bool) -> None:
        self.files: dict[str, bytes] = {}
        self.blocks: list[Declaration] = []
        self._names: dict[object, str] = {}
        starts: dict[str, dict[str, Any]] = {path: {} for path in wiring.parts}
        if is_portable:
            _refuse_arrays(wiring)
            wiring = _with_boolean_inputs(wiring)
            for pin, value in pin_settings(wiring).items():
                starts[pin.part][pin.name] = value
        sources = {path: self._add(path, part, starts[path]) for path, part in wiring.parts.items()}
        self.files |= documents(wiring, sources, is_portable)
        self.files["documentation/index.html"] = _page(wiring, sources)

    def _add(self, path: str, part: Part, starts: Mapping[str, Any]) -> str:
        """Take in a part, unless its like is there already, and give its place in the package."""
        starts = starts if isinstance(part, BlockPart) else {}
        if (key := (part, *sorted(starts.items()))) not in self._names:
            title = f"{part.title}_{path}" if starts else part.title.removesuffix(".fmu")
            self._names[key] = name = _free_name(title, [x.lower() for x in self._names.values()])
            if isinstance(part, BlockPart):
                declaration = part.declaration
                if starts or name != part.block.name:
                    declaration = replace(declaration, block=_starting_at(part.block, starts, name))
                self.blocks.append(declaration)
            elif isinstance(part, FmuPart):
                self.files[f"resources/{name}.fmu"] = part.archive.path.read_bytes()
        return f"resources/{self._names[key]}.fmu"


def _with_boolean_inputs(wiring: Wiring) -> Wiring:
    """Other tools connect only variables of one type, so a block takes the Boolean that it gets."""
    parts = dict(wiring.parts)
    for target, (source, _) in wiring.links.items():
        part, types = (
            parts[target.part],
            [parts[x.part].signals[x.name].type for x in (source, target)],
        )
        if isinstance(part, BlockPart) and types == ["Boolean", "Real"]:
            inputs = [
                v.but(start=False, min=None, max=None) if v.name == target.name else v
                for v in part.block.all_inputs
            ]
            block = replace(part.block, inputs=inputs)
            parts[target.part] = BlockPart(replace(part.declaration, block=block))
    return replace(wiring, parts=parts)


def _starting_at(block: Block, starts: Mapping[str, Any], name: str) -> Block:
    def moved(v: Quantity, suffix: str = "") -> Quantity:
        low, high = (moved(x) if isinstance(x, Quantity) else x for x in (v.min, v.max))
        return v.but(start=starts.get(v.name + suffix, v.start), min=low, max=high)

    return replace(
        block,
        name=name,
        inputs=[moved(v) for v in block.all_inputs],
        parameters=[moved(v) for v in block.parameters],
        states=[moved(v, "_start") for v in block.states],
        outputs=[moved(v) for v in block.outputs],
    )


def _free_name(title: str, taken: list[str]) -> str:
    stem = re.sub("[^A-Za-z0-9_]", "_", title)
    return next(x for n in count(1) if (x := f"{stem}_{n}" if n > 1 else stem).lower() not in taken)


def _refuse_arrays(wiring: Wiring) -> None:
    used = [*wiring.links, *(tap.pin for tap in wiring.links.values()), *pin_settings(wiring)]
    for pin in used:
        part = wiring.parts[pin.part]
        if isinstance(part, FmuPart) and part.variables[pin.name].shape:
            raise InputError(
                f"System {wiring.name}: SSP 1.0 cannot name {pin}, an element of an array. "
                "Run the system with `mediafmu run` instead."
            )


def _page(wiring: Wiring, sources: Mapping[str, str]) -> bytes:
    settings = {name: x for name, x in wiring.variables.items() if x.setting is not None}
    page = render_page(
        __package__,
        "package.html",
        wiring=wiring,
        sources=sources,
        settings=settings,
        drawing=draw(wiring),
    )
    return page.encode()
