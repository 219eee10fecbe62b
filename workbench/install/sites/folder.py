"""Reads a folder as a target."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from workbench.errors import Refusal
from workbench.files.access import UNREADABLE, cause
from workbench.files.blob import Blob
from workbench.files.disk import Disk, FolderTree
from workbench.files.paths import UNSAFE_PATH, is_within
from workbench.files.tree import Kind
from workbench.install.content import Link
from workbench.install.names import RECORDS, forbidden, parent
from workbench.install.records import Records
from workbench.install.sites.site import Site

if TYPE_CHECKING:
    from workbench.install.sites.mover import Mover


class _Files(FolderTree):
    """The folder less our records. It remembers what it has seen, hashes included."""

    def __init__(self, root: str) -> None:
        super().__init__(root, Disk(), confined=True)
        self._listed: dict[str, Mapping[str, Kind]] = {}
        self._blobs: dict[str, Blob] = {}

    def kind(self, path: str) -> Kind | None:
        if not path:
            return "folder"
        return None if RECORDS in path.split("/") else super().kind(path)

    def entries(self, path: str = "") -> Mapping[str, Kind]:
        if path not in self._listed:
            found = super().entries(path).items()
            self._listed[path] = {name: kind for name, kind in found if name != RECORDS}
        return self._listed[path]

    def blob(self, path: str) -> Blob:
        if path not in self._blobs:
            self._blobs[path] = super().blob(path)
        return self._blobs[path]


class FolderSite(Site):
    windows_names = os.name == "nt"

    def __init__(self, root: str) -> None:
        super().__init__()
        self.files = _Files(root)
        self.records = Records(root, RECORDS)
        self.ignores_case = ignores_case(root)
        self._direct = {""}
        self._seen: dict[str, Blob] = {}

    def look(self, path: str) -> Blob | None:
        if self.kind(path) != "file":
            return None
        if path not in self._seen:
            self._seen[path] = self._file_or_link(path)
        return self._seen[path]

    def _file_or_link(self, path: str) -> Blob:
        self.refuse_detour(parent(path))
        place = self.files.locate(path)
        try:
            return Link(_link_text(place)) if os.path.islink(place) else self.files.blob(path)
        except OSError as error:
            raise Refusal(UNREADABLE, f"cannot read this link: {cause(error)}", place) from error

    def refuse_detour(self, folder: str) -> None:
        if folder not in self._direct:
            self.refuse_detour(parent(folder))
            refuse_detour(self.files.root, folder)
            self._direct.add(folder)

    def mover(self, output: str | None) -> Mover:
        from workbench.install.sites.folder_mover import FolderMover

        return FolderMover(self.files.root, self.records)


def refuse_detour(root: str, folder: str) -> None:
    place = os.path.join(root, folder.replace("/", os.sep))
    root, real = os.path.realpath(root), os.path.realpath(place)
    if not is_within(real, root):
        message = f"{folder} is a symlink that leads out of the target, to {real}"
    elif real != root and forbidden(os.path.relpath(real, root).replace(os.sep, "/")):
        message = f"{folder} is a symlink that leads among the target's records, to {real}"
    else:
        return
    raise Refusal(UNSAFE_PATH, f"{message}; put a real folder in its place", place)


def _link_text(place: str) -> str:
    """Windows reports an absolute link with a prefix that it was not made with."""
    return os.readlink(place).removeprefix("\\\\?\\")


def ignores_case(folder: str) -> bool:
    """Find out without writing, by asking for a name that is there in the other case."""
    while True:
        with suppress(OSError, ValueError), os.scandir(folder) as found:
            for entry in found:
                other = entry.name.swapcase()
                if other != entry.name and other.isascii():
                    twin = os.path.join(folder, other)
                    return os.path.lexists(twin) and other not in os.listdir(folder)
        if folder == os.path.dirname(folder):
            return False
        folder = os.path.dirname(folder)
