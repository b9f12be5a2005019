"""Modelica.Media.Interfaces.PartialLinearFluid and its two waters."""

from typing import Any, ClassVar

from .. import quantities as q
from ..arguments import align, as_real, check_labels, owned
from ..constants import H2O, MM_LIQUID, P_ATM, R
from ..limits import check_positive
from ..medium import UndefinedPropertyError, constant
from ..ops import Real, maximum, reciprocal, sqrt, where
from ..pure_substance import PureSubstance
from ..quantities import Quantity, unit_of
from ..state import State
from .boiling import warn_if_boiling

_POSITIVE = ("cp_const", "kappa_const", "MM_const", "reference_d", "reference_T", "lambda_const")


def _at_reference(quantity: Quantity) -> Quantity:
    description = f"{quantity.description} at the reference state"
    return quantity.but(name=f"reference_{quantity.name}", description=description)


class LinearFluid(PureSubstance):
    """Liquid whose density is linear in pressure and temperature

    Enthalpy, entropy and internal energy use the reference density, so that all inverses are
    explicit. With `constant_jacobian`, cv and the slopes of density are those of the reference
    state. Viscosity and conductivity are defined only if their constants are given.
    """

    medium_name = "LinearFluid"
    thermo_states = "pT"
    single_state = False
    fixed_X = False
    input_sets = PureSubstance.input_sets | {"dT": (q.d, q.T)}
    parameters = (
        *PureSubstance.parameters,
        *(x.but(name=f"{x.name}_const") for x in (q.cp, q.beta, q.kappa, q.MM, q.eta)),
        q.lam.but(name="lambda_const"),
        *map(_at_reference, (q.p, q.T, q.d, q.h, q.s)),
        Quantity("constant_jacobian", "1", "Take cv and the slopes at the reference state"),
    )
    quantities = PureSubstance.quantities | {
        Quantity("a", "m/s", "Speed of sound", min=0.0): "velocity_of_sound",
        Quantity("gamma", "1", "Isentropic exponent"): "isentropic_exponent",
        Quantity(
            "dd_dp_h", "s2/m2", "Slope of density with pressure at constant enthalpy"
        ): "density_derp_h",
        Quantity(
            "dd_dh_p", "kg.s2/m5", "Slope of density with enthalpy at constant pressure"
        ): "density_derh_p",
    }

    def __init__(
        self,
        *,
        cp_const: Real,
        beta_const: Real,
        kappa_const: Real,
        MM_const: Real,
        reference_d: Real,
        reference_h: Real,
        reference_s: Real,
        reference_p: Real = P_ATM,
        reference_T: Real = 298.15,
        constant_jacobian: Real = True,
        eta_const: Real = None,
        lambda_const: Real = None,
        T_min: Real = 0.0,
        T_max: Real = 1e4,
    ) -> None:
        super().__init__(T_min, T_max)
        self.cp_const, self.beta_const, self.kappa_const = cp_const, beta_const, kappa_const
        self.MM_const, self.eta_const, self.lambda_const = MM_const, eta_const, lambda_const
        self.reference_p, self.reference_T, self.reference_d = reference_p, reference_T, reference_d
        self.reference_h, self.reference_s = reference_h, reference_s
        self.constant_jacobian = constant_jacobian
        for name in (parameter.name for parameter in LinearFluid.parameters):
            setattr(self, name, owned(getattr(self, name), name))
            if name in _POSITIVE and getattr(self, name) is not None:
                check_positive(name, getattr(self, name), unit_of(name) or "")
        self._dh_dp = (1.0 - self.beta_const * self.reference_T) / self.reference_d
        self._ds_dp = -self.beta_const / self.reference_d

    @classmethod
    def example(cls) -> "LinearFluid":
        return cls(**LinearAmbientWater.constants)

    def set_state_pT(self, p: Real, T: Real) -> State:
        state = super().set_state_pT(p, T)
        check_positive("T", state.T, "K")
        check_positive("d", self.density(state), "kg/m3")
        return state

    def set_state_ph(self, p: Real, h: Real) -> State:
        return self.set_state_pT(p, self.T_ph(h, p))

    def set_state_ps(self, p: Real, s: Real) -> State:
        return self.set_state_pT(p, self._T_ps(p, s))

    def set_state_dT(self, d: Real, T: Real) -> State:
        d, T = align(d, T)
        strain = (d - self.reference_d) / self.reference_d
        expansion = (T - self.reference_T) * self.beta_const
        return self.set_state_pT(self.reference_p + (strain + expansion) / self.kappa_const, T)

    def T_ph(self, h: Real, p: Real) -> Real:
        """Temperature, in K, from h and p. The enthalpy comes first, as in Modelica."""
        check_labels({"h": h, "p": p})
        dh = as_real(h, "h") - self.reference_h - (as_real(p, "p") - self.reference_p) * self._dh_dp
        return self.reference_T + dh / self.cp_const

    def T_ps(self, p: Real, s: Real) -> Real:
        """Temperature, in K, from p and s."""
        check_labels({"p": p, "s": s})
        return self._T_ps(as_real(p, "p"), as_real(s, "s"))

    def _T_ps(self, p: Real, s: Real) -> Real:
        ds = s - self.reference_s - (p - self.reference_p) * self._ds_dp
        return self.reference_T * self.cp_const * reciprocal(self.cp_const - ds)

    def density(self, state: State) -> Real:
        dp, dT = state.p - self.reference_p, state.T - self.reference_T
        return (1.0 + dp * self.kappa_const - dT * self.beta_const) * self.reference_d

    def specific_enthalpy(self, state: State) -> Real:
        dp, dT = state.p - self.reference_p, state.T - self.reference_T
        return self.reference_h + dT * self.cp_const + dp * self._dh_dp

    def specific_entropy(self, state: State) -> Real:
        dp, dT = state.p - self.reference_p, state.T - self.reference_T
        return self.reference_s + dT * self.cp_const / state.T + dp * self._ds_dp

    def flow_work(self, state: State) -> Real:
        return state.p / self.reference_d

    def specific_heat_capacity_cp(self, state: State) -> Real:
        return constant(self.cp_const, state)

    def specific_heat_capacity_cv(self, state: State) -> Real:
        return self.cp_const - self._cp_minus_cv(state)

    def velocity_of_sound(self, state: State) -> Real:
        heating = self.beta_const**2 * state.T / self.cp_const
        slope = self.kappa_const * self.density(state) - heating
        return where(slope <= 0.0, 0.0, 1.0 / sqrt(maximum(slope, 1e-100)))

    def isentropic_exponent(self, state: State) -> Real:
        return super().isentropic_exponent(state) * reciprocal(state.p * self.kappa_const)

    def isobaric_expansion_coefficient(self, state: State) -> Real:
        return constant(self.beta_const, state)

    def isothermal_compressibility(self, state: State) -> Real:
        return constant(self.kappa_const, state)

    def density_derp_T(self, state: State) -> Real:
        return self.kappa_const * self._jacobian_density(state)

    def density_derT_p(self, state: State) -> Real:
        return -self.beta_const * self._jacobian_density(state)

    def density_derp_h(self, state: State) -> Real:
        beta, T = self.beta_const, self._jacobian_temperature(state)
        return self.density_derp_T(state) + beta * (1.0 - T * beta) / self.cp_const

    def molar_mass(self, state: State) -> Real:
        return constant(self.MM_const, state)

    def gas_constant(self, state: State) -> Real:
        return constant(R / self.MM_const, state)

    def dynamic_viscosity(self, state: State) -> Real:
        return self._optional("eta_const", state)

    def thermal_conductivity(self, state: State) -> Real:
        return self._optional("lambda_const", state)

    def _cp_minus_cv(self, state: State) -> Real:
        T = self._jacobian_temperature(state)
        return T * self.beta_const**2 / (self.kappa_const * self.reference_d)

    def _jacobian_density(self, state: State) -> Real:
        return where(self.constant_jacobian, constant(self.reference_d, state), self.density(state))

    def _jacobian_temperature(self, state: State) -> Real:
        return where(self.constant_jacobian, constant(self.reference_T, state), state.T)

    def _optional(self, name: str, state: State) -> Real:
        if getattr(self, name) is None:
            raise UndefinedPropertyError(
                f"The linear model has no transport properties of its own: pass {name}=… to "
                "LinearFluid."
            )
        return constant(getattr(self, name), state)


