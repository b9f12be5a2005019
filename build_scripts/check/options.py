"""What the user asked of a check."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .tolerances import Tolerances

CO_SIMULATION, MODEL_EXCHANGE = "CoSimulation", "ModelExchange"
INTERFACE_TITLES = {CO_SIMULATION: "Co-Simulation", MODEL_EXCHANGE: "Model Exchange"}


@dataclass(frozen=True)
class Options:
    tolerances: Tolerances = field(default_factory=lambda: Tolerances({}, {}))
    input_file: Path | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    reading: Mapping[str, Any] = field(default_factory=dict)
    only: Collection[str] = ()
    ignore: Collection[str] = ()
    made_with: str | None = None

    def ignores(self, column: str) -> bool:
        return _is_among(column, self.ignore)

    def compares(self, column: str) -> bool:
        return not self.ignores(column) and (not self.only or _is_among(column, self.only))


def _is_among(column: str, names: Collection[str]) -> bool:
    """An array's name stands for each of its elements."""
    return column in names or (column.endswith("]") and column.rpartition("[")[0] in names)
