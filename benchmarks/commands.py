"""The commands, each as a whole process."""

import os
import sys
from ctypes import CDLL, c_double, c_size_t, c_uint, c_void_p
from unittest.mock import patch

import numpy as np
from openpyxl import Workbook

from build_scripts.host import Instance, open_archive, replay

from .compiled_host import native
from .measuring import Row, duration, faster, median_round, run_process, states

MEDIAFMU = (sys.executable, "-m", "mediafmu")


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


def assert_same_outputs(ours, fmpys):
    """FMPy's Co-Simulation results lag its inputs by a row."""
    found, expected = (np.genfromtxt(path, delimiter=",", names=True) for path in (ours, fmpys))
    for name in expected.dtype.names[1:]:
        np.testing.assert_allclose(found[name][:-1], expected[name][1:], 1e-9, err_msg=name)


def stepping(folder):
    """The stepper beside the least that Python can do: three calls through ctypes, unchecked."""
    rows = 5000
    inputs, time = dict(zip(("p", "T", "phi"), states(rows), strict=True)), np.arange(float(rows))
    with open_archive(native("Air_pTphi", folder)) as archive, Instance(archive) as instance:
        instance.initialize(0.0, {})
        library, component = CDLL(archive.library("CoSimulation")), c_void_p(instance.fmu.component)
        set_real, do_step, get_real = library.fmi2SetReal, library.fmi2DoStep, library.fmi2GetReal
        (known, given), (wanted, got) = (
            ((c_uint * len(x))(*(v.valueReference for v in x)), (c_double * len(x))())
            for x in map(archive.variables, ("input", "output"))
        )
        table = np.column_stack(list(inputs.values())).tolist()
        now, size, counts = c_double(), c_double(1.0), (c_size_t(len(known)), c_size_t(len(wanted)))

        def bare():
            for now.value, given[:] in enumerate(table):
                set_real(component, known, counts[0], given)
                do_step(component, now, size, 1)
                get_real(component, wanted, counts[1], got)

        def ours():
            instance.fmu.reset()
            result = replay(instance, time, inputs)
            instance.fmu.reset()
            instance.initialize(0.0, {})
            return result

        bare()
        outputs = ours().outputs
        last_row = [outputs[v.name][-1] for v in archive.variables("output")]
        np.testing.assert_array_equal(last_row, got)
        mine, least = (seconds / rows for seconds in median_round(ours, bare, rounds=101))
    peer, result = f"Bare ctypes: {duration(least)}", f"{mine / least:.2f} times as long"
    return Row("A row in the stepper: set, step, get", duration(mine), peer, result)


def running(folder):
    yield stepping(folder)
    out, its_out = folder / "out.csv", folder / "fmpy.csv"
    for kind, rows, rounds in (("python", 8760, 5), ("fmi2", 8760, 5), ("fmi2", 300_000, 2)):
        fmu, table = native("Air_pTphi", folder, kind), write_table(folder / "in.csv", rows)
        fmpy = (sys.executable, "-m", "fmpy", "simulate", fmu, "--input-file", table)
        span = (
            "--stop-time",
            3600 * (rows - 1),
            "--output-interval",
            3600,
            "--output-file",
            its_out,
        )
        command = (*MEDIAFMU, "run", fmu, table, "-o", out)
        ours, peer = quickest(command, (*fmpy, *span), rounds=rounds)
        assert_same_outputs(out, its_out)
        yield faster(f"`run` on {rows:,} rows, kind `{kind}`", ours, "`fmpy simulate`", peer)
    for title, path in (
        ("1,000,000 rows", write_table(folder / "long.csv", 1_000_000)),
        ("100,000 rows of xlsx", write_workbook(folder / "long.xlsx", 100_000)),
    ):
        seconds, peak = run_process(*MEDIAFMU, "run", fmu, path, "-o", out)
        yield Row(f"`run` on {title}", duration(seconds), "", f"{peak:.0f} MB at most")
    (seconds,) = quickest((*MEDIAFMU, "eval", "Air_pTphi", "T=25degC", "phi=50%"))
    yield Row("`eval`", duration(seconds), "", "")


def building(folder):
    with patch.dict(os.environ, ZIG_GLOBAL_CACHE_DIR=str(folder / "zig-cache")):
        for cache in ("cold", "warm"):
            seconds, _ = run_process(*MEDIAFMU, "build", "-o", folder / "dist")
            yield Row(f"Default `build`, {cache} compiler cache", duration(seconds), "", "")
    size = max(path.stat().st_size for path in folder.glob("dist/fmi*/*.fmu")) / 1e3
    yield Row("Its largest compiled archive", f"{size:.0f} kB", "", "")
