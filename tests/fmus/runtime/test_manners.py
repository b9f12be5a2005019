"""What importers rely on, beyond the numbers: statuses, the log, placeholders and the stop time."""

import re
import zipfile
from ctypes import byref

import pytest
from fmpy import calloc, extract, fmi2, fmi3, free, read_model_description
from fmpy.fmi1 import FMICallException
from fmpy.logging import addLoggerProxy

from build_scripts.host import Experiment

KINDS = ["python", "fmi1", "fmi2", "fmi3"]
every_kind = pytest.mark.parametrize("kind", KINDS)
since_fmi2 = pytest.mark.parametrize("kind", ["python", "fmi2", "fmi3"])
compiled = pytest.mark.parametrize("kind", ["fmi2", "fmi3"])
OK, WARNING, DISCARD, ERROR = range(4)
T, X, H = 1001, 1002, 3001


class Bare:
    """Air_pTX through FMPy alone, with the status and the category of each message."""

    def __init__(self, path, folder, *, model_exchange=False, logging=False):
        description, self.log = read_model_description(path), []
        names = (description.guid, extract(path, folder), "Air_pTX")
        names = dict(zip(("guid", "unzipDirectory", "modelIdentifier"), names, strict=True))
        if description.fmiVersion == "3.0":
            self.fmu = (fmi3.FMU3Model if model_exchange else fmi3.FMU3Slave)(**names)
            self.fmu.instantiate(loggingOn=logging, logMessage=self.receive)
            self.set, self.get = self.fmu.setFloat64, self.fmu.getFloat64
        else:
            self.callbacks = callbacks = fmi2.fmi2CallbackFunctions()
            types = dict(callbacks._fields_)
            callbacks.logger = self.logger = types["logger"](self.receive)
            callbacks.allocateMemory = types["allocateMemory"](calloc)
            callbacks.freeMemory = types["freeMemory"](free)
            addLoggerProxy(byref(callbacks))
            self.fmu = (fmi2.FMU2Model if model_exchange else fmi2.FMU2Slave)(**names)
            self.fmu.instantiate(callbacks=callbacks, loggingOn=logging)
            self.set, self.get = self.fmu.setReal, self.fmu.getReal
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()
        if model_exchange:
            self.fmu.enterContinuousTimeMode()

    def receive(self, *arguments):
        *_, status, category, message = arguments
        self.log.append((status, (category or b"").decode(), message.decode()))

    def status_of(self, action):
        statuses = []
        self.fmu.fmiCallLogger = statuses.append
        try:
            action()
        except FMICallException as error:
            return error.status
        return OK if statuses[-1].endswith("OK") else WARNING

    def categories_after_a_warning_and_an_error(self):
        for values in ([293.15, 0.02], [20.0, 0.01]):
            self.set([T, X], values)
            self.status_of(lambda: self.get([H]))
        return [category for _, category, _ in self.log if category]


@pytest.fixture
def bare(fmu, tmp_path):
    hosts = []

    def new(kind, **options):
        hosts.append(Bare(fmu("Air_pTX", kind), tmp_path / str(len(hosts)), **options))
        return hosts[-1]

    yield new
    for host in hosts:
        host.fmu.freeInstance()


@since_fmi2
def test_a_warning_is_logged_and_returns_ok(bare, kind):
    air = bare(kind, logging=True)
    air.set([X], [0.02])
    assert air.status_of(lambda: air.get([H])) == OK
    ((status, category, message),) = air.log
    assert (status, category, "supersaturated" in message) == (WARNING, "logStatusWarning", True)


@since_fmi2
def test_a_category_tells_from_when_until_when_outputs_are_kept(bare, kind):
    air = bare(kind, logging=True)
    for value in (0.0, 300.0):
        air.set([T], [value])
        air.get([H])
    assert [entry[:2] for entry in air.log] == [(WARNING, "logKeptOutputs"), (OK, "logKeptOutputs")]


@compiled
def test_the_cause_of_a_discard_is_logged_as_a_warning(bare, kind):
    air = bare(kind, model_exchange=True)
    air.set([T], [500.0])
    assert air.status_of(lambda: air.get([H])) == DISCARD
    assert air.log == [(WARNING, "logStatusDiscard", "T = 500 K is above its maximum of 423.15 K.")]
    # FMI 2 does not list this function among those that may discard.
    slope = air.status_of(lambda: air.fmu.getDirectionalDerivative([H], [T], [1.0]))
    assert slope == {"fmi2": ERROR, "fmi3": DISCARD}[kind]


