"""Couples FMUs with PyFMI's master, as `coupling.py` says on standard input, in PyFMI's Python."""

import json
import sys
import time
from pathlib import Path

from pyfmi import Master, load_fmu

HOUR = 3600

task = json.load(sys.stdin)
fmus = {name: load_fmu(path, kind="CS") for name, path in task["fmus"].items()}
for (part, name), value in task["settings"]:
    fmus[part].set(name, value)
master = Master(list(fmus.values()), [(fmus[a], x, fmus[b], y) for a, x, b, y in task["links"]])
part_watched, watched = task["watched"]
options = master.simulate_options()
options.update(
    {
        "step_size": task["step"],
        "result_handling": "memory",
        "result_downsampling_factor": round(task["sample"] / task["step"]),
        "filter": dict.fromkeys(fmus.values(), watched),
    }
)
for fmu in fmus.values():
    fmu.setup_experiment()  # with no stop time, so that it can go on hour by hour
temperatures, seconds = [], 0.0
for hour in range(1, len(task["inputs"][0][1])):
    for (part, name), column in task["inputs"]:
        fmus[part].set(name, column[hour])
    start = time.perf_counter()
    results = master.simulate((hour - 1) * HOUR, hour * HOUR, options=options)
    seconds += time.perf_counter() - start
    temperatures += list(results[fmus[part_watched]][watched][-(HOUR // task["sample"]) :])
    options["initialize"] = False
Path("pyfmi.json").write_text(json.dumps([temperatures, seconds]))
