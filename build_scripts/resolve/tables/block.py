"""The equations of a table."""

import math

import numpy as np

from fmus import Block
from media.limits import reject
from media.ops import Real, is_symbolic, where

from ...compiler.tracing.expressions import embedded
from ...compiler.tracing.operations import Data, folded
from ...errors import InputError
from ...host.columns import Reals
from .columns import Rows

_DAY = 86400.0
_YEARS = (365 * _DAY, 366 * _DAY)


def table_block(name: str, rows: Rows, interpolate: str, repeat: bool | float | None) -> Block:
    first, last, period = float(rows.time[0]), float(rows.time[-1]), _period(rows, repeat)
    # One row more ends the last interval: the first again, or the last once more.
    time = np.append(rows.time, first + period if period else last)
    values = np.array([np.append(x, x[0] if period else x[-1]) for x in rows.columns.values()])
    kept = _changing(time, values, interpolate)
    times, columns = Data(time[kept].tolist()), [Data(x[kept].tolist()) for x in values]
    slack = 1e-12 * max(abs(first), abs(last))

    def equations(time: Real) -> dict[str, Real]:
        if period:
            time = first + (time - first) % period
        else:
            reason = f"row of {rows.file}, at {{limit}}, and the table does not repeat"
            reject(time < first - slack, "time", time, "s", f"is before the first {reason}", first)
            reject(time > last + slack, "time", time, "s", f"is past the last {reason}", last)
        row = _of_data("row", times, time)
        start, end = (_of_data("lookup", times, row + step) for step in (0.0, 1.0))
        share = (time - start) / where(end == start, 1.0, end - start)
        results = {}
        for v, data in zip(rows.columns, columns, strict=True):
            earlier, later = (_of_data("lookup", data, row + step) for step in (0.0, 1.0))
            ways = {"hold": earlier, "ends": later, "linear": earlier + share * (later - earlier)}
            results[v.name] = ways[interpolate]
        return results

    span = f"repeated every {period:.15g} s" if period else f"from {first:.15g} to {last:.15g} s"
    return Block(
        name=name,
        description=f"The rows of {rows.file}, {span}, with the interpolation {interpolate}",
        outputs=[
            v.but(nominal=v.nominal or float(np.abs(x).max()) or 1.0)
            for v, x in rows.columns.items()
        ],
        equations=equations,
        start_time=0.0 if period or first <= 0.0 <= last else first,
    )


def _of_data(operation: str, data: Data, operand: Real) -> Real:
    if not is_symbolic(operand):
        return folded(operation, [operand], data)
    return embedded(
        lambda graph, nodes: [graph.make(operation, *nodes, literal=data)], [operand], 1
    )[0]


def _period(rows: Rows, repeat: bool | float | None) -> float:
    """In seconds, or 0 for a table that does not repeat."""
    span, gap = float(rows.time[-1] - rows.time[0]), float(rows.time[-1] - rows.time[-2])
    # Hourly rows from 00:00 to 23:00 are one day, though the last is an hour short of it.
    natural = span + gap if span % _DAY and not (span + gap) % _DAY else span
    if repeat is None:
        return natural if rows.is_weather and natural in _YEARS else 0.0
    if isinstance(repeat, bool):
        return natural if repeat else 0.0
    if not span <= repeat < math.inf:
        raise InputError(
            f"{rows.file} spans {span:.15g} s, so it cannot repeat every {repeat:.15g} s."
        )
    return float(repeat)


def _changing(time: Reals, values: Reals, interpolate: str) -> list[bool]:
    """The rows at which a value or its slope jumps, and those at the ends."""
    with np.errstate(all="ignore"):
        each = {
            "hold": values[:, :-1],
            "ends": values[:, 1:],
            "linear": np.diff(values) / np.diff(time),
        }
        intervals = each[interpolate]
        same = (intervals[:, 1:] == intervals[:, :-1]).all(axis=0) & np.isfinite(
            intervals[:, 1:]
        ).all(axis=0)
    return [True, *(~same[:-1]).tolist(), True, True]
