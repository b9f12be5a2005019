"""The bytes to read: the file's own, or those of the one table in a zip or gzip file."""

import gzip
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from tempfile import TemporaryFile
from typing import IO, BinaryIO

from ...errors import InputError
from ...support.phrases import listed
from .. import limits
from ..table import Request

ZIP_MARK = b"PK\x03\x04"
_GZIP_MARK = b"\x1f\x8b"
DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError)
_LITTER = re.compile(r"(^|/)(__MACOSX/|\.[^./])|/$")
_PAPERS = re.compile(r"read_?me|licen[cs]e|metadat", re.IGNORECASE)
# Weather comes with design days and statistics, and often in several formats.
_PREFERRED = ((".epw",), (".mos",), (".csv", ".tsv", ".txt", ".dat", ".xlsx"))


@dataclass(frozen=True)
class Content:
    file: BinaryIO  # seekable, since a file is read more than once
    suffix: str
    request: Request  # without a `sheet` that chose among packed files
    notes: tuple[str, ...] = ()


@contextmanager
def unpacked(path: Path, request: Request) -> Iterator[Content]:
    limits.check_bytes(path.stat().st_size, "the file")
    with ExitStack() as stack:

        def copied(source: IO[bytes] | gzip.GzipFile) -> BinaryIO:
            copy = stack.enter_context(TemporaryFile())
            while block := source.read(1 << 20):
                copy.write(block)
                limits.check_unpacked(copy.tell())
            return copy

        file: BinaryIO = stack.enter_context(path.open("rb"))
        content = Content(file if file.seekable() else copied(file), path.suffix.lower(), request)
        mark = start_of(content.file)
        try:
            if mark.startswith(_GZIP_MARK):
                with gzip.open(content.file) as packed:
                    content = Content(copied(packed), Path(path.stem).suffix.lower(), request)
            elif mark.startswith(ZIP_MARK):
                with zipfile.ZipFile(content.file) as archive:
                    if name := _only_table(archive.namelist(), request.sheet):
                        with archive.open(name) as member:
                            content = Content(
                                copied(member),
                                PurePosixPath(name).suffix.lower(),
                                replace(request, sheet=None) if request.sheet == name else request,
                                (f"File '{name}'",),
                            )
        except DAMAGE as error:
            raise InputError(
                f"this workbook or packed file is damaged or locked ({error}). "
                "Save or download it again."
            ) from None
        yield content


def start_of(file: BinaryIO, size: int = 8) -> bytes:
    file.seek(0)
    start = file.read(size)
    file.seek(0)
    return start


def _only_table(names: list[str], chosen: str | None) -> str | None:
    """The file to read from a zip archive; none if the archive is itself a workbook."""
    if "[Content_Types].xml" in names:
        return None
    if "mimetype" in names and "content.xml" in names:
        raise InputError("this is an OpenDocument file. Save it as .xlsx or CSV.")
    if chosen in names:
        return chosen
    files = [name for name in names if not _LITTER.search(name)]
    data = [name for name in files if not _PAPERS.match(PurePosixPath(name).name)] or files
    kinds = ([name for name in data if name.lower().endswith(kind)] for kind in _PREFERRED)
    tables = next(filter(None, kinds), data)
    if len(tables) == 1:
        return tables[0]
    raise InputError(
        f"this zip archive holds {listed(map(repr, tables)) or 'no file'}. "
        "Give a single table, or choose one with --sheet NAME."
    )
