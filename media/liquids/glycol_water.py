"""Buildings.Media.Antifreeze: the correlation's form, and the medium built on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from .. import quantities as q
from ..arguments import check_labels, elementwise, owned
from ..constants import MM_LIQUID, T_0
from ..limits import check_range, reject
from ..medium import constant
from ..ops import Real, exp, maximum, polynomial
from ..quantities import Quantity
from ..state import State
from .boiling import warn_if_boiling
from .constant_water import ConstantWater

X_A_MAX = 0.6
_T_LOWEST, _T_HIGHEST = 220.0, 373.15  # the lowest is just under every freezing point

Coefficients = Sequence[Sequence[float]]
"""Row i, column j multiplies (100 (X_a - X_ref))^i (T - T_ref)^j."""


@dataclass(frozen=True)
class Glycol:
    """Properties of a glycol-water mixture, at T in K and the glycol mass fraction X_a in kg/kg.

    From Melinder (2010), Properties of Secondary Working Fluids for Indirect Systems, IIR.
    """

    MM: float
    X_ref: float
    T_ref: float
    d: Coefficients
    cp: Coefficients
    lam: Coefficients
    log_eta: Coefficients  # of mPa s
    t_freeze: Coefficients  # in °C

    @elementwise
    def density(self, T: Real, X_a: Real) -> Real:
        """Density, in kg/m3."""
        return self._evaluate(self.d, T, X_a)

    @elementwise
    def specific_heat_capacity_cp(self, T: Real, X_a: Real) -> Real:
        """Specific heat capacity, in J/(kg.K)."""
        return self._evaluate(self.cp, T, X_a)

    @elementwise
    def thermal_conductivity(self, T: Real, X_a: Real) -> Real:
        """Thermal conductivity, in W/(m.K)."""
        return self._evaluate(self.lam, T, X_a)

    @elementwise
    def dynamic_viscosity(self, T: Real, X_a: Real) -> Real:
        """Dynamic viscosity, in Pa.s."""
        return 1e-3 * exp(self._evaluate(self.log_eta, T, X_a))

    @elementwise
    def prandtl_number(self, T: Real, X_a: Real) -> Real:
        """The Prandtl number, which has no unit."""
        eta, cp = self.dynamic_viscosity(T, X_a), self.specific_heat_capacity_cp(T, X_a)
        return eta * cp / self.thermal_conductivity(T, X_a)

    @elementwise
    def fusion_temperature(self, T: Real, X_a: Real) -> Real:
        """The freezing point, in K. The fit makes it vary with T, by less than 0.1 K."""
        return T_0 + self._evaluate(self.t_freeze, T, X_a)

    @elementwise
    def volume_to_mass_fraction(self, volume_fraction: Real, T: Real) -> Real:
        """X_a, in kg/kg, from the glycol's share of the volumes before mixing."""
        check_range("volume_fraction", volume_fraction, "1", 0.0, 1.0)
        # The fit ends at X_A_MAX, so the density of pure glycol is an extrapolation.
        d_last = self.density(T, X_A_MAX)
        glycol = volume_fraction * (d_last + 40.0 * (d_last - self.density(T, X_A_MAX - 0.01)))
        return glycol / (glycol + (1.0 - volume_fraction) * self.density(T, 0.0))

    def _evaluate(self, coefficients: Coefficients, T: Real, X_a: Real) -> Real:
        check_range("X_a", X_a, "kg/kg", 0.0, X_A_MAX)
        check_range("T", T, "K", _T_LOWEST, _T_HIGHEST)
        rows = [polynomial(T - self.T_ref, row) for row in coefficients]
        return polynomial(100.0 * (X_a - self.X_ref), rows)


def _at_actual_temperature(quantity: Quantity) -> Quantity:
    description = f"{quantity.description} at the actual temperature"
    return quantity.but(name=f"{quantity.name}_T", description=description)


class GlycolWater(ConstantWater):
    """A mixture whose properties stay at their values for `property_T` in K, as in Buildings.

    `X_a` is the glycol's mass fraction in kg/kg. The medium is valid down to the freezing point
    `T_freeze`; `T_min` can only raise that limit.
    """

    glycol: ClassVar[Glycol]
    fluid_constants = ()
    parameters = (
        *ConstantWater.parameters,
        Quantity("X_a", "kg/kg", "Glycol mass fraction", min=0.0, max=X_A_MAX, display_unit="%"),
        q.T.but(
            name="property_T",
            description="Temperature at which the properties are frozen",
            min=_T_LOWEST,
            max=_T_HIGHEST,
        ),
    )
    quantities = ConstantWater.quantities | {
        q.T.but(name="T_freeze", description="Freezing point"): "freezing_point",
        _at_actual_temperature(q.d): "actual_density",
        _at_actual_temperature(q.cp): "actual_heat_capacity",
        _at_actual_temperature(q.eta): "actual_viscosity",
        _at_actual_temperature(q.lam): "actual_conductivity",
    }

    def __init__(
        self, X_a: Real, property_T: Real, T_min: Real = _T_LOWEST, T_max: Real = _T_HIGHEST
    ) -> None:
        super().__init__(T_min, T_max)
        check_labels({"X_a": X_a, "property_T": property_T})
        X_a, property_T = owned(X_a, "X_a"), owned(property_T, "property_T")
        check_range("property_T", property_T, "K", _T_LOWEST, _T_HIGHEST)
        check_range("T_max", self.T_max, "K", _T_LOWEST, _T_HIGHEST)
        self.X_a, self.property_T = X_a, property_T
        self.d_const = self.glycol.density(property_T, X_a)
        self.cp_const = self.glycol.specific_heat_capacity_cp(property_T, X_a)
        self.eta_const = self.glycol.dynamic_viscosity(property_T, X_a)
        self.lambda_const = self.glycol.thermal_conductivity(property_T, X_a)
        self.T_freeze = self.glycol.fusion_temperature(property_T, X_a)
        self.MM_const = 1.0 / (X_a / self.glycol.MM + (1.0 - X_a) / MM_LIQUID)

    @classmethod
    def example(cls) -> "GlycolWater":
        return cls(X_a=0.3, property_T=293.15)

    def _check(self, p: Real, T: Real) -> None:
        frozen = self.T_freeze - 1e-9 > T
        reject(frozen, "T", T, "K", "is below the freezing point of {limit}", self.T_freeze)
        super()._check(p, T)

    def warn_if_unusual(self, state: State) -> None:
        warn_if_boiling(state, (1.0 - self.X_a) * self.MM_const / MM_LIQUID)

    def temperature_range(self, state: State) -> tuple[Real, Real]:
        return maximum(self.T_min, self.T_freeze), self.T_max

    def freezing_point(self, state: State) -> Real:
        """The freezing point, in K."""
        return constant(self.T_freeze, state)

    def actual_density(self, state: State) -> Real:
        """Density at the state's own temperature, in kg/m3."""
        return self.glycol.density(state.T, self.X_a)

    def actual_heat_capacity(self, state: State) -> Real:
        """Specific heat capacity at the state's own temperature, in J/(kg.K)."""
        return self.glycol.specific_heat_capacity_cp(state.T, self.X_a)

    def actual_viscosity(self, state: State) -> Real:
        """Dynamic viscosity at the state's own temperature, in Pa.s."""
        return self.glycol.dynamic_viscosity(state.T, self.X_a)

    def actual_conductivity(self, state: State) -> Real:
        """Thermal conductivity at the state's own temperature, in W/(m.K)."""
        return self.glycol.thermal_conductivity(state.T, self.X_a)
