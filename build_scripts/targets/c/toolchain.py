"""Compiles an FMU's sources for any platform, with the Zig compiler from PyPI."""

import hashlib
import os
import subprocess
import tempfile
from collections.abc import Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from threading import Lock

from platformdirs import user_cache_path

import fmus

from ...errors import FmuError
from ...support.files import whole_file
from ...support.kinds import Platform
from .text import MATH_FUNCTIONS

RUNTIME = Path(fmus.__file__).parent / "runtime"

# Fused multiply-adds would make aarch64 differ from x86-64 in the last digit.
# Vectorizing takes a quarter of the compile time, and gains nothing on one state.
C_FLAGS = (
    "-std=c99", "-Wall", "-Wextra", "-O2", "-ffp-contract=off", "-fno-math-errno",
    "-fno-slp-vectorize", "-fno-vectorize",
)  # fmt: skip

_UCRT_FUNCTIONS = (
    "__stdio_common_vsprintf", "calloc", "exp2", "free", "ldexp", "malloc", "memcmp", "memcpy",
    "memmove", "memset", "strcmp", "strlen", *(f for f in MATH_FUNCTIONS if f != "hypot"), "_hypot",
)  # fmt: skip

_lock = Lock()


def package_folder(name: str) -> Path:
    """Where a package is installed, without the cost of importing it."""
    spec = find_spec(name)
    if spec is None or spec.origin is None:
        raise FmuError(f"The package {name} is not installed. Install mediafmu again.")
    return Path(spec.origin).parent


def fmi_headers() -> Path:
    return package_folder("fmpy") / "c-code"


def compile_library(sources: Mapping[str, bytes], main: str, name: str, target: Platform) -> bytes:
    """The shared library `name` of the translation unit `main`. It holds no path and no date."""
    library = name + target.suffix
    with _lock:
        source = _lasting_copy(sources) / main
    with tempfile.TemporaryDirectory(prefix="mediafmu-") as scratch:
        folder = Path(scratch)
        flags = (*C_FLAGS, "-g0", f"-I{fmi_headers()}", f"-D{name}_EXPORTS")
        compiler = ("cc", "-target", target.zig_target, *flags, str(source))
        if target.suffix == ".dll":
            with _lock:
                support = _windows_support()
            for file, content in support.items():
                (folder / file).write_bytes(content)
            # Clang would merge a sine and a cosine into sincos, which Windows lacks.
            plain = ("-fno-stack-protector", "-fno-builtin-sin", "-fno-builtin-cos")
            zig(folder, *compiler, *plain, "-c", "-o", "model.obj")
            linking = ("-dll", "-nodefaultlib", "-entry:DllMain", "-timestamp:0", "-noimplib")
            zig(folder, "lld-link", *linking, f"-out:{library}", "model.obj", *support)
        else:
            own_name = ("-install_name", f"@rpath/{library}") if target.suffix == ".dylib" else ()
            options = ("-shared", "-fPIC", "-s", "-fvisibility=hidden", *own_name)
            zig(folder, *compiler, *options, "-o", library, "-lm")
        return (folder / library).read_bytes()


def _lasting_copy(sources: Mapping[str, bytes]) -> Path:
    """Zig's cache knows a source by its path, so the same sources must always have the same."""
    digest = hashlib.sha256(b"".join(sources.values())).hexdigest()
    folder = user_cache_path("mediafmu") / "sources" / digest[:32]
    for name, content in sources.items():
        if not (folder / name).is_file() or (folder / name).read_bytes() != content:
            with whole_file(folder / name) as scratch:
                scratch.write_bytes(content)
    return folder


@cache
def _windows_support() -> dict[str, bytes]:
    """What a DLL links in place of MinGW's runtime, which takes 100 s to build."""
    with tempfile.TemporaryDirectory(prefix="mediafmu-") as scratch:
        folder = Path(scratch)
        exports = "\n".join(_UCRT_FUNCTIONS)
        (folder / "ucrt.def").write_text(f"LIBRARY ucrtbase.dll\nEXPORTS\n{exports}\n")
        zig(folder, "dlltool", "-m", "i386:x86-64", "-d", "ucrt.def", "-l", "ucrt.lib")
        options = ("-target", "x86_64-windows-gnu", *C_FLAGS, "-g0", "-fno-stack-protector", "-c")
        zig(folder, "cc", *options, str(RUNTIME / "adapters" / "windows.c"), "-o", "windows.obj")
        return {file: (folder / file).read_bytes() for file in ("windows.obj", "ucrt.lib")}


def zig(folder: Path, *arguments: str) -> None:
    """Run Zig in a folder."""
    # The user's compiler variables would otherwise leak this machine's headers into other targets.
    leaking = ("CPATH", "C_INCLUDE_PATH", "LIBRARY_PATH", "LIB", "INCLUDE")
    environment = {key: value for key, value in os.environ.items() if key not in leaking}
    command = [str(package_folder("ziglang") / "zig"), *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)
    if done.returncode != 0:
        output = (done.stdout + done.stderr).decode(errors="replace").strip()
        raise FmuError(f"The C compiler failed (zig {' '.join(arguments)}):\n{output}")
