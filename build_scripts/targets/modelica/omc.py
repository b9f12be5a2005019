"""Runs OpenModelica's compiler, which ends with the status 0 whatever went wrong."""

import csv
import os
import shutil
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...errors import FmuError

Columns = dict[str, NDArray[np.float64]]

# Some builds name a C compiler that they do not bring.
_FIND_A_COMPILER = """
if system(getCompiler() + " --version", "compiler.log") <> 0 then
  setCompiler("gcc"); setCXXCompiler("g++"); setLinker("gcc -shared");
end if;
"""


class ModelicaError(FmuError):
    """OpenModelica could not translate or simulate a model."""


def find_omc() -> Path | None:
    """The compiler, if it is on the path."""
    found = shutil.which("omc")
    return Path(found).resolve() if found else None


def run_script(statements: Iterable[str], folder: Path, files: Sequence[Path] = ()) -> str:
    """Load the files, run the statements in `folder`, and give all that was printed."""
    omc = find_omc()
    if omc is None:
        raise ModelicaError("OpenModelica's omc is not on the path.")
    loading = [f'loadFile("{_escaped(file.resolve().as_posix())}")' for file in files]
    lines = [f"{x};\ngetErrorString();" for x in (*loading, *statements)]
    script = "\n".join([_FIND_A_COMPILER, *lines])
    (folder / "script.mos").write_text(script, encoding="utf-8")
    path = os.pathsep.join([os.environ["PATH"], str(omc.parent)])
    _, printed = _output([omc, "script.mos"], folder, os.environ | {"PATH": path})
    return "\n".join(line for line in printed.splitlines() if line not in ("", '""', "true"))


def translate(model: str, files: Sequence[Path], folder: Path, setup: Sequence[str] = ()) -> Path:
    """Compile a model in `folder` after the statements of `setup`, and give its program."""
    # Optimizing would take longer than the few steps that we need.
    statements = [
        'setCFlags(getCFlags() + " -O0")',
        *setup,
        f'buildModel({model}, outputFormat="csv", fileNamePrefix="model")',
    ]
    printed = run_script(statements, folder, files)
    program = folder / ("model.exe" if os.name == "nt" else "model")
    if not program.exists():
        raise ModelicaError(f"OpenModelica cannot translate {model}:\n{printed.strip()}")
    return program


def simulate(
    program: Path, start: float, stop: float, step: float, tolerance: float, *flags: str
) -> Columns:
    """Run a program of `translate`. An event has a row before it, and one after it."""
    times = {"startTime": start, "stopTime": stop, "stepSize": step, "tolerance": tolerance}
    options = [f"-{name}={float(value)!r}" for name, value in times.items()]
    status, printed = _output([program, "-r=result.csv", *options, *flags], program.parent, None)
    if status:
        raise ModelicaError(f"OpenModelica's simulation failed:\n{printed.strip()}")
    with (program.parent / "result.csv").open(newline="", encoding="utf-8") as file:
        names, *rows = csv.reader(file)
    return dict(zip(names, np.array(rows, dtype=float).T, strict=True))


def export_fmu(file: Path, folder: Path) -> Path:
    """An FMI 2 archive, with both interfaces, of the model that the file is named after."""
    statement = f'buildModelFMU({file.stem}, version="2.0", fmuType="me_cs")'
    printed = run_script([statement], folder, [file])
    archive = folder / f"{file.stem}.fmu"
    if not archive.exists():
        raise ModelicaError(f"OpenModelica cannot export {file}:\n{printed.strip()}")
    return archive


def _escaped(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"')


def _output(
    command: Sequence[str | Path], folder: Path, environment: dict[str, str] | None
) -> tuple[int, str]:
    done = subprocess.run(
        command,
        cwd=folder,
        env=environment,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    return done.returncode, done.stdout + done.stderr
