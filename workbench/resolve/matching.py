"""Whether a package or a fact about the target answers a dependency."""

from collections.abc import Iterable, Sequence

from workbench.model.package import Package
from workbench.model.relations import AGAINST, Dependency, Facts
from workbench.model.resolution import Edge, Request, Universe
from workbench.resolve.catalogue import Node
from workbench.versions import Range


def matches(dependency: Dependency, package: Package) -> bool | None:
    """None where it cannot be told, which the search takes in the package's favour."""
    if dependency.unsure:
        return None
    if dependency.range is None:
        return True
    return dependency.range.admits(package.version) if package.version_known else None


def is_binding(dependency: Dependency) -> bool:
    """Whether going against the dependency is an error, rather than a warning."""
    return dependency.kind in ("required", "suggested", "breaks") and not dependency.soft


class Matcher:
    """Remembers each range's verdicts: large graphs put the same questions over and over."""

    def __init__(self) -> None:
        self._verdicts: dict[int, _Verdicts] = {}

    def possible(self, dependency: Dependency, nodes: Sequence[Node]) -> Sequence[Node]:
        """The nodes that match, or may."""
        range = dependency.range
        if range is None or dependency.unsure:
            return nodes
        verdicts = self._verdicts.get(id(range))
        if verdicts is None:
            verdicts = self._verdicts[id(range)] = _Verdicts(range)
        return [node for node in nodes if verdicts[node.version]]


class _Verdicts(dict[str | None, bool]):
    def __init__(self, range: Range) -> None:
        self._range = range

    def __missing__(self, version: str | None) -> bool:
        verdict = self[version] = version is None or self._range.admits(version)
        return verdict


class TargetFacts:
    """What the target has of its own."""

    def __init__(self, universe: Universe, requests: Iterable[Request]) -> None:
        self._normalise = normalise = universe.normalise
        versions = {normalise(id): version for id, version in universe.facts.versions.items()}
        self._facts = Facts(versions, universe.facts.complete)
        self._standing_in = versions.keys() - {normalise(request.id) for request in requests}

    def decide(self, dependency: Dependency) -> bool:
        """Whether the target settles it. A provided id stands in for a package not asked for."""
        if dependency.fact or dependency.pinned is not None or not self._standing_in:
            return dependency.fact
        return not self._standing_in.isdisjoint(self._names(dependency))

    def edge(self, dependency: Dependency) -> Edge:
        versions = self._facts.versions
        version = next((versions[n] for n in self._names(dependency) if n in versions), None)
        if version is None:
            if not self._facts.complete:
                return Edge(dependency, "unknown")
            return Edge(dependency, "missing" if dependency.kind == "required" else "absent")
        if dependency.unsure or (dependency.range is not None and not version):
            return Edge(dependency, "unknown", None, version)
        admitted = dependency.range is None or dependency.range.admits(version)
        if dependency.kind in AGAINST:
            return Edge(dependency, "conflict" if admitted else "absent", None, version)
        return Edge(dependency, "provided" if admitted else "wrong-version", None, version)

    def _names(self, dependency: Dependency) -> Iterable[str]:
        return map(self._normalise, dependency.ids)
