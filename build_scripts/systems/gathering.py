"""Fuses the blocks of a system that has FMUs too, so that only those FMUs are left to couple."""

import re
from dataclasses import replace

from fmus.declare.names import is_valid

from ..compiler.declaration import UserCode
from .parts import BlockPart, Signal
from .wiring import Exposed, Pin, Tap, Wiring

FUSED = "mediafmu_blocks"
"""The part that holds them all. OMSimulator wants a letter first."""

# The fused block must be valid at its starts, and an FMU need not say where its outputs start.
_TYPICAL = {"K": 293.15, "Pa": 101325.0}


def gather_blocks(wiring: Wiring, user_code: UserCode | None) -> Wiring:
    """The same system with the same variables, in which all blocks are one part."""
    from .fusing import fuse

    blocks = {path: part for path, part in wiring.parts.items() if isinstance(part, BlockPart)}
    if not blocks:
        return wiring
    inner = replace(wiring, parts=dict(blocks), links={}, variables={}, ports={})
    outer = Wiring(wiring.name, wiring.description, children=wiring.children)
    outer.connections = wiring.connections
    for name in sorted(wiring.variables, key=lambda name: "." in name):
        exposed = wiring.variables[name]
        inside = tuple(tap for tap in exposed.taps if tap.pin.part in blocks)
        taps = [tap for tap in exposed.taps if tap not in inside]
        if inside:
            # An FMU may have names that no block can, such as fluPor[1,2].m_flow.
            own = name if is_valid(name) else re.sub(r"\W", "_", name)
            inner.variables[own] = replace(exposed, taps=inside)
            taps.insert(0, Tap(Pin(FUSED, own)))
        outer.variables[name] = replace(exposed, taps=tuple(taps))
    given = []
    for target, tap in wiring.links.items():
        source = tap.pin
        if source.part in blocks and target.part in blocks:
            inner.links[target] = tap
        elif source.part in blocks:
            inner.variables.setdefault(
                str(source), Exposed(_signal(wiring, source), (Tap(source),))
            )
            outer.links[target] = Tap(Pin(FUSED, str(source)), tap.scale)
            given.append(str(source))
        elif target.part in blocks:
            inner.variables[str(target)] = Exposed(_fed(wiring, target), (Tap(target),))
            outer.links[Pin(FUSED, str(target))] = tap
        else:
            outer.links[target] = tap
    fused = fuse(inner, user_code)
    fused.felt = given
    outer.parts = {FUSED: BlockPart(fused)} | {x: wiring.parts[x] for x in wiring.fmu_parts}
    return outer


def _signal(wiring: Wiring, pin: Pin) -> Signal:
    return wiring.parts[pin.part].signals[pin.name]


def _fed(wiring: Wiring, target: Pin) -> Signal:
    """An input that an FMU feeds. If it has no start of its own, it gets a likely one."""
    signal, (source, scale) = _signal(wiring, target), wiring.links[target]
    given = _signal(wiring, source).quantity
    if signal.type != "Real" or signal.quantity.unit or signal.quantity.start:
        return signal
    start = given.start or (0.0 if given.difference else _TYPICAL.get(given.unit, 0.0))
    return replace(signal, quantity=signal.quantity.but(start=float(scale(start))))
