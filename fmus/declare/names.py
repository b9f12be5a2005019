"""FMI's structured names, such as `inlet.forward.T` or `fluPor[1].m_flow`."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from media.ops import Real

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

_WORD = "[A-Za-z][A-Za-z0-9_]*"
_PART = rf"{_WORD}(\[[1-9][0-9]*\])?"


def is_plain(name: str) -> bool:
    return re.fullmatch(_WORD, name) is not None


def is_valid(name: str) -> bool:
    return re.fullmatch(rf"{_PART}(\.{_PART})*", name) is not None


def prefixes(name: str) -> list[str]:
    """What a name is a member of, outermost first: `a` and `a[1]` for `a[1].b`."""
    return [name[: match.start()] for match in re.finditer(r"[.\[]", name)]


def did_you_mean(name: str, known: Iterable[str], prefix: str = "", cutoff: float = 0.0) -> str:
    """A sentence with the nearest of the known names, after a space. Empty if there are none."""
    from difflib import get_close_matches

    by_letters = {one.lower(): one for one in reversed(list(known))}
    nearest = get_close_matches(name.lower(), by_letters, n=1, cutoff=cutoff)
    return f" Did you mean {prefix}{by_letters[nearest[0]]}?" if nearest else ""


class Members:
    """The values whose names share a prefix, so that equations can say `inlet.forward.T`."""

    __slots__ = ("_groups", "_prefix", "_values")

    def __init__(self, prefix: str, values: Mapping[str, Real], groups: frozenset[str]) -> None:
        self._prefix, self._values, self._groups = prefix, values, groups

    def __getattr__(self, member: str) -> Any:
        return self._find(f"{self._prefix}.{member}", AttributeError)

    def __getitem__(self, index: int) -> Any:
        return self._find(f"{self._prefix}[{index}]", LookupError)

    def _find(self, name: str, error: type[Exception]) -> Any:
        if name in self._values:
            return self._values[name]
        if name in self._groups:
            return Members(name, self._values, self._groups)
        given = [known for known in self._values if self._prefix in prefixes(known)]
        raise error(f"{name} is no input of the block; {self._prefix} has {', '.join(given)}")
