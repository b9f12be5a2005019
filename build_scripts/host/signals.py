"""Variables as the columns of a table: one for each scalar, and for each element of an array."""

import itertools
from collections.abc import Sequence
from typing import Any

REAL_TYPES = ("Real", "Float32", "Float64")
TEXT_TYPES = ("String", "Binary")


def column_names(variable: Any) -> list[str]:
    """`y` for a scalar; `y[1]`, `y[2]`, … or `y[1,1]`, … for an array of FMI 3."""
    if not variable.shape:
        return [variable.name]
    indices = itertools.product(*(range(1, size + 1) for size in variable.shape))
    return [f"{variable.name}[{','.join(map(str, index))}]" for index in indices]


def by_column(variables: Sequence[Any]) -> dict[str, Any]:
    return {name: variable for variable in variables for name in column_names(variable)}


def attribute(variable: Any, name: str) -> Any:
    """An attribute such as `unit` or `nominal`, from the variable or else its declared type."""
    value = getattr(variable, name)
    return value if value not in (None, False) else getattr(variable.declaredType, name, value)


class Signals:
    """Gets or sets a fixed list of variables, with one FMI call for each type among them.

    Values are in the order of `names`: floats, ints, bools, or text, with binary data in hex.
    """

    def __init__(self, fmu: Any, fmi_version: int, variables: Sequence[Any]) -> None:
        self._fmu, self._fmi_version = fmu, fmi_version
        enumeration = "Int64" if fmi_version == 3 else "Integer"
        groups: dict[str, list[Any]] = {}
        for variable in variables:
            kind = enumeration if variable.type == "Enumeration" else variable.type
            groups.setdefault(kind, []).append(variable)
        self.names = [name for group in groups.values() for name in by_column(group)]
        self._groups = [
            (kind, [v.valueReference for v in group], len(by_column(group)))
            for kind, group in groups.items()
        ]

    def get(self) -> list[Any]:
        values: list[Any] = []
        for kind, references, count in self._groups:
            arguments = (references, count) if self._fmi_version == 3 else (references,)
            got = getattr(self._fmu, f"get{kind}")(*arguments)
            values += got if kind in REAL_TYPES else [_from_fmi(kind, value) for value in got]
        return values

    def set(self, values: Sequence[Any]) -> None:
        first = 0
        for kind, references, count in self._groups:
            part = values[first : first + count]
            first += count
            given = part if kind in REAL_TYPES else [_to_fmi(kind, value) for value in part]
            getattr(self._fmu, f"set{kind}")(references, given)


def _from_fmi(kind: str, value: Any) -> Any:
    if kind == "Boolean":
        return value not in (0, b"\0")
    if kind == "Binary":
        return (value or b"").hex()
    if kind == "String":
        return value.decode(errors="replace") if isinstance(value, bytes) else value or ""
    return value


def _to_fmi(kind: str, value: Any) -> Any:
    if kind in TEXT_TYPES:
        return bytes.fromhex(value) if kind == "Binary" else value
    return bool(value) if kind == "Boolean" else int(value)
