"""Tells a clash in a few sentences, each tied to the line that says so, and then the mend."""

from collections.abc import Collection, Iterable, Iterator, Sequence, Set
from typing import NamedTuple

from workbench.errors import Code
from workbench.model.problem import Place, Problem, problem
from workbench.model.relations import Dependency
from workbench.model.wording import counted
from workbench.resolve import codes, phrases
from workbench.resolve.catalogue import Node
from workbench.resolve.diagnosis import Clash
from workbench.resolve.graph import Graph
from workbench.resolve.rules import Statement

# A longer story keeps how it starts and how it ends, which is where the clash is.
_OPENING, _ENDING = 2, 4
_MOST_RANGES_TOLD_APART = 2


class _Sentence(NamedTuple):
    subject: str
    predicate: str
    but: str = ""  # what makes it impossible by itself


def explain(graph: Graph, clash: Clash, chosen: Collection[Node]) -> Iterator[Problem]:
    """One error that tells it all, then a note at each other line that has a part in it."""
    stated = [s for s in clash.statements if s.owner is not None]
    if stated and all(s.rule.cause == "barred" for s in stated):
        bar = stated[0].owner and stated[0].owner.relations.barred
        if bar:
            mend = f". {_mends(graph, clash, chosen)}" if clash.other_versions else ""
            yield bar._replace(severity="error", message=bar.message + mend)
            return
    groups = _groups(graph, clash.statements)
    # First how each package comes to be there, then what they disagree about.
    groups.sort(
        key=lambda group: bool(group[0].owner) and group[0].rule.name == clash.given_up.rule.name
    )
    untold = max(0, len(groups) - _OPENING - _ENDING)
    del groups[_OPENING : _OPENING + untold]
    involved = {n for s in clash.statements if s.rule.effect == "need" for n in s.rule.nodes}
    sentences = [_sentence(graph, group, involved) for group in groups]
    message = f"{_story(sentences, untold)}. {_mends(graph, clash, chosen)}"
    yield _at(_code(graph, clash), message, clash.given_up)
    for (subject, predicate, _), group in zip(sentences, groups, strict=True):
        if group[0].owner is not None and clash.given_up not in group:
            yield _at(codes.CONFLICT_STEP, f"{subject} {predicate}", group[0])


def _dependency(statement: Statement) -> Dependency | None:
    if statement.owner is None or statement.rule.cause != "dependency":
        return None
    return statement.owner.relations.dependencies[statement.position]


def _groups(graph: Graph, statements: Sequence[Statement]) -> list[list[Statement]]:
    """The statements by the sentence that will tell them."""
    links: dict[object, dict[str, list[Statement]]] = {}
    goals = sum(statement.owner is None for statement in statements)
    for statement in statements:
        owner, position, rule = statement
        if owner is None and rule.cause == "request" and len(statements) > goals:
            request = graph.request_at(position)
            # That the user asked for it goes without saying, unless they narrowed the choice.
            if request.range is None and not _is_contested(statement, statements):
                continue
        dependency = _dependency(statement)
        key = (
            (owner.seat, rule.name, rule.cause, dependency and dependency.kind)
            if owner
            else position
        )
        wording = phrases.wanted(dependency) if dependency else ""
        links.setdefault(key, {}).setdefault(wording, []).append(statement)
    groups: list[list[Statement]] = []
    for link in links.values():
        if len(link) > _MOST_RANGES_TOLD_APART:
            groups.append([statement for group in link.values() for statement in group])
        else:
            groups += link.values()
    return groups


def _is_contested(goal: Statement, statements: Sequence[Statement]) -> bool:
    return any(
        other.rule.name == goal.rule.name and other.rule.effect == "need" and other is not goal
        for other in statements
    )


def _story(sentences: Sequence[_Sentence], untold: int) -> str:
    story = ""
    for number, (subject, predicate, but) in enumerate(sentences):
        previous, is_last = sentences[number - 1], number == len(sentences) - 1
        if number == 0:
            story = f"{subject} {predicate}"
        elif untold and number == _OPENING:
            story += f"; after {counted(untold, 'more step')}, {subject} {predicate}"
        elif is_last and not but and not previous.but:
            story += f", but {'also' if subject == previous.subject else subject} {predicate}"
        elif subject == previous.subject and not previous.but:
            story += f" and {predicate}"
        else:
            story += f"; {subject} {predicate}"
        if but and (is_last or sentences[number + 1].but != but):
            story += f", but {but}"
    return story


