"""`media` itself, on floats and on arrays."""

import multiprocessing
import os
import tracemalloc
from functools import partial
from unittest.mock import patch

import numpy as np
from numpy._core._multiarray_umath import __cpu_dispatch__, __cpu_features__

from media import Air
from media import psychrometrics as psy

from ..measuring import Row, best_times, duration, faster, median_round, states
from .peers import assert_same_task, psychrolib_task

AVX_512 = [
    name
    for name in __cpu_dispatch__
    if name.startswith(("AVX512", "X86_V4")) and __cpu_features__[name]
]
"""The parts of it that NumPy uses in this process."""

air = Air()


def common_task(p, T, phi, dew_point=air.dew_point):
    state = air.set_state_pTphi(p, T, phi)
    W, h = air.humidity_ratio(state), air.enthalpy_per_dry_air(state)
    return W, h, dew_point(state), air.wet_bulb(state)


def with_functions(p, T, phi, dew_point=psy.dew_point):
    """The same through `media.psychrometrics`, which leaves the enthalpy to the medium."""
    X = psy.X_pTphi(p, T, phi)
    W, T_dew = psy.to_dry_air(X), dew_point(psy.vapor_pressure(p, X))
    return W, air.enthalpy_of_gas(T, X) * (1.0 + W), T_dew, psy.wet_bulb(p, T, X)


# PsychroLib's dew point is over ice below 0 °C, which costs us an iteration too.
task_over_ice = partial(common_task, dew_point=air.frost_point)
functions_over_ice = partial(with_functions, dew_point=psy.frost_point)


def on_floats():
    table, peer = np.column_stack(states(300)).tolist(), psychrolib_task(with_numba=False)

    def each_state(task):
        return lambda: [task(*state) for state in table]

    tasks = [each_state(task) for task in (common_task, task_over_ice, peer)]
    for task, over_ice in zip(tasks, (False, True), strict=False):
        assert_same_task(table, task(), tasks[-1](), over_ice=over_ice, in_celsius=True)
    ours, over_ice, theirs = (seconds / len(table) for seconds in median_round(*tasks))
    yield faster("`media` on floats", ours, "PsychroLib", theirs)
    yield faster("The same, with the frost point", over_ice, "PsychroLib", theirs)


def beside_numba():
    count = 10**6
    arrays, peer = states(count), psychrolib_task(with_numba=True)
    vectors = "with AVX-512" if AVX_512 else "without AVX-512"
    paths = [
        (f"`Air` on 1,000,000 states, {vectors}", common_task, False),
        ("The same, with the frost point", task_over_ice, True),
        (f"`media.psychrometrics` on those, {vectors}", with_functions, False),
        ("The same, with the frost point", functions_over_ice, True),
    ]
    table, expected = np.transpose(arrays), np.transpose(peer(*arrays))
    for _, task, over_ice in paths:
        found = np.transpose(task(*arrays))
        assert_same_task(table, found, expected, over_ice=over_ice, in_celsius=True)
    tasks = [partial(task, *arrays) for _, task, _ in paths]
    *ours, theirs = best_times(*tasks, partial(peer, *arrays)) / count
    return [
        faster(path, seconds, "PsychroLib with Numba", theirs)
        for (path, _, _), seconds in zip(paths, ours, strict=True)
    ]


def without_avx_512(measure):
    """NumPy picks its code when it is imported, so this takes a new process."""
    with (
        patch.dict(os.environ, NPY_DISABLE_CPU_FEATURES=" ".join(AVX_512)),
        multiprocessing.get_context("spawn").Pool(1) as pool,
    ):
        return pool.apply(measure)


def on_arrays():
    yield from beside_numba()
    if AVX_512:
        yield from without_avx_512(beside_numba)

    count = 10**6
    arrays = states(count)
    tracemalloc.start()
    common_task(*arrays)
    peak, data = tracemalloc.get_traced_memory()[1] + 3 * 8 * count, 7 * 8 * count
    tracemalloc.stop()
    result = f"{peak / data:.2f} times as much"
    sizes = f"{peak / 1e6:.0f} MB", f"Inputs plus outputs: {data / 1e6:.0f} MB"
    yield Row("Peak memory of `Air` on those", *sizes, result)

    counts = (10**5, 10**6, 10**7)
    times = best_times(*(partial(common_task, *states(n)) for n in counts), rounds=3)
    each = [seconds / n for seconds, n in zip(times, counts, strict=True)]
    result = f"{each[-1] / each[0]:.2f} times the cost a state"
    yield Row("On 10⁵, 10⁶ and 10⁷ states", ", ".join(map(duration, each)), "", result)
