"""Each block of the catalogue. Those with ports are in the folder components.

The compiled kinds share one kernel, so FMI 1 and 3 get just the first block of each medium.
"""

from functools import cache

import numpy as np
import pytest
import xmlschema
from fmpy import read_model_description
from fmpy.validation import validate_fmu
from fmu_manipulation_toolbox.checker import get_checkers
from fmu_manipulation_toolbox.operations import FMU

from build_scripts.compiler.samples import draw_samples
from build_scripts.host import open_archive, simulate
from fmus.catalogue import FLUIDS, blocks, blocks_of

FIRSTS = [next(iter(blocks_of(fluid))) for fluid in FLUIDS]


def kinds_of(name):
    return ["python", "fmi2", *["fmi1", "fmi3"] * (name in FIRSTS)]


def is_slow(name):
    return name.startswith("Real") and name not in FIRSTS


ARCHIVES = [
    pytest.param(name, kind, marks=[pytest.mark.slow] * is_slow(name))
    for fluid in FLUIDS
    for name in blocks_of(fluid)
    for kind in kinds_of(name)
]


@cache
def samples_of(name):
    return draw_samples(blocks()[name], rows=200, seed=1)


@pytest.fixture(scope="module")
def schemas_read_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(xmlschema, "XMLSchema", cache(xmlschema.XMLSchema))
        yield


@pytest.mark.usefixtures("schemas_read_once")
@pytest.mark.filterwarnings("ignore::media.StateWarning")
@pytest.mark.parametrize(("name", "kind"), ARCHIVES)
def test_it_is_valid_and_agrees_with_media(fmu, instantiate, caplog, name, kind):
    path, block = fmu(name, kind, also=kinds_of(name)), blocks()[name]
    assert validate_fmu(str(path)) == []
    if kind != "fmi1":  # this is `fmutool -check`, which does not read FMI 1
        for checker in get_checkers():
            FMU(str(path)).apply_operation(checker())
        assert [r.message for r in caplog.records if r.levelname not in ("INFO", "DEBUG")] == []
    samples = samples_of(name)
    assert len(samples) == 200
    inputs = {v.name: np.array([s.inputs[v.name] for s in samples]) for v in block.inputs}
    with open_archive(path) as archive:
        for interface in archive.interfaces:
            outputs = simulate(archive, np.arange(200.0), inputs, interface=interface).outputs
            for v in archive.variables("output"):
                expected = [sample.outputs[v.name] for sample in samples]
                # The absolute part is for sums that cross zero.
                np.testing.assert_allclose(
                    outputs[v.name], expected, 1e-12, 1e-14 * float(v.nominal)
                )
    if kind in ("fmi2", "fmi3"):
        assert_derivatives_agree_with_finite_differences(instantiate(name, kind), block)


@pytest.mark.parametrize("name", FIRSTS)
def test_the_kinds_can_be_swapped(fmu, name):
    def interface(kind):
        variables = read_model_description(fmu(name, kind)).modelVariables
        attributes = "name valueReference unit displayUnit description start min max nominal"
        return [[getattr(v, a) for a in attributes.split()] for v in variables if v.name != "time"]

    assert interface("python") == interface("fmi2") == interface("fmi3")


