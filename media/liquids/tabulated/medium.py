"""The medium."""

import math
from collections.abc import Iterable
from typing import Any, ClassVar

from ... import quantities as q
from ...arguments import align
from ...limits import check_range
from ...medium import UndefinedPropertyError, constant
from ...ops import Real, polynomial
from ...ops.tables import Table
from ...pure_substance import PureSubstance
from ...state import State
from .columns import checked_columns
from .integrals import Enthalpy, Entropy
from .viscosity import Viscosity


class TabulatedLiquid(PureSubstance):
    """An incompressible liquid from a table

    Give one value for each temperature, in SI units, and either `eta` or the kinematic viscosity
    `nu`. Enthalpy and entropy ignore pressure, and are zero at 0 °C. If the table ends short of
    0 °C, they count from there as if cp kept its last value.
    """

    medium_name = "TabulatedLiquid"
    thermo_states = "T"
    single_state = True
    fixed_X = True
    reference_p = p_default = 300000.0
    # A data sheet does not give the molar mass.
    quantities: ClassVar[dict[q.Quantity, str]] = {
        x: method for x, method in PureSubstance.quantities.items() if x is not q.MM
    }

    def __init__(
        self,
        *,
        T: Iterable[float],
        d: Iterable[float],
        cp: Iterable[float],
        lam: Iterable[float],
        eta: Iterable[float] | None = None,
        nu: Iterable[float] | None = None,
        T_min: Real = None,
        T_max: Real = None,
    ) -> None:
        if (eta is None) == (nu is None):
            raise TypeError("TabulatedLiquid needs one viscosity: either eta or nu.")
        given = {"T": T, "d": d, "cp": cp, "lam": lam, "eta": eta, "nu": nu}
        self.columns = checked_columns({name: x for name, x in given.items() if x is not None})
        """The table by rising temperature, with the dynamic viscosity."""
        Ts = self.columns["T"]
        self._d, self._cp, self._lam = (
            Table.through(Ts, self.columns[x]) for x in ("d", "cp", "lam")
        )
        self._eta = Viscosity(Ts, self.columns["eta"])
        self._enthalpy = Enthalpy(self._cp)
        self._entropy = Entropy(self._cp)
        self._limit(T_min, T_max)

    def _limit(self, T_min: Real, T_max: Real) -> None:
        first, last = self._cp.starts[0], self._cp.end
        super().__init__(first if T_min is None else T_min, last if T_max is None else T_max)
        check_range("T_min", self.T_min, "K", first, last)
        check_range("T_max", self.T_max, "K", first, last)
        if type(low := self.T_min) is type(high := self.T_max) is float:
            usual = PureSubstance.T_default
            vars(self)["T_default"] = usual if low < usual < high else round((low + high) / 2, 6)

    @classmethod
    def example(cls) -> "TabulatedLiquid":
        """An invented oil."""
        return TabulatedLiquid(
            T=(253.15, 293.15, 353.15, 423.15, 573.15),
            d=(905.0, 880.0, 842.0, 796.0, 692.0),
            cp=(1730.0, 1880.0, 2100.0, 2360.0, 2950.0),
            lam=(0.138, 0.135, 0.131, 0.126, 0.113),
            eta=(0.9, 0.06, 0.0065, 0.0017, 0.0004),
        )

    def as_class(self, name: str) -> type["TabulatedLiquid"]:
        """A medium class with this table built in, which is what blocks and ports take."""
        tables = {key: x for key, x in vars(self).items() if key != "_functions"}

        def __init__(medium: Any, T_min: Real = self.T_min, T_max: Real = self.T_max) -> None:
            vars(medium).update(tables)
            medium._limit(T_min, T_max)

        members = {
            "__init__": __init__,
            "__doc__": f"The liquid {name}, from its data sheet",
            "example": classmethod(lambda cls: cls()),
            "medium_name": name,
            "T_default": self.T_default,
        }
        return type(name, (TabulatedLiquid,), members)

    def set_state_ph(self, p: Real, h: Real) -> State:
        p, h = align(p, h)
        return self.set_state_pT(p, self._enthalpy.temperature(h))

    def set_state_ps(self, p: Real, s: Real) -> State:
        p, s = align(p, s)
        return self.set_state_pT(p, self._entropy.temperature(s))

    def set_state_dT(self, d: Real, T: Real) -> State:
        raise UndefinedPropertyError(
            f"{self.medium_name} is incompressible, so its pressure cannot be computed from "
            "density and temperature."
        )

    def density(self, state: State) -> Real:
        return self._d(state.T)

    def density_derT_p(self, state: State) -> Real:
        start, _, c1, c2, c3 = self._d.row_at(state.T)
        return polynomial(state.T - start, (c1, 2.0 * c2, 3.0 * c3))

    def specific_enthalpy(self, state: State) -> Real:
        return self._enthalpy(state.T)

    def specific_entropy(self, state: State) -> Real:
        return self._entropy(state.T)

    def flow_work(self, state: State) -> Real:
        return state.p / self.density(state)

    def specific_heat_capacity_cp(self, state: State) -> Real:
        return self._cp(state.T)

    specific_heat_capacity_cv = specific_heat_capacity_cp

    def dynamic_viscosity(self, state: State) -> Real:
        return self._eta(state.T)

    def thermal_conductivity(self, state: State) -> Real:
        return self._lam(state.T)

    def isobaric_expansion_coefficient(self, state: State) -> Real:
        return 0.0 - self.density_derT_p(state) / self.density(state)

    def density_derp_T(self, state: State) -> Real:
        return constant(0.0, state)

    isothermal_compressibility = gas_constant = density_derp_T

    def molar_mass(self, state: State) -> Real:
        """Molar mass, in kg/mol. It is NaN, since a data sheet does not give it."""
        return constant(math.nan, state)

    def velocity_of_sound(self, state: State) -> Real:
        raise UndefinedPropertyError(
            f"{self.medium_name} is incompressible, so it has no speed of sound."
        )
