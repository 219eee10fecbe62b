"""Where no choice works: finds each smallest set of rules that clash, and what would mend it."""

from collections.abc import Collection, Iterable, Iterator, Sequence, Set
from typing import NamedTuple

from workbench.resolve.catalogue import Node
from workbench.resolve.formula import Formula
from workbench.resolve.graph import Graph
from workbench.resolve.rules import Statement
from workbench.resolve.search import guide
from workbench.resolve.walk import Walk

MOST_CLASHES = 20
_VERSIONS_TRIED = 12
# Shrinking a clash takes a solver call for each of its rules. Past this many rules in all calls
# together the clash is left as it is: it is then far too long to be told in full anyway.
_SHRINKING_EFFORT = 300_000

Link = list[Statement]
"""All that the versions of one package say about one id; or one goal."""


class Clash(NamedTuple):
    statements: Sequence[Statement]  # nearest to the requests first
    given_up: Statement  # the one whose link the best-effort graph goes against
    other_versions: Sequence[Node] = ()  # of requested packages, each of which would mend it
    dispensable: Sequence[Statement] = ()  # goals, without any one of which the rest would work


class Diagnosis(NamedTuple):
    chosen: Collection[Node]
    clashes: Sequence[Clash] = ()
    complete: bool = True  # False if there are more clashes than these


def diagnose(graph: Graph, doomed: Set[Node]) -> Diagnosis:
    """Relax the graph until it has an answer. Missing packages are left for the edges to show."""
    statements = []
    for statement in graph.statements():
        if statement.rule.missing:
            graph.relax(statement)
        else:
            statements.append(statement)
    walk = Walk(graph, avoid=doomed)
    if walk.run():
        return Diagnosis(walk.chosen)
    with Formula(graph.catalogue, dict.fromkeys(node.seat for node in graph.reached)) as formula:
        links = {formula.switch(): link for link in _links(statements)}
        for switch, link in links.items():
            for owner, _, rule in link:
                formula.state(owner, rule, switch)
        return _untangle(graph, doomed, formula, links)


def _links(statements: Iterable[Statement]) -> Iterable[Link]:
    links: dict[tuple[object, ...], Link] = {}
    for statement in statements:
        owner, position, rule = statement
        key = (position,) if owner is None else (owner.seat, rule.name, rule.cause, rule.effect)
        links.setdefault(key, []).append(statement)
    return links.values()


def _untangle(
    graph: Graph, doomed: Set[Node], formula: Formula, links: dict[int, Link]
) -> Diagnosis:
    holding = dict.fromkeys(links)
    found: list[dict[int, Link]] = []
    while (blamed := formula.refute([*holding])) and len(found) < MOST_CLASHES:
        culprits = _shrink(graph, {switch: links[switch] for switch in sorted(blamed)})
        found.append(culprits)
        del holding[_weakest(culprits)]
    clashes = [_clash(graph, doomed, formula, [*holding], culprits) for culprits in found]
    for culprits in found:
        for statement in links[_weakest(culprits)]:
            graph.relax(statement)
    walk = Walk(graph, avoid=doomed)
    if blamed:
        walk.run_regardless()
    else:
        for switch in holding:
            formula.add([switch])
        guide(walk, formula)
    return Diagnosis(walk.chosen, clashes, complete=not blamed)


def _weakest(culprits: dict[int, Link]) -> int:
    """The link to give up: the farthest from the requests, so that most of the tree is kept."""
    return max(culprits, key=lambda switch: (culprits[switch][0].rule.cause != "carrier", switch))


def _shrink(graph: Graph, links: dict[int, Link]) -> dict[int, Link]:
    """Drop whole links and then single statements, for as long as the rest still clash."""
    statements = [statement for link in links.values() for statement in link]
    seats = dict.fromkeys(node.seat for s in statements for node in s.rule.nodes)
    with Formula(graph.catalogue, seats) as formula:
        switches = {statement: formula.switch() for statement in statements}
        for (owner, _, rule), switch in switches.items():
            formula.state(owner, rule, switch)
        kept = set(switches.values())
        groups = [{switches[statement] for statement in link} for link in links.values()]
        effort = _SHRINKING_EFFORT
        for group in (*groups, *({switch} for switch in switches.values())):
            if effort > 0 and not kept.isdisjoint(group):
                effort -= len(kept)
                kept = formula.refute(sorted(kept - group)) or kept
    shrunk = {key: [s for s in link if switches[s] in kept] for key, link in links.items()}
    return {key: link for key, link in shrunk.items() if link}


def _clash(
    graph: Graph, doomed: Set[Node], formula: Formula, holding: list[int], culprits: dict[int, Link]
) -> Clash:
    """Try each mend on the whole graph, so that "would work" is known and not supposed."""
    weakest = _weakest(culprits)
    other_versions, dispensable = [], []
    for switch, (goal, *_) in culprits.items():
        if goal.owner is not None:
            continue
        rest = [other for other in (*holding, weakest) if other != switch]
        if formula.refute(rest) is not None:
            continue
        dispensable.append(goal)
        for node in [*_other_versions(graph, doomed, goal)][:_VERSIONS_TRIED]:
            if formula.refute([*rest, node.number]) is None:
                other_versions.append(node)
                break
    statements = [statement for link in culprits.values() for statement in link]
    return Clash(statements, culprits[weakest][0], other_versions, dispensable)


def _other_versions(graph: Graph, doomed: Set[Node], goal: Statement) -> Iterator[Node]:
    rule = goal.rule
    if rule.cause == "request":
        tried = {node.package.version for node in rule.nodes}
        for node in graph.catalogue.pool(rule.name):
            if node.name == rule.name and node not in doomed and node.package.version not in tried:
                yield node
