"""A medium as a package for `redeclare package Medium`: a thin layer over its `Equations`."""

from collections.abc import Iterable, Iterator, Sequence

from fmus.library.properties import summary
from media.constants import FluidConstants
from media.moist_air import MoistAir
from media.real.water import if97

from ..printing.syntax import description, identifier, indented, literal, modifiers, number, string
from .declaration import OF_A_STATE, OF_A_TEMPERATURE, OF_MOIST_AIR, MediumDeclaration
from .equations import MediumEquations, constant

_INTERFACES = "Modelica.Media.Interfaces"
_PREFERRED = "stateSelect=if preferredMediumStates then StateSelect.prefer else StateSelect.default"
_INHERITED = ("reference_p", "reference_T", "p_default", "T_default")
_INLINE = "annotation(Inline=true, smoothOrder=2);"

# The Standard Library's table-based liquids take this too, where a data sheet gives none.
_UNKNOWN_MOLAR_MASS = 0.1

# What its record for two phases asks of water, from IAPWS. No equation here uses these.
_WATER = {
    "criticalTemperature": if97.T_CRITICAL,
    "criticalPressure": if97.P_CRITICAL,
    "criticalMolarVolume": 0.018015268 / 322.0,
    "acentricFactor": 0.344,
    "triplePointTemperature": 273.16,
    "triplePointPressure": 611.657,
    "meltingPoint": 273.15,
    "normalBoilingPoint": 373.124,
    "dipoleMoment": 1.85,
}


def medium_lines(medium: MediumDeclaration) -> list[str]:
    """The package."""
    equations, name = MediumEquations(medium), identifier(medium.name)
    layer = _TwoPhases if medium.has_two_phases else _MoistAir if medium.is_air else _Liquid
    return [
        f"package {name}{description(summary(medium.cls))}",
        *indented([*layer(medium, equations).lines(), "", *equations.lines]),
        f"end {name};",
    ]


def _redeclared(name: str, statement: str) -> list[str]:
    head = f"redeclare function extends {name}"
    return ["", head, "algorithm", *indented([statement, _INLINE]), f"end {name};"]


def _added(name: str, title: str, declarations: Sequence[str], statement: str) -> list[str]:
    head = ["", f"function {name}{description(title)}", *indented(declarations)]
    return [*head, "algorithm", *indented([statement, _INLINE]), f"end {name};"]


def _refusal(reason: str) -> str:
    return f"assert(false, {string(reason)});"


def _record(fluid: FluidConstants, more: Iterable[str] = ()) -> str:
    values = [
        f"iupacName={string(fluid.iupac_name)}",
        f"casRegistryNumber={string(fluid.cas_registry_number)}",
        f"chemicalFormula={string(fluid.chemical_formula)}",
        f"structureFormula={string(fluid.structure_formula)}",
        f"molarMass={number(fluid.molar_mass)}",
    ]
    return f"{_INTERFACES}.Types.TwoPhase.FluidConstants{modifiers([*values, *more])}"


