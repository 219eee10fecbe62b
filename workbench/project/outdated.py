"""Finds newer versions in the sources and at the services that packages name."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from workbench.files.paths import is_within
from workbench.formats.registry import Identity, format_named, identity, relations_of
from workbench.model.context import Context
from workbench.model.package import Package
from workbench.model.problem import Problem, distinct
from workbench.model.relations import AGAINST, Dependency
from workbench.project.situation import Situation
from workbench.versions import is_semver, version_key


class Update(NamedTuple):
    package: Package
    latest: str
    fits: bool  # whether every other package of the set would accept it


def outdated(
    situation: Situation, packages: Sequence[Package], *, online: bool
) -> tuple[list[Update], list[Problem]]:
    """Those of a set that have a newer version. Of several with one id, the newest counts."""
    situation = replace(situation, context=situation.context._replace(fetch=online))
    current = list(_newest_of_each(_outside_sources(situation, packages)))
    published: dict[Package, str] = {}
    problems: list[Problem] = []
    if online and any(package.remotes for package in current):
        published, problems = situation.fetcher.latest(current)
    wishes: dict[Identity, list[Dependency]] | None = None
    updates = []
    for package in current:
        latest = _in_sources(situation, package)
        if package in published and _precedence(published[package]) > _precedence(latest):
            latest = published[package]
        if latest != package.version:
            wishes = _wishes(current, situation.context) if wishes is None else wishes
            fits = all(_accepts(one, package, latest) for one in wishes.get(_id(package), ()))
            updates.append(Update(package, latest, fits))
    return updates, list(distinct((*problems, *situation.catalog.problems)))


def _outside_sources(situation: Situation, packages: Sequence[Package]) -> list[Package]:
    """A source that lies inside the opened folder offers versions; it is not part of the set."""
    opened = situation.workspace.paths
    sources = [
        source
        for source in situation.context.sources
        if not any(is_within(path, source) for path in opened)
        and any(is_within(source, path) for path in opened)
    ]
    return [
        package
        for package in packages
        if package.recorded or not any(is_within(package.file, source) for source in sources)
    ]


def _id(package: Package) -> Identity:
    return identity(package.format, package.id)


def _precedence(version: str) -> tuple[object, ...]:
    """Without the last tie-break, by which "v1.0" would be newer than "1.0.0"."""
    return version_key(version)[:-1]


def _newest_of_each(packages: Sequence[Package]) -> Iterator[Package]:
    groups: dict[Identity, list[Package]] = {}
    for package in packages:
        if not package.abstract and package.version and package.version_known:
            groups.setdefault(_id(package), []).append(package)
    for (format, _), group in groups.items():
        yield format_named(format).newest_first(group)[0]


def _is_prerelease(version: str) -> bool:
    return is_semver(version) and "-" in version.partition("+")[0]


def _in_sources(situation: Situation, package: Package) -> str:
    """The newest version that could go to this target. A release is never offered a beta."""
    copies = [
        one
        for one in situation.catalog.find(*_id(package))
        if _id(one) == _id(package)
        and one.version_known
        and (_is_prerelease(package.version) or not _is_prerelease(one.version))
        and relations_of(one, situation.context).barred is None
    ]
    # A source's copy of this very version may know its release date, which the ledger does not.
    if all(one.version != package.version for one in copies):
        copies.insert(0, package)
    return format_named(package.format).newest_first(copies)[0].version


def _wishes(packages: Sequence[Package], context: Context) -> dict[Identity, list[Dependency]]:
    wishes: dict[Identity, list[Dependency]] = {}
    for package in packages:
        normalise = format_named(package.format).normalise
        for dependency in relations_of(package, context).dependencies:
            for id in dependency.ids:
                wishes.setdefault((package.format, normalise(id)), []).append(dependency)
    return wishes


def _accepts(dependency: Dependency, package: Package, version: str) -> bool:
    other_copy = dependency.pinned is not None and dependency.pinned.version != package.version
    if dependency.range is None or dependency.unsure or dependency.soft or other_copy:
        return True
    return dependency.range.admits(version) != (dependency.kind in AGAINST)
