"""A package that is asked for, and whether an archive on this machine holds it."""

import dataclasses
from contextlib import suppress
from itertools import product
from typing import NamedTuple
from urllib.parse import unquote

from workbench.errors import Refusal
from workbench.files.disk import Disk
from workbench.files.paths import confine
from workbench.files.tree import MemoryTree
from workbench.formats import registry
from workbench.model.package import Package
from workbench.model.problem import Place
from workbench.model.relations import Dependency, Remote
from workbench.model.wording import listed
from workbench.sources import cache
from workbench.sources.codes import WRONG_PACKAGE
from workbench.sources.discovery import discover
from workbench.versions import Range, version_key

_NUGET_TYPES = "[Content_Types].xml"
_NUGET_WRAPPING = (_NUGET_TYPES, ".signature.p7s", "_rels/", "package/services/metadata/")


class Want(NamedTuple):
    format: str
    id: str
    range: Range | None
    remotes: tuple[Remote, ...]
    place: Place | None = None
    version: str | None = None  # with sha256: exactly this one, as a lock file has it
    sha256: str | None = None
    lookups: tuple[str, ...] = ()  # as a Dependency has them

    @property
    def ids(self) -> tuple[str, ...]:
        return self.lookups or (self.id,)

    @property
    def title(self) -> str:
        return f"{self.id} {self.version or (self.range.text if self.range else '')}".strip()

    def admits(self, version: str) -> bool:
        in_range = self.range is None or self.range.admits(version)
        return in_range and self.version in (None, version)

    def key(self, remote: Remote) -> object:
        """The remote is part of it, so that nobody's download can stand in for another's."""
        id = registry.format_named(self.format).normalise(self.id)
        return [self.format, id, remote.service, dict(remote.details)]


class Fetched(NamedTuple):
    package: Package  # opened from the cache
    origin: str  # the address that it came from, before any redirect
    sha256: str  # of the whole download


def want_of(format: str, need: Dependency) -> Want:
    return Want(format, need.id, need.range, need.remotes, need.place, lookups=need.lookups)


def cached_package(want: Want) -> Fetched | None:
    records = [record for remote in want.remotes for record in cache.recall(want.key(remote))]
    if want.sha256:
        sha256 = want.sha256.lower()
        direct = (str(remote.details["url"]) for remote in want.remotes if "url" in remote.details)
        records = [record for record in records if record.sha256 == sha256]
        records = records or [cache.Record(sha256, next(direct, ""))]
    else:
        records = [record for record in records if want.admits(record.version)]
    for record in sorted(records, key=lambda record: version_key(record.version), reverse=True):
        if blob := cache.stored(record.sha256, registry.ARCHIVE_ENDINGS):
            with suppress(Refusal):
                package = package_in(blob.label, want, record.origin)
                return Fetched(package, record.origin, record.sha256)
    return None


def package_in(path: str, want: Want, origin: str) -> Package:
    """The wanted package out of a downloaded archive, or a refusal that says what is there."""
    units = list(discover(path, Disk()))
    held = [package for unit in units for package in unit.packages if not package.abstract]
    same = registry.format_named(want.format).normalise
    for id, package in product(want.ids, held):
        named = same(id) in map(same, (package.id, *package.provides))
        if package.format == want.format and named and want.admits(package.version):
            return _without_nuget_wrapping(package)
    faults = [found.message for unit in units for found in unit.problems]
    faults += [
        f"its {manifest.path} has a syntax error"
        for package in held
        for manifest in package.manifests
        if manifest.document.error
    ]
    if faults:
        raise Refusal(WRONG_PACKAGE, f"{origin} cannot be used: {faults[0]}")
    titles = [
        package.title + ("" if package.format == want.format else f" ({package.format})")
        for package in held[:5]
    ]
    message = f"{origin} holds {listed(titles) or 'no package'}; the link needs correcting"
    raise Refusal(WRONG_PACKAGE, message)


def _without_nuget_wrapping(package: Package) -> Package:
    """A .nupkg percent-encodes its entries' names, and adds records of its own at the top."""
    files = package.files
    if files.archive is None or _NUGET_TYPES not in files.archive.files:
        return package
    view = MemoryTree(
        {
            confine(unquote(path)): files.blob(path)
            for path in files.walk()
            if files.inside or not (path.startswith(_NUGET_WRAPPING) or path.endswith(".nuspec"))
        },
        files.root,
    )
    view.archive, view.inside, view.disk = files.archive, files.inside, files.disk
    return dataclasses.replace(package, files=view)
