"""Lists and counts, as messages say them."""

from collections.abc import Iterable


def listed(names: Iterable[str], most: int = 12) -> str:
    everything = list(names)
    more = f" and {len(everything) - most:,} more" if len(everything) > most else ""
    return ", ".join(everything[:most]) + more


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
