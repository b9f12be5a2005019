"""What users stored with version 1 still opens.

Commit 9860a85 made the files in `archives`: Air_pTphi in each kind for Linux on x86-64, and
its run on examples/summer_day.csv with T_max = 330 K. They must never be made again.
"""

from pathlib import Path

import numpy as np
import pytest

from build_scripts.support.kinds import PLATFORMS, native_platform

STORED = Path(__file__).parent / "archives"
RESULT = STORED / "summer_day.csv"
every_kind = pytest.mark.parametrize("kind", ["python", "fmi1", "fmi2", "fmi3"])
with_old_binaries = pytest.mark.skipif(
    native_platform() != PLATFORMS["x86_64-linux"], reason="the stored binaries cannot run here"
)


@with_old_binaries
@every_kind
def test_an_old_archive_proves_itself_and_repeats_its_run(mediafmu, tmp_path, kind):
    done = mediafmu("check", STORED / f"{kind}.fmu")
    assert done.returncode == 0, done.stdout + done.stderr
    mediafmu("run", STORED / f"{kind}.fmu", RESULT, "--set", "T_max=330", "-o", "again.csv")
    again, stored = (
        np.genfromtxt(f, delimiter=",", names=True) for f in (tmp_path / "again.csv", RESULT)
    )
    assert again.dtype.names == stored.dtype.names
    assert np.array(again.tolist()) == pytest.approx(np.array(stored.tolist()), rel=1e-12)


@every_kind
def test_a_new_archive_passes_against_an_old_result(mediafmu, fmu, kind):
    done = mediafmu("check", fmu("Air_pTphi", kind), "--against", RESULT)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "lacks phi_liquid and T_wet_ice" in done.stdout


@with_old_binaries
@pytest.mark.parametrize("kind", ["python", "fmi3"])
def test_a_new_archive_passes_against_an_old_one(mediafmu, fmu, kind):
    done = mediafmu("check", fmu("Air_pTphi", kind), "--against", STORED / f"{kind}.fmu")
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_result_that_lacks_an_old_output_still_fails(mediafmu, fmu, tmp_path):
    rows = [line.split(",") for line in RESULT.read_text("utf-8").splitlines()]
    lost = rows[0].index("T_wet")
    lines = [",".join(row[:lost] + row[lost + 1 :]) + "\n" for row in rows]
    (tmp_path / "short.csv").write_text("".join(lines))
    done = mediafmu("check", fmu("Air_pTphi"), "--against", "short.csv")
    assert (done.returncode, "T_wet" in done.stderr) == (1, True)


@with_old_binaries
@every_kind
def test_an_old_archive_gives_no_result_for_a_placeholder(mediafmu, tmp_path, kind):
    (tmp_path / "zero.csv").write_text("p,T[K],phi\n1e5,0,0.5\n")
    done = mediafmu("run", STORED / f"{kind}.fmu", "zero.csv")
    assert (done.returncode, "T = 0 K" in done.stderr) == (1, True)
