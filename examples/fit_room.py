"""Fits a room's conductance and thermal mass to a log of its temperature, with SciPy.

    python examples/fit_room.py

The log is made up here, for a room of 85 W/K and 12 MJ/K. Read your own with `pandas.read_csv`.
"""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import mediafmu
from mediafmu import Block, Variable

Room = Block(
    name="Room",
    inputs=[Variable("T_out", "K", start=278.15), Variable("Q_flow", "W", start=0)],
    parameters=[Variable("UA", "W/K", start=50, min=0), Variable("C", "J/K", start=5e6, min=0)],
    states=[Variable("T", "K", start=293.15)],
    equations=lambda T_out, Q_flow, UA, C, T: {"der_T": (Q_flow + UA * (T_out - T)) / C},
)


def made_up_log():
    times = pd.date_range("2026-01-05", periods=1000, freq="15min")
    log = pd.DataFrame(index=times)
    log["T_out [degC]"] = 3 - 4 * np.cos(2 * np.pi * times.hour / 24)
    log["Q_flow [kW]"] = np.where((times.hour >= 6) & (times.hour < 20), 2.5, 0.0)
    true = mediafmu.run(Room, log, settings={"UA": 85, "C": 12e6}).to_frame()["T"]
    log["measured"] = true + np.random.default_rng(0).normal(0, 0.05, len(log))
    return log


def misfit(guess, log):
    UA, C, T_start = guess
    result = mediafmu.run(Room, log, settings={"UA": UA, "C": C, "T_start": T_start})
    return result.to_frame()["T"] - log["measured"]


if __name__ == "__main__":
    log = made_up_log()
    first = [50, 5e6, log["measured"].iloc[0]]
    # The differences must be far larger than the solver's error.
    fit = least_squares(
        misfit, first, args=[log], bounds=(1, np.inf), x_scale=first, diff_step=1e-4
    )
    print(f"UA: {fit.x[0]:.1f} W/K\nC: {fit.x[1] / 1e6:.2f} MJ/K")
    print(f"Remaining error: {np.std(fit.fun):.3f} K")
