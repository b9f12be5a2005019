"""The order in which connected inputs get their values."""

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from fmus.declare.ports import is_backward

from ..errors import InputError
from .wiring import Pin, Wiring


def order_links(wiring: Wiring) -> list[Pin]:
    """The connected inputs, each after those that its source needs."""
    return list(TopologicalSorter(link_needs(wiring)[0]).static_order())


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
            raise InputError(f"System {wiring.name}: {_explain(wiring, loop)}")


def _explain(wiring: Wiring, loop: list[Pin]) -> str:
    path = [str(pin) for target in loop for pin in (wiring.links[target].pin, target)][:-1]
    members = {pin.name.rpartition(".")[2] for pin in loop}
    if members <= {"m_flow", "p"}:
        fix = "Put a fan or a pump in the circuit, which sets its flow and pressure."
    elif any(".forward." in pin.name or is_backward(pin.name) for pin in loop):
        fix = "Break it with a state: put a volume in the loop, or a sensor with a time constant."
    else:
        fix = "Break it with a state: give one of these signals a lag, der_y = (u - y) / tau."
    return f"There is an algebraic loop: {' -> '.join(path)}. Each needs the one before it. {fix}"
