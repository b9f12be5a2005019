"""Loads an FMU's binary through FMPy, and instantiates it."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, chdir, contextmanager, redirect_stderr
from ctypes import CFUNCTYPE, byref, c_int, c_void_p, cast
from functools import cache
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING, Any, NoReturn

from fmpy import fmi1, fmi2, fmi3
from fmpy.fmi1 import FMICallException

from fmus.launcher import finalize_binaries_at_exit

from ...errors import FmuError
from ..model import CO_SIMULATION
from ..stepper import Discarded
from .logs import DISCARD, FATAL, Log, LogOfVersion010, logging_to

if TYPE_CHECKING:
    from ..archive import Archive

_changing_folder = Lock()
_TROUBLE = re.compile("warn|discard|error|fatal", re.IGNORECASE)


class Binary:
    """`fmu` is FMPy's object, whose calls raise its own exception: see `failures`."""

    def __init__(self, archive: "Archive", interface: str) -> None:
        self.archive, self.interface = archive, interface
        self.version = archive.fmi_version
        self.log = LogOfVersion010() if archive.our_version == "0.1.0" else Log()
        self.fmu: Any = None
        self._is_corrupt = False

    def open(self, cleanup: ExitStack) -> None:
        library = self.archive.library(self.interface)
        if self.archive.is_ours and self.archive.is_pythonfmu:
            # It also prints what it logs, for hosts that keep the log off.
            cleanup.enter_context(redirect_stderr(io.StringIO()))
        try:
            # FMPy goes to the binary's folder, and stays there if it cannot load it.
            with _changing_folder, chdir(Path.cwd()):
                self._instantiate(str(library), cleanup)
        except Exception as error:
            reason = self.log.take_cause(str(error))
            raise FmuError(f"Cannot instantiate {self.archive.path}: {reason}") from error
        cleanup.callback(lambda: self._is_corrupt or self.fmu.freeInstance())
        with self.failures():
            self._log_trouble_only()

    def require_sound(self) -> None:
        if self._is_corrupt:
            raise FmuError("After a fatal error, an FMU may not be called again.")

    def free_saved(self, handle: c_void_p) -> None:
        if not self._is_corrupt:
            self.fmu.freeFMUState(handle)

    def function(self, name: str) -> Callable[..., int]:
        """A function of C that takes ctypes objects unchecked, at a third of FMPy's cost."""
        known = self.fmu._functions[f"fmi{self.version}{name}"]
        if isinstance(known, _Absent):
            return known
        return CFUNCTYPE(c_int)(cast(known, c_void_p).value or 0)

    def fail(self, name: str, status: int) -> NoReturn:
        with self.failures():
            raise FMICallException(f"fmi{self.version}{name}", status)

    @contextmanager
    def failures(self) -> Iterator[None]:
        """Turn FMPy's exception for a bad status into an `FmuError` with what the FMU logged."""
        try:
            yield
        except FMICallException as error:
            # After a fatal status the standard allows no further call. Our Python slave has only
            # that status for an error, and stays sound.
            self._is_corrupt = error.status == FATAL and not self.archive.is_ours
            kind = Discarded if error.status == DISCARD else FmuError
            raise kind(self.log.take_cause(str(error))) from error

    def _instantiate(self, library: str, cleanup: ExitStack) -> None:
        # Logging is on, since many FMUs keep even the cause of an error to themselves otherwise.
        receive = self.log.receive
        self.fmu = fmu = _fmpy_class(self.version, self.interface)(
            guid=self.archive.description.guid,
            modelIdentifier=self.archive.interfaces[self.interface].modelIdentifier,
            unzipDirectory=str(self.archive.folder),
            libraryPath=library,
        )
        if self.version == 3:
            fmu.instantiate(loggingOn=True, logMessage=lambda _, *message: receive(*message))
            return
        fmu.instanceName, callbacks = cleanup.enter_context(logging_to(receive, self.version))
        if self.version == 1:
            # FMPy takes these statuses for strings, and crashes on any but OK.
            for name in fmu._functions.keys() & {"fmi1InitializeSlave", "fmi1DoStep"}:
                fmu._functions[name].restype = c_int
            fmu.instantiate(functions=callbacks, loggingOn=True)
        elif self.archive.is_pythonfmu:
            finalize_binaries_at_exit()  # other makers' archives do not see to it
            # PythonFMU cannot decode an escaped path.
            fmu.callbacks, resources = callbacks, (self.archive.folder / "resources").as_posix()
            uri = f"file:///{resources.lstrip('/')}".encode()
            arguments = (fmu.guid.encode(), uri, byref(callbacks), False, True)
            fmu.component = fmu.fmi2Instantiate(fmu.instanceName.encode(), 1, *arguments)
        else:
            fmu.instantiate(callbacks=callbacks, loggingOn=True)
        if not fmu.component:
            raise FmuError("it gave no reason.")

    def _log_trouble_only(self) -> None:
        """Where the categories allow it, spare the FMU a message for each call."""
        names = [c.name for c in self.archive.description.logCategories if _TROUBLE.search(c.name)]
        has_errors = any("error" in name.lower() for name in names)
        if has_errors and not (self.archive.is_ours or self.archive.is_pythonfmu):
            self.fmu.setDebugLogging(True, names)


@cache
def _fmpy_class(version: int, interface: str) -> Any:
    """FMPy's class, made to load a binary that lacks functions which nobody may call."""
    name = f"FMU{version}{'Slave' if interface == CO_SIMULATION else 'Model'}"
    base = getattr((fmi1, fmi2, fmi3)[version - 1], name)

    def load_functions(fmu: Any) -> None:
        library, fmu.dll = fmu.dll, _Lenient(fmu.dll)
        base._loadFunctions(fmu)
        fmu.dll = library

    return type(name, (base,), {"_loadFunctions": load_functions})


class _Lenient:
    def __init__(self, library: Any) -> None:
        self.library = library

    def __getattr__(self, name: str) -> Any:
        return getattr(self.library, name, _Absent(name))


class _Absent:
    def __init__(self, name: str) -> None:
        self.name = name

    def __call__(self, *arguments: Any) -> NoReturn:
        raise FmuError(f"The binary lacks the function {self.name}.")
