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
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

from ..findings import Finding, Note, Started

_FIRST_LINES, _LAST_LINES, _LONGEST_LINE = 10, 20, 500


@dataclass(frozen=True)
class Finished:
    """The last thing that a task's process writes. An exit status of 0 alone proves nothing."""


def run_isolated(task: Callable[[], Iterator[Any]], timeout: float) -> list[Any]:
    """All that the task yields, and a failed `Finding` if it did not get to its end.

    What the process printed goes with the first fault, or else into notes.
    """
    with tempfile.TemporaryDirectory(prefix="mediafmu-", ignore_cleanup_errors=True) as scratch:
        job, journal = Path(scratch, "job"), Path(scratch, "journal")
        job.write_bytes(pickle.dumps(task))
        journal.touch()
        status, output = _supervise([str(job), str(journal), str(timeout)], scratch, timeout)
        events = list(_read_journal(journal))
    results = [event for event in events if not isinstance(event, Started | Finished)]
    if events[-1:] != [Finished()]:
        step = next((e.step for e in reversed(events) if isinstance(e, Started)), "Archive")
        results.append(Finding(step, "failed", _cause(status, timeout)))
    printed = [f"The FMU printed: {line}" for line in output]
    for index, result in enumerate(results):
        if isinstance(result, Finding) and result.is_fault:
            results[index] = replace(result, details=[*result.details, *printed])
            return results
    return [*results, *map(Note, printed)]


def _supervise(arguments: list[str], scratch: str, timeout: float) -> tuple[int | None, list[str]]:
    """The exit status, or None after the time limit; and the lines that it printed."""
    search_path = [*filter(None, sys.path), str(Path(__file__).parents[3])]
    # The child's temporary files go where this process removes them.
    environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), scratch)
    environment |= {"PYTHONPATH": os.pathsep.join(search_path), "OPENBLAS_NUM_THREADS": "1"}
    # -u keeps the C library from holding back what the FMU prints, which a crash would lose.
    child = subprocess.Popen(
        [sys.executable, "-P", "-u", "-m", f"{__package__}.child", *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=environment,
        start_new_session=True,
    )
    head: list[str] = []
    tail: deque[str] = deque(maxlen=_LAST_LINES + 1)
    reader = threading.Thread(target=_drain, args=(child.stdout, head, tail), daemon=True)
    reader.start()
    try:
        status = child.wait(timeout)
    except subprocess.TimeoutExpired:
        status = None
    finally:
        _end_with_descendants(child)
    reader.join(1.0)
    last = list(tail.copy())
    return status, [*head, *(["…", *last[1:]] if len(last) > _LAST_LINES else last)]


def _drain(pipe: IO[bytes], head: list[str], tail: deque[str]) -> None:
    """Keep the first and the last lines, without repeats."""
    with pipe:
        while raw := pipe.readline(_LONGEST_LINE):
            line = raw.decode(errors="replace").strip()
            if line and line not in head and line not in tail:
                (head if len(head) < _FIRST_LINES else tail).append(line)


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
