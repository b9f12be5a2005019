"""The equations of a system of blocks: its parts' traces, joined along its connections."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property

from fmus.declare.table import TIME
from media.limits import Check, StateError, listening, reject, warn
from media.ops import Real, is_symbolic

from ..compiler.tracing.expressions import embedded
from ..compiler.tracing.graph import Graph
from ..compiler.tracing.python_text import evaluator
from ..compiler.tracing.trace import TracedCheck, distinct
from .ordering import order_links
from .parts import BlockPart
from .scales import Scale
from .settings import twin_constants
from .wiring import Pin, Wiring


class JoinedEquations:
    """On symbols they are the joined graph. On numbers each part runs its own Python."""

    def __init__(self, wiring: Wiring, parts: Mapping[str, BlockPart]) -> None:
        self.parts, self.graph = parts, Graph()
        self.twins = twin_constants(wiring)
        self.feeds: dict[Pin, int] = {}
        """The node of each argument of each part."""

        self._copies: dict[str, dict[int, int]] = {path: {} for path in parts}
        self.results: dict[str, tuple[Pin, Scale]] = {}
        for path, part in parts.items():
            for entry in part.block.table:
                pin = Pin(path, entry.name)
                if entry.role.is_argument:
                    self.feeds[pin] = self.graph.argument(TIME if entry.name == TIME else str(pin))
            owed = [("der_", x.name) for x in part.block.states]
            owed += [("res_", x.name) for x in part.block.unknowns]
            for prefix, name in owed + [
                ("next_", name) for name in part.declaration.trace.renewals
            ]:
                self.results[f"{prefix}{path}.{name}"] = Pin(path, prefix + name), Scale()
        for name, exposed in wiring.variables.items():
            if exposed.signal.causality != "output":
                for pin, scale in exposed.taps:
                    self.feeds[pin] = self._scaled(self.graph.argument(name), scale)
            elif name != str(exposed.taps[0].pin) or exposed.taps[0].pin not in self.feeds:
                self.results[name] = exposed.taps[0]
        order = order_links(wiring)
        for target in order:
            self.feeds[target] = self._result(*wiring.links[target])
            if parts[target.part].block.table[target.name].is_boolean:
                self.feeds[target] = self.graph.make("ne", self.feeds[target], self.graph.zero)
        # What a part rejects should be reported before its effect on the parts after it.
        ready = {pin.part: position for position, pin in enumerate(order)}
        self.sequence = sorted(parts, key=lambda path: ready.get(path, -1))

    def function(self) -> Callable[..., Mapping[str, Real]]:
        """The equations as a block takes them, with `time` named if a part uses it."""

        def without_time(**values: Real) -> Mapping[str, Real]:
            # A host sets parameters one by one, so this cannot be an error as it is for settings.
            for name, twin in self.twins:
                reason = f"differs from {twin} = {{limit}}, though the two parts carry one fluid"
                warn(values[name] != values[twin], name, values[name], "", reason, values[twin])
            on_symbols = any(map(is_symbolic, values.values()))
            return self._on_symbols(values) if on_symbols else self._on_numbers(values)

        def with_time(time: Real, **values: Real) -> Mapping[str, Real]:
            return without_time(time=time, **values)

        return with_time if TIME in self.graph.arguments else without_time

    def _on_symbols(self, values: Mapping[str, Real]) -> dict[str, Real]:
        checks = distinct(self.graph, (x for path in self.sequence for x in self._checks(path)))
        roots = [self._result(*tap) for tap in self.results.values()]
        roots += [node for traced in checks for node in traced[1:]]

        def build(graph: Graph, operands: list[int]) -> list[int]:
            return graph.include(
                self.graph, roots, dict(zip(values, operands, strict=True)).__getitem__
            )

        symbols = iter(embedded(build, list(values.values()), len(roots)))
        results = {name: next(symbols) for name in self.results}
        for check, *_ in checks:
            _pass_on(
                replace(check, violated=next(symbols), value=next(symbols), limit=next(symbols))
            )
        return results

    def _on_numbers(self, values: Mapping[str, Real]) -> dict[str, Real]:
        arguments: dict[str, dict[str, Real]] = {path: {} for path in self.parts}
        for pin, value in zip(self.feeds, self._evaluate_feeds(values), strict=True):
            arguments[pin.part][pin.name] = float(value)
        results: dict[Pin, Real] = {}
        for path in self.sequence:
            block = self.parts[path].block
            try:
                with listening() as warnings:
                    outputs = block.result_values(arguments[path])
            except StateError as error:
                raise StateError(f"{path}: {error}") from error
            results |= {Pin(path, name): value for name, value in outputs.items()}
            for check in warnings:
                _pass_on(_within(path, check))
        return {name: scale(results[pin]) for name, (pin, scale) in self.results.items()}

    @cached_property
    def _evaluate_feeds(self) -> Callable[[Mapping[str, float]], list[float]]:
        return evaluator(self.graph, list(self.feeds.values()))

    def _result(self, pin: Pin, scale: Scale) -> int:
        (node,) = self._copy(pin.part, [self.parts[pin.part].declaration.trace.results[pin.name]])
        return self._scaled(node, scale)

    def _checks(self, path: str) -> list[TracedCheck]:
        checks = self.parts[path].declaration.trace.checks
        return [TracedCheck(_within(path, x.check), *self._copy(path, list(x[1:]))) for x in checks]

    def _copy(self, path: str, nodes: list[int]) -> list[int]:
        own, copies = self.parts[path].declaration.trace.graph, self._copies[path]
        return self.graph.include(own, nodes, lambda name: self.feeds[Pin(path, name)], copies)

    def _scaled(self, node: int, scale: Scale) -> int:
        factor, offset = map(self.graph.constant, (scale.factor, scale.offset))
        return self.graph.make("add", self.graph.make("mul", factor, node), offset)


def _within(path: str, check: Check) -> Check:
    return replace(check, name=f"{path}: {check.name}")


def _pass_on(check: Check) -> None:
    report = warn if check.is_warning else reject
    report(check.violated, check.name, check.value, check.unit, check.reason, check.limit)
