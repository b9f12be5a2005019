"""Prints nodes of a graph as Modelica: as one expression each, or as an algorithm."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

from media.limits import LARGEST

from ....compiler.tracing.graph import Graph
from ....compiler.tracing.operations import CONDITIONS, Data
from ....errors import InputError
from .branches import Branch, Branches, Reach, tidied
from .helpers import Helpers
from .syntax import Names, indented, number

_LONGEST_EXPRESSION = 40  # operations, in an equation
_LONGEST_TERM = 70  # characters, within a statement
_SMALLEST_BRANCH = 6  # operations that are worth an `if` statement


class Binding(IntEnum):
    """How tightly an expression holds together."""

    CHOICE = 0
    OR = 1
    AND = 2
    NOT = 3
    RELATION = 4
    SUM = 5
    PRODUCT = 6
    POWER = 7
    ATOM = 8


class Term(NamedTuple):
    text: str
    binding: Binding = Binding.ATOM
    is_boolean: bool = False
    reads: frozenset[int] = frozenset()
    """The nodes of the local variables in it."""

    @property
    def is_quiet(self) -> bool:
        """Whether it may change with no event."""
        return "noEvent(" in self.text

    def within(self, binding: int) -> str:
        """The text, in brackets if it holds together less tightly than that."""
        return self.text if self.binding >= binding else f"({self.text})"


class _Statement(NamedTuple):
    node: int
    text: str
    reads: frozenset[int]


_INFIX = {
    "add": (" + ", Binding.SUM),
    "sub": (" - ", Binding.SUM),
    "mul": ("*", Binding.PRODUCT),
    "div": ("/", Binding.PRODUCT),
}
_RELATIONS = {"lt": "{0} < {1}", "le": "{0} <= {1}", "eq": "{0} == {1}", "ne": "{0} <> {1}"}
_RELATIONS_IN_EQUATIONS = _RELATIONS | {
    "eq": "{0} >= {1} and {0} <= {1}",
    "ne": "{0} < {1} or {0} > {1}",
}
_SAME_NAME = "exp log sqrt sin cos tan asin acos atan atan2 sinh cosh tanh sign"
_BUILT_IN = {x: x for x in _SAME_NAME.split()} | {"fabs": "abs", "fmin": "min", "fmax": "max"}
_STEPPED = {"floor": "floor", "ceil": "ceil", "mod": "mod", "fmod": "rem"}
_GUARDS = {
    "div": "divide",
    "sqrt": "root",
    "log": "logarithm",
    "pow": "power",
    "asin": "arcsine",
    "acos": "arccosine",
}


class Printer:
    """The graph's arguments are printed by their names, of which `booleans` are no Reals.

    `reach` is NONE for roots that may be invalid without harm, as may all after the first
    `results`. Nothing that is printed makes an event.
    """

    def __init__(
        self,
        graph: Graph,
        roots: Sequence[int],
        helpers: Helpers,
        booleans: Collection[str] = (),
        reach: Reach = Reach.INFINITY_TOO,
        results: int | None = None,
    ) -> None:
        self.graph, self.roots = graph, tidied(graph, roots)
        self._helpers, self._booleans = helpers, booleans
        self._branches = Branches(graph, self.roots, dict.fromkeys(self.roots[:results], reach))
        self._terms: dict[int, Term] = {}
        self._in_equation = True

    @property
    def has_guards(self) -> bool:
        return any(map(self._branches.needs_guard, self._branches.order))

    @property
    def is_short(self) -> bool:
        """Whether the roots read well as single expressions."""
        sizes: dict[int, int] = {}
        for node in self._branches.order:
            sizes[node] = 1 + sum(sizes.get(x, 0) for x in self.graph.nodes[node].operands)
        longest = max((sizes.get(root, 0) for root in self.roots), default=0)
        return longest <= _LONGEST_EXPRESSION and not self.has_guards

    def expressions(self) -> list[Term]:
        """One for each root, for an equation."""
        for node in self._branches.order:
            self._terms[node] = self._operation(node)
        return list(map(self._term, self.roots))

    def algorithm(self, names: Names) -> tuple[list[str], list[str], list[Term]]:
        """For a function: its local variables, its statements, and then a term for each root."""
        self._in_equation = False
        branches = self._branches
        statements: list[_Statement] = []
        sizes = Counter(c for n in branches.order for c, _ in branches.branch[n])
        conditions = {c for c, size in sizes.items() if size >= _SMALLEST_BRANCH}
        conditions |= {
            c for n in branches.order if branches.uses[n] > 1 for c, _ in branches.branch[n]
        }
        declarations: list[str] = []
        for node in branches.order:
            term = self._operation(node)
            is_long = len(term.text) > _LONGEST_TERM and node not in self.roots
            has_place = all(c in conditions for c, _ in branches.branch[node])
            if has_place and (is_long or branches.uses[node] > 1 or node in conditions):
                name = names.fresh(f"{'c' if term.is_boolean else 'v'}{len(statements) + 1}")
                declarations.append(f"{'Boolean' if term.is_boolean else 'Real'} {name}")
                tested = (self._term(c).reads for c, _ in branches.branch[node])
                statements.append(
                    _Statement(node, f"{name} := {term.text};", term.reads.union(*tested))
                )
                term = Term(name, Binding.ATOM, term.is_boolean, frozenset([node]))
            self._terms[node] = term
        return _joined(declarations), self._nested(statements, 0), list(map(self._term, self.roots))

    def real(self, term: Term) -> Term:
        if not term.is_boolean:
            return term
        return Term(
            f"if {term.within(Binding.OR)} then 1 else 0", Binding.CHOICE, False, term.reads
        )

    def boolean(self, term: Term) -> Term:
        if term.is_boolean:
            return term
        if term.text in ("0", "1"):
            return Term("true" if term.text == "1" else "false", is_boolean=True)
        test = f"{self._helpers.built_in('abs')}({term.text}) > 0"
        return self._quiet(Term(test, Binding.RELATION, True, term.reads))

    def _nested(self, statements: list[_Statement], depth: int) -> list[str]:
        """The statements of one branch. Those of an inner one share an `if` where they can."""
        slots: list[tuple[int | None, list[_Statement]]] = []
        places: dict[int, int] = {}
        last: dict[int | None, int] = {}
        for statement in statements:
            branch: Branch = self._branches.branch[statement.node]
            condition = branch[depth][0] if len(branch) > depth else None
            earliest = max((places.get(x, 0) for x in statement.reads), default=0)
            if condition is None or last.get(condition, -1) < earliest:
                last[condition] = len(slots)
                slots.append((condition, []))
            places[statement.node] = last[condition]
            slots[last[condition]][1].append(statement)
        lines = []
        for condition, members in slots:
            if condition is None:
                lines.append(members[0].text)
                continue
            yes, no = (
                indented(
                    self._nested(
                        [x for x in members if self._branches.branch[x.node][depth][1] == side],
                        depth + 1,
                    )
                )
                for side in (True, False)
            )
            test = self.boolean(self._term(condition)).within(Binding.RELATION)
            if yes and no:
                lines += [f"if {test} then", *yes, "else", *no, "end if;"]
            else:
                lines += [f"if {test if yes else f'not {test}'} then", *yes, *no, "end if;"]
        return lines

    def _term(self, node: int) -> Term:
        if node in self._terms:
            return self._terms[node]
        value, name = self.graph.value(node), self.graph.nodes[node].literal
        if value is None:
            return Term(name, is_boolean=name in self._booleans)
        if math.isnan(value):  # of a variable, or a tool would compute it and print no number
            reals = (x for x in self.graph.arguments if x not in self._booleans)
            return Term(f"{self._helpers.formula('invalid')}({next(reals, '0')})")
        finite = min(max(value, -LARGEST), LARGEST)
        return Term(number(finite), Binding.SUM if finite < 0.0 else Binding.ATOM)

    def _operation(self, node: int) -> Term:
        operation, operands, _ = self.graph.nodes[node]
        terms = list(map(self._term, operands))
        reads = frozenset().union(*(term.reads for term in terms))
        if operation == "choice":
            return self._choice(*terms)._replace(reads=reads)
        if operation in CONDITIONS:
            return self._condition(operation, terms)._replace(is_boolean=True, reads=reads)
        return self._arithmetic(node, list(map(self.real, terms)))._replace(reads=reads)

    def _choice(self, condition: Term, yes: Term, no: Term) -> Term:
        sides = (yes, no)
        is_boolean = any(x.is_boolean for x in sides) and all(
            x.is_boolean or x.text in ("0", "1") for x in sides
        )
        yes, no = map(self.boolean if is_boolean else self.real, sides)
        test = self.boolean(condition).within(Binding.OR)
        text = f"if {test} then {yes.within(Binding.OR)} else {no.text}"
        return Term(text, Binding.CHOICE, is_boolean)

    def _condition(self, operation: str, terms: list[Term]) -> Term:
        if operation == "not":
            return Term(f"not {self.boolean(terms[0]).within(Binding.RELATION)}", Binding.NOT)
        if operation in ("and", "or"):
            binding = Binding.AND if operation == "and" else Binding.OR
            return Term(
                f" {operation} ".join(self.boolean(x).within(binding) for x in terms), binding
            )
        if operation in ("eq", "ne") and "0" in (terms[0].text, terms[1].text):
            flag = next((x for x in terms if x.is_boolean), None)
            if flag:
                return flag if operation == "ne" else self._condition("not", [flag])
        forms = _RELATIONS_IN_EQUATIONS if self._in_equation else _RELATIONS
        text = forms[operation].format(*(self.real(x).within(Binding.SUM) for x in terms))
        return self._quiet(Term(text, Binding.RELATION))

    def _arithmetic(self, node: int, terms: list[Term]) -> Term:
        (operation, _, data), helpers = self.graph.nodes[node], self._helpers
        a, b = terms[0], terms[-1]
        if self._branches.needs_guard(node):
            return _call(helpers.formula(_GUARDS[operation]), terms)
        if operation in _INFIX:
            sign, binding = _INFIX[operation]
            return Term(f"{a.within(binding)}{sign}{b.within(binding + 1)}", binding)
        if operation == "neg":
            return Term(f"-{a.within(Binding.PRODUCT)}", Binding.SUM)
        if operation in ("sq", "pow"):
            exponent = "2" if operation == "sq" else b.within(Binding.ATOM)
            return Term(f"{a.within(Binding.ATOM)}^{exponent}", Binding.POWER)
        if operation in _BUILT_IN:
            return _call(helpers.built_in(_BUILT_IN[operation]), terms)
        if operation in _STEPPED:
            return self._quiet(_call(helpers.built_in(_STEPPED[operation]), terms))
        if isinstance(data, Data):
            function = helpers.search if operation == "row" else helpers.column
            return _call(function(data, data.values), terms)
        if not helpers.has_formula(operation):
            raise InputError(f"The equations use {operation}, which Modelica does not have.")
        return _call(helpers.formula(operation), terms)

    def _quiet(self, term: Term) -> Term:
        if not self._in_equation:  # a function makes no events
            return term
        return term._replace(text=f"noEvent({term.text})", binding=Binding.ATOM)


def _call(function: str, terms: Iterable[Term]) -> Term:
    return Term(f"{function}({', '.join(term.text for term in terms)})")


def _joined(declarations: list[str]) -> list[str]:
    """One line for each type."""
    names: dict[str, list[str]] = {}
    for kind, name in map(str.split, declarations):
        names.setdefault(kind, []).append(name)
    return [f"{kind} {', '.join(each)};" for kind, each in names.items()]
