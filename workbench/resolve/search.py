"""The complete search: the same walk, with the SAT solver to say which step was wrong."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Set

from workbench.resolve.catalogue import Node
from workbench.resolve.deduction import evident_clash
from workbench.resolve.formula import Formula
from workbench.resolve.graph import Graph
from workbench.resolve.rules import Rule
from workbench.resolve.walk import Mark, Walk

# A "yes" from the solver can cost a pass over the whole graph, so it is asked about several
# choices at once.
_BATCH = 16
_RETRIES = 4 * _BATCH


def find_doomed(graph: Graph) -> set[Node]:
    """The candidates that can never be chosen, since something that they need cannot be had."""
    failed = [rule for rule in graph.reached_rules if not rule.nodes and rule.effect == "need"]
    if not failed:
        return set()
    owners: defaultdict[Rule, list[Node]] = defaultdict(list)
    for node in graph.reached:
        for rule in graph.rules(node):
            if rule.effect == "need":
                owners[rule].append(node)
    options_left = {rule: len(rule.nodes) for rule in owners}
    option_of: defaultdict[Node, list[Rule]] = defaultdict(list)
    for rule in owners:
        for node in rule.nodes:
            option_of[node].append(rule)
    doomed: set[Node] = set()
    while failed:
        for node in owners[failed.pop()]:
            if node not in doomed:
                doomed.add(node)
                for rule in option_of[node]:
                    options_left[rule] -= 1
                    if not options_left[rule]:
                        failed.append(rule)
    return doomed


def search(
    graph: Graph, doomed: Set[Node], never_together: Collection[Iterable[Node]] = ()
) -> Collection[Node] | None:
    """The best choice in an explored graph, or None if there is none."""
    if any(doomed >= set(goal.nodes) for goal in graph.goals):
        return None
    walk = Walk(graph)
    for node in doomed:
        walk.exclude(node)
    start = walk.mark()
    if not never_together and walk.run():
        return walk.chosen
    if evident_clash(graph):
        return None
    walk.undo(start)
    with Formula(graph.catalogue, graph.reached) as formula:
        formula.state(None, graph.goals)
        for node in graph.reached:
            if node in doomed:
                formula.add([-node.number])
            else:
                formula.state(node, graph.rules(node))
        for nodes in never_together:
            formula.add([-node.number for node in nodes])
        if formula.refute(()) is not None:
            return None
        guide(walk, formula)
    return walk.chosen


def guide(walk: Walk, formula: Formula) -> None:
    """Finish a walk, keeping only the steps after which the formula can still be satisfied."""
    while walk.propose():
        for number in _sound_steps(walk, formula):
            formula.add([number])


def _sound_steps(walk: Walk, formula: Formula) -> list[int]:
    steps: list[tuple[Node, Mark]] = []
    numbers: list[int] = []
    retries = _RETRIES
    while True:
        # Once out of retries, only take steps back, so that every batch ends in progress.
        while retries > 0 and len(steps) < _BATCH and (node := walk.propose()):
            steps.append((node, walk.mark()))
            numbers.append(node.number)
            walk.choose(node)
        blamed = formula.refute(numbers)
        if blamed is None:
            return numbers
        last = max(map(numbers.index, blamed))
        node, mark = steps[last]
        del steps[last:], numbers[last:]
        walk.undo(mark)
        walk.exclude(node)
        retries -= 1
