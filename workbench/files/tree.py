"""One read-only interface to a folder, an archive, or files held in memory."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Literal

from workbench.errors import Refusal
from workbench.files.access import UNREADABLE
from workbench.files.blob import Blob
from workbench.files.paths import join
from workbench.limits import MANIFEST_BYTES

if TYPE_CHECKING:
    from workbench.files.archive import Archive
    from workbench.files.disk import Disk

Kind = Literal["file", "folder"]


class Tree(ABC):
    """Paths are relative, with forward slashes; "" is the root.

    A *locator* names a file anywhere: its absolute path, or for an archive's entry the
    archive's path followed by the entry's, as if the archive were a folder.
    """

    root: str  # the locator of the root
    archive: Archive | None = None  # set inside an archive
    inside: str = ""  # the root's path in that archive
    disk: Disk | None = None  # leads to other trees, with the same unsaved edits

    @abstractmethod
    def kind(self, path: str) -> Kind | None: ...

    @abstractmethod
    def entries(self, path: str = "") -> Mapping[str, Kind]:
        """A folder's children, sorted by name; empty where there is no such folder."""

    @abstractmethod
    def blob(self, path: str) -> Blob:
        """A file's content. Refuses what is absent or lies outside the tree."""

    @property
    def name(self) -> str:
        return os.path.basename(self.root)

    def locate(self, path: str) -> str:
        if not (path and self.root):
            return path or self.root
        return self.root.rstrip(os.sep) + os.sep + path.replace("/", os.sep)

    def is_file(self, path: str) -> bool:
        return self.kind(path) == "file"

    def is_folder(self, path: str) -> bool:
        return self.kind(path) == "folder"

    def read(self, path: str, limit: int = MANIFEST_BYTES) -> bytes:
        return self.blob(path).read(limit)

    def walk(self, path: str = "") -> Iterator[str]:
        """Every file under a folder, as paths from the tree's root, in a stable order."""
        pending = [path]
        while pending:
            folder = pending.pop()
            below = []
            for name, kind in self.entries(folder).items():
                if kind == "file":
                    yield join(folder, name)
                else:
                    below.append(join(folder, name))
            pending += reversed(below)

    def sub(self, path: str) -> Tree:
        return _SubTree(self, path) if path else self

    def absent(self, path: str) -> Refusal:
        return Refusal(UNREADABLE, "there is no such file", self.locate(path))


class _SubTree(Tree):
    def __init__(self, whole: Tree, path: str) -> None:
        self._whole, self._path = whole, path
        self.root = whole.locate(path)
        self.archive, self.disk = whole.archive, whole.disk
        self.inside = join(whole.inside, path)

    def kind(self, path: str) -> Kind | None:
        return self._whole.kind(join(self._path, path))

    def entries(self, path: str = "") -> Mapping[str, Kind]:
        return self._whole.entries(join(self._path, path))

    def blob(self, path: str) -> Blob:
        return self._whole.blob(join(self._path, path))


class Listing:
    """The folders implied by a set of paths."""

    def __init__(self, files: Iterable[str] = ()) -> None:
        self.folders: dict[str, dict[str, Kind]] = {"": {}}
        for path in files:
            self.add(path, "file")

    def add(self, path: str, kind: Kind) -> None:
        if kind == "folder":
            self.folders.setdefault(path, {})
        while path:
            path, _, name = path.rpartition("/")
            known = path in self.folders
            self.folders.setdefault(path, {})[name] = kind
            if known:
                return
            kind = "folder"

    def kind(self, path: str) -> Kind | None:
        folder, _, name = path.rpartition("/")
        return self.folders.get(folder, {}).get(name) if path else "folder"

    def entries(self, path: str) -> Mapping[str, Kind]:
        return dict(sorted(self.folders.get(path, {}).items()))


class MemoryTree(Tree):
    def __init__(self, files: Mapping[str, Blob] | None = None, root: str = "") -> None:
        self.root = root
        self._files = files or {}
        self._listing = Listing(self._files)

    def kind(self, path: str) -> Kind | None:
        return self._listing.kind(path)

    def entries(self, path: str = "") -> Mapping[str, Kind]:
        return self._listing.entries(path)

    def blob(self, path: str) -> Blob:
        if path not in self._files:
            raise self.absent(path)
        return self._files[path]
