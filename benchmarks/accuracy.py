"""Rewrites the tables and pictures of docs/fluids/accuracy.md, from CoolProp and its IAPWS-95."""

import re
from pathlib import Path

import numpy as np
from CoolProp.CoolProp import HAProps_Aux, HAPropsSI, PropsSI
from matplotlib.figure import Figure

import media

DOCS = Path(__file__).resolve().parent.parent / "docs"
PAGE = DOCS / "fluids" / "accuracy.md"
T_20 = 293.15
LIQUID_KEYS = {"d": "D", "cp": "C", "eta": "V", "lam": "L"}  # ours, and CoolProp's
# These have an arbitrary zero or cross zero, so their errors are absolute: unit and scale.
ABSOLUTE = {
    **dict.fromkeys(("h", "h_dry", "u", "g", "f"), ("kJ/kg", 1e-3)),
    **dict.fromkeys(("T_dew", "T_frost", "T_wet", "T_wet_ice", "T_freeze"), ("K", 1.0)),
    "s": ("J/(kg K)", 1.0),
    "beta": ("10⁻³/K", 1e3),
}
# Every other line is dashed, so that two media that coincide both show.
STYLES = (
    ("#ea580c", "-"),
    ("#0f766e", "--"),
    ("#60a5fa", "-"),
    ("#a21caf", "--"),
    ("#111827", ":"),
)


class Family:
    """Media compared with one real fluid. Every array has temperature as its last axis."""

    def __init__(self, T, real, models):
        self.t, self.real, self.models = T - 273.15, real, models

    def error(self, model, name):
        ours, real = self.models[model][name], self.real[name]
        return (ours - real) * ABSOLUTE[name][1] if name in ABSOLUTE else 100 * (ours / real - 1)

    def table(self):
        lines = [
            "| Property | " + " | ".join(self.models) + " |",
            "|---" + "|--:" * len(self.models) + "|",
        ]
        for name in self.real:
            worst = [np.nanmax(np.abs(self.error(model, name))) for model in self.models]
            cells = ["< 0.001" if x < 1e-3 else rounded(x) for x in worst]
            lines.append(f"| `{name}`, {unit_of(name)} | " + " | ".join(cells) + " |")
        return "\n".join(lines)

    def draw(self, path, names):
        figure = Figure(figsize=(11, 3.2), layout="constrained")
        for axes, name in zip(figure.subplots(1, len(names)), names, strict=True):
            for model, (colour, dashes) in zip(self.models, STYLES, strict=False):
                errors = self.error(model, name).reshape(-1, len(self.t))
                low, high = np.fmin.reduce(errors), np.fmax.reduce(errors)
                axes.fill_between(self.t, low, high, color=colour, alpha=0.2, linewidth=0)
                axes.plot(
                    self.t, (low + high) / 2, dashes, color=colour, label=model.replace("`", "")
                )
            axes.axhline(0, color="#94a3b8", linewidth=0.8, zorder=0)
            axes.set(xlabel="Temperature (°C)", ylabel=f"Error in {name} ({unit_of(name)})")
            axes.spines[["top", "right"]].set_visible(False)
        figure.legend(
            *axes.get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False
        )
        figure.savefig(path, dpi=100)


def rounded(x, digits=2):
    return f"{float(f'{x:.{digits}g}'):g}"


def unit_of(name):
    return ABSOLUTE[name][0] if name in ABSOLUTE else "%"


def with_one_answer(T_wet):
    """Next to 0 °C a wick may be ice or water, and each library picks one."""
    return np.where(abs(T_wet - 273.15) > 1.3, T_wet, np.nan)


def air():
    T = np.linspace(253.15, 323.15, 36)
    p, phi, T_grid = np.meshgrid([80e3, 101325], [0.05, 0.3, 0.6, 0.95], T, indexing="ij")
    humid = np.vectorize(HAPropsSI)

    def real(key):
        return humid(key, "P", p, "T", T_grid, "R", phi)

    def volume(p, T):
        return humid("Vha", "P", p, "T", T, "W", real("W"))

    def dry_entropy(T):
        return humid("S", "P", p, "T", T, "W", 0.0)

    v, T_wet = real("Vha"), real("Twb")
    values = {"d": 1 / v, "d_ideal": 1 / v, "W": real("W"), "h_dry": real("H")}
    values |= {
        "T_frost": real("Tdp"),
        "T_wet": T_wet,
        "T_wet_ice": with_one_answer(T_wet),
        "cp": real("cp_ha"),
        "cv": real("CVha"),
    }
    values |= {"s": dry_entropy(T_grid) - dry_entropy(T_20), "eta": real("mu"), "lam": real("k")}
    values["Pr"] = values["eta"] * values["cp"] / values["lam"]
    values["beta"] = (volume(p, T_grid + 0.01) / v - 1) / 0.01
    values["kappa"] = volume(p - 1.0, T_grid) / v - 1
    models = {}
    for medium in (media.Air(), media.PerfectGasAir(), media.RealAir()):
        s = medium.specific_entropy_pTX(p, T_grid, 0.0) - medium.specific_entropy_pTX(p, T_20, 0.0)
        properties = medium.properties(medium.set_state_pTphi(p, T_grid, phi))
        models[f"`{type(medium).__name__}`"] = dict(properties) | {"s": s}
    return Family(T, values, models)


