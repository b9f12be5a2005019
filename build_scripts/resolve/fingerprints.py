"""A name for all that shapes what is built from a block or a system.

Equations count by what they compute, and not by their text. So a changed constant, a global
variable or a data file all give another name.
"""

import hashlib
from dataclasses import fields
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import fmus
from fmus import Block
from fmus.catalogue import FLUIDS, find_block, medium_class

from ..compiler.declaration import Declaration
from ..support.cache import digest
from ..support.kinds import native_platform
from .finding import SystemDeclaration, find
from .functions import function_block

_PACKAGES = ("media", "fmus", "build_scripts")
_TOOLS = ("mediafmu", "casadi", "fmpy", "ziglang")


def fingerprint(found: Declaration | SystemDeclaration) -> str | None:
    """None if something is wrong with the declaration. Building it will then say what."""
    try:
        return _hash([_installation(), _shape(found)])[:32]
    except (Exception, SystemExit):
        return None


def _shape(found: Declaration | SystemDeclaration | Path) -> Any:
    if isinstance(found, Path):
        return found.name, digest(found)
    if isinstance(found, Declaration):
        return _block_shape(found.block)
    system, parts = found.system, []
    for name, part in system.parts.items():
        if callable(part) and not isinstance(part, Block):
            part = function_block("Function", part, ())
        parts.append((name, _shape(find(part, found))))
    settings = [(name, str(value)) for name, value in system.settings.items()]
    return system.name, system.description, parts, settings, system.connections


def _block_shape(block: Block) -> str:
    if "_shape" in vars(block):
        return str(vars(block)["_shape"])
    from ..compiler.tracing.trace import Trace

    trace = Trace(block, is_joined=True)  # its jumps follow from the rest, and are slow to find
    declared = [
        getattr(block, x.name) for x in fields(block) if x.name not in ("equations", "ports")
    ]
    ports = [(type(x), x.name, x.medium_name, x.p, x.backward, x.turned) for x in block.ports]
    checks = [
        (x.check.name, x.check.unit, x.check.reason, x.check.is_warning, x[1:])
        for x in trace.checks
    ]
    entries = [entry.quantity for entry in block.table]
    shape = _hash([declared, ports, entries, trace.graph.nodes, trace.results, checks])
    if _cannot_change(block):
        vars(block)["_shape"] = shape
    return shape


def _cannot_change(block: Block) -> bool:
    """Whether no code of the user's has a say in its equations."""
    is_component = getattr(block.equations, "__module__", "").startswith("fmus.components.")
    media = [port.medium for port in block.ports]
    if is_component and media and all(_is_ours(x) for x in media):
        return True
    return find_block(block.name) is block


def _is_ours(medium: object) -> bool:
    name = getattr(medium, "__name__", "")
    return name in FLUIDS and medium is medium_class(name)


@cache
def _installation() -> str:
    """Our own files are looked at too, since a checkout changes while its version stays."""
    root = Path(fmus.__file__).parent.parent
    files = (x for name in _PACKAGES for x in (root / name).rglob("*.*") if x.suffix != ".pyc")
    marks = sorted((str(x), x.stat().st_size, x.stat().st_mtime_ns) for x in files)
    return _hash([marks, list(map(version, _TOOLS)), native_platform()])


def _hash(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()
