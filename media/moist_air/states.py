"""The ways to set a state of moist air."""

from collections.abc import Collection, Mapping
from functools import cache, partial
from typing import ClassVar

from .. import quantities as q
from ..arguments import align, as_real, elementwise, in_pieces, water_fraction
from ..arguments.wrappers import prepared_state
from ..limits import OneWarning, check_range, is_quiet, quietly, warn
from ..medium import Medium
from ..ops import Real
from ..psychrometrics import humidity, pressure_at_altitude
from ..psychrometrics.humidity import PHI_MAX
from ..psychrometrics.saturation import within_range
from ..quantities import Quantity
from ..state import AirState, Properties
from .chart import Chart
from .pairs import INPUTS, PAIRS, RELATIVE, why_not
from .solving import moisture_at, solve

_P_LOW = 1e4  # no building stands this high, so a lower pressure is likely in hPa
_PHI_SATURATED = 1.0 + 1e-7  # saturated air comes back from a round trip a little above 1
_PAIRS_WITH_P: dict[tuple[str, ...], tuple[str, str]] = {
    ("p", *pair): pair for pair in PAIRS if pair != ("h", "X")
}


def _key(names: Collection[str]) -> str:
    return "".join(names).replace("_", "")


class AirStates(Medium[AirState]):
    """A medium whose states lie on a psychrometric chart."""

    chart: ClassVar[Chart] = Chart()

    input_sets: ClassVar[dict[str, tuple[Quantity, ...]]] = {
        "pTX": (q.p, q.T, q.X),
        "phX": (q.p, q.h, q.X),
        "psX": (q.p, q.s, q.X),
        "dTX": (q.d, q.T, q.X),
        **{_key(("pT", x)): (q.p, q.T, INPUTS[x]) for x in ("phi", "W", "T_dew", "T_wet")},
    }

    @classmethod
    @cache
    def all_input_sets(cls) -> Mapping[str, tuple[Quantity, ...]]:
        return cls.input_sets | {
            _key((pressure.name, a, b)): (pressure, INPUTS[a], INPUTS[b])
            for pressure in (q.p, q.altitude)
            for a, b in PAIRS
        }

    @classmethod
    def _why_no_state(cls, names: Collection[str]) -> str:
        return why_not(names)

    def set_state(self, **given: Real) -> AirState:
        """The state from p in Pa or altitude in m, and any two properties that fix it."""
        if self.find_input_set(given) in self.input_sets:
            return super().set_state(**given)
        state: AirState = prepared_state(self, self._from_any, given)
        return state

    def set_state_pTX(self, p: Real, T: Real, X: Real = None) -> AirState:
        return self._from_pair(("T", "X"), p, T, self._water(X))

    def set_state_phX(self, p: Real, h: Real, X: Real = None) -> AirState:
        X = self._water(X)
        return self.set_state_pTX(p, self.chart.temperature(p, h, X), X)

    def set_state_pTphi(self, p: Real, T: Real, phi: Real) -> AirState:
        """The state from p in Pa, T in K and the relative humidity from 0 to 1."""
        return self._from_pair(("T", "phi"), p, T, phi)

    def set_state_pTW(self, p: Real, T: Real, W: Real) -> AirState:
        """The state from p in Pa, T in K and the humidity ratio in kg/kg of dry air."""
        return self._from_pair(("T", "W"), p, T, W)

    def set_state_pTTdew(self, p: Real, T: Real, T_dew: Real) -> AirState:
        """The state from p in Pa, and the temperature and the dew point in K."""
        return self._from_pair(("T", "T_dew"), p, T, T_dew)

    def set_state_pTTwet(self, p: Real, T: Real, T_wet: Real) -> AirState:
        """The state from p in Pa, and the temperature and the wet bulb in K."""
        return self._from_pair(("T", "T_wet"), p, T, T_wet)

    def warn_if_unusual(self, state: AirState) -> None:
        warn_of_air(state.p, self._phi(state.p, within_range(state.T), state.X, over_ice=True), {})

    def _convert(self, given: dict[str, Real]) -> Properties:
        if pair := _PAIRS_WITH_P.get(tuple(given)):
            state = self._from_pair(pair, given["p"], given[pair[0]], given[pair[1]], False)
        else:
            with quietly():
                state = self.set_state(**given)
        return self.properties(state, **given)  # which gives the warnings

    def _from_any(self, **given: Real) -> AirState:
        _, a, b = self.all_input_sets()[self.find_input_set(given)]
        p = given["p"] if "p" in given else pressure_at_altitude(given["altitude"])
        return self._from_pair((a.name, b.name), p, given[a.name], given[b.name])

    def _from_pair(
        self, pair: tuple[str, str], p: Real, x: Real, y: Real, warns: bool = True
    ) -> AirState:
        if type(p) is type(x) is type(y) is float:
            p, T, X = self._solve(pair, warns, p, x, y)
            return AirState(p, T, X)
        return AirState(*in_pieces(partial(self._solve, pair, warns), p, x, y))

    def _solve(
        self, pair: tuple[str, str], warns: bool, p: Real, x: Real, y: Real
    ) -> tuple[Real, ...]:
        if pair[0] == "T":
            self._check(p, x)
            T, X = x, y if pair[1] == "X" else moisture_at(self.chart, p, x, pair[1], y)
        else:
            check_range("p", p, "Pa", 0.0)
            T, X = solve(self.chart, p, pair, x, y, self.T_min, self.T_max)
        phi = y if pair[1] == "phi" else None
        if warns and phi is None and not is_quiet.get():
            phi = self._phi(p, within_range(T), X, over_ice=True)
        is_usual = type(p) is type(T) is type(X) is float and p >= _P_LOW and 0.0 <= X <= 1.0
        if is_usual and T > 0.0 and (phi is None or phi <= 1.0):
            return p, T, X
        humidity.check_mass_fraction(X)
        if warns and not is_quiet.get():
            warn_of_air(p, phi, {pair[1]: y})
        return align(p, T, X)

    def _water(self, X: Real) -> Real:
        if type(X) is not float:
            X = self.reference_X[0] if X is None else as_real(water_fraction(X), "X")
        humidity.check_mass_fraction(X)
        return X

    @elementwise
    def _phi(self, p: Real, T: Real, X: Real, *, over_ice: bool) -> Real:
        return self.chart.vapor_pressure(p, X) / self.chart.saturation(p, T, over_ice)


def warn_of_air(p: Real, phi: Real, given: Mapping[str, Real]) -> None:
    """Warn of low pressure and of supersaturation."""
    is_low = p < _P_LOW
    if is_low is not False or (phi > _PHI_SATURATED) is not False:
        with OneWarning():
            warn(is_low, "p", p, "Pa", "is below {limit}, which is unusually low for air", _P_LOW)
            warn_if_supersaturated(phi)
            for name in filter(given.__contains__, RELATIVE):
                warn(given[name] > PHI_MAX, name, given[name], "1", "is above {limit}", PHI_MAX)


def warn_if_supersaturated(phi: Real) -> Real:
    reason = "is above {limit}: the air is supersaturated, and all its water is taken as vapour"
    warn(phi > _PHI_SATURATED, "phi", phi, "", reason, 1.0)
    return phi
