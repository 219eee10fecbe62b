"""Turns a resolution into a plan for the target, fetching artifacts where that is allowed."""

from collections.abc import Iterator, Mapping, Sequence

from workbench.errors import Code
from workbench.formats.registry import format_named
from workbench.install import Plan, Wish, make_plan, plan_removal
from workbench.install.removal import NO_LONGER_NEEDED
from workbench.model.layout import Installed
from workbench.model.ordering import children_first
from workbench.model.package import Package
from workbench.model.problem import Problem, distinct, problem
from workbench.model.resolution import Edge, Resolution
from workbench.model.wording import counted, listed
from workbench.project.leftovers import leftovers
from workbench.project.resolving import Answer
from workbench.project.situation import Situation

NO_TARGET = Code("empty-target", "note", "No target was named, so the plan is for an empty one.")


def plan_install(
    situation: Situation,
    answer: Answer,
    *,
    title: str = "",
    keep: bool = True,
    order: Sequence[str] = (),
    allow_downgrade: bool = False,
) -> Plan:
    """`keep` is as for `answer`. `order` is the load order wished for, by id."""
    wishes = {
        name: _wishes(name, resolution, answer.installed[name], keep, order)
        for name, resolution in answer.resolutions.items()
    }
    roots = [root.title for one in answer.resolutions.values() for root in one.roots]
    title = (
        title or f"install {listed(roots) if len(roots) < 4 else counted(len(roots), 'package')}"
    )
    problems = [*answer.problems, *_own_problems(situation, answer, wishes)]
    for name, resolution in answer.resolutions.items() if keep and answer.ok else ():
        installed = answer.installed[name]
        spare = leftovers(name, wishes[name], resolution.packages, installed, answer.context)
        wishes[name] = [wish for wish in wishes[name] if wish not in spare]
        for package in (wish.package for wish in spare if not wish.carried):
            message = f"{package.title} goes, since nothing needs it any more"
            problems.append(problem(NO_LONGER_NEEDED, message))
    if situation.context.target is None:
        problems.append(problem(NO_TARGET, "no target was named, so this plan is for an empty one"))

    def plan(more: Sequence[Problem]) -> Plan:
        return make_plan(
            situation.survey.state,
            wishes,
            answer.context,
            title=title,
            tools=situation.tools,
            find=situation.find,
            problems=distinct((*problems, *more)),
            allow_downgrade=allow_downgrade,
        )

    first = plan(())
    if not first.wanted:
        return first
    from workbench.sources.artifacts import near_miss

    notes = situation.fetcher.artifacts(first.wanted)
    if situation.context.fetch:
        situation.shelves.forget_artifacts()
    lacking = (artifact for artifact in first.wanted if situation.find(artifact) is None)
    misses = (near_miss(situation.artifact_folders, artifact) for artifact in lacking)
    return plan([*notes, *filter(None, misses)])


def plan_remove(situation: Situation, ids: Sequence[str]) -> Plan:
    state = situation.survey.state
    return plan_removal(state, ids, situation.context, tools=situation.tools, find=situation.find)


def load_order(
    packages: Sequence[Package], edges: Mapping[Package, Sequence[Edge]]
) -> list[Package]:
    """The packages as listed, except that each comes after what it requires."""
    present = set(packages)

    def required(package: Package) -> Iterator[Package]:
        for edge in edges.get(package, ()):
            if edge.dependency.kind == "required" and edge.package and edge.package in present:
                yield edge.package

    return children_first(packages, required)


def arranged(
    name: str, resolution: Resolution, installed: Sequence[Installed], order: Sequence[str] = ()
) -> list[Package]:
    """All that a target will hold. What is there keeps its place unless `order` says otherwise."""
    normalise = format_named(name).normalise
    ids = dict.fromkeys(map(normalise, (*order, *(part.package.id for part in installed))))
    places = {id: place for place, id in enumerate(ids)}
    chosen = dict.fromkeys((*resolution.packages, *resolution.others))
    listed_first = sorted(chosen, key=lambda one: places.get(normalise(one.id), len(places)))
    return load_order(listed_first, resolution.edges)


def _wishes(
    name: str,
    resolution: Resolution,
    installed: Sequence[Installed],
    keep: bool,
    order: Sequence[str],
) -> list[Wish]:
    normalise = format_named(name).normalise
    kept = [part for part in installed if part.managed] if keep else []
    asked_before = {normalise(part.package.id) for part in kept if part.explicit}
    roots = set(resolution.roots)
    wishes = [
        Wish(one, one in roots or normalise(one.id) in asked_before, one in resolution.carried)
        for one in arranged(name, resolution, installed if keep else (), order)
    ]
    # A failed resolution may leave installed packages out; that must not read as removing them.
    chosen = {normalise(wish.package.id) for wish in wishes}
    left_out = (part for part in kept if normalise(part.package.id) not in chosen)
    return [*(Wish(part.package, part.explicit) for part in left_out), *wishes]


def _own_problems(
    situation: Situation, answer: Answer, wishes: Mapping[str, Sequence[Wish]]
) -> Iterator[Problem]:
    """What `check` says of each package that would be installed, less its notes."""
    for name, wished in wishes.items():
        present = {part.package for part in answer.installed[name]}
        for package, _, carried in wished:
            if package.manifests and package not in present and not carried:
                found = situation.workspace.check(package, situation.context)
                yield from (one for one in found if one.severity != "note")
