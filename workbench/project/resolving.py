"""Resolves requests, one format at a time, fetching what is missing where that is allowed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from workbench.errors import Refusal
from workbench.formats.registry import format_named, relations_of
from workbench.install.removal import needed_by
from workbench.model.context import Context
from workbench.model.layout import Installed
from workbench.model.package import Package
from workbench.model.problem import Problem, distinct, has_errors, refused
from workbench.model.relations import Facts, Relations
from workbench.model.resolution import Request, Resolution, Universe
from workbench.project.asking import Asked
from workbench.project.catalog import one_of_each_version
from workbench.project.duplicates import duplicates
from workbench.project.leftovers import held_only_by
from workbench.project.situation import Situation
from workbench.resolve import resolve

if TYPE_CHECKING:
    from workbench.sources.fetching import Fetched, Want

Pins = Mapping[tuple[str, str], str]  # the one version to take, by format and normalised id


class Answer(NamedTuple):
    context: Context  # with what the ledger and the formats filled in
    resolutions: Mapping[str, Resolution] = {}  # by format
    installed: Mapping[str, Sequence[Installed]] = {}  # what the target holds now
    problems: tuple[Problem, ...] = ()
    wants: tuple[Want, ...] = ()  # missing, but with somewhere to download them from
    fetched: tuple[Fetched, ...] = ()

    @property
    def ok(self) -> bool:
        return not has_errors(self.problems)


def answer(
    situation: Situation, asked: Sequence[Asked], *, pins: Pins | None = None, keep: bool = True
) -> Answer:
    """With `keep` off, what we installed earlier stays only if the requests need it."""
    by_format: dict[str, list[Request]] = {}
    for format, request in asked:
        by_format.setdefault(format, []).append(request)
    context = situation.context
    game = context.game or situation.survey.state.game
    context = context._replace(game=game, disk=situation.workspace.disk)
    problems = list(situation.survey.problems)
    resolutions, installed = {}, {}
    wants: list[Want] = []
    fetched: list[Fetched] = []
    for name, requests in by_format.items():
        # The game that one format settled on means nothing to the next.
        run = _Run(situation, name, requests, context._replace(game=game), pins or {}, keep)
        resolutions[name] = run.resolve()
        context = run.context._replace(game=context.game or run.context.game)
        installed[name] = run.installed
        problems += run.problems
        wants += run.wants
        fetched += run.fetched
    problems += situation.catalog.problems
    return Answer(context, resolutions, installed, distinct(problems), (*wants,), (*fetched,))


def known_versions(situation: Situation, format: str, id: str) -> Sequence[Package]:
    """The versions of an id in the target, the workspace and the sources, newest first."""
    rules = format_named(format)
    id = rules.normalise(id)
    installed = [part.package for part in situation.installed(format)]
    copies = [package for package in installed if rules.normalise(package.id) == id]
    return rules.newest_first(one_of_each_version(copies + situation.catalog.find(format, id)))


class _Run:
    def __init__(
        self,
        situation: Situation,
        name: str,
        requests: Sequence[Request],
        context: Context,
        pins: Pins,
        keep: bool,
    ) -> None:
        self.situation, self.requests, self.pins, self.keep = situation, requests, pins, keep
        self.format = format_named(name)
        self.problems: list[Problem] = []
        self.wants: list[Want] = []
        self.fetched: list[Fetched] = []
        self.context = self.format.settle(context, list(self.requested()))
        self.installed = situation.installed(name, self.context)

    def requested(self) -> Iterator[Package]:
        for request in self.requests:
            id = self.format.normalise(request.id)
            copies = request.among or self.situation.catalog.find(self.format.name, id)
            yield from self.format.newest_first(copies)[:1]

    def resolve(self) -> Resolution:
        tried: set[tuple[str, str]] = set()
        while True:
            resolution = self.choose()
            self.wants = list(self.missing(resolution))
            untried = [want for want in self.wants if _mark(want) not in tried]
            tried.update(map(_mark, untried))
            if not untried:
                break
            fetched, problems = self.situation.fetcher.packages(untried)
            self.problems += problems
            self.fetched += fetched
            self.situation.catalog.downloaded += [one.package for one in fetched]
            if not fetched:
                break
        review = self.format.review(resolution, self.context)
        self.problems[:0] = (*self.unreadable(resolution), *resolution.problems, *review)
        if self.format.unique_ids:
            self.problems += duplicates(self.situation, resolution.packages)
        return resolution

    def choose(self) -> Resolution:
        """What only the old version of a request needs must not stand in the new one's way."""
        universe = self.universe()
        resolution = resolve(self.requests, universe)
        if resolution.ok or not self.keep:
            return resolution
        ids = {self.format.normalise(request.id) for request in self.requests}
        if spare := held_only_by(self.format.name, ids, self.installed, self.context):
            rest = [package for package in universe.installed if package not in spare]
            again = resolve(self.requests, universe._replace(installed=rest))
            if again.ok and not self.still_needs(again, spare):
                return again
        return resolution

    def still_needs(self, resolution: Resolution, spare: set[Package]) -> bool:
        """Whether one of the packages left out would stay all the same, as a recommended one."""
        chosen = (*resolution.packages, *resolution.others)
        ids = {self.format.normalise(package.id) for package in chosen}
        left_out = {one for one in spare if self.format.normalise(one.id) not in ids}
        needed = needed_by(self.format.name, chosen, (*chosen, *left_out), self.context)
        return not left_out.isdisjoint(needed)

    def universe(self) -> Universe:
        format, catalog, context = self.format, self.situation.catalog, self.context
        # A package named by its path takes the place of an installed copy of that version.
        named = [package for request in self.requests for package in request.among]
        taken = {(format.normalise(package.id), package.version) for package in named}
        replaced = [
            part.package
            for part in self.installed
            if (format.normalise(part.package.id), part.package.version) in taken
        ]
        present = [part for part in self.installed if part.package not in replaced]
        first: dict[str, list[Package]] = {}
        for package in (*named, *(part.package for part in present)):
            for id in {format.normalise(id) for id in (package.id, *package.provides)}:
                first.setdefault(id, []).append(package)

        @cache
        def candidates(id: str) -> Sequence[Package]:
            copies = one_of_each_version([*first.get(id, ()), *catalog.find(format.name, id)])
            return [one for one in copies if self.allowed(one) or one in named]

        @cache
        def relations(package: Package) -> Relations:
            found = relations_of(package, context)
            needed = (one for one in found.dependencies if one.kind == "required" and not one.fact)
            catalog.look_ahead(format.normalise(one.id) for one in needed)
            return found

        def known_ids() -> Iterator[str]:
            yield from (part.package.id for part in present)
            yield from (id for name, id in catalog.ids() if name == format.name)
            yield from catalog.remote_ids()

        return Universe(
            candidates,
            relations,
            format.newest_first,
            known_ids,
            format.normalise,
            [part.package for part in present if self.keep or not part.managed],
            self.facts(),
            format.cycles,
            context.with_recommended,
            replaced,
            context.fetch,
        )

    def allowed(self, package: Package) -> bool:
        pin = self.pins.get((package.format, self.format.normalise(package.id)))
        return pin is None or pin == package.version

    def facts(self) -> Facts:
        try:
            return self.format.facts(self.situation.survey.state.files, self.context)
        except Refusal as refusal:
            self.problems.append(refused(refusal))
            return Facts()

    def missing(self, resolution: Resolution) -> Iterator[Want]:
        for package in resolution.packages:
            for dependency, status, *_ in resolution.edges.get(package, ()):
                offered = dependency.kind == "recommended" and self.context.with_recommended
                if dependency.remotes and (
                    status in ("missing", "wrong-version") or (offered and status == "absent")
                ):
                    from workbench.sources.wants import want_of

                    name = self.format.name
                    pin = self.pins.get((name, self.format.normalise(dependency.id)))
                    yield want_of(name, dependency)._replace(version=pin)

    def unreadable(self, resolution: Resolution) -> Iterator[Problem]:
        """Errors that make a tree untrustworthy: of syntax, or inside a dependency's entry."""
        for package in resolution.packages:
            edges = resolution.edges.get(package, ())
            doubted = [edge.dependency.range_place for edge in edges if edge.dependency.unsure]
            keys = {place.key for place in doubted if place}
            broken = any(manifest.document.error for manifest in package.manifests)
            if keys or broken:
                for problem in self.situation.workspace.check(package, self.situation.context):
                    inside = any((problem.key or ())[: len(key)] == key for key in keys)
                    if problem.severity == "error" and (broken or inside):
                        yield problem


def _mark(want: Want) -> tuple[str, str]:
    return want.id, repr(want.remotes)
