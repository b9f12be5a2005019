import subprocess
import sys
from importlib.metadata import version

import pytest

import mediafmu
from build_scripts.commands.run import run


def test_every_name_is_there():
    assert all(getattr(mediafmu, name) for name in dir(mediafmu))
    assert (mediafmu.run, mediafmu.__version__) == (run, version("mediafmu"))
    with pytest.raises(AttributeError, match="nothing"):
        mediafmu.nothing  # noqa: B018


def test_declaring_a_block_loads_nothing_heavy():
    code = "import sys; from mediafmu import Block, Inlet, blocks; blocks(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "casadi", "fmpy", "build_scripts"} & set(loaded)
