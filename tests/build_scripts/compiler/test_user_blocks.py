import zipfile

import numpy as np
import pytest
from fmpy import read_model_description

from build_scripts.commands.build import build
from build_scripts.errors import FmuError, InputError
from build_scripts.host import Instance, open_archive, simulate

KINDS = ["python", "fmi1", "fmi2", "fmi3"]
TEMPLATE = """\
import math
from fmus import Block, Variable
from media import Air, limits, ops
{head}
def equations(T, k):
    {body}

block = Block(
    name="Mine",
    description={description!r},
    inputs=[Variable("T", "K", {description!r}, start=300, min=250, max=350)],
    parameters=[Variable("k", "rpm", start=1)],
    outputs=[Variable("y", "1")],
    equations=equations,
)
"""


@pytest.fixture
def export(tmp_path):
    def build_block(body, *, head="", description="", kinds=KINDS, folder="a"):
        file = tmp_path / folder / "my-block.py"
        file.parent.mkdir(exist_ok=True)
        file.write_text(TEMPLATE.format(head=head, body=body, description=description), "utf-8")
        built = build([f"{file}:Mine"], file.parent, kinds=kinds, platforms=["native"])
        return [archive.path for archive in built]

    return build_block


def y_at(path, *T):
    with open_archive(path) as archive:
        return (
            simulate(archive, np.arange(len(T), dtype=float), {"T": np.array(T)})
            .outputs["y"]
            .tolist()
        )


def test_two_blocks_with_their_own_media_of_one_name_stay_apart(export, tmp_path):
    paths = []
    for folder, d in (("a", 1.1), ("b", 1.3)):
        (tmp_path / folder / "fluids").mkdir(parents=True)
        (tmp_path / folder / "fluids" / "__init__.py").write_text("from .thin import Thin")
        medium = f"import media.air\nclass Thin(media.air.Air):\n    d_stp = {d}"
        (tmp_path / folder / "fluids" / "thin.py").write_text(medium)
        body = 'return {"y": fluids.Thin().density_pTX(101325, T)}'
        paths += export(body, head="import fluids", folder=folder)
    assert [y_at(path, 300.0)[0] for path in paths] == pytest.approx([1.1] * 4 + [1.3] * 4)


def test_the_checks_of_media_come_along(export):
    for path in export('return {"y": Air().set_state_pTX(1e5, 2 * T - 250).T}'):
        with pytest.raises(FmuError, match=r"^T = 450 K is above its maximum of 423\.15 K\.$"):
            y_at(path, 300.0, 350.0)


def test_a_value_that_is_no_number_fails(export):
    for path in export('return {"y": ops.log(T - 260)}'):
        with pytest.raises(FmuError, match="y = nan is not a finite number"):
            y_at(path, 300.0, 255.0)