class _LinearWater(LinearFluid):
    fluid_constants = (H2O,)
    constants: ClassVar[dict[str, float]]

    def __init__(self, **changes: Any) -> None:
        super().__init__(**self.constants | changes)

    @classmethod
    def example(cls) -> LinearFluid:
        return cls()

    def warn_if_unusual(self, state: State) -> None:
        warn_if_boiling(state)


class LinearColdWater(_LinearWater):
    """Modelica's LinearColdWater, which pairs the constants of 25 °C with a reference of 5 °C"""

    medium_name = "Linear cold water"
    constants: ClassVar[dict[str, float]] = {
        "cp_const": 4181.9,
        "beta_const": 2.5713e-4,
        "kappa_const": 4.5154e-10,
        "MM_const": MM_LIQUID,
        "eta_const": 1.5e-3,
        "lambda_const": 0.572,
        "reference_T": 278.15,
        "reference_d": 997.05,
        "reference_h": 104929.0,
        "reference_s": 100.0,
    }


class LinearAmbientWater(_LinearWater):
    """Modelica's LinearWater_pT_Ambient: IAPWS-IF97, linearised at 25 °C and one atmosphere"""

    medium_name = "Liquid linear water"
    constants: ClassVar[dict[str, float]] = {
        "cp_const": 4181.885502948856,
        "beta_const": 2.5713140176482943e-4,
        "kappa_const": 4.515426036491986e-10,
        "MM_const": MM_LIQUID,
        "eta_const": 8.9e-4,
        "lambda_const": 0.608,
        "reference_T": 298.15,
        "reference_d": 997.0480319717386,
        "reference_h": 104929.29464256456,
        "reference_s": 367.5529495974813,
    }
