import re
from pathlib import Path

import pytest

from build_scripts.targets.modelica import building, omc
from mediafmu import build


@pytest.fixture
def written(tmp_path, monkeypatch):
    """written(spec, ...) gives the Modelica files, as where there is no OpenModelica."""

    def files(*specs, **options):
        with monkeypatch.context() as patch:
            patch.setattr(building, "find_omc", lambda: None)
            built = build(specs, tmp_path, kinds=["modelica"], report=lambda *_: None, **options)
        return [x.path for x in built]

    return files


@pytest.fixture
def proven(tmp_path, need):
    """proven(spec) gives how far OpenModelica is from the Python equations."""
    need("omc")

    def deviation(spec):
        built = build([spec], tmp_path, kinds=["modelica"], report=lambda *_: None)
        return max(x.deviation for x in built)

    return deviation


@pytest.fixture
def simulated(tmp_path, need):
    """simulated(body of a model, files, stop, step) gives its columns, from OpenModelica."""
    need("omc")

    def columns(body, files, stop=1.0, step=0.25, tolerance=1e-10):
        (tmp_path / "Use.mo").write_text(f"model Use\n{body}\nend Use;", "utf-8")
        program = omc.translate("Use", [*files, tmp_path / "Use.mo"], tmp_path)
        return omc.simulate(program, 0.0, stop, step, tolerance)

    return columns


@pytest.fixture(scope="session")
def manual():
    """manual(language) gives the examples of the docs' page."""
    page = (Path(__file__).parents[4] / "docs/tools/modelica.md").read_text("utf-8")
    return lambda language: re.findall(rf"(?ms)^```{language}\n(.*?)^```", page)
