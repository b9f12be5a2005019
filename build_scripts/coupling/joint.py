"""One solver for the states and events of all FMUs of a system, which leaves no coupling error."""

import math
from collections.abc import Callable, Mapping, Sequence
from ctypes import byref, c_double, sizeof
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np
from fmpy.model_description import ModelVariable

from ..errors import FmuError
from ..host import Ended, Equations, Experiment, ModelExchange, Signals, Update
from ..host.columns import Reals
from ..host.ramps import Ramps, ramped
from ..host.stepper import Keeping
from ..systems.scales import SAME, Scale
from ..systems.wiring import Exposed
from .instance import CoupledInstance
from .links import Links
from .member import Member

# Finer than for one FMU, since a loop of controls may amplify what its parts would forget.
_TOLERANCE = 1e-7


class JointInstance(CoupledInstance):
    def initialize(
        self, time: float, values: Mapping[str, Any], experiment: Experiment | None = None
    ) -> None:
        experiment, self._time = experiment or Experiment(), time
        members, starts = list(self._members.values()), self._starts(values)
        for member in members:
            member.enter(time, starts[member.path], replace(experiment, ramps=None))
        links = Links(self._wiring, self._members)
        links.time = time
        self._exit_initialization(links)
        self._equations = JointEquations(members, links)
        times, columns = experiment.ramps or (np.empty(0), {})
        inputs = self.signals(ramped(self.model.variables("input"), columns))
        self._equations.ramps = Ramps(inputs, times, columns)
        tolerance = experiment.tolerance or _TOLERANCE
        self._stepping = ModelExchange(
            self._equations, time, replace(experiment, tolerance=tolerance)
        )
        self.event_times = self._stepping.event_times
        self._equations.enter_event_mode()
        self._stepping.settle()
        self._relay_warnings()

    def step(self, time: float, next_time: float) -> bool:
        try:
            goes_on = self._stepping.step(time, next_time)
        except Ended as error:
            self._equations.ender.blame(error, error.time)
        self._time = next_time
        self._relay_warnings()
        return goes_on

    def signals(self, variables: Sequence[ModelVariable]) -> Signals:
        exposed = {v.name: self._wiring.variables[v.name] for v in variables}
        return _Signals(exposed, self._members, self._equations)

    def inputs(self, variables: Sequence[ModelVariable]) -> Signals:
        return self._stepping.inputs(self.signals(variables), variables)

    def assign(self, values: Mapping[str, Any]) -> None:
        others = []
        for path, own in self._of_parts(values).items():
            with (member := self._members[path]).blamed(self._time):
                others.append((member, member.instance.put_states(own)))
        self._stepping.enter_event_mode()
        for member, own in others:
            with member.blamed(self._time):
                member.instance.set(own)
        self._equations.is_stale = True

    def save(self, keeping: Keeping = "latest") -> Any:
        self._equations.refresh()
        parts = [member.instance.save(keeping) for member in self._members.values()]
        self._equations.links.forget()
        return parts, self._equations.links.time, self._stepping.allow_roll_back()

    def restore(self, saved: Any) -> None:
        parts, self._time, of_stepping = saved
        for member, own in zip(self._members.values(), parts, strict=True):
            with member.blamed(self._time):
                member.instance.restore(own)
        self._equations.links.time, self._equations.is_stale = self._time, True
        self._equations.links.forget()
        self._stepping.roll_back(of_stepping)

    def _exit_initialization(self, links: Links) -> None:
        """FMI 1 has no outputs before its initialization ends, so those parts go first."""
        waiting = [x for x in self._members.values() if x.instance.version == 1]
        while waiting:
            links.feed(waiting[0], lambda member: member not in waiting)
            with waiting[0].blamed(self._time):
                waiting.pop(0).instance.exit_initialization()
        links.follow_all()
        for member in self._members.values():
            if member.instance.version > 1:
                with member.blamed(self._time):
                    member.instance.exit_initialization()


