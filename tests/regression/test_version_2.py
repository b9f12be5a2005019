"""What users stored with the second release still opens.

Commit ae7c56d made the files in `archives/ae7c56d` from the declarations beside them, for Linux on
x86-64. They must never be made again. `RUNS` has the options of each stored result.
"""

from functools import partial
from pathlib import Path

import numpy as np
import pytest
from fmpy import read_model_description

from build_scripts.support.kinds import PLATFORMS, native_platform

STORED = Path(__file__).parent / "archives" / "ae7c56d"
DECLARED = {"Tank": "tank.py", "Room": "room.py", "HeatedRoom": "heated_room.py"}
RUNS = {
    "Tank.csv": ["--stop", 172800, "--step", 7200, "--set", "UA=3"],
    "HeatedRoom.csv": ["--stop", 86400, "--step", 3600],
    "HeatedRoom_ssp.csv": ["--stop", 4200, "--step", 300],
    "Room.csv": [STORED / "summer_day.csv"],
    "Room_ssp.csv": [STORED / "summer_day.csv", "--step", 60],
}
slow = partial(pytest.param, marks=pytest.mark.slow)
TANKS = [slow("Tank", "python"), slow("Tank", "fmi1"), ("Tank", "fmi2"), slow("Tank", "fmi3")]
ROOM, HEATED_ROOM = slow("Room", "fmi2"), slow("HeatedRoom", "fmi2")
every_archive = pytest.mark.parametrize(("name", "kind"), [*TANKS, ROOM, HEATED_ROOM])
with_old_binaries = pytest.mark.skipif(
    native_platform() != PLATFORMS["x86_64-linux"], reason="the stored binaries cannot run here"
)


def old(name, kind):
    return STORED / kind / f"{name}.fmu"


@pytest.fixture
def new(fmu):
    def archive(name, kind):
        # The platform by its name keeps these apart from the archives of today's examples.
        return fmu(f"{STORED / DECLARED[name]}:{name}", kind, "x86_64-linux")

    return archive


@pytest.fixture
def succeeds(mediafmu):
    def command(*arguments):
        done = mediafmu(*arguments)
        assert done.returncode == 0, done.stdout + done.stderr

    return command


@pytest.fixture
def repeats(succeeds, tmp_path):
    def compare(path, result, **accuracy):
        succeeds("run", path, *RUNS[result], "-o", "again.csv")
        again, stored = (
            np.genfromtxt(f, delimiter=",", names=True)
            for f in (tmp_path / "again.csv", STORED / result)
        )
        assert again.dtype.names == stored.dtype.names
        expected = pytest.approx(np.array(stored.tolist()), **(accuracy or {"rel": 1e-11}))
        assert np.array(again.tolist()) == expected

    return compare


@with_old_binaries
@every_archive
def test_an_old_archive_proves_itself_and_repeats_its_run(succeeds, repeats, name, kind):
    succeeds("check", old(name, kind))
    repeats(old(name, kind), f"{name}.csv")


@with_old_binaries
@pytest.mark.slow
def test_an_old_package_proves_itself_and_repeats_its_run(succeeds, repeats):
    succeeds("check", STORED / "ssp" / "Room.ssp")
    succeeds("check", STORED / "ssp/Room.ssp", "--against", STORED / "Room_ssp.csv", "--step", 60)
    # Its parts now share one solver, so `run` agrees as far as the old solver was exact.
    repeats(STORED / "ssp" / "Room.ssp", "Room_ssp.csv", rel=1e-6)


@with_old_binaries
@every_archive
def test_a_new_archive_passes_against_an_old_result(succeeds, new, name, kind):
    succeeds("check", new(name, kind), "--against", STORED / f"{name}.csv")


@with_old_binaries
@pytest.mark.slow
def test_a_new_package_passes_against_an_old_result(succeeds):
    succeeds("build", f"{STORED / 'room.py'}:Room", "--kind", "ssp", "--platform", "native")
    succeeds("check", "dist/ssp/Room.ssp", "--against", STORED / "Room_ssp.csv", "--step", 60)


@pytest.mark.slow
def test_a_result_with_the_old_coupling_error_still_passes(succeeds):
    room = f"{STORED / 'heated_room.py'}:HeatedRoom"
    succeeds("build", room, "--kind", "ssp", "--platform", "native")
    reference = STORED / "HeatedRoom_ssp.csv"
    succeeds("check", "dist/ssp/HeatedRoom.ssp", "--against", reference, *RUNS[reference.name])


@with_old_binaries
@pytest.mark.parametrize(("name", "kind"), [*TANKS, HEATED_ROOM])
def test_a_new_archive_passes_against_an_old_one(succeeds, new, name, kind):
    succeeds("check", new(name, kind), "--against", old(name, kind))


@with_old_binaries
@pytest.mark.slow
def test_the_new_room_passes_against_the_old_one_unless_its_coil_made_fog(mediafmu, succeeds, new):
    """The old coil left supersaturated. The summer day stays clear of that, and the ranges not."""
    comparison = ("check", new("Room", "fmi2"), "--against", old("Room", "fmi2"))
    succeeds(*comparison, "--input", STORED / "summer_day.csv")
    done = mediafmu(*comparison)
    assert (done.returncode, "coil.mWat_flow" in done.stderr) == (1, True)


@every_archive
def test_a_new_archive_has_the_old_variables(new, name, kind):
    def variables(path):
        return {
            (v.name, v.type, v.causality, v.unit, v.valueReference)
            for v in read_model_description(path).modelVariables
        }

    assert variables(new(name, kind)) == variables(old(name, kind))
