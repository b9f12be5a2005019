"""The manual's examples, run as written.

The fenced blocks of a page run from top to bottom, in a folder that looks like a clone:

| Fence | What happens |
|---|---|
| `title="NAME"`, in any language | It is saved as that file. |
| `sh` | Each `mediafmu` or `pytest` command must succeed. |
| `console` | The same for a command after `$`, which must also print the lines below it. |
| Any that begins with `>>>` | It runs as a doctest. Those of a page share their variables. |
| Any other | Nothing here. Other tests take some of them by their number. |
"""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r'(?ms)^```(\w+)(?: title="(.+?)")?\n(.*?)^```')


def page_named(name):
    (page,) = (page for page in PAGES if page.name == name)
    return page.read_text("utf-8")


def blocks(language, name):
    return [code for its, _, code in FENCE.findall(page_named(name)) if its == language]


def command(line):
    """Its exit status, and all that it printed."""
    done = subprocess.run(
        [sys.executable, "-m", *shlex.split(line.removeprefix(".venv/bin/"), comments=True)],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        check=False,
    )
    return done.returncode, done.stdout


def follow(name):
    """Do what the page says, in the current folder."""
    variables = {}
    for language, file, code in FENCE.findall(page_named(name)):
        if file:
            Path(file).write_text(code, "utf-8")
        elif language == "sh":
            for line in re.findall(r"(?m)^(?:\.venv/bin/)?(?:mediafmu|pytest) .*", code):
                status, printed = command(line)
                assert status == 0, printed
        elif language == "console":
            line, _, expected = code.removeprefix("$ ").partition("\n")
            assert command(line) == (0, expected)
        elif code.startswith(">>> "):
            session = doctest.DocTestParser().get_doctest(code, variables, name, name, 0)
            failed, attempted = doctest.DocTestRunner().run(session, clear_globs=False)
            assert (failed, attempted > 0) == (0, True)
            variables = session.globs


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    yield tmp_path
    for file in tmp_path.glob("*.py"):
        sys.modules.pop(file.stem, None)


@pytest.fixture
def clone(fmu, empty_folder):
    """A folder like a clone after `make fmus`."""
    shutil.copytree(ROOT / "examples", "examples")
    for kind in ("fmi2", "fmi3"):
        Path("dist", kind).mkdir(parents=True)
        shutil.copy(fmu("Air_pTphi", kind), Path("dist", kind))


def pages_with_examples():
    """A page with commands takes seconds, and so does a session that builds."""
    for name in (page.name for page in PAGES if page.name != "tutorial.md"):
        text = page_named(name)
        takes_long = re.search(r"```sh|```console|mediafmu\.(run|build|sweep|Simulation)\(", text)
        if takes_long or ">>> " in text:
            is_slow = takes_long and name != "README.md"
            yield pytest.param(name, marks=[pytest.mark.slow] if is_slow else [])


@pytest.mark.parametrize("name", list(pages_with_examples()))
def test_examples(clone, name):
    follow(name)


@pytest.mark.slow
def test_examples_of_the_tutorial(empty_folder):
    follow("tutorial.md")
    shown = re.findall(r"\]\(images/(.+?)\)", page_named("tutorial.md"))
    assert sorted(shown) == sorted(picture.name for picture in empty_folder.glob("*.png"))

    model = Path("office.py")
    model.write_text(model.read_text("utf-8").replace('UA": 60', 'UA": 61.0'), "utf-8")
    status, printed = command("pytest test_office.py")
    assert (status, "room.T" in printed) == (1, True)


def test_the_valve(mediafmu, tmp_path):
    (tmp_path / "valve.py").write_text(blocks("python", "own-blocks.md")[0])
    assert mediafmu("build", "valve.py:Valve", "--platform", "native").returncode == 0
    assert (
        '"V_flow": 2.5'
        in mediafmu("eval", "valve.py:Valve", "dp=1bar", "opening=100%", "--json").stdout
    )


def test_the_duct():
    declared = {}
    exec(blocks("python", "own-blocks.md")[1], declared)
    out = declared["Duct"](**{"inlet.m_flow": 2, "inlet.p": 1e5, "outlet.backward.T": 280})
    assert (out["outlet.p"], out["outlet.m_flow"], out["inlet.backward.T"]) == (99_900, 2, 280)


@pytest.mark.parametrize(
    ("page", "language", "number", "example"),
    [
        ("README.md", "python", 0, "room.py"),
        ("systems.md", "python", 0, "room.py"),
        ("states.md", "python", 0, "tank.py"),
        ("liquids.md", "text", 0, "oil.csv"),
    ],
)
def test_a_quoted_example_is_the_file(page, language, number, example):
    quoted = blocks(language, page)[number]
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

    page = page_named("accuracy.md")
    documented = dict(re.findall(r"(?s)<!-- (\S+) -->\n(.*?)<!-- end -->", page))
    measured = accuracy.every_table(accuracy.every_family())
    assert documented.keys() == measured.keys()
    for name, table in measured.items():
        # The errors have two digits, of which the last may round the other way.
        share = 1e-3 if name == "edges" else 0.1
        assert figures(table) == pytest.approx(figures(documented[name]), rel=share), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    """`make docs` checks their anchors too."""
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).is_file()] == []
