"""Every pair of properties of moist air in a compiled FMU, beside T and phi."""

import numpy as np

from media import Air
from media.moist_air.pairs import PAIRS

from ..compiled_host import from_c, native
from ..measuring import Row, duration, states

air = Air()


def every_pair(folder):
    p, T, phi = states(5_000)
    known = air.convert(p=p, T=T, phi=phi)
    readings = {
        "the common task": ("T", "W", "h_dry", "T_dew", "T_wet"),
        "every output": tuple(known),
        "the state alone": ("T", "X"),
    }

    def seconds(pair, wanted):
        inputs = ("p", *pair)
        outputs = [name for name in wanted if name not in inputs] or ["h"]
        path = native(f"Air_{air.find_input_set(inputs)}", folder)
        time, results = from_c(folder, path, {name: known[name] for name in inputs}, outputs)
        # Speed means nothing unless the state is the same.
        for name, column in zip(outputs, results.T, strict=True):
            np.testing.assert_allclose(column, known[name], rtol=1e-7, err_msg=name)
        return time

    for reading, wanted in readings.items():
        # They take turns, so that a busy spell hits both alike.
        times = {pair: (seconds(pair, wanted), seconds(("T", "phi"), wanted)) for pair in PAIRS}
        worst = max(times, key=lambda pair: times[pair][0] / times[pair][1])
        rounds = [(seconds(worst, wanted), seconds(("T", "phi"), wanted)) for _ in range(5)]
        ours, base = np.min([times[worst], *rounds], axis=0)
        yield Row(
            f"The costliest of {len(PAIRS)} pairs, compiled, for {reading}",
            f"`{worst[0]}` and `{worst[1]}`: {duration(ours)}",
            f"`T` and `phi`: {duration(base)}",
            f"{ours / base:.1f} times the cost",
        )
