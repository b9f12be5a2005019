"""What an FMU logs, and how that reaches the instance that it comes from.

The logger of FMI 1 and 2 takes a format string and arguments, which FMPy formats in a proxy written
in C. That proxy calls one function for the whole process: the one that it was given last.
"""

import itertools
import re
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from ctypes import byref
from functools import cache
from typing import Any

import fmpy
from fmpy import fmi1, fmi2

WARNING, DISCARD, FATAL = 1, 2, 4

Receiver = Callable[[int, bytes | None, bytes | None], None]
"""Takes the status, the category and the message."""

_KEPT_CATEGORY = b"logKeptOutputs"  # as in `fmus.slave`, which is slow to import
_KEEPS_OUTPUTS = " While initializing, the outputs keep their last valid values."

_receivers: dict[bytes, Receiver] = {}
_numbers = itertools.count(1)


class Log:
    def __init__(self) -> None:
        self.stale: str | None = None
        """Why the outputs do not belong to the inputs, for as long as one of our FMUs says so."""

        self.stale_warning = ""
        self.warnings: list[str] = []
        self.errors: list[str] = []
        self._remarks: deque[str] = deque(maxlen=3)

    def receive(self, status: int, category: bytes | None, message: bytes | None) -> None:
        text = (message or b"").decode(errors="replace").strip()
        text = re.sub(r"^Fatal py exception encountered: .*\n", "", text)
        text = text.replace("##", "#")  # a single one refers to a variable
        if category == _KEPT_CATEGORY and status == WARNING:
            self.stale, self.stale_warning = text.removesuffix(_KEEPS_OUTPUTS), text
        elif category == _KEPT_CATEGORY:
            self.stale = None
        if status < WARNING:
            self._remarks.append(text)
        elif status == WARNING:
            self.warnings.append(text)
        elif not any(text in error for error in self.errors):
            self.errors.append(text)

    def take_cause(self, fallback: str) -> str:
        """Why a call failed. Some FMUs say that as a warning, or as a mere remark."""
        errors, self.errors[:] = " ".join(self.errors), []
        if errors or self.warnings:
            return errors or self.warnings.pop()
        return (
            " ".join([fallback, "It last logged:", *self._remarks]) if self._remarks else fallback
        )

    def note_inputs(self, inputs: Mapping[str, object]) -> None:
        """Hear of new inputs, while the outputs are stale."""


class LogOfVersion010(Log):
    """Our archives of version 0.1.0 say only in words that outputs are stale, and not until when.

    This is the one place that reads meaning into the text of a message.
    """

    def receive(self, status: int, category: bytes | None, message: bytes | None) -> None:
        is_kept = _KEEPS_OUTPUTS.encode() in (message or b"")
        super().receive(status, _KEPT_CATEGORY if is_kept else category, message)

    def note_inputs(self, inputs: Mapping[str, object]) -> None:
        if self.stale and inputs.get(self.stale.partition(" = ")[0]) != 0:
            self.stale = None


@contextmanager
def logging_to(receiver: Receiver, fmi_version: int) -> Iterator[tuple[str, Any]]:
    """Give the name and the callbacks to instantiate with."""
    callbacks = (fmi1.fmi1CallbackFunctions if fmi_version == 1 else fmi2.fmi2CallbackFunctions)()
    types = dict(callbacks._fields_)
    callbacks.logger = _logger(types["logger"])
    callbacks.allocateMemory = types["allocateMemory"](fmpy.calloc)
    callbacks.freeMemory = types["freeMemory"](fmpy.free)
    fmpy.logging.addLoggerProxy(byref(callbacks))
    name = f"instance{next(_numbers)}"
    _receivers[name.encode()] = receiver
    try:
        yield name, callbacks
    finally:
        del _receivers[name.encode()]


@cache  # it must outlive every instance, since the proxy keeps its address
def _logger(callback_type: Any) -> Any:
    def route(component: int, name: bytes, status: int, category: bytes, text: bytes) -> None:
        # Some FMUs log under a name of their own.
        if receiver := _receivers.get(name) or next(reversed(_receivers.values()), None):
            receiver(status, category, text)
        else:
            fmi1.printLogMessage(component, name, status, category, text or b"")

    return callback_type(route)
