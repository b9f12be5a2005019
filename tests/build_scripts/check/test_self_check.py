import subprocess
import sys
import zipfile
from pathlib import Path

import fmpy
import pytest
from fmpy.util import write_csv
from lxml import etree

from build_scripts.check import check
from build_scripts.check.reference.stored import MANIFEST
from mediafmu import build

COOLING = """
from pythonfmu import Fmi2Causality, Fmi2Initial, Fmi2Slave, Real

class Cooling(Fmi2Slave):
    def __init__(self, **kwargs):
        super().__init__(**kwargs)
        self.T = 350.0
        self.register_variable(Real("T", causality=Fmi2Causality.output, initial=Fmi2Initial.exact))

    def do_step(self, time, step):
        self.T += step * RATE * (290.0 - self.T)
        return True
"""


@pytest.mark.parametrize(
    ("block", "kind", "options", "steps"),
    [
        ("Air_pTphi", "python", {}, 5),
        ("Air_pTphi", "fmi1", {"units": "energyplus"}, 4),
        ("Air_junction", "fmi2", {}, 11),
        ("Air_pTphi", "fmi3", {}, 11),
    ],
)
def test_our_archives_pass_every_step(fmu, statuses, block, kind, options, steps):
    report = check(fmu(block, kind, **options))
    assert list(statuses(report).values()) == ["passed"] * steps, report.faults()


def test_both_kinds_of_derivative_are_exercised_in_fmi3(fmu):
    findings = check(fmu("Air_pTphi", "fmi3")).checks[0].findings
    assert findings[-1].summary.startswith("Directional and adjoint")


def test_an_fmu_with_states_and_events_passes_in_both_interfaces(tank, statuses):
    report = check(tank())
    assert report.passed, report.faults()
    assert set(statuses(report).values()) == {"passed"}


def test_another_makers_fmu_passes_until_a_constant_changes(tmp_path, repack, storing):
    archives = []
    for rate in ("0.5", "0.5000005"):
        (folder := tmp_path / rate).mkdir()
        (folder / "cooling.py").write_text(COOLING.replace("RATE", rate))
        command = [sys.executable, "-m", "pythonfmu", "build", "-f", "cooling.py"]
        subprocess.run(command, cwd=folder, check=True)
        archives.append(folder / "Cooling.fmu")
    command = [sys.executable, "-m", "fmpy.cli", "simulate", archives[0], "--output-file", "o.csv"]
    subprocess.run(command, cwd=tmp_path, check=True)
    stored = storing((tmp_path / "o.csv").read_bytes())
    report = check([repack(archive, stored) for archive in archives])
    assert [one.status for one in report.checks] == ["passed", "failed"], report.faults()
    # Both carry a module of the same name, which one process would load once only.
    assert "T at time" in check(archives[1], archives[0]).faults()


@pytest.mark.parametrize(
    ("fault", "step", "words"),
    [
        ("reset", "Reset", "After a reset, k is 0.5000005, not 0.5"),
        ("roll-back", "Roll-back", "After setting a saved state, level is"),
        ("derivative", "Derivatives", "derivative of square by u"),
        ("dependency", "Dependencies", "trace does not declare that it depends on u"),
    ],
)
def test_a_false_claim_fails_in_each_interface(tank, statuses, fault, step, words):
    report = check(tank(fault))
    assert statuses(report)[f"{step}, Co-Simulation"] == "failed"
    assert statuses(report)[f"{step}, Model Exchange"] == "failed"
    assert words in report.faults()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fault": "nan"}, "square at time 1.5 s (u = 0.5): expected 0.25, got nan"),
        ({"fault": "trace"}, "trace at time 0 s"),
        ({"fault": "short"}, "ended the run at 1.125 s, before 2 s"),
        ({"rows": 12}, "cut short: it stops at 1.375 s"),
        ({"edit": ('<Unknown index="7" dependencies=""/>', "")}, "Model description: 1 problem"),
    ],
)
def test_a_planted_fault_fails(tank, options, words):
    report = check(tank(**options))
    assert report.exit_status == 1
    assert words in report.faults()


def test_fmi1_dependencies_are_exercised(fmu, repack):
    hidden = {"modelDescription.xml": lambda text: text.replace("<Name>T</Name>", "")}
    assert "depends on T" in check(repack(fmu("Air_pTphi", "fmi1"), hidden)).faults()


def test_a_manifest_cannot_name_a_file_outside_the_archive(tank, repack, tmp_path):
    write_csv(tmp_path / "outside.csv", fmpy.simulate_fmu(tank()))
    outside = {MANIFEST: lambda text: text.replace("out.csv", f"{tmp_path.as_posix()}/outside.csv")}
    assert check(repack(tank(), outside)).exit_status == 1


def test_our_manifest_has_what_fmi_ls_ref_requires(fmu):
    with zipfile.ZipFile(fmu("Air_pTphi", "fmi3")) as archive:
        root, entries = etree.fromstring(archive.read(MANIFEST)), archive.namelist()
    schema = etree.parse(Path(fmpy.__file__).parent / "schema/fmi3/fmi3LayeredStandardManifest.xsd")
    namespace = schema.getroot().get("targetNamespace")
    names = schema.xpath("/*/*[local-name()='attribute']/@name")
    values = {name: root.get(f"{{{namespace}}}{name}") for name in names}
    assert (root.tag, len(root.attrib)) == ("fmiReferences", 3)
    assert values.pop("fmi-ls-version")
    assert values == {
        "fmi-ls-name": "org.fmi-standard.fmi-ls-ref",
        "fmi-ls-description": (
            "Layered Standard providing information on related files included in an FMU."
        ),
    }
    (related,) = root
    assert (related.tag, related.get("role"), len(related)) == ("Related", "result", 0)
    assert set(related.attrib) <= {"type", "source", "role", "description"}
    assert MANIFEST.replace("fmi-ls-manifest.xml", related.get("source")) in entries


def test_a_stored_result_of_two_rows_can_be_rolled_back(statuses, monkeypatch, tmp_path):
    monkeypatch.setattr("build_scripts.compiler.trajectory._MOST_WORK", 0)
    (built,) = build("Water_volume", tmp_path, kinds=["fmi2"], platforms=["native"])
    assert set(statuses(check(built.path)).values()) == {"passed"}
