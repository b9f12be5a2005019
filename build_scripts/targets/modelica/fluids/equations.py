"""The package `Equations` of a medium: all its numbers, in functions that need no library."""

from dataclasses import replace

from media.quantities import Quantity

from ....compiler.tracing.graph import Graph
from ....compiler.tracing.slopes import jacobian
from ....compiler.tracing.trace import TracedCheck, distinct
from ..printing.branches import excerpt, leaves_of
from ..printing.formulas import Formulas
from ..printing.functions import Function, Slot, real_checks
from ..printing.syntax import Names, description, identifier, indented, literal, string
from .declaration import Family, MediumDeclaration

# A volume differentiates these. From their partial derivatives a tool sees that its balances are
# linear in the rates, and needs no iteration.
_IN_BALANCES = (
    "density",
    "specificEnthalpy",
    "specificInternalEnergy",
    "temperature_ph",
    "quality_ph",
)
_INVERSES = {
    "specificEnthalpy": ("T", "temperature_ph", "h"),
    "temperature_ph": ("h", "specificEnthalpy", "T"),
    "specificEntropy": ("T", "temperature_ps", "s"),
    "temperature_ps": ("s", "specificEntropy", "T"),
}


def constant(v: Quantity, value: str, prefix: str = "") -> str:
    """The declaration of a constant of a medium."""
    kind = "Boolean" if isinstance(v.start, bool) else "Real"
    unit = f"(unit={string(v.unit)})" if kind == "Real" and v.unit else ""
    return (
        f"{prefix}constant {kind} {identifier(v.name)}{unit} = {value}{description(v.description)};"
    )


class MediumEquations:
    """`lines` is the package."""

    def __init__(self, medium: MediumDeclaration) -> None:
        self._medium, self._graph = medium, Graph()
        families = medium.families
        taken = [x.name for family in families for x in family.declaration.block.table]
        self._formulas = Formulas(self._graph, Names(taken))
        self._constants = {
            self._graph.argument(x.name): Slot(identifier(x.name), x.unit, type(x.start) is bool)
            for x in medium.parameters
        }
        self._declarations = [constant(x, literal(x.start or 0.0)) for x in medium.parameters]
        self._functions: list[str] = []
        self.dependencies: dict[str, list[str]] = {}
        """For each function, the arguments that it uses."""

        for family in families:
            self._add(family)
        self._add_check()
        body = [*self._declarations, *self._functions, *self._formulas.lines]
        self.lines = [
            'encapsulated package Equations "The functions of scalars, which need no library"',
            *indented(body),
            "end Equations;",
        ]

    def _copied(self, family: Family, nodes: list[int]) -> list[int]:
        return self._graph.include(family.declaration.trace.graph, nodes, self._graph.argument)

    def _errors(self, family: Family) -> list[TracedCheck]:
        """A warning would cost time in every step, so a medium has none."""
        checks = [x for x in real_checks(family.declaration.trace) if not x.check.is_warning]
        copies = (TracedCheck(x.check, *self._copied(family, list(x[1:]))) for x in checks)
        return distinct(self._graph, copies)

    def _add(self, family: Family) -> None:
        trace, is_first = family.declaration.trace, family is self._medium.families[0]
        nodes = dict(
            zip(trace.results, self._copied(family, [*trace.results.values()]), strict=True)
        )
        inputs = [Slot(x.name, x.unit) for x in family.declaration.block.inputs]
        if is_first:
            for v in self._medium.constants:
                self._name_constant(nodes[v.name], v)
        moving = self._graph.mask(x.name for x in inputs)
        for node in self._graph.steady([nodes[name] for name in family.outputs], moving):
            if node not in self._constants and len(self._graph.cone([node], self._constants)) > 3:
                self._name_constant(node, Quantity(self._formulas.names.numbered("k"), ""))
        named = self._constants | {self._graph.argument(x.name): x for x in inputs}
        calls: dict[int, Slot] = {}
        for name, output in family.outputs.items():
            node, slot = nodes[name], Slot(output.name, output.unit)
            self.dependencies[name] = self._graph.dependencies(node)
            printer = self._formulas.printer([node], named | calls)
            function = Function(name, output.description, self._graph, inputs, {slot: node})
            function = function.annotated(*self._inverse(name, inputs))
            if printer.is_short:
                value = printer.real(printer.expressions()[0]).text
                function = function.annotated("Inline=true", "smoothOrder=2")
                self._functions += function.frame([f"{slot.name} := {value};"])
            else:
                checks = self._errors(family) if family.sets_state and not is_first else []
                self._add_with_derivative(self._on_its_own(replace(function, checks=checks)))
                calls[node] = Slot(f"{name}({', '.join(x.name for x in inputs)})")

    def _name_constant(self, node: int, v: Quantity) -> None:
        value = self._formulas.term(node, self._constants, v.name).text
        self._declarations.append(constant(v, value, "final "))
        if self._graph.nodes[node].operands:
            self._constants.setdefault(node, Slot(v.name))

    def _inverse(self, name: str, inputs: list[Slot]) -> list[str]:
        if name not in _INVERSES or self._medium.has_two_phases:
            return []
        unknown, inverse, known = _INVERSES[name]
        arguments = (known if x.name == unknown else x.name for x in inputs)
        return [f"inverse({unknown}={inverse}({', '.join(arguments)}))"]

    def _on_its_own(self, function: Function) -> Function:
        """With a graph that has the constants as arguments."""
        nodes = [*function.outputs.values(), *(node for x in function.checks for node in x[1:])]
        leaves = leaves_of(self._graph, nodes, self._constants)
        graph, roots = excerpt(self._graph, nodes, {n: self._constants[n].name for n in leaves})
        copies = iter(roots)
        outputs = {slot: next(copies) for slot in function.outputs}
        checks = [
            TracedCheck(x.check, next(copies), next(copies), next(copies)) for x in function.checks
        ]
        flags = [x.name for x in self._constants.values() if x.is_boolean]
        return replace(function, graph=graph, outputs=outputs, checks=checks, flags=flags)

    def _add_with_derivative(self, function: Function) -> None:
        helpers, derivative = self._formulas.helpers, function.derivative(f"{function.name}_der")
        self._functions += function.annotated(f"derivative={derivative.name}").lines(helpers)
        if function.name not in _IN_BALANCES:
            self._functions += derivative.lines(helpers)
            return
        names, terms = [x.name for x in function.inputs], []
        (slopes,) = jacobian(function.graph, list(function.outputs.values()), names)
        for name in (name for name in names if name in slopes):
            partial = replace(
                function,
                name=f"{function.name}_by_{name}",
                description=f"The slope of {function.name} with {name}",
                outputs={Slot("slope"): slopes[name]},
                checks=[],
                annotations=["smoothOrder=1"],
            )
            self._functions += partial.lines(helpers)
            terms.append(f"{partial.name}({', '.join(names)})*der_{name}")
        (rate,) = derivative.outputs
        total = f"{rate.name} := {' + '.join(terms) or '0'};"
        self._functions += derivative.annotated("Inline=true").frame([total])

    def _add_check(self) -> None:
        """The range of a state. One of two phases was checked as it was set."""
        medium = self._medium
        checks = [] if medium.has_two_phases else self._errors(medium.families[0])
        inputs = [Slot(x.name, x.unit) for x in medium.state]
        function = Function(
            "check", "Stops at a state out of range", self._graph, inputs, {}, checks
        )
        self._functions += self._on_its_own(function).lines(self._formulas.helpers)
