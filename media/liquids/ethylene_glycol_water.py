"""Buildings.Media.Antifreeze.EthyleneGlycolWater."""

from .glycol_water import Glycol, GlycolWater

ethylene_glycol = Glycol(
    MM=0.062068,
    X_ref=0.308462,
    T_ref=304.878,
    d=(
        (1.034e3, -4.781e-1, -2.692e-3, 4.725e-6),
        (1.311e0, -6.876e-3, 4.805e-5, 1.690e-8),
        (7.490e-5, 7.855e-5, -3.995e-7, 4.982e-9),
        (-1.062e-4, 1.229e-6, -1.153e-8),
        (-9.623e-7, -7.221e-8),
        (4.891e-8,),
    ),
    cp=(
        (3.737e3, 2.930e0, -4.675e-3, -1.389e-5),
        (-1.799e1, 1.046e-1, -4.147e-4, 1.847e-7),
        (-9.933e-2, 3.516e-4, 5.109e-6, -7.138e-8),
        (2.610e-3, -1.189e-6, -1.643e-7),
        (1.537e-5, -4.272e-7),
        (-1.618e-6,),
    ),
    lam=(
        (4.720e-1, 8.903e-4, -1.058e-6, -2.789e-9),
        (-4.286e-3, -1.473e-5, 1.059e-7, -1.142e-10),
        (1.747e-5, 6.814e-8, -3.612e-9, 2.365e-12),
        (3.017e-8, -2.412e-9, 4.004e-11),
        (-1.322e-09, 2.555e-11),
        (2.678e-11,),
    ),
    # Three of these follow CoolProp and not Buildings: see docs/fluids/errata.md.
    log_eta=(
        (4.705e-1, -2.550e-2, 1.782e-4, -7.669e-7),
        (2.471e-2, -1.171e-4, 1.052e-6, -1.634e-8),
        (3.328e-6, 1.086e-6, 1.051e-8, -6.475e-10),
        (1.659e-6, 3.157e-9, 4.063e-10),
        (3.089e-8, 1.831e-10),
        (-1.865e-9,),
    ),
    t_freeze=(
        (-1.525e1, -1.566e-6, -2.278e-7, 2.169e-9),
        (-8.080e-1, -1.339e-6, 2.047e-08, -2.717e-11),
        (-1.334e-2, 6.332e-8, 2.373e-10, -2.183e-12),
        (-7.293e-5, -1.764e-9, -2.442e-11),
        (1.006e-6, -7.662e-11),
        (1.140e-9,),
    ),
)


class EthyleneGlycolWater(GlycolWater):
    """Ethylene glycol and water, with properties frozen at one temperature"""

    medium_name = "EthyleneGlycolWater"
    glycol = ethylene_glycol
