"""The manual's examples, run as written."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(language, page):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text("utf-8"))


@pytest.fixture
def clone(fmu, tmp_path, monkeypatch):
    """A folder like a clone after `make fmus`."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for kind in ("fmi2", "fmi3"):
        (tmp_path / "dist" / kind).mkdir(parents=True)
        shutil.copy(fmu("Air_pTphi", kind), tmp_path / "dist" / kind)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if ">>>" in p.read_text("utf-8")], ids=lambda page: page.name
)
def test_python_sessions(clone, page):
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)


# The commands of check.md name the reader's own files.
@pytest.mark.parametrize(
    "page",
    [
        pytest.param(p, id=p.name, marks=[pytest.mark.slow] if p.name == "modelica.md" else [])
        for p in PAGES
        if blocks("sh", p) and p.name != "check.md"
    ],
)
def test_commands(clone, mediafmu, page):
    commands = re.findall(r"(?m)^(?:\.venv/bin/)?mediafmu (.*)", "".join(blocks("sh", page)))
    assert commands
    for command in commands:
        done = mediafmu(*shlex.split(command))
        assert done.returncode == 0, done.stderr


def test_the_valve(mediafmu, tmp_path):
    (tmp_path / "valve.py").write_text(blocks("python", ROOT / "docs" / "own-blocks.md")[0])
    assert mediafmu("build", "valve.py:Valve", "--platform", "native").returncode == 0
    assert (
        '"V_flow": 2.5'
        in mediafmu("eval", "valve.py:Valve", "dp=1bar", "opening=100%", "--json").stdout
    )


def test_the_duct():
    declared = {}
    exec(blocks("python", ROOT / "docs" / "own-blocks.md")[2], declared)
    out = declared["Duct"](**{"inlet.m_flow": 2, "inlet.p": 1e5, "outlet.backward.T": 280})
    assert (out["outlet.p"], out["outlet.m_flow"], out["inlet.backward.T"]) == (99_900, 2, 280)


@pytest.mark.parametrize(
    ("page", "language", "number", "example"),
    [
        ("README.md", "python", 0, "room.py"),
        ("docs/own-blocks.md", "python", 1, "tank.py"),
        ("docs/real-fluids.md", "text", 0, "oil.csv"),
    ],
)
def test_a_quoted_example_is_the_file(page, language, number, example):
    quoted = blocks(language, ROOT / page)[number]
    assert quoted in (ROOT / "examples" / example).read_text("utf-8")


@pytest.mark.slow
def test_the_tables_of_accuracy_are_what_coolprop_gives_today():
    from benchmarks import accuracy

    def figures(table):
        rows = [line.strip("| ").split(" | ") for line in table.splitlines()[2:]]
        return {
            (row[0], column): float(cell.removeprefix("< "))
            for row in rows
            for column, cell in enumerate(row[1:])
        }

    page = (ROOT / "docs" / "accuracy.md").read_text("utf-8")
    documented = dict(re.findall(r"(?s)<!-- (\S+) -->\n(.*?)<!-- end -->", page))
    measured = accuracy.every_table(accuracy.every_family())
    assert documented.keys() == measured.keys()
    for name, table in measured.items():
        # The errors have two digits, of which the last may round the other way.
        share = 1e-3 if name == "edges" else 0.1
        assert figures(table) == pytest.approx(figures(documented[name]), rel=share), name


@every_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = target or page.name
        assert (page.parent / target).exists(), target
        if anchor:
            assert (
                f"# {anchor.replace('-', ' ')}\n"
                in (page.parent / target).read_text("utf-8").lower()
            )
