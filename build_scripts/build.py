"""`mediafmu build`: export blocks, and prove each archive before it gets its name."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from fmpy.validation import validate_fmu

from fmus.catalogue import DEFAULT_BLOCKS

from .errors import FmuError, InputError
from .export.archives import binary_jobs, portable_files, write_archive
from .export.model import AGREEMENT, Model
from .export.sources import find_source
from .files import whole_file
from .host import open_archive, simulate
from .kinds import DEFAULT_KINDS, FMI_VERSIONS, PLATFORMS, Platform, native_platform

UNITS = ("si", "energyplus")
_DATA_FILES = (
    "A Python FMU holds the modules that your block imports, but no data file. Put the data in a "
    "module, or build only --kind fmi2 and --kind fmi3."
)


@dataclass(frozen=True)
class Built:
    block: str
    kind: str
    path: Path
    binaries: int
    deviation: float | None
    """The worst distance from the Python equations, relative to |value| + nominal.

    None if the archive has no binary for this machine, and so was validated but not run.
    """


def build(
    blocks: Sequence[str] = DEFAULT_BLOCKS,
    directory: str | Path = "dist",
    *,
    kinds: Sequence[str] = DEFAULT_KINDS,
    platforms: Sequence[str] = tuple(PLATFORMS),
    as_published: bool = False,
    units: str = "si",
    progress: Callable[[int, int], None] | None = None,
) -> list[Built]:
    """Write `directory/KIND/BLOCK.fmu` for each block and kind.

    A block is a name from the catalogue, or `FILE.py:NAME`. With `units="energyplus"`,
    temperatures are in °C and relative humidity in per cent. `progress` gets the number of
    binaries done, and their total. A kind that has none of the platforms is left out.
    """
    kinds = [_choice("kind", kind, list(FMI_VERSIONS)) for kind in dict.fromkeys(kinds)]
    targets = list(dict.fromkeys(map(_platform, platforms)))
    celsius = _choice("set of units", units, UNITS) == "energyplus"
    specs = dict.fromkeys([blocks] if isinstance(blocks, str) else blocks)
    sources = [find_source(spec, as_published=as_published, celsius=celsius) for spec in specs]
    names = [source.block.name.lower() for source in sources]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"Two of the blocks would be written to {twice}.fmu. Rename one.")

    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        plans = []
        for model in map(Model, sources):
            for kind in kinds:
                files = portable_files(model, kind)
                if jobs := binary_jobs(model, kind, files, targets):
                    binaries = {name: pool.submit(job) for name, job in jobs.items()}
                    plans.append((model, kind, files, binaries))
        if sources and not plans:
            raise InputError(
                f"The kind {' or '.join(kinds)} has no binary for {', '.join(platforms)}."
            )
        built, done, total = [], 0, sum(len(binaries) for *_, binaries in plans)
        for model, kind, files, binaries in plans:
            for name, binary in binaries.items():
                files[name], done = binary.result(), done + 1
                if progress:
                    progress(done, total)
            path = Path(directory, kind, f"{model.block.name}.fmu")
            with whole_file(path) as scratch:
                write_archive(scratch, files)
                deviation = _prove(scratch, model, kind, list(binaries))
            built.append(Built(model.block.name, kind, path, len(binaries), deviation))
        return built
    finally:
        pool.shutdown(cancel_futures=True)


def _prove(path: Path, model: Model, kind: str, binaries: list[str]) -> float | None:
    """Validate the archive, and run it through FMPy against the Python equations."""
    title = f"{model.block.name} ({kind})"
    if problems := validate_fmu(str(path)):
        raise FmuError(f"{title} is not a valid FMU: {' '.join(problems)}")
    native = native_platform()
    if not any(native and f"/{native.folder(FMI_VERSIONS[kind])}/" in name for name in binaries):
        return None
    time = np.arange(len(model.samples), dtype=np.float64)
    inputs = {v.name: np.array([s.inputs[v.name] for s in model.samples]) for v in model.inputs}
    worst = 0.0
    # From another folder, so that an archive cannot lean on a file that lies here.
    with open_archive(path) as archive, chdir(archive.folder):
        for interface in archive.interfaces:
            try:
                outputs = simulate(archive, time, inputs, interface=interface).outputs
            except FmuError as error:
                advice = f" {_DATA_FILES}" * ("FileNotFoundError" in str(error))
                raise FmuError(f"{title} fails in {interface}: {error}{advice}") from error
            for row, sample in enumerate(model.samples):
                deviations = model.deviations(sample.outputs, [x[row] for x in outputs.values()])
                name = max(deviations, key=deviations.__getitem__)
                if (worst := max(worst, deviations[name])) > AGREEMENT:
                    raise FmuError(
                        f"{title} gives {name} = {outputs[name][row]} in {interface} at "
                        f"{sample.inputs}, but its equations give {sample.outputs[name]}."
                    )
    return worst


def _platform(name: str) -> Platform:
    aliases = {p.legacy_name: p for p in PLATFORMS.values()} | {"native": native_platform()}
    return aliases.get(name) or PLATFORMS[_choice("platform", name, list(PLATFORMS))]


def _choice(what: str, given: str, choices: Sequence[str]) -> str:
    if given not in choices:
        raise InputError(f"There is no {what} {given!r}. Choose from {', '.join(choices)}.")
    return given
