"""Prints the table of docs/speed.md. Name groups to run only those: python -m benchmarks floats"""

import sys
import tempfile
from pathlib import Path

from . import commands
from .fluids import archives, library, pairs, real_fluids
from .models import coupling, daily_work, dynamics, events, networks, systems

GROUPS = {
    "compiled": archives.compiled,
    "arrays": lambda _: library.on_arrays(),
    "floats": lambda _: library.on_floats(),
    "python": archives.in_python,
    "pairs": pairs.every_pair,
    "air": real_fluids.air,
    "water": real_fluids.steam,
    "states": dynamics.years,
    "events": events.thermostat_year,
    "plant": networks.boiler_plant,
    "riser": networks.risers,
    "systems": systems.systems,
    "coupling": coupling.air_handler_and_zone,
    "daily": daily_work.from_python,
    "run": commands.running,
    "build": commands.building,
}


def main(names):
    if unknown := set(names) - GROUPS.keys():
        raise SystemExit(f"There is no group {unknown.pop()}. Choose from {', '.join(GROUPS)}.")
    print("| Task | Ours | Beside | Result |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in names or GROUPS:
            for row in GROUPS[name](Path(folder)):
                print(f"| {row.path} | {row.ours} | {row.peer} | {row.result} |", flush=True)


main(sys.argv[1:])
