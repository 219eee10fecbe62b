"""This machine's folders and archives, seen through the user's unsaved edits."""

import os
import stat
from collections.abc import Iterator, Mapping

from workbench.errors import Refusal
from workbench.files.access import UNREADABLE, cause, read_file, unreadable
from workbench.files.blob import Blob, BytesBlob, FileBlob
from workbench.files.paths import UNSAFE_PATH, confine, escape_route, is_within, join
from workbench.files.tree import Kind, Tree
from workbench.limits import MANIFEST_BYTES


class Disk:
    """Opens trees. `drafts` maps a file's locator to content that stands in for the saved one."""

    def __init__(self, drafts: Mapping[str, bytes] | None = None) -> None:
        self.drafts = drafts or {}

    def folder(self, path: str, *, confined: bool = True) -> Tree:
        """Unless `confined` is off, content behind a symlink that leaves the folder is refused."""
        return FolderTree(os.path.abspath(path), self, confined)

    def archive(self, path: str) -> Tree:
        from workbench.files.archive import ArchiveTree, open_archive

        return ArchiveTree(open_archive(os.path.abspath(path)), self)

    def read(self, locator: str) -> bytes:
        """Read a manifest, in an archive or not."""
        if locator in self.drafts:
            return self.drafts[locator]
        path, entry = split_locator(locator)
        return self.archive(path).read(entry) if entry else read_file(path, MANIFEST_BYTES)


def split_locator(locator: str) -> tuple[str, str]:
    """The file on disk that holds a locator's content, and its entry there or ""."""
    path, names = locator, list[str]()
    while not os.path.lexists(path) and (parent := os.path.dirname(path)) != path:
        names.insert(0, os.path.basename(path))
        path = parent
    return (path, "/".join(names)) if names and os.path.isfile(path) else (locator, "")


class FolderTree(Tree):
    disk: Disk

    def __init__(self, root: str, disk: Disk, confined: bool) -> None:
        self.root, self.disk, self._confined = root, disk, confined
        self._checked_folders = {""}

    def sub(self, path: str) -> Tree:
        """The folder as a tree of its own, confined to itself."""
        return FolderTree(self.locate(path), self.disk, self._confined) if path else self

    def kind(self, path: str) -> Kind | None:
        if escape_route(path):
            return None
        try:
            return "folder" if stat.S_ISDIR(os.stat(self.locate(path)).st_mode) else "file"
        except (OSError, ValueError):
            return None

    def entries(self, path: str = "") -> Mapping[str, Kind]:
        if path and escape_route(path):
            return {}
        try:
            with os.scandir(self.locate(path)) as found:
                return dict(sorted((entry.name, _kind(entry)) for entry in found))
        except (FileNotFoundError, NotADirectoryError, ValueError):
            return {}
        except OSError as error:
            message = f"cannot list this folder: {cause(error)}"
            raise Refusal(UNREADABLE, message, self.locate(path)) from error

    def walk(self, path: str = "") -> Iterator[str]:
        """Follows a linked folder once; refuses a loop, and a link out of a confined tree."""
        pending = [path]
        followed: set[str] = set()
        while pending:
            folder = pending.pop()
            self._refuse_outside(folder)
            if folder != path and os.path.islink(link := self.locate(folder)):
                parent = os.path.realpath(os.path.dirname(link))
                itself = os.path.join(parent, os.path.basename(link))
                if itself in followed or is_within(parent, os.path.realpath(link)):
                    message = "this symlink leads to a folder already visited; remove it"
                    raise Refusal(UNREADABLE, message, link)
                followed.add(itself)
            entries = self.entries(folder)
            prefix = f"{folder}/" if folder else ""
            yield from [prefix + name for name, kind in entries.items() if kind == "file"]
            pending += [join(folder, n) for n in reversed(list(entries)) if entries[n] == "folder"]

    def read(self, path: str, limit: int = MANIFEST_BYTES) -> bytes:
        """Unlike `blob`, this follows any symlink: people link their own manifests."""
        locator = self.locate(confine(path, self.root))
        draft = self.disk.drafts.get(locator)
        return read_file(locator, limit) if draft is None else draft

    def blob(self, path: str) -> Blob:
        if escape_route(path):
            confine(path, self.root)
        locator = self.locate(path)
        if (draft := self.disk.drafts.get(locator)) is not None:
            return BytesBlob(draft, locator)
        self._refuse_outside(path.rpartition("/")[0])
        try:
            status = os.lstat(locator)
            if stat.S_ISLNK(status.st_mode):
                self._refuse_outside(path)
                status = os.stat(locator)
        except (OSError, ValueError) as error:
            raise unreadable(error, locator) from error
        if not stat.S_ISREG(status.st_mode):
            raise Refusal(UNREADABLE, "this is a folder, pipe or device, not a file", locator)
        return FileBlob(locator, status)

    def _refuse_outside(self, path: str) -> None:
        if not self._confined or path in self._checked_folders:
            return
        real = os.path.realpath(self.locate(path))
        if not is_within(real, os.path.realpath(self.root)):
            message = f"a symlink leads out of {self.name}, to {real}; put a copy in its place"
            raise Refusal(UNSAFE_PATH, message, self.locate(path))
        self._checked_folders.add(path)


def _kind(entry: os.DirEntry[str]) -> Kind:
    try:
        return "folder" if entry.is_dir() else "file"
    except OSError:  # a symlink that leads to itself
        return "file"
