"""Assembles the files of each kind of archive."""

import hashlib
import uuid
import zipfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import fmus
import media
from fmus.declare.table import TIME
from fmus.launcher import CODE_FOLDER, MODEL_MODULE

from ...compiler.blueprint import Blueprint
from ...compiler.solving.dynamics import Dynamics
from ...compiler.solving.events import switch_text
from ...compiler.tracing.python_text import function_text
from ...errors import InputError
from ...support.kinds import FMI_VERSIONS, Platform
from ..c.kernel import Kernel
from ..c.toolchain import RUNTIME, compile_library, package_folder
from .description import build_description, model_description, terminals
from .extras import documentation, expected_results
from .licences import legal_files

Files = dict[str, bytes]

_ENTRY_MODULE = '''"""PythonFMU runs this file anew for each instance."""

from {name}_launcher import Launcher, keep_alive

keep_alive(globals())
'''
_PYTHONFMU_MODULES = ("_version", "default_experiment", "enums", "fmi2slave", "logmsg", "variables")
_PYTHONFMU_BINARIES = {"linux64": "libpythonfmu-export.so", "win64": "pythonfmu-export.dll"}


def portable_files(blueprint: Blueprint, kernel: Kernel, kind: str) -> Files:
    """All but the binaries. The GUID is a fingerprint of everything that decides a result."""

    def files_for(guid: str) -> Files:
        code = _python_code(blueprint, guid) if kind == "python" else _c_sources(kernel, kind, guid)
        return {"modelDescription.xml": model_description(blueprint, kind, guid), **code}

    digest = hashlib.sha256()
    for path, content in sorted(files_for(str(uuid.UUID(int=0))).items()):
        digest.update(f"{path} {len(content)} ".encode() + content)
    files = files_for(str(uuid.UUID(bytes=digest.digest()[:16])))
    if kind == "fmi3" and blueprint.block.ports:
        files["terminalsAndIcons/terminalsAndIcons.xml"] = terminals(blueprint)
    files |= legal_files(blueprint.block.name, kind)
    return files | documentation(blueprint, kind) | expected_results(blueprint, kind)


def binary_jobs(
    blueprint: Blueprint, kind: str, files: Files, platforms: Iterable[Platform]
) -> dict[str, Callable[[], bytes]]:
    """For each binary of the archive, a function that makes it."""
    name = blueprint.block.name
    sources = {Path(path).name: x for path, x in files.items() if path.startswith("sources/")}
    prebuilt = package_folder("pythonfmu") / "resources" / "binaries"
    jobs: dict[str, Callable[[], bytes]] = {}
    for platform in platforms:
        folder = platform.folder(FMI_VERSIONS[kind])
        path = f"binaries/{folder}/{name}{platform.suffix}"
        if kind != "python" and folder:
            jobs[path] = partial(compile_library, sources, f"{kind}.c", name, platform)
        elif folder in _PYTHONFMU_BINARIES:
            jobs[path] = (prebuilt / folder / _PYTHONFMU_BINARIES[folder]).read_bytes
    return jobs


def write_archive(path: Path, files: Files) -> None:
    """The same files always give the same bytes."""
    with zipfile.ZipFile(path, "w") as archive:
        for name in sorted(files, key=lambda name: (name != "modelDescription.xml", name)):
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, whichever system builds
            entry.external_attr = (0o100755 if name.startswith("binaries/") else 0o100644) << 16
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)


def _c_sources(kernel: Kernel, kind: str, guid: str) -> Files:
    main = f"{kind}.c"
    files = {
        path.name: _text(path)
        for path in (*sorted(RUNTIME.rglob("*.h")), RUNTIME / "adapters" / main)
    }
    files["model.h"] = kernel.header(guid, FMI_VERSIONS[kind]).encode()
    if kind == "fmi3":
        files["buildDescription.xml"] = build_description(kernel.blueprint, main)
    return {f"sources/{name}": content for name, content in files.items()}


def _python_code(blueprint: Blueprint, guid: str) -> Files:
    user_code = blueprint.declaration.user_code
    if user_code and user_code.foreign_imports:
        package, line = next(iter(user_code.foreign_imports.items()))
        raise InputError(
            f"{line}: a Python FMU can import only the standard library, media and the files "
            f"beside your block, and not {package}. Use media.ops, or build only --kind fmi2 "
            "and --kind fmi3."
        )
    solver = _solver_statements(blueprint) if blueprint.block.states else []
    code = {
        f"{MODEL_MODULE}.py": "\n".join([*blueprint.declaration.statements, *solver, ""]).encode()
    }
    code["mediafmu/__init__.py"] = _text(package_folder("mediafmu") / "__init__.py")
    for folder in (Path(media.__file__).parent, Path(fmus.__file__).parent):
        code |= {p.relative_to(folder.parent).as_posix(): _text(p) for p in folder.rglob("*.py")}
    pythonfmu = package_folder("pythonfmu")
    code |= {f"pythonfmu/{m}.py": _text(pythonfmu / f"{m}.py") for m in _PYTHONFMU_MODULES}
    code["pythonfmu/__init__.py"] = b""  # the original imports the builder
    code |= user_code.files if user_code else {}
    entry = f"mediafmu_{guid.replace('-', '')}"
    return {
        "resources/slavemodule.txt": entry.encode(),
        f"resources/{entry}.py": _ENTRY_MODULE.format(name=entry).encode(),
        f"resources/{entry}_launcher.py": code.pop("fmus/launcher.py"),
        **{f"resources/{CODE_FOLDER}/{path}": source for path, source in code.items()},
    }


def _solver_statements(blueprint: Blueprint) -> list[str]:
    """Python code that leaves what the slave's solver needs in the variable `dynamics`."""
    dynamics, graph, jumps = (
        Dynamics(blueprint.trace),
        blueprint.trace.graph,
        blueprint.events.comparisons,
    )
    switches = [switch_text(graph, graph.nodes[number]) for number in jumps]
    names = [*(v.name for v in blueprint.block.knowns), *dynamics.states, TIME]
    places = {name: place for place, name in enumerate(names)}
    nominals = [blueprint.nominals[name] for name in dynamics.states]
    matrix = dynamics.matrix
    tables = (dynamics.states, nominals, matrix.order, matrix.rows, matrix.columns)
    return [
        function_text(graph, "slopes", dynamics.slopes, places),
        function_text(graph, "sides", jumps, places),
        "from fmus.slave.solver import Dynamics",
        f"dynamics = Dynamics({', '.join(map(repr, tables))}, slopes, {switches!r}, sides)",
    ]


def _text(path: Path) -> bytes:
    """The same bytes, whichever line ends the checkout has."""
    return path.read_bytes().replace(b"\r\n", b"\n")
