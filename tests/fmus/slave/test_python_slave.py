"""The traps of plain PythonFMU. Most tests get a process of their own, as they could crash."""

import os
import subprocess
import sys
import zipfile

import pytest

import media

PRELUDE = """
import gc, sys, tempfile
from fmpy import extract, instantiate_fmu, read_model_description, simulate_fmu

scratch = tempfile.TemporaryDirectory()
folder = str(extract(sys.argv[1], scratch.name))
description = read_model_description(folder)
vr = {v.name: v.valueReference for v in description.modelVariables}

def started(**options):
    slave = instantiate_fmu(folder, description, **options)
    slave.enterInitializationMode()
    slave.exitInitializationMode()
    return slave
"""


@pytest.fixture
def host(fmu, tmp_path):
    def run(code):
        return subprocess.run(
            [sys.executable, "-c", PRELUDE + code, fmu("Air_pTX", "python")],
            capture_output=True,
            encoding="utf-8",
            cwd=tmp_path,
            env=os.environ | {"PYTHONMALLOC": "debug"},  # makes a use after free show
            check=False,
        )

    return run


def test_each_archive_runs_its_own_equations(fmu, instantiate, tmp_path, monkeypatch):
    original, edited = fmu("Air_pTX", "python"), tmp_path / "edited.fmu"
    with zipfile.ZipFile(original) as old, zipfile.ZipFile(edited, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"cp=1006.0", b"cp=2000.0"))
    monkeypatch.setattr(media.Air, "d_stp", 99.0)
    first, second = instantiate(original, "python"), instantiate(edited, "python")
    assert [first["cp"], second["cp"], first["d"]] == pytest.approx([1014.54, 1998.6, 1.2])


@pytest.mark.slow
def test_2000_cycles_end_cleanly_and_leave_no_trace(host):
    done = host("""
started().freeInstance()
path, modules = list(sys.path), set(sys.modules)
for cycle in range(2000):
    slave = started()
    if cycle % 100 == 0:
        slave.reset()
        gc.collect()
    assert round(slave.getReal([vr["h"]])[0]) == 45301
    slave.freeInstance()
print(sys.path == path, set(sys.modules) == modules, "media" in modules, "pythonfmu" in modules)
""")
    assert (done.returncode, done.stdout, done.stderr) == (0, "True True False False\n", "")


@pytest.mark.slow
def test_the_binary_writes_to_no_freed_memory_at_exit(fmu, need, tmp_path):
    """FMPy would take a minute to load under valgrind, so this host has only ctypes."""
    with zipfile.ZipFile(fmu("Air_pTX", "python")) as archive:
        archive.extractall(tmp_path)
    code = """
from ctypes import CDLL, c_void_p
from pathlib import Path
binary, resources = CDLL("binaries/linux64/Air_pTX.so"), Path("resources").resolve().as_uri()
binary.fmi2Instantiate.restype = c_void_p
instance = binary.fmi2Instantiate(b"a", 1, b"", resources.encode(), (c_void_p * 5)(), 0, 0)
binary.fmi2FreeInstance(c_void_p(instance))
print(bool(instance))
"""
    command = [need("valgrind"), "-q", "--undef-value-errors=no", sys.executable, "-Sc", code]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (0, "True\n"), done.stderr
    assert "free'd" not in done.stderr


def test_an_archive_imports_only_the_standard_library(host):
    done = host("""
before = set(sys.modules)
for name in ("numpy", "casadi", "media", "fmus", "pythonfmu"):
    sys.modules[name] = None
    before.add(name)
started().getReal([vr["T_wet"], vr["T_frost"], vr["s"]])
tops = {name.partition(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names
print([name for name in tops if "mediafmu_" not in name])
""")
    assert (done.returncode, done.stdout) == (0, "[]\n"), done.stderr


def test_an_invalid_state_is_loud_with_logging_off(host):
    done = host("""
import numpy as np
table = np.array([(0, 1e5, 300, 0.01), (2, 1e5, 20, 0.01)], [(n, float) for n in ("time", *"pTX")])
simulate_fmu(sys.argv[1], input=table, stop_time=3)
""")
    assert done.returncode == 1
    assert "error: T = 160 K is below its minimum of 200 K" in done.stderr
    assert "FMICallException" in done.stderr


def test_instances_can_be_freed_after_many_failures(host):
    done = host("""
import contextlib, io
sys.stderr = io.StringIO()
for _ in range(50):
    slave = started(debug_logging=True)
    slave.setReal([vr["X"]], [8.0])
    for _ in range(5):
        with contextlib.suppress(Exception):
            slave.doStep(0, 1)
    slave.freeInstance()
    gc.collect()
""")
    assert done.returncode == 0
    assert done.stdout.count("Is it in g/kg or per cent (%)? Divide by 1000 or 100.") == 250


def test_instances_run_in_threads(host):
    done = host("""
from concurrent.futures import ThreadPoolExecutor
slaves = [started() for _ in range(4)]
def work(i):
    for T in range(290, 400):
        slaves[i].setReal([vr["T"], vr["X"]], [T, 0.001 * i])
        cp, h = slaves[i].getReal([vr["cp"], vr["h"]])
        assert abs(h - cp * (T - 273.15) - 2501.0145 * i) < 1e-6
    return i
print(list(ThreadPoolExecutor(4).map(work, range(4))))
""")
    assert (done.returncode, done.stdout) == (0, "[0, 1, 2, 3]\n"), done.stderr


def test_run_copes_with_a_temporary_folder_that_pythonfmu_cannot_decode(fmu, mediafmu, tmp_path):
    (odd := tmp_path / "Jürgen (2)").mkdir()
    (tmp_path / "in.csv").write_text("p,T,X\n101325,293.15,0.01\n")
    done = mediafmu(
        "run", fmu("Air_pTX", "python"), "in.csv", env=os.environ | {"TMPDIR": str(odd)}
    )
    assert ",45300.945," in done.stdout, done.stderr
