import zipfile

import pytest

from build_scripts.check import check
from build_scripts.commands.build import build
from build_scripts.errors import InputError

HEATER = """
from fmus import Block, Variable

Heater = Block(
    name="Heater",
    inputs=[Variable("Q_flow", "W", "Heat", start=1000.0)],
    outputs=[Variable("T", "K", "Outlet temperature")],
    equations=lambda Q_flow: {"T": 293.15 + Q_flow / CP},
)
"""


def test_one_part_in_a_million_fails_for_compiled_and_python_kinds(tmp_path):
    archives = {}
    for cp in ("1006.0", "1006.001006"):
        (file := tmp_path / cp / "heater.py").parent.mkdir()
        file.write_text(HEATER.replace("CP", cp))
        built = build(
            [f"{file}:Heater"], file.parent, kinds=["python", "fmi3"], platforms=["native"]
        )
        archives[cp] = [one.path for one in built]
    old, new = archives.values()
    for other in old:
        report = check([*old, *new], other)
        assert [one.status for one in report.checks] == ["passed"] * 2 + ["failed"] * 2


def test_a_constant_of_the_media_changed_in_a_python_archive_fails(fmu, repack):
    old = fmu("Air_pTphi", "python")
    with zipfile.ZipFile(old) as archive:
        (entry,) = (name for name in archive.namelist() if name.endswith("media/constants.py"))
    new = repack(old, {entry: lambda text: text.replace("cp=1006.0", "cp=1006.001006")})
    for against in (None, old):
        assert [one.status for one in check([old, new], against).checks] == ["passed", "failed"]


def test_the_versions_of_fmi_have_the_same_interface(fmu):
    report = check([fmu("Air_pTphi", "fmi1"), fmu("Air_pTphi", "python")], fmu("Air_pTphi", "fmi3"))
    assert report.passed, report.faults()


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (('name="square"', 'name="u2"'), "square was removed, or renamed to u2"),
        (('unit="m"', 'unit="cm"'), "level: unit changed from m to cm"),
        (('start="0.5"', 'start="0.6"'), "k: start value changed from 0.5 to 0.6"),
        (('dependencies="1"', 'dependencies=""'), "square: dependencies changed from [u] to []"),
    ],
)
def test_a_change_of_the_interface_fails(tank, edit, words):
    assert words in check(tank(edit=edit), tank()).faults()


def test_a_new_fmu_cannot_widen_its_tolerance_by_its_nominal_value(tank):
    real = 'valueReference="5" causality="output"><Real'
    old = tank(edit=(real, f'{real} nominal="1e-15"'))
    assert "trace at time" in check(tank("trace", (real, f'{real} nominal="1"')), old).faults()


def test_each_interface_is_judged_against_its_like(tank, statuses, tmp_path):
    (table := tmp_path / "in.csv").write_text("time,u\n0,1\n0.3,2\n1.7,0\n2,3\n")
    assert set(statuses(check(tank(), tank(), table, settings={"k": 2})).values()) == {"passed"}
    assert statuses(check(tank("late"), tank(), table))["Results, Model Exchange"] == "failed"


def test_an_input_that_the_file_lacks_is_no_quiet_start_value(fmu, tmp_path):
    (table := tmp_path / "in.csv").write_text("p,AHU1.SAT [degC]\n1e5,20\n")
    with pytest.raises(InputError, match="no column for T"):
        check(fmu("Water_pT"), fmu("Water_pT"), table)


@pytest.mark.parametrize(
    ("new", "old", "words"),
    [
        ("short", "sound", "ended the run at 1.125 s"),
        ("sound", "short", "but the FMU goes on"),
        ("sound", "exit", "exit status 0"),
    ],
)
def test_a_run_that_ends_early_on_either_side_fails(tank, new, old, words):
    assert words in check(tank(new), tank(old)).faults()
