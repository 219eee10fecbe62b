"""The problems that show in a chosen graph: what is missing, ill-advised, unknown or circular."""

from collections.abc import Iterator
from itertools import islice

from workbench.model.problem import Problem, problem
from workbench.model.relations import Dependency
from workbench.model.resolution import UNMET, Edge
from workbench.model.wording import did_you_mean
from workbench.resolve import codes, phrases
from workbench.resolve.catalogue import Node
from workbench.resolve.layout import Layout
from workbench.resolve.matching import is_binding

# Comparing ids is slow, so a graph with very many missing ones gets near misses for the first.
_NEAR_MISS_COMPARISONS = 100_000
_STEPS_TOLD = 8
_NOWHERE = "not in the workspace, the target or any source"


class Findings:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._graph = layout.graph
        self._known_ids: list[str] | None = None
        self._near_misses: dict[str, str] = {}
        self._unknown_facts: set[str] = set()

    def __iter__(self) -> Iterator[Problem]:
        layout, installed = self._layout, self._graph.catalogue.installed
        yield from self._of_requests()
        for node in layout.packages:
            for edge in layout.edges[node]:
                yield from self._of_edge(node, edge)
        for node in layout.others:
            excused = self._graph.excused.get(node, ())
            for position, edge in enumerate(layout.edges[node]):
                if position in excused and is_binding(edge.dependency):
                    yield from _already_broken(node, edge)
                elif node.package not in installed or (
                    edge.package and edge.package not in installed
                ):
                    yield from self._of_edge(node, edge)
        yield from self._of_cycles()

    def _of_requests(self) -> Iterator[Problem]:
        graph, layout = self._graph, self._layout
        for request in graph.requests:
            if not request.among and not graph.catalogue.known(Dependency(request.id)):
                advice = self._near_miss(request.id) or "; name a source that has it with --source"
                yield problem(codes.PACKAGE_NOT_FOUND, f'"{request.id}" is {_NOWHERE}{advice}')
        if libraries := [root for root in layout.roots if root.relations.not_by_hand]:
            needed = {n for owner, needs in layout.needs.items() for n in needs if n is not owner}
            for root in libraries:
                if root not in needed and root.relations.not_by_hand:
                    yield root.relations.not_by_hand

    def _of_edge(self, node: Node, edge: Edge) -> Iterator[Problem]:
        """Binding edges that fail for any reason but absence are told by an explanation."""
        dependency, status = edge.dependency, edge.status
        if status == "ok" or status == "provided":
            return
        said = f"{node.package.title} {phrases.says(dependency)}"
        where = phrases.range_place(dependency) or node.package.file
        other = edge.package.title if edge.package else f"{dependency.id} {edge.version}".strip()
        if status == "missing":
            yield self._missing(node, dependency)
        elif status == "unknown" and dependency.pinned and dependency.note:
            return  # The format chose it, and the tree's note says why nothing more is known.
        elif status == "unknown" and (edge.package or edge.version):
            reason = "the range cannot be read"
            if edge.package and not edge.package.version_known:
                reason = f"the version of {edge.package.id} is not known"
            yield problem(codes.MATCH_UNKNOWN, f"{said}, which is not checked: {reason}", where)
        elif status == "unknown":
            yield from self._unknown_fact(node, dependency)
        elif status == "absent":
            if dependency.kind == "recommended":
                message = f"{said}; {self._offer(dependency)}"
                yield problem(codes.RECOMMENDED_ABSENT, message, dependency.place or where)
        elif is_binding(dependency):
            return
        elif status == "wrong-version":
            message = f"{said}, but there is {other}; choose a matching version if it misbehaves"
            yield problem(codes.ADVICE_UNMET, message, where)
        elif dependency.kind == "required":
            message = f"{said}, which does not fit with the other packages and is left out"
            yield problem(codes.ADVICE_UNMET, message, where)
        else:
            message = f"{said}, and {other} is present; leave one out if they misbehave"
            yield problem(codes.KNOWN_CONFLICT, message, where)

    def _offer(self, dependency: Dependency) -> str:
        graph = self._graph
        if graph.facts.decide(dependency):
            return "the target does not have it"
        if not graph.catalogue.known(dependency):
            return f"it is {_NOWHERE}"
        if graph.universe.with_recommended:
            return "no version of it fits, so it is left out"
        return "add it with --with-recommended"

    def _missing(self, node: Node, dependency: Dependency) -> Problem:
        alike = self._alike(node, dependency)
        subject = phrases.versions(self._graph.catalogue, alike)
        plural = len({other.package.version for other in alike}) > 1
        message = f"{subject} {phrases.says(dependency, plural)}, which "
        if dependency.fact:
            message += "the target does not have"
        else:
            message += f"is {_NOWHERE}"
        if above := [step.package.id for step in islice(self._layout.above(node), _STEPS_TOLD + 1)]:
            above[_STEPS_TOLD:] = ["…"] if len(above) > _STEPS_TOLD else []
            message += f" ({' → '.join([*reversed(above), node.package.id, dependency.id])})"
        if dependency.fact:
            message += did_you_mean(dependency.id, self._graph.universe.facts.versions)
        else:
            near = self._near_miss(dependency.id)
            if dependency.remotes or not near:
                fetching = self._graph.universe.fetching
                message += f"; get it {phrases.from_where(dependency, fetching)}"
            message += near
        return problem(
            codes.MISSING_DEPENDENCY,
            message,
            dependency.place or node.package.file,
            severity="warning" if dependency.soft else None,
        )

    def _alike(self, node: Node, dependency: Dependency) -> list[Node]:
        """The versions that could stand in for this one, and lack the very same thing."""
        graph, parent = self._graph, self._layout.parents[node]
        if parent is None:
            choice = self._layout.roots.get(node)
        else:
            needed = self._layout.needs[parent].get(node)
            choice = graph.rule(needed) if needed else None
        said = phrases.says(dependency)
        return [node] + [
            other
            for other in (choice.nodes if choice else ())
            if other is not node
            and other.seat == node.seat
            and any(
                d.id == dependency.id and phrases.says(d) == said
                for d in other.relations.dependencies
            )
        ]

    def _near_miss(self, id: str) -> str:
        if self._known_ids is None:
            self._known_ids = sorted(self._graph.universe.known_ids())
        affordable = len(self._near_misses) * len(self._known_ids) < _NEAR_MISS_COMPARISONS
        if affordable and id not in self._near_misses:
            self._near_misses[id] = did_you_mean(id, self._known_ids)
        return self._near_misses.get(id, "")

    def _unknown_fact(self, node: Node, dependency: Dependency) -> Iterator[Problem]:
        if dependency.id not in self._unknown_facts:
            self._unknown_facts.add(dependency.id)
            message = (
                f"{node.package.title} {phrases.says(dependency)}, and what the target has is "
                f"not known; say so with --provide {dependency.id}=VERSION"
            )
            yield problem(codes.FACT_UNKNOWN, message, dependency.place or node.package.file)

    def _of_cycles(self) -> Iterator[Problem]:
        severity = self._graph.universe.cycles
        for cycle in self._layout.cycles:
            first, last = cycle[0], cycle[-1]
            closing = self._layout.needs[last][first]
            ring = phrases.chain([node.package.id for node in (*cycle, first)])
            outcome = "drop one of these dependencies"
            if severity != "error":
                outcome = f"{last.package.id} will load first; {outcome} to settle the order"
            yield problem(
                codes.DEPENDENCY_CYCLE,
                f"dependencies form a cycle, {ring}; {outcome}",
                closing.place or last.package.file,
                severity=severity,
            )


def _already_broken(node: Node, edge: Edge) -> Iterator[Problem]:
    if edge.status in UNMET:
        message = (
            f"{node.package.title} is installed and {phrases.says(edge.dependency)}, which the "
            f"target already went against; install {node.package.id} again, or remove it"
        )
        yield problem(codes.ALREADY_BROKEN, message, edge.dependency.place or node.package.file)
