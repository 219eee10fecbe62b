"""The crates that one resolution reaches, each read once, with Cargo's own choice of edges."""

import os
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from workbench.errors import Code, Refusal
from workbench.files.disk import Disk
from workbench.files.paths import shown
from workbench.files.tree import MemoryTree, Tree
from workbench.formats.cargo_playdate import declarations
from workbench.formats.cargo_playdate.crate import (
    LOCK,
    Crate,
    folder_at,
    neighbour,
    table_at,
    workspace_of,
)
from workbench.formats.cargo_playdate.declarations import Declared
from workbench.formats.cargo_playdate.downloads import Downloads
from workbench.formats.cargo_playdate.inheritance import not_inherited
from workbench.formats.cargo_playdate.loading import FORMAT_NAME, package_of
from workbench.formats.cargo_playdate.lock import Lock, Locked, read_lock
from workbench.model.context import Context
from workbench.model.package import Package
from workbench.model.problem import Problem, problem, refused
from workbench.model.relations import Dependency, Relations

BAD_PATH = Code("cargo-bad-path", "error", "A path dependency leads to another crate, or to none.")
BAD_LOCK = Code("cargo-bad-lock", "warning", "Cargo.lock does not parse.")


class _Home(NamedTuple):
    """What a requested crate's workspace decides for everything that the crate reaches."""

    lock: Lock
    patches: dict[str, str]  # folders that stand in for published crates, by name
    files: Tree


class Remote(NamedTuple):
    """The detail of a package that is known from Cargo.lock."""

    locked: Locked
    home: _Home
    graph: "Graph"


def graph_for(package: Package, context: Context) -> "Graph":
    for graph in (package.detail.graph, context.memo):
        if isinstance(graph, Graph) and graph.knows(package):
            return graph
    return Graph([package], context)


