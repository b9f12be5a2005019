"""Lays out the picture of a run."""

from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import dates, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ..errors import InputError
from ..support.files import whole_file
from ..support.phrases import counted
from . import Subject, plot_format
from .psychrometric_chart import draw_chart
from .time_series import air_points, draw_bands, draw_panel, panels

_STYLE: Any = {
    "font.size": 9.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "text.parse_math": False,  # a $ in a name is text
    "svg.hashsalt": "mediafmu",
}


def save_figure(run: Subject, path: Path) -> None:
    file_format, air = plot_format(path), None if run.show else air_points(run)
    shown, left_out = panels(run, is_air=air is not None)
    if not shown:
        raise InputError(f"Cannot draw {path}: {run.title} has no numeric variable.")
    with rc_context(_STYLE):
        heights = [panel.height for panel in shown]
        size = (14.0, 7.0) if air else (10.0, 1.2 + (1.5 if len(shown) > 2 else 2.5) * sum(heights))
        figure = Figure(figsize=size, layout="constrained")
        grid = figure.add_gridspec(1, 2 if air else 1)
        rows = grid[0].subgridspec(len(shown), 1, height_ratios=heights)
        column = rows.subplots(sharex=True, squeeze=False)[:, 0]
        x = _time_axis(run, column[-1])
        for axes, panel in zip(column, shown, strict=True):
            (draw_bands if panel.has_bands else draw_panel)(axes, x, panel, run)
        if air:
            draw_chart(figure.add_subplot(grid[1]), *air)
        remark = f" (without {counted(left_out, 'further variable')})" if left_out else ""
        figure.suptitle(f"{run.title}{remark}", fontweight="bold")
        figure.align_ylabels(column)
        with whole_file(path) as scratch:
            figure.savefig(scratch, format=file_format, dpi=120)


def _time_axis(run: Subject, axes: Axes) -> NDArray[np.float64]:
    """Label the axis, and give each row's place on it."""
    table = run.table
    time, span = table.time, table.time[-1] - table.time[0]
    if not table.has_time:
        axes.set_xlabel("Row")
        return time + 1.0
    if table.origin is None:
        units = (("d", 86400.0), ("h", 3600.0), ("min", 60.0))
        unit, seconds = next((unit for unit in units if span >= 4 * unit[1]), ("s", 1.0))
        axes.set_xlabel(f"Time ({unit})")
        return time / seconds
    # A typical weather year has no year of its own, so none is shown.
    locator = dates.AutoDateLocator(maxticks=13)  # type: ignore[no-untyped-call]
    formats = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%S.%f"]
    zeros = ["%Y", "%b", "%d %b", "%d %b", "%H:%M", "%H:%M"]
    formatter = dates.ConciseDateFormatter(locator, None, formats, None, zeros, show_offset=False)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(formatter)
    first_day = float(dates.date2num(table.origin))  # type: ignore[no-untyped-call]
    return first_day + time / timedelta(days=1).total_seconds()
