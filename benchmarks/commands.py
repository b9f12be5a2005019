"""The commands, each as a whole process."""

import os
import sys
from unittest.mock import patch

import numpy as np
from openpyxl import Workbook

from .archives import air_fmu
from .measuring import Row, duration, faster, run_process, states

MEDIAFMU = (sys.executable, "-m", "build_scripts")


def write_table(path, rows):
    columns = np.column_stack([3600.0 * np.arange(rows), *states(rows)])
    np.savetxt(
        path, columns, ["%d", "%.0f", "%.2f", "%.2f"], ",", header="time,p,T,phi", comments=""
    )
    return path


def write_workbook(path, rows):
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [["p", "T", "phi"], *np.column_stack(states(rows)).round(2).tolist()]:
        sheet.append(row)
    book.save(path)
    return path


def quickest(*commands, rounds=5):
    times = [[run_process(*command)[0] for command in commands] for _ in range(rounds)]
    return np.min(times, axis=0)


def running(folder):
    year, out = write_table(folder / "year.csv", 8760), folder / "out.csv"
    for kind in ("python", "fmi2"):
        fmu = air_fmu(folder, kind)
        fmpy = (sys.executable, "-m", "fmpy", "simulate", fmu, "--input-file", year)
        span = ("--stop-time", 3600 * 8759, "--output-interval", 3600, "--output-file", out)
        ours, peer = quickest((*MEDIAFMU, "run", fmu, year, "-o", out), (*fmpy, *span))
        yield faster(f"`run` on 8,760 hours, kind `{kind}`", ours, "`fmpy simulate`", peer, 1)
    for rows in (100_000, 1_000_000):
        table = write_table(folder / "long.csv", rows)
        seconds, peak = run_process(*MEDIAFMU, "run", fmu, table, "-o", out)
        result = f"{peak:.0f} MB at most (target: under 500)"
        yield Row(f"`run` on {rows:,} rows, kind `fmi2`", duration(seconds), "", result, peak < 500)
    book = write_workbook(folder / "long.xlsx", 100_000)
    seconds, peak = run_process(*MEDIAFMU, "run", fmu, book, "-o", out)
    yield Row("`run` on 100,000 rows of xlsx", duration(seconds), "", f"{peak:.0f} MB at most")
    (seconds,) = quickest((*MEDIAFMU, "eval", "Air_pTphi", "T=25degC", "phi=50%"))
    yield Row("`eval`", duration(seconds), "", "Target: under 0.5 s", seconds < 0.5)


def building(folder):
    with patch.dict(os.environ, ZIG_GLOBAL_CACHE_DIR=str(folder / "zig-cache")):
        for cache, target in (("cold", 60), ("warm", 15)):
            seconds, _ = run_process(*MEDIAFMU, "build", "-o", folder / "dist")
            path = f"Default `build`, {cache} compiler cache"
            yield Row(path, duration(seconds), "", f"Target: under {target} s", seconds < target)
    size = max(path.stat().st_size for path in folder.glob("dist/fmi*/*.fmu")) / 1e3
    yield Row(
        "Its largest compiled archive", f"{size:.0f} kB", "", "Target: under 500 kB", size < 500
    )
