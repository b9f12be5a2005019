"""Blocks with events, whose solutions are known."""

from math import pi

from media.ops import cos, exp, fabs, sqrt, where
from mediafmu import Block, System, Variable


def states(**starts):
    return [Variable(name, "1", start=x, nominal=1.0) for name, x in starts.items()]


def room(T, T_set, band, Q_max, enabled, on, starts, since, time):
    next_on = where(on, T_set + band / 2 > T, T_set - band / 2 > T) & enabled
    turns_on = where(on, False, next_on)
    return {
        "der_T": (Q_max * on - 100 * (T - 273.15)) / 2e5,
        "next_on": next_on,
        "next_starts": starts + turns_on,
        "next_since": where(turns_on, time, since),
        "is_cold": T < 292.65,
    }


Room = Block(
    name="Room",
    inputs=[Variable("T_set", "K", start=293.15, min=200), Variable("enabled", "1", start=True)],
    parameters=[
        Variable("band", "K", start=2, difference=True),
        Variable("Q_max", "W", start=3000),
    ],
    states=[Variable("T", "K", start=293.15)],
    discrete=[
        Variable("on", "1", start=False),
        Variable("starts", "1", start=0),
        Variable("since", "s", start=0, nominal=1e3),
    ],
    outputs=[Variable("is_cold", "1", start=False)],
    equations=room,
)


def ball(h, v, bounces):
    lands = (h < 0) & (v < 0)
    return {
        "der_h": v,
        "der_v": -10.0,
        "next_v": where(lands, -0.5 * v, v),
        "next_bounces": bounces + lands,
    }


Ball = Block(name="Ball", states=states(h=5, v=0), discrete=states(bounces=0), equations=ball)


def pulses(c, slow, x, v, time, **totals):
    t = time % 86400

    def logistic(start):
        return 1 / (1 + exp(-(time - start) / 100))

    return {
        "der_c": 1.0,
        "der_slow": (2 - slow) / 1e6,
        "der_x": v,
        "der_v": -2e-9,
        "der_shower": where((t > 25200) & (t < 25320), 0.1, 0),
        "der_window": where((c > 40000) & (c < 43600), 1, 0),
        "der_narrow": where(fabs(c - 50000) < 5, 1, 0),
        "der_curved": where((slow > 0.1) & (slow < 0.101), 1, 0),
        "der_apex": where(x > 0.9 - 1e-3, 1, 0),
        "der_smooth": logistic(40000) - logistic(40600),
        "der_wave": where(cos(2 * pi * time / 86400) < -0.999, 1, 0),
        "der_root": where(c < 10000, 1 + sqrt(1 - c / 10000), 0),
    }


Pulses = Block(
    name="Pulses",
    states=states(
        c=0, slow=0, x=0, v=6e-5, shower=0, window=0, narrow=0, curved=0, apex=0, smooth=0, wave=0,
        root=0,
    ),
    equations=pulses,
)  # fmt: skip


def growth(a, b, x, y):
    return {
        "der_a": (a - 300) * (1 - (a - 300) / 50) / 600,
        "der_b": (b - 300) * (1 - (b - 300) / 50) / 600,
        "der_x": x * (1 - x) / 3600,
        "der_y": y * (1 - y) / 4000,
    }


Growth = Block(
    name="Growth",
    states=[Variable(name, "K", start=300.001) for name in "ab"] + states(x=1e-7, y=1e-7),
    equations=growth,
)

Sliding = Block(
    name="Sliding",
    states=[Variable("T", "K", start=283.15)],
    equations=lambda T: {"der_T": (where(T < 293.15, 3000, 0) - 100 * (T - 273.15)) / 2e5},
)

Restless = Block(
    name="Restless",
    states=states(c=0),
    discrete=[Variable("flag", "1", start=False)],
    equations=lambda c, flag: {"der_c": 1.0, "next_flag": where(c > 1e5, 1 - flag, flag)},
)

Integrator = Block(
    name="Integrator",
    inputs=[Variable("u", "1", start=0, min=0)],
    states=states(x=0, y=0),
    equations=lambda u, x: {"der_x": u, "der_y": where(u > 650, 1, 0)},
)

Sampled = System(
    name="Sampled",
    parts={"clock": lambda time: {"y": time}, "sampler": "Sampler"},
    connections=[("clock.y", "sampler.u")],
    settings={"sampler.period": 0.1},
)
