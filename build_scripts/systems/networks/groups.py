"""What hangs together."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def groups(joined: Iterable[Iterable[T]]) -> list[list[T]]:
    """Merges the collections that share a member. All keeps the order of its first mention."""
    leaders: dict[T, T] = {}

    def leader(member: T) -> T:
        while leaders.setdefault(member, member) != member:
            leaders[member] = leaders[leaders[member]]
            member = leaders[member]
        return member

    for members in map(list, joined):
        for member in members:
            first = leader(members[0])
            leaders[leader(member)] = first
    found = defaultdict(list)
    for member in list(leaders):
        found[leader(member)].append(member)
    return list(found.values())
