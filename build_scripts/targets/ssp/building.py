"""Builds a system as a package, and whatever is declared for one run on this machine."""

from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from ...errors import FmuError
from ...support.files import whole_file
from ...support.kinds import Platform
from ...systems.ssp import PACKAGE_KIND, STRUCTURE
from ...systems.wiring import Wiring
from ..archive.assembly import write_archive
from ..exporting import Built, export
from .packing import Package
from .schema import schema_problems

KIND_OF_PARTS = "fmi2"  # the newest that SSP 1.0 and FMPy's simulation of it know


def build_package(
    wiring: Wiring,
    directory: str | Path,
    platforms: Sequence[Platform],
    progress: Callable[[int, int], None] | None = None,
    *,
    is_portable: bool = True,
) -> Built:
    """Write `directory/ssp/NAME.ssp`. See `Package` for `is_portable`."""
    package, path = (
        Package(wiring, is_portable),
        Path(directory, PACKAGE_KIND, f"{wiring.name}.ssp"),
    )
    if problems := schema_problems(package.files[STRUCTURE]):
        raise FmuError(f"{wiring.name} is not a valid package: {' '.join(problems)}")
    with TemporaryDirectory(prefix="mediafmu-") as scratch:
        parts = export(package.blocks, scratch, [KIND_OF_PARTS], platforms, progress)
        files = package.files | {f"resources/{x.path.name}": x.path.read_bytes() for x in parts}
    with whole_file(path) as target:
        write_archive(target, files)
    deviations = [x.deviation for x in parts if x.deviation is not None]
    binaries = sum(x.binaries for x in parts)
    return Built(wiring.name, PACKAGE_KIND, path, binaries, max(deviations, default=None))