def real_air():
    """Every output, on random states that the fit has not seen."""
    p, T, phi = (
        np.random.default_rng(15).uniform([6e4, 233.15, 0.02], [12e4, 353.15, 1], (3000, 3)).T
    )
    humid = np.vectorize(HAPropsSI)
    keys = {"W": "W", "h": "Hha", "h_dry": "H", "s": "Sha", "cp": "cp_ha", "cv": "CVha"}
    keys |= {"eta": "mu", "lam": "k", "p_w": "P_w", "T_frost": "Tdp"}
    x = {name: humid(key, "P", p, "T", T, "R", phi) for name, key in keys.items()}

    def density(p, T):
        return 1 / humid("Vha", "P", p, "T", T, "W", x["W"])

    d, T_wet = density(p, T), with_one_answer(humid("Twb", "P", p, "T", T, "R", phi))
    x |= {"X": x["W"] / (1 + x["W"]), "d": d, "u": x["h"] - p / d, "g": x["h"] - T * x["s"]}
    x |= {"f": x["u"] - T * x["s"], "Pr": x["eta"] * x["cp"] / x["lam"]}
    x["MM"] = 0.028966 + x["p_w"] / p * (0.018015268 - 0.028966)
    x |= {"R_s": 8.314472 / x["MM"], "d_ideal": p * x["MM"] / (8.314472 * T)}
    x["dd_dT_p"] = (density(p, T + 0.01) - density(p, T - 0.01)) / 0.02
    x["dd_dp_T"] = (density(p + 10, T) - density(p - 10, T)) / 20
    x |= {"beta": -x["dd_dT_p"] / d, "kappa": x["dd_dp_T"] / d, "T_wet_ice": T_wet}
    x["p_sat"] = np.array([HAProps_Aux("p_ws", t, 1e5, 0.0)[0] for t in T])
    for name, values, over in (
        ("T_dew", x["T_frost"], x["T_frost"]),
        ("T_wet", T_wet, T_wet),
        ("phi_liquid", phi, T),
    ):
        x[name] = np.where(over > 273.16, values, np.nan)  # CoolProp has no supercooled water
    ours = dict(media.RealAir().convert(p=p, T=T, phi=phi))
    return Family(T, {name: x[name] for name in ours if name in x}, {"`RealAir`": ours})


def edges():
    """Where the simple media are far off, beyond the ranges of the other tables."""
    air, water = media.Air(), media.Water()

    def real(key, T, second="P", value=6e5):
        return PropsSI(key, "T", T, second, value, "Water")

    def ours(name, T, p=6e5):
        return water.convert(p=p, T=T)[name]

    def W(**wet_bulb):
        return 1e3 * air.convert(p=101325, T=275.15, **wet_bulb)["W"]

    rows = [
        (
            f"`Air`: heat of vaporisation at {T - 273.15:.0f} °C, kJ/kg",
            air.enthalpy_of_vaporization(T) / 1e3,
            (real("H", T, "Q", 1) - real("H", T, "Q", 0)) / 1e3,
        )
        for T in (T_20, 373.15)
    ]
    rows += [
        (
            f"`Air`: `p_sat` at {T - 273.15:.0f} °C, kPa",
            air.saturation_pressure(T) / 1e3,
            real("P", T, "Q", 0) / 1e3,
        )
        for T in (373.15, 423.15)
    ]
    W_real = 1e3 * HAPropsSI("W", "P", 101325, "T", 275.15, "Twb", 270.15)
    s = real("S", T_20, "P", 1e5)
    h_pump = PropsSI("H", "P", 6e5, "S", s, "Water") - real("H", T_20, "P", 1e5)
    rows += [
        (
            "`Air`: `W` at 2 °C from an iced wet bulb of −3 °C, given as `T_wet`, g/kg",
            W(T_wet=270.15),
            W_real,
        ),
        ("The same, given as `T_wet_ice`", W(T_wet_ice=270.15), W_real),
        ("`Water`: `eta` at 130 °C, mPa s", 1e3 * ours("eta", 403.15), 1e3 * real("V", 403.15)),
        (
            "`Water`: `beta` at 1 °C, 10⁻⁶/K",
            1e6 * ours("beta", 274.15),
            1e6 * real("isobaric_expansion_coefficient", 274.15),
        ),
        (
            "`Water`: rise of `h` in an ideal pump from 1 to 6 bar, J/kg",
            water.convert(p=6e5, s=ours("s", T_20, 1e5))["h"] - ours("h", T_20, 1e5),
            h_pump,
        ),
    ]
    lines = (f"| {case} | {rounded(round(a, 6), 4)} | {rounded(b, 4)} |" for case, a, b in rows)
    return "\n".join(["| Case | Ours | CoolProp |", "|---|--:|--:|", *lines])


