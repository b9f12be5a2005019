"""What an FMU promises to the models that use it, and how two such promises differ."""

from collections.abc import Iterator
from dataclasses import dataclass

from fmpy.model_description import ModelVariable

from ...host import Model
from ...host.columns import attribute, start_values
from ...support.phrases import counted, listed
from ..findings import Event, Finding, Note
from ..options import Options

_PUBLIC = ("input", "output", "parameter", "calculatedParameter", "structuralParameter")
# What differs only in name between the versions of FMI.
_SAME_TYPES = {"Real": "Float64", "Integer": "Int32"}


@dataclass(frozen=True)
class Declared:
    promises: dict[str, object]
    """A change in one of these fails the check."""

    details: dict[str, object]
    """A change in one of these is noted."""

    description: str | None


def declared_interface(model: Model) -> dict[str, Declared]:
    dependencies = model.dependencies
    return {
        variable.name: Declared(
            {
                "causality": causality,
                "type": _SAME_TYPES.get(variable.type, variable.type),
                "shape": variable.shape or None,
                "unit": attribute(variable, "unit") or None,
                "start value": _start(variable),
                "dependencies": dependencies.get(variable.name),
            },
            {
                "value reference": variable.valueReference,
                "variability": variable.variability,
                **{key: _number(attribute(variable, key)) for key in ("min", "max", "nominal")},
            },
            variable.description,
        )
        for causality in _PUBLIC
        for variable in model.variables(causality)
    }


def compare_interfaces(
    old: dict[str, Declared], new: dict[str, Declared], options: Options
) -> Iterator[Event]:
    added = [name for name in new if name not in old]
    kept = [name for name in old if not options.ignores(name)]
    problems, remarks = [], []
    for name in kept:
        if name in new:
            problems += _changes(name, old[name].promises, new[name].promises)
            remarks += _changes(name, old[name].details, new[name].details)
            continue
        twin = next((other for other in added if _is_twin(old[name], new[other])), None)
        problems.append(f"{name} was removed" + (f", or renamed to {twin}" if twin else ""))
    if problems:
        summary = f"{counted(len(problems), 'change')} to the interface."
        yield Finding("Interface", "failed", summary, [f"{text}." for text in problems])
    else:
        yield Finding("Interface", "passed", f"{counted(len(kept), 'variable')} kept.")
    if added:
        yield Note(f"New, and so not compared: {listed(added)}.")
    if remarks:
        yield Note(f"Changes that fail nothing: {listed(remarks)}.")


def _changes(name: str, old: dict[str, object], new: dict[str, object]) -> list[str]:
    def shown(value: object) -> str:
        if isinstance(value, list):
            return f"[{', '.join(value)}]"
        return "none" if value is None else str(value)

    return [
        f"{name}: {key} changed from {shown(value)} to {shown(new[key])}"
        for key, value in old.items()
        if value != new[key]
    ]


def _is_twin(old: Declared, new: Declared) -> bool:
    same_reference = old.details["value reference"] == new.details["value reference"]
    same_text = bool(old.description) and old.description == new.description
    return old.promises["causality"] == new.promises["causality"] and (same_reference or same_text)


def _start(variable: ModelVariable) -> str | None:
    """The start by its value, so that 1 equals 1.0."""
    return " ".join(map(str, start_values(variable).values())) or variable.start


def _number(text: str | None) -> float | None:
    return None if text is None else float(text)
