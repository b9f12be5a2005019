"""The common task in the other libraries: humidity ratio, enthalpy, dew point and wet bulb."""

import importlib.util
import sys
from unittest.mock import patch

import numpy as np
from CoolProp.CoolProp import HAPropsSI

from media import Air

T_0 = 273.15


def psychrolib_task(*, with_numba):
    """PsychroLib compiles itself if it finds Numba, so each flavour needs a copy of its own."""
    spec = importlib.util.find_spec("psychrolib")
    library = importlib.util.module_from_spec(spec)
    if with_numba:
        sys.modules["psychrolib"] = library
        spec.loader.exec_module(library)
    else:
        with patch.dict(sys.modules, numba=None):
            spec.loader.exec_module(library)
    library.SetUnitSystem(library.SI)

    def task(p, T, phi):
        t = T - T_0
        W = library.GetHumRatioFromRelHum(t, phi, p)
        return (
            W,
            library.GetMoistAirEnthalpy(t, W),
            library.GetTDewPointFromRelHum(t, phi),
            library.GetTWetBulbFromHumRatio(t, W, p),
        )

    return task


def coolprop_task(p, T, phi):
    return [HAPropsSI(name, "P", p, "T", T, "R", phi) for name in ("W", "H", "Tdp", "Twb")]


def assert_same_task(table, ours, theirs, *, over_ice=False, in_celsius=False):
    """Hold `Air`'s four outputs to a peer's. Each has a row for each state of the table.

    The bounds are `Air`'s documented errors. Below freezing the peers' dew point and wick
    are ice. Where ours are liquid, they are held to `media` instead, which the tests cover.
    """
    W, h, T_dew, T_wet = np.transpose(ours)
    expected = np.transpose(np.add(theirs, [0, 0, T_0, T_0] if in_celsius else 0))
    np.testing.assert_allclose(W, expected[0], rtol=7e-3)
    np.testing.assert_allclose(h, expected[1], rtol=7e-3, atol=100)
    p, T, phi = np.transpose(table)
    liquid = Air().convert(p=p, T=T, phi=phi)
    for name, found, peer, is_alike in (
        ("T_dew", T_dew, expected[2], over_ice | (T_dew > T_0 + 1)),
        ("T_wet", T_wet, expected[3], T_wet > T_0 + 1.3),
    ):
        np.testing.assert_allclose(found[is_alike], peer[is_alike], rtol=0, atol=0.03)
        np.testing.assert_allclose(found[~is_alike], liquid[name][~is_alike], rtol=1e-12)
