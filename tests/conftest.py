import importlib.util
import os
import shutil
import subprocess
import sys
import zlib
from pathlib import Path

import pytest
from hypothesis import settings

from build_scripts.commands.build import build
from build_scripts.support.kinds import PLATFORMS
from build_scripts.targets.modelica.omc import export_fmu

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
HAS_SHARED = (SHARED / "reference").is_dir()

# Where .ci/run installs OpenModelica, OMSimulator and PyFMI. It comes last, since it has a Python.
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
HOSTS = Path(os.environ.get("MEDIAFMU_HOSTS") or CACHE / "mediafmu" / "hosts")
os.environ["PATH"] += f"{os.pathsep}{HOSTS / 'bin'}"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """CI has every tool, so there a test may skip only because ../shared is absent."""
    report = yield
    is_excused = "shared" in item.fixturenames and not HAS_SHARED
    if report.skipped and os.environ.get("MEDIAFMU_NEED_ALL_TOOLS") and not is_excused:
        report.outcome, report.longrepr = "failed", f"This may not skip in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session", autouse=True)
def _cache_of_models(tmp_path_factory):
    """So that the tests neither lean on the user's cache nor fill it."""
    os.environ["MEDIAFMU_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def shared():
    """The folder beside the project that holds Dymola's results and weather files."""
    if not HAS_SHARED:
        pytest.skip("the reference results and weather files in ../shared are absent")
    return SHARED


@pytest.fixture(scope="session")
def need():
    """need(name) gives a program or a package's folder."""

    def find(name, folder=None):
        found = shutil.which(name) or (folder and shutil.which(name, os.F_OK, folder))
        if not found and name.isidentifier() and (spec := importlib.util.find_spec(name)):
            found = spec.submodule_search_locations[0]
        if not found:
            pytest.skip(f"{name} is not installed; see .ci/run")
        return Path(found)

    return find


@pytest.fixture(scope="session")
def fmu(tmp_path_factory, worker_id):
    """fmu(block or FILE.py:NAME, kind) gives an archive for this machine, built only once.

    `also` names kinds that will be needed too, and can share the work.
    """
    base = tmp_path_factory.getbasetemp()
    base = base if worker_id == "master" else base.parent

    def archive(block, kind="fmi2", platforms="native", also=(), **options):
        folder = base / "-".join([platforms, *(f"{key}={x}" for key, x in options.items())])
        if file := block.rpartition(":")[0]:  # two files may have blocks of one name
            folder = folder / f"{zlib.crc32(file.encode()):x}"
        path = folder / kind / f"{block.rpartition(':')[2]}.fmu"
        if not path.exists():
            targets = list(PLATFORMS) if platforms == "all" else [platforms]
            absent = [other for other in also if not (folder / other / path.name).exists()]
            build([block], folder, kinds=[kind, *absent], platforms=targets, **options)
        return path

    return archive


@pytest.fixture(scope="session")
def exported_by_openmodelica(tmp_path_factory, worker_id, need):
    """A function from a Modelica file to its FMU, which takes some seconds the first time."""
    need("omc")
    base = tmp_path_factory.getbasetemp()
    base = base if worker_id == "master" else base.parent

    def archive(file):
        path = base / f"{file.stem}.fmu"
        if not path.exists():
            export_fmu(file, tmp_path_factory.mktemp("omc")).replace(path)
        return path

    return archive


@pytest.fixture(scope="session")
def zone_fmu(exported_by_openmodelica):
    """A room with the inlets `fluPor[1]` and `fluPor[2]`, the input `TOut`, the output `TAir`."""
    return exported_by_openmodelica(ROOT / "examples/modelica/ThermalZone.mo")


@pytest.fixture(scope="session")
def thermostat_fmu(exported_by_openmodelica):
    """From `T`: the Boolean `on` and `Q_flow`, 3000 W from below 292.15 K to above 294.15 K."""
    return exported_by_openmodelica(ROOT / "tests/build_scripts/other_makers/Thermostat.mo")


@pytest.fixture(scope="session")
def python_with_pyfmi(need):
    """PyFMI comes from conda-forge, so it has a Python of its own."""
    return need(str(HOSTS / "bin" / "python"))


@pytest.fixture
def mediafmu(tmp_path):
    """Runs the command line in a process of its own, in the test's folder."""

    def command(*arguments, **options):
        return subprocess.run(
            [sys.executable, "-m", "mediafmu", *map(str, arguments)],
            cwd=tmp_path,
            capture_output=True,
            encoding="utf-8",
            timeout=300,
            check=False,
            **options,
        )

    return command


@pytest.fixture
def psychrolib(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)  # with Numba it would compile for seconds
    library = importlib.import_module("psychrolib")
    library.SetUnitSystem(library.SI)
    return library
