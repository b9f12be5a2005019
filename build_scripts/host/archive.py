"""Unpacks an FMU, after making sure that it is safe to."""

import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from multiprocessing.util import Finalize
from pathlib import Path, PureWindowsPath

from fmpy.model_description import ModelDescription

from ..errors import FmuError, InputError
from ..support.cache import digest
from ..support.kinds import native_platform
from .description import Omissions, read_description
from .fmi.instance import Instance
from .model import CO_SIMULATION, MODEL_EXCHANGE, DisplayUnit, Model
from .stepper import Stepper

MOST_BYTES = 2 * 1024**3
MOST_ENTRIES = 100_000
_MOST_STILL_OPEN = 8
_still_open: dict[object, "Archive"] = {}


@dataclass(frozen=True)
class Archive(Model):
    """An unpacked FMU."""

    path: Path
    folder: Path
    description: ModelDescription
    omissions: Omissions = field(default_factory=Omissions)

    @property
    def fmi_version(self) -> int:
        return int(str(self.description.fmiVersion)[0])

    @property
    def is_pythonfmu(self) -> bool:
        return (self.folder / "resources" / "slavemodule.txt").is_file()

    @property
    def our_version(self) -> str | None:
        """The version of mediafmu that built it, if one did."""
        words = (self.description.generationTool or "").split()
        return words[1] if len(words) > 1 and words[0] == "mediafmu" else None

    @property
    def is_ours(self) -> bool:
        return self.our_version is not None

    @property
    def open_inputs(self) -> list[str]:
        """Another maker's start values are part of its default experiment."""
        names = [v.name for v in self.variables("input") if v.name not in self.optional_inputs]
        return names if self.is_ours else []

    @property
    def has_memory(self) -> bool:
        return not self.is_ours or bool(self.states)

    @property
    def takes_one_euler_step(self) -> bool:
        """Whether a step in Co-Simulation, however long, is one step of Euler's method.

        So it is in OpenModelica's FMUs, unless they were exported with its flag for CVode.
        """
        description, flags = self.description, self.folder.glob("resources/*_flags.json")
        return (
            (description.generationTool or "").startswith("OpenModelica")
            and description.numberOfContinuousStates > 0
            and not any(b"cvode" in file.read_bytes() for file in flags)
        )

    def choose_interface(self, asked: str | None = None) -> str:
        if asked is None and self.takes_one_euler_step and MODEL_EXCHANGE in self.interfaces:
            return MODEL_EXCHANGE
        return super().choose_interface(asked)

    def way_of_running(self, asked: str | None) -> str | None:
        if asked or self.choose_interface() == next(iter(self.interfaces)):
            return None
        return "Interface: Model Exchange, since its Co-Simulation is one Euler step for each row."

    def instantiate(self, interface: str = CO_SIMULATION) -> Stepper:
        return Instance(self, interface)

    def display_units(self, unit: str | None) -> tuple[DisplayUnit, ...]:
        if self.is_ours:
            return ()  # `fmus.units` knows them, and converts without rounding the factor
        inverse = self.omissions.inverse_units
        return tuple((*x[:3], (unit, x[0]) in inverse) for x in super().display_units(unit))

    def library(self, interface: str) -> Path:
        """The binary for this machine."""
        name = self.interfaces[self.choose_interface(interface)].modelIdentifier
        binaries = self.folder / "binaries"
        if native := native_platform():
            # Tools for Apple Silicon often put a universal binary in darwin64.
            fallback = ["darwin64"] if native.suffix == ".dylib" else []
            for folder in (native.folder(self.fmi_version), *fallback):
                if folder and (file := binaries / folder / f"{name}{native.suffix}").is_file():
                    return file
        present = ", ".join(sorted(path.name for path in binaries.glob("*"))) or "none"
        raise FmuError(f"{self.path} has no binary for this machine. It has: {present}.")


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    """Unpack an FMU into a temporary folder. None of its code runs yet."""
    with tempfile.TemporaryDirectory(prefix="mediafmu-", ignore_cleanup_errors=True) as scratch:
        yield _unpacked(path, Path(scratch))


@contextmanager
def open_again(path: Path) -> Iterator[Archive]:
    """As `open_archive`, but our compiled FMUs stay unpacked for the next time.

    Those have no global state, so any number of instances may share their binary.
    """
    try:
        key = (path, digest(path)) if path.is_file() else None
    except OSError:
        key = None
    if (archive := _still_open.pop(key, None)) is None:
        folder = Path(tempfile.mkdtemp(prefix="mediafmu-"))
        try:
            archive = _unpacked(path, folder)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        # Unlike weakref's, this one runs at the end of a pool's worker, and not in a fork.
        remove = Finalize(archive, shutil.rmtree, (folder, True), exitpriority=0)
        if not (key and archive.is_ours) or archive.is_pythonfmu:
            try:
                yield archive
            finally:
                remove()
            return
    _still_open[key] = archive
    for old in list(_still_open)[:-_MOST_STILL_OPEN]:
        _still_open.pop(old, None)
    yield archive


def _unpacked(path: Path, folder: Path) -> Archive:
    unpack(path, folder)
    try:
        description, omissions = read_description(folder)
    except Exception as error:
        raise InputError(f"{path}: cannot read modelDescription.xml: {error}") from error
    return Archive(path, folder, description, omissions)


def unpack(
    path: Path, folder: Path, required: str = "modelDescription.xml", what: str = "an FMU"
) -> None:
    """Refuse an archive that is damaged, too large, or would write outside the folder."""
    try:
        with zipfile.ZipFile(path) as archive:
            _inspect(path, archive.infolist())
            if required not in archive.namelist():
                raise InputError(f"{path} is not {what}: it has no {required}.")
            # zipfile stops at an entry's declared size, so the limit holds for a lying one too.
            archive.extractall(folder)
    except InputError:
        raise
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        raise InputError(f"Cannot open {path}: {error.strerror}.") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(f"{path} is not {what}, or is damaged: {error}.") from error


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