class Graph:
    def __init__(self, requested: Sequence[Package], context: Context) -> None:
        self.roots = [one for one in requested if isinstance(one.detail, Crate)]
        self.problems: list[Problem] = []
        self._context = context
        self._downloads = Downloads(context.environment)
        self._on_disk: dict[str, Package | None] = {
            os.path.realpath(root.files.root): root for root in self.roots
        }
        self._remote: dict[tuple[str, str, str], Package] = {}
        self._homes: dict[Package, _Home] = {}
        self._features: dict[Package, set[str]] = {}
        self._used: dict[Package, list[tuple[Declared, Package | None]]] = {}
        self._relations: dict[Package, Relations] = {}
        self._crates: dict[Package, Crate | None] = {}
        for root in self.roots:
            self._homes[root] = self._home(root.detail)
            self._features[root] = {"default", *self._required_features(root.detail)}
        self._spread_features(self.roots)
        self._cut_dev_cycles()
        self._namesakes = Counter(package.id for package in self._homes)

    def knows(self, package: Package) -> bool:
        return package in self._homes or isinstance(package.detail, Remote)

    def relations(self, package: Package) -> Relations:
        if package not in self._relations:
            if isinstance(detail := package.detail, Remote):
                edges, slot = self._locked_edges(detail), detail.locked.slot
                # An only copy keeps one slot whatever its version, so restaging replaces it.
                if len(self.roots) == 1 and not detail.home.lock.has_several(package.id):
                    slot = "locked"
            else:
                edges = (self._edge(package, *use) for use in self._used[package])
                slot = package.files.root if self._namesakes[package.id] > 1 else ""
            once: dict[object, Dependency] = {}
            for edge in edges:
                once.setdefault((edge.pinned or edge.id, edge.range), edge)
            self._relations[package] = Relations(tuple(once.values()), slot=slot)
        return self._relations[package]

    def crate_of(self, package: Package) -> Crate | None:
        """A package's manifest and files, if they are on this machine."""
        if isinstance(detail := package.detail, Crate):
            return detail
        if package not in self._crates:
            self._crates[package] = self._downloads.find(detail.locked, detail.home.files)
        return self._crates[package]

    def _current(self, files: Tree) -> Tree:
        """The same folder with the latest unsaved edits, which an untouched package lacks."""
        disk = self._context.disk or files.disk or Disk()
        return disk.archive(files.archive.path) if files.archive else disk.folder(files.root)

    def _home(self, crate: Crate) -> _Home:
        near = self._current(crate.files)
        try:
            root = workspace_of(folder_at(near, crate.folder), crate.manifest) or crate.manifest
            files = folder_at(near, os.path.dirname(root.file))
            lock = read_lock(files.read(LOCK) if files.is_file(LOCK) else b"")
        except Refusal as refusal:
            self.problems.append(refused(refusal))
            return _Home(Lock(), {}, near)
        if lock.damaged:
            message = "this file does not parse, so it is ignored; let Cargo write it again"
            place = files.locate(LOCK)
            self.problems.append(problem(BAD_LOCK, message, place))
        owner = Crate(files, root, root)
        patches = (
            declarations.read_entry(owner, ("patch", source, alias), "normal", value)
            for source in table_at(root, "patch")
            for alias, value in table_at(root, "patch", source).items()
        )
        return _Home(lock, {one.name: one.folder for one in patches if one.folder}, files)

    def _required_features(self, crate: Crate) -> Iterator[str]:
        for kind, name in (("bin", self._context.bin), ("example", self._context.example)):
            yield from declarations.required_features(crate, kind, name) if name else ()

    def _spread_features(self, starts: Sequence[Package]) -> None:
        """Visit a crate again whenever it gains a feature, until nothing changes."""
        pending, waiting = deque(starts), set(starts)
        roots = set(self.roots)
        while pending:
            waiting.remove(package := pending.popleft())
            optional, asked = declarations.switched_on(package.detail, self._features[package])
            kinds = ("normal", "dev") if self._context.example and package in roots else ("normal",)
            self._used[package] = []
            for one in declarations.declared(package.detail):
                if one.kind not in kinds or (one.optional and one.alias not in optional):
                    continue
                found = self._local(one, self._homes[package])
                self._used[package].append((one, found))
                if found is None:
                    continue
                features = {*one.features, *asked.get(one.alias, ())}
                if found not in self._homes or not features <= self._features[found]:
                    self._homes.setdefault(found, self._homes[package])
                    self._features.setdefault(found, set()).update(features)
                    if found not in waiting:
                        waiting.add(found)
                        pending.append(found)

    def _cut_dev_cycles(self) -> None:
        """What an example uses may use the example's own crate, and Cargo sees no cycle in that."""
        roots, proper, pending = set(self.roots), set(self.roots), list(self.roots)
        while pending:
            for one, found in self._used[pending.pop()]:
                if found and found not in proper and one.kind == "normal":
                    proper.add(found)
                    pending.append(found)
        for package, uses in self._used.items():
            self._used[package] = [
                (one, found)
                for one, found in uses
                if found not in roots or (package in proper and one.kind == "normal")
            ]

    def _local(self, one: Declared, home: _Home) -> Package | None:
        folder = one.folder or home.patches.get(one.name)
        found = self._read(folder, home) if folder else None
        if found is None or found.abstract:
            return None
        if found.id != one.name and not found.manifests[0].document.error:
            return None
        wanted = declarations.range_of(one)
        return None if not one.folder and wanted and not wanted.admits(found.version) else found

    def _read(self, folder: str, home: _Home) -> Package | None:
        if "\0" in folder:
            return None
        real = os.path.realpath(folder)
        if real not in self._on_disk:
            self._on_disk[real] = None
            try:
                files = folder_at(home.files, folder)
                if manifest := neighbour(files):
                    self._on_disk[real] = package_of(files, manifest, self)
            except Refusal as refusal:
                self.problems.append(refused(refusal))
        return self._on_disk[real]

    def _edge(self, user: Package, one: Declared, found: Package | None) -> Dependency:
        wanted, home = declarations.range_of(one), self._homes[user]
        unsure = wanted is None and one.requirement_place is not None
        edge = Dependency(one.name, "required", wanted, one.place, one.requirement_place)
        edge = edge._replace(unsure=unsure)
        if found is not None:
            return edge._replace(pinned=found, note=self._note(found, one.kind))
        if one.folder:
            # Only that folder will do, so no crate of the same name may be taken in its place.
            return edge._replace(lookups=(one.folder,), note=self._why_not(user, one, one.folder))
        locked = None if one.orphaned else home.lock.chosen(user.id, one.name, wanted, one.git)
        if locked is None:
            note = self._why_orphaned(user.detail, one) if one.orphaned else "not in Cargo.lock"
            unknown = self._package(Locked(one.name, "", "", ()), home)
            return edge._replace(pinned=unknown, unsure=True, note=note)
        found = self._package(locked, home)
        # Cargo mends a stale lock by itself, so a mismatch only warns.
        stale = wanted is not None and not wanted.admits(locked.version)
        return edge._replace(pinned=found, soft=stale, note=self._note(found, one.kind))

    def _why_orphaned(self, crate: Crate, one: Declared) -> str:
        if crate.workspace is None:
            return "its workspace is missing"
        wanted = f"[workspace.dependencies] {one.alias}"
        self.problems.append(not_inherited(crate, one.place.key, wanted))
        return "not in [workspace.dependencies]"

    def _why_not(self, user: Package, one: Declared, folder: str) -> str:
        there = self._read(folder, self._homes[user])
        if there is None:
            what, advice = "has no Cargo.toml", "correct the path"
        elif there.abstract:
            what, advice = "is a workspace, not a crate", "give the member's folder"
        else:
            what, advice = f"holds {there.id}", f'add package = "{there.id}", or correct the path'
        message = f"{user.id} looks for {one.name} in {shown(folder)}, which {what}; {advice}"
        self.problems.append(problem(BAD_PATH, message, one.place))
        return f"its path {what}"

    def _locked_edges(self, remote: Remote) -> Iterator[Dependency]:
        for locked in filter(None, map(remote.home.lock.referred_to, remote.locked.needs)):
            found = None if locked.source else self._patched(locked.name, remote.home)
            found = found or self._package(locked, remote.home)
            yield Dependency(locked.name, pinned=found, note=self._note(found, "normal"))

    def _patched(self, name: str, home: _Home) -> Package | None:
        found = self._read(home.patches[name], home) if name in home.patches else None
        if found is not None and found not in self._homes:
            self._homes[found], self._features[found] = home, {"default"}
            self._spread_features([found])
        return found

    def _package(self, locked: Locked, home: _Home) -> Package:
        if locked[:3] not in self._remote:
            name, version = locked.name, locked.version
            files = MemoryTree(root=f"{home.files.locate(LOCK)}#{name}@{version}")
            detail = Remote(locked, home, self)
            self._remote[locked[:3]] = Package(
                FORMAT_NAME, name, version, name, files, version_known=bool(version), detail=detail
            )
        return self._remote[locked[:3]]

    def _note(self, package: Package, kind: str) -> str:
        crate = self.crate_of(package)
        brings = crate is not None and crate.playdate.get("assets")
        notes = ("for examples" if kind == "dev" else "", "brings assets" if brings else "")
        return ", ".join(filter(None, notes))
