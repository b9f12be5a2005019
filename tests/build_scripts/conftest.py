import itertools
import subprocess
import sys
import zipfile
from pathlib import Path

import fmpy
import pytest

from build_scripts.check.reference.stored import MANIFEST
from build_scripts.support.kinds import native_platform

HERE = Path(__file__).with_name("other_makers")


@pytest.fixture(scope="session")
def other_binary(tmp_path_factory):
    """other_binary("tank", 2) gives the entry of an archive for FMI 2 that tank.c compiles to."""

    def entry(name, version):
        native = native_platform()
        library = tmp_path_factory.mktemp(name) / f"{name}{native.suffix}"
        headers = Path(fmpy.__file__).parent / "c-code"
        compiler = [sys.executable, "-m", "ziglang", "cc", "-target", native.zig_target, "-O1"]
        options = ["-shared", "-fPIC", "-ffp-contract=off", f"-I{headers}", "-o", library]
        subprocess.run([*compiler, *options, HERE / f"{name}.c"], check=True)
        return {f"binaries/{native.folder(version)}/{library.name}": library.read_bytes()}

    return entry


@pytest.fixture(scope="session")
def tank_binary(other_binary):
    return other_binary("tank", 2)


@pytest.fixture
def repack(tmp_path):
    """repack(fmu, {entry: content}) gives a copy. A function changes the entry's text."""
    numbers = itertools.count()

    def copy(source, changes):
        entries = {}
        if source:
            with zipfile.ZipFile(source) as archive:
                entries = {name: archive.read(name) for name in archive.namelist()}
        for name, change in changes.items():
            before = entries.get(name)
            entries[name] = change(before.decode()).encode() if callable(change) else change
            assert entries[name] != before
        path = tmp_path / f"copy{next(numbers)}.fmu"
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in entries.items():
                archive.writestr(name, content)
        return path

    return copy


@pytest.fixture
def storing():
    """The entries that store a result in an archive, as sparely as other makers write them."""
    manifest = '<fmiReferences><Related source="out.csv" role="result"/></fmiReferences>'
    return lambda text: {MANIFEST: manifest, MANIFEST.rpartition("/")[0] + "/out.csv": text}


@pytest.fixture
def tank(tank_binary, repack, storing):
    """tank(fault) gives the FMU of tank.c, with a result that is worked out here."""
    lines, level = ["time,u,level,square,trace,open"], 2.0
    for row in range(17):
        u = row / 8 - 1
        level += 0.125 * (u - 0.5 * level - (row > 8)) if row else 0.0
        lines.append(f"{row / 8},{u},{level},{u * abs(u)},{1e-15 * level},{int(row >= 8)}")

    def archive(fault="sound", edit=("", ""), rows=17):
        description = (HERE / "tank.xml").read_text().replace("sound", fault).replace(*edit)
        stored = storing("\n".join(lines[: rows + 1]) + "\n") if rows else {}
        return repack(None, {"modelDescription.xml": description, **tank_binary, **stored})

    return archive


@pytest.fixture
def statuses():
    """The status of each step of a report's only FMU."""
    return lambda report: {finding.step: finding.status for finding in report.checks[0].findings}


# As in lag.c: the causality and the start of each variable, in the order of the value references.
VARIABLES = {
    "u": ("input", 0),
    "v": ("input", 0),
    "k": ("parameter", 1),
    "tau": ("parameter", 1),
    "fails_at": ("parameter", 1e99),
    "ends_at": ("parameter", 1e99),
    "x": ("output", 0),
    "y": ("output", None),
    "der_x": ("local", None),
    "steps": ("output", None),
}
UNITS = """<UnitDefinitions>
<Unit name="Celsius"><BaseUnit K="1" offset="273.15"/></Unit>
<Unit name="degC"><BaseUnit K="1"/></Unit>
<Unit name="kg/h"><BaseUnit kg="1" s="-1" factor="0.0002777777777777778"/></Unit>
<Unit name="horsepower"><BaseUnit kg="1" m="2" s="-3" factor="735.5"/></Unit>
</UnitDefinitions>"""


