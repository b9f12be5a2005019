"""Passes on what the parts warn of, and warns where a connection lags after all."""

import math
from collections.abc import Mapping
from typing import Any

from ..support.phrases import listed
from ..systems.ordering import link_needs
from ..systems.wiring import Pin, Wiring
from .running_part import RunningPart

_SAME = 1e-7


class Watch:
    def __init__(
        self,
        wiring: Wiring,
        running: Mapping[str, RunningPart],
        board: Mapping[Pin, Any],
        warnings: list[str],
    ) -> None:
        self._wiring, self._running, self._board, self._warnings = wiring, running, board, warnings
        self._cuts = link_needs(wiring)[1]
        self._fixed = [x for x in running.values() if not x.instance.follows_inputs]

    def relay(self, part: RunningPart) -> None:
        """Stale outputs are no news yet: an input's source may still have to compute it."""
        log = part.instance.log
        news = [text for text in log.warnings if text != log.stale_warning]
        self._warnings += [f"{part.path}: {text}" for text in news]
        log.warnings.clear()

    def look_for_lags(self) -> None:
        """Once for each: call it after a whole pass."""
        for part in [x for x in self._fixed if x.lagging]:
            self._fixed.remove(part)
            self._warnings.append(
                f"{part.path} takes steps of one size only, so whatever depends directly on "
                f"{listed(part.lagging)} follows one step late."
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
                self._warnings.append(
                    f"{source} declares no dependencies, and turns out to follow an input at "
                    f"once. That closes an algebraic loop, so it reaches {target} one step late. "
                    "Break the loop with a state."
                )
