"""Every Dymola result of the Buildings Library, in `media` and through the built FMUs."""

import json

import numpy as np
import pytest

import media
from build_scripts.host import open_archive, simulate
from media import AirState, State, as_published
from media import psychrometrics as psy

pytestmark = pytest.mark.filterwarnings("ignore::media.StateWarning")


def properties(medium):
    def compute(c):
        state = medium.set_state_pTX(c["p"], c["T"], c.get("X_w"))
        return dict(medium.properties(state)) | {
            "h_isentropic": medium.isentropic_enthalpy(c["p"], state),
            "dd_dX": medium.density_derX(state)[0],
            "h_liquid": medium.enthalpy_of_liquid(c["T"]),
            "T_from_h": medium.temperature_phX(
                c["p"], medium.specific_enthalpy(state), c.get("X_w")
            ),
        }

    return compute


def derivatives(medium):
    def compute(c):
        T, der_T = c["T"], c["der_T"]
        # These files leave the media's range, so the states are made without a check.
        state, der_state = State(1e5, T), State(0.0, der_T)
        values = {"der_h_liquid": medium.der_enthalpy_of_liquid(T, der_T)}
        if medium.nXi:
            state, der_state = (
                AirState(1e5, T, c.get("X_w", 0)),
                AirState(0, der_T, c.get("der_X_w", 0)),
            )
            values["der_h_steam"] = medium.der_enthalpy_of_condensing_gas(T, der_T)
            values["der_h_dry_air"] = medium.der_enthalpy_of_non_condensing_gas(T, der_T)
        values["der_cp"] = medium.der_specific_heat_capacity_cp(state, der_state)
        values["der_cv"] = medium.der_specific_heat_capacity_cv(state, der_state)
        return values

    return compute


def glycol(fluid):
    return lambda c: {
        "d": fluid.density(c["T"], c["X_a"]),
        "cp": fluid.specific_heat_capacity_cp(c["T"], c["X_a"]),
        "lam": fluid.thermal_conductivity(c["T"], c["X_a"]),
        "eta": fluid.dynamic_viscosity(c["T"], c["X_a"]),
        "Pr": fluid.prandtl_number(c["T"], c["X_a"]),
        "T_fusion": fluid.fusion_temperature(c["T"], c["X_a"]),
        "X_a_from_volume_fraction": fluid.volume_to_mass_fraction(
            c.get("volume_fraction", 0), c["T"]
        ),
    }


def ashrae_dew_point(c):
    p_w = psy.pW_TDewPoi(c["T_dew"])
    return {
        "p_w": p_w,
        "T_dew_back": psy.TDewPoi_pW(p_w),
        "p_w_amb": psy.pW_TDewPoi_amb(c["T_dew"]),
    }


def vapour_pressure(c):
    X = c["X_w"] if "X_w" in c else psy.to_total_air(c["x_dry"])
    p_w = psy.pW_X(X, c["p"])
    values = {"p_w": p_w, "X_w": psy.X_pW(p_w, c["p"]), "X_w_back": psy.X_pW(p_w, c["p"])}
    return values | {"T_dew": psy.TDewPoi_pW(np.maximum(p_w, 1.0))}


def wet_bulb(function, humidity):
    return lambda c: {
        "T_wet": function(c["T"], c[humidity], c["p"]),
        "T_wet_approx": function(c["T"], c[humidity], c["p"], approximate=True),
    }


def total_air(c):
    X = psy.to_total_air(c["x_dry"])
    return {"X_w": X, "X_non_vapor": 1 - X, "x_dry_back": psy.to_dry_air(X)}


MEDIA = {
    "air": as_published.Air(),
    "perfectgas": media.PerfectGasAir(),
    "water": media.ConstantWater(),
    "water_tdd": media.Water(),
    "pg_medium": media.PropyleneGlycolWater(0.6, 293.15),
}
IN_MEDIA = {
    **{f"{name}_properties": properties(m) for name, m in MEDIA.items() if name != "perfectgas"},
    **{f"{name}_inversion": properties(m) for name, m in MEDIA.items()},
    **{f"{name}_derivatives": derivatives(m) for name, m in MEDIA.items()},
    **dict.fromkeys(
        ["eg_vs_concentration", "eg_vs_temperature"], glycol(as_published.ethylene_glycol)
    ),
    **dict.fromkeys(["pg_vs_concentration", "pg_vs_temperature"], glycol(media.propylene_glycol)),
    **dict.fromkeys(
        ["psy_density", "psy_density_block"],
        lambda c: {"d": psy.density_pTX(c["p"], c["T"], c["X_w"])},
    ),
    **dict.fromkeys(
        ["psy_phi", "psy_phi_block"], lambda c: {"phi": psy.phi_pTX(c["p"], c["T"], c["X_w"])}
    ),
    **dict.fromkeys(
        ["psy_psat", "psy_psat_block", "psy_cubic_psat"],
        lambda c: {"p_sat": psy.saturation_pressure(c["T"])},
    ),
    **dict.fromkeys(
        [
            "psy_pW_TDewPoi",
            "psy_pW_TDewPoi_comparison",
            "psy_cubic_pW_TDewPoi",
            "psy_cubic_pW_TDewPoi_amb",
        ],
        ashrae_dew_point,
    ),
    **dict.fromkeys(["psy_dew_point", "psy_humidity_ratio", "psy_pW_X"], vapour_pressure),
    "psy_cubic_TDewPoi_pW_amb": lambda c: {"T_dew_amb": psy.TDewPoi_pW_amb(c["p_w"])},
    "psy_psat_liquid": lambda c: {"p_sat_liquid": psy.saturation_pressure_liquid(c["T"])},
    "psy_psat_ice": lambda c: {"p_sat_ice": psy.sublimation_pressure_ice(c["T"])},
    "psy_X_pTphi": lambda c: {"X_w": psy.X_pTphi(c["p"], c["T"], c["phi"])},
    "psy_X_pSatpphi": lambda c: {
        "X_w": psy.X_pSatpphi(psy.saturation_pressure(c["T"]), c["p"], c["phi"])
    },
    "psy_wet_bulb_phi": wet_bulb(psy.TWetBul_TDryBulPhi, "phi"),
    "psy_wet_bulb_X": wet_bulb(psy.TWetBul_TDryBulXi, "X_w"),
    "psy_total_dry_air": total_air,
}

