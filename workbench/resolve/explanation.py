"""Tells a clash in a few sentences, each tied to the line that says so, and then the mend."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from workbench.errors import Code
from workbench.model.problem import Place, Problem, problem
from workbench.model.relations import Dependency
from workbench.resolve import codes, phrases
from workbench.resolve.catalogue import Node
from workbench.resolve.diagnosis import Clash
from workbench.resolve.graph import Graph
from workbench.resolve.rules import Statement

# A longer story keeps how it starts and how it ends, which is where the clash is.
_OPENING, _ENDING = 2, 4
_MOST_RANGES_TOLD_APART = 2


class _Sentence(NamedTuple):
    text: str
    statements: Sequence[Statement]
    but: str = ""  # what makes it impossible by itself


def explain(graph: Graph, clash: Clash, chosen: Collection[Node]) -> Iterator[Problem]:
    """One error that tells it all, then a note at each other line that has a part in it."""
    stated = [s for s in clash.statements if s.owner is not None]
    bars = [s.owner.relations.barred for s in stated if s.owner and s.rule.cause == "barred"]
    if bars and len(bars) == len(stated) and bars[0] and not clash.other_versions:
        yield bars[0]._replace(severity="error")
        return
    groups = _groups(graph, clash.statements)
    untold = max(0, len(groups) - _OPENING - _ENDING)
    del groups[_OPENING : _OPENING + untold]
    sentences = [_sentence(graph, group) for group in groups]
    mends = _mends(graph, clash, chosen)
    message = f"{_story(sentences, untold)}. {mends}"
    yield _at(_code(graph, clash), message, clash.given_up)
    for text, statements, _ in sentences:
        if statements[0].owner is not None and clash.given_up not in statements:
            yield _at(codes.CONFLICT_STEP, text, statements[0])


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
    parts = []
    for sentence, following in zip(sentences, [*sentences[1:], None], strict=True):
        said_next = following is not None and following.but == sentence.but
        parts.append(
            sentence.text + (f", but {sentence.but}" * (bool(sentence.but) and not said_next))
        )
    if untold:
        parts.insert(_OPENING, f"{untold:,} more steps follow")
    if len(parts) > 1 and not sentences[-1].but:
        parts[-2:] = [f"{parts[-2]}{';' if sentences[-2].but else ', but'} {parts[-1]}"]
    return "; ".join(parts)


def _sentence(graph: Graph, group: Sequence[Statement]) -> _Sentence:
    first, catalogue = group[0], graph.catalogue
    if first.owner is None:
        return _goal_sentence(graph, first)
    owners = [statement.owner for statement in group if statement.owner]
    subject = phrases.versions(catalogue, owners)
    plural = len({owner.package.version for owner in owners}) > 1
    rule = first.rule
    if dependency := _dependency(first):
        ranges = {d.range.text if d.range else "*": None for d in map(_dependency, group) if d}
        text = f"{subject} {phrases.says(dependency, plural)}"
        if len(ranges) > 1:
            verb = phrases.verb(dependency, plural)
            text = f"{subject} {verb} {dependency.id} {phrases.some([*ranges], 'or')}"
        impossible = not any(statement.rule.nodes for statement in group)
        return _Sentence(text, group, _what_there_is(graph, dependency) if impossible else "")
    if rule.cause == "barred" and (bar := first.owner.relations.barred):
        return _Sentence(f"{subject} cannot be used here ({bar.message})", group)
    others = phrases.versions(catalogue, [node for s in group for node in s.rule.nodes])
    if rule.cause == "carrier":
        return _Sentence(f"{subject} {'come' if plural else 'comes'} only inside {others}", group)
    return _Sentence(f"{subject} and {others} cannot both provide {rule.name}", group)


def _goal_sentence(graph: Graph, goal: Statement) -> _Sentence:
    if goal.rule.cause == "installed":
        return _Sentence(f"{graph.installed[goal.position].package.title} is installed", [goal])
    request = graph.request_at(goal.position)
    asked = Dependency(request.id, range=request.range)
    if request.among and goal.rule.nodes:
        return _Sentence(
            f"you asked for {phrases.versions(graph.catalogue, goal.rule.nodes)}", [goal]
        )
    but = "" if goal.rule.nodes else _only(graph, asked)
    return _Sentence(f"you asked for {phrases.wanted(asked)}", [goal], but)


def _what_there_is(graph: Graph, dependency: Dependency) -> str:
    if graph.facts.decide(dependency):
        return f"the target has {dependency.id} {graph.facts.edge(dependency).version}".strip()
    return _only(graph, dependency)


def _only(graph: Graph, dependency: Dependency) -> str:
    return f"there is only {phrases.versions(graph.catalogue, graph.catalogue.known(dependency))}"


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
    goals = sum(statement.owner is None for statement in clash.statements)
    for goal in clash.dispensable[:3]:
        if goal.rule.cause == "installed":
            ways.append(f"remove {graph.installed[goal.position].package.id} from the target")
        elif goals > 1:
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
        yield f"get {phrases.wanted(dependency)} {phrases.from_where(dependency)}"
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
