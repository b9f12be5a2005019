import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from fmpy import read_model_description

import media
from build_scripts.commands.build import build
from build_scripts.compiler.blueprint import Blueprint
from build_scripts.errors import FmuError, InputError
from build_scripts.resolve.blocks import resolve_block
from build_scripts.targets.c.kernel import Kernel
from build_scripts.targets.c.stages import plan_stages

KINDS = ["python", "fmi1", "fmi2", "fmi3"]


def test_the_default_build(mediafmu, tmp_path):
    done = mediafmu("build", "--platform", "native")
    blocks = ["Air_pTX", "Air_phX", "Air_pTphi", "Water_pT", "Water_ph", "LinearFluid_pT"]
    expected = {f"dist/{kind}/{name}.fmu" for kind in ("python", "fmi2", "fmi3") for name in blocks}
    written = {p.relative_to(tmp_path).as_posix() for p in tmp_path.rglob("*") if p.is_file()}
    assert (done.returncode, written) == (0, expected)
    assert all(name in done.stdout.replace("\\", "/") for name in expected)


def test_a_rebuild_elsewhere_is_byte_identical(tmp_path):
    first = build(["Water_ph"], tmp_path / "first", kinds=KINDS)
    elsewhere = tmp_path / "else where"
    for package in ("media", "fmus", "build_scripts", "mediafmu"):
        shutil.copytree(Path(media.__file__).parent.parent / package, elsewhere / package)
    kinds = [f"--kind={kind}" for kind in KINDS]
    # The sources go to another folder of the cache, so that Zig compiles them anew.
    local = {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo", "XDG_CACHE_HOME": str(tmp_path / "cache")}
    local["ZIG_GLOBAL_CACHE_DIR"] = os.environ.get(
        "ZIG_GLOBAL_CACHE_DIR", str(Path.home() / ".cache/zig")
    )
    command = [sys.executable, "-m", "build_scripts", "build", "Water_ph", *kinds]
    subprocess.run(command, cwd=elsewhere, env=os.environ | local, check=True, capture_output=True)
    for built in first:
        assert (
            built.path.read_bytes()
            == (elsewhere / "dist" / built.kind / "Water_ph.fmu").read_bytes()
        )


@pytest.mark.parametrize("kind", KINDS)
def test_an_archive_is_well_formed_and_its_guid_follows_its_content(fmu, kind):
    path = fmu("Air_pTX", kind)
    with zipfile.ZipFile(path) as archive:
        assert {entry.compress_type for entry in archive.infolist()} == {zipfile.ZIP_DEFLATED}
        page = archive.read(f"documentation/{'_main' if kind == 'fmi1' else 'index'}.html").decode()
    assert "Wet-bulb temperature" in page
    variants = (path, fmu("Air_pTX", kind, as_published=True), fmu("Air_pTphi", kind))
    guids = {read_model_description(variant).guid for variant in variants}
    assert len(guids) == 3
    assert not any("{" in guid for guid in guids)


def test_reading_h_or_d_does_not_run_the_iterations():
    trace = Blueprint(resolve_block("Air_pTphi")).trace
    stages, names = plan_stages(trace), [output.name for output in trace.block.outputs]

    def library_calls(*wanted):
        needs = 0
        for stage in stages:
            needs |= stage.needs if any(names[i] in wanted for i in stage.results) else 0
        nodes = [n for i, stage in enumerate(stages) if needs >> i & 1 for n in stage.nodes]
        return sum(trace.graph.nodes[n].operation in ("exp", "log") for n in nodes)

    assert library_calls("h", "d") == 2  # the two saturation curves
    assert library_calls("T_dew") == 3
    assert (
        library_calls("T_wet", "T_frost") == library_calls("T_wet") + library_calls("T_frost") - 2
    )


def test_an_archive_that_disagrees_with_media_is_not_written(tmp_path, monkeypatch):
    original = Kernel.header
    monkeypatch.setattr(Kernel, "header", lambda *a: original(*a).replace("4184.0", "4184.01"))
    with pytest.raises(FmuError, match="but its equations give"):
        build(["Water_pT"], tmp_path, kinds=["fmi2"], platforms=["native"])
    assert list((tmp_path / "fmi2").iterdir()) == []


def test_an_archive_for_another_platform_says_that_it_was_not_run(mediafmu):
    done = mediafmu("build", "Water_pT", "--platform", "aarch64-darwin")
    assert "Left out the kind python" in done.stderr
    assert (done.returncode, "not run here" in done.stdout) == (0, True)


def test_a_kind_that_lacks_the_platform_is_refused(tmp_path):
    with pytest.raises(InputError, match="python has no binary for aarch64-linux"):
        build(["Water_pT"], tmp_path, kinds=["python"], platforms=["aarch64-linux"])


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (["build", "air_ptphi"], "Did you mean Air_pTphi?"),
        (["build", "--kind", "fmi4"], "python, fmi1, fmi2, fmi3"),
        (["build", "--platform", "amiga"], "x86_64-linux"),
        (["build", "--units", "ip"], "energyplus"),
        (["build", "absent.py:B"], "no file absent.py"),
        (["build", "absent.py"], "absent.py:NAME"),
        (["build", "Water_pT", "--kind", "python", "-o", "file"], "Cannot write"),
        (["list", "Nothing"], "no block 'Nothing'"),
        (["eval", "Air_pTphi", "T=25"], "T = 25 K is below"),
        (["eval", "Air_pTphi", "T=25Pa"], "Pa"),
        (["eval", "Air_pTphi", "T"], "NAME=VALUE"),
        (["eval", "Air_pTphi", "RH=0.5"], "p, T, phi"),
        (["eval", "Air_pTphi", "T=300", "T=301"], "twice"),
        (["frobnicate"], "No such command"),
    ],
)
def test_a_mistake_gives_status_2_and_no_traceback(mediafmu, tmp_path, arguments, phrase):
    (tmp_path / "file").touch()
    done = mediafmu(*arguments)
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False)
    assert phrase in done.stderr


def test_list(mediafmu):
    assert "EthyleneGlycolWater_ps" in mediafmu("list", "--all").stdout
    (line,) = [x for x in mediafmu("list", "Air_pTphi").stdout.splitlines() if x.startswith("T ")]
    assert line.split() == ["T", "input", "K", "293.15", "200", "423.15", "Temperature"]


def test_eval(mediafmu):
    done = mediafmu("eval", "Air_pTphi", "T=68degF", "phi=100%", "--json")
    state = json.loads(done.stdout)
    assert (state["p"], state["T"], state["X"]) == pytest.approx((101325, 293.15, 0.014489471))
    assert "p was not given" in done.stderr
    table = mediafmu(
        "eval", "Air_pTW", "T=-5degC", "W=20g/kg", env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert ("-5 degC" in table.stdout, "warning: phi = " in table.stderr) == (True, True)


def test_eval_loads_no_heavy_library(mediafmu):
    done = mediafmu("eval", "Air_pTphi", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "media" in loaded
    assert not loaded & {"numpy", "casadi", "fmpy", "matplotlib", "jinja2"}
