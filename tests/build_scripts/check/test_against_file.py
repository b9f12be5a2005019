import fmpy
import pytest
from fmpy.util import read_csv, write_csv

from build_scripts.check import check
from build_scripts.commands.run import run
from build_scripts.errors import InputError


@pytest.fixture
def inputs(tmp_path):
    (path := tmp_path / "in.csv").write_text("time,u\n0,1\n0.5,2\n1,\n1.5,-1\n2,3\n")
    return path


@pytest.fixture
def reference(tank, inputs, tmp_path):
    """reference(edit) gives a stored run, with a parameter and a row that lacks its input."""

    def file(edit=lambda text: text):
        run(tank(), inputs, settings={"k": 0.25}).write(path := tmp_path / "ref.csv")
        path.write_text(edit(path.read_text()))
        return path

    return file


def without_column(index):
    def edit(text):
        rows = [line.split(",") for line in text.splitlines()]
        return "".join(",".join(row[:index] + row[index + 1 :]) + "\n" for row in rows)

    return edit


def test_a_stored_run_passes_with_its_parameters_and_says_what_it_skipped(tank, reference, inputs):
    for input_file in (None, inputs):
        report = check(tank(), reference(), input_file)
        assert report.passed, report.faults()
        assert "Parameters: k = 0.25." in report.checks[0].notes
        assert "Rows that lack an input, and so are not compared: 1." in report.checks[0].notes


def test_set_supplies_what_the_reference_lacks(tank, reference):
    bare = reference(without_column(6))
    assert not check(tank(), bare)
    assert check(tank(), bare, settings={"k": "0.25"})


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda text: "", "It is empty"),
        (lambda text: text.splitlines(keepends=True)[0], "It has no rows"),
        (lambda text: text[:-2], "may be cut short"),
        (lambda text: text + "3,1\n", "Line 7 has 2 cells"),
        (lambda text: text.replace("square", "level"), "more than one column for level"),
        (lambda text: text.replace(",k", ",kk"), "no variable for the column kk"),
        (lambda text: text.replace(",4.0,", ",four,"), "'four' is no Real value for square"),
        (lambda text: text.replace(",4.0,", ",nan,"), "expected nan, got 4.0"),
        (lambda text: text.replace(",4.0,", ",inf,"), "expected inf, got 4.0"),
        (lambda text: text.replace(",4.0,", ",,"), "square is empty at time 0.5 s"),
        (lambda text: text.replace("0.5,2.0,", "0.5,,"), "though an input is missing"),
        (lambda text: text.replace("0.25\n", "0.3\n", 1), "k must have the same value"),
        (lambda text: text.replace("\n0.5,", "\n7,"), "never decrease"),
        (lambda text: "time,u\n0,1\n", "no variable to compare"),
        (lambda text: "time,u,level,square,trace,open\n0,,,,,\n", "Every row lacks an input"),
        (without_column(3), "no column for square"),
    ],
)
def test_a_faulty_reference_fails(tank, reference, edit, words):
    report = check(tank(), reference(edit))
    assert report.exit_status == 1
    assert words in report.faults()


def test_a_reference_cut_at_a_line_end_fails_when_the_input_is_known(tank, reference, inputs):
    short = reference(lambda text: "".join(text.splitlines(keepends=True)[:-1]))
    assert "It has 4 rows, up to 1.5 s" in check(tank(), short, inputs).faults()


@pytest.mark.parametrize(("fault", "word"), [("nan", "nan"), ("infinite", "inf")])
def test_a_value_that_is_not_finite_fails_even_against_itself(tank, tmp_path, fault, word):
    run(tank(fault)).write(path := tmp_path / "ref.csv")
    for against in (path, tank(fault), None):
        report = check(tank(fault, rows=0), against, interface="cs")
        assert report.exit_status == 1
        assert f"got {word}, and a" in report.faults() or f"square is {word}" in report.faults()


def test_a_subset_is_compared_on_request_and_the_rest_is_named(tank, reference):
    for choice in ({"ignore": ["square"]}, {"only": ["level", "trace", "open"]}):
        report = check(tank(), reference(without_column(3)), **choice)
        assert report.passed, report.faults()
        assert "Left out on request: square." in report.checks[0].notes
    assert not check(tank(), reference(), only=["level", "rate"])
    assert not check(tank(), reference(), ignore=["level", "square", "trace", "open"])


def test_a_tolerance_for_one_variable_leaves_the_others_tight(tank, reference):
    assert check(tank("trace"), reference(), rtol={"trace": 2e-6})
    assert not check(tank("trace"), reference(), rtol=[1.0, "trace=5e-7"], atol="level=1")


