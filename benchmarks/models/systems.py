"""Systems: the heated room as one FMU beside its parts in libcosim, and chains of volumes."""

import os
import sys
import time
from functools import partial
from tempfile import mkdtemp
from unittest.mock import patch

import numpy as np

from build_scripts.host import open_archive, simulate
from build_scripts.resolve.opening import open_model
from mediafmu import System

from ..compiled_host import from_c, native
from ..measuring import Row, best_times, duration, faster, run_process
from .dynamics import HEATED_ROOM, room_in_weather, weather, weather_file

HOUR, SAMPLE = 3600, 300
PEER_HOURS = 48
ALLOWED = 0.01  # K
STEPS = (60, 30, 20, 15, 12, 10, 7.5, 6, 5, 4, 3, 2.5, 2, 1.5, 1.25, 1, 0.75, 0.5, 0.25)


def heated_room(folder):
    system, year = room_in_weather(), weather()
    path, hours = native(system, folder), HOUR * np.arange(8760.0)
    per_hour = HOUR // SAMPLE
    rows = np.arange(PEER_HOURS * per_hour + 1)
    held = {name: x[-(-rows // per_hour)] for name, x in year.items()}
    with open_archive(path) as archive, open_model(native(system, folder, "ssp")) as package:
        tight = simulate(archive, SAMPLE * rows.astype(float), held, tolerance=1e-10).outputs
        peer = partial(in_libcosim, package, year)
        errors = {}
        for step in STEPS:
            errors[step] = np.abs(peer(step, SAMPLE)[0] - tight["room.T"][1:]).max()
            if errors[step] <= ALLOWED:
                break
        theirs = min(peer(step, HOUR)[1] for _ in range(3)) * (len(hours) - 1) / PEER_HOURS
        recorded = [v for v in archive.variables("output") if v.name == "room.T"]
        ours = partial(simulate, archive, hours, year, recorded=recorded)
        (seconds,) = best_times(ours)
        exact = ours(tolerance=1e-10).outputs["room.T"]
        error = np.abs(ours().outputs["room.T"] - exact).max()
    yield faster(
        f"The heated room through a year as one FMU, within {error:.0e} K",
        seconds,
        f"Its parts in libcosim at steps of {step:g} s, within {errors[step]:.4f} K",
        theirs,
    )
    yield from whole_commands(folder, path, seconds)


def whole_commands(folder, path, bare):
    """The same year as a user runs it, with every output in a file."""
    for title, model in (("that FMU", path), ("the system", f"{HEATED_ROOM}:RoomInWeather")):
        command = (sys.executable, "-m", "mediafmu", "run", model, weather_file())
        seconds = np.inf
        for _ in range(3):  # each as the first time, with nothing built
            with patch.dict(os.environ, MEDIAFMU_CACHE=mkdtemp(dir=folder)):
                seconds = min(seconds, run_process(*command, "-o", folder / "year.csv")[0])
        peer, result = f"The bare FMU: {duration(bare)}", f"{seconds / bare:.1f} times as long"
        yield Row(f"`mediafmu run` on {title}, for that year", duration(seconds), peer, result)


def in_libcosim(package, weather, step, sample, watched="room.T"):
    """The room's temperature every `sample` seconds, and the time that the stepping took."""
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimLogging import CosimLogLevel, log_output_level
    from libcosimpy.CosimManipulator import CosimManipulator
    from libcosimpy.CosimObserver import CosimObserver
    from libcosimpy.CosimSlave import CosimLocalSlave

    log_output_level(CosimLogLevel.ERROR)
    wiring, execution = package.structure.wiring, CosimExecution.from_step_size(round(step * 1e9))
    slaves = {n: CosimLocalSlave(str(x.archive.path), n) for n, x in package.parts.items()}
    indices = {name: execution.add_local_slave(slave) for name, slave in slaves.items()}

    def address(part, name):
        return indices[part], package.parts[part].variables[name].valueReference

    for target, (source, _) in wiring.links.items():
        execution.connect_real_variables(*address(*source), *address(*target))
    observer, manipulator = CosimObserver.create_last_value(), CosimManipulator.create_override()
    execution.add_observer(observer)
    execution.add_manipulator(manipulator)
    fed = [(address(*x.pin), weather[n]) for n in weather for x in wiring.variables[n].taps]
    for (slave, reference), column in fed:
        execution.real_initial_value(slave, reference, column[1])
    for pin, value in wiring.starts.items():
        execution.real_initial_value(*address(*pin), value)
    room, reference_of_T = address(*wiring.variables[watched].taps[0].pin)
    temperatures, start = [], time.perf_counter()
    for hour in range(1, PEER_HOURS + 1):
        for (slave, reference), column in fed:
            manipulator.slave_real_values(slave, [reference], [column[hour]])
        for _ in range(HOUR // sample):
            if not execution.step(round(sample / step)):
                raise SystemExit("libcosim could not step the system.")
            temperatures += observer.last_real_values(room, [reference_of_T])
    return np.array(temperatures), time.perf_counter() - start


def chain(count):
    """A duct of `count` volumes, with the same length and losses however finely it is cut."""
    names = [f"v{number}" for number in range(count)]
    share = {"V": 100 / count, "UA": 100 / count, "T_amb": 293.15, "Q_flow": 0, "mWat_flow": 0}
    return System(
        name=f"Chain{count}",
        parts={"source": "Air_source"} | dict.fromkeys(names, "Air_volume"),
        settings={f"{name}.{key}": x for name in names for key, x in share.items()}
        | {"source.m_flow": 0.1},
        connections=[
            *((name, f"source.{name}") for name in ("p", "T", "phi")),
            *(
                (f"{a}.outlet", f"{b}.inlet")
                for a, b in zip(["source", *names], names, strict=False)
            ),
        ],
    )


def chains(folder):
    builds, steps, rests = [], [], []
    native(chain(2), folder, "fmi2")  # loads the libraries
    for count in (10, 100):
        start = time.perf_counter()
        path = native(chain(count), folder, "fmi2")
        builds.append(time.perf_counter() - start)
        month = {name: column[:744] for name, column in weather().items()}
        steps.append(from_c(folder, path, month, [f"v{count - 1}.T"], HOUR)[0])
        still = {name: np.full(8760, column[0]) for name, column in weather().items()}
        rests.append(from_c(folder, path, still, [f"v{count - 1}.T"], HOUR)[0])
    times = {"Build": builds, "One step of the solver": rests, "An hour of weather": steps}
    for title, (few, many) in times.items():
        path, result = f"{title}, for a chain of 100 volumes", f"{many / few:.1f} times as long"
        yield Row(path, duration(many), f"10 volumes: {duration(few)}", result)


def systems(folder):
    yield from heated_room(folder)
    yield from chains(folder)
