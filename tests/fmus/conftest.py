from contextlib import ExitStack

import pytest

from build_scripts.errors import FmuError
from build_scripts.host import Instance, open_archive


class Driver(Instance):
    """An instance whose variables are read by name."""

    def __getitem__(self, name):
        variables = [v for v in self.archive.description.modelVariables if v.name == name]
        return self.signals(variables).get()[0]

    def reference(self, name):
        return next(
            v.valueReference for v in self.archive.description.modelVariables if v.name == name
        )

    def failure(self, action):
        """The message of an action that must fail."""
        with pytest.raises(FmuError) as caught, self.failures():
            action()
        return str(caught.value), caught.value.__cause__.status

    def state_call(self, name, *arguments):
        """FMPy spells the state functions differently for FMI 2 and 3."""
        method = next(n for n in dir(self.fmu) if n.lower() == f"{name}fmustate")
        return getattr(self.fmu, method)(*arguments)


@pytest.fixture
def instantiate(fmu):
    with ExitStack() as stack:

        def new(block, kind, interface="CoSimulation", *, initialize=True):
            path = fmu(block, kind) if isinstance(block, str) else block
            archive = stack.enter_context(open_archive(path))
            driver = stack.enter_context(Driver(archive, interface))
            if initialize:
                driver.initialize(0.0, {})
            return driver

        yield new
