"""The real fluids beside libraries that compute the same model, and give the same numbers."""

from functools import partial

import numpy as np
import seuif97
from CoolProp import CoolProp

from media import RealAir, RealWater

from ..compiled_host import from_c, native
from ..measuring import best_times, faster, states
from .peers import coolprop_task

FOUR, SIX = ("d", "h", "s", "cp"), ("d", "h", "s", "cp", "eta", "lam")
real_air, water = RealAir(), RealWater()


def each_state(task, table):
    """The seconds a state of a task in Python, and its results."""
    rows = table.tolist()
    (seconds,) = best_times(lambda: [task(*row) for row in rows])
    return seconds / len(rows), np.array([task(*row) for row in rows])


def real_air_task(p, T, phi):
    state = real_air.set_state_pTphi(p, T, phi)
    W, h = real_air.humidity_ratio(state), real_air.enthalpy_per_dry_air(state)
    return W, h, real_air.frost_point(state), real_air.wet_bulb_ice(state)


def assert_same_air(found, expected):
    np.testing.assert_allclose(found[:, 0], expected[:, 0], rtol=1e-5)
    np.testing.assert_allclose(found[:, 1], expected[:, 1], rtol=0, atol=5)
    np.testing.assert_allclose(found[:, 2], expected[:, 2], rtol=0, atol=1e-3)
    has_one_answer = np.abs(expected[:, 3] - 273.15) > 1.3
    np.testing.assert_allclose(found[has_one_answer, 3], expected[has_one_answer, 3], 0, 1e-3)


def air(folder):
    table = np.column_stack(states(20_000))
    inputs = dict(zip(("p", "T", "phi"), table.T, strict=True))
    outputs = ("W", "h_dry", "T_frost", "T_wet_ice")
    theirs, expected = each_state(coolprop_task, table[:300])
    for path, (ours, results) in {
        "compiled FMU from C": from_c(folder, native("RealAir_pTphi", folder), inputs, outputs),
        "floats": each_state(real_air_task, table[:300]),
    }.items():
        assert_same_air(results[:300], expected)
        yield faster(f"`RealAir`: {path}", ours, "CoolProp", theirs)


def water_states(count):
    """Seeded p and T, from 1 to 160 bar and 5 to 600 °C: about as much liquid as steam."""
    random = np.random.default_rng(0)
    return random.uniform(1e5, 16e6, count), random.uniform(278.15, 873.15, count)


def coolprop_water(pair, swapped):
    """Its low-level interface, which is its fastest."""
    state = CoolProp.AbstractState("IF97", "Water")

    def task(p, other):
        state.update(pair, other, p) if swapped else state.update(pair, p, other)
        return (
            state.rhomass(), state.T() if swapped else state.hmass(), state.smass(),
            state.cpmass(), state.viscosity(), state.conductivity(),
        )  # fmt: skip

    return task


def seuif97_pT(p, t, pt=seuif97.pt):
    return pt(p, t, 2), pt(p, t, 4), pt(p, t, 5), pt(p, t, 8)


def seuif97_ph(p, h, ph=seuif97.ph):
    return ph(p, h, 2), ph(p, h, 1), ph(p, h, 5), ph(p, h, 8)


def from_seuif97(results, given):
    """Its columns in SI units. The second is T if h was given."""
    return (
        results * [1, 1, 1e3, 1e3] + [0, 273.15, 0, 0]
        if given == "h"
        else results * [1, 1e3, 1e3, 1e3]
    )


def in_python(set_state, outputs, p, other):
    properties = water.properties(set_state(p, other))
    return [properties[name] for name in outputs]


def steam(folder):
    p, T = water_states(20_000)
    h = water.specific_enthalpy_pT(p, T)
    cases = (
        ("T", T, T - 273.15, seuif97_pT, coolprop_water(CoolProp.PT_INPUTS, False), 1e-8),
        # The peers stop at the backward equations, which are a little off.
        ("h", h, h / 1e3, seuif97_ph, coolprop_water(CoolProp.HmassP_INPUTS, True), 4e-3),
    )
    for given, values, in_its_units, seuif97_task, coolprop, tolerance in cases:
        table, archive = np.column_stack([p, values]), native(f"RealWater_p{given}", folder)
        peers = (
            ("seuif97", FOUR, seuif97_task, np.column_stack([p / 1e6, in_its_units])),
            ("CoolProp's IF97", SIX, coolprop, table),
        )
        for peer, names, its_task, its_table in peers:
            outputs = ["T" if name == given else name for name in names]
            theirs, expected = each_state(its_task, its_table[:5000])
            if peer == "seuif97":
                expected = from_seuif97(expected, given)
            task = partial(in_python, getattr(water, f"set_state_p{given}"), outputs)
            on_arrays = partial(task, *(np.tile(x, 10) for x in table.T))
            (seconds,) = best_times(on_arrays, rounds=3)
            for path, (ours, results) in {
                "compiled FMU from C": from_c(folder, archive, {"p": p, given: values}, outputs),
                "arrays": (seconds / (10 * len(table)), np.transpose(on_arrays())),
                "floats": each_state(task, table[:500]),
            }.items():
                rows = min(len(results), len(expected))
                np.testing.assert_allclose(results[:rows], expected[:rows], tolerance)
                title = f"`RealWater`, {len(names)} properties from p and {given}: {path}"
                yield faster(title, ours, peer, theirs)
