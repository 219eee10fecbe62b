"""Every package that a resolution may choose from, by format and id."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from workbench.files.blob import Blob
from workbench.formats.registry import format_named
from workbench.formats.rules import is_url
from workbench.model.layout import Artifact
from workbench.model.package import Package
from workbench.model.problem import Problem
from workbench.project.index import Index, index_of
from workbench.project.workspace import Workspace
from workbench.sources.discovery import discover

if TYPE_CHECKING:
    from workbench.sources.fetching import Fetcher


class Shelves:
    """The sources on disk, each scanned once. Make a new one to see later changes."""

    def __init__(self) -> None:
        self._indexes: dict[str, Index] = {}
        self._finders: dict[tuple[str, ...], Callable[[Artifact], Blob | None]] = {}

    def index(self, source: str, workspace: Workspace) -> Index:
        if source not in self._indexes:
            units = discover(source, workspace.disk) if os.path.exists(source) else ()
            self._indexes[source] = index_of(one for unit in units for one in unit.packages)
        return self._indexes[source]

    def finder(self, folders: tuple[str, ...]) -> Callable[[Artifact], Blob | None]:
        def find(artifact: Artifact) -> Blob | None:
            if folders not in self._finders:
                from workbench.sources.artifacts import artifact_finder

                self._finders[folders] = artifact_finder(folders)
            return self._finders[folders](artifact)

        return find

    def forget_artifacts(self) -> None:
        self._finders.clear()


class Catalog:
    """The workspace's packages, then those that upsm.yaml names, the sources' and downloads."""

    def __init__(
        self,
        workspace: Workspace,
        sources: Sequence[str],
        shelves: Shelves,
        fetcher: Callable[[], Fetcher],
    ) -> None:
        self._workspace, self._shelves, self._fetcher = workspace, shelves, fetcher
        self._sources = list(dict.fromkeys((*workspace.settings.profile_paths, *sources)))
        self.addresses = [source for source in sources if is_url(source)]  # of indexes
        self._remote: dict[tuple[str, str], list[Package]] = {}
        self.downloaded: list[Package] = []
        self.problems: list[Problem] = []

    def find(self, format: str, id: str) -> list[Package]:
        """Every copy that answers to a normalised id, the preferred one first."""
        key = (format, id)
        found = list(self._workspace.index.get(key, ()))
        opened = self._workspace.editable
        for source in self._sources:
            if is_url(source):
                found += index_of(self._at_address(source, id)).get(key, ())
            else:
                # A file that is open counts as it reads now, not as the source scan saw it.
                copies = self._shelves.index(source, self._workspace).get(key, ())
                found += [package for package in copies if package.file not in opened]
        return found + index_of(self.downloaded).get(key, [])

    def ids(self) -> Iterator[tuple[str, str]]:
        """The format and id of everything on this machine."""
        local = (source for source in self._sources if not is_url(source))
        for index in (
            self._workspace.index,
            *(self._shelves.index(one, self._workspace) for one in local),
        ):
            for (format, _), packages in index.items():
                yield format, packages[0].id

    def remote_ids(self) -> list[str]:
        return [id for address in self.addresses for id in self._fetcher().index_ids(address)]

    def remote_formats(self, id: str) -> set[str]:
        return {one.format for address in self.addresses for one in self._at_address(address, id)}

    def look_ahead(self, ids: Iterable[str]) -> None:
        """Get several ids from each index at once, which is quicker than one by one."""
        wanted = list(dict.fromkeys(ids)) if self.addresses else []
        for address in self.addresses:
            if new := [id for id in wanted if (address, id) not in self._remote]:
                packages, problems = self._fetcher().index(address, new)
                self._remote.update({(address, id): packages for id in new})
                self.problems += problems

    def _at_address(self, address: str, id: str) -> list[Package]:
        self.look_ahead([id])
        packages = self._remote[address, id]
        return [one for one in packages if format_named(one.format).normalise(one.id) == id]


def one_of_each_version(packages: Iterable[Package]) -> list[Package]:
    first: dict[tuple[str, str], Package] = {}
    for package in packages:
        id = format_named(package.format).normalise(package.id)
        first.setdefault((id, package.version), package)
    return list(first.values())
