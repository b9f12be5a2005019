"""Chooses the signals at which the loops of a system are cut."""

from collections.abc import Collection, Iterable
from graphlib import CycleError, TopologicalSorter

from fmus.declare.ports import is_port_member, stream_port

from ..parts import BlockPart
from ..wiring import Pin, Wiring
from .points import PointPart

# A signal that depends on more unknowns and states becomes an unknown itself. Else the Jacobian of
# a long riser would be dense.
_WIDEST = 16


class Signals:
    """The outputs that feed an input. A loop through an FMU is left to the coupling."""

    def __init__(self, wiring: Wiring, free: Collection[Pin], given: Collection[Pin]) -> None:
        """`free` inputs and `given` outputs are unknowns already."""
        self.parts = wiring.parts
        self.feeds: dict[Pin, list[Pin]] = {}
        for target, tap in wiring.links.items():
            self.feeds.setdefault(tap.pin, []).append(target)
        self._needs: dict[Pin, list[Pin]] = {source: [] for source in self.feeds}
        self._causes: dict[Pin, set[Pin]] = {source: set() for source in self.feeds}
        """The unknowns and states that act on each at once."""

        for source in self.feeds:
            part = self.parts[source.part]
            if not isinstance(part, BlockPart) or source in given:
                continue
            for name in part.declaration.trace.dependencies(source.name):
                pin = Pin(source.part, name)
                if pin in wiring.links:
                    self._needs[source].append(wiring.links[pin].pin)
                if pin in free or part.block.table[name].role.is_result:
                    self._causes[source].add(pin)

    def cut_rings(self) -> list[Pin]:
        """Cuts each stream out of a pump that comes back to it through nothing that stores it."""
        streams = [pin for pin in self.feeds if stream_port(pin.name)]
        pumped = (x for x in streams if self.parts[x.part].title.endswith(("_pump", "_fan")))
        return [self._cut(pin) for pin in pumped if self._comes_back(pin)]

    def cut_loops(self) -> list[Pin]:
        """Cuts one Real of each algebraic loop. A loop that has none stays."""
        torn: list[Pin] = []
        while reals := [x for x in self._loop() if self._is_real(x)]:
            torn.append(self._cut(max(reals, key=self._reach)))
        return torn

    def cut_wide_ones(self) -> list[Pin]:
        torn = []
        for source in () if self._loop() else TopologicalSorter(self._needs).static_order():
            self._causes[source].update(*(self._causes[x] for x in self._needs[source]))
            if len(self._causes[source]) > _WIDEST and is_port_member(source.name):
                torn.append(self._cut(source))
        return torn

    def _cut(self, source: Pin) -> Pin:
        self._needs[source], self._causes[source] = [], {source}
        return source

    def _loop(self) -> Iterable[Pin]:
        try:
            TopologicalSorter(self._needs).prepare()
        except CycleError as error:
            return list(error.args[1])
        return []

    def _comes_back(self, start: Pin) -> bool:
        seen: set[Pin] = set()
        pending = [start]
        while pending:
            before = {x for x in self._needs[pending.pop()] if stream_port(x.name)} - seen
            seen |= before
            pending += before
        return start in seen

    def _is_real(self, pin: Pin) -> bool:
        return self.parts[pin.part].signals[pin.name].type == "Real"

    def _reach(self, pin: Pin) -> tuple[bool, int]:
        """A cut where ways meet, or part, is likely to open other loops too."""
        return isinstance(self.parts[pin.part], PointPart), len(self.feeds[pin])
