"""One instance of a Python FMU: its modes, its variables and its steps."""

import json
import math
import sys
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NoReturn

from pythonfmu.fmi2slave import Fmi2Slave

from media.limits import Check, StateError, listener

from ..declare.block import Block, finite_output
from ..declare.table import TIME, Role, limits
from . import method, voice, wording
from .solver import Dynamics, Solver, SolverError, Vector

Values = dict[str, float]
_STARTING = ("instantiated", "initializing")


@dataclass
class Memory:
    """All that a host can save and restore."""

    values: Values
    last_valid: Values
    overshoot: Vector
    """How far the solver's states are past their limits."""

    mode: str = "instantiated"
    time: float = 0.0
    start_time: float = 0.0
    stop_time: float = math.inf
    tolerance: float = method.DEFAULT_TOLERANCE
    next_step: float = 0.0
    stepped_on_placeholders: bool = False
    warned_of_kept_outputs: bool = False
    warned: list[str] = field(default_factory=list)


class BlockSlave(Fmi2Slave):  # type: ignore[misc]
    """Outputs are computed when they are read, from the inputs of that moment."""

    def __init__(
        self,
        block: Block,
        fingerprint: str,
        launcher: type,
        dynamics: Dynamics | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.block, self.fingerprint, self.launcher = block, fingerprint, launcher
        self.dynamics, self.binary_logger = dynamics, kwargs.get("logger")
        knowns = block.table.with_causality("input", "parameter")
        self.reals = {x.reference: x.name for x in knowns if not x.is_boolean}
        self.booleans = {x.reference: x.name for x in knowns if x.is_boolean}
        self.outputs = {x.reference: x.quantity for x in block.table.results}
        self.inputs = {x.name for x in block.table.of(Role.INPUT)}
        self.starts = {x.name: x.owner for x in block.table.of(Role.START)}
        states = block.table.of(Role.STATE)
        self.settable_reals = self.reals | {x.reference: x.name for x in states}
        self.places = {x.name: place for place, x in enumerate(states)}
        self.memory = Memory(block.start_values(), block.start_values(), [0.0] * len(block.states))
        self.results: Mapping[str, float] | None = None
        self.kept: Values | None = None
        """What the results belong to, if not to the values."""

    def setup_experiment(
        self, start_time: float, stop_time: float | None = None, tolerance: float | None = None
    ) -> None:
        if not math.isfinite(start_time):
            self._fail("fmi2SetupExperiment: the start time is not a finite number.")
        self._expect("fmi2SetupExperiment", "instantiated")
        memory = self.memory
        memory.start_time = start_time
        memory.stop_time = math.inf if stop_time is None else stop_time
        asked = tolerance if tolerance and tolerance > 0.0 else method.DEFAULT_TOLERANCE
        memory.tolerance = min(max(asked, method.FINEST_TOLERANCE), method.COARSEST_TOLERANCE)
        self._move_time(start_time)

    def enter_initialization_mode(self) -> None:
        self._expect("fmi2EnterInitializationMode", "instantiated")
        self.memory.mode = "initializing"

    def exit_initialization_mode(self) -> None:
        self._expect("fmi2ExitInitializationMode", "initializing")
        self.memory.mode, self.results = "stepping", None

    def do_step(self, current_time: float, step_size: float) -> bool:
        memory = self.memory
        if memory.mode != "stepping":
            self._expect("fmi2DoStep", "stepping")
        end = current_time + step_size
        if self.dynamics or not (step_size >= 0.0 and end <= memory.stop_time):
            self._expect_step(current_time, step_size)
        if self.results is None or self.kept is not None:
            self._update(excused=False)
        if self.dynamics and (span := step_size + (current_time - memory.time)) > 0.0:
            self._integrate(self.dynamics, span)
        memory.stepped_on_placeholders = self.kept is not None
        self._move_time(end)
        # False would let a host end the run early and call it a success, so failures raise.
        return True

    def terminate(self) -> None:
        self.memory.mode = "terminated"

    def set_real(self, vrs: list[int], values: list[float]) -> None:
        self._set("fmi2SetReal", self.settable_reals, vrs, values)

    def set_boolean(self, vrs: list[int], values: list[bool]) -> None:
        self._set("fmi2SetBoolean", self.booleans, vrs, [float(value) for value in values])

    def get_real(self, vrs: list[int]) -> list[float]:
        values = []
        for vr in vrs:
            if (output := self.outputs.get(vr)) is None:
                values.append(self.memory.values[self._name("fmi2GetReal", self.reals, vr)])
                continue
            results = self.results or self._update(self.memory.stepped_on_placeholders)
            try:
                value = results[output.name]
                is_plain = type(value) is float and math.isfinite(value)
                values.append(value if is_plain else finite_output(output, value))
            except Exception as error:
                self._fail(_describe(error))
        return values

    def get_boolean(self, vrs: list[int]) -> list[bool]:
        values = self.memory.values
        return [bool(values[self._name("fmi2GetBoolean", self.booleans, vr)]) for vr in vrs]

    def get_integer(self, vrs: list[int], *_: Any) -> list[Any]:
        return [self._name("An integer or string call", {}, vr) for vr in vrs]

    set_integer = get_string = set_string = get_integer

    def _get_fmu_state(self) -> bytes:
        body = json.dumps([self.fingerprint, vars(self.memory)]).encode()
        return zlib.crc32(body).to_bytes(4) + body

    def _set_fmu_state(self, state: bytes) -> None:
        checksum, body = state[:4], state[4:]
        intact = bool(body) and zlib.crc32(body).to_bytes(4) == checksum
        if not intact or json.loads(body)[0] != self.fingerprint:
            self._fail("fmi2SetFMUstate: the state is damaged, or belongs to another FMU.")
        self.memory, self.results = Memory(**json.loads(body)[1]), None

    def _set(self, call: str, names: dict[int, str], vrs: list[int], values: list[float]) -> None:
        memory, self.results = self.memory, None
        for vr, value in zip(vrs, values, strict=True):
            name = names.get(vr) or self._name(call, names, vr)
            if memory.mode != "stepping" or name in self.starts:
                self._expect(call, *_STARTING)
            if name in self.places:
                memory.overshoot[self.places[name]] = 0.0
                name = f"{name}_start" if memory.mode in _STARTING else name
            memory.values[name] = memory.values[self.starts.get(name, name)] = value
            memory.stepped_on_placeholders &= name not in self.inputs
        if memory.mode in _STARTING and vrs and not self._attempt(memory.values)[1]:
            memory.last_valid = dict(memory.values)

    def _move_time(self, time: float) -> None:
        self.memory.time = time
        if self.block.uses_time:
            self.memory.values[TIME] = time
        if self.dynamics or self.block.uses_time:
            self.results = None

    def _expect_step(self, time: float, step_size: float) -> None:
        memory, end = self.memory, time + step_size
        if not step_size >= 0.0:
            self._fail("fmi2DoStep: the step size is negative or not a number.")
        drift = 1e-9 * (memory.stop_time - memory.start_time)
        if end - memory.stop_time > _rounding(end, step_size) + drift:
            self._fail(
                f"fmi2DoStep: {wording.filled(wording.PAST_STOP_TIME, end, memory.stop_time)}"
            )
        if self.dynamics and not abs(time - memory.time) <= _rounding(memory.time, step_size):
            self._fail(
                f"fmi2DoStep: {wording.filled(wording.NOT_WHERE_IT_ENDED, time, memory.time)}"
            )
        if self.dynamics and not math.isfinite(end):
            self._fail("fmi2DoStep: the step size is not finite.")

    def _attempt(
        self, values: Values, on_warning: Callable[[Check], None] = lambda _: None
    ) -> tuple[Mapping[str, float], Exception | None]:
        """The results, or what is wrong with the values."""
        token = listener.set(on_warning)
        try:
            results = self.block.evaluate(values)
            if self.memory.mode in _STARTING:
                results = {v.name: finite_output(v, results[v.name]) for v in self.block.results}
        except Exception as error:
            return {}, error
        finally:
            listener.reset(token)
        return results, None

    def _update(self, excused: bool) -> Mapping[str, float]:
        memory = self.memory
        warnings: list[Check] = []
        results, error = self._attempt(memory.values, warnings.append)
        is_start = memory.time == memory.start_time
        self.kept = self._stand_ins(error, is_start or excused) if error else None
        if self.kept:
            results, warnings = self._attempt(self.kept)[0], []
        elif is_start and memory.mode not in _STARTING:
            memory.last_valid = dict(memory.values)
        if memory.warned_of_kept_outputs and not self.kept:
            voice.report_kept_outputs(self, None)
        memory.warned_of_kept_outputs = bool(self.kept)
        for check in warnings:
            self._warn_once(check.name + check.reason, check.message)
        self.results = results
        return results

    def _stand_ins(self, error: Exception, may_be_placeholder: bool) -> Values:
        """Valid values in place of invalid ones, while a master does not know all inputs yet."""
        memory, check = self.memory, _check_of(error)
        zeros = {name: memory.last_valid[name] for name in self.inputs if not memory.values[name]}
        other = self._attempt(memory.values | zeros)[1]
        is_zero = check is not None and check.value == 0.0 and _check_of(other) != check
        cause = _describe(error)
        if check and is_zero:
            cause = f"{check.statement()} {wording.IS_IT_CONNECTED}"
        is_starting = memory.mode in _STARTING
        if not (is_starting or (is_zero and may_be_placeholder)):
            self._fail(cause)
        if other and not is_starting:
            self._fail(_describe(other))
        if not memory.warned_of_kept_outputs:
            voice.report_kept_outputs(self, cause)
        if self.dynamics and not is_starting:
            return memory.values | zeros  # states move on, and so should feel the real inputs
        return memory.last_valid | ({TIME: memory.time} if self.block.uses_time else {})

    def _integrate(self, dynamics: Dynamics, span: float) -> None:
        memory, block = self.memory, self.block
        values = dict(self.kept or memory.values)

        def rates_of(states: Vector, time: float) -> Vector:
            values.update(zip(dynamics.names, states, strict=True))
            values.update({TIME: time} if block.uses_time else {})
            try:
                results = block.evaluate(values)
                return [finite_output(rate, results[rate.name]) for rate in block.rates]
            except Exception as error:
                check = _check_of(error)
                raise SolverError(check.statement() if check else _describe(error)) from None

        ranges = [limits(state, values) for state in block.states]
        knowns = [values[v.name] for v in block.knowns]
        solver = Solver(dynamics, rates_of, knowns, ranges, memory.tolerance)
        y = [values[x] + over for x, over in zip(dynamics.names, memory.overshoot, strict=True)]
        token = listener.set(lambda _: None)
        try:
            memory.next_step = solver.integrate(y, memory.time, span, memory.next_step)
        except SolverError as error:
            self._fail(str(error))
        finally:
            listener.reset(token)
        memory.values.update(zip(dynamics.names, solver.placed, strict=True))
        memory.overshoot = [y - x for y, x in zip(solver.y, solver.placed, strict=True)]

    def _name(self, call: str, names: dict[int, str], vr: int) -> str:
        if vr not in names:
            self._fail(f"{call}: value reference {vr} is not valid here.")
        return names[vr]

    def _expect(self, call: str, *modes: str) -> None:
        if self.memory.mode not in modes:
            self._fail(f"{call} is not allowed while the instance is {self.memory.mode}.")

    def _warn_once(self, topic: str, message: Callable[[], str]) -> None:
        if topic not in self.memory.warned:
            self.memory.warned.append(topic)
            voice.warn(self, message())

    def _fail(self, message: str) -> NoReturn:
        voice.fail(self, message)


def _rounding(time: float, step_size: float) -> float:
    """How far apart two times may be for a host's rounding."""
    return min(1e-4 * step_size, 1e-3) + 1e-9 + 16.0 * sys.float_info.epsilon * abs(time)


def _check_of(error: Exception | None) -> Check | None:
    return error.check if isinstance(error, StateError) else None


def _describe(error: Exception) -> str:
    if isinstance(error, StateError):
        return str(error)
    return f"The equations raised {type(error).__name__}: {error}."
