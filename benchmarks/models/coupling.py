"""The air handler and OpenModelica's zone, beside the masters of libcosim and PyFMI."""

import json
import runpy
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np

from build_scripts.host import simulate
from build_scripts.resolve.opening import open_model
from build_scripts.targets.modelica.omc import export_fmu, find_omc

from ..measuring import Row, best_times, faster
from .dynamics import weather
from .systems import HOUR, PEER_HOURS, SAMPLE, in_libcosim

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "air_handler"
ALLOWED = 1e-3  # K
STEPS = (10, 7.5, 6, 5, 4, 3, 2.5, 2, 1.5, 1.25, 1, 0.75, 0.6, 0.5, 0.4, 0.3, 0.25, 0.2, 0.15, 0.1)


def air_handler_and_zone(folder):
    if not find_omc():
        yield Row("The air handler and a zone", "Not run: OpenModelica is not on the path", "", "")
        return
    sys.path.insert(0, str(EXAMPLE))
    example = runpy.run_path(EXAMPLE / "modelica_zone.py")
    rows = np.arange(PEER_HOURS * HOUR // SAMPLE + 1)
    held = {name: x[-(-rows // (HOUR // SAMPLE))] for name, x in weather().items()}

    def room(model, **options):
        recorded = [v for v in model.variables("output") if v.name == "T_room"]
        result = simulate(model, SAMPLE * rows.astype(float), held, recorded=recorded, **options)
        return result.outputs["T_room"][1:]

    with open_model(example["with_our_room"]()) as fused:
        exact = room(fused, tolerance=1e-10)
    with open_model(example["with_zone"](export_fmu(example["MODEL"], folder))) as coupled:
        error, (seconds,) = np.abs(room(coupled) - exact).max(), best_times(partial(room, coupled))
        title = f"The air handler and OpenModelica's zone for two days, within {error:.0e} K"
        peers = {
            "libcosim": partial(in_libcosim, coupled, weather(), sample=SAMPLE, watched="T_room"),
            "PyFMI's master": partial(in_pyfmi, coupled, folder),
        }
        for name, peer in peers.items():
            for step in STEPS:
                temperatures, theirs = peer(step)
                if (error := np.abs(temperatures - exact).max()) <= ALLOWED:
                    break
            theirs = min(theirs, peer(step)[1])
            yield faster(title, seconds, f"{name} at {step:g} s, within {error:.5f} K", theirs)
            title = "The same"


def in_pyfmi(package, folder, step):
    """As `in_libcosim`. PyFMI comes from conda-forge with OpenModelica, and has its own Python."""
    wiring = package.structure.wiring
    inputs = [(x.pin, column) for n, column in weather().items() for x in wiring.variables[n].taps]
    settings = [(x.pin, v.setting) for v in wiring.variables.values() for x in v.taps]
    task = {
        "fmus": {name: str(part.archive.path) for name, part in package.parts.items()},
        "links": [(*tap.pin, *target) for target, tap in wiring.links.items()],
        "settings": [x for x in (*settings, *wiring.starts.items()) if x[1] is not None],
        "inputs": [(pin, column[: PEER_HOURS + 1].tolist()) for pin, column in inputs],
        "watched": wiring.variables["T_room"].taps[0].pin,
        "step": step,
        "sample": SAMPLE,
    }
    command = [find_omc().with_name("python"), "-I", Path(__file__).with_name("pyfmi_master.py")]
    subprocess.run(
        command, input=json.dumps(task), cwd=folder, capture_output=True, text=True, check=True
    )
    temperatures, seconds = json.loads((folder / "pyfmi.json").read_text())
    return np.array(temperatures), seconds
