"""Events of another maker's FMU, whose temperature is a triangle wave."""

import numpy as np
import pytest

from mediafmu import FmuError, run


def test_a_switch_every_ten_seconds_runs_in_rows_of_an_hour(thermostat):
    result = run(thermostat(rate=0.2), interface="me", step=3602, stop=7204).result
    assert result.event_times == pytest.approx(np.arange(5, 7204, 10))
    assert result.outputs["T"] == pytest.approx([20, 19.6, 19.2])


@pytest.mark.parametrize(
    ("low", "high", "words"),
    [(19, 19 + 1e-13, "chatters"), (19, 19 + 1e-8, "chatters"), (19, 18, "does not come to rest")],
)
def test_endless_events_fail_with_their_time(thermostat, low, high, words):
    with pytest.raises(FmuError, match=rf" (100|99\.9999)[.\d]* s.*{words}"):
        run(thermostat(low, high), interface="me", step=3600, stop=86400)


@pytest.mark.parametrize("interface", ["cs", "me"])
@pytest.mark.parametrize("interpolate", ["hold", "linear"])
def test_a_boolean_input_holds_and_acts_in_its_row(thermostat, table, interface, interpolate):
    rows = table(time=[0, 150, 200, 250], enabled=[1, 1, "false", 0], shift=[0] * 4, gain=[0] * 4)
    outputs = run(thermostat(), rows, interface=interface, interpolate=interpolate).result.outputs
    assert outputs["on"].tolist() == [False, True, False, False]
    assert outputs["T"] == pytest.approx([20, 19.5, 20, 19.5])


def test_a_row_on_a_time_event_is_after_it(tank):
    assert run(tank(), interface="me", step=0.5, stop=1).result.outputs["open"].tolist() == [
        0,
        0,
        1,
    ]


@pytest.mark.parametrize("interface", ["cs", "me"])
@pytest.mark.parametrize("interpolate", ["ends", "hold", "linear"])
def test_our_fmu_remembers_an_input_that_lasts_no_time(fmu, table, interface, interpolate):
    rows = table(time=[0, 10, 10, 10, 20], u=[0.5, 0.5, 2, 0.5, 0.5])
    options = {"settings": {"uLow": 0, "uHigh": 1}, "interface": interface}
    done = run(fmu("Hysteresis"), rows, interpolate=interpolate, **options)
    assert done.result.outputs["y"].tolist() == [False, False, True, True, True]
