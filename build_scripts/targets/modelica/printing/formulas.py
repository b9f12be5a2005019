"""Says how a class computes a node from what it has named: in place, or by a function."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ....compiler.tracing.graph import Graph
from ....compiler.tracing.trace import TracedCheck
from .branches import Reach, excerpt, leaves_of
from .expressions import Printer, Term
from .functions import Function, Slot, assertion
from .helpers import Helpers
from .syntax import Names

Named = Mapping[int, Slot]
"""The nodes that a class has variables for. A slot's name is how its equations refer to one."""


class Formulas:
    """`lines` has the functions that were needed."""

    def __init__(self, graph: Graph, names: Names) -> None:
        self.graph, self.names, self.helpers = graph, names, Helpers(names)
        self._functions: list[str] = []

    @property
    def lines(self) -> list[str]:
        return [*self._functions, *self.helpers.lines]

    def printer(
        self, nodes: Sequence[int], named: Named, reach: Reach = Reach.INFINITY_TOO
    ) -> Printer:
        slots = {n: named[n] for n in leaves_of(self.graph, nodes, named)}
        graph, roots = excerpt(self.graph, nodes, {n: slot.name for n, slot in slots.items()})
        booleans = [slot.name for slot in slots.values() if slot.is_boolean]
        return Printer(graph, roots, self.helpers, booleans, reach)

    def term(self, node: int, named: Named, title: str, reach: Reach = Reach.INFINITY_TOO) -> Term:
        """An expression, or else the call of a new function."""
        printer = self.printer([node], named, reach)
        if printer.is_short:
            return printer.expressions()[0]
        return Term(self.call({Slot(title): node}, named, f"compute_{title}", reach))

    def call(
        self,
        results: Mapping[Slot, int],
        named: Named,
        title: str,
        reach: Reach = Reach.INFINITY_TOO,
    ) -> str:
        """The call of a new function with a derivative, which takes only what the results need."""
        function, call = self._function(results, [], named, title)
        derivative = replace(function, reach=reach).derivative(
            self.names.fresh(f"{function.name}_der")
        )
        function = replace(function, reach=reach).annotated(f"derivative={derivative.name}")
        self._functions += [*function.lines(self.helpers), *derivative.lines(self.helpers)]
        return call

    def assertions(self, checks: Sequence[TracedCheck], named: Named) -> list[str]:
        """An `assert` for each short check, and the call of one function for the others."""
        lines, long = [], []
        for traced in checks:
            printer = self.printer(traced[1:], named, Reach.NONE)
            if printer.is_short:
                lines.append(assertion(traced.check, printer, *printer.expressions()))
            else:
                long.append(traced)
        if long:
            function, call = self._function({}, long, named, "check")
            self._functions += function.lines(self.helpers)
            lines.append(f"{call};")
        return lines

    def _function(
        self, results: Mapping[Slot, int], checks: Sequence[TracedCheck], named: Named, title: str
    ) -> tuple[Function, str]:
        nodes = [*results.values(), *(node for traced in checks for node in traced[1:])]
        own = Names()
        inputs = {
            n: replace(named[n], name=own.fresh(named[n].name))
            for n in leaves_of(self.graph, nodes, named)
        }
        graph, roots = excerpt(self.graph, nodes, {n: slot.name for n, slot in inputs.items()})
        copies = iter(roots)
        outputs = {replace(slot, name=own.fresh(slot.name)): next(copies) for slot in results}
        checks = [TracedCheck(x.check, next(copies), next(copies), next(copies)) for x in checks]
        name = self.names.fresh(title)
        function = Function(name, "", graph, list(inputs.values()), outputs, checks)
        return function, f"{name}({', '.join(named[n].name for n in inputs)})"