class JointEquations(Equations):
    """The parts' states and indicators side by side. The links follow when something is read."""

    def __init__(self, members: Sequence[Member], links: Links) -> None:
        self.links, self.is_stale, self.ender = links, True, members[0]
        self._parts = [(member, member.instance.equations) for member in members]
        states = [equations.state_count for _, equations in self._parts]
        indicators = [equations.indicator_count for _, equations in self._parts]
        self.state_count, self.indicator_count = sum(states), sum(indicators)
        self.get_states = self._of_each("get_states", states)
        self.set_states = self._of_each("set_states", states, changes=True)
        self.get_rates = self._of_each("get_rates", states, needs_inputs=True)
        self.get_indicators = self._of_each("get_indicators", indicators, needs_inputs=True)

    @property
    def nominals(self) -> Reals:
        return np.concatenate([equations.nominals for _, equations in self._parts])

    def refresh(self) -> None:
        if self.is_stale:
            self.links.follow()
            self.is_stale = False

    def set_time(self, time: float) -> None:
        if time != self.links.time:
            self.links.time, self.is_stale = time, True
            for _, equations in self._parts:
                equations.set_time(time)

    def complete_step(self) -> tuple[bool, bool]:
        self.refresh()
        has_event, ends = self.links.has_news_for_an_event(), False
        for member, equations in self._parts:
            try:
                asks, stops = equations.complete_step()
            except FmuError as error:
                member.blame(error, self.links.time)
            has_event = has_event or asks
            if stops:
                self.ender, ends = member, True
        return has_event, ends

    def enter_event_mode(self) -> None:
        for member, equations in self._parts:
            with member.blamed(self.links.time):
                equations.enter_event_mode()

    def update(self) -> Update:
        """The inputs come first, so that no part makes final what a passing value has caused."""
        self.links.follow_all()
        needs_another, next_event = False, math.inf
        for member, equations in self._parts:
            with member.blamed(self.links.time):
                update = equations.update()
            if update.ends:
                self.ender = member
                return update
            needs_another = needs_another or update.needs_another
            if self.links.time < update.next_event < next_event:
                next_event = update.next_event
        return Update(self.links.follow_all() or needs_another, False, next_event)

    def leave_event_mode(self) -> None:
        for member, equations in self._parts:
            with member.blamed(self.links.time):
                equations.leave_event_mode()

    def allow_roll_back(self) -> None:
        for _, equations in self._parts:
            equations.allow_roll_back()

    def _of_each(
        self, name: str, counts: list[int], *, needs_inputs: bool = False, changes: bool = False
    ) -> Callable[[Any, int], None]:
        """A function that calls each part on its own stretch of a vector."""
        offsets = accumulate((count * sizeof(c_double) for count in counts), initial=0)
        calls = [
            (member, getattr(equations, name), offset, count)
            for (member, equations), offset, count in zip(
                self._parts, offsets, counts, strict=False
            )
            if count
        ]

        def call(pointer: Any, _: int) -> None:
            if needs_inputs and self.is_stale:
                self.refresh()
            self.is_stale = self.is_stale or changes
            for member, function, offset, count in calls:
                try:
                    function(byref(pointer.contents, offset), count)
                except FmuError as error:
                    member.blame(error, self.links.time)

        return call


class _Signals(Signals):
    """The system's variables, with one call for each part."""

    def __init__(
        self,
        variables: Mapping[str, Exposed],
        members: Mapping[str, Member],
        equations: JointEquations,
    ) -> None:
        self.names, self._equations = list(variables), equations
        self._has_outputs = any(x.signal.causality == "output" for x in variables.values())
        taps: dict[str, list[tuple[str, int, Scale | None]]] = {}
        for place, variable in enumerate(variables.values()):
            for pin, scale in variable.taps:
                taps.setdefault(pin.part, []).append(
                    (pin.name, place, None if scale == SAME else scale)
                )
        self._is_output = [x.signal.causality == "output" for x in variables.values()]
        self._groups = [
            (members[path], members[path].signals([name for name, *_ in found]), found)
            for path, found in taps.items()
        ]

    def get(self) -> list[Any]:
        if self._has_outputs:
            self._equations.refresh()
        values = [None] * len(self.names)
        for member, signals, taps in self._groups:
            try:
                read = signals.get()
            except FmuError as error:
                member.blame(error, self._equations.links.time)
            for (_, place, scale), value in zip(taps, read, strict=True):
                if scale is not None:
                    value = scale(value) if self._is_output[place] else scale.undone(value)
                values[place] = value
        return values

    def set(self, values: Sequence[Any]) -> None:
        self._equations.is_stale = True
        for member, signals, taps in self._groups:
            try:
                signals.set([scale(values[i]) if scale else values[i] for _, i, scale in taps])
            except FmuError as error:
                member.blame(error, self._equations.links.time)
