"""Gets and sets an FMU's variables, with one call for each type among them."""

from collections.abc import Callable, Sequence
from ctypes import byref, c_char, c_double, c_int, c_size_t, c_uint, c_void_p
from typing import Any

import numpy as np
from fmpy.model_description import ModelVariable
from numpy.typing import NDArray

from ...errors import InputError
from ..columns import REAL_TYPES, TEXT_TYPES, Reals, by_column, is_missing
from ..stepper import RowAction, Signals
from .binary import Binary
from .logs import WARNING

_C_TYPES = {"Real": "float64", "Integer": "int32"}
_BOOLEANS = {1: "int8", 2: "int32", 3: "uint8"}


def signals_of(binary: Binary, variables: Sequence[ModelVariable]) -> Signals:
    enumeration = "Int64" if binary.version == 3 else "Integer"
    by_type: dict[str, list[ModelVariable]] = {}
    for variable in variables:
        fmi_type = enumeration if variable.type == "Enumeration" else variable.type
        by_type.setdefault(fmi_type, []).append(variable)
    groups = [
        (_Texts if fmi_type in TEXT_TYPES else _Numbers)(binary, fmi_type, group)
        for fmi_type, group in by_type.items()
        if by_column(group)
    ]
    return groups[0] if len(groups) == 1 else _Mixed(groups)


def slope_setter(binary: Binary, inputs: Sequence[ModelVariable]) -> Callable[[Reals], None]:
    """For FMI 1 and 2. FMPy's own method for FMI 1 calls another function by mistake."""
    name, count, negated = "SetRealInputDerivatives", len(inputs), binary.archive.omissions.negated
    function, instance = binary.function(name), c_void_p(binary.fmu.component)
    references, values = (c_uint * count)(*(v.valueReference for v in inputs)), (c_double * count)()
    arguments = (instance, references, c_size_t(count), (c_int * count)(*[1] * count), values)
    signs = np.array([-1.0 if v.name in negated else 1.0 for v in inputs])

    def set_slopes(slopes: Reals) -> None:
        values[:] = (signs * slopes).tolist()
        if not 0 <= (status := function(*arguments)) <= WARNING:
            binary.fail(name, status)

    return set_slopes


class _Mixed(Signals):
    def __init__(self, groups: Sequence[Signals]) -> None:
        self.names = [name for group in groups for name in group.names]
        ends = np.cumsum([len(group.names) for group in groups]).tolist()
        self._parts = [
            (g, slice(end - len(g.names), end)) for g, end in zip(groups, ends, strict=True)
        ]

    def get(self) -> list[Any]:
        return [value for group, _ in self._parts for value in group.get()]

    def set(self, values: Sequence[Any]) -> None:
        for group, part in self._parts:
            group.set(values[part])

    def sender(self, columns: Sequence[NDArray[Any]]) -> RowAction:
        return _in_turn([group.sender(columns[part]) for group, part in self._parts])

    def receiver(self, rows: int) -> tuple[RowAction, list[NDArray[Any]]]:
        pairs = [group.receiver(rows) for group, _ in self._parts]
        return _in_turn([action for action, _ in pairs]), [x for _, some in pairs for x in some]


def _in_turn(actions: list[RowAction]) -> RowAction:
    def act(row: int) -> None:
        for action in actions:
            action(row)

    return act


class _Numbers(Signals):
    """The FMU reads and writes the rows of a NumPy table in place."""

    def __init__(self, binary: Binary, fmi_type: str, variables: list[ModelVariable]) -> None:
        columns = by_column(variables)
        self.names, self._binary, self._fmi_type = list(columns), binary, fmi_type
        is_boolean = fmi_type == "Boolean"
        self._dtype = (
            _BOOLEANS[binary.version] if is_boolean else _C_TYPES.get(fmi_type, fmi_type.lower())
        )
        self._references = (c_uint * len(variables))(*(v.valueReference for v in variables))
        negated = binary.archive.omissions.negated
        self._negated = [index for index, v in enumerate(columns.values()) if v.name in negated]
        self._row = np.zeros((1, len(columns)), self._dtype)
        self._get, self._set = self._caller("Get", self._row), self._caller("Set", self._row)

    def get(self) -> list[Any]:
        self._get(0)
        self._negate(self._row)
        return list((self._row != 0 if self._fmi_type == "Boolean" else self._row).tolist()[0])

    def set(self, values: Sequence[Any]) -> None:
        self._fill(self._row, [values])
        self._set(0)

    def sender(self, columns: Sequence[NDArray[Any]]) -> RowAction:
        table = np.column_stack(columns)
        typed, is_real = np.empty(table.shape, self._dtype), self._fmi_type in REAL_TYPES
        self._fill(typed, table if is_real else np.where(is_missing(table), 0, table).tolist())
        return self._caller("Set", typed)

    def receiver(self, rows: int) -> tuple[RowAction, list[NDArray[Any]]]:
        if self._negated or self._fmi_type == "Boolean":
            return super().receiver(rows)
        table = np.zeros((rows, len(self.names)), self._dtype)
        return self._caller("Get", table), list(table.T)

    def _fill(self, table: NDArray[Any], rows: Any) -> None:
        try:
            table[:] = rows
        except OverflowError as error:
            raise InputError(f"A value does not fit {' or '.join(self.names)}: {error}.") from None
        self._negate(table)

    def _negate(self, table: NDArray[Any]) -> None:
        if self._negated:
            values = table[:, self._negated]
            table[:, self._negated] = values == 0 if self._fmi_type == "Boolean" else -values

    def _caller(self, verb: str, table: NDArray[Any]) -> RowAction:
        binary, name, references = self._binary, verb + self._fmi_type, self._references
        function, instance = binary.function(name), c_void_p(binary.fmu.component)
        memory, stride = (c_char * table.nbytes).from_buffer(table.data), table[0].nbytes
        # Only FMI 3 takes the number of values. In C, one argument too many does no harm.
        count, size = c_size_t(len(references)), c_size_t(len(self.names))

        def call(row: int) -> None:
            status = function(instance, references, count, byref(memory, row * stride), size)
            if not 0 <= status <= WARNING:
                binary.fail(name, status)

        return call


class _Texts(Signals):
    def __init__(self, binary: Binary, fmi_type: str, variables: list[ModelVariable]) -> None:
        self.names, self._binary, self._fmi_type = list(by_column(variables)), binary, fmi_type
        self._references = [variable.valueReference for variable in variables]

    def get(self) -> list[Any]:
        size = [len(self.names)] if self._binary.version == 3 else []
        with self._binary.failures():
            values = getattr(self._binary.fmu, f"get{self._fmi_type}")(self._references, *size)
        if self._fmi_type == "Binary":
            return [(value or b"").hex() for value in values]
        return [x.decode(errors="replace") if isinstance(x, bytes) else x or "" for x in values]

    def set(self, values: Sequence[Any]) -> None:
        values = list(map(bytes.fromhex, values)) if self._fmi_type == "Binary" else values
        with self._binary.failures():
            getattr(self._binary.fmu, f"set{self._fmi_type}")(self._references, values)