def assert_derivatives_agree_with_finite_differences(instance, block):
    name = block.name
    knowns = [v for v in block.knowns if v.name not in ("constant_jacobian", "T_min", "T_max")]
    nominal = {v.name: float(v.nominal or 1) for v in instance.archive.description.modelVariables}
    rows, columns = ([block.value_references[v.name] for v in vs] for vs in (block.outputs, knowns))
    # A little off the start, where a junction has its corner; each input by its own amount.
    at = block.start_values()
    for i, v in enumerate(block.inputs, 1):
        at[v.name] = v.start * (1 + 1e-4 * i) + ("flow" in v.name) * (1.5 - i)
    at |= {key: x for key, x in {"m_flow_2": 0.8, "x": 0.3}.items() if key in at}
    instance.set(at)
    scale = np.array([abs(y) + nominal[key] for key, y in block(**at).items()])
    jacobian = []
    for v, column in zip(knowns, columns, strict=True):
        size = abs(at[v.name])
        step = size * (1e-8 if name == "LinearFluid_dT" else 1e-6)
        ahead, behind = (
            list(block(**at | {v.name: at[v.name] + x}).values()) for x in (step, -step)
        )
        expected = (np.array(ahead) - behind) / (2 * step) * size
        jacobian.append(instance.fmu.getDirectionalDerivative(rows, [column], [1.0]))
        off = np.abs(np.array(jacobian[-1]) * size - expected) / (scale + np.abs(expected))
        assert off.max() < 1e-6, (v.name, block.outputs[off.argmax()].name)
    if instance.version == 3:
        seed = np.arange(1, len(rows) + 1) / scale
        adjoint = instance.fmu.getAdjointDerivative(rows, columns, list(seed), len(columns))
        np.testing.assert_allclose(adjoint, np.array(jacobian) @ seed, 1e-12)


@pytest.mark.parametrize("name", ["Air_junction", "Water_junction"])
def test_a_junction_at_rest_has_finite_derivatives(instantiate, name):
    block, junction = blocks()[name], instantiate(name, "fmi2")
    junction.set({"T_1": 300.0})
    rows, columns = (
        [block.value_references[v.name] for v in vs] for vs in (block.outputs, block.inputs)
    )
    assert np.isfinite(
        junction.fmu.getDirectionalDerivative(rows, columns, [1.0] * len(columns))
    ).all()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Air_pTX", {"d": "p", "h": "T X", "cp": "X", "eta": "T", "beta": "", "T_dew": "p X"}),
        ("Air_phX", {"d": "p", "T": "h X", "u": "h", "T_wet": "p h X"}),
        ("Air_pTphi", {"d": "p", "p_w": "T phi", "T_dew": "T phi", "h": "p T phi"}),
        ("Air_pTTdew", {"p_w": "T_dew", "phi": "T T_dew", "X": "p T_dew"}),
        ("Water_ph", {"T": "h", "d": "h", "cp": ""}),
        ("Water_junction", {"m_flow_3": "m_flow_1 m_flow_2", "T": "m_flow_1 m_flow_2 T_1 T_2 T_3"}),
    ],
)
def test_dependencies_are_exact(fmu, name, expected):
    kinds = ["python", "fmi2", *["fmi3"] * (name in FIRSTS)]
    descriptions = [read_model_description(fmu(name, kind)) for kind in kinds]
    for unknowns in (x for one in descriptions for x in (one.outputs, one.initialUnknowns)):
        declared = {
            u.variable.name: " ".join(v.name for v in u.dependencies if v.causality == "input")
            for u in unknowns
        }
        assert {key: declared[key] for key in expected} == expected


def test_units_have_their_base_and_display_units(fmu):
    description = read_model_description(fmu("Air_pTphi", "python"))
    units = {unit.name: unit for unit in description.unitDefinitions}
    base = units["J/(kg.K)"].baseUnit
    assert (base.kg, base.m, base.s, base.K, base.factor) == (0, 2, -2, -1, 1)
    shown = [
        (d.name, d.factor, d.offset) for name in ("K", "1", "Pa") for d in units[name].displayUnits
    ]
    assert shown == [("degC", 1, -273.15), ("%", 100, 0), ("kPa", 0.001, 0)]
    T = next(v for v in description.modelVariables if v.name == "T")
    assert [float(x) for x in (T.min, T.start, T.max, T.nominal)] == [200, 293.15, 423.15, 300]


def test_energyplus_units_are_declared_as_what_they_are(fmu):
    description = read_model_description(fmu("Air_pTphi", "fmi2", units="energyplus"))
    units = {unit.name: unit.baseUnit for unit in description.unitDefinitions}
    assert (units["degC"].K, units["degC"].offset, units["%"].factor) == (1, 273.15, 0.01)
    declared = {v.name: (v.unit, v.max) for v in description.modelVariables}
    assert (declared["T"], declared["phi"]) == (("degC", "150.0"), ("%", "110.0"))
