"""Pictures of a run. Only the modules within import Matplotlib."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..host import Result
from ..host.columns import Columns
from ..inputs import InputTable, Wanted


@dataclass(frozen=True)
class Subject:
    """What a picture shows."""

    title: str
    table: InputTable
    result: Result
    units: Mapping[str, tuple[str | None, str | None]]
    """For each column, its unit and the one to display it in."""

    conversions: Mapping[str, Wanted]
    states: Sequence[str]
    interpolate: str = "ends"
    show: Sequence[str] = ()
    """The names or patterns that the user has chosen."""

    @property
    def columns(self) -> Columns:
        return self.result.inputs | self.result.outputs


def plot_format(path: Path) -> str:
    """The format that a picture's name asks for."""
    if (suffix := path.suffix.lower()) not in (".png", ".svg", ".pdf"):
        raise InputError(f"Cannot draw {path}: its name must end in .png, .svg or .pdf.")
    return suffix[1:]
