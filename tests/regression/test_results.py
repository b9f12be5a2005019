"""A change of any result shows here. To accept it: pytest --update-fmu-references"""

from pathlib import Path

import pytest

from build_scripts.testing import assert_matches_reference
from fmus.catalogue import DEFAULT_BLOCKS

REFERENCES = Path(__file__).parent / "references"


@pytest.mark.parametrize("block", [*DEFAULT_BLOCKS, "Air_junction"])
@pytest.mark.parametrize("kind", ["fmi2", "python"])
def test_results_stay_as_stored(fmu, block, kind):
    assert_matches_reference(fmu(block, kind), REFERENCES / f"{block}.csv")
