"""The kinds of archive, and the platforms that compiled ones are built for."""

import platform
import sys
from dataclasses import dataclass

FMI_VERSIONS = {"python": 2, "fmi1": 1, "fmi2": 2, "fmi3": 3}
MODELICA_KIND = "modelica"
DEFAULT_KINDS = ("python", "fmi2", "fmi3")

ACCURACY_FILE = "extra/mediafmu/accuracy.json"
"""In an archive with states: at which tolerance, and how closely, it follows its stored result."""

ADDITIONS_FILE = "extra/mediafmu/additions.json"
"""The version that added each variable which the block did not have from the first."""


@dataclass(frozen=True)
class Platform:
    name: str
    """FMI 3's platform tuple."""

    legacy_name: str | None
    zig_target: str
    suffix: str

    def folder(self, fmi_version: int) -> str | None:
        """The folder under `binaries/`. FMI 2.0.4 takes the tuple where it has no own name."""
        if fmi_version == 1:
            return self.legacy_name
        return (self.legacy_name if fmi_version == 2 else None) or self.name


PLATFORMS = {
    p.name: p
    for p in (
        Platform("x86_64-linux", "linux64", "x86_64-linux-gnu.2.17", ".so"),
        Platform("aarch64-linux", None, "aarch64-linux-gnu.2.17", ".so"),
        Platform("x86_64-windows", "win64", "x86_64-windows-gnu", ".dll"),
        Platform("x86_64-darwin", "darwin64", "x86_64-macos.11.0", ".dylib"),
        Platform("aarch64-darwin", None, "aarch64-macos.11.0", ".dylib"),
    )
}


def native_platform() -> Platform | None:
    """The platform of this Python, if it is one of ours."""
    machine = platform.machine().lower()
    architecture = {"amd64": "x86_64", "arm64": "aarch64"}.get(machine, machine)
    system = "windows" if sys.platform == "win32" else sys.platform
    return PLATFORMS.get(f"{architecture}-{system}")
