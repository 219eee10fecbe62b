"""The chosen packages as a graph: their edges, their load order and their cycles."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from workbench.model.ordering import children_first
from workbench.model.relations import AGAINST, Dependency
from workbench.model.resolution import Edge, Status
from workbench.resolve import traversal
from workbench.resolve.catalogue import Node
from workbench.resolve.graph import Graph
from workbench.resolve.matching import matches
from workbench.resolve.rules import Rule


class Layout:
    def __init__(self, graph: Graph, chosen: Collection[Node]) -> None:
        self.graph = graph
        self.chosen = chosen
        self._present: dict[str, list[Node]] = {}
        for node in chosen:
            for name in graph.catalogue.names(node.package):
                self._present.setdefault(name, []).append(node)
        self.edges = {
            node: tuple(self._edge(node, d) for d in node.relations.dependencies) for node in chosen
        }
        self.needs = {node: self._needs(node) for node in chosen}
        self.parents: dict[Node, Node | None] = {}  # by which each package was first reached
        kept = len(graph.installed)
        self.roots = self._answers(graph.goals[kept:])  # each with the request that it answers
        self.packages = self._load_order([*self.roots])
        self.others = self._load_order([*self._answers(graph.goals[:kept])])
        self.cycles: list[list[Node]] = []
        if graph.universe.cycles:
            self.cycles = traversal.cycles([*self.roots, *self.packages], self._required)

    def above(self, node: Node) -> Iterator[Node]:
        """The package that brought this one in, then the one that brought that in, and so on."""
        parent = self.parents[node]
        while parent:
            yield parent
            parent = self.parents[parent]

    def _answers(self, goals: Iterable[Rule]) -> dict[Node, Rule]:
        return {node: goal for goal in goals for node in self._first_chosen(goal.nodes)}

    def _first_chosen(self, nodes: Iterable[Node]) -> list[Node]:
        return [node for node in nodes if node in self.chosen][:1]

    def _edge(self, owner: Node, dependency: Dependency) -> Edge:
        graph, kind = self.graph, dependency.kind
        if graph.facts.decide(dependency):
            return graph.facts.edge(dependency)
        present = self._candidates_present(dependency)
        if kind == "required" and present and matches(dependency, package := present[0].package):
            return Edge(dependency, "ok", package, package.version)
        if kind not in ("required", "recommended"):
            present = [node for node in present if node is not owner]
        found = {matches(dependency, node.package): node for node in reversed(present)}
        outcomes: tuple[tuple[bool | None, Status], ...]
        if kind in AGAINST:
            outcomes = ((True, "conflict"), (None, "unknown"))
        else:
            outcomes = ((True, "ok"), (None, "unknown"), (False, "wrong-version"))
        for verdict, status in outcomes:
            if node := found.get(verdict):
                return Edge(dependency, status, node.package, node.package.version)
        if kind != "required":
            return Edge(dependency, "absent")
        known = graph.catalogue.known(dependency)
        if not known:
            return Edge(dependency, "missing")
        fitting = graph.rule(dependency).nodes
        nearest = (fitting or known)[0].package
        return Edge(
            dependency, "conflict" if fitting else "wrong-version", nearest, nearest.version
        )

    def _candidates_present(self, dependency: Dependency) -> list[Node]:
        catalogue = self.graph.catalogue
        if dependency.pinned is not None:
            return [node for node in catalogue.known(dependency) if node in self.chosen]
        return [n for name in catalogue.lookups(dependency) for n in self._present.get(name, ())]

    def _needs(self, node: Node) -> dict[Node, Dependency]:
        nodes, taken = self.graph.catalogue.nodes, self.graph.universe.with_recommended
        needs: dict[Node, Dependency] = {}
        for dependency, status, package, _ in self.edges[node]:
            if package is None or nodes[package] not in self.chosen:
                continue
            if dependency.kind == "required":
                needs[nodes[package]] = dependency
            elif dependency.kind == "recommended" and taken and status != "wrong-version":
                needs.setdefault(nodes[package], dependency)
        return needs

    def _load_order(self, roots: Sequence[Node]) -> list[Node]:
        """Depth first as listed. An optional edge counts too, unless it would close a ring."""
        order = children_first(roots, self._brought_by, self.parents)
        members = set(order)
        optional = {node: [n for n in self._optional(node) if n in members] for node in order}
        if not any(optional.values()):
            return order
        firm = {node: [n for n in self._firm(node) if n in members] for node in order}
        ring = traversal.rings({node: firm[node] + optional[node] for node in order})
        return children_first(
            [*(root for root in roots if root in members), *order],
            lambda node: firm[node] + [n for n in optional[node] if ring[n] is not ring[node]],
        )

    def _brought_by(self, node: Node) -> list[Node]:
        return [*self._first_chosen(node.carriers), *self.needs[node]]

    def _firm(self, node: Node) -> list[Node]:
        return [*self._first_chosen(node.carriers), *self._required(node)]

    def _required(self, node: Node) -> list[Node]:
        return [need for need, d in self.needs[node].items() if d.kind == "required"]

    def _optional(self, node: Node) -> Iterator[Node]:
        for dependency, _, package, _ in self.edges[node]:
            if package and not dependency.soft and dependency.kind in ("recommended", "suggested"):
                yield self.graph.catalogue.nodes[package]
