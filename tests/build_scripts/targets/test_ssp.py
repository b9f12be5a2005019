"""Packages: ours in FMPy, and another tool's in `run`."""

import zipfile

import numpy as np
import pytest
from fmpy.ssp.simulation import simulate_ssp
from fmpy.ssp.ssd import read_ssd, read_ssv

from build_scripts.targets.ssp.schema import schema_problems
from mediafmu import InputError, System, build, check, run

SPACES = " ".join(
    f'xmlns:{prefix}="http://ssp-standard.org/SSP1/SystemStructure{name}"'
    for prefix, name in {
        "ssd": "Description",
        "ssc": "Common",
        "ssv": "ParameterValues",
        "ssm": "ParameterMapping",
    }.items()
)
# u [degC] -> a.u [K], a.y = 2 u -> 3 a.y + 1 -> inner.b.u, whose k is bound on three levels.
FOREIGN = f"""<ssd:SystemStructureDescription {SPACES} version="1.0" name="Theirs">
<ssd:System name="Root">
  <ssd:Connectors>
    <ssd:Connector name="u" kind="input"><ssc:Real unit="degC"/></ssd:Connector>
    <ssd:Connector name="gain" kind="parameter"><ssc:Real/></ssd:Connector>
    <ssd:Connector name="y" kind="output"/>
  </ssd:Connectors>
  <ssd:ParameterBindings><ssd:ParameterBinding source="resources/my%20values.ssv">
    <ssd:ParameterMapping><ssm:ParameterMapping version="1.0">
      <ssm:MappingEntry source="two" target="gain"/>
      <ssm:MappingEntry source="two" target="inner.b.k">
        <ssc:LinearTransformation factor="5"/>
      </ssm:MappingEntry>
      <ssm:MappingEntry source="minute" target="a.tau"/>
    </ssm:ParameterMapping></ssd:ParameterMapping>
  </ssd:ParameterBinding></ssd:ParameterBindings>
  <ssd:Elements>
    <ssd:System name="inner">
      <ssd:Connectors>
        <ssd:Connector name="in" kind="input"/><ssd:Connector name="out" kind="output"/>
      </ssd:Connectors>
      <ssd:ParameterBindings><ssd:ParameterBinding prefix="b."><ssd:ParameterValues>
        <ssv:ParameterSet version="1.0" name="inner"><ssv:Parameters>
          <ssv:Parameter name="k"><ssv:Real value="7"/></ssv:Parameter>
          <ssv:Parameter name="v"><ssv:Real value="4"/></ssv:Parameter>
          <ssv:Parameter name="x"><ssv:Real value="1"/></ssv:Parameter>
        </ssv:Parameters></ssv:ParameterSet>
      </ssd:ParameterValues></ssd:ParameterBinding></ssd:ParameterBindings>
      <ssd:Elements>
        <ssd:Component name="b" source="resources/b.fmu" implementation="ModelExchange">
          <ssd:Connectors>
            <ssd:Connector name="u" kind="input"/><ssd:Connector name="y" kind="output"/>
          </ssd:Connectors>
        </ssd:Component>
      </ssd:Elements>
      <ssd:Connections>
        <ssd:Connection startConnector="in" endElement="b" endConnector="u"/>
        <ssd:Connection startConnector="out" endElement="b" endConnector="y"/>
      </ssd:Connections>
    </ssd:System>
    <ssd:Component name="a" source="resources/a.fmu">
      <ssd:Connectors>
        <ssd:Connector name="u" kind="input"><ssc:Real unit="K"/></ssd:Connector>
        <ssd:Connector name="k" kind="parameter"/><ssd:Connector name="y" kind="output"/>
      </ssd:Connectors>
    </ssd:Component>
  </ssd:Elements>
  <ssd:Connections>
    <ssd:Connection startConnector="u" endElement="a" endConnector="u"/>
    <ssd:Connection startConnector="gain" endElement="a" endConnector="k"/>
    <ssd:Connection startElement="a" startConnector="y" endElement="inner" endConnector="in">
      <ssc:LinearTransformation factor="3" offset="1"/>
    </ssd:Connection>
    <ssd:Connection startElement="inner" startConnector="out" endConnector="y"/>
  </ssd:Connections>
</ssd:System>
<ssd:Units>
  <ssc:Unit name="degC"><ssc:BaseUnit K="1" offset="273.15"/></ssc:Unit>
  <ssc:Unit name="K"><ssc:BaseUnit K="1"/></ssc:Unit>
</ssd:Units>
<ssd:DefaultExperiment startTime="1" stopTime="3"/>
</ssd:SystemStructureDescription>"""
VALUES = f"""<ssv:ParameterSet {SPACES} version="1.0" name="values"><ssv:Parameters>
<ssv:Parameter name="two"><ssv:Real value="2"/></ssv:Parameter>
<ssv:Parameter name="minute"><ssv:Real value="1" unit="minute"/></ssv:Parameter>
<ssv:Parameter name="a.v"><ssv:Real value="100"/></ssv:Parameter>
</ssv:Parameters>
<ssv:Units><ssc:Unit name="minute"><ssc:BaseUnit s="1" factor="60"/></ssc:Unit></ssv:Units>
</ssv:ParameterSet>"""


