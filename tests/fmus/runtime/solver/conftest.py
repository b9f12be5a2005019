from pathlib import Path

import pytest

from build_scripts.host import Experiment

PROBLEMS = Path(__file__).with_name("problems.py")


@pytest.fixture
def started(instantiate):
    """An instance of one of the problems, ready to step."""

    def start(name, kind, interface="CoSimulation", *, time=0.0, tolerance=None, **values):
        instance = instantiate(f"{PROBLEMS}:{name}", kind, interface, initialize=False)
        instance.initialize(time, values, Experiment(tolerance=tolerance))
        return instance

    return start
