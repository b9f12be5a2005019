"""Radiators, stratified tanks and heat pumps, as `Buildings.Fluid` has them."""

from dataclasses import dataclass

from ..limits import check_positive, reject
from ..ops import Real, maximum

# For each W of the nominal heat flow: m3 of liquid, and J/K of metal.
BOILER_CONTENT = 1.5e-6, 0.75
RADIATOR_CONTENT = 5.8e-6, 13.15

_TINY_DIFFERENCE = 1e-4  # K, below which a radiator's heat is linear, and so has a slope
_LEAST_LIFT = 1.0  # K
_BUOYANCY = 1.0  # K s


def radiator_heat(UA: Real, dT: Real, n: Real) -> Real:
    """What an element gives a room that is dT colder (EN 442-2)."""
    return UA * dT * (dT * dT + _TINY_DIFFERENCE**2) ** (0.5 * (n - 1.0))


def radiator_supply(
    UA: Real, elements: int, n: Real, Q_flow: Real, T_a: Real, T_b: Real, T_room: Real
) -> Real:
    """The supply temperature from which the elements cool the nominal flow to T_b.

    The right UA makes it T_a.
    """
    check_positive("Q_flow_nominal", Q_flow, "W")
    reject(T_a <= T_b, "T_a_nominal", T_a, "K", "must be above T_b_nominal, {limit}", T_b)
    reject(T_b <= T_room, "T_b_nominal", T_b, "K", "must be above T_room_nominal, {limit}", T_room)
    T = T_b
    for _ in range(elements):
        T = T + radiator_heat(UA, T - T_room, n) * (T_a - T_b) / Q_flow
    return T


def heat_upward(dT: Real, conductance: Real, C_layer: Real) -> Real:
    """From a layer of a tank to that above it, which is dT colder: conduction and buoyancy."""
    unstable = maximum(dT, 0.0)
    return conductance * dT + C_layer * unstable * unstable / _BUOYANCY


@dataclass(frozen=True)
class HeatPump:
    """Its COP is a constant share of Carnot's, between temperatures that the load moves apart."""

    COP_nominal: Real
    T1_nominal: Real
    T2_nominal: Real
    approach: Real

    def __post_init__(self) -> None:
        COP, T1, T2 = self.COP_nominal, self.T1_nominal, self.T2_nominal
        reject(COP <= 1.0, "COP_nominal", COP, "", "must be above {limit}", 1.0)
        reject(T1 <= T2, "T1_nominal", T1, "K", "must be above T2_nominal, {limit}", T2)
        carnot = self._carnot(COP, 1.0, T1, T2)
        reject(carnot < COP, "COP_nominal", COP, "", "must not be above Carnot's, {limit}", carnot)

    def COP(self, COP: Real, y: Real, T1: Real, T2: Real) -> Real:
        """At the load y, if the heat flows were those of this COP. The right one gives itself."""
        nominal = self._carnot(self.COP_nominal, 1.0, self.T1_nominal, self.T2_nominal)
        return self.COP_nominal / nominal * self._carnot(COP, y, T1, T2)

    def _carnot(self, COP: Real, y: Real, T1: Real, T2: Real) -> Real:
        T_con = T1 + self.approach * y * COP / self.COP_nominal
        T_eva = T2 - self.approach * y * (COP - 1.0) / (self.COP_nominal - 1.0)
        return T_con / maximum(T_con - T_eva, _LEAST_LIFT)
