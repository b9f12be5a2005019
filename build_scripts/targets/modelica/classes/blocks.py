"""A block as a Modelica class.

Each result has an equation of its own, or shares a function with those that depend on just the
same variables. So a tool sees the true dependencies, and finds no loop where there is none.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

from fmus.declare.table import TIME, Entry, Role

from ....compiler.declaration import Declaration
from ....compiler.tracing.operations import Data
from ....compiler.tracing.trace import TracedCheck
from ..printing.branches import Reach, leaves_of
from ..printing.expressions import Binding, Term
from ..printing.formulas import Formulas
from ..printing.functions import Slot, real_checks
from ..printing.syntax import Names, description, identifier, indented, modifiers, string
from .jumps import always_needed, jumps_among, with_plain_jumps
from .variables import Variable, Variables

_LEAST_CONSTANT = 8  # operations on parameters alone that are worth computing just once
_MOST_REPETITION = 1.5  # of the work of one shared function, in a function for each result


class BlockClass:
    """`outer` has the names in the classes around it, which may hide Modelica's functions."""

    def __init__(self, declaration: Declaration, outer: Collection[str] = ()) -> None:
        self.block, trace = declaration.block, declaration.trace
        self.description = self.block.description
        self._graph, self._table = trace.graph, self.block.table
        self._names = Names([*outer, self.block.name, *(x.name for x in self._table)])
        self._formulas = Formulas(self._graph, self._names)
        self._at_start = trace(self.block.start_values())
        public = self._table.with_causality("parameter") + self._table.with_causality("input")
        public += self._table.with_causality("output")
        # A system sets its parts by modifiers, and none can set one element of an array.
        self.variables = Variables(map(self._variable, public), self._names, has_arrays=not outer)
        self._own: list[str] = []
        self._initial: list[str] = []
        self._equations: list[str] = []

        self._known = {self._graph.argument(x.name): self._slot(x) for x in self._table.arguments}
        """The arguments, and the constants and switches that follow from them."""

        moving = (x.name for x in self._table.arguments if x.role.causality != "parameter")
        self._moving = self._graph.mask(moving)
        checks = real_checks(trace)
        roots = [*trace.results.values(), *(node for x in checks for node in x[1:])]
        nodes = iter(with_plain_jumps(self._graph, roots, self._moving))
        self._results = {name: next(nodes) for name in trace.results}
        checks = [TracedCheck(x.check, next(nodes), next(nodes), next(nodes)) for x in checks]

        self._outputs: dict[int, Slot] = {}
        """What other equations can build on."""

        for entry in self._table.of(Role.OUTPUT):
            node = self._results[entry.name]
            if self._graph.supports[node] & self._moving and not entry.is_boolean:
                self._outputs.setdefault(node, self._slot(entry))
        self._name_constants()
        self._name_jumps()
        self._define_results()
        self._renew({name: self._results[f"next_{name}"] for name in trace.renewals})
        self._equations += self._formulas.assertions(checks, self._named)

    def lines(self, name: str) -> list[str]:
        hidden = [*self._own, *self._formulas.lines]
        return [
            f"block {identifier(name)}{description(self.description)}",
            *indented(self.variables.lines),
            *(["", "protected", *indented(hidden)] if hidden else []),
            *(["", "initial equation", *indented(self._initial)] if self._initial else []),
            *["", "equation", *indented([*self._equations, self.variables.icon()])],
            f"end {identifier(name)};",
        ]

    def reference(self, name: str) -> str:
        """How an equation names a variable."""
        return name if name == TIME else self.variables.reference(name)

    def is_bound(self, name: str) -> bool:
        """Whether a variable has a value until a modifier gives it another."""
        return self._table[name].role.causality == "parameter"

    @property
    def _named(self) -> dict[int, Slot]:
        return self._outputs | self._known

    def _named_but(self, node: int) -> dict[int, Slot]:
        return {n: slot for n, slot in self._outputs.items() if n != node} | self._known

    def _variable(self, entry: Entry) -> Variable:
        v = entry.quantity
        if entry.role is Role.OUTPUT and not entry.is_boolean and v.name in self._at_start:
            # The first guess, for a model that iterates on this output.
            v = v.but(start=float(f"{self._at_start[v.name]:.6g}"))
        is_plain_state = entry.role is Role.STATE and "." not in v.name and "[" not in v.name
        start = identifier(self._table.starts[v.name]) if is_plain_state else ""
        return Variable(v, entry.role.causality, start)

    def _slot(self, entry: Entry) -> Slot:
        return Slot(self.reference(entry.name), entry.quantity.unit, entry.is_boolean)

    def _name_constants(self) -> None:
        graph, roots = self._graph, list(self._results.values())
        needed = always_needed(graph, roots)
        for node in graph.steady(roots, self._moving):
            if len(graph.cone([node], self._known)) >= _LEAST_CONSTANT:
                name = self._names.numbered("k")
                value = _real(self._term(node, name, node in needed)).text
                self._own.append(f"parameter Real {name} = {value};")
                self._known[node] = Slot(name)

    def _name_jumps(self) -> None:
        """Events come from relations in equations, and not from those in functions."""
        graph, roots = self._graph, list(self._results.values())
        needed = always_needed(graph, roots)
        for node in jumps_among(graph, roots, self._moving):
            operation, operands, data = graph.nodes[node]
            is_relation = operation in ("lt", "le")
            stem = "switch" if is_relation else "row" if operation == "row" else "whole"
            name = self._names.numbered(stem)
            terms = [
                _real(self._term(x, f"for_{name}", node in needed, self._named)) for x in operands
            ]
            if isinstance(data, Data):
                self._follow_rows(name, terms[0], data)
            elif is_relation:
                sign = " < " if operation == "lt" else " <= "
                self._own.append(f"Boolean {name};")
                self._equations.append(
                    f"{name} = {sign.join(x.within(Binding.SUM) for x in terms)};"
                )
            else:
                self._own.append(f"Real {name};")
                function = self._formulas.helpers.built_in(operation)
                self._equations.append(f"{name} = {function}({terms[0].text});")
            self._known[node] = Slot(name, is_boolean=is_relation)

    def _follow_rows(self, row: str, value: Term, data: Data) -> None:
        helpers, x = self._formulas.helpers, value.within(Binding.SUM)
        column, search = helpers.column(data, data.values), helpers.search(data, data.values)
        self._own.append(f'discrete Real {row}(start=0) "The row of the table";')
        self._equations += [
            f"when {{initial(), {x} >= {column}(pre({row}) + 1), {x} < {column}(pre({row}))}} then",
            f"  {row} = {search}({x});",
            "end when;",
        ]

    def _term(
        self, node: int, title: str, is_needed: bool = True, named: Mapping[int, Slot] | None = None
    ) -> Term:
        reach = Reach.INFINITY_TOO if is_needed else Reach.NONE
        return self._formulas.term(node, named or self._named_but(node), title, reach)

    def _define_results(self) -> None:
        groups: dict[tuple[int, ...], dict[Slot, int]] = {}
        for entry in self._table.results:
            node = self._results[entry.name]
            if entry.role.is_argument or entry.role is Role.NEXT:
                continue
            if entry.role is Role.RATE:
                target = Slot(f"der({self.reference(entry.owner)})")
            elif entry.owner:  # the residual of an unknown
                target = Slot("0")
            else:
                target = self._slot(entry)
            is_repeated = self._outputs.get(node, target) != target
            named = self._named if is_repeated else self._named_but(node)
            if entry.owner or entry.is_boolean or self._formulas.printer([node], named).is_short:
                self._define(target, self._term(node, entry.name, named=named))
            else:
                leaves = leaves_of(self._graph, [node], self._known)
                key = tuple(n for n in leaves if self._graph.supports[n] & self._moving)
                groups.setdefault(key, {})[target] = node
        for group in groups.values():
            self._define_together(group)
        for entry in self._table.of(Role.STATE):
            if not self._variable(entry).start:
                start = self.reference(self._table.starts[entry.name])
                self._initial.append(f"{self.reference(entry.name)} = {start};")

    def _define(self, target: Slot, term: Term) -> None:
        text = _boolean(term) if target.is_boolean else _real(term).text
        self._equations.append(f"{target.name} = {text};")

    def _define_together(self, group: Mapping[Slot, int]) -> None:
        shared = len(self._graph.cone(group.values(), self._known))
        apart = sum(len(self._graph.cone([n], self._named_but(n))) for n in group.values())
        if len(group) == 1 or apart <= _MOST_REPETITION * shared:
            for target, node in group.items():
                self._define(target, self._term(node, target.name))
        else:
            call = self._formulas.call(group, self._known, "compute")
            self._equations.append(f"({', '.join(slot.name for slot in group)}) = {call};")

    def _renew(self, renewals: Mapping[str, int]) -> None:
        """All take their next values at once, and again until none differs, as in an FMU."""
        if not renewals:
            return
        differences, updates = [], []
        for name, node in renewals.items():
            entry, now = self._table[name], self.reference(name)
            slot = self._slot(entry)
            unit = [f"unit={string(slot.unit)}"] if slot.unit and not slot.is_boolean else []
            kind, following = self._variable(entry).type, self._names.fresh(f"next_{name}")
            self._own.append(f"{kind} {following}{modifiers(unit)};")
            self._define(
                replace(slot, name=following), self._term(node, following, named=self._named)
            )
            if slot.is_boolean:
                differences.append(f"{following} <> {now}")
            else:
                differences.append(
                    f"{self._formulas.helpers.formula('differs')}({following}, {now}) > 0.5"
                )
            if entry.role is Role.STATE:
                updates.append(f"reinit({now}, {following});")
                continue
            held, start = (
                self._names.fresh(f"held_{name}"),
                self.reference(self._table.starts[name]),
            )
            self._own.append(
                f"discrete {kind} {held}{modifiers([*unit, f'start={start}', 'fixed=true'])};"
            )
            self._equations.append(f"{now} = pre({held});")
            updates.append(f"{held} = {following};")
        tick = self._names.fresh("tick")
        self._own.append(f'Boolean {tick}(start=false, fixed=true) "Turns at each renewal";')
        due = " or ".join(differences)
        self._equations += [
            f"{tick} = if not initial() and ({due}) then not pre({tick}) else pre({tick});",
            f"when {{{tick}, not {tick}}} then",
            *indented(updates),
            "end when;",
        ]


def _real(term: Term) -> Term:
    if not term.is_boolean:
        return term
    return Term(f"if {term.within(Binding.OR)} then 1 else 0", Binding.CHOICE)


def _boolean(term: Term) -> str:
    """A Boolean variable may change only at an event, so what has none gets one."""
    if term.text in ("0", "1"):
        return "true" if term.text == "1" else "false"
    if term.is_boolean and not term.is_quiet:
        return term.text
    return f"{_real(term).within(Binding.PRODUCT)} > 0.5"
