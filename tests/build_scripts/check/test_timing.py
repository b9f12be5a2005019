"""The thermostat switches at 100, 300, 500 s and so on, and 1e-6 K moves that by 1e-4 s."""

import pytest

from build_scripts.check.compare.against_file import against_file
from build_scripts.check.findings import Finding
from build_scripts.check.options import Options
from build_scripts.host import open_archive
from mediafmu import Block, System, Variable, check, run

on_and_between_rows = pytest.mark.parametrize("step", [50, 70])


@pytest.fixture
def passes(thermostat, tmp_path):
    def verdict(step, interface="CoSimulation", only=(), edit=str, **changes):
        run(thermostat(), step=step, stop=980, interface=interface).write(
            path := tmp_path / "r.csv"
        )
        path.write_text(edit(path.read_text()))
        with open_archive(thermostat(**changes)) as archive:
            events = against_file(archive, path, Options(interface=interface, only=only))
            (finding,) = [event for event in events if isinstance(event, Finding)]
        return finding.status == "passed"

    return verdict


@on_and_between_rows
@pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])
@pytest.mark.parametrize("only", [(), ["on"], ["Q"], ["T"]])
@pytest.mark.parametrize("shift", [-1e-6, -1e-12, 1e-6])
def test_a_switch_may_move_by_a_hair(passes, step, interface, only, shift):
    assert passes(step, interface, only, low=19 + shift)


@on_and_between_rows
@pytest.mark.parametrize(
    "change",
    [
        {"low": 18.99},
        {"low": 19.01},
        {"low": 0},
        {"high": 50},
        {"power": 3000.1},
        {"rate": 0.0100001},
    ],
)
def test_any_other_change_fails(passes, step, change):
    assert not passes(step, **change)


@pytest.mark.parametrize("name", ["on", "Q"])
def test_a_jump_that_is_late_by_less_than_a_row_fails(passes, name):
    assert not passes(50, only=[name], low=18.99)


def test_a_small_difference_away_from_a_switch_fails(passes):
    def edit(text):
        assert ",20.0,0.0,0\n" in text.partition("\n400.0,")[2]
        before, row, after = text.partition("\n400.0,")
        return before + row + after.replace(",20.0,", ",20.00001,", 1)

    assert not passes(50, edit=edit)


@pytest.mark.slow
def test_the_table_tells_of_it_and_no_time_tolerance_allows_none(thermostat):
    old, new = thermostat(), thermostat(low=19 - 1e-6)
    report = check(new, old)
    assert report.passed, report.faults()
    assert "a switch that has moved by about 0.05 s" in report.checks[0].findings[1].summary
    assert not check(new, old, time_tolerance=0)


def test_a_probe_that_trips_the_thermostat_blames_no_other_input(thermostat, statuses):
    report = check(thermostat(low=19.995))
    assert report.passed, report.faults()
    assert statuses(report)["Dependencies, Co-Simulation"] == "skipped"


@pytest.mark.slow
def test_our_own_switch_may_move_by_a_hair(tmp_path):
    def room(offset):
        """It warms and cools by 0.01 K/s, so that each switch falls on a row."""
        air = Block(
            name="Air",
            inputs=[Variable("warm", "1", start=False)],
            states=[Variable("T", "K", start=293)],
            outputs=[Variable("T_read", "K")],
            equations=lambda warm, T: {"der_T": 0.01 - 0.02 * warm, "T_read": T + offset},
        )
        return System(
            name="Room",
            parts={"air": air, "stat": "Hysteresis"},
            settings={"stat.uLow": 292, "stat.uHigh": 294},
            connections=[("air.T_read", "stat.u"), ("stat.y", "air.warm")],
        )

    rows = {"step": 50, "stop": 1000}
    run(room(0), **rows).write(reference := tmp_path / "reference.csv")
    for report in (
        check(room(0)),
        check(room(-1e-6), reference, only="air.T"),
        check(room(1e-6), room(0), only="air.T", **rows),
    ):
        assert report.passed, report.faults()
    assert not check(room(0.01), reference, only="air.T").passed
