"""A system taken apart into single variables. Each connection is checked as it is made."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from fmus.declare.names import did_you_mean, is_plain
from fmus.declare.ports import is_backward
from fmus.declare.units import UnitError, parse_unit

from ..errors import InputError
from ..inputs import Wanted, parse_value
from ..support.phrases import listed
from .parts import BlockPart, FluidPort, Part, Signal
from .scales import SAME, Scale, conversion


class Pin(NamedTuple):
    """A variable of a block or an FMU, however deep that lies in systems of systems."""

    part: str
    name: str

    def __str__(self) -> str:
        return f"{self.part}.{self.name}"


class Tap(NamedTuple):
    """A pin, and the scale in the direction in which the value flows."""

    pin: Pin
    scale: Scale = SAME


class Connection(NamedTuple):
    source: str
    target: str
    is_fluid: bool


class Point(NamedTuple):
    """Ports that are joined. Two that fit need no `part` between them."""

    ports: list[Pin]
    part: str = ""
    free: Mapping[Pin, str] = {}
    """The part's inputs that must be solved for, each with the variable that it stands for."""

    mismatches: Sequence[Pin] = ()
    """The part's outputs that must be zero."""

    has_pressure: bool = False


@dataclass(frozen=True)
class Exposed:
    """A variable of the system: the pin that an output shows, or those that a known feeds."""

    signal: Signal
    taps: tuple[Tap, ...]
    setting: Any = None


