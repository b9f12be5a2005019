"""Generated blocks and systems, in OpenModelica."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import mediafmu
from build_scripts.targets.modelica.omc import ModelicaError
from build_scripts.targets.modelica.printing import expressions
from fmus.catalogue import blocks_of, components_of
from fmus.library.controls import CONTROLS
from media import Air
from media.ops import log, maximum, sqrt, where
from mediafmu import Block, System, Variable

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[4]
PROBLEMS = ROOT / "tests/fmus/runtime/events/problems.py"
UNKNOWNS = ROOT / "tests/fmus/runtime/unknowns/problems.py"
air = Air()


def side_by_side(parts):
    """One system, so that OpenModelica compiles once."""
    return System(name="All", parts={f"part{i}": x for i, x in enumerate(parts)}, connections=[])


def at(columns, name, times):
    """The values after any event at those times."""
    return columns[name][np.searchsorted(columns["time"], np.add(times, 1e-9)) - 1]


@pytest.mark.parametrize(
    "parts",
    [
        pytest.param([*blocks_of("Air"), *blocks_of("Water")], id="states"),
        pytest.param([*components_of("Air")], id="air"),
        pytest.param([*components_of("Water")], id="water"),
        pytest.param(["RealAir_pTphi", "RealWater_pT", "PropyleneGlycolWater_ph"], id="real"),
        pytest.param([*CONTROLS], id="controls"),
    ],
)
def test_the_catalogue_agrees_with_python(proven, parts):
    assert proven(side_by_side(parts)) < 1e-10


def test_a_wrong_file_does_not_get_its_name(proven, monkeypatch, tmp_path):
    monkeypatch.setitem(expressions._INFIX, "sub", (" + ", expressions.Binding.SUM))
    block = Block(
        name="Less",
        inputs=[Variable("u", "1", start=3)],
        outputs=[Variable("y", "1")],
        equations=lambda u: {"y": u - 1},
    )
    with pytest.raises(ModelicaError, match=r"Less gives y = 4\.0 in OpenModelica .* give 2\.0"):
        proven(block)
    assert not list(tmp_path.rglob("*.mo"))


def test_forward_backward_in_a_loop_and_under_der(written, simulated):
    found = simulated(
        """
        Air_pTphi forward(p=101325, T=293.15 + 10*time, phi=0.5);
        Real rate = der(forward.T_wet);
        Air_pTphi dry(p=101325, T=300, phi=0);
        Air_pTphi backward(p=101325, T=303.15, phi=phi);
        Air_pTphi looped(p=101325, T=320 - looped.h/3000, phi=0.4);
        Air_pTphi heated(p=101325, T=T, phi=0.3);
        Real phi(start=0.5), T(start=290, fixed=true, stateSelect=StateSelect.always);
        equation
        backward.T_wet = 292 + 5*time;
        der(heated.h) = 5000;
        """,
        written("Air_pTphi"),
    )

    def of(name, T, phi):
        return air.convert(p=101325.0, T=T, phi=phi)[name]

    time = found["time"]
    T = 293.15 + 10 * time
    assert found["forward.T_wet"] == pytest.approx(of("T_wet", T, 0.5), rel=1e-12)
    slope = (of("T_wet", T + 1e-3, 0.5) - of("T_wet", T - 1e-3, 0.5)) / 2e-3
    assert found["rate"] == pytest.approx(10 * slope, rel=1e-7)
    assert of("T_wet", 303.15, found["phi"]) == pytest.approx(292 + 5 * time, rel=1e-10)
    assert found["looped.T"] == pytest.approx(320 - of("h", found["looped.T"], 0.4) / 3000)
    assert of("h", found["T"], 0.3) == pytest.approx(of("h", 290.0, 0.3) + 5000 * time, rel=1e-7)


def test_the_psychrometer_of_the_manual(written, simulated, manual):
    found = simulated(f"{manual('modelica')[1]} Psychrometer it;", written("Air_pTphi"), 60, 30)
    state = air.convert(p=101325.0, T=298.15 + found["time"] / 60, phi=found["it.phi"])
    assert state["T_wet"] == pytest.approx(292.15, rel=1e-10)


def test_a_state_out_of_range_stops_with_our_message(written, simulated):
    message = r"T = 373\.\d+ K is above its maximum of 373\.15 K"
    with pytest.raises(ModelicaError, match=message):
        simulated("Tank tank(Q_heater=4e4);", written(f"{ROOT}/examples/tank.py:Tank"), 900, 1)


def test_a_branch_that_is_not_taken_may_be_invalid(written, simulated):
    def equations(u):
        both = log(u)
        return {"y": where(u > 0, both + sqrt(u) + 1 / u, 7) + where(u > 0.5, both, 0)}

    inputs, outputs = [Variable("u", "1", start=1)], [Variable("y", "1")]
    block = Block(name="Branch", inputs=inputs, outputs=outputs, equations=equations)
    found = simulated("Branch it(u=floor(time) - 1);", written(block), stop=3.5, step=0.5)
    expected = [7, 7, 2, 2 * np.log(2) + np.sqrt(2) + 0.5]
    assert at(found, "it.y", [0.5, 1.5, 2.5, 3.5]) == pytest.approx(expected, rel=1e-14)


def test_keywords_stay_names_and_text_stays_text(proven, tmp_path):
    text = '<html>"; end model; \\ // ünï\n*/'
    part = Block(
        name="model",
        description=text,
        inputs=[Variable("flow", "kg/s", text, start=2, min=0), Variable("abs", "1", start=-1)],
        parameters=[Variable("end", "1", start=3), Variable("Real", "1", start=0.5)],
        states=[Variable("der", "1", start=1)],
        discrete=[Variable("when", "1", start=False)],
        outputs=[Variable("output", "kg/s"), Variable("sqrt", "1"), Variable("RealInput", "1")],
        equations=lambda flow, abs, end, Real, der, when: {
            "output": flow * sqrt(end) * Real,
            "sqrt": np.fabs(abs) + when,
            "RealInput": der,
            "der_der": -der / 60,
            "next_when": der < 0.9,
        },
    )
    inner = System(name="block", parts={"loop": part}, connections=[("loop.output", "final")])
    outer = System(
        name="class",
        description=text,
        parts={"inner": inner, "outer": part},
        connections=[("inner.final", "outer.flow"), ("input", "outer.abs")],
        settings={"inner.loop.end": 4},
    )
    assert proven(outer) < 1e-10
    source = " ".join((tmp_path / "modelica" / "class.mo").read_text("utf-8").split())
    assert "'outer'.'flow'" in source
    assert r'" <html>\"; end model; \\ // ünï */"' in source


def test_a_table_carries_its_data(written, simulated, table):
    file = table(time=[0, 10, 25, 40], a=[1, 3, 2, 1])
    ways = ("linear", "hold", "ends")
    parts = {way: mediafmu.table(file, interpolate=way, repeat=True) for way in ways}
    files = written(System(name="Tables", parts=parts, connections=[]))
    file.unlink()
    found, times = simulated("Tables it;", files, stop=70, step=1), [5, 16, 31, 45, 56]
    assert at(found, "it.linear.a", times) == pytest.approx([2, 2.6, 1.6, 2, 2.6])
    assert list(at(found, "it.hold.a", times)) == [1, 3, 2, 1, 3]
    assert list(at(found, "it.ends.a", times)) == [3, 2, 1, 3, 2]


def test_a_table_that_ends_is_proven_up_to_its_end(proven):
    assert proven(mediafmu.table(ROOT / "examples" / "summer_day.csv")) < 1e-10


def test_connections_convert_units_and_booleans(proven):
    warm = Block(
        name="Warm",
        inputs=[Variable("t", "degC", start=20), Variable("on", "1", start=True)],
        parameters=[Variable("twice", "1", start=False)],
        outputs=[Variable("Q", "kW"), Variable("is_hot", "1", start=False)],
        equations=lambda t, on, twice: {  # with a guard, so that a function takes the Booleans
            "Q": maximum(on * where(twice, 2, 1) / t, 0),
            "is_hot": t > 25,
        },
    )
    system = System(
        name="Mixed",
        parts={"tank": "Water_volume", "warm": warm, "stat": "Hysteresis", "lag": "Lag"},
        connections=[
            ("tank.T", "warm.t"),
            ("stat.y", "warm.on"),
            ("warm.Q", "tank.Q_flow"),
            ("warm.is_hot", "lag.u"),
        ],
        settings={"warm.twice": True},
    )
    assert proven(system) < 1e-10


def test_resets_and_samples(written, simulated):
    files = written(f"{PROBLEMS}:Ball", f"{PROBLEMS}:Sampled")
    found = simulated("Ball ball; Sampled sampled;", files, stop=2.6, step=0.01)
    landings = found["time"][1:][np.diff(found["ball.bounces"]) > 0]
    assert landings == pytest.approx([1, 2, 2.5], abs=1e-6)
    assert at(found, "sampled.sampler.y", [0.05, 0.37, 2.55]) == pytest.approx([0, 0.3, 2.5])


def test_the_tool_solves_for_unknowns(written, simulated):
    files = written(*(f"{UNKNOWNS}:{name}" for name in ("Pipe", "Chain", "Decay", "Relay")))
    body = """
    Pipe pipe(Re=1e5), backward(Re=Re);
    Chain chain(u=3, unused=0);
    Decay decay;
    Relay relay;
    Real Re(start=1e5);
    equation
    backward.f = 0.03;
    """
    found = {name: x[-1] for name, x in simulated(body, files, stop=5, step=0.1).items()}
    assert found["pipe.f"] == pytest.approx(0.01799, abs=1e-5)  # a smooth pipe in Moody's chart
    assert found["Re"] == pytest.approx(2.51 * 10 ** (0.5 / 0.03**0.5) / 0.03**0.5, rel=1e-9)
    assert [found[f"chain.{x}"] for x in ("x", "y", "z", "far")] == pytest.approx([2, 1, 1, 300])
    assert found["decay.y"] == pytest.approx(1 / 6, rel=1e-7)
    assert found["relay.flips"] == 4  # at 1, 3, 5 and 7 times ln 2


def test_a_switch_on_an_unknown_is_proven(proven):
    assert proven(f"{UNKNOWNS}:Wave") < 1e-10


def test_rounding_in_a_stiff_rate_is_no_fault(proven):
    block = Block(
        name="Stiff",
        states=[Variable("T", "K", start=300)],
        equations=lambda T, time: {"der_T": 1e4 * (300 + time / 3000 - T) / 7},
    )
    assert proven(block) < 1e-5


def test_a_wrong_residual_does_not_get_its_name(proven, monkeypatch):
    monkeypatch.setitem(expressions._INFIX, "mul", ("*1.001*", expressions.Binding.PRODUCT))
    with pytest.raises(ModelicaError, match=r"Pipe gives res_f = 0\.0 in OpenModelica"):
        proven(f"{UNKNOWNS}:Pipe")


def test_the_heated_room_matches_dymola(written, simulated, shared):
    dymola = np.genfromtxt(shared / "dynamic" / "heated_room.csv", delimiter=",", names=True)
    files = written(f"{ROOT}/examples/heated_room.py:HeatedRoom")
    found = simulated("HeatedRoom it;", files, stop=dymola["time"][-1], step=4, tolerance=1e-9)
    T = np.interp(dymola["time"], found["time"], found["it.room.T"])
    assert pytest.approx(dymola["T"], abs=2e-5) == T


def test_the_thermostat_switches_as_our_fmu_does(written, simulated, need):
    need("pyenergyplus")
    from pyenergyplus.dataset import weather_files

    room_in = runpy.run_path(ROOT / "examples" / "thermostat.py")["room_in"]
    system, hours = room_in(weather_files["usa_il_chicago"]), np.arange(73) * 3600.0
    ours = mediafmu.run(system, stop=hours[-1], step=3600).result.outputs
    found = simulated("Thermostat it;", written(system), stop=hours[-1], step=3600)
    assert ours["meter.starts"][-1] > 100
    assert list(at(found, "it.meter.starts", hours)) == list(ours["meter.starts"])
    assert at(found, "it.meter.since", hours) == pytest.approx(ours["meter.since"], abs=0.05)
