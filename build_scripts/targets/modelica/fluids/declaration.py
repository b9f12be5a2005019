"""What a Modelica medium has to compute, as blocks whose outputs become its functions."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fmus import Block
from fmus.library.properties import MediumClass, medium_factory, medium_parameters
from media import Medium, UndefinedPropertyError, WaterState
from media import quantities as q
from media.limits import listening, quietly
from media.moist_air import MoistAir
from media.ops import Real
from media.quantities import Quantity

from ....compiler.declaration import Declaration, UserCode
from ....errors import InputError

Formula = Callable[..., Real]
"""Takes the medium, and then the values of the inputs."""

QUALITY = Quantity("x", "1", "Steam quality", nominal=1.0)

OF_A_STATE = {
    "density": (q.d, "density"),
    "specificEnthalpy": (q.h, "specific_enthalpy"),
    "specificEntropy": (q.s, "specific_entropy"),
    "specificInternalEnergy": (q.u, "specific_internal_energy"),
    "specificGibbsEnergy": (q.g, "specific_gibbs_energy"),
    "specificHelmholtzEnergy": (q.f, "specific_helmholtz_energy"),
    "specificHeatCapacityCp": (q.cp, "specific_heat_capacity_cp"),
    "specificHeatCapacityCv": (q.cv, "specific_heat_capacity_cv"),
    "dynamicViscosity": (q.eta, "dynamic_viscosity"),
    "thermalConductivity": (q.lam.but(name="lambda"), "thermal_conductivity"),
    "molarMass": (q.MM, "molar_mass"),
    "gasConstant": (q.R_s, "gas_constant"),
    "isobaricExpansionCoefficient": (q.beta, "isobaric_expansion_coefficient"),
    "isothermalCompressibility": (q.kappa, "isothermal_compressibility"),
    "velocityOfSound": (Quantity("a", "m/s", "Speed of sound"), "velocity_of_sound"),
    "isentropicExponent": (Quantity("gamma", "1", "Isentropic exponent"), "isentropic_exponent"),
    "density_derp_T": (q.dd_dp_T.but(name="ddpT"), "density_derp_T"),
    "density_derT_p": (q.dd_dT_p.but(name="ddTp"), "density_derT_p"),
    "density_derp_h": (
        Quantity("ddph", "s2/m2", "Slope of density with pressure at constant enthalpy"),
        "density_derp_h",
    ),
    "density_derh_p": (
        Quantity("ddhp", "kg.s2/m5", "Slope of density with enthalpy at constant pressure"),
        "density_derh_p",
    ),
}
"""The Standard Library's name of each function, its output as named there, and our method."""

OF_MOIST_AIR = {
    "relativeHumidity": (q.phi, "relative_humidity"),
    "dewPoint": (q.T_dew, "dew_point"),
    "wetBulb": (q.T_wet, "wet_bulb"),
}
OF_A_TEMPERATURE = {
    "enthalpyOfVaporization": (
        q.h.but(name="r0", description="Enthalpy of vaporization"),
        "enthalpy_of_vaporization",
    ),
    "enthalpyOfLiquid": (q.h.but(description="Enthalpy of the liquid"), "enthalpy_of_liquid"),
    "enthalpyOfCondensingGas": (
        q.h.but(description="Enthalpy of the vapour"),
        "enthalpy_of_condensing_gas",
    ),
    "enthalpyOfNonCondensingGas": (
        q.h.but(description="Enthalpy of dry air"),
        "enthalpy_of_non_condensing_gas",
    ),
}

# Models of the Buildings Library read these from a liquid that has them.
_CONSTANTS = (
    q.d.but(name="d_const"),
    q.cp.but(name="cp_const"),
    q.cv.but(name="cv_const"),
    q.eta.but(name="eta_const"),
    q.lam.but(name="lambda_const"),
    q.MM.but(name="MM_const"),
    q.T.but(name="T_freeze", description="Freezing point"),
)


@dataclass(frozen=True)
class Family:
    """Functions of the same inputs. Each is an output of one block, under the function's name."""

    declaration: Declaration
    outputs: Mapping[str, Quantity]
    sets_state: bool = False
    """Whether its range checks are those of a state that is set from these inputs."""


