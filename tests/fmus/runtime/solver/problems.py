"""Blocks with states whose solutions are known, and some that have none."""

from media.ops import cos, exp, maximum, sin, sqrt, where
from mediafmu import Block, Variable


def states(nominal=1.0, **starts):
    return [Variable(name, "1", start=x, nominal=nominal) for name, x in starts.items()]


def tank(T, Q_flow, T_amb, C, UA):
    return {"der_T": (Q_flow - UA * (T - T_amb)) / C, "Q_loss": UA * (T - T_amb)}


Tank = Block(
    name="Tank",
    inputs=[Variable("Q_flow", "W", start=0), Variable("T_amb", "K", start=293.15, min=200)],
    parameters=[Variable("C", "J/K", start=4e5), Variable("UA", "W/K", start=2)],
    states=[Variable("T", "K", start=323.15, min=273.15, max=373.15)],
    outputs=[Variable("Q_loss", "W")],
    equations=tank,
)


def smooth(x, v, logistic, stiff, time):
    return {
        "der_x": v,
        "der_v": -x,
        "der_logistic": logistic * (1 - logistic),
        "der_stiff": -1e6 * (stiff - sin(time)) + cos(time),  # Prothero and Robinson's
    }


Smooth = Block(name="Smooth", states=states(x=1, v=0, logistic=0.1, stiff=0), equations=smooth)


def robertson(a, b, c):
    slow, mixed, fast = 0.04 * a, 1e4 * b * c, 3e7 * b * b
    return {"der_a": mixed - slow, "der_b": slow - mixed - fast, "der_c": fast}


Robertson = Block(
    name="Robertson",
    states=[*states(1e-8, a=1), *states(1e-13, b=0), *states(c=0)],
    equations=robertson,
)


def van_der_pol(x, v):
    return {"der_x": v, "der_v": ((1 - x * x) * v - x) / 1e-6}


VanDerPol = Block(name="VanDerPol", states=states(x=2, v=0), equations=van_der_pol)


def awkward(y, level, case, time):
    """`case` picks the rate of y. The level drains to exactly 0, where its slope is infinite."""
    rates = {
        1: y * y,  # infinite at 1 s
        2: y,  # overflows
        3: where(y > 0, -1.0, 1.0),  # chatters from 1 s on
        4: where((time > 5e4) & (time < 5e4 + 10), 1.0, 0.0),
        5: where(time % 86400 < 60, 1.0, 0.0),
        6: exp(-((time - 4e4) ** 2)),
        7: where(y < 3, 1.0, 0.25),
        8: sqrt(where(case == 8, 1 - time, 1.0)),  # has no value after 1 s
    }
    der_y = sum(where(case == number, rate, 0.0) for number, rate in rates.items())
    return {"der_y": der_y, "der_level": -where(case == 9, sqrt(maximum(level, 0.0)), level)}


Awkward = Block(
    name="Awkward",
    parameters=[Variable("case", "1", start=0)],
    states=[*states(y=1), Variable("level", "m", start=1, min=0)],
    equations=awkward,
)
