"""A psychrometric chart, drawn from the same equations as the states on it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from media import psychrometrics as psy
from media.constants import T_0
from media.psychrometrics.humidity import enthalpy

from .time_series import Values

_HUMIDITY, _WET_BULB, _ENTHALPY, _STATES = "#475569", "#0f766e", "#a8a29e", "#c2410c"
_MOST_STATES = 50_000


def draw_chart(axes: Axes, p: Values, T: Values, W: Values) -> None:
    """Draw the states on a chart for their mean pressure. Its axes are in °C and g/kg."""
    chart = _Chart(axes, float(p.mean()), T - T_0, 1e3 * W)
    chart.humidity_lines()
    chart.wet_bulb_lines()
    chart.enthalpy_lines()
    stride, crowded = -(-len(T) // _MOST_STATES), len(T) > 1000
    states = axes.scatter(
        T[::stride] - T_0,
        1e3 * W[::stride],
        s=5 if crowded else 18,
        color=_STATES,
        alpha=0.3 if crowded else 0.85,
        linewidths=0,
        zorder=3,
        rasterized=crowded,
        label=f"{len(T):,} states" + (f", one in {stride} drawn" if stride > 1 else ""),
    )
    legend = axes.legend(loc="upper left", frameon=False)
    for handle in legend.legend_handles:
        if isinstance(handle, type(states)):
            handle.set(alpha=1.0, sizes=[18])
    axes.set(
        xlim=(chart.t_low, chart.t_high),
        ylim=(0.0, chart.w_high),
        xlabel="Dry-bulb temperature (°C)",
        ylabel="Humidity ratio (g/kg dry air)",
        title=f"Psychrometric chart at {chart.p / 1e3:.1f} kPa",
    )
    axes.yaxis.tick_right()
    axes.yaxis.set_label_position("right")
    axes.spines["right"].set_visible(True)
    axes.spines["left"].set_visible(False)


class _Chart:
    def __init__(self, axes: Axes, p: float, t: Values, w: Values) -> None:
        self.axes, self.p = axes, p
        self.t_low = min(0.0, 5.0 * np.floor(t.min() / 5.0 - 0.2))
        self.t_high = max(40.0, 5.0 * np.ceil(t.max() / 5.0 + 0.2))
        self.w_high = max(25.0, 5.0 * np.ceil(w.max() / 5.0 + 0.2))
        self.t = np.linspace(self.t_low, self.t_high, 600)
        self.saturated = self._w_at(1.0, self.t)
        self.t_ticks = [t for t in _ticks(self.t_low, self.t_high, 14) if t >= self.t_low]
        # The grid stops at the saturation curve, as on a printed chart.
        for t_tick in self.t_ticks:
            axes.vlines(t_tick, 0.0, np.interp(t_tick, self.t, self.saturated), "#e5e7eb", lw=0.6)
        for w_tick in _ticks(0.0, self.w_high, 7):
            start = np.interp(w_tick, self.saturated, self.t)
            axes.hlines(w_tick, start, self.t_high, "#e5e7eb", lw=0.6)

    def humidity_lines(self) -> None:
        self.axes.plot(self.t, self.saturated, color=_HUMIDITY, lw=1.6, zorder=4)
        for phi in (0.1, 0.2, 0.4, 0.6, 0.8):
            w = self._w_at(phi, self.t)
            label = "Relative humidity" if phi == 0.1 else None
            self.axes.plot(self.t, w, color=_HUMIDITY, lw=0.7, label=label, zorder=4)
            span = self.t_high - self.t_low
            inside = (w < 0.95 * self.w_high) & (self.t < self.t_high - 0.035 * span)
            if inside.any():
                self._label(f"{phi:.0%}", self.t[inside][-1], w[inside][-1], _HUMIDITY, (0, 0))

    def wet_bulb_lines(self) -> None:
        label: str | None = "Wet bulb (°C)"
        for t_wet in self.t_ticks:
            w_wet = float(self._w_at(1.0, np.array(t_wet)))
            if 0.03 * self.w_high < w_wet < 0.97 * self.w_high:
                t = np.linspace(t_wet, self.t_high, 400)
                t = t[psy.wet_bulb(self.p, t + T_0, 0.0) <= t_wet + T_0]
                w = 1e3 * psy.to_dry_air(psy.X_pTTwet(self.p, t + T_0, t_wet + T_0))
                self.axes.plot(t, w, color=_WET_BULB, lw=0.7, ls="--", label=label, zorder=4)
                self._label(f"{t_wet:g}", t_wet, w_wet, _WET_BULB, (-8, 5))
                label = None

    def enthalpy_lines(self) -> None:
        """Each runs a little past saturation, where its label stands."""
        dry, vapour = enthalpy(self.t + T_0, 0.0) / 1e3, enthalpy(self.t + T_0, 1.0) / 1e6
        edge = np.interp(self.t + 0.09 * (self.t_high - self.t_low), self.t, self.saturated)
        edge = np.maximum(edge, self.saturated + 0.09 * self.w_high)
        label: str | None = "Enthalpy (kJ/kg dry air)"
        for h in _ticks(dry[0], dry[-1] + vapour[-1] * self.w_high, 14):
            w = (h - dry) / vapour
            below = (w <= edge) & (w >= 0.0)
            if below.any():
                self.axes.plot(self.t[below], w[below], color=_ENTHALPY, lw=0.6, label=label)
                first, label = int(np.argmax(below)), None
                if first > 15 and w[first] < 0.96 * self.w_high:
                    self._label(f"{h:g}", self.t[first], w[first], "#78716c", (-8, 4))

    def _w_at(self, phi: float, t: Values) -> Values:
        # Past boiling there is no saturated air; such points lie far above the chart.
        p_w = np.minimum(phi * psy.saturation_pressure(t + T_0), 0.9999 * self.p)
        return np.asarray(1e3 * psy.to_dry_air(psy.mass_fraction(self.p, p_w)))

    def _label(self, text: str, t: float, w: float, colour: str, offset: tuple[int, int]) -> None:
        self.axes.annotate(
            text,
            (t, w),
            xytext=offset,
            textcoords="offset points",
            color=colour,
            fontsize=8,
            ha="center",
            va="center",
            zorder=5,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.8},
        )


def _ticks(low: float, high: float, most: int) -> list[float]:
    return [float(x) for x in MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high)]