@compiled
def test_errors_are_logged_though_the_host_did_not_ask(bare, kind):
    assert "logStatusError" in bare(kind).categories_after_a_warning_and_an_error()


@since_fmi2
@pytest.mark.parametrize("asked", [[], ["logStatusWarning"], ["logStatusError"]])
def test_a_host_gets_the_categories_that_it_turns_on(bare, kind, asked):
    air = bare(kind)
    air.fmu.setDebugLogging(bool(asked), asked)
    assert air.categories_after_a_warning_and_an_error() == asked
    assert any("T = 20 K" in message for *_, message in air.log) == ("logStatusError" in asked)


@compiled
def test_turning_one_category_off_leaves_the_others(bare, kind):
    air = bare(kind, logging=True)
    air.fmu.setDebugLogging(False, ["logStatusWarning"])
    assert air.categories_after_a_warning_and_an_error() == ["logStatusError"]


@every_kind
def test_zeros_at_the_start_time_are_placeholders(instantiate, kind):
    air = instantiate("Air_pTX", kind, initialize=False)
    air.initialize(100.0, {"T": 300.0})
    h = air["h"]
    air.set({"T": 0.0, "p": 0.0, "X": 0.0})
    assert air["h"] == h
    air.step(100, 101)
    assert air["h"] == h
    (warning,) = air.warnings
    assert "Is it connected?" in warning
    air.set({"T": 0.0, "p": 1e5})
    for action in (lambda: air["h"], lambda: air.step(101, 102)):
        assert air.failure(action)[0] == "T = 0 K is below its minimum of 200 K. Is it connected?"
    air.set({"T": 273.15})
    assert air["h"] == 0


@every_kind
def test_a_placeholder_serves_for_one_step_only(instantiate, kind):
    air = instantiate("Air_pTX", kind)
    air.set({"T": 0.0})
    air.step(0, 1)
    assert "T = 0 K" in air.failure(lambda: air.step(1, 2))[0]


@every_kind
@pytest.mark.parametrize(
    ("values", "phrase"),
    [({"T": 1e-9}, "T = 1e-09 K"), ({"T": 0.0, "X": 8.0}, "X = 8"), ({"T_max": 0.0}, "of 0 K")],
)
def test_any_other_invalid_value_fails_at_the_start_time(instantiate, kind, values, phrase):
    air = instantiate("Air_pTX", kind)
    air.set(values)
    for action in (lambda: air["h"], lambda: air.step(0, 1)):
        assert phrase in air.failure(action)[0]


@every_kind
def test_a_step_past_the_stop_time_fails(instantiate, kind):
    air = instantiate("Air_pTX", kind, initialize=False)
    air.initialize(0.0, {}, Experiment(stop=0.3))
    air.fmu.doStep(0.1, 0.2)  # which ends past 0.3 by its rounding
    assert "past the stop time of 0.3 s" in air.failure(lambda: air.fmu.doStep(0.3, 0.1))[0]


def test_configuration_mode_is_accepted(instantiate):
    air = instantiate("Air_pTX", "fmi3", initialize=False)
    air.fmu.enterConfigurationMode()
    air.set({"T_max": 300.0})
    air.fmu.exitConfigurationMode()
    air.initialize(0.0, {})
    assert (air["T_max"], air["h"]) == pytest.approx((300, 45300.945))


@every_kind
def test_an_archive_carries_its_licences_and_needs_no_tool(fmu, kind):
    with zipfile.ZipFile(fmu("Air_pTX", kind)) as archive:
        licence = archive.read("documentation/licenses/license.txt").decode()
        assert b"needsExecutionTool" not in archive.read("modelDescription.xml")
        if kind == "python":
            assert b"Python 3.11" in archive.read("documentation/externalDependencies.txt")
    holders = ["the mediafmu contributors", "NTNU" if kind == "python" else "Zig contributors"]
    for holder in holders + ["Modelica Association Project"] * (kind != "fmi1"):
        assert re.search(rf"(?i)Copyright[^=]{{0,120}}{holder}", licence)
