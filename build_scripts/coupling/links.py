"""Carries values along the connections between FMUs that can be read at any moment."""

from collections.abc import Callable, Collection, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from ..errors import FmuError
from ..host.columns import Reals, is_continuous, nominal_of
from ..support.phrases import listed
from ..systems.wiring import Pin, Wiring
from .loops import Loop
from .member import Member, converter, title

_SAME = 1e-10  # as a share of a value; a loop is solved more closely than that
_MOST_ROUNDS = 100


class Transfer:
    """Some outputs of one part, to inputs of one part."""

    def __init__(self, wiring: Wiring, members: Mapping[str, Member], targets: list[Pin]) -> None:
        sources = [wiring.links[target].pin for target in targets]
        self.targets = targets
        self.giver, self.taker = members[sources[0].part], members[targets[0].part]
        self._getter = self.giver.signals([pin.name for pin in sources])
        self.inputs = self.taker.signals([pin.name for pin in targets])
        converters = enumerate(converter(wiring, target) for target in targets)
        self._converters = [(index, convert) for index, convert in converters if convert]
        self.carried: list[Any] = []

    def read(self, time: float) -> list[Any]:
        try:
            values = self._getter.get()
        except FmuError as error:
            self.giver.blame(error, time)
        for index, convert in self._converters:
            values[index] = convert(values[index])
        return values

    def write(self, values: list[Any], time: float) -> None:
        try:
            self.inputs.set(values)
        except FmuError as error:
            self.taker.blame(error, time)
        self.carried = values


class Links:
    """The continuous ones follow all the time, and the others at events."""

    def __init__(self, wiring: Wiring, members: Mapping[str, Member]) -> None:
        def moves(pin: Pin) -> bool:
            return is_continuous(members[pin.part].declared.variables[pin.name])

        def transfers(batches: Sequence[list[Pin]]) -> list[Transfer]:
            return [Transfer(wiring, members, batch) for batch in batches]

        self.time = 0.0
        continuous = [pin for pin, tap in wiring.links.items() if moves(pin) and moves(tap.pin)]
        before, torn, within = _schedule(wiring, continuous)
        self._before, self._within = transfers(before), transfers(within)
        self._torn = transfers(_by_parts(wiring, torn))
        others = [pin for pin in wiring.links if pin not in continuous]
        self._discrete = transfers(_by_parts(wiring, others))
        self._sampled = [
            x for x in self._discrete if any(moves(wiring.links[pin].pin) for pin in x.targets)
        ]
        self._all = [*self._before, *self._within, *self._torn, *self._discrete]
        self._loop: Loop | None = None

    def follow(self) -> None:
        """Give each continuous input the value of its source."""
        time = self.time
        for transfer in self._before:
            transfer.write(transfer.read(time), time)
        if self._torn:
            self._loop = self._loop or self._make_loop()
            self._loop.solve(time)

    def follow_all(self) -> bool:
        """Give every input the value of its source, and say whether any has changed."""
        for round_number in range(_MOST_ROUNDS):
            old = [transfer.carried for transfer in self._all]
            self.follow()
            for transfer in self._discrete:
                transfer.write(transfer.read(self.time), self.time)
            changed = [
                title(pin)
                for transfer, values in zip(self._all, old, strict=True)
                for index, pin in enumerate(transfer.targets)
                if not (values and _are_same(values[index], transfer.carried[index]))
            ]
            if not changed:
                return round_number > 0
        raise FmuError(
            f"At {self.time:.15g} s these inputs never come to rest, since each change undoes "
            f"itself: {listed(changed)}. Break the loop with a state or a dead band."
        )

    def feed(self, member: Member, is_readable: Callable[[Member], bool]) -> None:
        """Give one part the inputs that can be had already."""
        for transfer in self._all:
            if transfer.taker is member and is_readable(transfer.giver):
                transfer.write(transfer.read(self.time), self.time)

    def forget(self) -> None:
        """After the parts have gone back to a saved state."""
        self._loop = None
        for transfer in self._all:
            transfer.carried = transfer.inputs.get()

    def has_news_for_an_event(self) -> bool:
        """Whether a continuous output has changed that feeds an input which is discrete."""
        return any(transfer.read(self.time) != transfer.carried for transfer in self._sampled)

    def _make_loop(self) -> Loop:
        pins = [(x.taker, pin) for x in self._torn for pin in x.targets]
        nominals = [nominal_of(member.declared.variables[pin.name]) or 1.0 for member, pin in pins]
        start = [value for transfer in self._torn for value in transfer.inputs.get()]
        names = [title(pin) for _, pin in pins]
        return Loop(self._go_round, np.array(start), np.array(nominals), names)

    def _go_round(self, guess: Reals) -> Reals:
        time, values = self.time, guess.tolist()
        for transfer in self._torn:
            count = len(transfer.targets)
            transfer.write(values[:count], time)
            del values[:count]
        for transfer in self._within:
            transfer.write(transfer.read(time), time)
        return np.array([value for transfer in self._torn for value in transfer.read(time)])


def _schedule(
    wiring: Wiring, targets: Sequence[Pin]
) -> tuple[list[list[Pin]], list[Pin], list[list[Pin]]]:
    """Few batches, each after those that it needs.

    Gives the batches that no loop reaches, the inputs whose values are guessed to open the loops,
    and the batches after those.
    """
    waiting: dict[Pin, set[Pin]] = {}
    for target in targets:
        part, output = wiring.links[target].pin
        waiting[target] = {Pin(part, name) for name in wiring.parts[part].direct_inputs(output)}
    before: list[list[Pin]] = []
    torn: list[Pin] = []
    within: list[list[Pin]] = []
    while waiting:
        groups = _by_parts(wiring, waiting)
        ready = [[pin for pin in x if waiting[pin].isdisjoint(waiting)] for x in groups]
        # A batch that leaves nothing for later saves a second call.
        batch, _ = max(zip(ready, groups, strict=True), key=lambda x: len(x[0]) / len(x[1]))
        if batch:
            (within if torn else before).append(batch)
        else:
            batch = [_most_needed_in_a_loop(waiting)]
            torn += batch
        for pin in batch:
            del waiting[pin]
    return before, torn, within


def _most_needed_in_a_loop(needs: Mapping[Pin, set[Pin]]) -> Pin:
    try:
        TopologicalSorter({pin: sorted(x) for pin, x in needs.items()}).prepare()
    except CycleError as error:
        loop: list[Pin] = error.args[1]
    return max(loop, key=lambda pin: sum(pin in needed for needed in needs.values()))


def _by_parts(wiring: Wiring, targets: Collection[Pin]) -> list[list[Pin]]:
    groups: dict[tuple[str, str], list[Pin]] = {}
    for target in targets:
        groups.setdefault((wiring.links[target].pin.part, target.part), []).append(target)
    return list(groups.values())


def _are_same(old: Any, new: Any) -> bool:
    if isinstance(old, float):
        return not abs(new - old) > _SAME * (abs(old) + _SAME)
    return bool(old == new)
