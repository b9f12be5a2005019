"""Names, strings, numbers and layout, as Modelica writes them."""

import math
import re
from collections.abc import Iterable

_KEYWORDS = (
    "algorithm and annotation block break class connect connector constant constrainedby der "
    "discrete each else elseif elsewhen encapsulated end enumeration equation expandable extends "
    "external false final flow for function if import impure in initial inner input loop model not "
    "operator or outer output package parameter partial protected public pure record redeclare "
    "replaceable return stream then true when while within"
)
# Names that no component may hide, and words that OpenModelica keeps for its extensions.
_BUILT_IN = (
    "AssertionLevel Boolean Clock Integer Real StateSelect String assert noEvent pre reinit time "
    "constraint optimization"
)
_RESERVED = frozenset(f"{_KEYWORDS} {_BUILT_IN}".split())
_WIDTH = 100
_STRING_OR_WORD = re.compile(r"""(?:"(?:\\.|[^"\\])*"|'[^']*'|\S)+""")


def identifier(name: str) -> str:
    """The name, in quotes if Modelica has another use for it."""
    is_plain = re.fullmatch("[A-Za-z_][A-Za-z0-9_]*", name) and name not in _RESERVED
    return name if is_plain else f"'{name}'"


def string(text: str) -> str:
    """A literal that holds the text, on one line."""
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + re.sub(r"[\x00-\x1f\x7f]+", " ", escaped) + '"'


def description(text: str) -> str:
    """What follows a declaration. Tools would render one that starts with <html>."""
    return f" {string(re.sub('(?i)^<(?=html)', ' <', text))}" if text else ""


def number(value: float) -> str:
    """A finite number, with all its digits."""
    assert math.isfinite(value)
    return str(int(value)) if value == int(value) and abs(value) < 1e9 else repr(float(value))


def literal(value: float) -> str:
    """A number or a Boolean."""
    return str(value).lower() if isinstance(value, bool) else number(value)


def modifiers(items: Iterable[str]) -> str:
    """Such as `(unit="K", start=300)`, or nothing."""
    text = ", ".join(items)
    return f"({text})" if text else ""


def indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" if line else "" for line in lines]


def page(lines: Iterable[str]) -> str:
    """The text of a file, with its long lines broken between words."""
    return "".join(f"{piece}\n" for line in lines for piece in _broken(line))


def _broken(line: str) -> list[str]:
    if len(line) <= _WIDTH or line.lstrip().startswith("//"):
        return [line]
    margin = line[: len(line) - len(line.lstrip())]
    first, *words = _STRING_OR_WORD.findall(line)
    pieces = [margin + first]
    for word in words:
        if len(pieces[-1]) + len(word) < _WIDTH:
            pieces[-1] += f" {word}"
        else:
            pieces.append(f"{margin}  {word}")
    return pieces


class Names:
    """Gives out names that differ from a user's, and from each other."""

    def __init__(self, users: Iterable[str] = ()) -> None:
        self._taken = {word for name in users for word in re.findall(r"\w+", name)}

    def __contains__(self, name: str) -> bool:
        return name in self._taken

    def fresh(self, wish: str) -> str:
        name = "_".join(re.findall(r"\w+", wish))
        while name in self._taken or name in _RESERVED:
            name += "_"
        self._taken.add(name)
        return name

    def numbered(self, stem: str) -> str:
        count = 1
        while f"{stem}{count}" in self._taken:
            count += 1
        return self.fresh(f"{stem}{count}")