# For each file: the block, and the block's names for the columns where they differ.
AT_T = {"d": "d_T", "cp": "cp_T", "lam": "lam_T", "eta": "eta_T"}
IN_FMUS = {
    "air_properties": ("Air_pTX", {}),
    "air_inversion": ("Air_pTX", {}),
    "perfectgas_inversion": ("PerfectGasAir_pTX", {}),
    **dict.fromkeys(["water_properties", "water_inversion"], ("ConstantWater_pT", {})),
    **dict.fromkeys(["water_tdd_properties", "water_tdd_inversion"], ("Water_pT", {})),
    **dict.fromkeys(
        ["pg_medium_properties", "pg_medium_inversion"], ("PropyleneGlycolWater_pT", {})
    ),
    "pg_vs_concentration": ("PropyleneGlycolWater_pT", {"T_fusion": "T_freeze"}),
    "eg_vs_concentration": ("EthyleneGlycolWater_pT", {"T_fusion": "T_freeze"}),
    "pg_vs_temperature": ("PropyleneGlycolWater_pT", AT_T),
    "eg_vs_temperature": ("EthyleneGlycolWater_pT", AT_T),
    **dict.fromkeys(["psy_density", "psy_density_block"], ("Air_pTX", {"d": "d_ideal"})),
    **dict.fromkeys(["psy_phi", "psy_phi_block", "psy_wet_bulb_X"], ("Air_pTX", {})),
    **dict.fromkeys(["psy_psat", "psy_psat_block", "psy_cubic_psat"], ("Air_pTX", {})),
    **dict.fromkeys(["psy_X_pTphi", "psy_X_pSatpphi", "psy_wet_bulb_phi"], ("Air_pTphi", {})),
    **dict.fromkeys(["psy_humidity_ratio", "psy_total_dry_air"], ("Air_pTW", {"p_w": None})),
}


class Reference:
    def __init__(self, shared, name):
        folder = shared / "reference"
        entry = json.loads((folder / "manifest.json").read_text())["files"][name]
        self.tolerance = json.loads((folder / "tolerances.json").read_text())[name]
        table = np.genfromtxt(folder / f"{name}.csv", delimiter=",", names=True, ndmin=1)
        self.inputs = {column: table[column] for column in entry["inputs"]}
        self.outputs = {column: table[column] for column in entry["outputs"]}

    def compare(self, column, values):
        rtol, atol = self.tolerance["rtol_msl40"], self.tolerance["atol"].get(column, 0)
        np.testing.assert_allclose(values, self.outputs[column], rtol, atol, err_msg=column)


def test_no_file_is_left_out(shared):
    assert {path.stem for path in (shared / "reference").glob("*.csv")} == IN_MEDIA.keys()


@pytest.mark.parametrize("name", IN_MEDIA)
def test_in_media(shared, name):
    reference = Reference(shared, name)
    computed = IN_MEDIA[name](reference.inputs)
    for column in reference.outputs:
        reference.compare(column, computed[column])


def test_the_corrected_air_differs_only_in_its_errata(shared):
    reference = Reference(shared, "air_properties")
    computed = properties(media.Air())(reference.inputs)
    for column in reference.outputs.keys() - {"kappa", "f"}:
        reference.compare(column, computed[column])


@pytest.mark.parametrize("kind", ["python", "fmi2"])
@pytest.mark.parametrize("name", IN_FMUS)
def test_through_the_fmu(shared, fmu, name, kind):
    reference, (block, renamed) = Reference(shared, name), IN_FMUS[name]
    renamed = {"X_w": "X", "x_dry": "W"} | renamed
    given = {renamed.get(column, column): x for column, x in reference.inputs.items()}
    rows = len(next(iter(given.values())))
    X_a, pieces = given.get("X_a", np.zeros(rows)), []
    with open_archive(fmu(block, kind, as_published=True)) as archive:
        start = {v.name: np.full(rows, float(v.start)) for v in archive.variables("input")}
        # X_a is a parameter, so each stretch of one value gets an instance of its own.
        for part in np.split(np.arange(rows), np.flatnonzero(np.diff(X_a)) + 1):
            inputs = {key: given.get(key, x)[part] for key, x in start.items()}
            parameters = {"X_a": X_a[part[0]]} if "X_a" in given else {"T_min": 180.0}
            pieces.append(simulate(archive, part.astype(float), inputs, parameters).outputs)
    columns = [column for column in reference.outputs if renamed.get(column, column) in pieces[0]]
    assert columns
    for column in columns:
        reference.compare(column, np.concatenate([x[renamed.get(column, column)] for x in pieces]))
