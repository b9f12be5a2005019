"""Warns where a connection lags after all."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from ..support.phrases import listed
from ..systems.wiring import Pin, Wiring
from .member import title
from .plan import link_needs
from .running_part import RunningPart

_SAME = 1e-7


class Watch:
    def __init__(
        self, wiring: Wiring, running: Mapping[str, RunningPart], board: Mapping[Pin, Any]
    ) -> None:
        self._wiring, self._running, self._board = wiring, running, board
        self.has_seen_loop = False
        self._cuts = link_needs(wiring)[1]
        self._fixed = [x for x in running.values() if not x.instance.follows_inputs]

    def new_lags(self) -> Iterator[str]:
        """Once for each: call it after a whole pass."""
        for part in [x for x in self._fixed if x.lagging]:
            self._fixed.remove(part)
            yield (
                f"{part.member.path} takes steps of one size only, so whatever depends directly "
                f"on {listed(part.lagging)} follows one step late."
            )
        for target in list(self._cuts):
            source, scale = self._wiring.links[target]
            part = self._running[target.part]
            got, now = part.inputs[target.name], scale(self._board[source])
            is_close = isinstance(got, float) and math.isclose(
                got, now, rel_tol=_SAME, abs_tol=_SAME
            )
            if target.name in part.declared.all_direct_inputs and not (got == now or is_close):
                self._cuts.remove(target)
                self.has_seen_loop = True
                yield (
                    f"{title(source)} declares no dependencies, and turns out to follow an input "
                    f"at once. That closes an algebraic loop, so it reaches {title(target)} one "
                    "step late, and the error is not controlled. Break the loop with a state."
                )
