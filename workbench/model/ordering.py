"""Orders things so that each comes after what it leads to."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node")


def children_first(
    roots: Iterable[Node],
    children: Callable[[Node], Iterable[Node]],
    parents: dict[Node, Node | None] | None = None,
) -> list[Node]:
    """All that the roots lead to and is not yet in `parents`, which gains how each was reached.

    Depth first, with a stack of its own, since chains can be thousands deep.
    """
    parents = {} if parents is None else parents
    order: list[Node] = []
    stack: list[tuple[Node | None, Iterator[Node]]] = [(None, iter(roots))]
    while stack:
        parent, pending = stack[-1]
        for node in pending:
            if node not in parents:
                parents[node] = parent
                stack.append((node, iter(children(node))))
                break
        else:
            stack.pop()
            if parent is not None:
                order.append(parent)
    return order
