"""Times a compiled FMU from C, through `stepping_host.c`."""

import subprocess
from pathlib import Path

import numpy as np

from build_scripts.host import open_archive
from build_scripts.support.kinds import native_platform
from build_scripts.targets.c.toolchain import C_FLAGS, fmi_headers, zig
from mediafmu import build

HOST = Path(__file__).resolve().with_name("stepping_host.c")


def native(block, folder, kind="fmi2"):
    """The archive for this machine. That of a block of the catalogue is built once."""
    if isinstance(block, str) and (path := folder / kind / f"{block}.fmu").exists():
        return path
    return build(block, folder, kinds=[kind], platforms=["native"])[0].path


def compile_host(folder, source, *options):
    """With the same compiler and options as an FMU has."""
    target = ["-target", native_platform().zig_target, *C_FLAGS, "-D_DEFAULT_SOURCE"]
    zig(folder, "cc", *target, f"-I{fmi_headers()}", *options, str(source), "-o", source.stem)
    return folder / source.stem


def from_c(folder, path, inputs, outputs, step=1.0, rows=0):
    """The seconds a row of these input columns, and a column for each output.

    With no inputs, `rows` says how many steps to take.
    """
    host = folder / HOST.stem if (folder / HOST.stem).exists() else compile_host(folder, HOST)
    files = folder / "states.bin", folder / "results.bin"
    np.column_stack(list(inputs.values()) or [np.zeros(rows)]).tofile(files[0])
    with open_archive(path) as archive:
        references = {v.name: str(v.valueReference) for v in archive.description.modelVariables}
        lists = (",".join(map(references.get, names)) for names in (inputs, outputs))
        command = [host, archive.library("CoSimulation"), archive.description.guid, *files]
        seconds = float(subprocess.check_output([*command, *lists, str(step)]))
    return seconds, np.fromfile(files[1]).reshape(-1, len(outputs))