@pytest.fixture
def theirs(lag, tmp_path):
    def package(old="", new="", **entries):
        assert old in FOREIGN
        with zipfile.ZipFile(path := tmp_path / "Theirs.ssp", "w") as archive:
            archive.writestr("SystemStructure.ssd", FOREIGN.replace(old, new, 1))
            archive.writestr("resources/my values.ssv", VALUES)
            archive.write(lag(units={"tau": "s"}), "resources/a.fmu")
            archive.write(lag("ModelExchange"), "resources/b.fmu")
            for name, content in entries.items():
                archive.writestr(name, content)
        return path

    return package


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    heating = System(
        name="Heating",
        parts={"boiler": "Water_heater", "tank": "Water_volume"},
        settings={"tank.V": "10L", "tank.Q_flow": 0, "tank.T_amb": 290},
        connections=[
            ("inlet", "boiler.inlet"),
            ("boiler.outlet", "tank.inlet"),
            ("Q", "boiler.Q_flow"),
        ],
    )
    system = System(
        name="Plant",
        parts={"source": "Water_source", "heating": heating},
        settings={"source.m_flow": 2, "source.p": "2bar", "heating.Q": "41.84kW"},
        connections=[
            ("T", "source.T"),
            ("source.outlet", "heating.inlet"),
            ("heating.tank.T", "T_tank"),
        ],
    )
    return build(system, tmp_path_factory.mktemp("ours"), kinds=["ssp"], platforms=["native"])[
        0
    ].path


def test_our_package_is_valid_and_has_the_settings(ours):
    assert ours.parts[-2:] == ("ssp", "Plant.ssp")
    parts = [element.name for element in read_ssd(ours, validate=True).system.elements]
    assert parts == ["source", "heating_boiler", "heating_tank"]
    values = read_ssv(ours, "resources/settings.ssv", validate=True).parameters
    settings = {x.name: (float(x.value), x.unit) for x in values}
    assert settings["heating_boiler.Q_flow"] == (41840, "W")
    assert "<svg" in zipfile.ZipFile(ours).read("documentation/index.html").decode()


def test_fmpy_and_run_find_the_same_steady_state(ours, table):
    result = simulate_ssp(ours, stop_time=120, step_size=1, input={"T": lambda _: 300.0})
    assert result["T_tank"][-1] == pytest.approx(305)
    done = run(ours, table(time=[0, 120], T=[300, 300]))
    assert (done.result.outputs["T_tank"], done.warnings) == (pytest.approx([293.15, 305]), [])
    assert "heating.tank.T" in done.result.outputs
    changed = run(ours, table(time=[0, 120], T=[300, 300]), settings={"source.m_flow": 5})
    assert changed.result.outputs["T_tank"][-1] == pytest.approx(302)


def test_check_takes_a_package(ours, table, tmp_path):
    assert check(ours).passed
    (reference := tmp_path / "reference.csv").write_text(
        "time,T,T_tank\n0,300,293.15\n200,300,305\n"
    )
    assert check(ours, reference, rtol=1e-5, only="T_tank").passed
    reference.write_text("time,T,T_tank\n0,300,293.15\n200,300,305.1\n")
    assert "expected 305.1" in check(ours, reference, rtol=1e-5, only="T_tank").faults()


def test_a_block_is_no_package(tmp_path):
    with pytest.raises(InputError, match="the kind ssp packs a System"):
        build("Air_pTX", tmp_path, kinds=["ssp"])


