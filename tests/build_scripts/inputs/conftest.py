import pytest

from build_scripts.errors import InputError
from build_scripts.inputs import Wanted, read_inputs

UNITS = {"p": "Pa", "T": "K", "T_dew": "K", "T_wet": "K", "phi": "1", "X": "kg/kg", "W": "kg/kg"}
UNITS |= {"h": "J/kg", "s": "J/(kg.K)", "d": "kg/m3"}


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file. `wanted` is a list, or our inputs' names in one string."""

    def read(content, wanted="p T phi", name="data.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        if isinstance(wanted, str):
            wanted = [Wanted(name, UNITS[name]) for name in wanted.split()]
        return read_inputs(path, wanted, **options)

    return read


@pytest.fixture
def refusal(read):
    """The message with which a file is refused."""

    def refusal(*arguments, **options):
        with pytest.raises(InputError) as caught:
            read(*arguments, **options)
        return str(caught.value)

    return refusal
