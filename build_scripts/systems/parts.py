"""Blocks and FMUs as a system sees them: variables, fluid ports, and what depends on what."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from fmus.declare.block import is_switch
from fmus.declare.ports import Inlet, Port
from fmus.declare.units import Unit, parse_unit
from media.limits import listening
from media.quantities import Quantity

from ..compiler.declaration import Declaration
from ..compiler.tracing.unit_slips import check_units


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
        return replace(self, quantity=self.quantity.but(unit=other.quantity.unit), unit=other.unit)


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

    def names(self, causality: str) -> list[str]:
        return [name for name, signal in self.signals.items() if signal.causality == causality]


class BlockPart(Part):
    def __init__(self, declaration: Declaration) -> None:
        check_units(declaration)
        self.declaration, self.block = declaration, declaration.block
        super().__init__(self.block.name)
        groups = {
            "input": self.block.all_inputs,
            "parameter": self.block.all_parameters,
            "output": self.block.all_outputs,
        }
        for causality, variables in groups.items():
            for v in variables:
                kind = "Boolean" if is_switch(v) else "Real"
                self.signals[v.name] = Signal(causality, v, parse_unit(v.unit), kind)
        self.ports = {p.name: FluidPort.among(self.signals, p.name, p) for p in self.block.ports}

    @cached_property
    def function(self) -> Any:
        """The block's results from its arguments, as a CasADi function that checks nothing."""
        import casadi

        from ..compiler.tracing.symbols import strict_symbols

        symbols = {v.name: casadi.SX.sym(v.name) for v in self.block.arguments}
        with self.declaration.blaming_the_line(), listening(), strict_symbols():
            results = casadi.vertcat(*map(casadi.SX, self.block.output_values(symbols)))
        arguments = casadi.vertcat(*symbols.values())
        return casadi.Function("part", [arguments], [casadi.densify(results)])

    def feedthrough(self, output: str) -> list[str]:
        return self._feedthrough[output]

    @cached_property
    def _feedthrough(self) -> dict[str, list[str]]:
        inputs, results = self.block.all_inputs, self.block.results
        found: dict[str, list[str]] = {v.name: [] for v in results}
        for row, column in zip(*self.function.jac_sparsity(0, 0).get_triplet(), strict=True):
            if column < len(inputs):
                found[results[row].name].append(inputs[column].name)
        return found
