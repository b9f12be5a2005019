"""Lists and counts, as messages say them, and names from any text."""

import re
import unicodedata
from collections.abc import Iterable


def listed(names: Iterable[str], most: int = 12) -> str:
    everything = list(names)
    more = f" and {len(everything) - most:,} more" if len(everything) > most else ""
    return ", ".join(everything[:most]) + more


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def identifier(text: str, fallback: str) -> str:
    """As much of the text as a name in C can hold. One that starts with no letter gets a prefix."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    name = "_".join(re.findall("[A-Za-z0-9]+", letters))
    return name if name[:1].isalpha() else f"{fallback}_{name}".rstrip("_")
