"""Rewrites the tables and pictures of docs/accuracy.md, from CoolProp and its IAPWS-95."""

import re
from pathlib import Path

import numpy as np
from CoolProp.CoolProp import HAPropsSI, PropsSI
from matplotlib.figure import Figure

import media

DOCS = Path(__file__).resolve().parent.parent / "docs"
T_20 = 293.15
# These have an arbitrary zero or cross zero, so their errors are absolute: unit and scale.
ABSOLUTE = {
    **dict.fromkeys(("h", "h_dry", "u"), ("kJ/kg", 1e-3)),
    **dict.fromkeys(("T_frost", "T_wet", "T_freeze"), ("K", 1.0)),
    "s": ("J/(kg K)", 1.0),
    "beta": ("10⁻³/K", 1e3),
}
# Every other line is dashed, so that two media that coincide both show.
STYLES = (("#ea580c", "-"), ("#0f766e", "--"), ("#60a5fa", "-"), ("#a21caf", "--"))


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
            cells = ["< 0.001" if x < 1e-3 else f"{float(f'{x:.2g}'):g}" for x in worst]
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
            *axes.get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False
        )
        figure.savefig(path, dpi=100)


def unit_of(name):
    return ABSOLUTE[name][0] if name in ABSOLUTE else "%"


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

    v = real("Vha")
    values = {"d": 1 / v, "d_ideal": 1 / v, "W": real("W"), "h_dry": real("H")}
    values |= {
        "T_frost": real("Tdp"),
        "T_wet": real("Twb"),
        "cp": real("cp_ha"),
        "cv": real("CVha"),
    }
    values |= {"s": dry_entropy(T_grid) - dry_entropy(T_20), "eta": real("mu"), "lam": real("k")}
    values["Pr"] = values["eta"] * values["cp"] / values["lam"]
    values["beta"] = (volume(p, T_grid + 0.01) / v - 1) / 0.01
    values["kappa"] = volume(p - 1.0, T_grid) / v - 1
    models = {}
    for medium in (media.Air(), media.PerfectGasAir()):
        s = medium.specific_entropy_pTX(p, T_grid, 0.0) - medium.specific_entropy_pTX(p, T_20, 0.0)
        properties = medium.properties(medium.set_state_pTphi(p, T_grid, phi))
        models[f"`{type(medium).__name__}`"] = dict(properties) | {"s": s}
    return Family(T, values, models)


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
    classes = (media.Water, media.ConstantWater, media.LinearAmbientWater, media.LinearColdWater)
    real = from_20_celsius(lambda p, T: liquid("Water", keys, p, T), *grid)
    return Family(
        T, real, {f"`{c.__name__}`": from_20_celsius(properties_of(c()), *grid) for c in classes}
    )


def glycol(medium_class, code):
    T, keys = np.linspace(263.15, 333.15, 36), {"d": "D", "cp": "C", "eta": "V", "lam": "L"}
    frozen = dict(properties_of(medium_class(0.3, T_20))(3e5, T))
    actual = {name: frozen[f"{name}_T"] for name in keys}
    models = {f"`{medium_class.__name__}`": frozen, "Its outputs `*_T`": actual}
    return Family(T, liquid(f"INCOMP::{code}[0.3]", keys, 3e5, T), models)


def main():
    families = {
        "air": air(),
        "water": water(),
        "propylene": glycol(media.PropyleneGlycolWater, "MPG"),
        "ethylene": glycol(media.EthyleneGlycolWater, "MEG"),
    }
    pictures = {
        "air": ("d", "h_dry", "T_wet"),
        "water": ("d", "h", "eta"),
        "propylene": ("d", "cp", "eta"),
    }
    for name, properties in pictures.items():
        families[name].draw(DOCS / "images" / f"accuracy-{name}.png", properties)
    page = (DOCS / "accuracy.md").read_text("utf-8")
    for name, family in families.items():
        page = re.sub(
            rf"(?s)(<!-- {name} -->\n).*?(<!-- end -->)", rf"\g<1>{family.table()}\n\2", page
        )
    (DOCS / "accuracy.md").write_text(page, "utf-8")
    print(f"Rewrote {DOCS / 'accuracy.md'}")


if __name__ == "__main__":
    main()
