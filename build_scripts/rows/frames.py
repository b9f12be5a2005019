"""A result as a DataFrame."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..host import Result
from ..inputs.formats.frames import FIRST_LINE
from .feed import Feed

if TYPE_CHECKING:
    import pandas


def to_frame(feed: Feed, result: Result) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError:
        raise InputError("to_frame() needs pandas: pip install pandas") from None

    index = _index(feed, result)
    columns = {name: _typed(x) for name, x in (result.inputs | result.outputs).items()}
    if index.name != "time" and not (feed.frame and feed.frame.time is not None):
        columns = {"time": result.time} | columns
    return pandas.DataFrame(columns, index)


def _index(feed: Feed, result: Result) -> "pandas.Index[Any]":
    import pandas

    given = feed.frame.index if feed.frame else None
    if given is not None and not feed.has_added_rows:
        rows = feed.table.lines - FIRST_LINE
        return given if np.array_equal(rows, np.arange(len(given))) else given[rows]
    elapsed = pandas.to_timedelta(result.time, "s").round("us")
    if isinstance(given, pandas.TimedeltaIndex):
        return elapsed.rename(given.name)
    if isinstance(given, pandas.DatetimeIndex):
        return (given[[0, -1]].min() + elapsed).rename(given.name)
    if feed.table.origin is not None:
        return (pandas.Timestamp(feed.table.origin) + elapsed).rename("time")
    return pandas.Index(result.time, name="time")


def _typed(column: NDArray[Any]) -> Any:
    """Booleans and integers get a type of their own, which allows a gap."""
    import pandas

    if column.dtype != object:
        return column
    return pandas.array(column.tolist()) if None in column else np.array(column.tolist())
