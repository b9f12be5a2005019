"""pytest loads this wherever mediafmu is installed, so it imports nothing heavy."""

import pytest

from . import testing


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("mediafmu").addoption(
        testing.UPDATE_OPTION,
        action="store_true",
        help="Write each reference of assert_matches_reference that is missing or differs.",
    )


def pytest_configure(config: pytest.Config) -> None:
    before = testing.updates_references
    testing.updates_references = config.getoption(testing.UPDATE_OPTION)
    config.add_cleanup(lambda: setattr(testing, "updates_references", before))
