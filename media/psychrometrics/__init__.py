"""Humidity functions, for floats, arrays and symbols.

Pressures are in Pa and temperatures in K. `X` is in kg of vapour per kg of moist air, and `W` per
kg of dry air. The relative humidity `phi` runs from 0 to 1.
"""

from .ashrae import (
    TDewPoi_pW,
    TDewPoi_pW_amb,
    X_pW,
    der_pW_X,
    pW_TDewPoi,
    pW_TDewPoi_amb,
    pW_X,
)
from .humidity import (
    X_pSatpphi,
    X_pTdew,
    X_pTfrost,
    X_pTphi,
    density_pTX,
    hSat_pTSat,
    mass_fraction,
    phi_pTX,
    pressure_at_altitude,
    to_dry_air,
    to_total_air,
    vapor_pressure,
)
from .saturation import (
    der_saturation_pressure_liquid,
    der_sublimation_pressure_ice,
    dew_point,
    frost_point,
    saturation_pressure,
    saturation_pressure_liquid,
    sublimation_pressure_ice,
)
from .wet_bulbs import TWetBul_TDryBulPhi, TWetBul_TDryBulXi, X_pTTwet, wet_bulb, wet_bulb_ice

__all__ = [
    "TDewPoi_pW",
    "TDewPoi_pW_amb",
    "TWetBul_TDryBulPhi",
    "TWetBul_TDryBulXi",
    "X_pSatpphi",
    "X_pTTwet",
    "X_pTdew",
    "X_pTfrost",
    "X_pTphi",
    "X_pW",
    "density_pTX",
    "der_pW_X",
    "der_saturation_pressure_liquid",
    "der_sublimation_pressure_ice",
    "dew_point",
    "frost_point",
    "hSat_pTSat",
    "mass_fraction",
    "pW_TDewPoi",
    "pW_TDewPoi_amb",
    "pW_X",
    "phi_pTX",
    "pressure_at_altitude",
    "saturation_pressure",
    "saturation_pressure_liquid",
    "sublimation_pressure_ice",
    "to_dry_air",
    "to_total_air",
    "vapor_pressure",
    "wet_bulb",
    "wet_bulb_ice",
]
