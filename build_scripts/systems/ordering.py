"""The order in which connected inputs get their values."""

from graphlib import CycleError, TopologicalSorter

from fmus.declare.ports import is_backward

from ..errors import InputError
from .wiring import Pin, Wiring


def order_links(wiring: Wiring) -> list[Pin]:
    """The connected inputs, each after those that its source needs."""
    needs: dict[Pin, list[Pin]] = {}
    for target, (source, _) in wiring.links.items():
        inputs = wiring.parts[source.part].direct_inputs(source.name)
        needs[target] = [Pin(source.part, x) for x in inputs if (source.part, x) in wiring.links]
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        raise InputError(f"System {wiring.name}: {_explain(wiring, error.args[1])}") from None


def _explain(wiring: Wiring, loop: list[Pin]) -> str:
    path = [str(pin) for target in loop for pin in (wiring.links[target].pin, target)][:-1]
    members = {pin.name.rpartition(".")[2] for pin in loop}
    if members <= {"m_flow", "p"}:
        fix = "Put a fan or a pump in the circuit, which sets its flow and pressure."
    elif any(".forward." in pin.name or is_backward(pin.name) for pin in loop):
        fix = "Break it with a state: put a volume in the loop, or a sensor with a time constant."
    elif all(wiring.parts[pin.part].signals[pin.name].type == "Boolean" for pin in loop):
        fix = "Break it with a discrete variable, which holds its value until the next event."
    else:
        fix = "Break it with a state: give one of these signals a lag, der_y = (u - y) / tau."
    return f"There is an algebraic loop: {' -> '.join(path)}. Each needs the one before it. {fix}"
