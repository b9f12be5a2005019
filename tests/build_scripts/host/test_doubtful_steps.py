"""Co-Simulation that gives wrong values with the status OK."""

import re

import numpy as np
import pytest

from mediafmu import System, run

HOURS = 3600.0 * np.arange(8)


@pytest.fixture
def hourly(table):
    supply = {"fluPor[1].m_flow": 0.2, "fluPor[1].forward.T": 300.0, "fluPor[2].m_flow": -0.2}
    supply |= {"fluPor[2].forward.T": 290.0} | {f"fluPor[{i}].forward.X_w": 0.01 for i in (1, 2)}
    return table(time=HOURS, **{n: [x] * len(HOURS) for n, x in (supply | {"TOut": 290}).items()})


@pytest.mark.slow
def test_openmodelicas_fmu_runs_in_model_exchange(zone_fmu, hourly):
    done = run(zone_fmu, hourly, notify=(notes := []).append)
    exact = run(zone_fmu, hourly, interface="ModelExchange")
    assert done.result.outputs["TAir"].tolist() == exact.result.outputs["TAir"].tolist()
    assert ("Model Exchange" in notes[0], done.warnings) == (True, [])


@pytest.mark.slow
def test_its_euler_step_is_warned_of_unless_it_is_short(zone_fmu, hourly):
    (warning,) = run(zone_fmu, hourly, interface="CoSimulation").warnings
    assert re.search(r"line 3: TAir is .* unstable .* 3600 s. Give --interface me", warning)
    assert run(zone_fmu, hourly, interface="CoSimulation", step=10).warnings == []


@pytest.mark.slow
def test_an_unknown_makers_swings_are_looked_into(zone_fmu, hourly, repack):
    def disguise(text):
        text = re.sub("<ModelExchange.*</ModelExchange>", "", text, flags=re.DOTALL)
        return text.replace("OpenModelica", "Another")

    (warning,) = run(repack(zone_fmu, {"modelDescription.xml": disguise}), hourly).warnings
    assert re.search(r"TAir is .* with half the step.* Give a shorter --step", warning)


def test_swings_that_are_real_give_no_warning(lag, table):
    assert run(lag(), table(time=range(8), u=[0] * 8, v=[0, 9] * 4)).warnings == []


@pytest.fixture
def clock(other_binary, repack):
    description = """<fmiModelDescription fmiVersion="3.0" modelName="Clock" instantiationToken="">
        <CoSimulation modelIdentifier="clock" canHandleVariableCommunicationStepSize="true"
            fixedInternalStepSize="0.25"/>
        <ModelVariables><Float64 name="t" valueReference="1" causality="output"/></ModelVariables>
        <ModelStructure><Output valueReference="1"/></ModelStructure></fmiModelDescription>"""
    return repack(None, {"modelDescription.xml": description, **other_binary("clock", 3)})


def test_a_system_keeps_to_the_internal_step_of_a_part(clock, lag):
    system = System(
        name="Plant",
        parts={"clock": clock, "a": lag(takes_slopes=True)},
        settings={"a.u": 0},
        connections=[("clock.t", "a.v")],
    )
    done = run(system, stop=4, step=2)
    time = done.result.time
    assert done.result.outputs["a.x"] == pytest.approx(time - 1 + np.exp(-time), abs=1e-9)
    assert done.warnings == []


def test_a_step_that_falls_short_is_told_with_one_that_fits(clock):
    (warning,) = run(clock, stop=1.8, step=0.6).warnings
    assert re.match(r"At 0.6 s: The FMU got only to 0.5 s.* multiples of 0.25 s", warning)
    assert run(clock, stop=1.5, step=0.5).warnings == []
