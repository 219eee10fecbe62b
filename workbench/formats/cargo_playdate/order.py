"""Which of the requested crates is staged, and the order in which its dependencies are laid."""

from collections.abc import Iterator
from functools import lru_cache

from workbench.formats.cargo_playdate.graph import Graph
from workbench.model.ordering import children_first
from workbench.model.package import Package


def is_staged(package: Package, graph: Graph) -> bool:
    return package in _staged(graph)


@lru_cache(maxsize=1)
def _staged(graph: Graph) -> frozenset[Package]:
    """A workspace's folder asks for every member, but only its games make a pdxinfo."""
    games = [root for root in graph.roots if root.detail.is_playdate] or graph.roots[:1]
    used = {below for game in _finishing(games, graph) for below in _needs(game, graph)}
    return frozenset([game for game in games if game not in used] or games[:1])


def deepest_first(root: Package, graph: Graph) -> list[Package]:
    """All that a crate needs, each at its greatest depth. Within a depth, as first met."""
    finished = _finishing([root], graph)
    rank = {package: index for index, package in enumerate(finished)}
    depth = dict.fromkeys(finished, 0)
    for package in reversed(finished):
        for below in _needs(package, graph):
            if rank[below] < rank[package]:  # Any other edge closes a cycle.
                depth[below] = max(depth[below], depth[package] + 1)
    return sorted(finished[:-1], key=lambda package: -depth[package])


def _needs(package: Package, graph: Graph) -> Iterator[Package]:
    return (edge.pinned for edge in graph.relations(package).dependencies if edge.pinned)


def _finishing(roots: list[Package], graph: Graph) -> list[Package]:
    return children_first(roots, lambda package: _needs(package, graph))
