"""Draws variables against time, in panels by their units."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from fmus.declare.units import UnitError, convert
from media.psychrometrics import to_dry_air

from ..inputs import Wanted
from . import Subject
from .choosing import chosen

Values = NDArray[np.float64]

_MOST_PANELS, _MOST_LINES, _MOST_POINTS = 6, 6, 20_000  # twice the first two for --show
_LEGEND_LETTERS = 100  # in a row, with 8 for each line's sample
_COLOURS = ("#c2410c", "#0f766e", "#1d4ed8", "#a21caf", "#4d7c0f", "#57534e")
_AIR_PANELS = {
    "Temperature": ("T", "T_wet", "T_dew"),
    "Relative humidity": ("phi",),
    "Humidity ratio": ("W",),
    "Enthalpy, per dry air": ("h_dry",),
}


@dataclass
class Panel:
    title: str
    unit: str
    lines: dict[str, Values]
    has_bands: bool = False
    """Whether its variables are Booleans."""

    @property
    def height(self) -> float:
        """As a share of the usual one."""
        return 0.1 + 0.16 * len(self.lines) if self.has_bands else 1.0


def air_points(run: Subject) -> tuple[Values, Values, Values] | None:
    """p, T and W of the valid rows in SI units, if the FMU is one of moist air."""
    columns = run.columns
    try:
        p, T, X = (
            convert(columns[name], run.units[name][0] or "", unit)
            for name, unit in (("p", "Pa"), ("T", "K"), ("X", "kg/kg"))
        )
    except (KeyError, UnitError):
        return None
    valid = (p > 0.0) & (T > 173.15) & (T < 600.0) & (X > -1e-4) & (X < 1.0)
    return (p[valid], T[valid], to_dry_air(X[valid])) if "phi" in columns and valid.any() else None


def panels(run: Subject, *, is_air: bool) -> tuple[list[Panel], int]:
    """A panel for each unit and one for the Booleans, and how many variables found no room."""
    columns = run.columns
    has_all = all(name in columns for names in _AIR_PANELS.values() for name in names)
    if is_air and has_all and not run.states:
        return [
            Panel(title, _shown(run, names[0])[0], {name: _shown(run, name)[1] for name in names})
            for title, names in _AIR_PANELS.items()
        ], 0
    names, room = chosen(run), 2 if run.show else 1
    by_unit: dict[str, Panel] = {}
    bands = Panel("", "", {}, has_bands=True)
    for name in names:
        unit, values = _shown(run, name)
        key = unit or name  # without a unit, nothing says that two variables belong together
        if name in run.conversions and run.conversions[name].kind == "boolean":
            panel = bands
        elif key in by_unit or len(by_unit) < room * _MOST_PANELS:
            panel = by_unit.setdefault(key, Panel("", unit, {}))
        else:
            continue
        if len(panel.lines) < room * _MOST_LINES:
            panel.lines[name] = values
    found = [panel for panel in (*by_unit.values(), bands) if panel.lines]
    return found, len(names) - sum(len(panel.lines) for panel in found)


def draw_bands(axes: Axes, x: Values, panel: Panel, run: Subject) -> None:
    """A strip for each Boolean, which is filled while it is true."""
    for i, (name, values) in enumerate(panel.lines.items()):
        ends_at_row = _between_rows(run, name) == "steps-pre"
        is_true = (values[1:] if ends_at_row else values[:-1]) == 1.0
        edges = x[np.flatnonzero(np.diff(is_true, prepend=False, append=False))]
        spans = list(zip(edges[::2], edges[1::2] - edges[::2], strict=True))
        axes.broken_barh([(x[0], x[-1] - x[0])], (i - 0.35, 0.7), color="#f3f4f6", linewidth=0)
        axes.broken_barh(spans, (i - 0.35, 0.7), color=_COLOURS[i % len(_COLOURS)], linewidth=0)
    axes.set_yticks(range(len(panel.lines)), list(panel.lines))
    axes.set_ylim(len(panel.lines) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.margins(x=0.0)


def draw_panel(axes: Axes, x: Values, panel: Panel, run: Subject) -> None:
    """Rows with no time are not joined."""
    # Every other line is dashed, so that it hides no equal one.
    handles, joined = [], run.table.has_time
    width = 0.5 if len(x) > 2000 else 1.3
    for i, (name, values) in enumerate(panel.lines.items()):
        handles += axes.plot(
            *_thinned(x, values),
            color=_COLOURS[i % len(_COLOURS)],
            drawstyle=_between_rows(run, name) if len(x) <= _MOST_POINTS else "default",
            linestyle=":" if i >= len(_COLOURS) else "--" if i % 2 and len(x) <= 2000 else "-",
            linewidth=width if joined else 0.0,
            marker="o" if len(x) < 50 or not joined else "",
            markersize=3.0 if len(x) < 2000 else 0.8,
        )
    title = panel.title or (next(iter(panel.lines)) if len(panel.lines) == 1 else "")
    unit = panel.unit.replace("degC", "°C").replace("degF", "°F").replace(".", "·")
    axes.set_ylabel(f"{title}\n({unit})" if title and unit else title or unit)
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.grid(color="#e5e7eb")
    axes.margins(x=0.0 if len(x) >= 50 else 0.02)
    if len(panel.lines) > 1:
        across = max(1, _LEGEND_LETTERS // (8 + max(map(len, panel.lines))))
        above = {"bbox_to_anchor": (0.0, 0.95), "ncols": across, "frameon": False}
        legend = axes.legend(handles, list(panel.lines), loc="lower left", **above)
        for line in legend.get_lines():
            line.set_linewidth(2.0)


def _between_rows(run: Subject, name: str) -> str:
    """Matplotlib's style. Inputs are drawn as the FMU got them, and whole numbers never slope."""
    is_input, is_whole = name in run.result.inputs, run.columns[name].dtype == object
    if is_input and run.interpolate == "ends" and (run.states or is_whole):
        return "steps-pre"
    return "steps-post" if is_whole or (is_input and run.interpolate == "hold") else "default"


def _shown(run: Subject, name: str) -> tuple[str, Values]:
    values = run.columns[name].astype(np.float64)
    unit, display = run.units[name]
    conversion = run.conversions.get(name, Wanted(name, unit))
    for own, factor, offset, is_inverse in conversion.display_units:
        if own == display:
            with np.errstate(divide="ignore"):
                scaled = factor / values if is_inverse else factor * values
            return own, scaled if conversion.difference or is_inverse else scaled + offset
    try:
        if unit and display:
            return display, convert(values, unit, display, difference=conversion.difference)
    except UnitError:
        pass  # another maker's unit: leave the values as they are
    return "" if unit in (None, "1") else str(unit), values


def _thinned(x: Values, values: Values) -> tuple[Values, Values]:
    """Keep the lowest and highest value of each stretch, so that no peak is lost."""
    if len(x) <= _MOST_POINTS:
        return x, values
    starts = np.linspace(0, len(x), _MOST_POINTS // 2, endpoint=False).astype(int)
    extremes = np.column_stack([np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)])
    return np.repeat(x[starts], 2), extremes.ravel()
