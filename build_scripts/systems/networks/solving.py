"""Gives a system one more part, whose unknowns are all that its parts cannot tell in turn.

These are the free flows and pressures of its points, and one signal of each algebraic loop.
"""

import re
from collections.abc import Mapping

from fmus import Block
from fmus.declare.ports import is_port_member
from media.ops import Real
from media.quantities import Quantity

from ...compiler.declaration import Declaration
from ...support.phrases import listed
from ..parts import BlockPart
from ..scales import SAME
from ..wiring import Pin, Tap, Wiring
from .circuits import circuits
from .tearing import Signals

# With nothing to store a pump's heat, a temperature that comes round again has no solution. So it
# is delayed, by as much as the Buildings Library's pumps delay it.
_DELAY = 1.0  # s


class SolvedPart(BlockPart):
    """None declared it. Its unknowns are outputs of the system."""


def add_unknowns(wiring: Wiring) -> None:
    found = circuits(wiring)
    for circuit in found:
        circuit.check()
    free = {pin: name for point in wiring.points for pin, name in point.free.items()}
    yielding = [Pin(x.part, f"{x.name}.p") for circuit in found for x in circuit.yielding]
    signals = Signals(wiring, free, yielding)
    lagged, feeds = signals.cut_rings(), signals.feeds
    torn = dict.fromkeys(
        [*lagged, *signals.cut_loops(), *(signals.cut_wide_ones() if free else ())]
    )
    if not (free or yielding or torn):
        return
    if pumps := listed(dict.fromkeys(pin.part for pin in lagged)):
        wiring.warnings.append(
            f"System {wiring.name}: fluid can circle through {pumps} without passing a volume, so "
            f"its state is delayed there by {_DELAY:g} s. Add a volume if the temperature matters."
        )
    if sources := listed(pin.part for pin in yielding):
        wiring.warnings.append(
            f"System {wiring.name}: the network sets the pressure at {sources}, whose input p "
            "then only tells the state of the fluid."
        )
    names: dict[Pin, str] = {}
    for pin, name in (free | {x: str(x) for x in (*yielding, *torn)}).items():
        names[pin] = _fresh(re.sub(r"\W+", "_", name), {*names.values()})
    variables = {pin: _variable(wiring, pin, feeds.get(pin, [pin])[0], names[pin]) for pin in names}
    for circuit in found:  # beyond its range, a medium's equations have solutions of their own
        for pin in (x for x in torn if x.name.endswith("ward.T") and circuit.has(x)):
            low, high = circuit.temperature_range
            variables[pin] = variables[pin].but(min=low, max=high)
    mismatches = [pin for point in wiring.points for pin in point.mismatches]
    watched = dict(zip([*free, *yielding, *torn], [*mismatches, *torn], strict=True))
    gaps = {pin: f"{'value' if pin in torn else 'gap'}_{i}" for i, pin in enumerate(names, 1)}

    def equations(**knowns: Real) -> Mapping[str, Real]:
        results: dict[str, Real] = {}
        for pin, name in names.items():
            gap = knowns[gaps[pin]] - (knowns[name] if pin in torn else 0.0)
            results |= {f"der_{name}": gap / _DELAY} if pin in lagged else {f"res_{name}": gap}
        return results

    block = Block(
        name="Solved",
        description="What the parts cannot tell one after the other",
        inputs=[Quantity(gaps[x], _quantity(wiring, watched[x]).unit, start=0.0) for x in names],
        states=[v for pin, v in variables.items() if pin in lagged],
        unknowns=[v for pin, v in variables.items() if pin not in lagged],
        equations=equations,
    )
    path = _fresh("solved", {*wiring.children, *wiring.variables})
    wiring.add_undeclared(path, path, SolvedPart(Declaration(block, [])))
    for pin, name in names.items():
        for target in feeds.get(pin, [pin]):
            scale = wiring.links[target].scale if target in wiring.links else SAME
            wiring.links[target] = Tap(Pin(path, name), scale)
        wiring.links[Pin(path, gaps[pin])] = Tap(watched[pin])
        wiring.variables.pop(f"{path}.{gaps[pin]}")
    for pin in free:
        del wiring.variables[str(pin)]


def _variable(wiring: Wiring, pin: Pin, target: Pin, name: str) -> Quantity:
    """It starts where what it feeds would, and keeps within the range of that."""
    given, taken = _quantity(wiring, pin), _quantity(wiring, target)
    scale = wiring.links[target].scale if target in wiring.links else SAME
    # A pressure's range is left to its part, whose error says more than that there is no solution.
    keeps_range = scale == SAME and not (is_port_member(target.name) and target.name.endswith(".p"))
    low, high = (
        x if keeps_range and isinstance(x, int | float) else None for x in (taken.min, taken.max)
    )
    return given.but(
        name=name,
        description="Solved for",
        start=float(scale.undone(taken.start or 0.0)),
        nominal=0.1 if pin.name.endswith(".m_flow") else given.nominal,
        min=low,
        max=high,
        added_in="",
    )


def _quantity(wiring: Wiring, pin: Pin) -> Quantity:
    return wiring.parts[pin.part].signals[pin.name].quantity


def _fresh(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    return name
