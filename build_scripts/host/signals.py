"""Variables as the columns of a table: one for each scalar, and for each element of an array."""

import itertools
from collections.abc import Sequence
from ctypes import c_double, c_float, c_uint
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
        enumeration = "Int64" if fmi_version == 3 else "Integer"
        groups: dict[str, list[Any]] = {}
        for variable in variables:
            kind = enumeration if variable.type == "Enumeration" else variable.type
            groups.setdefault(kind, []).append(variable)
        self.names = [name for group in groups.values() for name in by_column(group)]
        self._groups = [
            (_Reals if kind in REAL_TYPES else _Group)(fmu, fmi_version, kind, group)
            for kind, group in groups.items()
        ]

    def get(self) -> list[Any]:
        values: list[Any] = []
        for group in self._groups:
            values += group.get()
        return values

    def set(self, values: Sequence[Any]) -> None:
        first = 0
        for group in self._groups:
            group.set(values[first : first + group.count])
            first += group.count


class _Group:
    """The variables of one type."""

    def __init__(self, fmu: Any, fmi_version: int, kind: str, variables: list[Any]) -> None:
        self.fmu, self.kind, self.count = fmu, kind, len(by_column(variables))
        self.references = [variable.valueReference for variable in variables]
        self.size = (self.count,) if fmi_version == 3 else ()  # only FMI 3 has arrays

    def get(self) -> list[Any]:
        values = getattr(self.fmu, f"get{self.kind}")(self.references, *self.size)
        return [_from_fmi(self.kind, value) for value in values]

    def set(self, values: Sequence[Any]) -> None:
        converted = [_to_fmi(self.kind, value) for value in values]
        getattr(self.fmu, f"set{self.kind}")(self.references, converted)


class _Reals(_Group):
    """Keeps its C arrays. FMPy would make them anew for each call, which costs more than a step."""

    def __init__(self, fmu: Any, fmi_version: int, kind: str, variables: list[Any]) -> None:
        super().__init__(fmu, fmi_version, kind, variables)
        self.buffer = ((c_float if kind == "Float32" else c_double) * self.count)()
        references = (c_uint * len(variables))(*self.references)
        self.arguments = (fmu.component, references, len(references), self.buffer, *self.size)
        self.getter, self.setter = (
            getattr(fmu, f"fmi{fmi_version}{verb}{kind}") for verb in ("Get", "Set")
        )

    def get(self) -> list[Any]:
        self.getter(*self.arguments)
        return self.buffer[:]

    def set(self, values: Sequence[Any]) -> None:
        self.buffer[:] = values
        self.setter(*self.arguments)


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
