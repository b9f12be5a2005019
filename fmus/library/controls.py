"""Controllers, which have no medium. They follow Buildings' Controls Description Language."""

from collections.abc import Sequence
from dataclasses import dataclass

from media.limits import check_positive
from media.ops import Real, maximum, minimum, where
from media.quantities import Quantity

from ..declare.block import Block

Results = dict[str, Real]


@dataclass(frozen=True, kw_only=True)
class Control(Block):
    """In a system, the variables in each group of `same_unit` take the unit of their connection."""

    same_unit: Sequence[Sequence[str]] = ()


def _signal(name: str, description: str, start: float | None = 0.0) -> Quantity:
    return Quantity(name, "", description, start=start)


def _seconds(name: str, description: str, start: float) -> Quantity:
    return Quantity(name, "s", description, start=start, min=0.0)


def _hysteresis(u: Real, uLow: Real, uHigh: Real, y: Real) -> Results:
    return {"next_y": where(y, u >= uLow, u > uHigh)}


def _pid(
    u_s: Real, u_m: Real, k: Real, Ti: Real, Td: Real, yMin: Real, yMax: Real,
    reverseActing: Real, integral: Real, e_lagged: Real, started: Real,
) -> Results:  # fmt: skip
    check_positive("Ti", Ti, "s")
    e = where(reverseActing, u_s - u_m, u_m - u_s)
    lead = where(Td > 0.0, 10.0 * (e - e_lagged), 0.0)
    v = k * (e + lead) + integral
    y = minimum(maximum(v, yMin), yMax)
    return {
        "y": y,
        "der_integral": (k * e + (y - v) / 0.9) / Ti,
        "der_e_lagged": lead / where(Td > 0.0, Td, 1.0),
        # The derivative part starts at 0.
        "next_e_lagged": where(started, e_lagged, e),
        "next_started": True,
    }


def _timer(u: Real, t: Real, running: Real, since: Real, time: Real) -> Results:
    return {
        "y": where(running, time - since, 0.0),
        "passed": where(running, time >= since + t, False),
        "next_running": u,
        "next_since": where(running, since, where(u, time, since)),
    }


def _sampler(u: Real, period: Real, y: Real, number: Real, time: Real) -> Results:
    check_positive("period", period, "s")
    now = (time / period) // 1.0
    return {"next_y": where(now == number, y, u), "next_number": now}


def _lag(u: Real, tau: Real, y: Real) -> Results:
    check_positive("tau", tau, "s")
    return {"der_y": (u - y) / tau}


def _slew(u: Real, rate: Real, y: Real) -> Results:
    check_positive("rate", rate, "")
    return {"der_y": rate * minimum(maximum(1000.0 * (u - y), -1.0), 1.0)}


_u = _signal("u", "Input")
_uLow = _signal("uLow", "y turns false below this")
_yMin = _signal("yMin", "Lower limit of y")

_CONTROLS = (
    Control(
        name="Hysteresis",
        description="On-off switch with a dead band",
        inputs=[_u],
        parameters=[_uLow, _signal("uHigh", "y turns true above this", 1.0).but(min=_uLow)],
        discrete=[Quantity("y", "1", "Whether u was last above the band", start=False)],
        same_unit=[("u", "uLow", "uHigh")],
        equations=_hysteresis,
    ),
    Control(
        name="PID",
        description="PID controller with limits and anti-windup",
        inputs=[_signal("u_s", "Set point"), _signal("u_m", "Measurement")],
        parameters=[
            _signal("k", "Gain", 1.0).but(min=0.0),
            _seconds("Ti", "Integral time", 120.0),
            _seconds("Td", "Derivative time, or 0 for a PI controller", 0.0),
            _yMin,
            _signal("yMax", "Upper limit of y", 1.0).but(min=_yMin),
            Quantity(
                "reverseActing", "1", "Whether y falls as u_m rises, as in heating", start=True
            ),
        ],
        states=[_signal("integral", "Integral part"), _signal("e_lagged", "Filtered error")],
        discrete=[Quantity("started", "1", "Whether the filter has its start", start=False)],
        outputs=[_signal("y", "Control signal", None)],
        same_unit=[("u_s", "u_m"), ("y", "yMin", "yMax")],
        equations=_pid,
    ),
    Control(
        name="Timer",
        description="The time for which a signal has been true",
        inputs=[Quantity("u", "1", "Input", start=False)],
        parameters=[_seconds("t", "Time after which passed is true", 0.0)],
        discrete=[
            Quantity("running", "1", "u, as the timer has seen it", start=False),
            Quantity("since", "s", "Time at which u last turned true", start=0.0, nominal=1e3),
        ],
        outputs=[
            Quantity("y", "s", "Time since u turned true, or 0", nominal=1e3),
            Quantity("passed", "1", "Whether y has reached t", start=False),
        ],
        equations=_timer,
    ),
    Control(
        name="Sampler",
        description="Takes its input at the start and at each multiple of a period, and holds it",
        inputs=[_u],
        parameters=[_seconds("period", "Time between samples", 60.0)],
        discrete=[
            _signal("y", "Last sample"),
            Quantity(
                "number", "1", "Whole periods at that sample, and a fraction before", start=0.5
            ),
        ],
        same_unit=[("u", "y", "y_start")],
        equations=_sampler,
    ),
    Control(
        name="Lag",
        description="First-order lag",
        inputs=[_u],
        parameters=[_seconds("tau", "Time constant", 60.0)],
        states=[_signal("y", "Output")],
        same_unit=[("u", "y", "y_start")],
        equations=_lag,
    ),
    Control(
        name="Slew",
        description="Follows its input no faster than a given rate",
        inputs=[_u],
        parameters=[_signal("rate", "Largest change of y in a second", 1.0 / 120.0)],
        states=[_signal("y", "Output")],
        same_unit=[("u", "y", "y_start")],
        equations=_slew,
    ),
)
CONTROLS: dict[str, Block] = {block.name: block for block in _CONTROLS}
