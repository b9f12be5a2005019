import pytest

from build_scripts.host import Experiment


@pytest.fixture
def started(instantiate, request):
    """An instance of one of the problems beside the test, ready to step."""

    def start(name, kind, interface="CoSimulation", *, time=0.0, tolerance=None, **values):
        block = f"{request.path.with_name('problems.py')}:{name}"
        instance = instantiate(block, kind, interface, initialize=False)
        instance.initialize(time, values, Experiment(tolerance=tolerance))
        return instance

    return start
