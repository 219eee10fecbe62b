"""Finds the ranges that keep out a version with which a clash would not arise."""

from collections.abc import Collection
from itertools import islice

from workbench.model.package import Package
from workbench.model.relations import Relations
from workbench.resolve.catalogue import Node
from workbench.resolve.diagnosis import Clash
from workbench.resolve.formula import TooTangled
from workbench.resolve.graph import Graph
from workbench.resolve.search import find_doomed, search

# Each try is a whole search, so large graphs get fewer, and the largest none.
_TRIES, _EFFORT = 24, 3_000
_MOST_TOLD = 2


def widenings(
    graph: Graph, clash: Clash, chosen: Collection[Node]
) -> list[tuple[Package, Package]]:
    """Packages in the clash, each with a version of another that would work if it accepted it."""
    tries = min(_TRIES, _EFFORT // (len(graph.reached) + 1))
    culprits = {statement.owner.seat for statement in clash.statements if statement.owner}
    found: list[tuple[Package, Package]] = []
    for statement in clash.statements:
        owner, position, rule = statement
        if owner is None or owner not in chosen or statement.link == clash.given_up.link:
            continue
        if rule.cause != "dependency" or rule.effect != "need":
            continue
        known = graph.catalogue.known(owner.relations.dependencies[position])
        excluded = (node for node in known if node.seat in culprits and node not in rule.nodes)
        for other in islice(excluded, tries):
            tries -= 1
            if _works(graph, owner, position, other.package):
                found.append((owner.package, other.package))
                break
    return found[:_MOST_TOLD]


def _works(graph: Graph, owner: Node, position: int, other: Package) -> bool:
    dependencies = list(owner.relations.dependencies)
    dependencies[position] = dependencies[position]._replace(range=None, pinned=other)
    edited = owner.relations._replace(dependencies=tuple(dependencies))

    def relations(package: Package) -> Relations:
        return edited if package is owner.package else graph.universe.relations(package)

    trial = Graph(graph.requests, graph.universe._replace(relations=relations), frozenset())
    trial.explore()
    try:
        chosen = search(trial, find_doomed(trial))
    except TooTangled:
        return False
    return chosen is not None and any(node.package is other for node in chosen)
