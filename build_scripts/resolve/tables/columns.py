"""Reads every numeric column of a file, and gives each a name and an SI unit."""

import keyword
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fmus.declare.table import TIME
from fmus.declare.units import BASE_UNITS, parse_unit
from media import quantities as q
from media.quantities import Quantity

from ...errors import InputError
from ...host.columns import Reals
from ...inputs import Wanted, read_inputs
from ...inputs.columns.headings import Heading
from ...inputs.columns.matching import mapped_columns, only_column
from ...inputs.reading import number_columns
from ...inputs.values.units import stated_unit
from ...support.phrases import identifier

MOST_VALUES = 1_000_000

_WEATHER = (q.p, q.T, q.phi_liquid.but(name="phi", added_in=""), q.T_dew)
_SI = ("1", "K", "Pa", "W", "J", "kg/s", "m3/s", "W/m2", "J/m2", "J/kg", "W/K", "m/s", "kg/m3", "V")


@dataclass(frozen=True)
class Rows:
    file: str
    time: Reals
    columns: dict[Quantity, Reals]
    is_weather: bool
    warnings: list[str]


def read_table(path: Path, reading: Mapping[str, Any]) -> Rows:
    mapping = dict(reading.get("mapping", {}))
    of_time = {"mapping": {TIME: mapping[TIME]} if TIME in mapping else {}}
    headings, is_weather = number_columns(path, **{**reading, **of_time})
    if is_weather:  # whose humidity is over liquid water
        outputs = {q.phi_liquid.name if v.name == "phi" else v.name: v for v in _WEATHER}
    else:
        outputs = _outputs(headings, mapping)
    if not outputs:
        raise InputError(f"{path} has no column of numbers beside the time.")
    wanted = [Wanted(name, v.unit or None) for name, v in outputs.items()]
    table = read_inputs(path, wanted, **{**reading, "mapping": mapping})
    if not table.has_time or table.time[0] == table.time[-1]:
        raise InputError(
            f"{path} needs rows at two times or more. Name its time with --map time=COLUMN, or "
            "give --time-step."
        )
    if (count := len(table.time) * len(outputs)) > MOST_VALUES:
        raise InputError(
            f"{path} has {count:,} values, and a table may have {MOST_VALUES:,}. Give it to "
            "`run` instead."
        )
    for name, column in table.columns.items():
        if not np.isfinite(column).all():
            line = table.lines[np.isfinite(column).argmin()]
            raise InputError(
                f"{path}, line {line}: {outputs[name].name} has no value, and a table needs one in "
                "every row."
            )
    columns = {v: table.columns[name] for name, v in outputs.items()}
    return Rows(path.name, table.time, columns, is_weather, table.warnings)


def _outputs(headings: list[Heading], mapping: dict[str, str]) -> dict[str, Quantity]:
    """By name. `mapping` gains the column of each."""
    named: dict[Heading, tuple[str, str | None]] = {}
    for name, text in mapping.items():
        if name != TIME:
            found, unit = mapped_columns(text, headings)
            named[only_column(found, name, text, headings)] = name, unit
    outputs: dict[str, Quantity] = {}
    for heading in headings:
        own, written = _name_and_unit(heading)
        own = own.replace("ß", "ss")  # which has no accent to drop
        name, unit = named.get(heading, (identifier(own, f"column{heading.index + 1}"), None))
        while heading not in named and (name in (*mapping, TIME) or keyword.iskeyword(name)):
            name += "_"
        written = unit or written
        if written and not stated_unit(written):
            raise InputError(
                f"The column {heading.title} has the unknown unit {written!r}. Give its unit as "
                f"in --map '{name}=#{heading.index + 1}:UNIT', with 1 for none."
            )
        mapping.setdefault(name, f"#{heading.index + 1}" + (f":{written}" if written else ""))
        outputs[name] = Quantity(name, _si_unit(written), heading.text)
    return outputs


def _name_and_unit(heading: Heading) -> tuple[str, str | None]:
    """A last word with no brackets is a unit only if it can be nothing else, as in `T_degC`."""
    for unit in ("K", "Pa", "W", "kg/s", "m3/s", "W/m2"):
        name, written = heading.reading_for(unit)
        if name != heading.name and written and (len(written) > 1 or unit == "K"):
            return name, written
    return heading.name, heading.unit or heading.legend_unit or None


def _si_unit(written: str | None) -> str:
    standard = stated_unit(written) if written else None
    if standard is None:
        return ""
    exponents = parse_unit(standard).exponents
    for unit in _SI:
        if parse_unit(unit).exponents == exponents:
            return "kg/kg" if unit == "1" and "g/" in standard else unit
    return ".".join(
        f"{x}{n if n != 1 else ''}" for x, n in zip(BASE_UNITS, exponents, strict=True) if n
    )
