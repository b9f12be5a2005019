"""Runs a task in a process of its own, which may crash or hang without harm."""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .findings import Finding, Started

_LAST_OUTPUT_BYTES = 600


@dataclass(frozen=True)
class Finished:
    """The last thing that a task's process writes. An exit status of 0 alone proves nothing."""


def run_isolated(task: Callable[[], Iterator[Any]], timeout: float) -> list[Any]:
    """All that the task yields, and a failed `Finding` if it did not get to its end."""
    with tempfile.TemporaryDirectory(prefix="mediafmu-", ignore_cleanup_errors=True) as scratch:
        job, journal = Path(scratch, "job"), Path(scratch, "journal")
        job.write_bytes(pickle.dumps(task))
        journal.touch()
        status, output = _supervise([str(job), str(journal), str(timeout)], scratch, timeout)
        events = list(_read_journal(journal))
    results = [event for event in events if not isinstance(event, Started | Finished)]
    if events[-1:] == [Finished()]:
        return results
    step = next((e.step for e in reversed(events) if isinstance(e, Started)), "Archive")
    details = [f"Its last output: {output}"] if output else []
    return [*results, Finding(step, "failed", _cause(status, timeout), details)]


def _supervise(arguments: list[str], scratch: str, timeout: float) -> tuple[int | None, str]:
    """The exit status, or None after the time limit; and the end of the output."""
    search_path = [*filter(None, sys.path), str(Path(__file__).parents[2])]
    # The child's temporary files go where this process removes them.
    environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), scratch)
    environment |= {"PYTHONPATH": os.pathsep.join(search_path), "OPENBLAS_NUM_THREADS": "1"}
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.child", *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=environment,
        start_new_session=True,
    )
    tail: deque[int] = deque(maxlen=_LAST_OUTPUT_BYTES)
    reader = threading.Thread(target=_drain, args=(child.stdout, tail), daemon=True)
    reader.start()
    try:
        status = child.wait(timeout)
    except subprocess.TimeoutExpired:
        status = None
    finally:
        _end_with_descendants(child)
    reader.join(1.0)
    return status, bytes(tail.copy()).decode(errors="replace").strip()


def _drain(pipe: Any, tail: deque[int]) -> None:
    with pipe:
        while chunk := pipe.read1():
            tail.extend(chunk[-_LAST_OUTPUT_BYTES:])


def _end_with_descendants(child: "subprocess.Popen[bytes]") -> None:
    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, signal.SIGKILL)
    elif child.poll() is None:
        command = ["taskkill", "/F", "/T", "/PID", str(child.pid)]
        subprocess.run(command, capture_output=True, check=False)
    child.kill()
    child.wait()


def _read_journal(path: Path) -> Iterator[Any]:
    with path.open("rb") as file, suppress(EOFError, pickle.UnpicklingError):
        while True:
            yield pickle.load(file)


def _cause(status: int | None, timeout: float) -> str:
    if status is None:
        return f"Timed out: the FMU hangs, or needs more than --timeout {timeout:g} s."
    if status < 0:
        return f"The FMU crashed: {signal.strsignal(-status)} (signal {-status})."
    return f"The FMU crashed or ended its process, with exit status {status}."
