"""Finds the plainest kind of clash without a search: what every version of a package insists on.

Going outwards from the requests, it also finds the shortest way to tell it.
"""

from collections.abc import Iterator, Sequence

from workbench.resolve.graph import Graph
from workbench.resolve.rules import Link, Rule

_NO_SEAT = -1


def evident_clash(graph: Graph) -> list[Link] | None:
    """Links that cannot all hold. None says only that there is no clash of this kind."""
    allowed: dict[int, int] = {}  # the seats that must be filled, and by which candidates
    reasons: dict[int, list[Link]] = {}
    queue: list[int] = []
    for link, rules in _demands(graph, allowed, queue):
        seats = {rule.seat for rule in rules if rule.nodes} or {_NO_SEAT}
        seat = seats.pop()
        if seats or seat is None:
            continue
        mask = 0
        for rule in rules:
            mask |= rule.mask
        before = allowed.get(seat, -1)
        if before & mask != before:
            allowed[seat] = before & mask
            reasons.setdefault(seat, []).append(link)
            if not allowed[seat]:
                return _with_their_reasons(seat, reasons)
            queue.append(seat)
    return None


def _demands(
    graph: Graph, allowed: dict[int, int], queue: list[int]
) -> Iterator[tuple[Link, Sequence[Rule]]]:
    """Sets of needs of which one must be met, whichever versions are chosen."""
    for position, goal in enumerate(graph.goals):
        if goal.effect == "need":
            yield (None, position), (goal,)
    looked_at: dict[int, int] = {}
    for seat in queue:
        mask = allowed[seat]
        if looked_at.get(seat) == mask:
            continue
        looked_at[seat] = mask
        needs = [
            {rule.name: rule for rule in graph.rules(node) if rule.effect == "need"}
            for node in graph.catalogue.seats[seat]
            if node.bit & mask
        ]
        for name in needs[0]:
            rules = [by_name[name] for by_name in needs if name in by_name]
            if len(rules) == len(needs):
                yield (seat, name), rules


def _with_their_reasons(seat: int, reasons: dict[int, list[Link]]) -> list[Link]:
    links = reasons.pop(seat)
    for owner, _ in links:
        if owner is not None:
            links += reasons.pop(owner, ())
    return links
