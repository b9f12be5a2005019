"""The compiled FMUs as files, and run by hosts that have no Python."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import lief
import pytest

from build_scripts.host import open_archive
from build_scripts.support.kinds import PLATFORMS
from build_scripts.targets.c.text import MATH_FUNCTIONS
from build_scripts.targets.c.toolchain import C_FLAGS, compile_library, fmi_headers, zig

pytestmark = pytest.mark.slow

HOST = Path(__file__).with_name("host.c")
WARNINGS = ["-Wall", "-Wextra", "-Werror"]
FOLDERS = {
    "fmi1": ["darwin64", "linux64", "win64"],
    "fmi2": ["aarch64-darwin", "aarch64-linux", "darwin64", "linux64", "win64"],
    "fmi3": ["aarch64-darwin", "aarch64-linux", "x86_64-darwin", "x86_64-linux", "x86_64-windows"],
}


def archives(*names):
    return pytest.mark.parametrize("archive", names, indirect=True)


since_fmi2 = archives("Air_pTphi fmi2", "Air_pTphi fmi3")
with_states_too = archives("Air_pTphi fmi2", "Air_volume fmi2", "Air_volume fmi3")
every_version = archives("Air_pTphi fmi1", "Air_pTphi fmi2", "Air_pTphi fmi3")


@pytest.fixture
def archive(request, fmu):
    with open_archive(fmu(*request.param.split(), platforms="all")) as unpacked:
        yield unpacked


def execute(*command, **options):
    done = subprocess.run(
        [*map(str, command)], capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def drive(archive, library, *host, lifecycles=10_000, **options):
    expected = next(archive.folder.rglob("expected.csv"))
    report = execute(*host, library, archive.description.guid, expected, lifecycles, **options)
    rows = 25 if archive.description.derivatives else 64
    assert report.strip() == f"{rows} rows, {lifecycles} lifecycles"


def host_flags(archive):
    sizes = {
        "FMI": archive.fmi_version,
        "INPUTS": len(archive.variables("input")),
        "OUTPUTS": len(archive.variables("output")),
        "STATES": len(archive.description.derivatives),
    }
    return [*WARNINGS, *(f"-D{x}={n}" for x, n in sizes.items()), f"-I{fmi_headers()}", str(HOST)]


def binary(archive, pattern):
    (path,) = archive.folder.glob(f"binaries/{pattern}")
    return path


def standard_functions(archive):
    version = archive.fmi_version
    if version == 1:
        header = (fmi_headers() / "fmi1Functions.h").read_text().split("Common Functions")[1]
        header = re.sub(
            r"(?s)for Model Exchange Functions.*for Co-Simulation Functions", "", header
        )
        return {
            f"Air_pTphi_fmi{name}" for name in [*re.findall(r"fmi1(\w+)TYPE", header), "GetVersion"]
        }
    header = (fmi_headers() / f"fmi{version}Functions.h").read_text()
    return set(re.findall(rf"#define (fmi{version}\w+) +fmi{version}FullName\(fmi", header))


def standard_headers(need, kind):
    """FMPy has changed its copy for FMI 2, so that it knows no prefix."""
    other_copy = need("fmu_manipulation_toolbox") / "resources" / "fmi"
    return other_copy if kind == "fmi2" else fmi_headers()


@every_version
def test_binaries_export_the_standard_and_need_only_the_c_library(archive):
    kind = f"fmi{archive.fmi_version}"
    assert sorted(path.name for path in archive.folder.glob("binaries/*")) == FOLDERS[kind]
    assert archive.path.stat().st_size < 500_000
    for path in archive.folder.glob("binaries/*/*"):
        library = lief.parse(str(path))
        exported = {function.name for function in library.exported_functions}
        if path.suffix == ".so":
            assert {*library.libraries} <= {"libc.so.6", "libm.so.6"}
            versions = re.findall(rb"GLIBC_2\.(\d+)", path.read_bytes())
            assert max(map(int, versions)) <= 17
            exported = {symbol.name for symbol in library.exported_symbols}
        elif path.suffix == ".dll":
            assert [*library.libraries] == ["ucrtbase.dll"]
        else:
            needed = {command.name for command in library.libraries} - {f"@rpath/{path.name}"}
            assert needed == {"/usr/lib/libSystem.B.dylib"}
            assert library.build_version.minos == [11, 0, 0]
            # Zig's linker adds two markers of the library's own header.
            exported = {name[1:] for name in exported} - {"__dso_handle", "_mh_dylib_header"}
        assert exported == standard_functions(archive), path


@pytest.mark.parametrize(
    ("block", "kind"),
    [("Air_pTTwet", "fmi1"), ("Air_junction", "fmi2"), ("LinearFluid_pT", "fmi3")]
    + [("Water_volume", kind) for kind in FOLDERS]
    + [
        (f"{HOST.parent.parent}/unknowns/problems.py:{x}", "fmi3")
        for x in ("Pipe", "Relay", "Wave")
    ]
    + [("Water_radiator", "fmi1"), ("PID", "fmi2")],
    ids=lambda x: x.rpartition(":")[2],
)
def test_the_sources_compile_without_a_warning(fmu, need, tmp_path, block, kind):
    with open_archive(fmu(block, kind)) as unpacked:
        flags = [*WARNINGS, "-Wpedantic", "-c", f"sources/{kind}.c"]
        flags += [f"-isystem{standard_headers(need, kind)}"] * (kind != "fmi1")
        execute(need("gcc"), "-std=c99", "-O2", *flags, cwd=unpacked.folder)
        zig(unpacked.folder, "cc", *C_FLAGS, *flags, "-o", str(tmp_path / "clang.o"))
        symbols = execute(need("nm"), f"{kind}.o", cwd=unpacked.folder)
    assert re.findall(r"(?m)^\w+ [bBC] .*", symbols) == []  # no global state


@pytest.mark.parametrize("kind", ["fmi2", "fmi3"])
def test_two_fmus_link_into_one_program_and_a_step_allocates_nothing(fmu, need, tmp_path, kind):
    flags = ["-std=c99", f"-I{standard_headers(need, kind)}", f"-DFMI={kind[-1]}", *WARNINGS]
    with open_archive(fmu("Water_pT", kind)) as one, open_archive(fmu("Water_volume", kind)) as two:
        sources = [unpacked.folder / "sources" / f"{kind}.c" for unpacked in (one, two)]
        counting = "-Wl,--wrap=malloc,--wrap=calloc"
        program = [HOST.with_name("linked.c"), *sources, counting, "-o", tmp_path / "both", "-lm"]
        execute(need("gcc"), *flags, *program)
        h, T, allocations = execute(
            tmp_path / "both", one.description.guid, two.description.guid
        ).split()
    assert (float(h), int(allocations)) == (pytest.approx(4184 * 20), 2)
    assert float(T) == pytest.approx(293.15 + 3600 * 1000 / (998.2 * 4184))


@with_states_too
@pytest.mark.parametrize("tool", ["memcheck", "helgrind"])
def test_the_shipped_binary_under_valgrind(archive, need, tmp_path, tool):
    execute(need("gcc"), *host_flags(archive), "-o", tmp_path / "host", "-ldl", "-lm", "-pthread")
    valgrind = [need("valgrind"), f"--tool={tool}", "--error-exitcode=9", "-q"]
    options = ["--leak-check=full"] * (tool == "memcheck")
    library = archive.library("CoSimulation")
    drive(archive, library, *valgrind, *options, tmp_path / "host", lifecycles=200)


@with_states_too
def test_10000_lifecycles_with_and_without_sanitizers(archive, need, tmp_path):
    gcc = [need("gcc"), "-g", "-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    source = archive.folder / "sources" / f"fmi{archive.fmi_version}.c"
    execute(
        *gcc,
        f"-I{fmi_headers()}",
        "-DFMI3_OVERRIDE_FUNCTION_PREFIX",
        "-shared",
        "-fPIC",
        source,
        "-o",
        tmp_path / "fmu.so",
        "-lm",
    )
    execute(*gcc, *host_flags(archive), "-o", tmp_path / "host", "-ldl", "-lm", "-pthread")
    for library in (tmp_path / "fmu.so", archive.library("CoSimulation")):
        drive(archive, library, tmp_path / "host")


@pytest.fixture
def wine(need, tmp_path_factory):
    prefix = tmp_path_factory.getbasetemp() / "wine"
    environment = os.environ | {"WINEDEBUG": "-all", "WINEPREFIX": str(prefix)}
    return need("wine64", "/usr/lib/wine"), environment


@with_states_too
def test_the_windows_binary_under_wine(archive, need, wine, tmp_path):
    execute(need("x86_64-w64-mingw32-gcc"), *host_flags(archive), "-o", tmp_path / "host.exe")
    drive(archive, binary(archive, "*/*.dll"), wine[0], tmp_path / "host.exe", env=wine[1])


def test_windows_has_every_maths_function_and_a_deep_stack(need, wine, tmp_path):
    binary_functions = {"atan2", "copysign", "fmax", "fmin", "fmod", "hypot", "pow", "remainder"}
    calls = " + ".join(
        f"{name}(x{' + 1' * (name == 'acosh')}{', 2 * x' * (name in binary_functions)})"
        for name in MATH_FUNCTIONS
    )
    function = f"""double sum(double x) {{
        volatile double deep[40000];
        deep[0] = x;
        return deep[0] + {calls} + pow(2, x) + pow(10, x);
    }}"""
    source = f"#include <math.h>\n__declspec(dllexport) {function}".encode()
    library = compile_library({"m.c": source}, "m.c", "m", PLATFORMS["x86_64-windows"])
    (tmp_path / "m.dll").write_bytes(library)
    main = (
        '#include <stdio.h>\ndouble sum(double);\nint main(void) { printf("%.12f", sum(0.3)); }\n'
    )
    (tmp_path / "main.c").write_text(main)
    (tmp_path / "native.c").write_text(f"#include <math.h>\n{function}")
    execute(need("x86_64-w64-mingw32-gcc"), "main.c", "m.dll", "-o", "main.exe", cwd=tmp_path)
    execute(need("gcc"), "main.c", "native.c", "-lm", "-o", "main", cwd=tmp_path)
    assert execute(wine[0], "main.exe", env=wine[1], cwd=tmp_path) == execute(tmp_path / "main")


@with_states_too
def test_the_aarch64_binary_under_qemu(archive, need, tmp_path):
    qemu = [
        need("qemu-aarch64"),
        "-L",
        need("ld-linux-aarch64.so.1", "/usr/aarch64-linux-gnu/lib").parent.parent,
    ]
    zig(
        tmp_path,
        "cc",
        "-target",
        "aarch64-linux-gnu.2.17",
        "-O2",
        *host_flags(archive),
        "-o",
        "host",
    )
    drive(archive, binary(archive, "aarch64-linux/*"), *qemu, tmp_path / "host")


@since_fmi2
def test_fmpy_compile_rebuilds_an_archive(archive, need, mediafmu, tmp_path):
    need("gcc")
    shutil.rmtree(archive.folder / "binaries")
    bare = Path(shutil.make_archive(tmp_path / "bare", "zip", archive.folder)).rename(
        tmp_path / "bare.fmu"
    )
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    options = ["--all-warnings", "--warning-as-error"]
    execute(
        sys.executable, "-m", "fmpy", "compile", bare, *options, env=os.environ | {"PATH": path}
    )
    (tmp_path / "in.csv").write_text("p,T,phi\n101325,293.15,0.5\n")
    assert ",0.007212974000" in mediafmu("run", bare, "in.csv").stdout
