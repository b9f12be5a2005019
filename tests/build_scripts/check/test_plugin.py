import subprocess
import sys

import pytest

from build_scripts import testing


def test_references_change_only_on_request(tank, tmp_path):
    def run_pytest(archive, *options):
        (tmp_path / "test_it.py").write_text(
            "from build_scripts.testing import assert_matches_reference\n"
            f"def test_it(): assert_matches_reference({str(archive)!r}, 'ref.csv', rtol=1e-8)\n"
        )
        command = [sys.executable, "-B", "-m", "pytest", "test_it.py", *options]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    assert "There is no reference ref.csv" in run_pytest(tank()).stdout
    assert "Wrote the reference" in run_pytest(tank(), testing.UPDATE_OPTION).stdout
    before = (tmp_path / "ref.csv").read_text()
    assert "level at time 0.125 s" in run_pytest(tank("step")).stdout
    assert (tmp_path / "ref.csv").read_text() == before


def test_an_update_keeps_the_inputs_and_parameters(tank, tmp_path, monkeypatch):
    (path := tmp_path / "ref.csv").write_text("time,u,square,k\n0,3,0,2\n1,4,0,2\n")
    monkeypatch.setattr(testing, "updates_references", True)
    with pytest.warns(UserWarning, match="Wrote the reference"):
        testing.assert_matches_reference(tank(), path)
    assert path.read_text().splitlines()[:2] == [
        "time,u,level,square,trace,open,k",
        "0.0,3.0,2.0,9.0,2e-15,0,2.0",
    ]


@pytest.mark.parametrize(
    ("old", "header"), [("time,u,square,k\n0,3,0,2\n", "open,k"), ("", "open")]
)
def test_an_update_from_an_input_file_keeps_the_parameters(
    tank, tmp_path, monkeypatch, old, header
):
    (path := tmp_path / "ref.csv").write_text(old)
    (table := tmp_path / "in.csv").write_text("time,u\n0,3\n1,4\n")
    monkeypatch.setattr(testing, "updates_references", True)
    with pytest.warns(UserWarning, match="Wrote the reference"):
        testing.assert_matches_reference(tank(), path, table)
    assert path.read_text().splitlines()[0].endswith(header)


def test_the_plugin_is_light():
    code = "import sys, build_scripts.pytest_plugin; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
