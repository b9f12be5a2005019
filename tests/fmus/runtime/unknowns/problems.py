"""Blocks with unknowns, whose solutions are known."""

from media.limits import reject
from media.ops import atan, exp, log, sin, sqrt, where
from mediafmu import Block, Variable


def number(name, start, **attributes):
    return Variable(name, "1", start=start, **attributes)


Pipe = Block(
    name="Pipe",
    inputs=[number("Re", 1e5, min=4e3)],
    unknowns=[number("f", 0.02, min=1e-3)],
    equations=lambda Re, f: {"res_f": 1 / sqrt(f) + 2 * log(2.51 / (Re * sqrt(f))) / log(10)},
)


def chain(u, a, root, x, y, z, far):
    """The residuals are not those of their own unknowns, and only x and y are coupled."""
    return {
        "res_root": root * root - a,
        "res_z": x + y - u,
        "res_x": z * z * z + z - x,
        "res_y": x - root * y,
        "res_far": atan(far - 100 * u),
        "twice": 2 * root,
    }


Chain = Block(
    name="Chain",
    inputs=[number("u", 3.0), number("unused", 0.0)],
    parameters=[number("a", 4.0, min=0.0)],
    unknowns=[number("root", 1.0, min=0.0), *(number(n, 0.0) for n in ("x", "y", "z", "far"))],
    outputs=[Variable("twice", "1")],
    equations=lambda unused, **values: chain(**values),
)

Root = Block(
    name="Root",
    inputs=[number("u", 4.0)],
    unknowns=[number("x", 0.0, max=10.0)],
    equations=lambda u, x: {"res_x": x * x - u},
)

# With y = 1 / (1 + t), the state x = ln y follows dx/dt = -y.
Decay = Block(
    name="Decay",
    states=[number("x", 0.0)],
    unknowns=[number("y", 5.0, min=1e-9)],
    equations=lambda x, y: {"der_x": -y, "res_y": log(y) - x},
)

Fold = Block(
    name="Fold",
    states=[number("x", 1.0)],
    unknowns=[number("y", 1.0)],
    equations=lambda x, y: {"der_x": -1.0, "res_y": y * y - x},
)


def relay(x, y, on, flips, time):
    """y = exp(x) swings between 1/2 and 2."""
    next_on = where(on, y < 2, y < 0.5)
    return {
        "der_x": where(on, 1.0, -1.0),
        "res_y": y * exp(-x) - 1,
        "next_on": next_on,
        "next_flips": flips + (next_on != on),
    }


Relay = Block(
    name="Relay",
    states=[number("x", 0.0)],
    discrete=[number("on", True), number("flips", 0.0)],
    unknowns=[number("y", 1.0)],
    equations=relay,
)


def wave(y, above, since, time):
    return {
        "res_y": y * y * y - sin(time) - 2,
        "next_above": y > 2.5 ** (1 / 3),
        "next_since": where((y > 2.5 ** (1 / 3)) != above, time, since),
    }


Wave = Block(
    name="Wave",
    discrete=[number("above", False), number("since", 0.0)],
    unknowns=[number("y", 1.0)],
    equations=wave,
)


def two_roots(u, x):
    """The roots are u and u - 10, and the lower is out of range."""
    reject(x < u - 5, "x", x, "", "is below {limit}", u - 5)
    return {"res_x": (x - u) * (x - u + 10)}


TwoRoots = Block(
    name="TwoRoots",
    inputs=[number("u", 0.0, min=-50.0, max=50.0)],
    unknowns=[number("x", 100.0)],
    equations=two_roots,
)
