"""What the resolver is asked, and what it answers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from workbench.errors import Severity
from workbench.model.package import Package
from workbench.model.problem import Problem, has_errors
from workbench.model.relations import Dependency, Facts, Relations
from workbench.versions import Range


class Request(NamedTuple):
    """One thing that the user asked for."""

    id: str
    range: Range | None = None
    among: tuple[Package, ...] = ()  # if given, only these will do: a path was named


class Universe(NamedTuple):
    """Everything that one format's resolution may draw on."""

    # By normalised id: packages that have or provide it, one copy of each version, in any order.
    # It includes the installed ones, as the very objects in `installed`.
    candidates: Callable[[str], Sequence[Package]]
    relations: Callable[[Package], Relations]
    newest_first: Callable[[Sequence[Package]], Sequence[Package]]
    known_ids: Callable[[], Iterable[str]]  # for near misses
    normalise: Callable[[str], str] = str
    # These stay, at another version only if they must, and their own relations still hold. One
    # that was already broken, by a missing dependency say, does not block an unrelated request.
    installed: Sequence[Package] = ()
    facts: Facts = Facts()
    cycles: Severity | None = "error"  # None where they are legal
    with_recommended: bool = False
    replaced: Sequence[Package] = ()  # installed, but giving way to a package named by its path
    fetching: bool = False  # downloads are allowed, so what is still missing could not be had


# absent: not there, and need not be. provided: a fact that holds. unknown: cannot be told.
Status = Literal["ok", "missing", "wrong-version", "absent", "conflict", "provided", "unknown"]
UNMET = ("missing", "wrong-version", "conflict")


class Edge(NamedTuple):
    dependency: Dependency
    status: Status
    package: Package | None = None  # what meets it, or comes nearest
    version: str = ""  # of that package or fact


class Resolution(NamedTuple):
    """With errors it still holds the nearest thing to an answer, for the tree to show."""

    roots: tuple[Package, ...] = ()  # what the requests came to, in their order
    # The roots and all they need, once each, in load order: walking the roots, each package
    # comes after its dependencies, depth first as listed.
    packages: tuple[Package, ...] = ()
    others: tuple[Package, ...] = ()  # what `installed` comes to and needs, beyond `packages`
    edges: Mapping[Package, tuple[Edge, ...]] = {}  # for all of the above
    problems: tuple[Problem, ...] = ()
    carried: frozenset[Package] = frozenset()  # chosen from inside the package that bundles them

    @property
    def ok(self) -> bool:
        return not has_errors(self.problems)
