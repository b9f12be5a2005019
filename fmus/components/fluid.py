"""What the components share: a medium's parameters, and its states at the ports."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from functools import cached_property
from numbers import Integral
from typing import Any

from media import Medium, State
from media import quantities as q
from media.components import M_FLOW_SMALL
from media.limits import quietly, reject
from media.medium import S
from media.ops import Real, fabs, where
from media.quantities import Quantity

from ..declare.block import Block
from ..declare.ports import Inlet, Outlet, Port
from ..library.properties import MediumClass, medium_factory, medium_parameters

Values = Mapping[str, Real]

_MOST_OF_A_KIND = 500
# Weather that is given by its humidity ratio, as in Buildings' examples, can be well past
# saturation. This limit is only there to catch a value in per cent.
_PHI_MAX = 1.5

TWO_PORTS = ("inlet", "outlet")

given_flow = Quantity("m_flow", "kg/s", "Mass flow out of the outlet", start=0.0, nominal=1.0)
m_flow_small = Quantity(
    "m_flow_small", "kg/s", "Flow below which the component fades out", start=M_FLOW_SMALL, min=0.0
)


def heat_flow(name: str, description: str, **attributes: Any) -> Quantity:
    return Quantity(name, "W", description, nominal=1e3, **attributes)


def water_flow(name: str, description: str, **attributes: Any) -> Quantity:
    return Quantity(name, "kg/s", description, nominal=1e-3, display_unit="g/s", **attributes)


def fraction(name: str, description: str, start: float) -> Quantity:
    return Quantity(name, "1", description, start=start, nominal=1.0, min=0.0, max=1.0)


def signal(description: str, start: float) -> Quantity:
    """`y`, from 0 to 1. Its range leaves room for a solver's error, but not for per cent."""
    return Quantity("y", "1", description, start=start, nominal=1.0, min=-0.01, max=1.01)


def surroundings(name: str, description: str) -> Quantity:
    """A temperature that is not the fluid's. Its minimum catches a value in °C."""
    return q.T.but(name=name, description=description, start=293.15, min=150.0)


def conductance(name: str, description: str) -> Quantity:
    return Quantity(name, "W/K", description, start=0.0, nominal=10.0, min=0.0)


def count(name: str, number: int) -> int:
    """A number of ports or layers."""
    if not (isinstance(number, Integral) and 1 <= number <= _MOST_OF_A_KIND):
        raise ValueError(
            f"{name} must be a whole number from 1 to {_MOST_OF_A_KIND}, not {number!r}."
        )
    return int(number)


class Fluid:
    """A medium as a block sees it. `suffix` sets the parameters of a second medium apart."""

    def __init__(self, name: str, medium_class: MediumClass, suffix: str = "") -> None:
        self.name, self.medium_class = name, medium_class
        self.example = medium_class.example()
        self.is_air = self.example.nXi > 0
        side = ", on side 2" if suffix else ""
        self.parameters = {
            key: v.but(name=key + suffix, description=v.description + side)
            for key, v in medium_parameters(self.example).items()
        }
        self._limits = {"min": self.parameters["T_min"], "max": self.parameters["T_max"]}
        self.T = q.T.but(start=self.example.T_default, **self._limits)
        self.p = q.p.but(start=self.example.p_default)
        self.states = [self.T, *self.if_air(q.X.but(start=self.example.X_default[0]))]
        """Those of a mixed volume."""

        self.state_inputs = [
            self.p,
            self.T,
            *self.if_air(q.phi.but(start=0.5, min=0.0, max=_PHI_MAX)),
        ]
        self._make_medium = medium_factory(medium_class)

    def if_air(self, *variables: Quantity) -> tuple[Quantity, ...]:
        return variables if self.is_air else ()

    def medium(self, knowns: Values) -> Any:
        return self._make_medium({key: knowns[v.name] for key, v in self.parameters.items()})

    def given_state(self, medium: Any, knowns: Values) -> Any:
        """From the `state_inputs`."""
        p, T = knowns["p"], knowns["T"]
        state = (
            medium.set_state_pTphi(p, T, knowns["phi"])
            if self.is_air
            else medium.set_state_pTX(p, T)
        )
        medium.warn_if_unusual(state)
        return state

    def at_pressure(
        self, medium: Any, knowns: Values, stream: str, p_from: Real, p_to: Real
    ) -> Any:
        """As `moved`, but with no inversion for a medium whose enthalpy ignores the pressure."""
        if not self._enthalpy_needs_pressure:
            return entering(medium, knowns, stream, p_to)
        return moved(medium, knowns, stream, p_from, p_to)

    @cached_property
    def _enthalpy_needs_pressure(self) -> bool:
        """Told from a state that is off any reference, where terms would vanish."""
        medium, T = self.example, min(self.example.T_default + 1.0, self.example.T_max)
        with quietly():
            one, other = (medium.specific_enthalpy_pTX(x * medium.p_default, T) for x in (1.1, 2.0))
        return bool(one != other)

    def ports(self, *ports: str | Port) -> list[Port]:
        """A name stands for an inlet if it says so, and else for an outlet."""
        return [
            (Inlet if "inlet" in x else Outlet)(x, self.medium_class) if isinstance(x, str) else x
            for x in ports
        ]

    def temperatures(self, ports: Sequence[Port]) -> list[Quantity]:
        """The ports' input temperatures with the medium's range, so that an error names them."""
        return [v.but(**self._limits) for port in ports for v in port.inputs if v.unit == "K"]

    def block(
        self,
        component: str,
        description: str,
        ports: Sequence[str | Port],
        equations: Callable[[Any, Values], Values],
        *,
        inputs: Sequence[Quantity] = (),
        parameters: Sequence[Quantity] = (),
        states: Sequence[Quantity] = (),
        unknowns: Sequence[Quantity] = (),
        outputs: Sequence[Quantity] = (),
    ) -> Block:
        """The block `<name>_<component>`, whose equations get the medium and all known values.

        Give a variable that joins a released component its `added_in`, and no other moves.
        """
        declared = self.ports(*ports)
        return Block(
            name=f"{self.name}_{component}",
            description=description,
            ports=declared,
            inputs=[*self.temperatures(declared), *inputs],
            parameters=[*parameters, *self.parameters.values()],
            states=states,
            unknowns=unknowns,
            outputs=outputs,
            equations=quietly()(lambda **knowns: equations(self.medium(knowns), knowns)),
        )


