"""A block as a PythonFMU slave. It behaves like the C runtime, as far as PythonFMU allows."""

import ctypes
import json
import math
import sys
import zlib
from collections.abc import Mapping
from typing import Any, NoReturn

from pythonfmu.enums import Fmi2Status
from pythonfmu.fmi2slave import Fmi2Slave

from media.limits import Check, StateError, listener

from .block import Block, finite_output, is_switch

KEEPS_OUTPUTS = "While initializing, the outputs keep their last valid values."


class SlaveError(Exception):
    """PythonFMU logs an exception's `repr`, and the host takes that as a format string."""

    def __repr__(self) -> str:
        return _escaped(str(self))


def _escaped(message: str) -> str:
    return message.replace("%", "%%").replace("#", "##")


class BlockSlave(Fmi2Slave):  # type: ignore[misc]
    """Outputs are computed when they are read, from the inputs of that moment."""

    def __init__(self, block: Block, fingerprint: str, launcher: type, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.block, self.fingerprint, self.launcher = block, fingerprint, launcher
        references = block.value_references
        self.reals = {references[v.name]: v.name for v in block.knowns if not is_switch(v)}
        self.switches = {references[v.name]: v.name for v in block.knowns if is_switch(v)}
        self.outputs = {references[v.name]: v for v in block.outputs}
        self.knowns = block.start_values()
        self.last_valid = dict(self.knowns)
        self.mode = "instantiated"
        self.warned: set[str] = set()
        self.results: Mapping[str, float] | None = None

    def enter_initialization_mode(self) -> None:
        self._expect("fmi2EnterInitializationMode", "instantiated")
        self.mode = "initializing"

    def exit_initialization_mode(self) -> None:
        self._expect("fmi2ExitInitializationMode", "initializing")
        self.mode, self.results = "stepping", None

    def do_step(self, current_time: float, step_size: float) -> bool:
        if self.mode != "stepping":
            self._expect("fmi2DoStep", "stepping")
        if not step_size >= 0.0:
            self._fail("fmi2DoStep: the step size is negative or not a number.")
        if self.results is None:
            self._update()
        # False would let a host end the run early and call it a success, so failures raise.
        return True

    def terminate(self) -> None:
        self.mode = "terminated"

    def set_real(self, vrs: list[int], values: list[float]) -> None:
        self._set("fmi2SetReal", self.reals, vrs, values)

    def set_boolean(self, vrs: list[int], values: list[bool]) -> None:
        self._set("fmi2SetBoolean", self.switches, vrs, [float(value) for value in values])

    def get_real(self, vrs: list[int]) -> list[float]:
        values = []
        for vr in vrs:
            if (output := self.outputs.get(vr)) is None:
                values.append(self.knowns[self._name("fmi2GetReal", self.reals, vr)])
                continue
            results = self._update() if self.results is None else self.results
            try:
                value = results[output.name]
                is_plain = type(value) is float and math.isfinite(value)
                values.append(value if is_plain else finite_output(output, value))
            except Exception as error:
                self._fail(_describe(error))
        return values

    def get_boolean(self, vrs: list[int]) -> list[bool]:
        return [bool(self.knowns[self._name("fmi2GetBoolean", self.switches, vr)]) for vr in vrs]

    def get_integer(self, vrs: list[int], *_: Any) -> list[Any]:
        return [self._name("An integer or string call", {}, vr) for vr in vrs]

    set_integer = get_string = set_string = get_integer

    def _get_fmu_state(self) -> bytes:
        state = [self.fingerprint, self.mode, self.knowns, self.last_valid, sorted(self.warned)]
        body = json.dumps(state).encode()
        return zlib.crc32(body).to_bytes(4) + body

    def _set_fmu_state(self, state: bytes) -> None:
        checksum, body = state[:4], state[4:]
        intact = bool(body) and zlib.crc32(body).to_bytes(4) == checksum
        if not intact or json.loads(body)[0] != self.fingerprint:
            self._fail("fmi2SetFMUstate: the state is damaged, or belongs to another FMU.")
        _, self.mode, self.knowns, self.last_valid, warned = json.loads(body)
        self.warned, self.results = set(warned), None

    def _set(self, call: str, names: dict[int, str], vrs: list[int], values: list[float]) -> None:
        self.results = None
        for vr, value in zip(vrs, values, strict=True):
            self.knowns[names.get(vr) or self._name(call, names, vr)] = value
        if self.mode != "stepping" and vrs:
            self._expect(call, "instantiated", "initializing")
            if self._attempt(self.knowns)[0] is not None:
                self.last_valid = dict(self.knowns)

    def _attempt(self, knowns: dict[str, float]) -> tuple[Mapping[str, float] | None, list[Any]]:
        """The results and their warnings, or None and the error."""
        warnings: list[Check] = []
        token = listener.set(warnings.append)
        try:
            results = self.block.evaluate(knowns)
            if self.mode in ("instantiated", "initializing"):
                results = {v.name: finite_output(v, results[v.name]) for v in self.block.outputs}
        except Exception as error:
            return None, [_describe(error)]
        finally:
            listener.reset(token)
        return results, warnings

    def _update(self) -> Mapping[str, float]:
        results, remarks = self._attempt(self.knowns)
        if results is None:
            if self.mode not in ("instantiated", "initializing"):
                self._fail(remarks[0])
            self._warn_once("initializing", f"{remarks[0]} {KEEPS_OUTPUTS}")
            results, remarks = self._attempt(self.last_valid)[0] or {}, []
        for check in remarks:
            if check.name + check.reason not in self.warned:
                self._warn_once(check.name + check.reason, check.message())
        self.results = results
        return results

    def _name(self, call: str, names: dict[int, str], vr: int) -> str:
        if vr not in names:
            self._fail(f"{call}: value reference {vr} is not valid here.")
        return names[vr]

    def _expect(self, call: str, *modes: str) -> None:
        if self.mode not in modes:
            self._fail(f"{call} is not allowed while the instance is {self.mode}.")

    def _warn_once(self, topic: str, message: str) -> None:
        if topic not in self.warned:
            self.warned.add(topic)
            self._print("warning", message)
            self.log(_escaped(message), Fmi2Status.warning)

    def _print(self, level: str, message: str) -> None:
        # PythonFMU drops the log unless the host turned it on, and does not say whether it did.
        if sys.stderr is not None:
            print(f"{self.instance_name}: {level}: {message}", file=sys.stderr, flush=True)

    def _fail(self, message: str) -> NoReturn:
        self._print("error", message)
        # On an exception PythonFMU loses the error if the log is not empty. It also releases
        # these three objects, and releases them again when the instance is freed.
        self.log_queue.clear()
        for released in (self, self.launcher, self.log_queue):
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(released))
        raise SlaveError(message) from None


def _describe(error: Exception) -> str:
    if isinstance(error, StateError):
        return str(error)
    return f"The equations raised {type(error).__name__}: {error}."