def test_a_branch_not_taken_does_not_spoil_value_or_slope(export):
    (path,) = export('return {"y": ops.where(T > 310, ops.sqrt(T - 310), 2 * T)}', kinds=["fmi3"])
    assert y_at(path, 300.0, 314.0) == [600, 2]
    with open_archive(path) as archive, Instance(archive) as instance:
        instance.initialize(0.0, {})
        assert instance.fmu.getAdjointDerivative([3000], [1000], [1.0]) == [2]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("body", "phrases"),
    [
        ('return {"y": 1 if T > 320 else 0}', ["line 6, `return", "where(condition"]),
        ('return {"y": max(T, 310)}', ["line 6", "maximum from media.ops"]),
        ('return {"y": math.exp(T / 300)}', ["line 6", "exp, log, sqrt"]),
        ('return {"y": float(T)}', ["line 6", "media.ops"]),
        ('return {"y": T if isinstance(T, float) else 0}', ["line 5", "differently"]),
        ('return {"y": k if isinstance(k, float) else 1}', ["line 5", "differently"]),
        ('return {"y": {301: 0.3}.get(T, 0)}', ["line 6", "where(x == key"]),
        ('return {"y": 1.0 * (T in {301, 302})}', ["line 6", "a set"]),
        ('return {"y": vars(equations).setdefault("k", k) * T}', ["line 5", "between calls"]),
        ('return {"y": round(T, 1)}', ["line 6", "round(100 * x)"]),
        ('return {"y": ops.where(~(T > 310), 1, 0)}', ["line 6", "opposite"]),
        ('return {"y": Air().density_pTX(1e5, 300 + ops.sqrt(T - 290))}', ["check_range"]),
        (
            'try: return {"y": Air().set_state_pTX(1e5, 2 * T - 200).T}\n'
            '    except ValueError: return {"y": 0}',
            ["line 5", "no `try`"],
        ),
        ("raise SystemExit(3)", ["line 6", "SystemExit"]),
        ('return {"z": T}', ["line 5", "do not return the output 'y'"]),
        ('return {"y": [T]}', ["line 5", "y must be one real number"]),
        ("return T", ["line 5", "a dict"]),
        ('return {"y": undefined}', ["line 6", "NameError"]),
        ('return {"y": Air().density_pTX(1e5, T - 273.15)}', ["line 6", "°C"]),
        ("return {", ["line"]),
    ],
)
def test_what_cannot_be_traced_names_the_line_and_the_fix(export, tmp_path, kind, body, phrases):
    with pytest.raises(InputError) as caught:
        export(body, kinds=[kind])
    assert [phrase for phrase in ["my-block.py", *phrases] if phrase not in str(caught.value)] == []
    assert list(tmp_path.rglob("*.fmu")) == []


def test_conditions_join_and_ties_round_as_in_python(export):
    body = 'return {"y": ops.where((T > 300) & (T < 305) | (T < 260), round(T), 0)}'
    for path in export(body):
        assert y_at(path, 255.7, 299.0, 301.5, 302.5, 306.0) == [256, 0, 302, 302, 0]


def test_a_python_archive_does_not_lean_on_a_data_file(export, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gain.txt").write_text("2")
    head = "import pathlib; GAIN = float(pathlib.Path('gain.txt').read_text())"
    with pytest.raises(FmuError, match="but no data file"):
        export('return {"y": GAIN * T}', head=head)
    assert y_at(export('return {"y": GAIN * T}', head=head, kinds=["fmi2"])[0], 300.0) == [600]


def test_a_swallowed_branch_is_still_refused(export):
    body = (
        "try: y = 1.0 if T == 333.25 else 0.0\n    except Exception: y = 0.0\n    return {'y': y}"
    )
    with pytest.raises(InputError, match="line 6"):
        export(body)


def test_a_foreign_package_is_for_compiled_kinds_only(export):
    source = {"body": 'return {"y": numpy.pi * T}', "head": "import numpy"}
    with pytest.raises(InputError, match=r"line 4, `import numpy`: a Python FMU can import only"):
        export(**source)
    assert y_at(export(**source, kinds=["fmi2"])[0], 300.0) == [300 * np.pi]


def test_the_users_text_stays_text(export):
    text = '<script>&"x" */ ??/ \\ %s%n #r1000# {0} é\n'
    for path in export(
        f'limits.reject(T > 340, "T", T, "K", {text + "."!r}, 0); return {{"y": T}}',
        description=text,
    ):
        description = read_model_description(path)
        assert description.description == description.modelVariables[-3].description == text
        with zipfile.ZipFile(path) as archive:
            (page,) = [archive.read(name) for name in archive.namelist() if name.endswith(".html")]
        assert (b"<script>" in page, b"&lt;script&gt;" in page) == (False, True)
        with pytest.raises(FmuError) as caught:
            y_at(path, 345.0)
        assert str(caught.value) == f"T = 345 K {text}.."


def test_a_wrong_name_lists_the_blocks_of_the_file(export, tmp_path):
    export('return {"y": T}', kinds=["python"])
    with pytest.raises(InputError, match="It has: block"):
        build([f"{tmp_path / 'a' / 'my-block.py'}:Other"], tmp_path)
