"""One instance of an FMU, with the same few methods for every version of FMI."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, chdir, contextmanager, redirect_stderr
from ctypes import byref, c_int
from pathlib import Path
from typing import Any

from fmus.launcher import finalize_binaries_at_exit

from ..errors import FmuError
from .archive import Archive
from .logs import logging_to
from .signals import Signals, by_column

_WARNING, _DISCARD, _FATAL = 1, 2, 4
_LAST_SUCCESSFUL_TIME, _TERMINATED = 2, 3  # kinds of status in FMI 2


class Instance:
    """A context manager. An FMI call that fails within it raises `FmuError` with the FMU's words.

    `fmu` is FMPy's object, for the calls that have no method here.
    """

    def __init__(self, archive: Archive, interface: str = "CoSimulation") -> None:
        self.archive, self.interface = archive, interface
        self.version = archive.fmi_version
        self.is_co_simulation = interface == "CoSimulation"
        self.warnings: list[str] = []
        self.errors: list[str] = []
        self.fmu: Any = None
        self.awaits_time_event = False
        self._is_corrupt = False
        self._cleanup = ExitStack()

    def __enter__(self) -> "Instance":
        library = self.archive.library(self.interface)
        with ExitStack() as cleanup:
            if self.archive.is_ours and self.archive.is_pythonfmu:
                # It also prints what it logs, for hosts that keep the log off.
                cleanup.enter_context(redirect_stderr(io.StringIO()))
            try:
                with chdir(Path.cwd()):  # FMPy stays in the binary's folder if it cannot load it
                    self._instantiate(str(library), cleanup)
            except Exception as error:
                reason = " ".join(self.errors) or str(error)
                raise FmuError(f"Cannot instantiate {self.archive.path}: {reason}") from error
            cleanup.callback(self._free)
            cleanup.enter_context(self.failures())
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *exception: Any) -> None:
        self._cleanup.__exit__(*exception)

    @contextmanager
    def failures(self) -> Iterator[None]:
        """Turn FMPy's exception for a bad status into an `FmuError` with what the FMU logged."""
        from fmpy.fmi1 import FMICallException

        try:
            yield
        except FMICallException as error:
            # After a fatal status the standard allows no further call. Our Python slave has only
            # that status for an error, and stays sound.
            self._is_corrupt = error.status == _FATAL and not self.archive.is_ours
            message, self.errors = " ".join(self.errors) or str(error), []
            raise FmuError(message) from error

    def signals(self, variables: Sequence[Any]) -> Signals:
        return Signals(self.fmu, self.version, variables)

    def set(self, values: Mapping[str, Any]) -> None:
        """Set variables by column name. Of an array, all elements must be given."""
        variables = by_column(self.archive.description.modelVariables) if values else {}
        signals = self.signals(list({variables[n].name: variables[n] for n in values}.values()))
        signals.set([values[name] for name in signals.names])

    def initialize(self, time: float, values: Mapping[str, Any]) -> None:
        """Set parameters and first inputs, and go on to where the FMU can step."""
        fmu, experiment = self.fmu, self.archive.description.defaultExperiment
        tolerance = float(experiment.tolerance) if experiment and experiment.tolerance else None
        input_names = by_column(self.archive.variables("input"))
        inputs = {name: value for name, value in values.items() if name in input_names}
        self.set({name: value for name, value in values.items() if name not in inputs})
        if self.version == 1:
            self.set(inputs)
            fmu.initialize(time)
            return
        if self.version == 2:
            fmu.setupExperiment(tolerance=tolerance, startTime=time)
            fmu.enterInitializationMode()
        else:
            fmu.enterInitializationMode(tolerance=tolerance, startTime=time)
        self.set(inputs)
        fmu.exitInitializationMode()
        if not self.is_co_simulation:
            self.settle_event()

    def step(self, time: float, next_time: float) -> bool:
        """Advance; False if the FMU got there but wants to stop. Model Exchange has no solver."""
        if not self.is_co_simulation:
            self.fmu.setTime(next_time)
            has_event, stops = self.fmu.completedIntegratorStep()
            if has_event:
                self.fmu.enterEventMode()
                self.settle_event()
            return not stops
        from fmpy.fmi1 import FMICallException

        try:
            outcome = self.fmu.doStep(time, next_time - time)
        except FMICallException as error:
            if (self.version, error.status) != (2, _DISCARD) or not self._has_terminated():
                raise
            reached = self.fmu.getRealStatus(_LAST_SUCCESSFUL_TIME)
        else:
            if self.version < 3 or not outcome[1]:
                return True
            reached = outcome[3]
        if not reached >= next_time - 1e-9 * (next_time - time):
            raise FmuError(" ".join([f"The FMU ended the run at {reached:g} s.", *self.errors]))
        return False

    def settle_event(self) -> None:
        """In Model Exchange, go from event mode to continuous-time mode."""
        update = self.fmu.newDiscreteStates if self.version == 2 else self.fmu.updateDiscreteStates
        while (event := update())[0]:
            pass
        self.awaits_time_event = bool(event[4])
        self.fmu.enterContinuousTimeMode()

    def _free(self) -> None:
        if not self._is_corrupt:
            self.fmu.freeInstance()

    def _has_terminated(self) -> bool:
        return bool(self.fmu.getBooleanStatus(_TERMINATED))

    def _log(self, status: int, message: bytes | None) -> None:
        text = (message or b"").decode(errors="replace").strip()
        text = re.sub(r"^Fatal py exception encountered: .*\n", "", text)
        if status >= _WARNING:
            log = self.warnings if status == _WARNING else self.errors
            log.append(text.replace("##", "#") if self.version < 3 else text)

    def _instantiate(self, library: str, cleanup: ExitStack) -> None:
        from fmpy import fmi1, fmi2, fmi3

        classes = {
            1: (None, fmi1.FMU1Slave),
            2: (fmi2.FMU2Model, fmi2.FMU2Slave),
            3: (fmi3.FMU3Model, fmi3.FMU3Slave),
        }
        if (fmu_class := classes[self.version][self.is_co_simulation]) is None:
            raise FmuError("FMI 1.0 is supported for Co-Simulation only.")
        self.fmu = fmu = fmu_class(
            guid=self.archive.description.guid,
            modelIdentifier=self.archive.interfaces[self.interface].modelIdentifier,
            unzipDirectory=str(self.archive.folder),
            libraryPath=library,
            requireFunctions=False,
        )
        if self.version == 3:
            fmu.instantiate(logMessage=lambda _, status, __, text: self._log(status, text))
            return
        fmu.instanceName, callbacks = cleanup.enter_context(logging_to(self._log, self.version))
        if self.version == 1:
            # FMPy takes this status for a string, and crashes on any but OK.
            fmu._functions["fmi1DoStep"].restype = c_int
            fmu.instantiate(functions=callbacks)
        elif self.archive.is_pythonfmu:
            finalize_binaries_at_exit()  # other makers' archives do not see to it
            # PythonFMU says nothing with logging off, and cannot decode an escaped path.
            fmu.callbacks, resources = callbacks, (self.archive.folder / "resources").as_posix()
            uri = f"file:///{resources.lstrip('/')}".encode()
            arguments = (fmu.guid.encode(), uri, byref(callbacks), False, True)
            fmu.component = fmu.fmi2Instantiate(fmu.instanceName.encode(), 1, *arguments)
        else:
            fmu.instantiate(callbacks=callbacks)
        if not fmu.component:
            raise FmuError("it gave no reason.")
