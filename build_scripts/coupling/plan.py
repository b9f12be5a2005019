"""The order in which the parts are stepped and read, so that no direct feedthrough lags."""

from collections.abc import Collection
from dataclasses import dataclass

from ..systems.ordering import link_needs
from ..systems.wiring import Pin, Wiring


@dataclass(frozen=True)
class Visit:
    """Give a part its inputs, bring it to the new time, and read its outputs."""

    part: str
    missing: tuple[str, ...]
    """The inputs that arrive only later, and hold their old values until then."""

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
        visits.append(Visit(path, later, bool(outputs) or path not in stepped))
        stepped.add(path)
        if not later:
            waiting.remove(path)
        for target in (target for name in outputs for target in unread[path].pop(name)):
            del missing[target.part][target]
    return visits