@dataclass(eq=False)
class MediumDeclaration:
    """A medium, with the name of its package. Its parameters start at those of `example`."""

    name: str
    cls: MediumClass
    example: Medium[Any]
    user_code: UserCode | None = None

    def __post_init__(self) -> None:
        self.undefined: dict[str, str] = {}
        """The functions that have no meaning for this medium, each with the reason."""

        if len(self.cls.substance_names) > 1 and not self.is_air:
            raise InputError(
                f"{self.name} is a mixture. A Modelica medium can be made of a subclass of "
                "PureSubstance or of MoistAir."
            )

    @property
    def is_air(self) -> bool:
        return issubclass(self.cls, MoistAir)

    @property
    def has_two_phases(self) -> bool:
        return "px" in self.cls.input_sets

    @property
    def state(self) -> list[Quantity]:
        """What the functions of a state take."""
        return [q.p, q.T, *self.composition, *([QUALITY] if self.has_two_phases else [])]

    @property
    def composition(self) -> list[Quantity]:
        return [q.X] if self.is_air else []

    @cached_property
    def parameters(self) -> list[Quantity]:
        return list(medium_parameters(self.example).values())

    @cached_property
    def constants(self) -> list[Quantity]:
        """Those that follow from the parameters."""
        given = {x.name for x in self.parameters}
        return [x for x in _CONSTANTS if hasattr(self.example, x.name) and x.name not in given]

    @cached_property
    def default(self) -> dict[str, float]:
        """The inputs of all families, in the default state."""
        with listening():
            medium = self.example
            return self.inputs_at(medium.set_state_pTX(medium.p_default, medium.T_default))

    def inputs_at(self, state: Any) -> dict[str, float]:
        """The inputs of all families, in one state."""
        medium = self.example
        own = {x.name: getattr(state, x.name) for x in self.state}
        h, s = medium.specific_enthalpy(state), medium.specific_entropy(state)
        return own | {"h": h, "s": s, "d": medium.density(state)}

    @cached_property
    def families(self) -> list[Family]:
        """The first has the functions of a state."""
        families: list[Family | None] = [self._of_a_state()]
        for key, inputs, found in (
            ("ph", [q.p, q.h], {"temperature": q.T}),
            ("ps", [q.p, q.s], {"temperature": q.T}),
            ("dT", [q.d, q.T], {"pressure": q.p}),
            ("pT", [q.p, q.T], {}),
        ):
            found = found | ({"quality": QUALITY} if self.has_two_phases else {})
            families.append(self._setting_a_state(key, [*inputs, *self.composition], found))
        of_T = {
            name: (output, _calling(method))
            for name, (output, method) in OF_A_TEMPERATURE.items()
            if hasattr(self.cls, method) and not self.has_two_phases
        }
        if self.is_air or self.has_two_phases:
            p_sat = q.p_sat.but(description="Saturation pressure")
            of_T["saturationPressure"] = p_sat, _calling("saturation_pressure")
        families.append(self._family([q.T], of_T))
        if self.is_air:
            of_gas = {"enthalpyOfGas": (q.h, _calling("enthalpy_of_gas"))}
            families.append(self._family([q.T, q.X], of_gas))
        if self.has_two_phases:
            T_sat = q.T.but(name="T_sat", description="Saturation temperature")
            of_p = {"saturationTemperature": (T_sat, _calling("saturation_temperature"))}
            families.append(self._family([q.p], of_p))
        return [family for family in families if family]

    def _of_a_state(self) -> Family:
        def state_of(medium: Medium[Any], *values: Real) -> Any:
            return WaterState(*values) if self.has_two_phases else medium.set_state_pTX(*values)

        def formula(method: str) -> Formula:
            return lambda medium, state: getattr(medium, method)(state)

        methods = OF_A_STATE | (OF_MOIST_AIR if self.is_air else {})
        formulas = {name: (output, formula(method)) for name, (output, method) in methods.items()}
        if self.is_air:
            for place, substance in enumerate(self.cls.substance_names):
                slope = q.d.but(name="dddX", description=f"Slope of density with {substance}")
                formulas[f"density_derX{place + 1}"] = (
                    slope,
                    lambda medium, state, place=place: medium.density_derX(state)[place],
                )
        family = self._family(self.state, formulas, state_of)
        assert family
        return family

    def _setting_a_state(
        self, key: str, inputs: list[Quantity], found: Mapping[str, Quantity]
    ) -> Family | None:
        def formula(variable: str) -> Formula:
            return lambda _, state: getattr(state, variable)

        formulas = {f"{name}_{key}": (x, formula(x.name)) for name, x in found.items()}
        return self._family(inputs, formulas, _calling(f"set_state_{key}X"))

    def _family(
        self,
        inputs: Sequence[Quantity],
        formulas: Mapping[str, tuple[Quantity, Formula]],
        state_of: Formula | None = None,
    ) -> Family | None:
        """With `state_of`, the formulas take the state that it makes of the inputs."""

        def arguments(medium: Medium[Any], knowns: Mapping[str, Real]) -> list[Real]:
            values = [knowns[x.name] for x in inputs]
            return [state_of(medium, *values)] if state_of else values

        defined = {}
        for name, (output, formula) in formulas.items():
            try:
                with listening():
                    value = formula(self.example, *arguments(self.example, self.default))
                if math.isnan(value):
                    raise UndefinedPropertyError(f"{self.name} does not define {name}.")
                defined[name] = output, formula
            except UndefinedPropertyError as error:
                self.undefined[name] = str(error)
        if not defined:
            return None
        make_medium = medium_factory(self.cls)

        def equations(**knowns: Real) -> dict[str, Real]:
            medium = make_medium(knowns)
            with quietly():
                given = arguments(medium, knowns)
                results = {name: formula(medium, *given) for name, (_, formula) in defined.items()}
            return results | {x.name: getattr(medium, x.name) for x in self.constants}

        outputs = [output.but(name=name) for name, (output, _) in defined.items()]
        block = Block(
            name=self.name,
            inputs=[x.but(start=self.default[x.name], min=None, max=None) for x in inputs],
            parameters=self.parameters,
            outputs=[*outputs, *self.constants],
            equations=equations,
        )
        return Family(
            Declaration(block, [], self.user_code),
            {name: output for name, (output, _) in defined.items()},
            state_of is not None,
        )


def _calling(method: str) -> Formula:
    return lambda medium, *values: getattr(medium, method)(*values)
