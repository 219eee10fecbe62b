"""Where no choice works: finds each smallest set of rules that clash, and what would mend it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence, Set
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from workbench.model.package import Package
from workbench.resolve.catalogue import Node
from workbench.resolve.deduction import evident_clash
from workbench.resolve.formula import Formula, TooTangled
from workbench.resolve.graph import Graph
from workbench.resolve.rules import Link, Statement
from workbench.resolve.search import guide
from workbench.resolve.walk import Walk

MOST_CLASHES = 20
_VERSIONS_TRIED = 12
# Shrinking a clash takes a solver call for each of its rules. Past this many rules in all calls
# together the clash is left as it is: it is then far too long to be told in full anyway.
_SHRINKING_EFFORT = 200_000


class Clash(NamedTuple):
    statements: Sequence[Statement]  # nearest to the requests first
    given_up: Statement  # the one that the best-effort graph goes against
    other_versions: Sequence[Node] = ()  # of requested packages, each of which would mend it
    dispensable: Sequence[Statement] = ()  # goals, without any one of which it would be mended
    widenings: Sequence[tuple[Package, Package]] = ()  # mended if the first accepted the second


class Diagnosis(NamedTuple):
    chosen: Collection[Node]
    clashes: Sequence[Clash] = ()
    complete: bool = True  # False if there are more clashes than these


def diagnose(graph: Graph, doomed: Set[Node]) -> Diagnosis:
    """Relax the graph until it has an answer. Missing packages are left for the edges to show."""
    graph.relax_missing()
    walk = Walk(graph, avoid=doomed)
    if walk.run():
        return Diagnosis(walk.chosen)
    return _Inquiry(graph, doomed).run()


class _Inquiry:
    def __init__(self, graph: Graph, doomed: Set[Node]) -> None:
        self._graph = graph
        self._doomed = doomed
        self._distance = {node: rank for rank, node in enumerate(graph.reached)}
        self._clashes: list[Clash] = []
        self._given_up: dict[Link, list[Statement]] = {}

    def run(self) -> Diagnosis:
        graph = self._graph
        while len(self._clashes) < MOST_CLASHES and (links := evident_clash(graph)):
            self._record(links)
        if self._clashes:
            # A switch on every link slows the solver, so first see whether any clash is left.
            with Formula(graph.catalogue, graph.reached) as formula:
                switches = self._state(formula, switch_all=False)
                if formula.refute(self._holding(switches)) is None:
                    return self._conclude(formula, switches)
        with Formula(graph.catalogue, graph.reached) as formula:
            switches = self._state(formula, switch_all=True)
            while blamed := formula.refute(self._holding(switches)):
                if len(self._clashes) == MOST_CLASHES:
                    walk = Walk(graph, avoid=self._doomed)
                    return Diagnosis(walk.run_regardless(), self._clashes, complete=False)
                self._record(link for link, switch in switches.items() if switch in blamed)
            return self._conclude(formula, switches)

    def _state(self, formula: Formula, switch_all: bool) -> dict[Link, int]:
        """The whole graph, with a switch on each goal and each link given up, or on every link."""
        graph = self._graph
        switches: defaultdict[Link, int] = defaultdict(formula.switch)
        for position, goal in enumerate(graph.goals):
            formula.state(None, (goal,), switches[None, position])
        for link, statements in self._given_up.items():
            for owner, _, rule in statements:
                formula.state(owner, (rule,), switches[link])
        for node in graph.reached:
            if switch_all:
                for rule in graph.rules(node):
                    formula.state(node, (rule,), switches[node.seat, rule.name])
            else:
                formula.state(node, graph.rules(node))
        return switches

    def _holding(self, switches: dict[Link, int]) -> list[int]:
        return [switch for link, switch in switches.items() if link not in self._given_up]

    def _record(self, links: Iterable[Link]) -> None:
        by_link = [self._statements(link) for link in links]
        culprits = _shrink(self._graph, sorted(filter(None, by_link), key=self._nearest))
        # Giving up the link farthest from the requests keeps most of the tree.
        weakest = next(link for link in reversed(culprits) if link[0].rule.cause != "carrier")
        self._clashes.append(Clash([s for link in culprits for s in link], weakest[0]))
        self._give_up(weakest[0].link)
        rule = weakest[0].rule
        if rule.cause == "provides":
            # Each rival says the same of this one, which would only be the same clash again.
            for rival in rule.nodes:
                self._give_up((rival.seat, rule.name))

    def _give_up(self, link: Link) -> None:
        if link not in self._given_up:
            self._given_up[link] = self._statements(link)
            for statement in self._given_up[link]:
                self._graph.relax(statement)

    def _statements(self, link: Link) -> list[Statement]:
        graph, (seat, subject) = self._graph, link
        if seat is None:
            return [Statement(None, int(subject), graph.goals[int(subject)])]
        owners = [node for node in graph.catalogue.seats[seat] if node in self._distance]
        return [
            Statement(node, position, rule)
            for node in sorted(owners, key=self._distance.__getitem__)
            for position, rule in enumerate(graph.rules(node))
            if rule.name == subject and rule.effect in ("need", "ban")
        ]

    def _nearest(self, link: list[Statement]) -> tuple[int, int]:
        owner, position, _ = link[0]
        return (self._distance[owner] if owner else -1, position)

    def _conclude(self, formula: Formula, switches: dict[Link, int]) -> Diagnosis:
        clashes = [self._with_mends(clash, formula, switches) for clash in self._clashes]
        for switch in self._holding(switches):
            formula.add([switch])
        walk = Walk(self._graph, avoid=self._doomed)
        guide(walk, formula)
        return Diagnosis(walk.chosen, clashes)

    def _with_mends(self, clash: Clash, formula: Formula, switches: dict[Link, int]) -> Clash:
        """Try each mend on the whole graph, so that "would work" is known and not supposed."""
        other_versions, dispensable = [], []
        strict = [*self._holding(switches), switches[clash.given_up.link]]
        for goal in clash.statements:
            if goal.owner is not None:
                break
            rest = [switch for switch in strict if switch != switches[goal.link]]
            if formula.refute(rest) is not None:
                continue
            dispensable.append(goal)
            for node in islice(self._other_versions(goal), _VERSIONS_TRIED):
                if formula.refute([*rest, node.number]) is None:
                    other_versions.append(node)
                    break
        return clash._replace(other_versions=other_versions, dispensable=dispensable)

    def _other_versions(self, goal: Statement) -> Iterator[Node]:
        rule = goal.rule
        if rule.cause == "request":
            tried = {node.package.version for node in rule.nodes}
            for node in self._graph.catalogue.pool(rule.name):
                fresh = node.name == rule.name and node.package.version not in tried
                if fresh and node not in self._doomed:
                    yield node


def _shrink(graph: Graph, links: Sequence[list[Statement]]) -> list[list[Statement]]:
    """Drop whole links and then single statements, for as long as the rest still clash."""
    statements = [statement for link in links for statement in link]
    with Formula(graph.catalogue, (node for s in statements for node in s.rule.nodes)) as formula:
        switches = {statement: formula.switch() for statement in statements}
        for (owner, _, rule), switch in switches.items():
            formula.state(owner, (rule,), switch)
        kept = set(switches.values())
        groups = [{switches[statement] for statement in link} for link in reversed(links)]
        effort = _SHRINKING_EFFORT
        with suppress(TooTangled):
            for group in (*groups, *({switch} for switch in switches.values())):
                if effort > 0 and not kept.isdisjoint(group):
                    effort -= len(kept)
                    kept = formula.refute(sorted(kept - group)) or kept
    return [*filter(None, ([s for s in link if switches[s] in kept] for link in links))]
