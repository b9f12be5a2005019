"""Splits a trace into stages, so that a host pays only for the results that it reads.

Stage 0 depends on the parameters alone and stage 1 holds the checks. Results that cost next
to nothing more come next, and then each costlier group of results.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ...compiler.tracing.trace import Trace

PARAMETER_STAGE, CHECK_STAGE = 0, 1
_MOST_STAGES = 32  # the runtime keeps one bit for each
_COST_OF_A_STAGE = 40  # plain operations, and what a call of the maths library counts as

_CHEAP = {
    "add", "sub", "mul", "div", "neg", "twice", "sq", "inv", "fabs", "lt", "le", "eq", "ne", "not",
    "and", "or", "if_else_zero", "choice", "sign",
}  # fmt: skip


@dataclass(eq=False)
class Stage:
    nodes: list[int] = field(default_factory=list)
    results: list[int] = field(default_factory=list)
    needs: int = 0
    """A bit for this stage, and for each stage that it builds on."""


def plan_stages(trace: Trace, constants: Iterable[str] = ()) -> list[Stage]:
    """`constants` are the unknowns that depend on parameters alone."""
    graph, results = trace.graph, list(trace.results.values())
    conditions = [check.violated for check in trace.checks]
    stages = [Stage(), Stage(), Stage()]
    home: dict[int, Stage] = {}

    def cost(nodes: Iterable[int]) -> int:
        return sum(1 if graph.nodes[n].operation in _CHEAP else _COST_OF_A_STAGE for n in nodes)

    def built_on(roots: list[int], nodes: list[int]) -> set[Stage]:
        reads = (*roots, *(a for n in nodes for a in graph.nodes[n].operands))
        return {home[number] for number in reads if number in home}

    def settle(stage: Stage, nodes: list[int]) -> None:
        home.update(dict.fromkeys(nodes, stage))
        stage.nodes += nodes

    def split_off_shared(used: set[int]) -> None:
        """Two wet bulbs with the same start should not pay for each other's iteration."""
        for stage in stages[CHECK_STAGE + 2 :]:
            rest = [n for n in stage.nodes if n not in used]
            is_shared = len(rest) < len(stage.nodes) and cost(rest) >= 2 * _COST_OF_A_STAGE
            if is_shared and len(stages) < _MOST_STAGES - 1:
                shared = Stage()
                stages.insert(stages.index(stage), shared)
                settle(shared, [n for n in stage.nodes if n in used])
                stage.nodes = rest

    parameters = graph.mask([*(v.name for v in trace.block.all_parameters), *constants])
    everything = graph.cone([*conditions, *results])
    settle(stages[PARAMETER_STAGE], [n for n in everything if not graph.supports[n] & ~parameters])
    settle(stages[CHECK_STAGE], graph.cone(conditions, home))
    further_costs = [cost(graph.cone([root], home)) for root in results]
    for result in sorted(range(len(results)), key=further_costs.__getitem__):
        roots = [results[result]]
        new = graph.cone(roots, home)
        if cost(new) < _COST_OF_A_STAGE:
            stage = max({stages[CHECK_STAGE + 1], *built_on(roots, new)}, key=stages.index)
        elif len(stages) < _MOST_STAGES:
            split_off_shared(set(graph.cone(roots)))
            stage = Stage()
            stages.append(stage)
        else:
            stage = stages[-1]
        settle(stage, new)
        stage.results.append(result)
    for index, stage in enumerate(stages):
        stage.needs = 1 << index
        roots = conditions if index == CHECK_STAGE else [results[i] for i in stage.results]
        for earlier in built_on(roots, stage.nodes):
            stage.needs |= earlier.needs
    return stages
