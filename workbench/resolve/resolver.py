"""Tries the cheap way first, the complete way if it must, and puts the answer together."""

from collections.abc import Sequence

from workbench.model.collecting import collector_paused
from workbench.model.package import Package
from workbench.model.problem import Problem, distinct, problem
from workbench.model.resolution import Edge, Request, Resolution, Universe
from workbench.resolve import codes
from workbench.resolve.catalogue import Node
from workbench.resolve.findings import Findings
from workbench.resolve.formula import TooTangled
from workbench.resolve.graph import Graph
from workbench.resolve.layout import Layout
from workbench.resolve.search import find_doomed, search
from workbench.resolve.walk import Walk

# Each try at a way round a cycle is a whole search, so large graphs get fewer.
_CYCLE_TRIES, _CYCLE_EFFORT = 200, 50_000


# Nothing made here is garbage before the end, and looking for it took a third of the time.
@collector_paused()
def resolve(requests: Sequence[Request], universe: Universe) -> Resolution:
    """Choose versions for the requests. Where none work, say why and show the nearest thing."""
    held: set[Package] = set()
    while True:
        graph = Graph(requests, universe, held)
        layout, problems = _choose(graph)
        # An installed package that is broken matters once a request turns out to rely on it.
        relied_on = [node for node in layout.packages if node in graph.excused]
        if not relied_on:
            return _resolution(layout, problems)
        held.update(node.package for node in relied_on)


def _choose(graph: Graph) -> tuple[Layout, list[Problem]]:
    walk = Walk(graph)
    if walk.run() and not graph.catalogue.stale:
        return _without_cycles(Layout(graph, walk.chosen)), []
    graph.explore()
    doomed = find_doomed(graph)
    try:
        chosen = search(graph, doomed)
        if chosen is None:
            return _failure(graph, doomed)
    except TooTangled:
        return Layout(graph, Walk(graph, avoid=doomed).run_regardless()), [_given_up()]
    return _without_cycles(Layout(graph, chosen)), []


def _failure(graph: Graph, doomed: set[Node]) -> tuple[Layout, list[Problem]]:
    from workbench.resolve.diagnosis import diagnose
    from workbench.resolve.explanation import explain
    from workbench.resolve.widening import widenings

    chosen, clashes, complete = diagnose(graph, doomed)
    if len(clashes) == 1 and not clashes[0].other_versions:
        clashes = [clashes[0]._replace(widenings=widenings(graph, clashes[0], chosen))]
    problems = [found for clash in clashes for found in explain(graph, clash, chosen)]
    if not complete:
        message = f"there are more conflicts than these {len(clashes)}; mend these to see the rest"
        problems.append(problem(codes.DEPENDENCY_CONFLICT, message))
    return Layout(graph, chosen), problems


def _without_cycles(first: Layout) -> Layout:
    """Where a cycle is an error, other versions may have none. If not, the first choice stands."""
    graph, layout = first.graph, first
    if not first.cycles or graph.universe.cycles != "error":
        return first
    graph.explore()
    doomed = find_doomed(graph)
    cycles: list[list[Node]] = []
    for _ in range(min(_CYCLE_TRIES, _CYCLE_EFFORT // len(graph.reached) + 1)):
        cycles += layout.cycles
        try:
            chosen = search(graph, doomed, never_together=cycles)
        except TooTangled:
            break
        if chosen is None:
            break
        layout = Layout(graph, chosen)
        if not layout.cycles:
            return layout
    return first


def _given_up() -> Problem:
    return problem(
        codes.TOO_TANGLED,
        "these packages restrict each other in too many ways to search them all; "
        "ask for fewer at a time, or name their versions as ID@VERSION",
    )


def _resolution(layout: Layout, problems: list[Problem]) -> Resolution:
    shown = (*layout.packages, *layout.others)
    edges: dict[Package, tuple[Edge, ...]] = {node.package: layout.edges[node] for node in shown}
    for node in shown:
        for edge in layout.edges[node]:
            # The nearest thing to a match is not chosen, but a tree may still try to open it.
            if edge.package is not None:
                edges.setdefault(edge.package, ())
    return Resolution(
        roots=tuple(node.package for node in layout.roots),
        packages=tuple(node.package for node in layout.packages),
        others=tuple(node.package for node in layout.others),
        edges=edges,
        problems=distinct((*problems, *Findings(layout))),
        carried=frozenset(node.package for node in shown if node.carriers),
    )
