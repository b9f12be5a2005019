"""Splits a trace into stages, so that a host pays only for the outputs that it reads.

Stage 0 depends on the parameters alone and stage 1 holds the checks. Outputs that need no
further call of the maths library come next, and then each costlier group of outputs.
"""

from dataclasses import dataclass

from .trace import Trace

PARAMETER_STAGE, CHECK_STAGE = 0, 1
_MOST_STAGES = 32  # the runtime keeps one bit for each

_CHEAP = {
    "known", "constant", "add", "sub", "mul", "div", "neg", "twice", "sq", "inv", "fabs", "lt",
    "le", "eq", "ne", "not", "and", "or", "if_else_zero", "choice", "sign",
}  # fmt: skip


@dataclass
class Stage:
    nodes: list[int]
    outputs: list[int]
    needs: int
    """A bit for this stage, and for each stage that it builds on."""


def plan_stages(trace: Trace) -> list[Stage]:
    graph = trace.graph
    conditions = [check.violated for check in trace.checks]
    n_inputs = len(trace.block.inputs)
    # Knowns and constants are there for every stage; all other nodes have one home.
    leaves = {n for n, node in enumerate(graph.nodes) if not node.arguments}
    home: dict[int, int] = {}
    stages: list[Stage] = []

    def extend(index: int, roots: list[int]) -> None:
        if index == len(stages):
            stages.append(Stage([], [], 1 << index))
        stage = stages[index]
        new = graph.cone(roots, leaves | home.keys())
        home.update(dict.fromkeys(new, index))
        stage.nodes += new
        for number in [*roots, *(a for n in new for a in graph.nodes[n].arguments)]:
            if number in home:
                stage.needs |= stages[home[number]].needs

    def costly_calls(output: int, available: set[int]) -> int:
        cone = graph.cone([trace.outputs[output]], available)
        return sum(graph.nodes[n].operation not in _CHEAP for n in cone)

    everything = graph.cone([*conditions, *trace.outputs])
    extend(
        PARAMETER_STAGE, [n for n in everything if min(graph.supports[n] or {n_inputs}) >= n_inputs]
    )
    extend(CHECK_STAGE, conditions)
    checked = set(home)
    for output in sorted(range(len(trace.outputs)), key=lambda i: costly_calls(i, checked)):
        latest = max(home.get(n, 0) for n in graph.cone([trace.outputs[output]]))
        index = len(stages) if costly_calls(output, set(home)) else max(latest, CHECK_STAGE + 1)
        index = min(index, _MOST_STAGES - 1)
        extend(index, [trace.outputs[output]])
        stages[index].outputs.append(output)
    return stages
