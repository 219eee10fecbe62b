"""The chosen packages as a graph: their edges, their load order and their cycles."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from workbench.model.relations import Dependency
from workbench.model.resolution import Edge, Status
from workbench.resolve.catalogue import Node
from workbench.resolve.graph import Graph
from workbench.resolve.matching import AGAINST, matches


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
        self.roots = self._answers(goal.nodes for goal in graph.goals[kept:])
        self.packages = self._load_order(self.roots)
        self.others = self._load_order(self._answers(g.nodes for g in graph.goals[:kept]))
        self.cycles = self._find_cycles() if graph.universe.cycles else []

    def path_to(self, node: Node) -> list[Node]:
        path = [node]
        while parent := self.parents[path[-1]]:
            path.append(parent)
        return path[::-1]

    def _answers(self, choices: Iterable[Sequence[Node]]) -> list[Node]:
        answers = (next((n for n in nodes if n in self.chosen), None) for nodes in choices)
        return [*dict.fromkeys(filter(None, answers))]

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

    def _load_order(self, roots: Iterable[Node]) -> list[Node]:
        """Depth first as listed, with a stack of our own, since chains can be thousands deep."""
        order: list[Node] = []
        stack: list[tuple[Node | None, Iterator[Node]]] = [(None, iter(roots))]
        while stack:
            parent, pending = stack[-1]
            for node in pending:
                if node not in self.parents:
                    self.parents[node] = parent
                    stack.append((node, self._before(node)))
                    break
            else:
                stack.pop()
                if parent:
                    order.append(parent)
        return order

    def _before(self, node: Node) -> Iterator[Node]:
        if node.carriers:
            yield from self._answers([node.carriers])
        yield from self.needs[node]

    def _find_cycles(self) -> list[list[Node]]:
        cycles: list[list[Node]] = []
        path: list[Node] = []
        depths: dict[Node, int] = {}  # of the packages on the path; -1 once done with
        stack: list[Iterator[Node]] = [iter([*self.roots, *self.packages])]
        # A cycle may start no higher than this, which keeps the reported ones apart and few.
        floors = [0]
        while stack:
            for node in stack[-1]:
                depth = depths.get(node)
                if depth is None:
                    depths[node] = len(path)
                    path.append(node)
                    floors.append(floors[-1])
                    stack.append(n for n, d in self.needs[node].items() if d.kind == "required")
                    break
                if depth >= floors[-1]:
                    cycles.append(path[depth:])
                    floors[depth + 1 :] = range(depth + 1, len(path) + 1)
            else:
                del stack[-1], floors[-1]
                if path:
                    depths[path.pop()] = -1
        return cycles