def test_an_fmu_cannot_be_fused(lag, tmp_path):
    with pytest.raises(InputError, match=r"its part a is an FMU already.*--kind ssp"):
        build(System(name="Plant", parts={"a": lag()}), tmp_path)


def test_another_tools_package(theirs, table):
    assert schema_problems(FOREIGN.encode()) == []
    done = run(theirs(), table(time=[0, 1], u=[-272.15, -271.15]))
    assert done.result.outputs["y"] == pytest.approx([70, 130])
    assert done.result.outputs["inner.b.x"] == pytest.approx([1, 4 - 3 / np.e], rel=1e-3)
    assert [w.rpartition(": ")[2] for w in done.warnings] == ["a.v."]
    done = run(theirs(), step=1, settings={"u": "1K", "gain": 3, "a.v": 1})
    assert done.result.time.tolist() == [1, 2, 3]
    assert done.result.outputs["y"][0] == pytest.approx(100)
    assert done.result.outputs["a.x"][-1] == pytest.approx(1 - np.exp(-2 / 60))


def test_units_are_not_converted_where_a_package_says_so(theirs, table):
    package = theirs('startConnector="u"', 'suppressUnitConversion="true" startConnector="u"')
    assert run(package, table(time=[0], u=[1])).result.outputs["y"] == pytest.approx([70])


def test_a_value_for_no_variable_is_pointed_out(theirs):
    warnings = run(theirs('target="a.tau"', 'target="a.tua"'), step=1).warnings
    assert "match no variable, and are ignored: a.tua" in " ".join(warnings)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "<ssd:Elements>",
            '<ssd:Elements><ssd:SignalDictionaryReference name="bus"/>',
            "SignalDictionaryReference",
        ),
        ('a.fmu"', 'a.fmu" type="application/x-ssp-package"', "type application/x-ssp-package"),
        ('"ModelExchange"', '"ScheduledExecution"', "implementation ScheduledExecution"),
        ('"ModelExchange"', '"CoSimulation"', "does not offer CoSimulation"),
        (
            'LinearTransformation factor="3"',
            "IntegerMappingTransformation",
            "IntegerMappingTransformation",
        ),
        ('prefix="b."', 'sourceBase="component"', 'sourceBase="component"'),
        ('prefix="b."', 'type="text/cdf"', "type text/cdf"),
        ('<ssc:Real unit="K"/>', '<ssc:Real/><ssc:Dimension size="2"/>', "arrays"),
        ('<ssc:Real unit="K"/>', "<ssc:Clock/>", "clocks"),
        (
            '"k" kind="parameter"',
            '"k" kind="calculatedParameter"',
            "calculatedParameter connector a.k",
        ),
        ('version="1.0" name="Theirs"', 'version="3.0" name="Theirs"', "version '3.0'"),
        ("resources/a.fmu", "../a.fmu", "not a file in the package"),
        ("resources/a.fmu", "file:a.fmu", "not a file in the package"),
        ("resources/a.fmu", "resources/c.fmu", "'resources/c.fmu' is not in the package"),
        ("resources/a.fmu", "SystemStructure.ssd", "SystemStructure.ssd is not an FMU"),
        (
            '"k" kind="parameter"',
            '"kk" kind="parameter"',
            "a.kk is no parameter of a.fmu. Did you mean k?",
        ),
        ('endConnector="k"', 'endConnector="u"', "a.u is fed twice"),
        ('endConnector="k"', 'endConnector="y"', "both give a value"),
        ('endConnector="k"', 'endConnector="z"', "a.z, which is no connector"),
        ('value="7"', 'value="7" unit="K"><', "not well-formed"),
        ('value="4"', 'value="four"', "'four', which is no finite number"),
        ('Real unit="K"', 'Real unit="Pa"', "differ in dimension"),
    ],
)
def test_what_is_not_honoured_is_refused_by_name(theirs, old, new, words):
    with pytest.raises(InputError, match=r"Theirs\.ssp: ") as caught:
        run(theirs(old, new))
    assert words in str(caught.value)


def test_a_package_is_unpacked_with_the_guards_of_an_fmu(theirs):
    with pytest.raises(InputError, match="escapes the unpack folder"):
        run(theirs(**{"../outside.txt": ""}))
