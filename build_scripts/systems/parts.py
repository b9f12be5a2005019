"""Blocks and FMUs as a system sees them: variables, fluid ports, and what depends on what."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from fmus.declare.ports import Inlet, Port
from fmus.declare.units import Unit, parse_unit
from fmus.library.controls import Control
from media.quantities import Quantity, T_min

from ..compiler.declaration import Declaration
from ..compiler.unit_slips import check_units


@dataclass(frozen=True)
class Signal:
    """What a connection must know of a variable."""

    causality: str
    quantity: Quantity
    """Its unit is empty if an FMU declares none."""

    unit: Unit | None
    type: str = "Real"
    """Real, Integer, Boolean, String or Binary."""

    items: tuple[tuple[str, int], ...] = ()
    """The names and values of an enumeration."""

    def without_unit(self) -> "Signal":
        return replace(self, quantity=self.quantity.but(unit=""), unit=None)

    def with_unit_of(self, other: "Signal") -> "Signal":
        given = other.quantity
        quantity = self.quantity.but(unit=given.unit, difference=given.difference)
        return replace(self, quantity=quantity, unit=other.unit)


@dataclass(frozen=True)
class FluidPort:
    is_inlet: bool
    members: Mapping[str, str]
    """The causality of each member, such as `forward.T`."""

    declared: Port | None = None
    """None in an FMU, which names no medium."""

    @classmethod
    def among(
        cls, signals: Mapping[str, Signal], name: str, declared: Port | None = None
    ) -> "FluidPort":
        members = {
            full.removeprefix(f"{name}."): signal.causality
            for full, signal in signals.items()
            if full.startswith(f"{name}.") and signal.causality != "parameter"
        }
        is_inlet = isinstance(declared, Inlet) if declared else members["m_flow"] == "input"
        return cls(is_inlet, members, declared)

    @property
    def medium(self) -> str | None:
        return self.declared.medium_name if self.declared else None


@dataclass(eq=False)
class Part:
    """A block or an FMU. A system may use one under several names."""

    title: str
    signals: dict[str, Signal] = field(default_factory=dict)
    ports: dict[str, FluidPort] = field(default_factory=dict)

    def feedthrough(self, output: str) -> list[str] | None:
        """The inputs that act on an output at once, or None if the part does not say."""
        raise NotImplementedError

    def direct_inputs(self, output: str) -> list[str]:
        """Those that may act at once, which are all if the part does not say."""
        declared = self.feedthrough(output)
        return self.names("input") if declared is None else declared

    @cached_property
    def all_direct_inputs(self) -> set[str]:
        return {name for output in self.names("output") for name in self.direct_inputs(output)}

    def constant(self, port: str, key: str) -> str:
        """The parameter that holds a constant of a port's medium, if there is one."""
        # A part with two media marks the constants of its second side.
        is_second = port.endswith("2") and f"{T_min.name}_2" in self.signals
        name = f"{key}_2" if is_second else key
        return name if name in self.names("parameter") else ""

    def names(self, causality: str) -> list[str]:
        return [name for name, signal in self.signals.items() if signal.causality == causality]


class BlockPart(Part):
    def __init__(self, declaration: Declaration) -> None:
        check_units(declaration)
        self.declaration, self.block = declaration, declaration.block
        super().__init__(self.block.name)
        for entry in self.block.table.with_causality("input", "parameter", "output"):
            v, causality = entry.quantity, entry.role.causality
            type_name = "Boolean" if entry.is_boolean else "Real"
            self.signals[v.name] = Signal(
                causality, v, parse_unit(v.unit) if v.unit else None, type_name
            )
        self.ports = {p.name: FluidPort.among(self.signals, p.name, p) for p in self.block.ports}

    @property
    def unit_groups(self) -> list[Sequence[str]]:
        """The variables that have no unit, in groups that take one together."""
        groups = list(self.block.same_unit) if isinstance(self.block, Control) else []
        starts, taken = self.block.table.starts, {name for group in groups for name in group}
        alone = [
            x
            for x in self.block.table.listed
            if not (x.quantity.unit or x.owner or x.name in taken)
        ]
        return groups + [[x.name, starts.get(x.name, x.name)] for x in alone]

    def feedthrough(self, output: str) -> list[str]:
        needed = self.declaration.trace.dependencies(output)
        return [name for name in needed if self.block.table[name].role.causality == "input"]
