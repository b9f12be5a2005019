"""The licence of an archive, with the notices of all that is linked or copied into it."""

import re
from importlib.metadata import distribution
from pathlib import Path
from textwrap import dedent, fill

from ..c.toolchain import fmi_headers, package_folder

_PYTHON_DEPENDENCIES = """\
This FMU runs in the host's process, which must have Python 3.11 or newer, with 64 bits. It needs
no package beyond the standard library.

Linux: glibc 2.32 or newer, and libstdc++. A host that is not written in Python must load Python
first, as with LD_PRELOAD=libpython3.11.so.

Windows: python3.dll on the PATH, and Microsoft's Visual C++ runtime.
"""


def legal_files(name: str, kind: str) -> dict[str, bytes]:
    own = (
        "mediafmu's runtime and fluid models, which follow the Modelica Buildings Library and the "
        f"Modelica Standard Library. If {name} is no block of mediafmu, then its own equations are "
        "their author's, on that author's terms"
    )
    notices = {own: _of_distribution("mediafmu")}
    if kind == "python":
        notices["PythonFMU, whose binary and modules are copied"] = _of_distribution("pythonfmu")
    else:
        zig = package_folder("ziglang")
        notices["Zig, whose compiler links in some of its runtime"] = _read(zig / "LICENSE")
        notices["MinGW-w64, with whose headers the Windows binary is compiled"] = _read(
            zig / "lib/libc/mingw/COPYING"
        )
    if kind != "fmi1":
        header = _read(fmi_headers() / f"fmi{3 if kind == 'fmi3' else 2}Functions.h")
        notice = re.findall(r"(?s) *Copyright \(C\).*?SUCH DAMAGE\.", header)[0]
        notices["The headers of the FMI standard"] = dedent(notice)
    rule = "=" * 79
    parts = (f"{rule}\n{fill(title, 79)}\n{rule}\n\n{x.strip()}\n" for title, x in notices.items())
    files = {"documentation/licenses/license.txt": "\n\n".join(parts).encode()}
    if kind == "python":
        files["documentation/externalDependencies.txt"] = _PYTHON_DEPENDENCIES.encode()
    return files


def _of_distribution(name: str) -> str:
    return distribution(name).read_text("licenses/LICENSE") or ""


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")