def entering(medium: Medium[Any], knowns: Values, stream: str, p: Real) -> Any:
    """The state of a stream such as `inlet.forward`."""
    return medium.set_state_pTX(p, knowns[f"{stream}.T"], knowns.get(f"{stream}.X_w"))


def moved(medium: Medium[Any], knowns: Values, stream: str, p_from: Real, p_to: Real) -> Any:
    """The state of an entering stream at another pressure, and the same enthalpy."""
    state = entering(medium, knowns, stream, p_from)
    h = medium.specific_enthalpy(state)
    return medium.set_state_phX(p_to, h, *medium.mass_fraction(state))


def leaving(medium: Medium[Any], stream: str, state: State) -> dict[str, Real]:
    """The outputs of a stream such as `outlet.forward`."""
    return {f"{stream}.T": state.T} | {f"{stream}.X_w": X for X in medium.mass_fraction(state)}


def both_entering(medium: Medium[Any], knowns: Values, side: str = "") -> tuple[Any, Any]:
    """What would enter a two-port forward, and backward."""
    p = knowns[f"inlet{side}.p"]
    return (
        entering(medium, knowns, f"inlet{side}.forward", p),
        entering(medium, knowns, f"outlet{side}.backward", p),
    )


def both_leaving(
    medium: Medium[Any], knowns: Values, forward: State, backward: State, side: str = ""
) -> dict[str, Real]:
    """The outputs of a two-port that passes the flow and the pressure on."""
    return {
        f"outlet{side}.m_flow": knowns[f"inlet{side}.m_flow"],
        f"outlet{side}.p": knowns[f"inlet{side}.p"],
        **leaving(medium, f"outlet{side}.forward", forward),
        **leaving(medium, f"inlet{side}.backward", backward),
    }


def flowing(m_flow: Real, forward: Real, backward: Real) -> Real:
    """The value for the direction in which the fluid flows."""
    return where(m_flow < 0.0, backward, forward)


def flowing_state(m_flow: Real, forward: S, backward: S) -> S:
    names = (field.name for field in fields(forward))
    chosen = {n: flowing(m_flow, getattr(forward, n), getattr(backward, n)) for n in names}
    return replace(forward, **chosen)


def check_stream(medium: Medium[S], m_flow: Real, state: S) -> None:
    """Warn of fog or boiling in what really flows, and refuse what a port cannot carry.

    The equations run `quietly`, since most of their states belong to the other direction.
    """
    medium.warn_if_unusual(state)
    if (x := steam_quality(medium, state)) is not None:
        wet = where(fabs(m_flow) > M_FLOW_SMALL, x * (1.0 - x), 0.0) > 1e-9
        reason = "is a mixture of liquid and steam, which the p and T of a port cannot describe"
        reject(wet, "The steam quality x", x, "", reason, 0.0)


def check_content(medium: Any, state: State, start: State) -> None:
    """Of a mixed volume."""
    medium.warn_if_unusual(state)
    if (x := steam_quality(medium, state)) is not None:
        changed = fabs(x - steam_quality(medium, start)) > 0.5
        reason = "is on the other side of the boiling point than T_start at p_start: a volume"
        reject(changed, "T", state.T, "K", f"{reason} cannot boil or condense", 0.0)


def steam_quality(medium: Any, state: State) -> Real:
    """None for a medium that has only one phase."""
    return medium.vapor_quality(state) if hasattr(medium, "vapor_quality") else None
