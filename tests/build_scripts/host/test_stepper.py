"""The stepper on other makers' FMUs, with the needs and habits that the standard allows them."""

import numpy as np
import pytest

from mediafmu import FmuError, InputError, check, run

FIXED_STEP = ('StepSize="true"', 'StepSize="false"')


@pytest.fixture
def rows(tmp_path):
    def write(text):
        (tmp_path / "in.csv").write_text(text.replace(" ", "\n") + "\n")
        return tmp_path / "in.csv"

    return write


def with_variable(declaration):
    return ("</ModelVariables>", declaration + "</ModelVariables>")


def test_model_exchange_gives_each_of_uneven_rows_its_own_value(tank, rows):
    done = run(tank("decaying"), rows("time,u 0,0 0.5,0 1,0 2.5,0 50,0"), interface="me")
    expected = 2 * np.exp(-done.result.time)
    assert done.result.outputs["level"] == pytest.approx(expected, rel=1e-4, abs=1e-6)


def test_model_exchange_stops_at_an_event(tank):
    result = run(tank(), interface="me", step=0.4, stop=2).result
    assert result.time == pytest.approx([0, 0.4, 0.8, 1.2, 1.6, 2])
    expected = 2 * np.exp(-0.5 * np.maximum(result.time - 1, 0))
    assert result.outputs["level"] == pytest.approx(expected, rel=1e-4)


def test_with_no_file_the_rows_are_those_of_the_default_experiment(tank):
    assert run(tank()).result.time.tolist() == [row / 8 for row in range(17)]


def test_a_fixed_step_is_kept_between_the_rows(tank, rows):
    level = run(tank("fixed", FIXED_STEP), rows("time,u 0,0 0.5,0")).result.outputs["level"]
    assert level[-1] == pytest.approx(2 * (1 - 0.125 * 0.5) ** 4)
    with pytest.raises(InputError, match=r"0\.3.*0\.125|0\.125.*0\.3"):
        run(tank("fixed", FIXED_STEP), rows("time,u 0,0 0.3,0"))


def test_the_fmu_is_told_the_stop_time(tank, rows):
    assert len(run(tank("needs a stop"), rows("time,u 0,0 1,0")).result.time) == 2


def test_a_repeated_time_never_gets_after_a_set(tank, rows):
    result = run(tank("orderly"), rows("time,u 0,1 1,2 1,3 2,3")).result
    assert result.outputs["square"].tolist() == [1, 4, 9, 9]


def test_an_integer_that_is_too_large_is_refused(tank, rows):
    n = '<ScalarVariable name="n" valueReference="0" causality="input" variability="discrete">'
    archive = tank(edit=with_variable(n + '<Integer start="0"/></ScalarVariable>'))
    with pytest.raises(InputError, match=r"line 3.*2147483647"):
        run(archive, rows("time,u,n 0,0,1 1,0,3000000000"))


def test_a_negated_alias_has_the_other_sign(fmu, repack):
    alias = (
        '<ScalarVariable name="minus_p" valueReference="1000" causality="output" '
        'alias="negatedAlias"><Real/></ScalarVariable>'
    )
    edit = {"modelDescription.xml": lambda text: text.replace(*with_variable(alias))}
    archive = repack(fmu("Air_pTphi", "fmi1"), edit)
    assert run(archive, settings={"p": 9e4}, stop=1).result.outputs["minus_p"][-1] == -9e4


def test_a_structural_parameter_can_be_set(fmu, repack):
    def structural(text):
        head, name, tail = text.partition('name="T_max"')
        return head + name + tail.replace('"parameter"', '"structuralParameter"', 1)

    archive = repack(fmu("Air_pTphi", "fmi3"), {"modelDescription.xml": structural})
    with pytest.raises(FmuError, match="maximum of 280 K"):
        run(archive, settings={"T_max": 280, "T": 290}, stop=1)


def test_the_fmus_own_display_units_are_understood(tank, repack, rows):
    def with_ells(text):
        unit = '<Unit name="m"><DisplayUnit name="ell" factor="0.875"/></Unit>'
        return text.replace('<Unit name="m"/>', unit).replace('start="1"', 'start="1" unit="m"')

    archive = repack(tank(), {"modelDescription.xml": with_ells})
    assert run(archive, rows("time,u[ell] 0,7")).result.inputs["u"].tolist() == [8]


def test_a_failure_comes_with_the_reason_that_the_fmu_logs(tank):
    with pytest.raises(FmuError, match="the tank ran dry"):
        run(tank("dry"))


@pytest.mark.parametrize("fault", ["nan", "infinite"])
def test_an_output_that_is_not_finite_is_warned_of(tank, fault):
    (warning,) = run(tank(fault)).warnings
    assert "square" in warning


def test_an_fmu_with_no_outputs_is_warned_of(tank, repack):
    def without_outputs(text):
        before, after = text.split("<Outputs>")[0], text.split("</Outputs>")[1]
        return before.replace(' causality="output"', "") + after

    (warning,) = run(repack(tank(), {"modelDescription.xml": without_outputs})).warnings
    assert "--record" in warning


@pytest.mark.parametrize("kind", ["fmi2", "fmi3", "python"])
def test_a_placeholder_is_never_a_result(fmu, rows, kind):
    with pytest.raises(FmuError, match="T = 0 K"):
        run(fmu("Air_pTphi", kind), rows("p,T[K],phi 1e5,0,0.5"))


def test_only_a_variables_own_limit_moves_its_screening(tank, repack, rows):
    def with_limit(name):
        parameter = (
            f'<ScalarVariable name="{name}" valueReference="1" causality="parameter" '
            'variability="fixed"><Real start="250" unit="K"/></ScalarVariable>'
        )
        return lambda text: text.replace(*with_variable(parameter))

    def cold(name):
        return run(repacked(name), rows("time,u 0,20 1,21"), settings={name: 10}).result.inputs["u"]

    def repacked(name):
        limited = tank(edit=('start="1"', 'start="300" min="250" unit="K"'))
        return repack(limited, {"modelDescription.xml": with_limit(name)})

    assert cold("u_min").tolist() == [20, 21]
    with pytest.raises(InputError, match="degrees Celsius"):
        cold("Q_min")


@pytest.mark.parametrize("number", [int, np.int64, np.float32, np.float64])
def test_any_type_of_number_will_do(tank, rows, tmp_path, number):
    options = {"stop": number(2), "step": number(1), "settings": {"k": number(1)}}
    run(tank(), **options).write(path := tmp_path / "ref.csv")
    assert np.loadtxt(path, delimiter=",", skiprows=1)[:, [0, -1]].tolist() == [
        [0, 1],
        [1, 1],
        [2, 1],
    ]
    limits = dict.fromkeys(("rtol", "atol", "time_tolerance"), number(0)) | {"timeout": number(60)}
    assert check(tank(), path, interface="cs", **options, **limits)
    done = run(tank(), rows("u 1 -7 2"), time_step=number(2), missing=number(-7))
    assert (done.result.time.tolist(), np.isnan(done.result.inputs["u"][1])) == ([0, 2, 4], True)
