"""Fluid ports, whose variables are named as in `Buildings.Fluid.FMI`."""

import re
from dataclasses import KW_ONLY, dataclass
from functools import cache
from typing import Any

from media import Medium, TabulatedLiquid
from media import quantities as q
from media.limits import quietly
from media.ops import Real
from media.quantities import Quantity

from .names import Members

_MEMBER = re.compile(r"\.(?:m_flow|p|(?:forward|backward)\.\w+)$")


@dataclass(frozen=True)
class Port:
    """`m_flow` is positive from an outlet to an inlet. `forward` flows then, else `backward`.

    `m_flow` and `p` are outputs of an outlet and inputs of an inlet, unless they are `turned`.
    """

    name: str
    medium: Medium[Any] | type[Medium[Any]]
    _: KW_ONLY
    p: bool = True
    backward: bool = True
    turned: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not (isinstance(self.turned, tuple) and set(self.turned) <= {"m_flow", "p"}):
            raise ValueError(
                f'Only ("m_flow",), ("p",) or both can be turned, not {self.turned!r}.'
            )

    @property
    def medium_name(self) -> str:
        """The name of the medium's class."""
        return (self.medium if isinstance(self.medium, type) else type(self.medium)).__name__

    def carries_same_as(self, other: "Port") -> bool:
        """Whether the two media have the same properties, whatever their names."""
        return _fingerprint(self.medium) == _fingerprint(other.medium)

    @property
    def inputs(self) -> list[Quantity]:
        """The members that come into the block."""
        return self._downstream() if isinstance(self, Inlet) else self._upstream()

    @property
    def outputs(self) -> list[Quantity]:
        """The members that the block gives."""
        variables = self._upstream() if isinstance(self, Inlet) else self._downstream()
        return [variable.but(start=None) for variable in variables]

    def _downstream(self) -> list[Quantity]:
        return [*self._hydraulic(is_turned=False), *self._carried("forward", "positive")]

    def _upstream(self) -> list[Quantity]:
        carried = self._carried("backward", "negative") if self.backward else []
        return [*self._hydraulic(is_turned=True), *carried]

    def _hydraulic(self, is_turned: bool) -> list[Quantity]:
        m_flow = Quantity(
            "m_flow", "kg/s", "Mass flow from outlet to inlet", start=0.0, nominal=1.0
        )
        pressure = [q.p.but(start=self.medium.p_default)] if self.p else []
        own = [v for v in (m_flow, *pressure) if (v.name in self.turned) == is_turned]
        return [v.but(name=f"{self.name}.{v.name}") for v in own]

    def _carried(self, direction: str, sign: str) -> list[Quantity]:
        carried = [q.T.but(start=self.medium.T_default)]
        if len(self.medium.substance_names) > 1:
            carried.append(q.X.but(name="X_w", start=self.medium.reference_X[0]))
        return [
            v.but(
                name=f"{self.name}.{direction}.{v.name}",
                description=f"{v.description}, if the flow is {sign}",
            )
            for v in carried
        ]


class Inlet(Port):
    """A port with the inputs `m_flow`, `p` and `forward.*`, and the outputs `backward.*`."""


class Outlet(Port):
    """A port with the outputs `m_flow`, `p` and `forward.*`, and the inputs `backward.*`."""


@cache
def _fingerprint(medium: Medium[Any] | type[Medium[Any]]) -> object:
    """Without the medium's parameters, which each part has for itself."""
    cls = medium if isinstance(medium, type) else type(medium)
    try:
        fluid = medium if isinstance(medium, TabulatedLiquid) else cls.example()
    except TypeError:  # it takes arguments, and has no example
        return cls.__name__
    if isinstance(fluid, TabulatedLiquid):
        return fluid.columns
    with quietly():
        low, high = fluid.temperature_range(fluid.set_state_pTX(cls.p_default, fluid.T_default))
        ends = max(low + 0.1, fluid.T_default - 10.0), min(high - 0.1, fluid.T_default + 50.0)
        states = [fluid.set_state_pTX(cls.p_default, T) for T in ends]
    functions = (fluid.density, fluid.specific_enthalpy, fluid.dynamic_viscosity)
    return [function(state) for function in functions for state in states]


def is_port_member(name: str) -> bool:
    """Told by the name alone, so that it holds for other makers' FMUs too."""
    return bool(_MEMBER.search(name))


def stream_port(name: str) -> str:
    """The port of a variable such as `inlet.forward.T`, and nothing for any other."""
    match = re.fullmatch(r"(.+)\.(?:forward|backward)\.\w+", name)
    return match[1] if match else ""


def is_backward(name: str) -> bool:
    """Whether the variable is one that a port carries when its flow is negative."""
    return ".backward." in name


def pass_through(inlet: Members, outlet: Members) -> dict[str, Real]:
    """The outputs of two ports between which nothing changes. Override those that do:

    pass_through(inlet, outlet) | {"outlet.p": inlet.p - dp}
    """
    return {
        far._prefix + name.removeprefix(near._prefix): value
        for near, far in ((inlet, outlet), (outlet, inlet))
        for name, value in near._values.items()
        if name.startswith(f"{near._prefix}.")
    }
