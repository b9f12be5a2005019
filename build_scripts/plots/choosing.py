"""Chooses the variables of a picture, the most telling first."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from fmus.declare.names import did_you_mean
from fmus.declare.ports import is_backward, is_port_member

from ..errors import InputError
from . import Subject

_ROUNDING = 1e-12
_WEATHER = 0.1  # the share by which the atmosphere's pressure may swing, and tell nothing


def chosen(run: Subject) -> list[str]:
    """Those that the user has named, or else those that change and repeat no other."""
    numeric = [n for n, x in run.columns.items() if not any(isinstance(v, str) for v in x[:100])]
    if run.show:
        return list(dict.fromkeys(_matching(run, numeric)))
    changing = [name for name in numeric if _swing(run, name) > _ROUNDING]
    telling = [x for x in changing if run.units[x][0] != "Pa" or _swing(run, x) > _WEATHER]
    ranked = sorted(telling or changing, key=lambda name: _rank(run, name))
    return _without_idle_ports(ranked, numeric, run) or numeric


def _matching(run: Subject, numeric: list[str]) -> Iterator[str]:
    """Brackets are part of a name, and no pattern."""
    for pattern in run.show:
        expression = re.escape(pattern).replace(r"\*", ".*").replace(r"\?", ".")
        found = [name for name in numeric if re.fullmatch(expression, name)]
        if not found:
            hint = did_you_mean(pattern, numeric)
            raise InputError(f"--show {pattern} matches no number of the result.{hint}")
        yield from found


def _rank(run: Subject, name: str) -> int:
    """A state with no unit is a controller's memory, more often than not."""
    has_unit = run.units[name][0] not in (None, "", "1")
    if name in run.states:
        return 0 if has_unit else 4
    if "." not in name:
        return 1
    return 3 if name.startswith("solved.") else 2


def _values(run: Subject, name: str) -> NDArray[np.float64]:
    return run.columns[name].astype(np.float64, copy=False)


def _swing(run: Subject, name: str) -> float:
    """Its range, as a share of its size."""
    known = (values := _values(run, name))[np.isfinite(values)]
    return float(np.ptp(known) / np.abs(known).max()) if known.any() else 0.0


def _without_idle_ports(names: list[str], numeric: list[str], run: Subject) -> list[str]:
    """Leave out the members of ports that repeat another line, or tell of a flow that never ran."""
    flows = (_values(run, name) for name in numeric if name.endswith(".m_flow"))
    reverses = any((flow < 0.0).any() for flow in flows)
    kept = [name for name in names if not is_port_member(name)]
    for name in names:
        if is_port_member(name) and (reverses or not is_backward(name)):
            alike = (_values(run, x) for x in kept if run.units[x][0] == run.units[name][0])
            if not any(np.allclose(_values(run, name), other, 1e-9, 0.0, True) for other in alike):
                kept.append(name)
    return kept
