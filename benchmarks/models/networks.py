"""The boiler plant beside OpenModelica, and a riser with ever more radiators."""

import os
import runpy
import sys
import time

import numpy as np

from build_scripts.targets.modelica import omc
from mediafmu import System, build, component

from ..compiled_host import from_c, native
from ..measuring import Row, best_times, duration, faster, run_process
from .dynamics import HEATED_ROOM, weather_file

BOILER_PLANT = HEATED_ROOM.with_name("boiler_plant.py")
TWO_DAYS, ROWS = 172800.0, 100


def boiler_plant(folder):
    plant = runpy.run_path(BOILER_PLANT)["plant_in"](weather_file())
    path, step = native(plant, folder), TWO_DAYS / ROWS
    seconds, ours = from_c(folder, path, {}, ["room.T"], step, ROWS)
    if omc.find_omc() is None:
        yield Row("The boiler plant's two days", duration(ROWS * seconds), "omc is absent", "")
        return
    (source,) = build(plant, folder, kinds=["modelica"])
    (work := folder / "omc").mkdir()
    options = 'outputFormat="csv", fileNamePrefix="model", variableFilter="room.T"'
    model = f"buildModel(BoilerPlant, {options})"
    (compiling,) = best_times(lambda: omc.run_script([model], work, [source.path]), rounds=2)

    def in_openmodelica(tolerance):
        rows = omc.simulate(work / "model", 0.0, TWO_DAYS, step, tolerance, "-noEventEmit")
        return np.interp(step * np.arange(1, ROWS + 1), rows["time"], rows["room.T"])

    exact = in_openmodelica(1e-10)
    our_error = np.abs(ours[-ROWS:, 0] - exact).max()
    # OpenModelica gets the coarsest tolerance at which it is as exact.
    for tolerance in (1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9):
        if (error := np.abs(in_openmodelica(tolerance) - exact).max()) <= our_error:
            break
    (theirs,) = best_times(lambda: in_openmodelica(tolerance), rounds=3)
    title = f"The boiler plant's two days, with the room within {our_error:.1g} K"
    peer = f"OpenModelica on our Modelica, within {error:.1g} K at a tolerance of {tolerance:g}"
    yield faster(title, ROWS * seconds, peer, theirs)
    building = min(_first_build(folder) for _ in range(2))
    yield faster("Its build for this machine, with the proof", building, "omc", compiling)


def _first_build(folder):
    """In a new process, and with another name, so that nothing is cached."""
    file = folder / "plant.py"
    file.write_text(
        "import dataclasses, runpy\n"
        f"plant = runpy.run_path({str(BOILER_PLANT)!r})['plant_in']({str(weather_file())!r})\n"
        f"Plant = dataclasses.replace(plant, name='Plant{os.urandom(4).hex()}')\n"
    )
    options = ("--kind", "fmi2", "--platform", "native", "--output", folder)
    return run_process(sys.executable, "-m", "mediafmu", "build", f"{file}:Plant", *options)[0]


def riser(floors):
    """Each floor has a room with a thermostatic valve, and a length of both pipes."""
    flow, radiator = 0.03 * floors, component("ConstantWater_radiator", elements=3)
    curve = {"V_flow": [0, 1e-3 * flow, 2e-3 * flow], "dp": [4e4, 3e4, 0]}
    room = component("Air_volume", ports=1)
    head = lambda T=293.15: {"y": 1 / (1 + 2.0 ** (2 * (T - 293.15)))}  # noqa: E731
    parts = {
        "supply": "ConstantWater_boundary",
        "drain": "ConstantWater_boundary",
        "up0": component("ConstantWater_curve_pump", **curve),
        "down0": "ConstantWater_resistance",
    }
    settings = {"supply.T": "55degC", "down0.m_flow_nominal": flow, "down0.dp_nominal": 1e3}
    connections = [("supply.port", "up0.inlet"), ("down0.outlet", "drain.port")]
    for n in range(1, floors + 1):
        parts |= {f"{pipe}{n}": "ConstantWater_resistance" for pipe in ("up", "down")}
        parts |= {f"valve{n}": "ConstantWater_valve", f"radiator{n}": radiator}
        parts |= {f"room{n}": room, f"head{n}": head}
        for pipe in (f"up{n}", f"down{n}"):
            settings[f"{pipe}.m_flow_nominal"] = 0.03 * (floors + 1 - n)
            settings[f"{pipe}.dp_nominal"] = 8e3 / floors
        settings |= {f"valve{n}.m_flow_nominal": 0.03, f"room{n}.V": 50, f"room{n}.X_start": 0}
        settings |= {f"room{n}.UA": 10 + 20 * n / floors, f"room{n}.mSenFac": 10}
        connections += [
            (f"up{n - 1}.outlet", f"up{n}.inlet"), (f"up{n}.outlet", f"valve{n}.inlet"),
            (f"valve{n}.outlet", f"radiator{n}.inlet"), (f"radiator{n}.outlet", f"down{n}.inlet"),
            (f"down{n}.outlet", f"down{n - 1}.inlet"), ("T_out", f"room{n}.T_amb"),
            (f"room{n}.T", f"head{n}.T"), (f"head{n}.y", f"valve{n}.y"),
            (f"room{n}.T", f"radiator{n}.T_room"), (f"radiator{n}.Q_room", f"room{n}.Q_flow"),
        ]  # fmt: skip
    return System(name=f"Riser{floors}", parts=parts, settings=settings, connections=connections)


def risers(folder):
    """Steps of 1 s are shorter than the solver would take, so that each is one step of its own."""
    found, outside = [], {"T_out": 273.15 + 5 * np.sin(np.arange(2000) / 3000)}
    for floors in (10, 100):
        start = time.perf_counter()
        path = native(riser(floors), folder)
        building = time.perf_counter() - start
        found.append((building, from_c(folder, path, outside, ["room1.T"], 1.0, 2000)[0]))
    for task, few, many in zip(("Build of", "One step in"), *found, strict=True):
        peer, result = f"With 10: {duration(few)}", f"{many / few:.1f} times as long"
        yield Row(f"{task} a riser with 100 radiators", duration(many), peer, result)
