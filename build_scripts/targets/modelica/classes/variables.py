"""The public variables of a class. Those with a common prefix become one connector."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from fmus.declare.units import display_unit
from media.quantities import Quantity

from ..printing.syntax import (
    Names,
    description,
    identifier,
    indented,
    literal,
    modifiers,
    number,
    string,
)

_ELEMENT = re.compile(r"(\w+)\[(\d+)\]")
_COLOURS = {"Real": "{0,0,127}", "Boolean": "{255,0,255}"}
_SOLID = "fillPattern=FillPattern.Solid"
_PITCH = 40  # between the connectors of an icon


@dataclass(frozen=True)
class Variable:
    """The quantity's `start` is a parameter's value, and else a first guess."""

    quantity: Quantity
    causality: str
    start: str = ""
    """For a state at the top of the class: the parameter that it starts from."""

    @property
    def type(self) -> str:
        return "Boolean" if isinstance(self.quantity.start, bool) else "Real"


@dataclass
class _Member:
    """A variable, or a group of members."""

    variable: Variable | None = None
    members: dict[str, "_Member"] = field(default_factory=dict)

    def causalities(self) -> list[str]:
        inner = [x for member in self.members.values() for x in member.causalities()]
        return [self.variable.causality] if self.variable else inner


class Variables:
    """`lines` declares them, with their connectors and an icon."""

    def __init__(
        self, variables: Iterable[Variable], names: Names, has_arrays: bool = True
    ) -> None:
        self._names, self._root, self._has_arrays = names, _Member(), has_arrays
        self._classes: dict[tuple[str, ...], str] = {}
        self._class_lines: list[str] = []
        self._arrays: set[int] = set()
        for variable in variables:
            member = self._root
            for word in variable.quantity.name.split("."):
                member = member.members.setdefault(word, _Member())
            member.variable = variable
        declared = self._declarations(self._root, "")
        sides = [[x for x, member in declared if _side(member) == side] for side in (-1, 1)]
        self._height = max(100, _PITCH * max(map(len, sides)) // 2)
        placed = {
            text: _placement(side, place, len(texts))
            for side, texts in zip((-1, 1), sides, strict=True)
            for place, text in enumerate(texts)
        }
        self.lines = [*self._class_lines, *(f"{x}{placed.get(x, '')};" for x, _ in declared)]

    def reference(self, name: str) -> str:
        """How an equation names a variable. An element with no array is a quoted name."""
        member, words = self._root, []
        for word in name.split("."):
            member = member.members[word]
            element = _ELEMENT.fullmatch(word) if id(member) in self._arrays else None
            words.append(f"{identifier(element[1])}[{element[2]}]" if element else identifier(word))
        return ".".join(words)

    def icon(self) -> str:
        """The annotation of the class."""
        box = f"{{{{-100,-{self._height}}},{{100,{self._height}}}}}"
        return (
            f"annotation(Icon(coordinateSystem(extent={box}), graphics={{Rectangle(extent={box}, "
            "fillColor={255,255,255}, fillPattern=FillPattern.Solid), "
            'Text(extent={{-90,-20},{90,20}}, textString="%name")}), '
            f"Diagram(coordinateSystem(extent={box})));"
        )

    def _declarations(self, group: _Member, prefix: str) -> list[tuple[str, _Member]]:
        kinds = {
            word: self._kind(member, prefix + word, () if prefix else group.members)
            for word, member in group.members.items()
        }
        declared = []
        for word, member in group.members.items():
            name, (kind, rest) = identifier(word), kinds[word]
            if self._has_arrays and (element := _ELEMENT.fullmatch(word)):
                words = [x for x in kinds if x.startswith(f"{element[1]}[")]
                whole = [f"{element[1]}[{i + 1}]" for i in range(len(words))]
                if element[1] not in kinds and all(kinds.get(x) == kinds[word] for x in whole):
                    self._arrays.add(id(member))
                    if word != whole[0]:
                        continue
                    name = f"{identifier(element[1])}[{len(words)}]"
                    rest = self._attributes(member, (), len(words))
            text = member.variable.quantity.description if member.variable else ""
            declared.append((f"{kind} {name}{rest}{description(text)}", member))
        return declared

    def _kind(self, member: _Member, name: str, siblings: Collection[str]) -> tuple[str, str]:
        """What stands before a member's name, and what after it."""
        if (variable := member.variable) is None:
            return self._group(member, name), ""
        rest = self._attributes(member, siblings)
        if variable.causality == "parameter":
            return f"parameter {variable.type}", rest
        title = f"{variable.type}{variable.causality.title()}"
        if (title,) not in self._classes:
            self._classes[title,] = self._names.fresh(title)
            colour = _COLOURS[variable.type]
            fill = colour if variable.causality == "input" else "{255,255,255}"
            self._class_lines.append(
                f"connector {self._classes[title,]} = {variable.causality} {variable.type} "
                "annotation(Icon(graphics={Polygon(points={{-100,100},{100,0},{-100,-100}}, "
                f"lineColor={colour}, fillColor={fill}, {_SOLID})}}));"
            )
        return self._classes[title,], rest

    def _attributes(self, member: _Member, siblings: Collection[str], size: int = 0) -> str:
        if (variable := member.variable) is None:
            return ""
        v, is_parameter = variable.quantity, variable.causality == "parameter"
        items = real_attributes(v, siblings) if variable.type == "Real" else []
        if variable.start:
            items += [f"start={variable.start}", "fixed=true"]
        elif v.start and not is_parameter:  # a 0 would vie with the guess at a connection's far end
            items.append(f"start={literal(v.start)}")
        text = modifiers(f"each {item}" if size else item for item in items)
        value = literal(0.0 if v.start is None else v.start)
        return f"{text} = {f'fill({value}, {size})' if size else value}" if is_parameter else text

    def _group(self, group: _Member, name: str) -> str:
        body = tuple(f"{text};" for text, _ in self._declarations(group, f"{name}."))
        if body not in self._classes:
            word = re.sub(r"\[.*", "", name.rpartition(".")[2])
            title = self._classes[body] = self._names.fresh(word[0].upper() + word[1:])
            lines = list(body)
            if "." not in name and _side(group):
                fill = "{0,127,255}" if _side(group) < 0 else "{255,255,255}"
                lines.append(
                    "annotation(Icon(graphics={Ellipse(extent={{-100,-100},{100,100}}, "
                    f"lineColor={{0,127,255}}, fillColor={fill}, {_SOLID})}}));"
                )
            kind = "connector" if _side(group) else "record"
            self._class_lines += [f"{kind} {title}", *indented(lines), f"end {title};"]
        return self._classes[body]


def real_attributes(v: Quantity, siblings: Collection[str] = ()) -> list[str]:
    """Unit, range and nominal value. A limit may be a parameter among the `siblings`."""
    units = {"unit": v.unit, "displayUnit": display_unit(v)}
    items = [f"{key}={string(unit)}" for key, unit in units.items() if unit]
    for key, limit in (("min", v.min), ("max", v.max), ("nominal", v.nominal)):
        if isinstance(limit, Quantity):
            items += [f"{key}={identifier(limit.name)}"] if limit.name in siblings else []
        elif limit is not None and abs(limit) < float("inf"):
            items.append(f"{key}={number(limit)}")
    return items


def _side(member: _Member) -> int:
    """-1 for the left of an icon, where things enter, 1 for the right, and 0 for a parameter."""
    flow = member.members.get("m_flow", member)
    signals = [x for x in flow.causalities() if x != "parameter"]
    return 0 if not signals else -1 if signals[0] == "input" else 1


def _placement(side: int, place: int, count: int) -> str:
    y = _PITCH * (count - 1) // 2 - _PITCH * place
    extent = f"{{{{{110 * side - 10},{y - 10}}},{{{110 * side + 10},{y + 10}}}}}"
    return f" annotation(Placement(transformation(extent={extent})))"
