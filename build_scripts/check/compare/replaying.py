"""Replays a reference in each interface, and decides which differences count."""

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from ...errors import FmuError
from ...host import CO_SIMULATION, INTERFACE_TITLES, MODEL_EXCHANGE, BeyondTheSolver, Model, Result
from ...host.columns import time_slack
from ...support.phrases import counted, listed
from ..findings import Event, Finding, Note, Started
from ..options import Options, Tolerances
from ..reference.tables import Reference, Stimulus
from .running import (
    AS_DECLARED,
    AS_RELEASED,
    CVODE,
    EULER,
    EULER_BY_ROWS,
    EXACT,
    FMPY,
    Method,
    has_dynamics,
    run_rows,
)
from .timing import Timing, hair_of
from .values import compare

_LAST_DIGIT = Tolerances({None: 1e-15}, {None: 0.0})
_ROUNDING = Tolerances({None: 1e-12}, {})


@dataclass(frozen=True)
class Trial:
    """One run, and how it compares."""

    stimulus: Stimulus
    finding: Finding
    outcome: Result | FmuError
    failing: float = math.inf


@dataclass
class Replayer:
    model: Model
    reference: Reference
    options: Options
    label: str
    _outcomes: dict[tuple[str, int, Method], Result | FmuError] = field(default_factory=dict)

    def origin(self, pairings: Sequence[Stimulus]) -> Generator[Event, None, tuple[str, Stimulus]]:
        """The interface that made the reference and the inputs that it had, as far as runs tell."""
        offered = self.options.interfaces(self.model)
        origin = self.options.made_with or offered[0]
        first = origin if origin in offered else offered[0]
        yield Started(self._step(first))
        best = self._best(first, pairings)
        is_open = len(offered) > 1 and not self.options.made_with and not self.reference.accuracy
        if is_open and self._is_dynamic and best.finding.is_fault:
            yield Started(self._step(MODEL_EXCHANGE))
            if self._has_event_rows(pairings):
                return MODEL_EXCHANGE, self._best(MODEL_EXCHANGE, pairings).stimulus
            for stimulus in pairings:
                if self._bears_a_solvers_mark(stimulus):
                    return MODEL_EXCHANGE, stimulus
        return origin, best.stimulus

    def replay(self, interface: str, origin: str, stimulus: Stimulus) -> Iterator[Event]:
        yield Started(self._step(interface))
        is_other = interface != origin and origin in self.options.interfaces(self.model)
        is_excused = is_other and self._is_dynamic and not self.reference.accuracy
        trial = self._best(interface, [stimulus], is_thorough=not is_excused)
        if trial.finding.is_fault and self.options.tolerances.time != 0.0:
            trial = self._but_for_timing(interface, stimulus) or trial
        yield _excused(trial, origin) if is_excused and trial.finding.is_fault else trial.finding
        if isinstance(trial.outcome, Result) and trial.outcome.warnings:
            row, text = trial.outcome.warnings[0]
            yield Note(f"The FMU warns at time {stimulus.time[row]:.15g} s: {text}")

    @cached_property
    def _is_dynamic(self) -> bool:
        return has_dynamics(self.model, self.reference.stimulus)

    def _step(self, interface: str) -> str:
        return f"{self.label}, {INTERFACE_TITLES[interface]}"

    def _has_event_rows(self, pairings: Sequence[Stimulus]) -> bool:
        """Tools repeat a time at an event, in Model Exchange only. `run` would list the inputs."""
        own = self.reference.stimulus
        is_from_run = bool(own.inputs) and not pairings[0].remark
        return not is_from_run and bool((np.diff(own.time) == 0.0).any())

    def _bears_a_solvers_mark(self, stimulus: Stimulus) -> bool:
        """This excuses Co-Simulation, so the reference must have the very errors of the solver."""
        methods = (FMPY, CVODE) if stimulus.interpolate == "linear" else (CVODE,)
        if all(
            self._trial(MODEL_EXCHANGE, stimulus, x, _LAST_DIGIT).finding.is_fault for x in methods
        ):
            return False
        return self._trial(MODEL_EXCHANGE, stimulus, EXACT, _ROUNDING).finding.is_fault

    def _methods(self, interface: str, stimulus: Stimulus, is_thorough: bool) -> list[Method]:
        if accuracy := self.reference.accuracy:
            return [Method(f"a tolerance of {accuracy.tolerance:g}", tolerance=accuracy.tolerance)]
        if interface == CO_SIMULATION or not self._is_dynamic:
            return [AS_DECLARED, AS_RELEASED] if self.model.as_released() else [AS_DECLARED]
        if not is_thorough:
            return [CVODE, EULER]
        if stimulus.interpolate == "linear" and np.ptp(stimulus.time) > 0.0:
            return [CVODE, FMPY, EULER, EULER_BY_ROWS, EXACT]
        return [CVODE, EULER, EULER_BY_ROWS, EXACT]

    def _best(self, interface: str, stimuli: Sequence[Stimulus], is_thorough: bool = True) -> Trial:
        """The first trial that passes, or else the nearest of those with the usual solver."""
        usual: list[Trial] = []
        for stimulus in stimuli:
            is_unlikely = stimulus.interpolate == "linear" and interface == CO_SIMULATION
            if usual and is_unlikely and self._is_dynamic:
                continue
            for index, method in enumerate(self._methods(interface, stimulus, is_thorough)):
                trial = self._trial(interface, stimulus, method, self.options.tolerances)
                if not trial.finding.is_fault:
                    return trial
                if index == 0:
                    usual.append(trial)
        has_failed = isinstance(usual[0].outcome, FmuError)
        return usual[0] if has_failed else min(usual, key=lambda trial: trial.failing)

    def _but_for_timing(self, interface: str, stimulus: Stimulus) -> Trial | None:
        """The nearest run so far, as passed, if only its switches have moved, by a hair."""
        results = {
            method: result
            for (one, identity, method), result in self._outcomes.items()
            if (one, identity) == (interface, id(stimulus))
            if isinstance(result, Result) and result.ended_at is None
        }
        if not results or self.reference.must_end:
            return None
        comparisons = {
            method: compare(self.model, self.reference, result, self.options.tolerances)
            for method, result in results.items()
        }
        method = min(comparisons, key=lambda one: comparisons[one].distance)
        result, found, complete = results[method], comparisons[method], stimulus.complete
        if not 0 < len(found.differing) == len(found.mismatches):
            return None
        rows = stimulus.rows(complete)
        outputs = {name: column[complete] for name, column in result.outputs.items()}
        # FMPy's way of driving CVode cannot stop between its rows.
        run = partial(self._run, method=CVODE if method == FMPY else method)
        if not Timing(self.model, interface, rows, outputs, run).explains(found.differing):
            return None
        summary = (
            f"{counted(found.variables, 'variable')}, {counted(len(result.time), 'row')}. The "
            f"differences in {listed(found.differing, 3)} are those of a switch that has moved by "
            f"about {hair_of(rows.time):.2g} s or less."
        )
        finding = Finding(self._step(interface), "passed", summary, compared=found.values)
        return Trial(stimulus, finding, result)

    def _run(self, interface: str, stimulus: Stimulus, method: Method) -> Result:
        variables = self.model.readable
        recorded = list(dict.fromkeys(variables[name] for name in self.reference.expected))
        return run_rows(self.model, interface, stimulus, self.options, recorded, method)

    def _trial(
        self, interface: str, stimulus: Stimulus, method: Method, tolerances: Tolerances
    ) -> Trial:
        if (key := (interface, id(stimulus), method)) not in self._outcomes:
            try:
                self._outcomes[key] = self._run(interface, stimulus, method)
            except FmuError as error:
                self._outcomes[key] = error
        step, result = self._step(interface), self._outcomes[key]
        if isinstance(result, FmuError):
            return Trial(stimulus, Finding(step, "failed", str(result)), result)
        found = compare(self.model, self.reference, result, tolerances)
        start, end = result.time[[0, -1]]
        extent = f"{counted(len(result.time), 'row')} from {start:.15g} to {end:.15g} s"
        if method.title:
            extent += f", with {method.title}"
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
            finding, summary = replace(finding, status="passed"), f"{total}, {extent}."
        return Trial(stimulus, replace(finding, summary=summary), result, found.failing)


def _excused(trial: Trial, origin: str) -> Finding:
    """Another solver explains any difference but a value that is no number."""
    finding, result, largest = trial.finding, trial.outcome, {}
    if isinstance(result, BeyondTheSolver):
        return replace(finding, status="skipped")
    if isinstance(result, FmuError):
        return finding
    for mismatch in finding.mismatches:
        if (curves := mismatch.curves) is not None:
            ran = curves.failing & (curves.time <= (result.ended_at or math.inf))
            if not np.isfinite(curves.actual[ran]).all():
                return finding
            differences = abs(curves.actual[ran] - curves.expected[ran])
            largest[mismatch.variable] = np.fmax.reduce(differences, initial=0.0)
    sizes = listed((f"{name} by {size:.3g}" for name, size in largest.items()), most=3)
    summary = f"{finding.summary} They differ in {sizes}." if sizes else finding.summary
    reason = f"the reference is taken to come from {INTERFACE_TITLES[origin]}'s solver"
    return Finding(finding.step, "skipped", f"Ran, but not judged: {reason}. {summary}")
