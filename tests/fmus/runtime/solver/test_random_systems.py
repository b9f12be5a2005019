"""Seeded systems that are stiff, unstable or switched, against SciPy."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from media.ops import where
from mediafmu import Block, Variable, build, run

N, STOP = 4, 20.0
STATES = [f"x{i}" for i in range(N)]
PARAMETERS = [f"a{i}" for i in range(N * N + 2 * N)]


def rates(x, a, is_high):
    """The cubes bound what grows."""
    A, b, c = np.reshape(a[: N * N], (N, N)), a[-2 * N : -N], a[-N:]
    return [
        sum(A[i, j] * x[j] for j in range(N)) - x[i] ** 3 + b[i] + c[i] * is_high for i in range(N)
    ]


def equations(high, **values):
    a = np.empty(len(PARAMETERS), object)
    for i, name in enumerate(PARAMETERS):
        a[i] = values[name]
    x = [values[name] for name in STATES]
    found = {f"der_{name}": rate for name, rate in zip(STATES, rates(x, a, high), strict=True)}
    return {**found, "next_high": where(high, x[0] > -0.1, x[0] > 0.1)}


Random = Block(
    name="Random",
    parameters=[Variable(name, "1", start=0) for name in PARAMETERS],
    states=[Variable(name, "1", start=0, nominal=1) for name in STATES],
    discrete=[Variable("high", "1", start=False)],
    equations=equations,
)


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("random")
    return build(Random, folder, kinds=["fmi2"], platforms=["native"])[0].path


def drawn(family, seed):
    random = np.random.default_rng(seed)
    A, b, c = random.normal(size=(N, N)), random.normal(size=N), np.zeros(N)
    if family == "stiff":
        A = (A - 4 * np.eye(N)) * 10 ** random.uniform(-1, 6, (N, 1))
    if family == "unstable":  # symmetric, so that no chaos parts the two solutions
        A, b = (A + A.T) / 2, 1e-5 * b
    if family == "switched":
        A, b[0], c[0] = 0.3 * A - np.eye(N), 2, -4
    if family == "pivot":  # the fixed order of elimination meets a pivot of next to nothing
        A = 1e9 * np.array([[0, 1, 0, 0], [-1, -1, 0, 0], [0, 0, -1, 1], [0, 0, -1, 0]])
        A, b = A[np.ix_(*[random.permutation(N)] * 2)], 1e9 * b
    return np.concatenate([A.ravel(), b, c])


def with_scipy(a):
    def switch(_, x):
        return x[0] - (-0.1 if is_high else 0.1)

    switch.terminal, time, x, is_high = True, 0.0, np.zeros(N), False
    while True:
        method = "LSODA" if np.abs(a).max() < 1e8 else "Radau"
        solution = solve_ivp(
            lambda _, x: rates(x, a, is_high),  # noqa: B023
            (time, STOP), x, method, events=switch, rtol=1e-10, atol=1e-13,
        )  # fmt: skip
        time, x = solution.t[-1], solution.y[:, -1]
        if solution.status == 0:
            return x
        is_high = not is_high


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("family", ["stiff", "unstable", "switched", "pivot"])
def test_one_long_step_ends_where_scipy_does(archive, family, seed):
    a = drawn(family, seed)
    settings = dict(zip(PARAMETERS, a, strict=True))
    outputs = run(archive, stop=STOP, step=STOP, settings=settings).result.outputs
    assert [outputs[name][-1] for name in STATES] == pytest.approx(with_scipy(a), abs=5e-4)
