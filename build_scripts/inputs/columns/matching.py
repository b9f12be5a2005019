"""Decide which column feeds which input, and in which unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fmus.declare.units import UnitError

from ...errors import InputError
from ...support.phrases import listed
from ..refusals import CurableError, Cure
from ..table import Request, Wanted
from ..values.units import fits, other_basis, split_factor, standard_unit, stated_unit, to_wanted
from .common_names import is_common_name
from .headings import Heading, letters, tidy, unit_among_words

# How well a heading names an input; the lowest wins.
_WHOLE_TEXT, _EXACT, _OTHER_CASE, _COMMON_NAME, _DESCRIBED, _MAYBE_TIME, _WRONG_UNIT = range(7)
_LISTED_COLUMNS = 30


@dataclass(frozen=True)
class Source:
    """The column for an input. With no `unit`, its numbers are passed as they are."""

    wanted: Wanted
    heading: Heading
    unit: str | None
    doubt: str | None = None

    def note(self, cell_units: set[str]) -> str:
        units = sorted(cell_units) or ([self.unit] if self.unit else [])
        if units and units != ["1"]:
            how = f" in {' and '.join(standard_unit(unit) or unit for unit in units)}"
        elif units or self.wanted.unit == "1":
            how = ", as a plain number (not per cent)"
        else:
            how = f", taken as {self.wanted.unit}" if self.wanted.unit else ""
        return f"{self.wanted.name}: column {self.heading.title}{how}"

    def doubts(self, cell_units: set[str]) -> list[str]:
        """`doubt`, and one for a unit in the cells that is not the heading's."""
        stated = stated_unit(self.unit or "1")
        others = [unit for unit in sorted(cell_units) if standard_unit(unit) != stated]
        clash = (
            f"Column {self.heading.title} should be in {self.unit}, but has cells in {others[0]}. "
            "Their own unit is used."
            if others and stated != "1"
            else None
        )
        return [doubt for doubt in (self.doubt, clash) if doubt]


def candidates(headings: Sequence[Heading], request: Request) -> dict[str, list[Heading]]:
    """For each input, the columns that name it best and name no other input better."""
    ranks = {
        (wanted.name, heading): rank
        for wanted in request.wanted
        for heading in headings
        if (rank := _rank(heading, wanted)) is not None
    }
    best_use: dict[Heading, int] = {}
    for (_, heading), rank in ranks.items():
        best_use[heading] = min(rank, best_use.get(heading, rank))
    mapped = {name: mapped_columns(text, headings)[0] for name, text in request.mapping.items()}
    taken = {heading for found in mapped.values() for heading in found}
    result = {}
    for wanted in request.wanted:
        own = {
            heading: rank
            for heading, rank in best_use.items()
            if ranks.get((wanted.name, heading)) == rank
            and (heading not in taken or rank <= _EXACT)
        }
        best = [heading for heading, rank in own.items() if rank == min(own.values())]
        result[wanted.name] = mapped.get(wanted.name, best)
    return result


def offered(headings: Sequence[Heading], request: Request) -> list[str]:
    """The inputs that have a column, in a unit that suits them."""
    found = candidates(headings, request)
    return [
        wanted.name
        for wanted in request.wanted
        if wanted.name in request.mapping
        or any(
            _rank(one, wanted) != _WRONG_UNIT
            and not other_basis(f"{one.text} {one.units_row}", wanted)
            for one in found[wanted.name]
        )
    ]


def match_inputs(headings: Sequence[Heading], request: Request) -> list[Source]:
    """A source for each input that is not fixed."""
    found = candidates(headings, request)
    needed = [wanted for wanted in request.wanted if wanted.name not in request.fixed]
    sources = []
    for wanted in needed:
        text = request.mapping.get(wanted.name)
        heading = only_column(found[wanted.name], wanted.name, text, headings)
        if text is not None and (unit := mapped_columns(text, headings)[1]):
            sources.append(_checked(Source(wanted, heading, unit), label=unit))
        else:
            source = Source(wanted, heading, _stated_unit(heading, wanted))
            if source.unit and not stated_unit(source.unit) and split_factor(source.unit)[0] != 1:
                raise _unit_error(source, f"'{source.unit}' is not a known unit")
            source = _checked(source, label=f"{heading.text} {heading.units_row}")
            sources.append(replace(source, doubt=source.doubt or _basis_doubt(source, request)))
    return sources


def mapped_columns(text: str, headings: Sequence[Heading]) -> tuple[list[Heading], str | None]:
    """The columns and the unit that COLUMN[:UNIT] means. A heading may hold colons itself."""
    if found := _named(text, headings):
        return found, None
    column, _, unit = text.rpartition(":")
    return _named(column, headings), unit.strip() or None