class _Liquid:
    """The layer of a pure substance in one phase. The others change what differs."""

    interface = "PartialPureSubstance"
    state_record: tuple[str, ...] = (
        "AbsolutePressure p(start=p_default);",
        "Temperature T(start=T_default);",
    )
    of_state = "state.p, state.T"
    composition = ""

    def __init__(self, medium: MediumDeclaration, equations: MediumEquations) -> None:
        self.medium, self.equations = medium, equations

    def lines(self) -> Iterator[str]:
        medium = self.medium
        yield f"extends {_INTERFACES}.{self.interface}("
        *settings, last = self.settings()
        yield from indented([*(f"{x}," for x in settings), f"{last});"])
        yield ""
        own = (x for x in medium.parameters if x.name not in _INHERITED)
        yield from (constant(x, literal(x.start or 0.0)) for x in own)
        yield from (constant(x, f"Fluid.{x.name}", "final ") for x in medium.constants)
        yield from self.constants()
        passed = (f"{identifier(x.name)}={identifier(x.name)}" for x in medium.parameters)
        yield f'package Fluid = Equations{modifiers(passed)} "With the constants above";'
        yield from ["", "redeclare record extends ThermodynamicState"]
        yield from [*indented(self.state_record), "end ThermodynamicState;"]
        yield from ["", f"redeclare model extends BaseProperties{modifiers(self.preferences())}"]
        yield from ["equation", *indented(self.base_equations()), "end BaseProperties;"]
        yield from self.state_functions()
        yield from self.properties()

    def settings(self) -> list[str]:
        medium, example = self.medium, self.medium.example
        return [
            f"mediumName={string(medium.name)}",
            *self.own_settings(),
            f"singleState={literal(example.single_state)}",
            f"reference_X={{{', '.join(map(number, example.reference_X))}}}",
            *(f"{x}={number(getattr(example, x))}" for x in _INHERITED),
            "AbsolutePressure(start=p_default)",
            "Temperature(start=T_default)",
            f"SpecificEnthalpy(start={medium.default['h']:.6g})",
            f"Density(start={medium.default['d']:.6g})",
        ]

    def own_settings(self) -> list[str]:
        variables = self.medium.example.thermo_states
        return [f"ThermoStates={_INTERFACES}.Choices.IndependentVariables.{variables}"]

    def constants(self) -> list[str]:
        return []

    def preferences(self) -> list[str]:
        # Where density follows from p alone, a volume's mass is its state, as in Buildings.
        needs_p = {"p", "T"} <= set(self.equations.dependencies["density"])
        return [f"{name}({_PREFERRED})" for name in (("T", "p") if needs_p else ("T",))]

    def base_equations(self) -> list[str]:
        has_MM = "molarMass" not in self.medium.undefined
        return [
            *self.base_state(),
            "d = density(state);",
            "u = specificInternalEnergy(state);",
            f"R_s = Fluid.gasConstant({self.of_state});",
            "MM = molarMass(state);" if has_MM else f'MM = {_UNKNOWN_MOLAR_MASS} "Not known";',
        ]

    def base_state(self) -> list[str]:
        return [
            "state.p = p;",
            "state.T = T;",
            f"Fluid.check({self.of_state});",
            "h = specificEnthalpy(state);",
        ]

    def state(self, key: str) -> str:
        """The record, from the inputs of `setState_<key>X`."""
        inputs = f"{key[0]}, {key[1]}{self.composition}"
        p = "p" if "p" in key else f"Fluid.pressure_{key}({inputs})"
        T = "T" if "T" in key else f"Fluid.temperature_{key}({inputs})"
        return self.record(key, p, T)

    def record(self, key: str, p: str, T: str) -> str:
        return f"ThermodynamicState(p={p}, T={T})"

    def state_functions(self) -> Iterator[str]:
        for key in ("pT", "ph", "ps", "dT"):
            reason = self.medium.undefined.get(f"pressure_{key}")
            statement = _refusal(reason) if reason else f"state := {self.state(key)};"
            yield from _redeclared(f"setState_{key}X", statement)
        yield from _redeclared("setSmoothState", f"state := {self.smooth_state()};")
        yield from _redeclared("pressure", "p := state.p;")
        yield from _redeclared("temperature", "T := state.T;")
        X = "refState.X" if self.composition else "reference_X"
        downstream = f"setState_psX(p_downstream, specificEntropy(refState), {X})"
        yield from _redeclared("isentropicEnthalpy", f"h_is := specificEnthalpy({downstream});")

    def smooth_state(self) -> str:
        return f"setState_pTX({_blend('p')}, {_blend('T')}, reference_X)"

    def properties(self) -> Iterator[str]:
        for name, (output, _) in OF_A_STATE.items():
            if reason := self.medium.undefined.get(name):
                yield from _redeclared(name, _refusal(reason))
            elif self.redeclares(name):
                yield from _redeclared(name, f"{output.name} := Fluid.{name}({self.of_state});")
        yield from self.own_properties()

    def redeclares(self, name: str) -> bool:
        return name != "gasConstant"

    def own_properties(self) -> Iterator[str]:
        yield from _redeclared("density_derX", "dddX := fill(0, nX);")
        if "enthalpyOfLiquid" in self.equations.dependencies:
            yield from _added(
                "enthalpyOfLiquid",
                "Enthalpy at a temperature",
                ["input Temperature T;", "output SpecificEnthalpy h;"],
                "h := Fluid.enthalpyOfLiquid(T);",
            )


