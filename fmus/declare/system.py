"""The declaration of a system: its parts, their settings and their connections."""

import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from . import names
from .block import Block
from .problems import Declared, refuse


def _folder_of_caller() -> Path:
    frame = sys._getframe(2)  # above this function and the dataclass's __init__
    return Path(frame.f_globals.get("__file__", "notebook")).absolute().parent


@dataclass(frozen=True, kw_only=True)
class System(Declared):
    """Parts that are connected, to be built into one FMU or run together.

    A part is a block's name, a `Block`, a `System`, `FILE.py:NAME`, the path of an FMU, or a
    function, whose arguments are its inputs and whose keys are its outputs.
    A connection goes from an output to an input: two ports, or two variables. A name with no
    part is an input (on the left) or an output (on the right) of the system.

    `settings` gives parameters their start, and makes inputs constant. Every other open input,
    and every parameter and output, belongs to the system as `part.name`.
    """

    name: str
    description: str = ""
    parts: Mapping[str, "str | os.PathLike[str] | Block | System | Callable[..., object]"]
    settings: Mapping[str, float | str] = field(default_factory=dict)
    connections: Sequence[tuple[str, str]] = ()
    folder: Path = field(default_factory=_folder_of_caller, repr=False)
    """Where the paths of parts start: the folder of the declaring file."""

    def __post_init__(self) -> None:
        refuse(self._problems(), f"System {self.name!r}")

    def _problems(self) -> Iterator[str]:
        """Faults of form. What needs the parts' variables is checked when they are wired."""
        if not (isinstance(self.name, str) and names.is_plain(self.name)):
            yield "its name must be letters, digits and underscores, and start with a letter"
        if names.NOT_IN_XML.search(self.description):
            yield "its description holds a control character, which XML cannot carry"
        if not (isinstance(self.parts, Mapping) and self.parts):
            yield 'parts must be a dict such as {"room": "Air_volume"}'
        for name, part in self.parts.items():
            if not (isinstance(name, str) and names.is_plain(name)) or name == "time":
                yield f"{name!r} cannot name a part: use letters, digits and _, and not 'time'"
            if not (isinstance(part, str | os.PathLike | System) or callable(part)):
                yield (
                    f"the part {name} must be a block's name, a Block, a System, a function or "
                    f"the path of an FMU, and not {part!r}"
                )
        if not (isinstance(self.settings, Mapping) and all(type(x) is str for x in self.settings)):
            yield 'settings must be a dict such as {"room.V": 60, "room.T_start": "20degC"}'
        if not isinstance(self.connections, list | tuple):
            yield 'connections must be a list such as [("heater.outlet", "room.inlet")]'
        for pair in self.connections:
            if not (isinstance(pair, list | tuple) and list(map(type, pair)) == [str, str]):
                yield f'the connection {pair!r} must be a pair such as ("room.T", "pi.T")'
