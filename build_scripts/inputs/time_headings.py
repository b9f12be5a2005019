"""Decide which columns hold the time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from .headings import Heading, letters
from .matching import mapped_columns, only_column
from .table import Request
from .timestamps import has_clock, has_date, looks_like_timestamp
from .unit_spellings import fits

_ZONE = "(?:utc|gmt|local)?"
_CLOCK = re.compile(f"{_ZONE}(?:time|timeofday|zeit|uhrzeit|temps|heure){_ZONE}")
_DATE = re.compile("date|datum")
_STAMP = re.compile(
    f"{_ZONE}(?:timestamp|date(?:and)?time|zeitstempel|zeitpunkt|datum(?:uhr)?zeit|horodatage"
    f"|dateheure|unixtime|epoch){_ZONE}"
)
_ELAPSED = re.compile("t|elapsed(?:time)?|sim(?:ulation)?time|seconds?|minutes?|hours?")
_CALENDAR = ("year", "month", "day", "hour", "minute")


@dataclass(frozen=True)
class TimeSource:
    """One column; a date and a time of day or hour; or year, month, day, hour and minute."""

    headings: list[Heading]
    unit: str | None

    @property
    def title(self) -> str:
        return " + ".join(heading.title for heading in self.headings)

    @property
    def names_a_date(self) -> bool:
        name = _name(self.headings[0])
        return bool(_DATE.fullmatch(name) or _STAMP.fullmatch(name))


def names_time(headings: Sequence[Heading], request: Request) -> bool:
    if "time" in request.mapping and not request.mapping["time"].startswith("#"):
        return bool(mapped_columns(request.mapping["time"].partition("+")[0], headings)[0])
    names = map(_name, headings)
    return any(form.fullmatch(name) for name in names for form in (_CLOCK, _DATE, _STAMP))


def find_time(
    headings: Sequence[Heading], free: Sequence[Heading], first_row: Sequence[str], request: Request
) -> TimeSource | None:
    """The time among the `free` columns, which feed no input."""
    if "time" in request.mapping:
        return _mapped(request.mapping["time"], headings)

    def named(form: re.Pattern[str]) -> list[Heading]:
        return [heading for heading in free if form.fullmatch(_name(heading))]

    by_name = {_name(heading): heading for heading in free}
    dates, clocks, stamps = named(_DATE), named(_CLOCK), named(_STAMP)
    dated = [one for one in free if has_date(first_row[one.index])]
    if len(clocks) == 1 and not has_date(clock := first_row[clocks[0].index]):
        days = dates or (stamps or dated if has_clock(clock) else [])
        is_elapsed = not has_clock(clock) and fits(_unit(clocks[0]) or "", "s")
        if days and not is_elapsed:
            return TimeSource([only_column(days, "time", None, headings), clocks[0]], None)
    if not (clocks or stamps) and all(part in by_name for part in _CALENDAR[:4]):
        return TimeSource([by_name[part] for part in _CALENDAR if part in by_name], None)
    found = (
        [heading for heading in clocks if heading.name == "time"]
        or clocks + stamps
        or dates
        or [one for one in named(_ELAPSED) if not _may_be_temperature(one)]
        or dated
        or [one for one in free[:1] if looks_like_timestamp(first_row[one.index])]
    )
    if not found:
        return None
    heading = only_column(found, "time", None, headings)
    if heading in dates and "hour" in by_name:
        return TimeSource([heading, by_name["hour"]], "h")
    return TimeSource([heading], _unit(heading))


def _mapped(text: str, headings: Sequence[Heading]) -> TimeSource:
    found, unit = mapped_columns(text, headings)
    if not found and text.count("+") == 1:
        parts = [mapped_columns(part, headings)[0] for part in text.split("+")]
        return TimeSource([only_column(part, "time", text, headings) for part in parts], None)
    heading = only_column(found, "time", text, headings)
    return TimeSource([heading], unit or _unit(heading))


def _may_be_temperature(heading: Heading) -> bool:
    """'t', 't_s' and 'T [s]' are time; 'T', 'T_s' and 't [°C]' are not."""
    if _name(heading) != "t":
        return False
    return not fits(heading.unit, "s") if heading.unit else heading.name.startswith("T")


def _name(heading: Heading) -> str:
    return letters(heading.reading_for("s")[0])


def _unit(heading: Heading) -> str | None:
    named_after_unit = len(heading.name) > 1 and fits(heading.name, "s")
    return heading.reading_for("s")[1] or (heading.name if named_after_unit else None)