class _MoistAir(_Liquid):
    interface = "PartialCondensingGases"
    state_record = ()
    of_state = "state.p, state.T, state.X[1]"
    composition = ", X[1]"

    def own_settings(self) -> list[str]:
        return [
            'substanceNames={"water", "air"}',
            "reducedX=true",
            "fluidConstants={Modelica.Media.IdealGases.Common.FluidData.H2O, "
            "Modelica.Media.IdealGases.Common.FluidData.N2}",
        ]

    def constants(self) -> list[str]:
        assert isinstance(self.medium.example, MoistAir)
        MM_water, MM_air = map(number, self.medium.example.MMX)
        return [
            'constant Integer Water = 1 "Place of the water in X";',
            'constant Integer Air = 2 "Place of the dry air in X";',
            f'constant MolarMass MMX[2] = {{{MM_water}, {MM_air}}} "Molar masses";',
            'constant Real k_mair = MMX[1]/MMX[2] "Ratio of the molar masses";',
        ]

    def preferences(self) -> list[str]:
        return [*super().preferences(), f"Xi(each nominal=0.01, each {_PREFERRED})"]

    def base_state(self) -> list[str]:
        return ["state.X = X;", *super().base_state()]

    def record(self, key: str, p: str, T: str) -> str:
        return f"ThermodynamicState(p={p}, T={T}, X={{X[1], 1 - X[1]}})"

    def smooth_state(self) -> str:
        return f"setState_pTX({_blend('p')}, {_blend('T')}, {{{_blend('X[1]')}}})"

    def redeclares(self, name: str) -> bool:
        return True

    def own_properties(self) -> Iterator[str]:
        slopes = ", ".join(f"Fluid.density_derX{i}({self.of_state})" for i in (1, 2))
        yield from _redeclared("density_derX", f"dddX := {{{slopes}}};")
        yield from _redeclared("saturationPressure", "psat := Fluid.saturationPressure(Tsat);")
        yield from _redeclared("enthalpyOfGas", "h := Fluid.enthalpyOfGas(T, X[1]);")
        for name, (output, _) in OF_A_TEMPERATURE.items():
            yield from _redeclared(name, f"{output.name} := Fluid.{name}(T);")
        for name, (output, _) in OF_MOIST_AIR.items():
            yield from _added(
                name,
                output.description,
                [
                    "input ThermodynamicState state;",
                    f"output Real {output.name}(unit={string(output.unit)});",
                ],
                f"{output.name} := Fluid.{name}({self.of_state});",
            )


class _TwoPhases(_Liquid):
    interface = "PartialTwoPhaseMedium"
    state_record = (
        *_Liquid.state_record,
        "SpecificEnthalpy h;",
        'MassFraction x "Steam quality: 0 for liquid, 1 for steam";',
    )
    of_state = "state.p, state.T, state.x"

    def own_settings(self) -> list[str]:
        more = (f"{name}={number(value)}" for name, value in _WATER.items())
        record = _record(self.medium.example.fluid_constants[0], more)
        return [*super().own_settings(), f"fluidConstants={{{record}}}"]

    def preferences(self) -> list[str]:
        return [f"{name}({_PREFERRED})" for name in ("p", "h")]

    def base_state(self) -> list[str]:
        return [
            "state.p = p;",
            "state.h = h;",
            "state.T = Fluid.temperature_ph(p, h);",
            "state.x = Fluid.quality_ph(p, h);",
            "state.phase = 0;",
            "T = state.T;",
            "sat.psat = p;",
            "sat.Tsat = saturationTemperature(p);",
        ]

    def record(self, key: str, p: str, T: str) -> str:
        return self._record(p, T, f"Fluid.quality_{key}({key[0]}, {key[1]})", key == "ph")

    def _record(self, p: str, T: str, x: str, has_h: bool = False) -> str:
        h = "h" if has_h else f"Fluid.specificEnthalpy({p}, {T}, {x})"
        return f"ThermodynamicState(phase=0, p={p}, T={T}, h={h}, x={x})"

    def smooth_state(self) -> str:
        return f"setState_phX({_blend('p')}, {_blend('h')}, reference_X)"

    def redeclares(self, name: str) -> bool:
        return name not in ("gasConstant", "molarMass", "specificEnthalpy")

    def own_properties(self) -> Iterator[str]:
        yield from super().own_properties()
        yield from _redeclared("specificEnthalpy", "h := state.h;")
        yield from _redeclared("saturationPressure", "p := Fluid.saturationPressure(T);")
        yield from _redeclared("saturationTemperature", "T := Fluid.saturationTemperature(p);")
        slope = "dTp := Fluid.saturationTemperature_der(p, 1);"
        yield from _redeclared("saturationTemperature_derp", slope)
        reason = f"{self.medium.name} has no equation for the surface tension."
        yield from _redeclared("surfaceTension", _refusal(reason))
        for line, x, phase in (("Bubble", "0", "l"), ("Dew", "1", "v")):
            state, low = f"sat.psat, sat.Tsat, {x}", line.lower()
            along = f"{state}, 1, saturationTemperature_derp(sat.psat), 0"
            record = self._record("sat.psat", "sat.Tsat", x)
            yield from _redeclared(f"set{line}State", f"state := {record};")
            yield from _redeclared(f"{low}Entropy", f"s{phase} := Fluid.specificEntropy({state});")
            for title, symbol, name in (
                ("Enthalpy", "h", "specificEnthalpy"),
                ("Density", "d", "density"),
            ):
                yield from _redeclared(
                    f"{low}{title}", f"{symbol}{phase} := Fluid.{name}({state});"
                )
                statement = f"d{symbol}{phase}dp := Fluid.{name}_der({along});"
                yield from _redeclared(f"d{line}{title}_dPressure", statement)


def _blend(member: str) -> str:
    return f"Modelica.Media.Common.smoothStep(x, state_a.{member}, state_b.{member}, x_small)"
