"""What a person sees, through a terminal emulator."""

import os
import subprocess
import sys
from contextlib import suppress

import pyte
import pytest

pty = pytest.importorskip("pty", reason="Windows has no pseudo-terminals")


def on_a_terminal(folder, *arguments):
    """All that was written, and the lines that are left on the screen."""
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100", "PYTHONIOENCODING": "utf-8"}
    command, written = [sys.executable, "-m", "build_scripts", *arguments], b""
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=theirs, stderr=theirs):
        os.close(theirs)
        with os.fdopen(ours, "rb", 0) as terminal, suppress(OSError):
            while chunk := terminal.read(65536):
                written += chunk
    screen = pyte.Screen(100, 24)
    pyte.ByteStream(screen).feed(written)
    return written.decode(), [line.rstrip() for line in screen.display if line.strip()]


@pytest.mark.parametrize("kind", ["python", "fmi2"])
def test_progress_shows_and_then_leaves_only_the_messages(fmu, tmp_path, kind):
    (tmp_path / "in.csv").write_text("time,p,T\n0,1e5,300\n")
    written, left = on_a_terminal(tmp_path, "run", fmu("Water_pT", kind), "in.csv", "-o", "out.csv")
    assert "Writing" in written
    assert left == [
        "time: column 'time', taken as seconds",
        "p: column 'p', taken as Pa",
        "T: column 'T', taken as K",
        "Wrote 1 row to out.csv.",
    ]
