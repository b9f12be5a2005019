"""The refusal of a file that has no column for an input, with what would read it."""

from collections.abc import Sequence
from dataclasses import replace

from ..refusals import Cure, MissingColumnsError
from ..table import Request, Wanted
from ..values.units import fits
from .common_names import AIR_INPUTS, is_common_name
from .headings import Heading
from .matching import candidates, list_columns, offered

_AT_SEA_LEVEL = 101325


def require_columns(headings: Sequence[Heading], request: Request) -> None:
    found = candidates(headings, request)
    given = {*request.fixed, *request.mapping}
    absent = [one for one in request.wanted if not found[one.name] and one.name not in given]
    if not absent:
        return
    names = [one.name for one in absent]
    message = f"no column for {', '.join(names)}. {list_columns(headings)}"
    if request.needs_time:
        message += f" For a constant, give --set {names[0]}=VALUE."
    known = candidates(headings, replace(request, wanted=AIR_INPUTS))
    used = {heading for columns in found.values() for heading in columns}
    taken = used.union(*known.values())
    cures: list[Cure] = []
    for wanted in absent:
        # `outdoor.T` may well be meant to get T, but that is for the user to say.
        alike = known.get(wanted.quantity) or [
            one for one in headings if one not in taken and _is_in_its_unit(one, wanted)
        ]
        # `T_out` is one more name for T, so a column `OAT` is as likely as any other.
        for air in (x for x in AIR_INPUTS if is_common_name(wanted.quantity, wanted.unit, x)):
            rivals = [x for x in known[air.name] if x not in alike and x not in used]
            alike = [*alike, *rivals]
        if len(alike) == 1 and alike[0].key not in (x.text.partition("=")[2] for x in cures):
            cures.append(Cure.map(wanted.name, alike[0].key))
        elif wanted.quantity == "p" and request.is_for_air and wanted.unit == "Pa" and any(taken):
            text = f"{wanted.name}={_AT_SEA_LEVEL}"
            cures.append(Cure("--set", text, "fixed", {wanted.name: _AT_SEA_LEVEL}))
            message += f" At sea level, {wanted.name} is {_AT_SEA_LEVEL} Pa."
        else:
            cures.append(Cure.left_open(wanted.name))
    if advice := _other_inputs(headings, request, names):
        message += f" Name a column with --map {names[-1]}=COLUMN[:UNIT].{advice}"
        raise MissingColumnsError(message, names)
    raise MissingColumnsError(message, names, cures)


def _is_in_its_unit(heading: Heading, wanted: Wanted) -> bool:
    """Pure numbers are left out, since too many things are given in per cent."""
    unit = heading.reading_for(wanted.unit)[1] or heading.legend_unit
    return bool(unit) and fits(unit, wanted.unit) and not fits(unit, "1")


def _other_inputs(headings: Sequence[Heading], request: Request, absent: list[str]) -> str:
    """Which FMU would read the file, if that holds another pair of the air's properties."""
    from fmus.library.properties import block_name, fitting_inputs
    from media import Air

    wanted = {one.name for one in request.wanted}
    is_state = request.is_for_air or wanted == {"p", "h_dry", "T"}
    if not is_state or absent == ["p"] or not wanted <= {one.name for one in AIR_INPUTS}:
        return ""
    names = {*offered(headings, replace(request, wanted=AIR_INPUTS)), *request.fixed}
    for inputs in fitting_inputs(Air, names if "altitude" in names else {*names, "p"}):
        return (
            f" The file suits {block_name('Air', Air, inputs)}, which is made by: "
            f"mediafmu build Air --inputs {','.join(inputs)}"
        )
    return ""
