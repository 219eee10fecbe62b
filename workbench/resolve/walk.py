"""Meets needs one at a time, each with the best candidate that nothing chosen so far rules out."""

from collections.abc import Collection, Iterable, Sequence, Set
from typing import NamedTuple

from workbench.resolve.catalogue import Node
from workbench.resolve.graph import Graph
from workbench.resolve.rules import Rule

# The order of business, and so whose preference wins: needs with a single answer, keeping what
# is installed, the other needs nearest first, and last wishes and what only a bundled copy meets.
_FORCED, _KEEP, _OPEN, _LAST = range(4)
_ANY = -1


class Mark(NamedTuple):
    """A moment to go back to."""

    chosen: int
    trail: int
    heads: tuple[int, ...]
    lengths: tuple[int, ...]


class Walk:
    """The choices so far. It never backtracks by itself: `search` does, where that is needed.

    Candidates to `avoid` are taken only where nothing else meets a need.
    """

    def __init__(self, graph: Graph, avoid: Set[Node] = frozenset()) -> None:
        self.chosen: dict[Node, None] = {}
        self._unmet: Rule | None = None
        self._graph = graph
        self._avoid = avoid
        self._allowed: dict[int, int] = {}  # by seat, the mask of those still possible
        self._trail: list[tuple[int, int]] = []
        self._queues: tuple[list[Rule], ...] = ([], [], [], [])
        self._heads = [0, 0, 0, 0]
        self._queues[_KEEP].extend(Rule("wish", (node,)) for node in graph.installed)
        self._take_on(graph.goals, None)

    def run(self) -> bool:
        """Go on to the end, or to the first need that cannot be met."""
        while node := self.propose():
            self.choose(node)
        return self._unmet is None

    def run_regardless(self) -> Collection[Node]:
        """Go on to the end, meeting each impossible need as nearly as a free seat allows."""
        taken: set[int] = set()
        while True:
            node = self.propose()
            if node is None and self._unmet is None:
                return self.chosen
            if node is None and self._unmet:
                node = next((n for n in self._unmet.nodes if n.seat not in taken), None)
                self._unmet = None
            if node:
                taken.add(node.seat)
                self.choose(node)

    def propose(self) -> Node | None:
        """The next choice to make. None at the end, and when stuck."""
        heads, chosen = self._heads, self.chosen.keys()
        stage = _FORCED
        while stage <= _LAST:
            queue = self._queues[stage]
            if heads[stage] == len(queue):
                stage += 1
                continue
            rule = queue[heads[stage]]
            if chosen.isdisjoint(rule.nodes):
                node = self._best(rule)
                if node is None:
                    if rule.effect == "need":
                        heads[stage] += 1
                        self._unmet = rule
                        return None
                elif node.carriers and stage != _LAST:
                    self._queues[_LAST].append(rule)
                else:
                    return node
            heads[stage] += 1
        return None

    def choose(self, node: Node) -> None:
        self.chosen[node] = None
        self._narrow(node.seat, node.bit)
        self._take_on(self._graph.rules(node), node)

    def exclude(self, node: Node) -> None:
        self._narrow(node.seat, ~node.bit)

    def mark(self) -> Mark:
        lengths = tuple(map(len, self._queues))
        return Mark(len(self.chosen), len(self._trail), tuple(self._heads), lengths)

    def undo(self, mark: Mark) -> None:
        while len(self.chosen) > mark.chosen:
            self.chosen.popitem()
        self._allowed.update(reversed(self._trail[mark.trail :]))
        del self._trail[mark.trail :]
        self._heads = list(mark.heads)
        for queue, length in zip(self._queues, mark.lengths, strict=True):
            del queue[length:]
        self._unmet = None

    def _narrow(self, seat: int, mask: int) -> None:
        before = self._allowed.get(seat, _ANY)
        self._trail.append((seat, before))
        self._allowed[seat] = before & mask

    def _take_on(self, rules: Iterable[Rule], owner: Node | None) -> None:
        for rule in rules:
            if rule.effect == "need":
                if rule.seat is not None:
                    self._narrow(rule.seat, rule.mask)
                self._queues[_OPEN if len(rule.nodes) > 1 else _FORCED].append(rule)
            elif rule.effect == "wish":
                self._queues[_LAST].append(rule)
            elif rule.effect == "ban":
                for node in rule.nodes:
                    if node is not owner:
                        self.exclude(node)

    def _best(self, rule: Rule) -> Node | None:
        allowed = self._allowed.get
        for node in self._in_order(rule):
            if allowed(node.seat, _ANY) & node.bit and self._fits(node):
                return node
        return None

    def _in_order(self, rule: Rule) -> Sequence[Node]:
        nodes, avoid = rule.nodes, self._avoid
        if avoid and rule.effect == "wish":
            nodes = [node for node in nodes if node not in avoid]
        if avoid or (nodes and nodes[-1].carriers):
            return sorted(nodes, key=lambda node: (node in avoid, self._lacks_carrier(node)))
        return nodes

    def _lacks_carrier(self, node: Node) -> bool:
        return bool(node.carriers) and self.chosen.keys().isdisjoint(node.carriers)

    def _fits(self, node: Node) -> bool:
        """Look one step ahead, which is all that most graphs ever call for."""
        allowed = self._allowed.get
        for rule in self._graph.rules(node):
            if rule.effect == "need":
                if rule.seat is None:
                    if not any(allowed(n.seat, _ANY) & n.bit for n in rule.nodes):
                        return False
                elif not allowed(rule.seat, _ANY) & rule.mask:
                    return False
            elif rule.effect == "ban" and not self.chosen.keys().isdisjoint(rule.nodes):
                return False
        return True