def _sentence(graph: Graph, group: Sequence[Statement], involved: Set[Node]) -> _Sentence:
    first, catalogue = group[0], graph.catalogue
    if first.owner is None:
        return _goal_sentence(graph, first)
    owners = [statement.owner for statement in group if statement.owner]
    subject = phrases.versions(catalogue, owners)
    plural = len({owner.package.version for owner in owners}) > 1
    rule = first.rule
    others = [node for statement in group for node in statement.rule.nodes if node in involved]
    if dependency := _dependency(first):
        ranges = {d.range.text if d.range else "*": None for d in map(_dependency, group) if d}
        predicate = phrases.says(dependency, plural)
        if len(ranges) > 1:
            verb = phrases.verb(dependency, plural)
            predicate = f"{verb} {dependency.id} {phrases.some([*ranges], 'or')}"
        but = "" if others else _what_there_is(graph, dependency)
        return _Sentence(subject, predicate + _stand_ins(graph, rule.name, others), but)
    if rule.cause == "barred" and (bar := first.owner.relations.barred):
        return _Sentence(subject, f"cannot be used here ({bar.message})")
    rivals = phrases.versions(catalogue, others)
    if rule.cause == "carrier":
        return _Sentence(subject, f"{'come' if plural else 'comes'} only inside {rivals}")
    provides = "provide" if plural else "provides"
    return _Sentence(subject, f"{provides} {rule.name}, which leaves no room for {rivals}")


def _goal_sentence(graph: Graph, goal: Statement) -> _Sentence:
    rule = goal.rule
    if rule.cause == "installed":
        return _Sentence(graph.installed[goal.position].package.title, "is installed")
    request = graph.request_at(goal.position)
    asked = Dependency(request.id, range=request.range)
    if request.among and rule.nodes:
        return _Sentence("you", f"asked for {phrases.versions(graph.catalogue, rule.nodes)}")
    wanted = phrases.wanted(asked) + _stand_ins(graph, rule.name, rule.nodes)
    return _Sentence("you", f"asked for {wanted}", "" if rule.nodes else _only(graph, asked))


def _stand_ins(graph: Graph, name: str, nodes: Iterable[Node]) -> str:
    """Without this, a story that passes through a provider would seem to skip a step."""
    others = [node for node in nodes if node.name != name]
    return f" (provided by {phrases.versions(graph.catalogue, others)})" if others else ""


def _what_there_is(graph: Graph, dependency: Dependency) -> str:
    if graph.facts.decide(dependency):
        return f"the target has {dependency.id} {graph.facts.edge(dependency).version}".strip()
    return _only(graph, dependency)


def _only(graph: Graph, dependency: Dependency) -> str:
    known = graph.catalogue.known(dependency)
    return f"only {phrases.versions(graph.catalogue, known)} can be found"


def _code(graph: Graph, clash: Clash) -> Code:
    if clash.given_up.rule.nodes or clash.given_up.rule.cause == "barred":
        return codes.DEPENDENCY_CONFLICT
    dependency = _dependency(clash.given_up)
    about_target = dependency and graph.facts.decide(dependency)
    return codes.TARGET_MISMATCH if about_target else codes.NO_MATCHING_VERSION


def _mends(graph: Graph, clash: Clash, chosen: Collection[Node]) -> str:
    if clash.other_versions:
        titles = [node.package.title for node in clash.other_versions]
        return f"{phrases.some(titles, 'or')} would work"
    ways = [*_changes(graph, clash.given_up, chosen)]
    ways += (f"let {owner.id} accept {other.title}" for owner, other in clash.widenings)
    requests = sum(statement.rule.cause == "request" for statement in clash.statements)
    for goal in clash.dispensable[:3]:
        if goal.rule.cause == "installed":
            ways.append(f"remove {graph.installed[goal.position].package.id} from the target")
        elif requests > 1:
            request = graph.request_at(goal.position)
            ways.append(f"leave out {phrases.wanted(Dependency(request.id, range=request.range))}")
    return f"To mend it, {', or '.join(ways) or 'add a source with other versions of these'}"


def _changes(graph: Graph, statement: Statement, chosen: Collection[Node]) -> Iterator[str]:
    """What would make the statement that was given up come true."""
    dependency = _dependency(statement)
    if dependency is None or statement.owner is None:
        return
    owner = statement.owner.package.id
    if graph.facts.decide(dependency):
        yield f"use a version of {owner} made for this target, or another target"
        return
    if not statement.rule.nodes and dependency.pinned is None:
        where = phrases.from_where(dependency, graph.universe.fetching)
        yield f"get {phrases.wanted(dependency)} {where}"
    known = graph.catalogue.known(dependency)
    nearest = next((node for node in known if node in chosen), None)
    if nearest is None and not statement.rule.nodes:
        nearest = known[0]
    if nearest is not None and dependency.kind != "breaks":
        yield f"let {owner} accept {nearest.package.title}"


def _at(code: Code, message: str, statement: Statement) -> Problem:
    owner = statement.owner
    if owner is None:
        return problem(code, message)
    if statement.rule.cause == "barred" and (bar := owner.relations.barred):
        return bar._replace(code=code.name, severity=code.severity, message=message, fix=None)
    dependency = _dependency(statement)
    place: Place | None = phrases.range_place(dependency) if dependency else None
    return problem(code, message, place or owner.package.file)
