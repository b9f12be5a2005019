"""A system as a Modelica model, whose parts are its components."""

from collections.abc import Iterable
from typing import NamedTuple

from ....systems.parts import BlockPart
from ....systems.scales import SAME, Scale
from ....systems.wiring import Exposed, Pin, Wiring
from ..printing.syntax import Names, description, identifier, indented, literal, modifiers, number
from .blocks import BlockClass
from .variables import Variable, Variables


class _Source(NamedTuple):
    """A variable by its name in the system, and the scale from it to what it feeds."""

    name: str
    scale: Scale
    is_boolean: bool


class SystemClass:
    """`prefix` is the path of a system within the outermost one, such as `plant.`."""

    def __init__(self, wiring: Wiring, outer: Iterable[str] = (), prefix: str = "") -> None:
        self.wiring, self._prefix = wiring, prefix
        self.description = wiring.description or f"A system of {', '.join(wiring.children)}"
        self._children = dict(wiring.children)
        for path, part in wiring.parts.items():  # a network has parts that none declared
            name = path.removeprefix(prefix).partition(".")[0]
            self._children.setdefault(name, Wiring.of_part(path, part))
        self._own = {n: x for n, x in wiring.variables.items() if not self._is_in_a_part(n)}
        scope = [*outer, wiring.name, *self._children, *self._own]
        self._names = Names(scope)
        self.variables = Variables(map(self._variable, self._own), self._names)
        made: dict[int, BlockClass] = {}
        self.classes: dict[str, BlockClass | SystemClass] = {}
        for name, child in self._children.items():
            if child.children:
                self.classes[name] = SystemClass(child, scope, f"{prefix}{name}.")
                continue
            (part,) = child.parts.values()
            assert isinstance(part, BlockPart)
            if id(part.block) not in made:
                made[id(part.block)] = BlockClass(part.declaration, scope)
            self.classes[name] = made[id(part.block)]
        self._modifiers: dict[str, list[str]] = {name: [] for name in self._children}
        self._equations: list[str] = []
        self._wire()
        self._body = self._components()

    def lines(self, name: str) -> list[str]:
        return [
            f"model {identifier(name)}{description(self.description)}",
            *indented([*self.variables.lines, *self._body]),
            *["", "equation", *indented([*self._equations, self.variables.icon()])],
            f"end {identifier(name)};",
        ]

    def reference(self, name: str) -> str:
        """How an equation names a variable of the system, or one of a part."""
        if not self._is_in_a_part(name):
            return self.variables.reference(name)
        part, _, rest = name.partition(".")
        return f"{identifier(part)}.{self.classes[part].reference(rest)}"

    def is_bound(self, name: str) -> bool:
        """Whether an input has a value until a modifier gives it another, as one of a part has."""
        is_setting = self.wiring.variables[name].signal.causality == "parameter"
        return is_setting or self._is_in_a_part(name)

    def _is_in_a_part(self, name: str) -> bool:
        return "." in name and name.partition(".")[0] in self._children

    def _variable(self, name: str) -> Variable:
        signal = self._own[name].signal
        start = signal.quantity.start if signal.causality == "output" else self.wiring.value(name)
        # A limit that is a parameter lies in the part, which checks it.
        limits = {x: getattr(signal.quantity, x) for x in ("min", "max")}
        numbers = {key: x if isinstance(x, int | float) else None for key, x in limits.items()}
        return Variable(signal.quantity.but(name=name, start=start, **numbers), signal.causality)

    def _components(self) -> list[str]:
        titles: dict[tuple[str, ...], str] = {}
        components, classes = [""], []
        for name, inner in self.classes.items():
            text = tuple(inner.lines("any"))
            if text not in titles:
                title = self._children[name].name
                is_free = title not in self._names
                titles[text] = self._names.fresh(title if is_free else f"{title}_{name}")
                classes += ["", *inner.lines(titles[text])]
            components.append(
                f"{titles[text]} {identifier(name)}{modifiers(self._modifiers[name])};"
            )
        return [*components, *classes]

    def _wire(self) -> None:
        own_feeds = {
            pin: _Source(name, scale, x.signal.type == "Boolean")
            for name, x in self._own.items()
            if x.signal.causality != "output"
            for pin, scale in x.taps
        }
        # A point has the constants of its medium from one of the parts that it joins.
        points = {point.part for point in self.wiring.points}
        own_feeds |= {
            pin: _Source(name, scale, False)
            for name, x in self.wiring.of_causality("parameter").items()
            for pin, scale in x.taps
            if pin.part in points and pin.part.removeprefix(self._prefix) in self._children
        }
        signals: dict[str, tuple[_Source, bool]] = {}
        for part, child in self._children.items():
            for name, known in child.variables.items():
                if known.signal.causality == "output":
                    continue
                full, (pin, onward) = f"{part}.{name}", known.taps[0]
                source = self._output(*self.wiring.links[pin]) if pin in self.wiring.links else None
                source = source or own_feeds.get(pin)
                if source is None:
                    self._set(part, name, known)
                    continue
                back = Scale(1.0 / onward.factor, -onward.offset / onward.factor)
                source = source._replace(scale=source.scale.then(back))
                is_boolean = known.signal.type == "Boolean"
                if self.classes[part].is_bound(name):
                    self._bind(part, name, self._value(source, is_boolean))
                else:
                    signals[full] = source, is_boolean
        for name, exposed in self._own.items():
            if exposed.signal.causality == "output":
                signals[name] = self._output(*exposed.taps[0]), exposed.signal.type == "Boolean"
        self._connect(signals)

    def _output(self, pin: Pin, scale: Scale) -> _Source:
        is_boolean = self.wiring.parts[pin.part].signals[pin.name].type == "Boolean"
        return _Source(str(pin).removeprefix(self._prefix), scale, is_boolean)

    def _set(self, part: str, name: str, known: Exposed) -> None:
        """A setting, or the start of an input that nothing feeds."""
        full = f"{part}.{name}"
        value = self.wiring.value(full) if full in self.wiring.variables else None
        before = self._children[part].value(name)
        value = before if value is None else value
        if value != before or not self.classes[part].is_bound(name):
            is_boolean = known.signal.type == "Boolean"
            self._bind(part, name, literal(bool(value) if is_boolean else float(value or 0.0)))

    def _bind(self, part: str, name: str, value: str) -> None:
        self._modifiers[part].append(f"{self.classes[part].reference(name)}={value}")

    def _value(self, source: _Source, as_boolean: bool) -> str:
        text, factor, offset = self.reference(source.name), source.scale.factor, source.scale.offset
        if source.is_boolean != as_boolean:
            return f"if {text} then 1 else 0" if source.is_boolean else _unless_zero(text)
        text = text if factor == 1.0 else f"{number(factor)}*{text}"
        return f"{text} {'+' if offset > 0.0 else '-'} {number(abs(offset))}" if offset else text

    def _connect(self, signals: dict[str, tuple[_Source, bool]]) -> None:
        plain = {
            target: source.name
            for target, (source, is_boolean) in signals.items()
            if source.scale == SAME and source.is_boolean == is_boolean
            if self._is_connector(source.name) and self._is_connector(target)
        }
        done: set[str] = set()
        for flow in (name for name in plain if name.endswith(".m_flow")):
            left, right = (name.removesuffix(".m_flow") for name in (plain[flow], flow))
            first, second = self._members(left), self._members(right)
            pairs = [(f"{left}.{member}", f"{right}.{member}") for member in first]
            fits = all(plain.get(a) == b or plain.get(b) == a for a, b in pairs)
            if first and first == second and fits:
                self._equations.append(f"connect({self.reference(left)}, {self.reference(right)});")
                done.update(name for pair in pairs for name in pair if plain.get(name) in pair)
        for target, (source, is_boolean) in signals.items():
            if target in done:
                continue
            if target in plain:
                ends = f"{self.reference(source.name)}, {self.reference(target)}"
                self._equations.append(f"connect({ends});")
            else:
                value = self._value(source, is_boolean)
                self._equations.append(f"{self.reference(target)} = {value};")

    def _is_connector(self, name: str) -> bool:
        """`connect` takes one of the class or of a component, and none that lies deeper."""
        if not self._is_in_a_part(name):
            return self._own[name].signal.causality != "parameter"
        part, _, rest = name.partition(".")
        inner = self.classes[part]
        return isinstance(inner, BlockClass) or not inner._is_in_a_part(rest)

    def _members(self, port: str) -> set[str]:
        """Of a port of the class or of a component. What is no port has none."""
        if not self._is_in_a_part(port):
            return {x.removeprefix(f"{port}.") for x in self._own if x.startswith(f"{port}.")}
        part, _, name = port.partition(".")
        names = self._children[part].variables
        return {x.removeprefix(f"{name}.") for x in names if x.startswith(f"{name}.")}


def _unless_zero(text: str) -> str:
    """A relation with 0 itself would stick, since tools give each a small dead band."""
    return f"(if noEvent({text} < 0 or {text} > 0) then 1 else 0) > 0.5"
