"""Questions about one row of the dependency tree, and changes made from it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from workbench.files.paths import shown
from workbench.formats.registry import format_named, relations_of
from workbench.model.package import Package
from workbench.model.proposal import Proposal
from workbench.model.relations import Dependency
from workbench.tui.dialogs.picker import Option, Picker
from workbench.tui.panes.tree_rows import TreeRow, parents
from workbench.tui.state import Spot
from workbench.tui.views.view import cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench
    from workbench.tui.outcome import Outcome

_VERBS = {
    "required": "needs",
    "recommended": "recommends",
    "suggested": "works with",
    "conflicts": "conflicts with",
    "breaks": "breaks with",
}


def _link(bench: Workbench, package: Package, dependency: Dependency) -> Option:
    """One relationship as a sentence that leads to its line."""
    wanted = f" {dependency.range.text}" if dependency.range else ""
    sentence = f"{package.title} {_VERBS[dependency.kind]} {dependency.id}{wanted}"
    place = dependency.place
    if place is None:
        return Option(sentence, "", partial(bench.jump, Spot(package.file)))
    line = place.position()[0]
    where = shown(place.file, bench.state.root) + (f":{line}" if line else "")
    return Option(sentence, where, partial(bench.jump, Spot(place.file, place.key)))


def _format(outcome: Outcome) -> str:
    return outcome.resolution.roots[0].format


def why(bench: Workbench, outcome: Outcome, row: TreeRow) -> None:
    resolution = outcome.resolution
    reached = parents(resolution)
    step = reached.get(row.package) if row.package else None
    if row.edge is not None and (row.package is None or row.edge.status != "ok"):
        owner = next(
            one for one, edges in resolution.edges.items() if any(e is row.edge for e in edges)
        )
        step = (owner, row.edge)
    if step is None:
        asked = row.package in resolution.roots
        bench.say(f"{row.id} is here because it " + ("is selected" if asked else "is installed"))
        return
    chain = []
    while step is not None:
        chain.append(_link(bench, step[0], step[1].dependency))
        step = reached.get(step[0])
    bench.show(Picker(bench, f"Why {row.id} is here", chain[::-1]))


def needed_by(bench: Workbench, outcome: Outcome, row: TreeRow) -> None:
    """Across the tree, the target and the whole workspace."""
    from workbench.tui.dialogs.progress import with_progress

    format, situation = format_named(_format(outcome)), outcome.situation
    ids = {format.normalise(id) for id in (row.id, *(row.package.provides if row.package else ()))}

    def search(_: object) -> list[Option]:
        packages = (*outcome.resolution.edges, *situation.workspace.of_format(format.name))
        return [
            _link(bench, package, dependency)
            for package in {one.title: one for one in packages}.values()
            for dependency in relations_of(package, situation.context).dependencies
            if format.normalise(dependency.id) in ids
        ]

    def show(options: list[Option]) -> None:
        if options:
            bench.show(Picker(bench, f"What needs {row.id}", options))
        else:
            bench.say(f"nothing in the workspace or the target needs {row.id}")

    with_progress(bench, "Looking", search, show)


def pick_version(bench: Workbench, outcome: Outcome, row: TreeRow) -> None:
    from workbench.project.resolving import known_versions

    state, format = bench.state, format_named(_format(outcome))
    if row.edge is None:
        raise cannot("this is the selected package; choose another version under Packages")
    key = (format.name, format.normalise(row.id))
    known = known_versions(outcome.situation, format.name, row.id)
    if not known or row.edge.dependency.pinned:
        raise cannot(f"no source offers a choice of versions of {row.id}")

    def pin(version: str | None) -> None:
        pins = {other: one for other, one in state.choices.pins.items() if other != key}
        state.choose(state.choices._replace(pins=pins | ({key: version} if version else {})))

    wanted = row.edge.dependency.range
    options = [
        Option("automatic", "the installed one if it fits, or else the newest", partial(pin, None))
    ]
    for package in known:
        fits = wanted is None or wanted.admits(package.version)
        detail = f"outside {wanted.text}" if wanted and not fits else ""
        options.append(Option(package.version, detail, partial(pin, package.version)))
    bench.show(Picker(bench, f"Version of {row.id}", options))


def recommended(bench: Workbench, outcome: Outcome) -> None:
    taking = not outcome.situation.context.with_recommended
    bench.state.choose(bench.state.choices.setting(_format(outcome), with_recommended=taking))
    bench.say(f"recommended packages are {'taken too' if taking else 'left out'}")


def add_dependency(bench: Workbench, outcome: Outcome) -> None:
    from workbench.tui.flows.proposing import propose

    package = bench.state.drafted().editable.get(bench.state.selected or "")
    if package is None or package.abstract:
        raise cannot("select one version of a package first; dependencies belong to a version")
    format, situation = format_named(package.format), outcome.situation
    declared = relations_of(package, situation.context).dependencies
    taken = {format.normalise(id) for id in (package.id, *(one.id for one in declared))}
    ids = {format.normalise(id) for name, id in situation.catalog.ids() if name == format.name}

    def add(copies: Sequence[Package]) -> None:
        edits = tuple(format.add_dependency(package, copies[0]))
        propose(bench, Proposal(f"make {package.id} need {copies[0].id}", edits))

    options = []
    for id in sorted(ids - taken):
        if copies := format.newest_first(situation.catalog.find(format.name, id)):
            newest = copies[0]
            options.append(
                Option(newest.id, f"{newest.version}  {newest.name}", partial(add, copies))
            )
    if not options:
        raise cannot("no other package of this format is known; add a source to upsm.yaml")
    bench.show(Picker(bench, f"Add a dependency to {package.id}", options))
