"""What is declared is built once, and never stale."""

import os
import subprocess
import sys

import pytest

from build_scripts.resolve import opening
from build_scripts.support import cache
from mediafmu import Block, System, Variable, run

GAIN = {"k": 2.0}
Gain = Block(
    name="Gain",
    inputs=[Variable("u", "1", start=1)],
    outputs=[Variable("y", "1")],
    equations=lambda u: {"y": GAIN["k"] * u},
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MEDIAFMU_CACHE", str(tmp_path / "cache"))
    return cache.cache_folder()


@pytest.fixture
def builds(monkeypatch):
    found, build = [], opening._build
    monkeypatch.setattr(opening, "_build", lambda *x: (found.append(x), build(*x)))
    return found


def y_of(model, name="y"):
    return run(model, stop=1, step=1).result.outputs[name][-1]


def test_an_equal_system_is_not_built_again_and_keeps_its_warnings(builds):
    def system(k):
        parts = {"a": Gain, "f": lambda u, v: {"y": k * u + v}}
        return System(
            name="S", parts=parts, connections=[("a.y", "f.u"), ("a_y", "f.v"), ("f.y", "y")]
        )

    assert [y_of(system(k)) for k in (3, 3, 4, 3)] == [6, 6, 8, 6]
    assert len(builds) == 2
    assert "a_y becomes a name of its own" in run(system(3), stop=1).warnings[0]


def test_a_global_variable_is_part_of_the_equations(monkeypatch):
    assert y_of(Gain) == 2
    monkeypatch.setitem(GAIN, "k", 5.0)
    assert y_of(Gain) == 5


def test_an_edited_module_or_data_file_counts(tmp_path, table):
    (tmp_path / "plant.py").write_text(
        "import mediafmu, factors\n"
        "S = mediafmu.System(name='S', connections=[('log.u', 'f.u')], parts={\n"
        "    'log': mediafmu.table('in.csv'), 'f': lambda u: {'y': factors.K * u}})\n"
    )
    for K, u in [(2, 3), (4, 3), (4, 5)]:
        (tmp_path / "factors.py").write_text(f"K = {K}")
        table(time=[0, 1], u=[0, u])
        assert y_of(f"{tmp_path / 'plant.py'}:S", "f.y") == K * u


def test_an_fmu_among_the_parts_counts_by_its_content(lag, tmp_path):
    system = System(name="S", parts={"a": tmp_path / "a.fmu"})
    for name in ("y", "z"):
        (tmp_path / "a.fmu").write_bytes(lag(names={"y": name}).read_bytes())
        assert y_of(system, f"a.{name}") == 0


def test_a_damaged_entry_is_built_again(folder, builds):
    y_of(Gain)
    next(folder.rglob("Gain.fmu")).write_bytes(b"")
    assert (y_of(Gain), len(builds)) == (2, 2)


def test_without_a_cache_that_can_be_written_it_still_runs(tmp_path):
    (tmp_path / "cache").write_text("a file, where the folder would be")
    assert y_of(Gain) == 2


@pytest.mark.parametrize(("bound", "value"), [("MOST_ENTRIES", 2), ("MOST_BYTES", 250)])
def test_what_was_used_longest_ago_makes_room(folder, monkeypatch, bound, value):
    monkeypatch.setattr(cache, bound, value)
    for second, key in enumerate("abac"):
        with cache.cached(key, lambda x: (x / "data").write_bytes(bytes(100))) as entry:
            os.utime(entry, (second, second))
    assert sorted(x.name for x in folder.iterdir()) == ["a", "c"]


def test_the_slower_of_two_that_build_at_once_takes_the_others(folder):
    def slow(own):
        with cache.cached("key", lambda x: (x / "data").write_text("fast")):
            (own / "data").write_text("slow")

    with cache.cached("key", slow) as entry:
        assert (entry / "data").read_text() == "fast"
    assert [x.name for x in folder.iterdir()] == ["key"]


@pytest.mark.slow
def test_two_processes_may_build_at_once(folder):
    command = [sys.executable, "-m", "mediafmu", "run", "Water_pT", "--stop", "1", "--step", "1"]
    processes = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(2)]
    one, other = (process.communicate()[0] for process in processes)
    assert (one == other, one.count(b"\n"), len(list(folder.iterdir()))) == (True, 3, 1)
