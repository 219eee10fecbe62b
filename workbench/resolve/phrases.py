"""The words for relationships, runs of versions and long chains."""

from collections.abc import Collection, Sequence
from itertools import groupby

from workbench.model.problem import Place
from workbench.model.relations import Dependency
from workbench.model.wording import abridged, listed
from workbench.resolve.catalogue import Catalogue, Node

_VERBS = {
    "required": ("needs", "need"),
    "recommended": ("recommends", "recommend"),
    "suggested": ("works only with", "work only with"),
    "conflicts": ("conflicts with", "conflict with"),
    "breaks": ("breaks", "break"),
}
_MOST_LISTED = 4


def says(dependency: Dependency, plural: bool = False) -> str:
    """What follows a package's name: "needs hooks ^2.0.0"."""
    return f"{verb(dependency, plural)} {wanted(dependency)}"


def verb(dependency: Dependency, plural: bool) -> str:
    if dependency.kind == "suggested" and dependency.soft:
        return "suggest" if plural else "suggests"
    return _VERBS[dependency.kind][plural]


def wanted(dependency: Dependency) -> str:
    text = dependency.range.text if dependency.range else "*"
    return dependency.id if text == "*" else f"{dependency.id} {text}"


def range_place(dependency: Dependency) -> Place | None:
    return dependency.range_place or dependency.place


def some(words: Sequence[str], last: str = "and") -> str:
    """A list that stays short."""
    return listed(abridged(words, _MOST_LISTED), last)


def versions(catalogue: Catalogue, nodes: Collection[Node]) -> str:
    """Packages, with neighbouring versions as a run: "hooks 1.0.0 to 1.4.0 and 2.1.0"."""
    by_seat: dict[int, set[str]] = {}
    for node in nodes:
        by_seat.setdefault(node.seat, set()).add(node.package.version)
    return some([_runs(catalogue, catalogue.seats[seat], these) for seat, these in by_seat.items()])


def _runs(catalogue: Catalogue, seat: list[Node], these: set[str]) -> str:
    ordered = catalogue.newest_first(seat)
    ascending = dict.fromkeys(node.package.version for node in reversed(ordered))
    runs: list[str] = []
    for inside, group in groupby(ascending, these.__contains__):
        if inside:
            run = [*group]
            runs += run if len(run) < 3 else [f"{run[0]} to {run[-1]}"]
    return f"{ordered[0].package.id} {some(runs)}".strip()


def chain(names: Sequence[str]) -> str:
    if len(names) > 8:
        names = [*names[:4], f"({len(names) - 7:,} more)", *names[-3:]]
    return " → ".join(names)


def from_where(dependency: Dependency, fetching: bool) -> str:
    """How to come by a package: the end of a sentence that starts "get it"."""
    if dependency.remotes and fetching:
        return "by hand, as no download brought it, and name its folder (--source)"
    if dependency.remotes:
        return "from where it is published (--fetch)"
    return "from a source that has it (--source)"
