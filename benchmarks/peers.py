"""The common task in the other libraries: humidity ratio, enthalpy, dew point and wet bulb."""

import importlib.util
import sys
from unittest.mock import patch

from CoolProp.CoolProp import HAPropsSI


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
        t = T - 273.15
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
