"""Depth-first walks with stacks of their own, since chains can be thousands deep."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from workbench.model.ordering import children_first
from workbench.resolve.catalogue import Node

Children = Callable[[Node], Iterable[Node]]


def rings(children: Mapping[Node, Sequence[Node]]) -> dict[Node, Node]:
    """For each node a leader, shared by just those nodes that lead to each other (Kosaraju)."""
    above: dict[Node, list[Node]] = {node: [] for node in children}
    for node, below in children.items():
        for child in below:
            above[child].append(node)
    seen: dict[Node, Node | None] = {}
    return {
        node: leader
        for leader in reversed(children_first(children, children.__getitem__))
        for node in children_first([leader], above.__getitem__, seen)
    }


def cycles(roots: Iterable[Node], children: Children) -> list[list[Node]]:
    """Cycles that share no node: at least one, if there is any."""
    found: list[list[Node]] = []
    path: list[Node] = []
    depths: dict[Node, int] = {}  # of the nodes on the path; -1 once done with
    stack = [iter(roots)]
    floors = [0]  # for each length of the path, the least depth at which a new cycle may start
    while stack:
        for node in stack[-1]:
            depth = depths.get(node)
            if depth is None:
                depths[node] = len(path)
                path.append(node)
                floors.append(floors[-1])
                stack.append(iter(children(node)))
                break
            if depth >= floors[-1]:
                found.append(path[depth:])
                floors[depth + 1 :] = range(depth + 1, len(path) + 1)
        else:
            del stack[-1], floors[-1]
            if path:
                depths[path.pop()] = -1
    return found