@pytest.fixture(scope="session")
def lag(tmp_path_factory):
    """lag() gives the FMU of lag.c. `names` renames its variables, and `spare` adds others."""
    folder, native, numbers = tmp_path_factory.mktemp("lag"), native_platform(), itertools.count()
    library, headers = folder / f"lag{native.suffix}", Path(fmpy.__file__).parent / "c-code"
    compiler = [sys.executable, "-m", "ziglang", "cc", "-target", native.zig_target, "-O1"]
    source = HERE / "lag.c"
    subprocess.run([*compiler, "-shared", f"-I{headers}", "-o", library, source], check=True)

    def archive(
        interface="CoSimulation",
        declares=True,
        fixed_step=None,
        names=(),
        units=(),
        spare=(),
        takes_slopes=False,
    ):
        lines, outputs = [], []
        for reference, (name, (causality, start)) in enumerate((VARIABLES | dict(spare)).items()):
            real = f' unit="{dict(units)[name]}"' if name in units else ""
            real += f' start="{start}"' * (start is not None) + ' derivative="7"' * (
                name == "der_x"
            )
            kind = ' variability="fixed"' * (causality == "parameter") + ' initial="exact"' * (
                name == "x"
            )
            lines.append(
                f'<ScalarVariable name="{dict(names).get(name, name)}" causality="{causality}" '
                f'valueReference="{reference}"{kind}><Real{real}/></ScalarVariable>'
            )
            if causality == "output":
                needs = f' dependencies="{"1" * (name == "y")}"' * declares
                outputs.append(f'<Unknown index="{reference + 1}"{needs}/>')
        varies = f' canHandleVariableCommunicationStepSize="{str(not fixed_step).lower()}"'
        varies += f' canInterpolateInputs="{str(takes_slopes).lower()}"'
        initial = [x for x in outputs if 'index="7"' not in x]
        initial.insert(1, '<Unknown index="9"/>')
        description = f"""<fmiModelDescription fmiVersion="2.0" modelName="Lag" guid="lag">
            <{interface} modelIdentifier="lag"{varies * (interface == "CoSimulation")}/>{UNITS}
            <DefaultExperiment{f' stepSize="{fixed_step}"' * bool(fixed_step)}/>
            <ModelVariables>{"".join(lines)}</ModelVariables>
            <ModelStructure><Outputs>{"".join(outputs)}</Outputs>
            <Derivatives><Unknown index="9"/></Derivatives>
            <InitialUnknowns>{"".join(initial)}</InitialUnknowns>
            </ModelStructure></fmiModelDescription>"""
        path = folder / str(next(numbers)) / "Lag.fmu"
        path.parent.mkdir()
        with zipfile.ZipFile(path, "w") as target:
            target.writestr("modelDescription.xml", description)
            target.write(library, f"binaries/{native.folder(2)}/{library.name}")
        return path

    return archive


@pytest.fixture(scope="session")
def thermostat(tmp_path_factory):
    """thermostat(low=19.1) gives the FMU of thermostat.c, with other numbers built in."""
    folder, native, numbers = tmp_path_factory.mktemp("stat"), native_platform(), itertools.count()
    library, headers = folder / f"thermostat{native.suffix}", Path(fmpy.__file__).parent / "c-code"
    compiler = [sys.executable, "-m", "ziglang", "cc", "-target", native.zig_target, "-O1"]
    options = ["-shared", "-ffp-contract=off", f"-I{headers}", "-o", library]
    subprocess.run([*compiler, *options, HERE / "thermostat.c"], check=True)

    def archive(low=19.0, high=21.0, power=3000.0, rate=0.01):
        description = (HERE / "thermostat.xml").read_text()
        path = folder / f"thermostat{next(numbers)}.fmu"
        with zipfile.ZipFile(path, "w") as target:
            guid = f"{low!r} {high!r} {power!r} {rate!r}"
            target.writestr("modelDescription.xml", description.replace("NUMBERS", guid))
            target.write(library, f"binaries/{native.folder(2)}/{library.name}")
        return path

    return archive


@pytest.fixture
def table(tmp_path):
    """table(time=[...], u=[...]) gives a CSV file."""

    def write(**columns):
        rows = [columns, *zip(*columns.values(), strict=True)]
        (tmp_path / "in.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        return tmp_path / "in.csv"

    return write
