"""Tells the places where a block's equations jump from those where they only have a corner.

`where(x > 0, x, 0)` and `where(x > 0, 1, 0)` look alike. So each comparison is tried on numbers,
just on either side of where it turns. What is not seen to be continuous counts as a jump.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

from .graph import JUMP, Graph, Node
from .python_text import evaluator

Point = dict[str, float]

_ALWAYS = ("floor", "ceil", "mod", "fmod", "remainder", "row")
_SIGNS = ("sign", "copysign")
_ARITHMETIC = ("add", "sub", "mul", "div", "neg", "twice", "sq", "not")
_TRIALS = 6
_NEARBY = 1e-6  # as a share of the argument that is moved
_LARGEST_JUMP = 1e-3  # as a share of the change from one side nearby to the other


def with_jumps_marked(
    graph: Graph, roots: list[int], start: Mapping[str, float], booleans: set[str]
) -> list[int]:
    """The roots anew, in which just the operations that jump have the literal JUMP."""
    cone, users = graph.cone(roots), defaultdict(list)
    if not any(
        graph.nodes[n].literal == JUMP or graph.nodes[n][0] in _ALWAYS + _SIGNS for n in cone
    ):
        return roots
    for number in cone:
        for operand in graph.nodes[number].operands:
            users[operand].append(number)
    results = set(roots)

    def fades(number: int, turns: list[list[Point]]) -> bool:
        """Whether the jump of this node is gone from all that uses it."""
        if number in results:
            return False
        for user in users[number]:
            evaluate = evaluator(graph, [user])
            jumps, changes = zip(*(_sizes(evaluate, turn) for turn in turns), strict=True)
            if any(not x <= _LARGEST_JUMP * y for x, y in zip(jumps, changes, strict=True)):
                if not (graph.nodes[user].operation in _ARITHMETIC and fades(user, turns)):
                    return False
            elif not any(changes):  # another condition may be hiding the jump
                return False
        return True

    def change(number: int, copy: Node) -> int | None:
        if copy.operation in _ALWAYS and copy.operation != "row":
            return graph.make(copy.operation, *copy.operands, literal=JUMP)
        if copy.literal != JUMP and copy.operation not in _SIGNS:
            return None
        turns = list(_turns(graph, number, start, booleans))
        is_corner = turns and fades(number, turns)
        return graph.make(copy.operation, *copy.operands, literal="" if is_corner else JUMP)

    return graph.include(graph, roots, graph.argument, change=change)


def _sizes(evaluate: Callable[[Point], list[float]], turn: list[Point]) -> tuple[float, float]:
    """The change across the turn itself, and from one side nearby to the other."""
    before, left, right, after = (evaluate(point)[0] for point in turn)
    jump = abs(right - left)
    return 0.0 if jump <= 1e-14 * abs(left) else jump, abs(before - left) + abs(after - right)


def _turns(
    graph: Graph, number: int, start: Mapping[str, float], booleans: set[str]
) -> Iterator[list[Point]]:
    """Four points in a line, with the turn between the inner two, as close as floats can be."""
    generator, names = (
        random.Random(0),
        [x for x in graph.dependencies(number) if x not in booleans],
    )
    operation, operands, _ = graph.nodes[number]
    side = graph.make("lt", operands[-1], graph.zero) if operation in _SIGNS else number
    evaluate = evaluator(graph, [side])
    for _ in range(_TRIALS if names else 0):
        point = {n: x + generator.uniform(0.01, 0.2) * (abs(x) or 1.0) for n, x in start.items()}
        point |= {name: generator.choice((0.0, 1.0)) for name in sorted(booleans)}
        name = generator.choice(names)
        near, size, first = point[name], abs(point[name]), evaluate(point)
        tried = (near + sign * size * 2.0**power for power in range(-6, 30) for sign in (1.0, -1.0))
        far = next((x for x in tried if evaluate(point | {name: x}) != first), None)
        if far is None:
            continue
        step = _NEARBY * size * (1.0 if far > near else -1.0)
        for _ in range(90):
            middle = 0.5 * (near + far)
            near, far = (
                (middle, far) if evaluate(point | {name: middle}) == first else (near, middle)
            )
        yield [point | {name: x} for x in (near - step, near, far, far + step)]
