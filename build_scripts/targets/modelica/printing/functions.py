"""Nodes of a graph as a Modelica function, with its exact derivative and its range checks."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from fmus.declare.block import NOT_FINITE
from media.limits import LARGEST, LIMIT_FORMAT, Check

from ....compiler.tracing.graph import Graph
from ....compiler.tracing.slopes import slopes
from ....compiler.tracing.trace import Trace, TracedCheck
from .branches import Reach
from .expressions import Binding, Printer, Term
from .helpers import Helpers
from .syntax import Names, description, identifier, indented, modifiers, number, string


@dataclass(frozen=True)
class Slot:
    """An input or an output of a function."""

    name: str
    unit: str = ""
    is_boolean: bool = False

    def declaration(self, causality: str) -> str:
        if self.is_boolean:
            return f"{causality} Boolean {self.name};"
        unit = modifiers([f"unit={string(self.unit)}"] if self.unit else [])
        return f"{causality} Real {self.name}{unit};"


@dataclass(frozen=True)
class Function:
    """The graph's arguments are named as the inputs, or else are constants of the class."""

    name: str
    description: str
    graph: Graph
    inputs: Sequence[Slot]
    outputs: dict[Slot, int]
    checks: Sequence[TracedCheck] = ()
    reach: Reach = Reach.INFINITY_TOO
    annotations: Sequence[str] = field(default_factory=list)
    flags: Sequence[str] = ()
    """The Booleans among the constants."""

    def derivative(self, name: str) -> "Function":
        """The rates of the outputs, from the inputs and the rates of those that are Reals."""
        graph, names = self.graph, self._names()
        rates = {x.name: names.fresh(f"der_{x.name}") for x in self.inputs if not x.is_boolean}
        seeds = {x: {"time": graph.argument(rate)} for x, rate in rates.items()}
        found = slopes(graph, list(self.outputs.values()), seeds)
        outputs = {
            Slot(names.fresh(f"der_{slot.name}")): slope.get("time", graph.zero)
            for slot, slope in zip(self.outputs, found, strict=True)
        }
        inputs = [*self.inputs, *map(Slot, rates.values())]
        title = f"The rate of {self.name}"
        return Function(name, title, graph, inputs, outputs, reach=self.reach, flags=self.flags)

    def annotated(self, *annotations: str) -> "Function":
        return replace(self, annotations=[*self.annotations, *annotations])

    def lines(self, helpers: Helpers) -> list[str]:
        roots = [*self.outputs.values(), *(node for x in self.checks for node in x[1:])]
        booleans = [*self.flags, *(x.name for x in self.inputs if x.is_boolean)]
        printer = Printer(self.graph, roots, helpers, booleans, self.reach, len(self.outputs))
        own, statements, terms = printer.algorithm(self._names())
        rest = iter(terms[len(self.outputs) :])
        for traced in self.checks:
            statements.append(assertion(traced.check, printer, next(rest), next(rest), next(rest)))
        for slot, term in zip(self.outputs, terms, strict=False):
            statements.append(f"{slot.name} := {printer.real(term).text};")
        if printer.has_guards and self.reach is not Reach.NONE:
            statements += [self._finite(slot, helpers) for slot in self.outputs]
        return self.frame(statements, own)

    def frame(self, statements: list[str], own: Sequence[str] = ()) -> list[str]:
        """The function around these statements and local variables."""
        lines = ["", f"function {identifier(self.name)}{description(self.description)}"]
        lines += indented(x.declaration("input") for x in self.inputs)
        lines += indented(x.declaration("output") for x in self.outputs)
        if own:
            lines += ["protected", *indented(own)]
        lines += ["algorithm", *indented(statements)]
        # OpenModelica would else try to make one expression of it, which may never end.
        inlining = [] if "Inline=true" in self.annotations else ["Inline=false"]
        lines.append(f"  annotation{modifiers([*self.annotations, *inlining])};")
        return [*lines, f"end {identifier(self.name)};"]

    def _names(self) -> Names:
        return Names([*self.graph.arguments, *(x.name for x in (*self.inputs, *self.outputs))])

    def _finite(self, slot: Slot, helpers: Helpers) -> str:
        test = f"{helpers.built_in('abs')}({slot.name}) <= {number(LARGEST)}"
        return f"assert({test}, {string(f'{slot.name} {NOT_FINITE}.')});"


def assertion(check: Check, printer: Printer, violated: Term, value: Term, limit: Term) -> str:
    """A range check, with the words that Python and an FMU have for it."""
    template = f"{check.template()}."
    with suppress(ValueError):  # unless the limit is a variable
        template = template.replace("{limit}", LIMIT_FORMAT % float(limit.text))
    numbers = {"{value}": printer.real(value).text, "{limit}": printer.real(limit).text}
    pieces = [
        f"String({numbers[x]}, significantDigits=8)" if x in numbers else string(x)
        for x in re.split(r"(\{value\}|\{limit\})", template)
        if x
    ]
    level = ", AssertionLevel.warning" if check.is_warning else ""
    holds = f"not {printer.boolean(violated).within(Binding.RELATION)}"
    return f"assert({holds}, {' + '.join(pieces)}{level});"


def real_checks(trace: Trace) -> list[TracedCheck]:
    """Without those for an infinite argument, which a Modelica tool does not pass."""
    return [
        x
        for x in trace.checks
        if x.check.reason != NOT_FINITE and abs(trace.graph.value(x.limit) or 0.0) < LARGEST
    ]