def oils():
    rows, T = np.arange(293.15, 574, 20), np.arange(294.15, 573, 1.7)
    fluids = [f"INCOMP::{name}" for name in ("T66", "TVP1", "DowQ", "S800", "PNF")]
    real = [liquid(fluid, LIQUID_KEYS, 5e6, T) for fluid in fluids]
    ours = [
        media.TabulatedLiquid(T=rows, **liquid(fluid, LIQUID_KEYS, 5e6, rows)).convert(p=5e6, T=T)
        for fluid in fluids
    ]
    real, ours = (
        {name: np.array([x[name] for x in each]) for name in LIQUID_KEYS} for each in (real, ours)
    )
    return Family(T, real, {"`TabulatedLiquid`": ours})


def liquid(fluid, keys, p, T):
    return {name: np.vectorize(PropsSI)(key, "P", p, "T", T, fluid) for name, key in keys.items()}


def from_20_celsius(properties_at, p, T):
    """Each model has its own zero of h, u and s, so these count from 20 °C and 3 bar."""
    values, base = dict(properties_at(p, T)), properties_at(3e5, T_20)
    return values | {name: values[name] - base[name] for name in "hus" if name in values}


def properties_of(medium):
    return lambda p, T: medium.properties(medium.set_state_pT(p, T))


def water():
    T = np.linspace(278.15, 363.15, 35)
    grid = np.meshgrid([1e5, 3e5, 6e5], T, indexing="ij")
    keys = {"d": "D", "h": "H", "u": "U", "s": "S", "cp": "C", "cv": "O", "eta": "V", "lam": "L"}
    keys |= {
        "Pr": "Prandtl",
        "beta": "isobaric_expansion_coefficient",
        "kappa": "isothermal_compressibility",
    }
    classes = (
        media.Water,
        media.ConstantWater,
        media.LinearAmbientWater,
        media.LinearColdWater,
        media.RealWater,
    )
    real = from_20_celsius(lambda p, T: liquid("Water", keys, p, T), *grid)
    return Family(
        T, real, {f"`{c.__name__}`": from_20_celsius(properties_of(c()), *grid) for c in classes}
    )


def glycol(medium_class, code):
    T = np.linspace(263.15, 333.15, 36)
    frozen = dict(properties_of(medium_class(0.3, T_20))(3e5, T))
    actual = {name: frozen[f"{name}_T"] for name in LIQUID_KEYS}
    models = {f"`{medium_class.__name__}`": frozen, "Its outputs `*_T`": actual}
    return Family(T, liquid(f"INCOMP::{code}[0.3]", LIQUID_KEYS, 3e5, T), models)


def every_family():
    return {
        "air": air(),
        "real-air": real_air(),
        "water": water(),
        "oils": oils(),
        "propylene": glycol(media.PropyleneGlycolWater, "MPG"),
        "ethylene": glycol(media.EthyleneGlycolWater, "MEG"),
    }


def every_table(families):
    """Each by the name of its mark in the page."""
    return {name: family.table() for name, family in families.items()} | {"edges": edges()}


def main():
    families = every_family()
    pictures = {
        "air": ("d", "h_dry", "T_wet"),
        "water": ("d", "h", "eta"),
        "propylene": ("d", "cp", "eta"),
    }
    for name, properties in pictures.items():
        families[name].draw(DOCS / "images" / f"accuracy-{name}.png", properties)
    page = PAGE.read_text("utf-8")
    for name, table in every_table(families).items():
        page = re.sub(rf"(?s)(<!-- {name} -->\n).*?(<!-- end -->)", rf"\g<1>{table}\n\2", page)
    PAGE.write_text(page, "utf-8")
    print(f"Rewrote {PAGE}")


if __name__ == "__main__":
    main()
