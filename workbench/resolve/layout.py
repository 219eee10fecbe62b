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
        self.needs = {node: [*self._needs(node)] for node in chosen}
        self.parents: dict[Node, Node | None] = {}  # by which each package was first reached
        self.cycles: list[list[Node]] = []  # among `packages`; no two share a package
        kept = len(graph.installed)
        self.roots = self._answers(goal.nodes for goal in graph.goals[kept:])
        self.packages = self._load_order(self.roots, self.cycles)
        self.others = self._load_order(self._answers(g.nodes for g in graph.goals[:kept]), [])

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

    def _needs(self, node: Node) -> Iterator[tuple[Node, Dependency]]:
        nodes, with_recommended = self.graph.catalogue.nodes, self.graph.universe.with_recommended
        for dependency, status, package, _ in self.edges[node]:
            taken = (
                with_recommended and dependency.kind == "recommended" and status != "wrong-version"
            )
            if (
                package
                and (taken or dependency.kind == "required")
                and nodes[package] in self.chosen
            ):
                yield nodes[package], dependency

    def _load_order(self, roots: Iterable[Node], cycles: list[list[Node]]) -> list[Node]:
        """Depth first as listed, with a stack of our own, since chains can be thousands deep."""
        order: list[Node] = []
        starts = [*roots]
        for root in starts:
            if root in self.parents:
                continue
            self.parents[root] = None
            path, depths = [root], {root: 0}
            pending = [iter(self.needs[root])]
            # For each step of the path, the least depth at which a new cycle may start: below it
            # lies a reported cycle or an edge that is not required.
            floors = [0]
            while path:
                for node, dependency in pending[-1]:
                    required = dependency.kind == "required"
                    if node not in self.parents:
                        self.parents[node], depths[node] = path[-1], len(path)
                        floors.append(floors[-1] if required else len(path))
                        path.append(node)
                        pending.append(iter(self.needs[node]))
                        break
                    if required and depths.get(node, -1) >= floors[-1]:
                        cycles.append(path[depths[node] :])
                        floors[depths[node] :] = [len(path)] * len(cycles[-1])
                else:
                    done = path.pop()
                    del depths[done], pending[-1], floors[-1]
                    order.append(done)
                    starts += [node for node in done.carriers if node in self.chosen][:1]
        return order
