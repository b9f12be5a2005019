"""Writes the archives of some blocks, and proves each before it gets its name."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from fmpy.model_description import ValidationError, read_model_description

from ..compiler.blueprint import AGREEMENT, PROOF_TOLERANCE, Blueprint
from ..compiler.declaration import Declaration
from ..errors import FmuError, InputError
from ..host import open_archive, simulate
from ..support.files import whole_file
from ..support.kinds import FMI_VERSIONS, Platform, native_platform
from .archive.assembly import binary_jobs, portable_files, write_archive
from .c.kernel import Kernel

_DATA_FILES = (
    "A Python FMU holds the modules that your block imports, but no data file. If it reads one, "
    "put the data in a module, or build only --kind fmi2 and --kind fmi3."
)


@dataclass(frozen=True)
class Built:
    """One file that `build` has written: its `path`, its `kind`, and the name of its `block`."""

    block: str
    kind: str
    path: Path
    binaries: int
    deviation: float | None
    """The worst distance from the Python equations, relative to |value| + nominal.

    None if the archive has no binary for this machine, and so was validated but not run.
    """


def export(
    declarations: Sequence[Declaration],
    directory: str | Path,
    kinds: Sequence[str],
    platforms: Sequence[Platform],
    progress: Callable[[int, int], None] | None = None,
) -> list[Built]:
    """Write `directory/KIND/BLOCK.fmu`, for each kind that the block and the platforms allow."""
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        plans = []
        for blueprint in map(Blueprint, declarations):
            kernel = Kernel(blueprint)
            for kind in (
                k for k in kinds if k != "python" or not blueprint.declaration.why_not_python()
            ):
                files = portable_files(blueprint, kernel, kind)
                if jobs := binary_jobs(blueprint, kind, files, platforms):
                    binaries = {name: pool.submit(job) for name, job in jobs.items()}
                    plans.append((blueprint, kind, files, binaries))
        if declarations and not plans:
            names = ", ".join(platform.name for platform in platforms)
            raise InputError(f"The kind {' or '.join(kinds)} has no binary for {names}.")
        built, done, total = [], 0, sum(len(binaries) for *_, binaries in plans)
        for blueprint, kind, files, binaries in plans:
            for name, binary in binaries.items():
                files[name], done = binary.result(), done + 1
                if progress:
                    progress(done, total)
            path = Path(directory, kind, f"{blueprint.block.name}.fmu")
            with whole_file(path) as scratch:
                write_archive(scratch, files)
                deviation = _prove(scratch, blueprint, kind, list(binaries))
            built.append(Built(blueprint.block.name, kind, path, len(binaries), deviation))
        return built
    finally:
        pool.shutdown(cancel_futures=True)


def _prove(path: Path, blueprint: Blueprint, kind: str, binaries: list[str]) -> float | None:
    """Validate the archive, and run it against the Python equations."""
    title, samples = f"{blueprint.block.name} ({kind})", blueprint.samples
    try:  # A block has checked its names, which would take FMPy seconds in a large system.
        read_model_description(path, validate_variable_names=False, validate_model_structure=True)
    except ValidationError as error:
        raise FmuError(f"{title} is not a valid FMU: {' '.join(error.problems)}") from error
    native = native_platform()
    if not any(native and f"/{native.folder(FMI_VERSIONS[kind])}/" in name for name in binaries):
        return None
    stored = blueprint.expected
    time, inputs = stored.time, stored.inputs
    bands, worst = blueprint.bands(kind), 0.0
    # From another folder, so that an archive cannot lean on a file that lies here.
    with open_archive(path) as archive, chdir(archive.folder):
        for interface in archive.interfaces:
            try:
                outputs = simulate(
                    archive,
                    time,
                    inputs,
                    interface=interface,
                    hold="after",
                    tolerance=PROOF_TOLERANCE,
                ).outputs
            except FmuError as error:
                # The same Python has just run here, so the archive is likely to lack something.
                advice = f" {_DATA_FILES}" if kind == "python" else ""
                raise FmuError(f"{title} fails in {interface}: {error}{advice}") from error
            for v in blueprint.block.all_outputs:
                expected, got = (x[v.name].astype(float) for x in (stored.outputs, outputs))
                distance, scale = (
                    np.abs(got - expected),
                    np.abs(expected) + blueprint.nominals[v.name],
                )
                is_off = ~(distance <= bands[v.name] + AGREEMENT * scale)
                if is_off.any():
                    row = is_off.argmax()
                    raise FmuError(
                        f"{title} gives {v.name} = {outputs[v.name][row]} in {interface} at "
                        f"{time[row]:g} s with {samples[row].inputs}, but its equations give "
                        f"{expected[row]}."
                    )
                worst = max(worst, float((distance / scale).max()))
    return worst