@pytest.mark.parametrize(
    "options",
    [
        {"rtol": -1},
        {"atol": "nan"},
        {"atol": "level=inf"},
        {"rtol": "levle=1"},
        {"rtol": "u=1"},
        {"rtol": [1, 2]},
        {"only": ["levle"]},
        {"time_tolerance": float("nan")},
        {"timeout": 0},
        {"settings": {"k": 1}},
        {"against": "absent.csv"},
    ],
)
def test_bad_usage_is_an_error(tank, options):
    with pytest.raises(InputError):
        check(tank(), **options)


def test_a_time_tolerance_admits_a_late_event_and_nothing_else(tank):
    def passes(fault, name, seconds):
        return check(tank(fault), tank(), only=[name], time_tolerance=seconds).passed

    assert passes("late", "open", 0.25)
    assert not passes("late", "open", 0.125)
    assert not passes("trace", "trace", 0.25)


def fmpy_result(archive, path, interface, table=None, **options):
    signals = None if table is None else read_csv(table)
    write_csv(path, fmpy.simulate_fmu(archive, fmi_type=interface, input=signals, **options))
    return path


@pytest.mark.parametrize(
    ("interface", "words"), [("CoSimulation", "each row lags"), ("ModelExchange", "no lag")]
)
@pytest.mark.parametrize("has_states", [True, False])
def test_results_of_fmpy_pass(tank, fmu, tmp_path, interface, words, has_states):
    archive, name = (tank(), "u") if has_states else (fmu("Air_pTphi", "fmi3"), "T")
    (table := tmp_path / "in.csv").write_text(f"time,{name}\n0,280\n0.7,300\n2,290\n")
    path = tmp_path / "out.csv"
    report = check(archive, fmpy_result(archive, path, interface, table), table)
    assert report.passed, report.faults()
    assert words in " ".join(report.checks[0].notes)
    report = check(archive, path)
    assert not report.passed
    assert "stay at their start values" in " ".join(report.checks[0].notes)
    assert check(archive, fmpy_result(archive, path, interface))


def test_model_exchange_does_not_excuse_a_broken_co_simulation(tank, tmp_path):
    path = fmpy_result(tank(), tmp_path / "out.csv", "CoSimulation")
    assert check(tank(), path, rtol=1e-6)
    assert not check(tank("step"), path, rtol=1e-6)


def test_no_solver_excuses_a_nan(tank, reference, statuses):
    assert "with Euler" in check(tank(), reference()).checks[0].findings[-1].summary
    report = check(tank("exchange leaky"), reference())
    assert statuses(report)["ref.csv, Model Exchange"] == "skipped"
    assert "They differ in level by " in report.checks[0].findings[-1].summary
    assert "got nan" in check(tank("exchange nan"), reference()).faults()


@pytest.mark.slow
def test_a_limit_of_the_solver_does_not_fail_the_fmu(tank, tmp_path, statuses):
    (table := tmp_path / "in.csv").write_text("time,u\n0,1\n2,3\n")
    fault = "restless"
    run(tank(fault), table).write(path := tmp_path / "ref.csv")
    for report in (check(tank(fault), path), check(tank(fault), tank(fault), table)):
        assert list(statuses(report).values())[-2:] == ["passed", "skipped"], report.faults()
    assert not check(tank(fault), path, made_with="ModelExchange")


def test_a_result_of_fmpy_by_eulers_method(tank, tmp_path):
    path = fmpy_result(tank(), tmp_path / "out.csv", "ModelExchange", solver="Euler")
    report = check(tank(), path, made_with="ModelExchange")
    assert report.passed, report.faults()
    assert not check(tank("trace"), path, made_with="ModelExchange")


def test_a_mistyped_option_is_named(tank):
    with pytest.raises(TypeError, match="no option 'rtoll'"):
        check(tank(), rtoll=1e-3)


def test_a_result_of_fmpy_must_reach_the_end_of_the_input(tank, tmp_path):
    (table := tmp_path / "in.csv").write_text("time,u\n0,1\n2,3\n")
    path = fmpy_result(tank(), tmp_path / "out.csv", "CoSimulation", table, stop_time=1.5)
    assert "It stops at 1.5 s" in check(tank(), path, table).faults()
    assert "ends at 1.5 s, before" in " ".join(check(tank(), path).checks[0].notes)


@pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])
def test_a_jump_in_the_input_and_a_column_that_it_lacks(fmu, tmp_path, statuses, interface):
    archive = fmu("Air_pTphi", "fmi2")
    (table := tmp_path / "in.csv").write_text("time,T\n0,280\n2.5,285\n2.5,300\n9,290\n")
    report = check(archive, fmpy_result(archive, tmp_path / "out.csv", interface, table), table)
    assert list(statuses(report).values()) == ["passed"] * 2, report.faults()
    assert report.checks[0].notes[-1].endswith("start values, as nothing gives them: p, phi.")


def test_an_input_file_that_gives_no_input_is_bad_input(tank, reference, tmp_path):
    (table := tmp_path / "other.csv").write_text("time,flow\n0,1\n2,3\n")
    report = check(tank(), reference(), table)
    assert report.exit_status == 2
    assert "no column for u" in report.faults()
