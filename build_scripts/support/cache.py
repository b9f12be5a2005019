"""Keeps the models that were built for a run, each in a folder named by its fingerprint."""

import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path

from platformdirs import user_cache_path

MOST_BYTES, MOST_ENTRIES = 500_000_000, 500
_ABANDONED = 86400.0  # seconds, after which no process is still filling a folder
_SIZE = "size.txt"


def cache_folder() -> Path:
    return Path(os.environ.get("MEDIAFMU_CACHE") or user_cache_path("mediafmu")) / "models"


@contextmanager
def cached(key: str | None, fill: Callable[[Path], None]) -> Iterator[Path]:
    """The folder that `fill` has filled, now or earlier.

    With no key, or no cache that can be written, it is a temporary one. Two processes may fill at
    once: each has a folder of its own, and the first to finish gives it the key's name.
    """
    root = cache_folder().absolute()
    if key and _is_whole(root / key):
        with suppress(OSError):
            os.utime(root / key)
        yield root / key
        return
    try:
        root.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".", dir=root))
    except OSError:
        scratch, key = Path(tempfile.mkdtemp(prefix="mediafmu-")), None
    try:
        fill(scratch)
        yield _publish(scratch, root / key) if key else scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def digest(path: Path) -> str:
    """Of a file's content. It is read again only if the file may have changed."""
    status = path.stat()
    # A second write within one tick of the file system's clock would leave no mark.
    is_settled = time.time() - max(status.st_mtime, status.st_ctime) > 2.0
    marks = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return (_digest if is_settled else _digest.__wrapped__)(path.absolute(), marks)


@lru_cache(256)
def _digest(path: Path, marks: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _publish(scratch: Path, entry: Path) -> Path:
    (scratch / _SIZE).write_text(str(_size(scratch)))
    if entry.exists() and not _is_whole(entry):
        shutil.rmtree(entry, ignore_errors=True)
    try:
        scratch.rename(entry)
    except OSError:  # another process was faster
        return entry if _is_whole(entry) else scratch
    _prune(entry)
    return entry


def _is_whole(entry: Path) -> bool:
    try:
        return int((entry / _SIZE).read_text()) == _size(entry)
    except (OSError, ValueError):
        return False


def _size(folder: Path) -> int:
    return sum(x.stat().st_size for x in os.scandir(folder) if x.name != _SIZE)


def _prune(newest: Path) -> None:
    """Delete what was used longest ago, until the cache is within its bounds."""
    entries = []
    for folder in newest.parent.iterdir():
        with suppress(OSError):  # another process may be pruning too
            used = folder.stat().st_mtime
            if not folder.name.startswith("."):
                entries.append((folder == newest, used, _size(folder), folder))
            elif time.time() - used > _ABANDONED:
                shutil.rmtree(folder)
    total = 0
    for count, (is_newest, _, size, folder) in enumerate(sorted(entries, reverse=True), 1):
        total += size
        if not is_newest and (total > MOST_BYTES or count > MOST_ENTRIES):
            shutil.rmtree(folder, ignore_errors=True)
