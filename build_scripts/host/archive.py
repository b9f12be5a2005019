"""Unpacks an FMU, after making sure that it is safe to."""

import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

from ..errors import FmuError, InputError
from ..kinds import native_platform

MOST_BYTES = 2 * 1024**3
MOST_ENTRIES = 100_000


@dataclass(frozen=True)
class Archive:
    """An unpacked FMU."""

    path: Path
    folder: Path
    description: Any
    """FMPy's `ModelDescription`."""

    @property
    def fmi_version(self) -> int:
        return int(self.description.fmiVersion[0])

    @property
    def interfaces(self) -> dict[str, Any]:
        """Those of `CoSimulation` and `ModelExchange` that the FMU offers."""
        both = {
            "CoSimulation": self.description.coSimulation,
            "ModelExchange": self.description.modelExchange,
        }
        return {name: element for name, element in both.items() if element is not None}

    @property
    def is_pythonfmu(self) -> bool:
        return (self.folder / "resources" / "slavemodule.txt").is_file()

    @property
    def is_ours(self) -> bool:
        return (self.description.generationTool or "").startswith("mediafmu ")

    @property
    def default_span(self) -> tuple[float, float | None]:
        """Start and stop time of the default experiment."""
        experiment = self.description.defaultExperiment
        start, stop = (experiment.startTime, experiment.stopTime) if experiment else (None, None)
        return float(start or 0.0), None if stop is None else float(stop)

    def variables(self, *causalities: str) -> list[Any]:
        """FMPy's variables of these causalities, without clocks and FMI 3's aliases.

        FMI 1 gets parameters too.
        """

        def causality(variable: Any) -> str:
            is_parameter = variable.variability == "parameter" and variable.start is not None
            return "parameter" if is_parameter else str(variable.causality)

        everything = [v for v in self.description.modelVariables if v.alias is None]
        return [v for v in everything if causality(v) in causalities and v.type != "Clock"]

    def library(self, interface: str) -> Path:
        """The binary for this machine."""
        if interface not in self.interfaces:
            offered = " and ".join(self.interfaces) or "neither that nor Model Exchange"
            raise InputError(f"{self.path} does not offer {interface}; it offers {offered}.")
        native, name = native_platform(), self.interfaces[interface].modelIdentifier
        binaries = self.folder / "binaries"
        # Tools for Apple Silicon often put a universal binary in darwin64.
        fallback = "darwin64" if native and native.suffix == ".dylib" else None
        for folder in (native.folder(self.fmi_version), fallback) if native else ():
            if native and folder and (binaries / folder / f"{name}{native.suffix}").is_file():
                return binaries / folder / f"{name}{native.suffix}"
        present = ", ".join(sorted(path.name for path in binaries.glob("*"))) or "none"
        raise FmuError(f"{self.path} has no binary for this machine. It has: {present}.")


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    """Unpack an FMU into a temporary folder. None of its code runs yet."""
    from fmpy import read_model_description

    with tempfile.TemporaryDirectory(prefix="mediafmu-", ignore_cleanup_errors=True) as scratch:
        unpack(path, Path(scratch))
        try:
            description = read_model_description(scratch, validate=False)
        except Exception as error:
            raise InputError(f"{path}: cannot read modelDescription.xml: {error}") from error
        yield Archive(path, Path(scratch), description)


def unpack(path: Path, folder: Path) -> None:
    """Refuse an archive that is damaged, too large, or would write outside the folder."""
    try:
        with zipfile.ZipFile(path) as archive:
            _inspect(path, archive.infolist())
            # zipfile stops at an entry's declared size, so the limit holds for a lying one too.
            archive.extractall(folder)
    except InputError:
        raise
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        raise InputError(f"Cannot open {path}: {error.strerror}.") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(f"{path} is not an FMU, or is damaged: {error}.") from error


def _inspect(path: Path, entries: list[zipfile.ZipInfo]) -> None:
    if len(entries) > MOST_ENTRIES:
        raise InputError(f"{path} has {len(entries):,} entries; the limit is {MOST_ENTRIES:,}.")
    if (size := sum(entry.file_size for entry in entries)) > MOST_BYTES:
        raise InputError(f"{path} unpacks to {size:,} bytes; the limit is {MOST_BYTES >> 30} GiB.")
    for entry in entries:
        # A Windows path knows both kinds of slash, and drive letters.
        name = PureWindowsPath(entry.filename)
        if name.anchor or ".." in name.parts:
            raise InputError(f"{path}: the entry {entry.filename!r} escapes the unpack folder.")
    if not any(entry.filename == "modelDescription.xml" for entry in entries):
        raise InputError(f"{path} is not an FMU: it has no modelDescription.xml.")
