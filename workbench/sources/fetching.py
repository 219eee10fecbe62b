"""Gets what is missing: from the cache if it is there, and from the network if that is allowed.

The modules that touch the network are imported only once there is something to download.
"""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar

from workbench.errors import Refusal, Severity
from workbench.files.paths import UNSAFE_PATH, name_fault
from workbench.model.layout import Artifact
from workbench.model.package import Package
from workbench.model.problem import Place, Problem, problem, refused
from workbench.model.wording import listed
from workbench.sources import codes
from workbench.sources.addresses import below, site_of
from workbench.sources.artifacts import cached_artifact
from workbench.sources.mirror import LISTING, Mirror, mirror_of
from workbench.sources.routes import Routes, to_artifact, to_package
from workbench.sources.settings import Settings, read_settings
from workbench.sources.wants import Fetched, Want, cached_package

if TYPE_CHECKING:
    from workbench.sources.web import Web

__all__ = ["Fetched", "Fetcher", "Want"]

T = TypeVar("T")


class Fetcher:
    """Failures come back as problems; only cancelling raises, as a Refusal with CANCELLED.

    `services` is config.toml's [services] table. `progress` gets the downloads finished, their
    total, and a line of text. `read_only` downloads nothing, though `latest` may still ask.
    `refresh` prefers a service's newest package to one in the cache that would do.
    """

    def __init__(
        self,
        services: Mapping[str, Any],
        *,
        online: bool,
        read_only: bool = False,
        refresh: bool = False,
        progress: Callable[[int, int, str], None] | None = None,
        cancelled: Callable[[], bool] | None = None,
    ) -> None:
        self._services = services
        self._online, self._read_only = online, read_only
        self._downloads = online and not read_only
        self._refresh = refresh and self._downloads
        self._progress = progress or (lambda done, total, text: None)
        self._cancelled = cancelled or (lambda: False)
        # How reading each index (id "") and each of its packages went, so that none is read twice.
        self._mirrored: dict[tuple[Mirror, str], Refusal | None] = {}

    def packages(self, wants: Sequence[Want]) -> tuple[list[Fetched], list[Problem]]:
        """A want that is not cached and names no remote is left for the resolver to report."""
        fetched, missing = self._from_cache(wants)
        problems: list[Problem] = []
        if unusable := self._settings_problems(missing):
            return fetched, unusable
        jobs = []
        for want in missing:
            routes = to_package(want.remotes, self._settings)
            if self._downloads and routes.open:
                jobs.append((want, routes))
            else:
                problems += self._not_downloaded(want.title, routes, want.place)
        if jobs:
            from workbench.sources.downloading import download_package

            results = self._run([(job[0].id, partial(download_package, *job)) for job in jobs])
            for (want, _), result in zip(jobs, results, strict=True):
                if isinstance(result, Fetched):
                    fetched.append(result)
                else:
                    problems += _failed(f"cannot download {want.title}", result, want.place)
        once = {(one.sha256, one.package.id, one.package.version): one for one in fetched}
        return list(once.values()), problems

    def artifacts(self, wanted: Sequence[Artifact]) -> list[Problem]:
        missing = _uncached(wanted)
        if unusable := self._settings_problems(missing):
            return unusable
        problems: list[Problem] = []
        jobs = []
        for artifact in missing:
            routes = to_artifact(artifact, self._settings)
            if self._downloads and routes.open:
                jobs.append((artifact, routes))
            else:
                problems += self._not_downloaded(artifact.name, routes, artifact.place)
        if jobs:
            from workbench.sources.downloading import download_artifact

            results = self._run([(job[0].name, partial(download_artifact, *job)) for job in jobs])
            for (artifact, _), failures in zip(jobs, results, strict=True):
                problems += _failed(f"cannot download {artifact.name}", failures, artifact.place)
        return problems

    def addresses(self, wants: Sequence[Want], wanted: Sequence[Artifact]) -> list[str]:
        """Where downloading what is not cached would start, the alternatives included."""
        routes: list[Routes] = []
        with suppress(Refusal):  # with unusable settings nothing would be contacted
            routes += [to_package(w.remotes, self._settings) for w in self._from_cache(wants)[1]]
            routes += [to_artifact(artifact, self._settings) for artifact in _uncached(wanted)]
        return list(dict.fromkeys(route.address for found in routes for route in found.open))

    def index(self, address: str, ids: Sequence[str]) -> tuple[list[Package], list[Problem]]:
        """These ids' packages from the index at an address. Ids that it lacks are ignored."""
        mirror = mirror_of(address)
        try:
            site_of(address)
        except Refusal as refusal:
            return [], [refused(refusal)]
        if self._downloads and (unusable := self._settings_problems([address])):
            return [], unusable
        if self._downloads and (mirror, "") not in self._mirrored:
            from workbench.sources.mirroring import refresh_listing

            [self._mirrored[mirror, ""]] = self._run([(address, partial(refresh_listing, mirror))])
        listing = mirror.ids()
        problems = self._mirror_problems(mirror, "", listing is not None)
        if listing is None:
            return [], problems
        known = []
        for id in _as_listed(ids, listing):
            if fault := name_fault(id):
                problems.append(problem(UNSAFE_PATH, f'{address} lists "{id}", which {fault}'))
            else:
                known.append(id)
        due = [id for id in known if (mirror, id) not in self._mirrored]
        if self._downloads and due:
            self._refresh_packages(mirror, {id: listing[id] for id in due})
        packages = []
        for id in known:
            units = mirror.units(id)
            problems += self._mirror_problems(mirror, id, units is not None)
            for unit in units or ():
                packages += [package for package in unit.packages if not package.abstract]
                problems += unit.problems
        return packages, problems

    def index_ids(self, address: str) -> list[str]:
        return list(mirror_of(address).ids() or ())

    def latest(self, packages: Sequence[Package]) -> tuple[dict[Package, str], list[Problem]]:
        """Each package's newest published version, which may be its own. Offline, none is known."""
        asking = [package for package in packages if package.remotes and self._online]
        if unusable := self._settings_problems(asking):
            return {}, unusable
        newest: dict[Package, str] = {}
        problems: list[Problem] = []
        jobs = []
        for package in asking:
            # A plain address has no list of versions to ask for.
            services = tuple(remote for remote in package.remotes if remote.service != "url")
            routes = to_package(services, self._settings)
            if routes.open:
                jobs.append((package, routes))
            else:
                problems += _unasked(package, routes.closed, "note")
        if jobs:
            from workbench.sources.downloading import newest_version

            results = self._run([(job[0].id, partial(newest_version, *job)) for job in jobs])
            for (package, _), (version, failures) in zip(jobs, results, strict=True):
                if version is not None:
                    newest[package] = version
                problems += _unasked(package, failures, "warning" if version else "error")
        return newest, problems

    @cached_property
    def _settings(self) -> Settings:
        return read_settings(self._services)

    def _settings_problems(self, work: Sequence[object]) -> list[Problem]:
        """Settings are judged only when there is work for them."""
        try:
            if work:
                _ = self._settings
        except Refusal as refusal:
            return [refused(refusal)]
        return []

    def _run(self, jobs: Sequence[tuple[str, Callable[[Web], Awaitable[T]]]]) -> list[T]:
        from workbench.sources.batch import run_jobs

        return run_jobs(jobs, self._settings, self._progress, self._cancelled)

    def _from_cache(self, wants: Sequence[Want]) -> tuple[list[Fetched], list[Want]]:
        fetched, missing = [], []
        for want in {repr(want._replace(place=None)): want for want in wants}.values():
            if (want.sha256 or not self._refresh) and (found := cached_package(want)):
                fetched.append(found)
            elif want.remotes:
                missing.append(want)
        return fetched, missing

    def _refresh_packages(self, mirror: Mirror, hashes: Mapping[str, str]) -> None:
        from workbench.sources.mirroring import refresh_package

        if self._mirrored[mirror, ""] is None:
            jobs = [(id, partial(refresh_package, mirror, id, hashes[id])) for id in hashes]
            results = self._run(jobs)
        else:
            # The index itself cannot be read, and that is reported once for what is held.
            held = [id for id in hashes if mirror.units(id) is not None]
            results = [None if id in held else self._mirrored[mirror, ""] for id in hashes]
        self._mirrored.update(zip(((mirror, id) for id in hashes), results, strict=True))

    def _mirror_problems(self, mirror: Mirror, id: str, held: bool) -> list[Problem]:
        what = f"the index's entry for {id}" if id else "the index"
        if failure := self._mirrored.get((mirror, id)):
            if held and failure.code in (codes.FAILED, codes.CUT_OFF, codes.RATE_LIMITED):
                return _failed(f"using an earlier copy of {what}", [failure], None, "warning")
            return _failed(f"cannot download {what}", [failure], None)
        address = below(mirror.address, *filter(None, (id, LISTING)))
        return [] if held else [self._needed(what, [address], None)]

    def _not_downloaded(self, what: str, routes: Routes, place: Place | None) -> list[Problem]:
        if routes.open:
            return [self._needed(what, [route.address for route in routes.open], place)]
        return _failed(f"cannot download {what}", routes.closed, place)

    def _needed(self, what: str, addresses: list[str], place: Place | None) -> Problem:
        advice = "read-only mode downloads nothing" if self._read_only else "allow it with --fetch"
        message = f"{what} would be downloaded from {listed(addresses, 'or')}; {advice}"
        return problem(codes.NEEDED, message, place)


def _uncached(wanted: Sequence[Artifact]) -> list[Artifact]:
    once = {repr(artifact._replace(place=None)): artifact for artifact in wanted}
    return [artifact for artifact in once.values() if not cached_artifact(artifact)]


def _as_listed(ids: Iterable[str], listing: Mapping[str, str]) -> list[str]:
    """The ids that an index has, in its own spelling."""
    folded = {id.casefold(): id for id in listing}
    found = (id if id in listing else folded.get(id.casefold()) for id in ids)
    return list(dict.fromkeys(id for id in found if id))


def _failed(
    lead: str, failures: Iterable[Refusal], where: Place | str | None, severity: Severity = "error"
) -> list[Problem]:
    return [
        problem(failure.code, f"{lead}: {failure.message}", where, severity=severity)
        for failure in failures
    ]


def _unasked(package: Package, failures: Iterable[Refusal], severity: Severity) -> list[Problem]:
    return _failed(f"cannot look for a newer {package.id}", failures, package.file, severity)
