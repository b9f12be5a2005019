"""Replays a reference in each interface, and decides which differences count."""

from collections.abc import Generator, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import FmuError
from ..host import Archive, Result
from ..phrases import counted, listed
from .comparing import Comparison, compare
from .findings import Event, Finding, Note, Started
from .options import CO_SIMULATION, INTERFACE_TITLES, MODEL_EXCHANGE, Options
from .reference import Reference, Stimulus, readable_columns, time_slack
from .running import CVODE, EULER, EULER_BY_ROWS, BeyondTheSolver, has_dynamics, run_rows
from .tolerances import Tolerances

_LAST_DIGIT = Tolerances({None: 1e-15}, {None: 0.0})


@dataclass
class Replayer:
    archive: Archive
    reference: Reference
    stimuli: Mapping[str, Stimulus]
    """The inputs, for each interface that may have made the reference."""

    options: Options
    label: str
    _results: dict[tuple[str, int, str | None], Result] = field(default_factory=dict)

    def origin(self) -> Generator[Event, None, str]:
        """The interface that made the reference, which a file does not say."""
        offered = self.archive.interfaces
        if self.options.made_with:
            return self.options.made_with
        if self.reference.has_event_rows or CO_SIMULATION not in offered:
            return MODEL_EXCHANGE
        if self.reference.is_from_fmpy and MODEL_EXCHANGE in offered:
            yield Started(self._step(CO_SIMULATION))
            with suppress(FmuError):
                if failing := self._trial(CO_SIMULATION, self.options.tolerances).failing:
                    yield Started(self._step(MODEL_EXCHANGE))
                    if self._fits_model_exchange(failing):
                        return MODEL_EXCHANGE
        return CO_SIMULATION

    def replay(self, interface: str, origin: str) -> Iterator[Event]:
        step = self._step(interface)
        yield Started(step)
        stimulus, offered = self.stimuli[origin], self.archive.interfaces
        is_dynamic = has_dynamics(self.archive, stimulus)
        is_excused = is_dynamic and interface != origin and origin in offered
        solver = CVODE if is_dynamic and interface == MODEL_EXCHANGE else None
        try:
            result = self._run(interface, stimulus, solver)
        except FmuError as error:
            is_skipped = is_excused and isinstance(error, BeyondTheSolver)
            yield Finding(step, "skipped" if is_skipped else "failed", str(error))
            return
        finding = self._judge(step, result, solver)
        if finding.is_fault and solver:
            # Many FMUs integrate with Euler's method in Co-Simulation, and FMPy can do so too.
            euler = EULER if origin == CO_SIMULATION else EULER_BY_ROWS
            with suppress(FmuError):
                by_euler = self._judge(step, self._run(interface, stimulus, euler), euler)
                finding = finding if by_euler.is_fault else by_euler
        if finding.is_fault and is_excused:
            finding = _excused(finding, result, origin)
        yield finding
        for row, text in result.warnings[:1]:
            yield Note(f"The FMU warns at time {result.time[row]:.15g} s: {text}")

    def _step(self, interface: str) -> str:
        return f"{self.label}, {INTERFACE_TITLES[interface]}"

    def _fits_model_exchange(self, failing_in_co_simulation: int) -> bool:
        if has_dynamics(self.archive, self.stimuli[MODEL_EXCHANGE]):
            # This excuses Co-Simulation, so being within the tolerance is not enough.
            return not self._trial(MODEL_EXCHANGE, _LAST_DIGIT, CVODE).mismatches
        trial = self._trial(MODEL_EXCHANGE, self.options.tolerances)
        return trial.failing < failing_in_co_simulation

    def _trial(self, origin: str, tolerances: Tolerances, solver: str | None = None) -> Comparison:
        result = self._run(origin, self.stimuli[origin], solver)
        return compare(self.archive, self.reference, result, tolerances)

    def _run(self, interface: str, stimulus: Stimulus, solver: str | None) -> Result:
        if (key := (interface, id(stimulus), solver)) not in self._results:
            variables = readable_columns(self.archive)
            recorded = list(dict.fromkeys(variables[name] for name in self.reference.expected))
            self._results[key] = run_rows(self.archive, interface, stimulus, recorded, solver)
        return self._results[key]

    def _judge(self, step: str, result: Result, solver: str | None) -> Finding:
        found = compare(self.archive, self.reference, result, self.options.tolerances)
        start, end = result.time[[0, -1]]
        extent = f"{counted(len(result.time), 'row')} from {start:.15g} to {end:.15g} s"
        extent += f", with {solver}" if solver else ""
        extent += f"; a solver cannot record {listed(found.unrecorded)}" * bool(found.unrecorded)
        total = counted(found.variables, "variable")
        finding = Finding(step, "failed", "", mismatches=found.mismatches, compared=found.values)
        if result.ended_at is not None and result.ended_at < end - time_slack(result.time):
            summary = f"The FMU ended the run at {result.ended_at:.15g} s, before {end:.15g} s."
        elif found.mismatches:
            summary = f"Differences in {len(found.mismatches):,} of {total}; {extent}."
        elif self.reference.must_end and result.ended_at is None:
            summary = f"The reference is cut short: it stops at {end:.15g} s, but the FMU goes on."
        elif not found.values:
            summary = "Not one value was compared."
        else:
            return replace(finding, status="passed", summary=f"{total}, {extent}.")
        return replace(finding, summary=summary)


def _excused(finding: Finding, result: Result, origin: str) -> Finding:
    """Another solver explains any difference but a value that is no number."""
    largest = {}
    for mismatch in finding.mismatches:
        if (curves := mismatch.curves) is not None:
            actual, expected = curves.actual[curves.failing], curves.expected[curves.failing]
            if result.ended_at is None and not np.isfinite(actual).all():
                return finding
            largest[mismatch.variable] = np.fmax.reduce(abs(actual - expected), initial=0.0)
    sizes = listed((f"{name} by {size:.3g}" for name, size in largest.items()), most=3)
    return Finding(
        finding.step,
        "skipped",
        f"Ran, but not judged: the reference is taken to come from {INTERFACE_TITLES[origin]}'s "
        f"solver. {finding.summary}" + f" They differ in {sizes}." * bool(sizes),
    )
