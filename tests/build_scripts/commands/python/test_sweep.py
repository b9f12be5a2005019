import math
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from pythonfmu import FmuBuilder

from mediafmu import FmuError, InputError, sweep

ROWS = pd.DataFrame({"Q": 1000.0}, pd.date_range("2026-01-01", periods=3, freq="500s"))
CASES = [{"room.UA": 100}, {"room.UA": 200}, {"room.AU": 1}, {"Q": 1e6}, {"Q": "2kW"}]


def assert_right(results):
    def final(Q, UA):
        return 280 + Q / UA + (20 - Q / UA) * math.exp(-UA / 100)

    first, second, misnamed, overheated, last = results
    frames = [x.to_frame() for x in (first, second, last)]
    expected = [final(1000, 100), final(1000, 200), final(2000, 100)]
    assert [x["room.T"].iloc[-1] for x in frames] == pytest.approx(expected, abs=1e-3)
    assert frames[0].index.equals(ROWS.index)
    assert (type(misnamed), type(overheated)) == (InputError, FmuError)
    assert "The DataFrame, row 1: room" in str(overheated)


def test_on_all_cores_with_its_progress(house):
    seen = []
    options = {"settings": {"room.T_start": 300}, "progress": lambda *x: seen.append(x)}
    assert_right(sweep(house, ROWS, cases=CASES, **options))
    assert seen[-1] == ("Cases", 5, 5)


def test_on_threads(house):
    with ThreadPoolExecutor(3) as threads:
        assert_right(sweep(house, ROWS, CASES, executor=threads, settings={"room.T_start": 300}))


@pytest.mark.slow
def test_on_a_dask_cluster_that_has_none_of_our_files(house, tmp_path, monkeypatch):
    from distributed import Client, LocalCluster

    class Forgetful:
        """By the time that a worker gets a case, all that the caller had on disk is gone."""

        def submit(self, *task):
            if (tmp_path / "ours").exists():
                (tmp_path / "ours").rename(tmp_path / "gone")
            return client.get_executor().submit(*task)

    monkeypatch.setenv("MEDIAFMU_CACHE", str(tmp_path / "ours"))
    options = {"dashboard_address": None, "host": "127.0.0.1", "threads_per_worker": 2}
    options |= {"env": {"MEDIAFMU_CACHE": str(tmp_path / "theirs")}}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        results = sweep(house, ROWS, CASES, executor=Forgetful(), settings={"room.T_start": 300})
    assert_right(results)
    assert not (tmp_path / "ours").exists()
    assert len(list((tmp_path / "theirs").rglob("House.fmu"))) == 1


@pytest.mark.slow
def test_an_fmu_that_crashes_loses_no_other_case(tmp_path):
    (tmp_path / "fragile.py").write_text(
        "import os\n"
        "from pythonfmu import Fmi2Causality as C, Fmi2Slave, Real\n"
        "class Fragile(Fmi2Slave):\n"
        "    def __init__(self, **options):\n"
        "        super().__init__(**options)\n"
        "        self.u = self.y = 0.0\n"
        "        self.register_variable(Real('u', causality=C.input))\n"
        "        self.register_variable(Real('y', causality=C.output))\n"
        "    def do_step(self, time, size):\n"
        "        self.y = os._exit(3) if self.u == 3 else 2 * self.u\n"
        "        return True\n"
    )
    path = FmuBuilder.build_FMU(tmp_path / "fragile.py", dest=tmp_path)
    results = sweep(path, cases=[{"u": u} for u in range(8)], stop=1, step=1)
    assert "The FMU crashed" in str(results.pop(3))
    assert [x.result.outputs["y"][-1] for x in results] == [0, 2, 4, 8, 10, 12, 14]


def test_cases_must_be_dicts(house):
    with pytest.raises(InputError, match="a list of dicts"):
        sweep(house, ROWS, cases={"room.UA": [1, 2]})


@pytest.mark.slow
@pytest.mark.parametrize("threads", [0, 1])
def test_a_script_needs_no_guard_and_leaves_no_file(tmp_path, threads):
    """With a second thread it cannot fork, as on Windows or in a notebook."""
    (tmp_path / "script.py").write_text(
        "import threading, mediafmu\n"
        f"for _ in range({threads}):\n"
        "    threading.Thread(target=threading.Event().wait, daemon=True).start()\n"
        "results = mediafmu.sweep('Water_pT', cases=[{'T': 300}, {'T': 310}], stop=1)\n"
        "print([float(x.result.inputs['T'][0]) for x in results])\n"
    )
    (scratch := tmp_path / "scratch").mkdir()
    environment = os.environ | {"TMPDIR": str(scratch)}
    printed = subprocess.check_output([sys.executable, tmp_path / "script.py"], env=environment)
    assert (printed.strip(), list(scratch.iterdir())) == (b"[300.0, 310.0]", [])
