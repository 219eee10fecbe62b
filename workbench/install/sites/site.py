"""What planning needs to know of any kind of target. By itself it is the empty one."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

from workbench.files.blob import Blob
from workbench.files.paths import folders_above
from workbench.files.tree import Kind, MemoryTree, Tree
from workbench.install.records import Records

if TYPE_CHECKING:
    from workbench.install.sites.mover import Mover


class Site:
    files: Tree = MemoryTree()
    records = Records("")
    links = True  # whether it may allow symlinks
    ignores_case = False
    windows_names = False  # whether a name that Windows refuses is refused

    def __init__(self) -> None:
        self._listed: dict[str, Mapping[str, Kind]] = {}

    def entries(self, folder: str) -> Mapping[str, Kind]:
        """Unlike the disk itself, this and `kind` always tell letter case apart."""
        if folder not in self._listed:
            missing = folders_above([folder + "/"]) - self._listed.keys()
            for each in sorted(missing) if folder else [""]:
                self._listed[each] = self.files.entries(each) if self.kind(each) == "folder" else {}
        return self._listed[folder]

    def kind(self, path: str) -> Kind | None:
        folder, _, name = path.rpartition("/")
        return self.entries(folder).get(name) if path else "folder"

    def look(self, path: str) -> Blob | None:
        """The file at a path, if there is one. A symlink is not followed."""
        return self.files.blob(path) if self.kind(path) == "file" else None

    def prepare(self, paths: Collection[str]) -> None:
        """These files are about to be compared, in case it is quicker to hash them together."""

    def refuse_detour(self, folder: str) -> None:
        """Refuse a folder through which a write would land outside, or among the records."""

    def name_fault(self, name: str) -> str | None:
        """Say why this target cannot hold such a name, if it cannot."""
        return None

    def mover(self, output: str | None) -> Mover:
        raise NotImplementedError("a plan with no target has an obstacle")