@dataclass
class Wiring:
    """Parts and pins have the names that they have in the outermost system."""

    name: str
    description: str = ""
    parts: dict[str, Part] = field(default_factory=dict)
    links: dict[Pin, Tap] = field(default_factory=dict)
    """For each connected input, the output that feeds it."""

    variables: dict[str, Exposed] = field(default_factory=dict)
    ports: dict[str, FluidPort] = field(default_factory=dict)
    port_pins: dict[str, Pin] = field(default_factory=dict)
    """The port of a block or an FMU that each of the `ports` stands for."""

    taken: dict[str, str] = field(default_factory=dict)
    """The inputs and ports that are connected, each with its other end."""

    children: dict[str, "Wiring"] = field(default_factory=dict)
    """The parts as declared, where a system counts as one."""

    connections: list[Connection] = field(default_factory=list)
    """As declared."""

    points: list[Point] = field(default_factory=list)

    starts: dict[Pin, Any] = field(default_factory=dict)
    """Start values that a package gives to any variable. Settings take precedence."""

    unitless: dict[Pin, frozenset[Pin]] = field(default_factory=dict)
    """The variables of blocks that have no unit yet, each with all that will take the same."""

    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of_part(cls, path: str, part: Part) -> "Wiring":
        variables = {n: Exposed(x, (Tap(Pin(path, n)),)) for n, x in part.signals.items()}
        wiring = cls(part.title, parts={path: part}, variables=variables, ports=part.ports)
        wiring.port_pins = {name: Pin(path, name) for name in part.ports}
        for names in part.unit_groups if isinstance(part, BlockPart) else ():
            group = frozenset(Pin(path, name) for name in names)
            wiring.unitless |= dict.fromkeys(group, group)
        return wiring

    @property
    def fmu_parts(self) -> list[str]:
        return [path for path, part in self.parts.items() if not isinstance(part, BlockPart)]

    def open_inputs(self) -> list[str]:
        """A warning of the parts' inputs that nothing feeds, if there are any."""
        names = [
            name
            for name, known in self.of_causality("input").items()
            if name.partition(".")[0] in self.children and not is_backward(name)
        ]
        advice = "keep their start unless the host sets them"
        return (
            [f"System {self.name}: these inputs are open, and {advice}: {listed(names)}."]
            if names
            else []
        )

    def likely_slips(self) -> list[str]:
        """Warnings of the system's own names that look like a part's variable, such as `room_T`."""
        warnings = []
        for source, target, _ in self.connections:
            for own, causality in ((source, "output"), (target, "input")):
                part = next((x for x in self.children if own.startswith(f"{x}_")), None)
                if part and "." not in own:
                    meant = [
                        x
                        for x in (*self.of_causality(causality), *self.ports)
                        if x.startswith(f"{part}.")
                    ]
                    others = [x for x in meant if x not in (source, target) and x not in self.taken]
                    if hint := did_you_mean(
                        own.replace(f"{part}_", f"{part}.", 1), others, cutoff=0.9
                    ):
                        warnings.append(
                            f"System {self.name}: {own} becomes a name of its own.{hint}"
                        )
        return warnings

    def of_causality(self, causality: str) -> dict[str, Exposed]:
        return {n: x for n, x in self.variables.items() if x.signal.causality == causality}

    def value(self, name: str) -> Any:
        """The setting of an input or a parameter, or else its start."""
        known = self.variables[name]
        return known.signal.quantity.start if known.setting is None else known.setting

    def add(self, name: str, inner: "Wiring") -> None:
        """Take in a part, whose variables become the system's as `name.variable`."""
        self.children[name] = inner
        self.warnings += inner.warnings
        self.parts |= inner.parts
        self.links |= inner.links
        self.unitless |= inner.unitless
        self.points += inner.points
        self.variables |= {f"{name}.{n}": x for n, x in inner.variables.items()}
        self.ports |= {f"{name}.{n}": x for n, x in inner.ports.items()}
        self.port_pins |= {f"{name}.{n}": x for n, x in inner.port_pins.items()}
        self.taken |= {f"{name}.{n}": f"{name}.{x}" for n, x in inner.taken.items()}

    def add_undeclared(self, name: str, path: str, part: Part) -> None:
        """Take in a part that the system needs, and that is none of its `children`."""
        self.add(name, Wiring.of_part(path, part))
        del self.children[name]

    def connect(self, left: str, right: str) -> None:
        """Join two ports or two variables. A name with no part becomes the system's own."""
        own = [name for name in (left, right) if self._is_own(name)]
        if len(own) == 2:
            raise InputError("Neither end names a part. Write one of them as part.variable.")
        ports = [name for name in (left, right) if name in self.ports and name not in own]
        if ports and own:
            self.expose_port(own[0], ports[0], own == [left])
        elif len(ports) == 2:
            self.check_same_medium(left, right)
            self.points.append(Point([self.port_pins[left], self.port_pins[right]]))
            self.link_ports(left, right)
        elif ports:
            examples = listed(f"{ports[0]}.{member}" for member in self.ports[ports[0]].members)
            raise InputError(
                f"{ports[0]} is a port, and the other end a variable. Connect two ports, or take "
                f"one of {examples}."
            )
        elif own == [left]:
            self.expose_input(left, right)
        elif own:
            self.expose_output(left, right)
        else:
            self.join(left, right)
        self.connections.append(Connection(left, right, bool(ports)))

    def join(self, left: str, right: str, scale: Scale | None = None) -> None:
        """Feed an input from an output. `scale` takes the place of the conversion of units."""
        self._share_unit(left, right)
        source = self._output(left, right)
        target = self._take_input(right, left)
        scale = scale or conversion(source.signal, target.signal, (left, right))
        for pin, onward in target.taps:
            self.links[pin] = Tap(source.taps[0].pin, source.taps[0].scale.then(scale).then(onward))

    def expose_input(self, name: str, right: str, scale: Scale | None = None) -> None:
        """Feed an input from one of the system's own, which is like the first that it feeds."""
        if name in self.ports or (name in self.variables and self._causality(name) == "output"):
            raise InputError(f"{name} names something else in the system already. Rename one.")
        has_unit = name not in self.variables or self.variables[name].signal.quantity.unit
        self._share_unit(name, right)
        target = self._take_input(right, name)
        own = self.variables.get(name, replace(target, taps=()))
        if not has_unit and (target.signal.quantity.unit or target.signal.type == "Boolean"):
            own = replace(own, signal=target.signal)  # with its start and its range too
        scale = scale or conversion(own.signal, target.signal, (name, right))
        taps = (Tap(pin, scale.then(onward)) for pin, onward in target.taps)
        self.variables[name] = replace(own, taps=(*own.taps, *taps))

    def expose_output(self, left: str, name: str) -> None:
        source = self._output(left, name)
        if name in self.variables or name in self.ports:
            raise InputError(
                f"The system has a variable or port {name} already. Give this output another name."
            )
        self.variables[name] = source

    def set(self, name: str, value: Any) -> None:
        """Give a parameter its start, or make an input constant, and so a parameter."""
        if name in self.taken and name not in self.ports:
            raise InputError(
                f"{name} is fed twice: by {self.taken[name]} and by a setting. Remove one of them."
            )
        if name not in self.variables:
            raise self._unknown(
                name, (*self.of_causality("input"), *self.of_causality("parameter"))
            )
        known = self.variables[name]
        if known.signal.causality == "output":
            start = f"{name}_start"
            fix = f"Set {start}." if start in self.variables else "Set an input or a parameter."
            raise InputError(f"{name} is an output. {fix}")
        signal = replace(known.signal, causality="parameter")
        self.variables[name] = replace(known, signal=signal, setting=_value(name, signal, value))

    def _share_unit(self, *names: str) -> None:
        """Let an end that has no unit take that of the other, now or once that has one."""
        ends = [self.variables.get(name) for name in names]
        reals = [end for end in ends if end and end.signal.type == "Real"]
        if len(reals) < 2:
            return
        group = frozenset().union(*(self.unitless.get(end.taps[0].pin, ()) for end in reals))
        giver = next(
            (end.signal for end in reals if end.signal.quantity.unit and end.signal.unit), None
        )
        if giver is None or not _is_named(giver):
            self.unitless |= dict.fromkeys(group, group)
            return
        self.unitless = {pin: x for pin, x in self.unitless.items() if pin not in group}
        for name, exposed in self.variables.items() if group else ():
            if exposed.taps[0].pin in group:
                self.variables[name] = replace(exposed, signal=exposed.signal.with_unit_of(giver))

    def _is_own(self, name: str) -> bool:
        if name in self.children:
            inside = [x for x in (*self.ports, *self.variables) if x.startswith(f"{name}.")]
            raise InputError(
                f"{name} is a part. Name one of its ports or variables: {listed(inside, 6)}."
            )
        if "." not in name and (name == "time" or not is_plain(name)):
            raise InputError(
                f"{name!r} is no valid name: use letters, digits and underscores, not 'time'."
            )
        if "." in name and not any(name in x for x in (self.variables, self.ports, self.taken)):
            raise self._unknown(name, (*self.variables, *self.ports, *self.taken))
        return "." not in name

    def _unknown(self, name: str, known: Iterable[str]) -> InputError:
        part, dot, rest = name.partition(".")
        if dot and part not in self.children:
            return InputError(
                f"There is no part {part!r}.{did_you_mean(part, self.children)} "
                f"The parts are: {listed(self.children)}."
            )
        inside = [x.partition(".")[2] for x in known if x.startswith(f"{part}.")]
        if dot and inside:
            hint = did_you_mean(rest, inside, f"{part}.")
            return InputError(f"{part} ({self.children[part].name}) has no {rest!r}.{hint}")
        return InputError(f"There is no {name!r}.{did_you_mean(name, known)}")

    def _causality(self, name: str) -> str:
        return self.variables[name].signal.causality if name in self.variables else "input"

    def _output(self, name: str, other: str) -> Exposed:
        if (causality := self._causality(name)) == "output":
            return self.variables[name]
        if self._causality(other) == "output":
            fix = "A connection goes from an output to an input, so swap the two."
        elif "." not in other:
            fix = f"To make {other} an input of the system, swap the two."
        else:
            fix = (
                f'To give both one value, feed each from an input of the system: ("u", "{other}").'
            )
        raise InputError(
            f"{name} is {'an' if causality == 'input' else 'a'} {causality}, not an output. {fix}"
        )

    def _take_input(self, name: str, feeder: str) -> Exposed:
        if name in self.taken:
            raise InputError(
                f"{name} is fed twice: by {self.taken[name]} and by {feeder}. Remove one of them, "
                "or combine them in a block."
            )
        if self._causality(name) == "output":
            fix = "Put an input on the right."
            if "." not in feeder:
                fix = f"To make {feeder} an output of the system, swap the two."
            raise InputError(f"{name} is an output, and cannot be fed. {fix}")
        if self._causality(name) == "parameter":
            raise InputError(f"{name} is a parameter or has a setting. Give its value in settings.")
        self.taken[name] = feeder
        return self.variables.pop(name)

    def _take_port(self, name: str, other: str) -> FluidPort:
        if name in self.taken:
            raise InputError(
                f"{name} is connected to {self.taken[name]} within its own system already. To "
                "reach it from outside, connect it to a port of that system."
            )
        self.taken[name] = other
        return self.ports[name]

    def check_same_medium(self, left: str, right: str) -> None:
        one, other = self.ports[left], self.ports[right]
        is_moist = ["forward.X_w" in port.members for port in (one, other)]
        media = [
            port.medium or ("moist air" if moist else "a fluid without X_w")
            for port, moist in zip((one, other), is_moist, strict=True)
        ]
        differ = (
            one.declared and other.declared and not one.declared.carries_same_as(other.declared)
        )
        if is_moist[0] != is_moist[1] or differ:
            second = f"another {media[1]}" if media[0] == media[1] else media[1]
            raise InputError(
                f"{left} carries {media[0]}, and {right} {second}. Take parts of one medium, or "
                "put a heat exchanger between them."
            )

    def link_ports(self, one: str, other: str) -> None:
        """`p` and `backward` are optional: an input that has no counterpart stays open."""
        ports = self._take_port(one, other), self._take_port(other, one)
        for member, causality in ports[0].members.items():
            if member in ports[1].members:
                source, target = (one, other) if causality == "output" else (other, one)
                self.join(f"{source}.{member}", f"{target}.{member}")

    def expose_port(self, name: str, inner: str, is_fed: bool) -> None:
        if name in self.ports or name in self.variables:
            raise InputError(f"The system has a variable or port {name} already. Rename one.")
        port = self._take_port(inner, name)
        if port.is_inlet != is_fed:
            raise InputError("A connection goes from an outlet to an inlet, so swap the two.")
        for member, causality in port.members.items():
            if causality == "input":
                self.expose_input(f"{name}.{member}", f"{inner}.{member}")
            else:
                self.expose_output(f"{inner}.{member}", f"{name}.{member}")
        self.ports[name], self.port_pins[name] = port, self.port_pins[inner]


def _is_named(signal: Signal) -> bool:
    """Whether a block can declare the unit, which another maker's FMU may have defined itself."""
    try:
        return parse_unit(signal.quantity.unit) == signal.unit
    except UnitError:
        return False


def _value(name: str, signal: Signal, value: Any) -> Any:
    if signal.type in ("String", "Binary"):
        return str(value)
    if signal.type == "Boolean":
        return bool(parse_value(str(value), Wanted(name, None, "boolean")))
    if str(value) in (items := dict(signal.items)):
        return items[str(value)]
    if signal.type == "Integer":
        return int(parse_value(str(value), Wanted(name, None, "integer")))
    quantity = signal.quantity
    return parse_value(
        str(value), Wanted(name, quantity.unit or None, difference=quantity.difference)
    )