def only_column(
    found: Sequence[Heading], name: str, mapped: str | None, headings: Sequence[Heading]
) -> Heading:
    if not found:
        raise InputError(
            f"--map {name}={mapped}: there is no such column. {list_columns(headings)}"
        )
    if len(found) > 1:
        choices = " or ".join(f"{heading.title} (#{heading.index + 1})" for heading in found)
        message = f"{name} could be column {choices}. Choose one by name or by number."
        raise CurableError(message, Cure.map(name, f"#{found[0].index + 1}"))
    return found[0]


def list_columns(headings: Sequence[Heading]) -> str:
    titles = [heading.title for heading in headings if heading.text]
    if not titles:
        return f"No row holds column names, but they can be given as #1 to #{len(headings)}."
    return f"The columns are {listed((title[:60] for title in titles), _LISTED_COLUMNS)}."


def _named(text: str, headings: Sequence[Heading]) -> list[Heading]:
    text = tidy(text)
    if not text:
        return []
    return (
        [heading for heading in headings if heading.text == text]
        or [heading for heading in headings if heading.name == text]
        or [
            one for one in headings if text.casefold() in (one.text.casefold(), one.name.casefold())
        ]
        or [heading for heading in headings if text == f"#{heading.index + 1}"]
    )


def _rank(heading: Heading, wanted: Wanted) -> int | None:
    if heading.text == wanted.name:
        name, unit, rank = heading.text, heading.units_row, _WHOLE_TEXT
    else:
        name, stated = heading.reading_for(wanted.unit)
        unit = stated or ""
        if heading.name == wanted.name:
            rank = _EXACT
        elif _loosely(wanted.name) in (_loosely(name), _loosely(heading.text)):
            rank = _MAYBE_TIME if name == "t" and not unit else _OTHER_CASE
        elif is_common_name(name, unit, wanted):
            rank = _COMMON_NAME
        elif heading.meaning and is_common_name(heading.meaning, heading.legend_unit, wanted):
            rank = _DESCRIBED
        else:
            return None
    unit = unit or heading.legend_unit
    # 'P [kW]' gives way to 'Pressure [hPa]', and 't [s]' is no temperature at all.
    if wanted.unit and stated_unit(unit) and not fits(unit, wanted.unit):
        return None if letters(name) == "t" and fits(unit, "s") else _WRONG_UNIT
    return rank


def _loosely(name: str) -> str:
    return re.sub(r"[ _]", "", name).casefold()


def _stated_unit(heading: Heading, wanted: Wanted) -> str | None:
    if wanted.kind == "boolean":
        return None
    # The brackets of der(x) and a[1] belong to the name.
    if _loosely(heading.text) == _loosely(wanted.name):
        return heading.units_row or heading.legend_unit or None
    unit = heading.reading_for(wanted.unit)[1]
    if unit == heading.units_row or unit is None:
        unit = unit_among_words(heading.name, wanted.unit) or unit
    below = heading.units_row
    if unit and below and (standard_unit(unit) or unit) != (standard_unit(below) or below):
        raise CurableError(
            f"column {heading.title} has the unit '{unit}' in its name and '{below}' below it.",
            Cure.left_open(wanted.name, heading.key),
        )
    return unit or heading.legend_unit or None


def _checked(source: Source, label: str) -> Source:
    wanted, heading, unit = source.wanted, source.heading, source.unit
    if reason := other_basis(label, wanted):
        raise InputError(f"column {heading.title} cannot feed {wanted.name}: {reason}.")
    if unit is None:
        return source
    if not wanted.unit and stated_unit(unit):
        doubt = f"The FMU gives no unit for {wanted.name}, so it gets {heading.title} unconverted."
        return Source(wanted, heading, None, None if unit == "1" else doubt)
    try:
        to_wanted(1.0, unit, wanted)
    except UnitError as error:
        raise _unit_error(source, str(error)) from None
    return source


def _unit_error(source: Source, problem: str) -> CurableError:
    garbled = "" if str(source.unit).isascii() else " If the text is garbled, name its --encoding."
    return CurableError(
        f"column {source.heading.title}: {problem}.{garbled}",
        Cure.left_open(source.wanted.name, source.heading.key),
    )


def _basis_doubt(source: Source, request: Request) -> str | None:
    """Charts and instruments use these units per kg of dry air, mostly without saying so."""
    name, heading = source.wanted.name, source.heading
    is_air = any(re.fullmatch(r"X(_\d)?", wanted.name) for wanted in request.wanted)
    is_chart_unit = standard_unit(source.unit or "") in ("g/kg", "gr/lb", "kJ/kg", "Btu/lb")
    says_so = re.search("moist|specifichum|fraction", letters(heading.text + heading.units_row))
    is_like_a_chart = is_chart_unit or "enthalp" in letters(heading.text)
    if is_air and is_like_a_chart and not says_so and re.fullmatch(r"h|X(_\d)?", name):
        return (
            f"Column {heading.title} is taken per kg of moist air, as {name} is; "
            "psychrometric charts give it per kg of dry air."
        )
    return None
