"""The one table of a block's variables, which everything that is built from the block reads."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from media.limits import LARGEST
from media.ops import Real
from media.quantities import Quantity

TIME = "time"
_FIRST_VERSION = "0.1.0"


class Role(Enum):
    """What a variable is for.

    Each role has its name, the series that its value references are in, FMI's causality and
    variability for it, and whether the equations take it, give it, or both. An FMU lists none of
    the series 0.
    """

    INPUT = "input", 1, "input", "continuous", True, False
    START = "start", 2, "parameter", "fixed", True, False
    PARAMETER = "parameter", 2, "parameter", "tunable", True, False
    STATE = "state", 3, "output", "continuous", True, True
    DISCRETE = "discrete variable", 3, "output", "discrete", True, True
    UNKNOWN = "unknown", 3, "output", "continuous", True, True
    OUTPUT = "output", 3, "output", "continuous", False, True
    RATE = "rate", 4, "local", "continuous", False, True
    INDICATOR = "event indicator", 5, "local", "continuous", False, True
    NEXT = "next value", 0, "local", "discrete", False, True
    RESIDUAL = "residual", 0, "local", "continuous", False, True
    TIME = "time", 0, "independent", "continuous", True, False

    def __init__(
        self,
        title: str,
        series: int,
        causality: str,
        variability: str,
        is_argument: bool,
        is_result: bool,
    ) -> None:
        self.title, self.series = title, series
        self.causality, self.variability = causality, variability
        self.is_argument, self.is_result = is_argument, is_result


@dataclass(frozen=True)
class Entry:
    """One variable. A start, a rate, a next value or a residual names its variable as `owner`."""

    quantity: Quantity
    role: Role
    reference: int
    owner: str = ""

    @property
    def name(self) -> str:
        return self.quantity.name

    @property
    def is_boolean(self) -> bool:
        return isinstance(self.quantity.start, bool)

    @property
    def variability(self) -> str:
        is_continuous = self.role.variability == "continuous"
        return "discrete" if is_continuous and self.is_boolean else self.role.variability

    @property
    def fmi_name(self) -> str:
        return f"der({self.owner})" if self.role is Role.RATE else self.name


class Table:
    """The entries, in the order of their roles' series and then of their value references."""

    def __init__(self, declared: Mapping[Role, Iterable[Quantity]]) -> None:
        rows = [(v, role, "") for role, group in declared.items() for v in group]
        rows += [implied for v, role, _ in rows for implied in _implied(v, role)]
        # What a later version adds goes to the end of its series, so that nothing else moves.
        rows.sort(key=lambda row: (version_number(row[0].added_in), list(Role).index(row[1])))
        series = [[row for row in rows if row[1].series == n] for n in (1, 2, 3, 4)]
        self.stride: int = max(1000, 10 ** len(str(max(map(len, series)) - 1)))
        """Value references count from the number of their series times this."""

        self.entries = [
            Entry(v, role, role.series * self.stride + place, owner)
            for members in series
            for place, (v, role, owner) in enumerate(members)
        ]
        self.listed = list(self.entries)
        """Those that an FMU has."""

        self.entries += [Entry(v, role, 0, owner) for v, role, owner in rows if not role.series]
        self._by_name = {entry.name: entry for entry in self.entries}

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.entries)

    def __getitem__(self, name: str) -> Entry:
        return self._by_name[name]

    def __contains__(self, name: str) -> bool:
        return name in self._by_name

    def of(self, *roles: Role) -> list[Entry]:
        return [entry for entry in self.entries if entry.role in roles]

    def with_causality(self, *causalities: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.role.causality in causalities]

    @cached_property
    def arguments(self) -> list[Entry]:
        """What the equations take: inputs, parameters, and then the others role by role."""
        knowns = self.with_causality("input", "parameter")
        others = (role for role in Role if role.is_argument and role.series not in (1, 2))
        return knowns + [entry for role in others for entry in self.of(role)]

    @cached_property
    def results(self) -> list[Entry]:
        """What the equations give: the outputs, the rates, and then the others."""
        return [entry for entry in self.entries if entry.role.is_result]

    @cached_property
    def starts(self) -> dict[str, str]:
        """For each variable that has one, the name of its start."""
        return {entry.owner: entry.name for entry in self.of(Role.START)}


def limits(v: Quantity, values: Mapping[str, Real] | None = None) -> tuple[Real, Real]:
    """The range. A parameter that holds a limit has its value in `values`, or else its start."""

    def value(limit: float | Quantity | None, default: float) -> Real:
        if isinstance(limit, Quantity):
            return limit.start if values is None else values[limit.name]
        return default if limit is None else float(limit)

    return value(v.min, -LARGEST), value(v.max, LARGEST)


def version_number(version: str) -> tuple[int, ...]:
    return tuple(map(int, (version or _FIRST_VERSION).split(".")))


def _implied(v: Quantity, role: Role) -> Iterator[tuple[Quantity, Role, str]]:
    if role in (Role.STATE, Role.DISCRETE):
        start = v.but(
            name=f"{v.name}_start", description=f"{v.description or v.name}, at the start"
        )
        yield start, Role.START, v.name
    if role is Role.DISCRETE:
        yield v.but(name=f"next_{v.name}", description=f"Next value of {v.name}"), Role.NEXT, v.name
    if role is Role.UNKNOWN:
        yield (
            Quantity(f"res_{v.name}", "", f"Residual of {v.name}", nominal=1.0),
            Role.RESIDUAL,
            v.name,
        )
    if role is Role.STATE:
        unit, description = _per_second(v.unit), f"Rate of {v.name}"
        rate = Quantity(f"der_{v.name}", unit, description, difference=True, added_in=v.added_in)
        yield rate, Role.RATE, v.name


def _per_second(unit: str) -> str:
    if not unit:
        return ""
    numerator, _, denominator = {"degC": "K", "degF": "degR"}.get(unit, unit).partition("/")
    return f"{numerator}/({denominator.strip('()')}.s)" if denominator else f"{numerator}/s"
