"""The media as Modelica computes them today, faults included (see docs/fluids/errata.md).

Use them to match a Modelica run number for number. Media without a fault are here unchanged.
"""

from dataclasses import replace

from . import air
from .limits import quietly
from .liquids import ethylene_glycol_water, linear_fluid
from .liquids.constant_water import ConstantWater
from .liquids.propylene_glycol_water import PropyleneGlycolWater, propylene_glycol
from .liquids.water import Water
from .ops import Real, where
from .perfect_gas_air import PerfectGasAir
from .state import AirState, BaseProperties, State

__all__ = [
    "Air",
    "ConstantWater",
    "EthyleneGlycolWater",
    "LinearAmbientWater",
    "LinearColdWater",
    "LinearFluid",
    "PerfectGasAir",
    "PropyleneGlycolWater",
    "Water",
    "ethylene_glycol",
    "propylene_glycol",
]


class Air(air.Air):
    """Moist air whose density depends on pressure alone, as published"""

    def set_state_psX(self, p: Real, s: Real, X: Real = None) -> AirState:
        """Solves for T as if p were the reference pressure."""
        with quietly():
            T = super().set_state_psX(self.reference_p, s, X).T
        return self.set_state_pTX(p, T, X)

    def isothermal_compressibility(self, state: AirState) -> Real:
        return -super().isothermal_compressibility(state)

    def specific_helmholtz_energy(self, state: AirState) -> Real:
        return self.specific_gibbs_energy(state) - self.gas_constant(state) * state.T


class LinearFluid(linear_fluid.LinearFluid):
    """Liquid whose density is linear in pressure and temperature, as published"""

    def specific_heat_capacity_cv(self, state: State) -> Real:
        correct = super().specific_heat_capacity_cv(state)
        return where(self.constant_jacobian, correct, self._cp_minus_cv(state))

    def T_ps(self, p: Real, s: Real) -> Real:
        return -super().T_ps(p, s)

    def base_properties(
        self, p: Real, T: Real = None, X: Real = None, *, h: Real = None
    ) -> BaseProperties:
        base = super().base_properties(p, T, X, h=h)
        return replace(base, u=base.h - base.p / base.d)


class LinearColdWater(linear_fluid.LinearColdWater, LinearFluid):
    """LinearColdWater, as published"""


class LinearAmbientWater(linear_fluid.LinearAmbientWater, LinearFluid):
    """LinearWater_pT_Ambient, as published"""


def _published_viscosity() -> list[list[float]]:
    rows = [list(row) for row in ethylene_glycol_water.ethylene_glycol.log_eta]
    rows[2][1], rows[2][2], rows[3][0] = -1.086e-6, -1.051e-8, 1.695e-6
    return rows


ethylene_glycol = replace(ethylene_glycol_water.ethylene_glycol, log_eta=_published_viscosity())


class EthyleneGlycolWater(ethylene_glycol_water.EthyleneGlycolWater):
    """Ethylene glycol and water, with properties frozen at one temperature, as published"""

    glycol = ethylene_glycol
