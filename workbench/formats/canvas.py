"""A target as it would be: packages laid, in memory, over its untouched state."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from workbench.errors import Code, Refusal
from workbench.files.blob import Blob
from workbench.files.paths import confine, join
from workbench.files.tree import Kind, Listing, Tree
from workbench.model.layout import Payload, Placement
from workbench.model.problem import Problem, problem, refused
from workbench.patching.diffing import Excerpt
from workbench.patching.report import HunkReport

FILE_CONFLICT = Code("file-conflict", "error", "Two packages want one path with different content.")


class Cell(NamedTuple):
    """What one path comes to."""

    placement: Placement | None  # None where the file goes
    owners: tuple[str, ...]  # the ids of the packages that make it so
    patched: bool = False
    hunks: tuple[HunkReport, ...] = ()
    moved_from: str | None = None
    excerpts: tuple[Excerpt, ...] = ()


class Canvas(Tree):
    def __init__(self, base: Tree) -> None:
        self.base = base
        self.root = base.root
        self.cells: dict[str, Cell] = {}
        self.problems: list[Problem] = []
        self._listing = Listing()
        self._by_fold: dict[str, str] = {}
        self._thinned: set[str] = set()  # folders that lost a file

    def lay(self, payload: Payload, owner: str) -> None:
        for path in payload.clears:
            self.clear(path, owner)
        for placement in payload.files:
            self.put(placement, owner)

    def put(self, placement: Placement, owner: str) -> None:
        """Add a file. Packages may share a path only if they agree on its content."""
        try:
            path = confine(placement.path, placement.source)
        except Refusal as refusal:
            self.problems.append(refused(refusal))
            return
        held = self.cells.get(self._by_fold.get(path.casefold(), path))
        if held is None or held.placement is None:
            placement = placement if path == placement.path else placement._replace(path=path)
            self._set(path, Cell(placement, (owner,)))
        elif held.placement.path == path and _agree(held.placement.content, placement.content):
            self.cells[path] = held._replace(owners=_joined(held, owner))
        else:
            self._conflict(held, held.placement, placement, owner)

    def patch(
        self,
        path: str,
        content: Blob | None,
        owner: str,
        source: str | None = None,
        hunks: tuple[HunkReport, ...] = (),
        note: str = "",
        excerpts: tuple[Excerpt, ...] = (),
    ) -> None:
        """Give a file its patched content, on top of whatever earlier packages made of it."""
        path = confine(path, source)
        held = self.cells.get(path)
        placement = Placement(path, content, source, note=note)
        if held:
            hunks, excerpts = (*held.hunks, *hunks), (*held.excerpts, *excerpts)
        self._set(path, Cell(placement, _joined(held, owner), True, hunks, excerpts=excerpts))

    def delete(self, path: str, owner: str) -> None:
        """Remove one file, whoever put it there."""
        self.cells[path] = Cell(None, _joined(self.cells.get(path), owner))
        while (path := path.rpartition("/")[0]) not in self._thinned:
            self._thinned.add(path)

    def clear(self, path: str, owner: str) -> None:
        """Remove the target's own file or folder at a path. Other packages' files stay."""
        path = confine(path)
        for file in [path] if self.base.is_file(path) else self.base.walk(path):
            held = self.cells.get(file)
            if held is None or held.placement is None:
                self.delete(file, owner)

    def move(self, folder: str, destination: str, owner: str) -> None:
        """Move a folder's files. Where another package's file is in the way, that is a conflict."""
        folder, destination = confine(folder), confine(destination)
        for file in list(self.walk(folder)) if folder != destination else ():
            path = destination + file[len(folder) :]
            held = self.cells.get(file)
            if held is None or held.placement is None:
                held = Cell(Placement(path, self.base.blob(file)), (owner,), moved_from=file)
            assert held.placement is not None
            moved = held.placement._replace(path=path)
            there = self.cells.get(self._by_fold.get(path.casefold(), path))
            if there and there.placement:
                self.put(moved, owner)
            else:
                self._set(path, held._replace(placement=moved))
            self.delete(file, owner)

    def kind(self, path: str) -> Kind | None:
        cell = self.cells.get(path)
        if cell is not None and cell.placement is not None:
            return "file"
        if path in self._thinned:
            return "folder" if self.entries(path) else None
        if path in self._listing.folders:
            return "folder"
        return None if cell else self.base.kind(path)

    def entries(self, path: str = "") -> Mapping[str, Kind]:
        found = {**self.base.entries(path), **self._listing.entries(path)}
        if path not in self._thinned:
            return dict(sorted(found.items()))
        kinds = ((name, self._kind_of(join(path, name), found[name])) for name in sorted(found))
        return {name: kind for name, kind in kinds if kind}

    def walk(self, path: str = "") -> Iterator[str]:
        # The base's own walk refuses symlink loops, which a walk by `entries` would follow.
        found = {file for file in self.base.walk(path) if file not in self.cells}
        pending = [path]
        while pending:
            folder = pending.pop()
            for name in self._listing.folders.get(folder, ()):
                inner = join(folder, name)
                if inner in self.cells and self.cells[inner].placement:
                    found.add(inner)
                if inner in self._listing.folders:
                    pending.append(inner)
        return iter(sorted(found))

    def blob(self, path: str) -> Blob:
        cell = self.cells.get(path)
        if cell is None:
            return self.base.blob(path)
        if cell.placement is None or cell.placement.content is None:
            raise self.absent(path)
        return cell.placement.content

    def _kind_of(self, path: str, listed: Kind) -> Kind | None:
        return self.kind(path) if path in self.cells or path in self._thinned else listed

    def _set(self, path: str, cell: Cell) -> None:
        self.cells[path] = cell
        self._by_fold[path.casefold()] = path
        self._listing.add(path, "file")

    def _conflict(self, held: Cell, first: Placement, second: Placement, owner: str) -> None:
        who = f"{held.owners[-1]} and {owner}"
        if held.owners[-1] == owner:
            who = f"two files of {owner}"
        if first.path == second.path:
            message = f"{who} both want {first.path}, with different content"
        else:
            message = f"{who} want {first.path} and {second.path}, one file on many disks"
        self.problems.append(problem(FILE_CONFLICT, f"{message}; leave one out", second.source))
        self.cells[first.path] = held._replace(placement=first._replace(note=f"conflict: {who}"))


def _agree(first: Blob | None, second: Blob | None) -> bool:
    return first is None or second is None or first.same_as(second)


def _joined(held: Cell | None, owner: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys((*held.owners, owner))) if held else (owner,)
