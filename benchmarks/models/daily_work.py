"""`Simulation`, `run` and `sweep` from Python, beside the bare calls of FMPy."""

import runpy
from functools import partial
from pathlib import Path
from tempfile import mkdtemp

import fmpy
import numpy as np
import pandas as pd

from mediafmu import Simulation, run, sweep

from ..compiled_host import native
from ..measuring import Row, best_times, duration, median_round

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
ROWS, STEP, CASES = 1000, 900.0, 200


def ratio(title, ours, name, theirs):
    result = f"{ours / theirs:.2f} times as long"
    return Row(title, duration(ours), f"{name}: {duration(theirs)}", result)


class Bare:
    """An FMU that FMPy has loaded already, with all outputs read at each step."""

    def __init__(self, path, folder, inputs):
        description = fmpy.read_model_description(path)
        variables = {v.name: v for v in description.modelVariables}
        self.names = [name for name, v in variables.items() if v.causality == "output"]
        self.inputs, self.outputs = (
            [variables[n].valueReference for n in x] for x in (inputs, self.names)
        )
        self.fmu = fmpy.instantiate_fmu(fmpy.extract(path, mkdtemp(dir=folder)), description)

    def loop(self, rows):
        fmu, inputs, outputs = self.fmu, self.inputs, self.outputs
        fmu.reset()
        fmu.setupExperiment(startTime=0.0)
        fmu.enterInitializationMode()
        fmu.setReal(inputs, rows[0])
        fmu.exitInitializationMode()
        results = [fmu.getReal(outputs)]
        for number, row in enumerate(rows[1:]):
            fmu.setReal(inputs, row)
            fmu.doStep(number * STEP, STEP)
            results.append(fmu.getReal(outputs))
        return results


def steps(folder):
    room = runpy.run_path(EXAMPLES / "fit_room.py")["Room"]
    powers = (1000.0 + 500.0 * np.sin(np.arange(ROWS + 1) / 15)).tolist()
    bare = partial(Bare(native(room, folder), folder, ["Q_flow"]).loop, [[x] for x in powers])
    with Simulation(room) as simulation:
        start = simulation.save()

        def stepped():
            simulation.restore(start)
            return [simulation.step(STEP, {"Q_flow": x}) for x in powers[1:]]

        np.testing.assert_allclose([x["T"] for x in stepped()], np.ravel(bare()[1:]), rtol=1e-12)
        theirs, ours = median_round(bare, stepped, rounds=51)
    return ratio(
        "`Simulation.step` on a small room", ours / ROWS, "FMPy's three calls", theirs / ROWS
    )


def from_python(folder):
    yield steps(folder)
    system = runpy.run_path(EXAMPLES / "room.py")["Room"]
    T = 298.15 + 5.0 * np.sin(np.arange(ROWS) / 15)
    times = pd.date_range("2026-07-01", periods=ROWS, freq=pd.Timedelta(STEP, "s"))
    frame = pd.DataFrame({"p": 101325.0, "T": T, "phi": 0.5}, times)
    fmu = Bare(native(system, folder), folder, list(frame))
    bare, again = partial(fmu.loop, frame.to_numpy().tolist()), partial(run, system, frame)
    np.testing.assert_allclose(again().to_frame()[fmu.names], bare(), rtol=1e-12)
    theirs, ours = median_round(bare, again, rounds=51)
    yield ratio(f"A repeated `run` of a system on {ROWS:,} rows", ours, "A bare FMPy loop", theirs)

    cases = [{"room.V": V} for V in np.linspace(40, 140, CASES)]

    def in_a_row():
        return [run(system, frame, settings=case) for case in cases]

    swept = sweep(system, frame, cases)
    for one, other in zip(swept, in_a_row(), strict=True):
        np.testing.assert_array_equal(one.result.outputs["room.T"], other.result.outputs["room.T"])
    theirs, ours = best_times(in_a_row, partial(sweep, system, frame, cases), rounds=5)
    yield ratio(f"A `sweep` of {CASES} of those, on two cores", ours, "`run` in a row", theirs)
