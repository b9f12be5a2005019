"""Writing a file whole or not at all."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Give a scratch path that replaces `path` only if the block ends without an error."""
    if path.is_dir():
        raise InputError(f"Cannot write {path}: it is a folder.")
    # A device or a pipe, such as /dev/null, has to be written to and never replaced.
    is_device = path.exists() and not path.is_file()
    target = path.resolve()
    scratch = path if is_device else target.with_name(f".{secrets.token_hex(6)}{path.suffix}")
    try:
        scratch.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        if not is_device:
            scratch.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        if not is_device and os.path.lexists(scratch):
            scratch.unlink()


def refuse_overwrite(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Raise if an output is an input, or another output, under any name."""
    taken = [path for path in inputs if path is not None]
    for output in filter(None, outputs):
        for other in taken:
            both_exist = output.is_file() and other.is_file()
            if output.resolve() == other.resolve() or (both_exist and output.samefile(other)):
                raise InputError(f"Writing {output} would overwrite {other}. Choose another name.")
        taken.append(output)
