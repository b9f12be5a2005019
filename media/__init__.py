"""The fluid models of the Modelica Buildings Library, for floats, NumPy arrays and CasADi symbols.

>>> air = Air()
>>> round(air.specific_enthalpy(air.set_state_pTX(101325, 293.15, 0.01)), 3)
45300.945
"""

from . import as_published, ops, psychrometrics, quantities
from .air import Air
from .constant_water import ConstantWater
from .ethylene_glycol_water import EthyleneGlycolWater, ethylene_glycol
from .limits import StateError, StateWarning
from .linear_fluid import LinearAmbientWater, LinearColdWater, LinearFluid
from .medium import Medium, UndefinedPropertyError
from .mixing import Mixture, mix
from .perfect_gas_air import PerfectGasAir
from .propylene_glycol_water import PropyleneGlycolWater, propylene_glycol
from .state import AirState, BaseProperties, State
from .water import Water

__all__ = [
    "Air",
    "AirState",
    "BaseProperties",
    "ConstantWater",
    "EthyleneGlycolWater",
    "LinearAmbientWater",
    "LinearColdWater",
    "LinearFluid",
    "Medium",
    "Mixture",
    "PerfectGasAir",
    "PropyleneGlycolWater",
    "State",
    "StateError",
    "StateWarning",
    "UndefinedPropertyError",
    "Water",
    "as_published",
    "ethylene_glycol",
    "mix",
    "ops",
    "propylene_glycol",
    "psychrometrics",
    "quantities",
]
