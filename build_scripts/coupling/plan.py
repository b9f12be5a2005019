"""The order in which the parts are stepped and read, so that no direct feedthrough lags."""

from collections.abc import Collection
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from ..errors import InputError
from ..systems.wiring import Pin, Wiring
from .member import title


@dataclass(frozen=True)
class Visit:
    """Give a part its inputs, bring it to the new time, and read its outputs."""

    part: str
    missing: tuple[str, ...]
    """The inputs that arrive only later, and hold their old values until then."""

    premature: tuple[Pin, ...]
    """The connected outputs that depend on those, and so are not yet to be believed."""

    is_awaited: bool
    """Whether the part must step, or another waits for an output. If not, only a row needs it."""


def plan(wiring: Wiring, reluctant: Collection[str]) -> list[Visit]:
    """One pass, after which every connected input has the value of its source.

    A part is stepped as late as can be, since one that is visited again must then follow its new
    inputs with no step. That is spared the `reluctant` parts wherever there is a choice.
    """
    needs, _ = link_needs(wiring)
    missing: dict[str, dict[Pin, None]] = {path: {} for path in wiring.parts}
    unread: dict[str, dict[str, list[Pin]]] = {path: {} for path in wiring.parts}
    for target, (source, _) in wiring.links.items():
        missing[target.part][target] = None
        unread[source.part].setdefault(source.name, []).append(target)
    direct = {path: wiring.parts[path].all_direct_inputs for path in reluctant}

    def ready(path: str) -> list[str]:
        return [
            name
            for name, targets in unread[path].items()
            if not any(pin in missing[path] for target in targets for pin in needs[target])
        ]

    def cost(path: str) -> int:
        if not ready(path):
            return 3
        if path not in reluctant:
            return 0
        return 2 if any(pin.name in direct[path] for pin in missing[path]) else 1

    visits, waiting, stepped = [], list(wiring.parts), set()
    while waiting:
        path = next((x for x in waiting if not missing[x]), None) or min(waiting, key=cost)
        outputs, later = ready(path), tuple(pin.name for pin in missing[path])
        premature = tuple(Pin(path, name) for name in unread[path] if name not in outputs)
        visits.append(Visit(path, later, premature, bool(outputs) or path not in stepped))
        stepped.add(path)
        if not later:
            waiting.remove(path)
        for target in (target for name in outputs for target in unread[path].pop(name)):
            del missing[target.part][target]
    return visits


def link_needs(wiring: Wiring) -> tuple[dict[Pin, list[Pin]], list[Pin]]:
    """For each connected input, those that its source needs; and where a loop was cut.

    An FMU that does not declare an output's dependencies may use any input. If that alone closes
    a loop, the loop is cut at this output, and whoever couples the parts must watch it.
    """
    needs: dict[Pin, list[Pin]] = {}
    undeclared = set()
    for target, (source, _) in wiring.links.items():
        part = wiring.parts[source.part]
        if part.feedthrough(source.name) is None:
            undeclared.add(target)
        pins = (Pin(source.part, name) for name in part.direct_inputs(source.name))
        needs[target] = [pin for pin in pins if pin in wiring.links]
    cuts: dict[Pin, None] = {}
    while True:
        try:
            TopologicalSorter(needs).prepare()
            return needs, list(cuts)
        except CycleError as error:
            loop: list[Pin] = error.args[1]
        for needed, target in pairwise(loop):
            if target in undeclared:
                # An output is read once, so it is cut for all that it feeds.
                for pin, tap in wiring.links.items():
                    if tap.pin == wiring.links[target].pin:
                        needs[pin].remove(needed)
                        cuts[pin] = None
                break
        else:
            path = [title(pin) for target in loop for pin in (wiring.links[target].pin, target)]
            raise InputError(
                f"System {wiring.name}: There is an algebraic loop: {' -> '.join(path[:-1])}. It "
                "can be solved only if every FMU runs in Model Exchange. Break it with a state, "
                "such as a Lag."
            )
