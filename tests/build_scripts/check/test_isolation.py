import os
import sys
import time
import zipfile
from xml.etree import ElementTree

import pytest

from build_scripts.check import check
from build_scripts.host.archive import MOST_BYTES


def test_a_crash_an_exit_or_a_hang_fails_that_fmu_alone(tank, mediafmu, tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    archives = [tank(fault) for fault in ("crash", "exit", "sound")]
    environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP"), str(scratch))
    done = mediafmu("check", *archives, "--junit", "junit.xml", env=environment)
    hung = mediafmu("check", tank("hang"), "--timeout", 3, env=environment)
    assert (done.returncode, hung.returncode) == (1, 1)
    suites = ElementTree.parse(tmp_path / "junit.xml").getroot()
    assert [suite.get("failures") for suite in suites] == ["1", "1", "0"]
    assert "out.csv, Co-Simulation: The FMU crashed" in done.stderr
    assert "last words" in done.stderr
    assert "exit status 0" in done.stderr
    assert "Timed out" in hung.stderr
    assert not list(scratch.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
def test_a_process_that_an_fmu_started_ends_with_it(fmu, repack, tmp_path):
    beat = tmp_path / "beat"
    script = (
        f"import time\nfor _ in range(3000): open({str(beat)!r}, 'a').write('.'); time.sleep(.01)"
    )
    starter = (
        f"\nimport os, subprocess, sys\nsubprocess.Popen([sys.executable, '-c', {script!r}])\n"
        f"while not os.path.exists({str(beat)!r}): pass\nos._exit(0)\n"
    )
    with zipfile.ZipFile(source := fmu("Air_pTphi", "python")) as archive:
        entry = f"resources/{archive.read('resources/slavemodule.txt').decode().strip()}.py"
    assert not check(repack(source, {entry: lambda text: text + starter}))
    size = beat.stat().st_size
    time.sleep(0.3)
    assert beat.stat().st_size == size


def test_unsafe_archives_are_refused_and_the_others_still_run(tank, repack, tmp_path):
    (damaged := tmp_path / "damaged.fmu").write_bytes(tank().read_bytes()[:2000])
    with zipfile.ZipFile(huge := tank(), "a") as archive:
        archive.writestr("zeros", "0")
        archive.getinfo("zeros").file_size = MOST_BYTES
    escaping = repack(tank(), {"../escaped.txt": "x"})
    report = check([damaged, huge, escaping, tmp_path / "absent.fmu", tank()])
    assert [one.status for one in report.checks] == ["refused"] * 4 + ["passed"]
    assert report.exit_status == 2
    for words in ("damaged", "the limit is 2 GiB", "escapes the unpack folder", "Cannot open"):
        assert words in report.faults()
