"""What every medium has: Modelica's `PartialMedium`."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import fields
from functools import cache, cached_property, partial
from typing import Any, ClassVar, Generic, TypeVar

from . import quantities as q
from .arguments import as_real, check_labels, owned, sets_state
from .arguments.converting import converted
from .constants import P_ATM, T_0, FluidConstants
from .limits import StateError, check_range, reject
from .ops import Real, smooth_step
from .quantities import Quantity
from .state import BaseProperties, Properties, State

S = TypeVar("S", bound=State)


class UndefinedPropertyError(ValueError):
    """The medium's equations give this function no meaning."""


def constant(value: Real, state: State) -> Real:
    """`value` in the shape of the state, and NaN where the state is. A trace sees a constant."""
    return value + 0.0 * state.T


class Medium(ABC, Generic[S]):
    """A fluid model. Its functions take floats, arrays or symbols.

    All values are in SI units: `p` in Pa, `T` in K, `d` in kg/m3, `h` in J/kg, `s` in J/(kg.K), and
    the water mass fraction `X` in kg/kg. If `X` is left out, it is that of `reference_X`. A `state`
    comes from one of the `set_state` functions, which raise `StateError` outside the medium's
    range.
    """

    medium_name: ClassVar[str]
    substance_names: ClassVar[tuple[str, ...]]
    fluid_constants: ClassVar[tuple[FluidConstants, ...]] = ()
    thermo_states: ClassVar[str]
    single_state: ClassVar[bool]
    reduced_X: ClassVar[bool] = True
    fixed_X: ClassVar[bool]
    reference_X: ClassVar[tuple[float, ...]]
    reference_p: Real = P_ATM
    reference_T: Real = T_0
    p_default: ClassVar[float] = P_ATM
    T_default: ClassVar[float] = 293.15
    # No medium here carries trace substances.
    extra_properties_names = C_default = C_nominal = ()
    nC = 0

    input_sets: ClassVar[dict[str, tuple[Quantity, ...]]]
    """For each `set_state_<key>` that makes sense, its arguments."""

    parameters: ClassVar[tuple[Quantity, ...]] = (q.T_min, q.T_max)
    """The constructor's arguments, which are also attributes."""

    quantities: ClassVar[dict[Quantity, str]] = {
        q.p: "pressure",
        q.T: "temperature",
        q.d: "density",
        q.h: "specific_enthalpy",
        q.u: "specific_internal_energy",
        q.s: "specific_entropy",
        q.g: "specific_gibbs_energy",
        q.f: "specific_helmholtz_energy",
        q.cp: "specific_heat_capacity_cp",
        q.cv: "specific_heat_capacity_cv",
        q.MM: "molar_mass",
        q.eta: "dynamic_viscosity",
        q.lam: "thermal_conductivity",
        q.Pr: "prandtl_number",
        q.beta: "isobaric_expansion_coefficient",
        q.kappa: "isothermal_compressibility",
        q.dd_dp_T: "density_derp_T",
        q.dd_dT_p: "density_derT_p",
    }
    """What `properties` gives, and the method behind each."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for name, method in vars(cls).items():
            if name.startswith("set_state_") and inspect.isfunction(method):
                setattr(cls, name, sets_state(method))

    def __init__(self, T_min: Real, T_max: Real) -> None:
        T_min, T_max = owned(T_min, "T_min"), owned(T_max, "T_max")
        reject(T_max <= T_min, "T_max", T_max, "K", "must be above T_min, {limit}", T_min)
        self.T_min, self.T_max = T_min, T_max

    @classmethod
    def example(cls) -> "Medium[S]":
        """An instance with typical parameters. Override it if the constructor has no defaults."""
        no_arguments: dict[str, Any] = {}
        return cls(**no_arguments)

    def __repr__(self) -> str:
        arguments = (f"{p.name}={getattr(self, p.name)!r}" for p in self.parameters)
        return f"{type(self).__name__}({', '.join(arguments)})"

    @property
    def nS(self) -> int:
        """The number of substances: 2 for air, and 1 for a liquid."""
        return len(self.substance_names)

    nX = nS

    @property
    def nXi(self) -> int:
        """The number of independent mass fractions: 1 for air, and 0 for a liquid."""
        return self.nS - 1

    @property
    def X_default(self) -> tuple[float, ...]:
        """The default mass fraction of each substance, in kg/kg."""
        return self.reference_X

    @property
    def h_default(self) -> Real:
        """The specific enthalpy at `p_default` and `T_default`, in J/kg."""
        return self.specific_enthalpy_pTX(self.p_default, self.T_default)

    # States from any inputs, by name.

    @classmethod
    def all_input_sets(cls) -> Mapping[str, tuple[Quantity, ...]]:
        """Every set of inputs that `set_state` takes: `input_sets` first, then any others."""
        return cls.input_sets

    @classmethod
    def find_input_set(cls, names: Collection[str]) -> str:
        """The key in `all_input_sets` of these names, in any order. Raises `StateError`."""
        if (key := _keys_by_names(cls).get(frozenset(names))) is None:
            raise StateError(cls._why_no_state(names))
        return key

    @classmethod
    def _why_no_state(cls, names: Collection[str]) -> str:
        choices = (" and ".join(x.name for x in inputs) for inputs in cls.input_sets.values())
        given = " and ".join(names) or "nothing"
        return f"{cls.__name__} takes no state from {given}. Give {', or '.join(choices)}."

    def set_state(self, **given: Real) -> S:
        """The state from any of `all_input_sets`, such as `set_state(p=1e5, h=4e4)`."""
        key = self.find_input_set(given)
        state: S = getattr(self, f"set_state_{key}")(*(given[x.name] for x in self.input_sets[key]))
        return state

    def convert(self, **given: Real) -> Mapping[str, Real]:
        """Every quantity by name, from the arguments of `set_state`, each computed when read.

        pandas and xarray arguments are aligned by label, and give labelled results.
        """
        for value in given.values():
            if type(value) is not float or value != value:
                self.find_input_set(given)
                return converted(self, self._convert, given)
        return self._convert(given)

    def _convert(self, given: dict[str, Real]) -> Properties:
        return self.properties(self.set_state(**given), **given)

    def warn_if_unusual(self, state: S) -> None:
        """Give the warnings of `set_state`, for a state that was set `quietly`."""

    # What each medium defines. X may be left out, for the medium's reference composition.

    @abstractmethod
    def set_state_pTX(self, p: Real, T: Real, X: Real = None) -> S:
        """The state from p in Pa, T in K and X in kg/kg."""

    @abstractmethod
    def set_state_phX(self, p: Real, h: Real, X: Real = None) -> S:
        """The state from p in Pa, h in J/kg and X in kg/kg."""

    @abstractmethod
    def set_state_psX(self, p: Real, s: Real, X: Real = None) -> S:
        """The state from p in Pa, s in J/(kg.K) and X in kg/kg."""

    @abstractmethod
    def set_state_dTX(self, d: Real, T: Real, X: Real = None) -> S:
        """The state from d in kg/m3, T in K and X in kg/kg."""

    @abstractmethod
    def density(self, state: S) -> Real:
        """Density, in kg/m3."""

    @abstractmethod
    def specific_enthalpy(self, state: S) -> Real:
        """Specific enthalpy, in J/kg."""

    @abstractmethod
    def specific_entropy(self, state: S) -> Real:
        """Specific entropy, in J/(kg.K)."""

    @abstractmethod
    def flow_work(self, state: S) -> Real:
        """h - u, in J/kg. That is p / d, as far as the medium's simplifications allow."""

    @abstractmethod
    def specific_heat_capacity_cp(self, state: S) -> Real:
        """Specific heat capacity at constant pressure, in J/(kg.K)."""

    @abstractmethod
    def specific_heat_capacity_cv(self, state: S) -> Real:
        """Specific heat capacity at constant volume, in J/(kg.K)."""

    @abstractmethod
    def molar_mass(self, state: S) -> Real:
        """Molar mass, in kg/mol."""

    @abstractmethod
    def gas_constant(self, state: S) -> Real:
        """Specific gas constant, in J/(kg.K)."""

    @abstractmethod
    def dynamic_viscosity(self, state: S) -> Real:
        """Dynamic viscosity, in Pa.s."""

    @abstractmethod
    def thermal_conductivity(self, state: S) -> Real:
        """Thermal conductivity, in W/(m.K)."""

    @abstractmethod
    def velocity_of_sound(self, state: S) -> Real:
        """Speed of sound, in m/s."""

    @abstractmethod
    def density_derp_T(self, state: S) -> Real:
        """The slope of density with pressure at constant temperature, in s2/m2."""

    @abstractmethod
    def density_derT_p(self, state: S) -> Real:
        """The slope of density with temperature at constant pressure, in kg/(m3.K)."""

    @abstractmethod
    def isobaric_expansion_coefficient(self, state: S) -> Real:
        """The relative growth of volume with temperature at constant pressure, in 1/K."""

    @abstractmethod
    def isothermal_compressibility(self, state: S) -> Real:
        """The relative growth of density with pressure at constant temperature, in 1/Pa."""

    # What follows from those.

    def pressure(self, state: S) -> Real:
        """Absolute pressure, in Pa."""
        return state.p

    def temperature(self, state: S) -> Real:
        """Temperature, in K."""
        return state.T

    def mass_fraction(self, state: S) -> tuple[Real, ...]:
        """The independent mass fractions, in kg/kg: water for air, and none for a liquid."""
        return ()

    def temperature_range(self, state: S) -> tuple[Real, Real]:
        """The temperatures, in K, between which the fluid is valid and keeps this phase."""
        return self.T_min, self.T_max

    def specific_internal_energy(self, state: S) -> Real:
        """Specific internal energy, in J/kg."""
        return self.specific_enthalpy(state) - self.flow_work(state)

    def specific_gibbs_energy(self, state: S) -> Real:
        """Specific Gibbs energy, h - T s, in J/kg."""
        return self.specific_enthalpy(state) - state.T * self.specific_entropy(state)

    def specific_helmholtz_energy(self, state: S) -> Real:
        """Specific Helmholtz energy, u - T s, in J/kg."""
        return self.specific_internal_energy(state) - state.T * self.specific_entropy(state)

    def prandtl_number(self, state: S) -> Real:
        """The Prandtl number, which has no unit."""
        eta, cp = self.dynamic_viscosity(state), self.specific_heat_capacity_cp(state)
        return eta * cp / self.thermal_conductivity(state)

    def isentropic_exponent(self, state: S) -> Real:
        """The isentropic exponent, which has no unit. Most media take it as cp / cv."""
        return self.specific_heat_capacity_cp(state) / self.specific_heat_capacity_cv(state)

    def isentropic_enthalpy(self, p_downstream: Real, ref_state: S) -> Real:
        """The enthalpy, in J/kg, after a change to `p_downstream` at constant entropy."""
        check_labels({"p_downstream": p_downstream, "ref_state": ref_state})
        s, Xi = self.specific_entropy(ref_state), self.mass_fraction(ref_state)
        return self.specific_enthalpy_psX(p_downstream, s, *Xi)

    def density_derp_h(self, state: S) -> Real:
        """The slope of density with pressure at constant enthalpy, in s2/m2."""
        # Holds where enthalpy does not depend on pressure.
        return self.density_derp_T(state)

    def density_derh_p(self, state: S) -> Real:
        """The slope of density with enthalpy at constant pressure, in kg.s2/m5."""
        return self.density_derT_p(state) / self.specific_heat_capacity_cp(state)

    def density_derX(self, state: S) -> tuple[Real, ...]:
        """The slope of density with each substance's mass fraction, in kg/m3."""
        return (constant(0.0, state),) * self.nX

    def set_smooth_state(self, x: Real, state_a: S, state_b: S, x_small: Real = 1e-5) -> S:
        """`state_a` where x > 0 and `state_b` where x < 0, blended within ±`x_small`."""
        check_labels({"x": x, "state_a": state_a, "state_b": state_b})
        x = as_real(x)
        names = (variable.name for variable in fields(state_a))
        pairs = ((getattr(state_a, name), getattr(state_b, name)) for name in names)
        return self.set_state_pTX(*(smooth_step(x, a, b, x_small) for a, b in pairs))

    def base_properties(
        self, p: Real, T: Real = None, X: Real = None, *, h: Real = None
    ) -> BaseProperties:
        """Modelica's `BaseProperties` from p and either T or `h=`."""
        if (T is None) == (h is None):
            raise TypeError("base_properties needs either T or h.")
        state = self.set_state_pTX(p, T, X) if h is None else self.set_state_phX(p, h, X)
        Xi = self.mass_fraction(state)
        return BaseProperties(
            state=state,
            d=self.density(state),
            h=self.specific_enthalpy(state),
            u=self.specific_internal_energy(state),
            R_s=self.gas_constant(state),
            MM=self.molar_mass(state),
            X=Xi[0] if Xi else constant(1.0, state),
            Xi=Xi,
        )

    def properties(self, state: S, **given: Real) -> Properties:
        """Every one of `quantities` by name.

        `given` may hold the values that the state was set from. They are then used as they are,
        so that a trace finds no dependency that a round trip would only cancel.
        """
        return self._properties(state, given)

    def _properties(self, state: S, known: dict[str, Real]) -> Properties:
        if "h" in known:
            known["u"] = partial(lambda: known["h"] - self.flow_work(state))
        return Properties(state, self._functions, known)

    @cached_property
    def _functions(self) -> dict[str, Callable[[S], Real]]:
        return {quantity.name: getattr(self, name) for quantity, name in self.quantities.items()}

    def _check(self, p: Real, T: Real) -> None:
        check_range("T", T, "K", self.T_min, self.T_max)
        check_range("p", p, "Pa", 0.0)

    @staticmethod
    def mass_to_mole_fractions(X: Sequence[Real], MMX: Sequence[Real]) -> tuple[Real, ...]:
        """Mole fractions, in mol/mol, from mass fractions and molar masses."""
        return _normalized([x / MM for x, MM in _pairs(X, MMX)])

    @staticmethod
    def mole_to_mass_fractions(y: Sequence[Real], MMX: Sequence[Real]) -> tuple[Real, ...]:
        """Mass fractions, in kg/kg, from mole fractions and molar masses."""
        return _normalized([x * MM for x, MM in _pairs(y, MMX)])

    # Modelica's other names and shorthands.

    def heat_capacity_cp(self, state: S) -> Real:
        """The same as `specific_heat_capacity_cp`, in J/(kg.K)."""
        return self.specific_heat_capacity_cp(state)

    def heat_capacity_cv(self, state: S) -> Real:
        """The same as `specific_heat_capacity_cv`, in J/(kg.K)."""
        return self.specific_heat_capacity_cv(state)

    def beta(self, state: S) -> Real:
        """The same as `isobaric_expansion_coefficient`, in 1/K."""
        return self.isobaric_expansion_coefficient(state)

    def kappa(self, state: S) -> Real:
        """The same as `isothermal_compressibility`, in 1/Pa."""
        return self.isothermal_compressibility(state)

    def specific_enthalpy_pTX(self, p: Real, T: Real, X: Real = None) -> Real:
        """Specific enthalpy, in J/kg, from p, T and X."""
        return self.specific_enthalpy(self.set_state_pTX(p, T, X))

    def specific_entropy_pTX(self, p: Real, T: Real, X: Real = None) -> Real:
        """Specific entropy, in J/(kg.K), from p, T and X."""
        return self.specific_entropy(self.set_state_pTX(p, T, X))

    def density_pTX(self, p: Real, T: Real, X: Real = None) -> Real:
        """Density, in kg/m3, from p, T and X."""
        return self.density(self.set_state_pTX(p, T, X))

    def temperature_phX(self, p: Real, h: Real, X: Real = None) -> Real:
        """Temperature, in K, from p, h and X."""
        return self.set_state_phX(p, h, X).T

    def density_phX(self, p: Real, h: Real, X: Real = None) -> Real:
        """Density, in kg/m3, from p, h and X."""
        return self.density(self.set_state_phX(p, h, X))

    def temperature_psX(self, p: Real, s: Real, X: Real = None) -> Real:
        """Temperature, in K, from p, s and X."""
        return self.set_state_psX(p, s, X).T

    def density_psX(self, p: Real, s: Real, X: Real = None) -> Real:
        """Density, in kg/m3, from p, s and X."""
        return self.density(self.set_state_psX(p, s, X))

    def specific_enthalpy_psX(self, p: Real, s: Real, X: Real = None) -> Real:
        """Specific enthalpy, in J/kg, from p, s and X."""
        return self.specific_enthalpy(self.set_state_psX(p, s, X))


@cache
def _keys_by_names(cls: type[Medium[Any]]) -> dict[frozenset[str], str]:
    return {frozenset(x.name for x in inputs): key for key, inputs in cls.all_input_sets().items()}


def _pairs(fractions: Sequence[Real], MMX: Sequence[Real]) -> list[tuple[Real, Real]]:
    if len(fractions) != len(MMX):
        raise ValueError(f"{len(MMX)} molar masses need as many fractions, not {len(fractions)}.")
    return list(zip(fractions, MMX, strict=True))


def _normalized(shares: list[Real]) -> tuple[Real, ...]:
    total = sum(shares)
    return tuple(share / total for share in shares)
