"""Gets warnings and errors past PythonFMU's binary to the host."""

import ctypes
import sys
from ctypes import c_bool, c_char_p, c_int, c_size_t, c_void_p
from typing import Any, NoReturn

from pythonfmu.enums import Fmi2Status

from . import wording


class SlaveError(Exception):
    """PythonFMU logs an exception's `repr`, and the host takes that as a format string."""

    def __repr__(self) -> str:
        return _escaped(str(self))


def warn(slave: Any, message: str) -> None:
    _print(slave, "warning", message)
    slave.log(_escaped(message), Fmi2Status.warning)


def report_kept_outputs(slave: Any, cause: str | None) -> None:
    """Why the outputs are stale, or None once they no longer are."""
    if cause is None:
        slave.log(wording.FOLLOWS_AGAIN, Fmi2Status.ok, wording.KEPT_CATEGORY)
        return
    message = f"{cause} {wording.KEEPS_OUTPUTS}"
    _print(slave, "warning", message)
    slave.log(_escaped(message), Fmi2Status.warning, wording.KEPT_CATEGORY)


def fail(slave: Any, message: str) -> NoReturn:
    _print(slave, "error", message)
    if slave.binary_logger:
        _Logger.from_address(slave.binary_logger).log_error(slave.instance_name, message)
    # On an exception PythonFMU loses the error if the log is not empty. It also releases
    # these three objects, and releases them again when the instance is freed.
    slave.log_queue.clear()
    for released in (slave, slave.launcher, slave.log_queue):
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(released))
    raise SlaveError(message) from None


class _String(ctypes.Structure):
    """A `std::string` of GCC's library, or of Microsoft's, which keeps a short one in place."""

    _fields_ = (("words", c_size_t * 4),)

    def __len__(self) -> int:
        return int(self.words[2 if sys.platform == "win32" else 1])

    def __bytes__(self) -> bytes:
        in_place = sys.platform == "win32" and self.words[3] < 16
        return ctypes.string_at(ctypes.addressof(self) if in_place else self.words[0], len(self))


class _Callbacks(ctypes.Structure):
    _fields_ = (
        ("logger", ctypes.CFUNCTYPE(None, c_void_p, c_char_p, c_int, c_char_p, c_char_p)),
        ("others", c_void_p * 3),
        ("environment", c_void_p),
    )


class _Logger(ctypes.Structure):
    """The `Fmi2Logger` of PythonFMU 0.7.0's binary, which is only read."""

    _fields_ = (
        ("methods", c_void_p),
        ("is_on", c_bool),
        ("name", _String),
        ("categories", c_size_t * 3),
        ("callbacks", ctypes.POINTER(_Callbacks)),
    )

    def log_error(self, name: str, message: str) -> None:
        """The binary gives an exception no category, so a host that set some would not see it."""
        if not self.is_on or len(self.name) != len(name.encode()):
            return
        places = range(self.categories[0], self.categories[1], ctypes.sizeof(_String))
        asked = {bytes(_String.from_address(place)) for place in places}
        if asked & {b"logStatusError", b"logStatusFatal", b"logAll"}:
            host, text = self.callbacks.contents, _escaped(message).encode()
            host.logger(host.environment, name.encode(), Fmi2Status.error, b"logStatusError", text)


def _print(slave: Any, level: str, message: str) -> None:
    # PythonFMU drops the log unless the host turned it on.
    if sys.stderr is not None:
        print(f"{slave.instance_name}: {level}: {message}", file=sys.stderr, flush=True)


def _escaped(message: str) -> str:
    return message.replace("%", "%%").replace("#", "##")
