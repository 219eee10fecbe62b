"""What was opened, as it reads with the unsaved edits. Each change gives a new Workspace."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from workbench.documents import load
from workbench.errors import USAGE, UsageError
from workbench.files.disk import Disk
from workbench.files.paths import is_within
from workbench.formats.checking import check_package
from workbench.model.context import Context
from workbench.model.package import Manifest, Package
from workbench.model.problem import Problem, distinct
from workbench.project.index import Index, index_of
from workbench.project.settings import Settings, nearest_settings, read_settings
from workbench.sources.discovery import Unit, discover, load_unit


@dataclass(frozen=True, eq=False)
class Workspace:
    paths: tuple[str, ...]
    settings: Settings
    disk: Disk
    units: tuple[Unit, ...] = ()
    # Shared with the workspaces that follow from this one, so an edit checks only its package.
    _checked: dict[Package, tuple[Context, list[Problem]]] = field(default_factory=dict)

    @classmethod
    def at(cls, paths: Sequence[str], drafts: Mapping[str, bytes] | None = None) -> Workspace:
        """The workspace before any folder is scanned: only its upsm.yaml is read."""
        absolute = tuple(dict.fromkeys(os.path.abspath(path) for path in paths))
        disk = Disk(drafts)
        file = nearest_settings(absolute[0] if absolute else os.getcwd())
        return cls(absolute, read_settings(file, disk), disk)

    @classmethod
    def open(cls, paths: Sequence[str]) -> Workspace:
        """Scan every path. One that does not exist or holds no package is a UsageError."""
        empty = cls.at(paths)
        units: list[Unit] = []
        for path in empty.paths:
            found = list(empty.scan(path))
            if not found and not empty._holds_settings(path):
                raise no_package(path)
            units += found
        return empty.adding(units)

    def scan(self, path: str) -> Iterator[Unit]:
        """The packages under a path, less those installed in the workspace's own targets."""
        if path == self.settings.file:
            return iter(())
        targets = {named.context["target"] for named in self.settings.targets.values()}
        return discover(path, self.disk, targets)

    def adding(self, units: Iterable[Unit]) -> Workspace:
        once = {(unit.root, unit.only): unit for unit in (*self.units, *units)}
        return replace(self, units=tuple(once.values()))

    def with_drafts(self, drafts: Mapping[str, bytes], also: Collection[str] = ()) -> Workspace:
        """Load again whatever is built from a draft that changed, or from a file in `also`."""
        old = self.disk.drafts
        changed = {file for file in {*old, *drafts} if old.get(file) != drafts.get(file)}
        changed.update(also)
        if not changed:
            return self
        disk = Disk(drafts)
        units = list(self.units)
        readers = self._readers
        for index in {index for file in changed for index in readers.get(file, ())}:
            for package in units[index].packages:
                self._checked.pop(package, None)
            before, units[index] = units[index], load_unit(*units[index][:2], disk)
            if not units[index].packages and not changed.isdisjoint(drafts):
                # Half-typed text may not be recognised at all; the file must stay open.
                units[index] = _with_texts(before, drafts)
            if _files_of(before) != _files_of(units[index]):
                readers = {}
        settings = self.settings
        if settings.file in changed:
            settings = read_settings(settings.file, disk)
        following = replace(self, settings=settings, disk=disk, units=tuple(units))
        if readers:
            vars(following)["_readers"] = readers
        return following

    @cached_property
    def packages(self) -> tuple[Package, ...]:
        """Each once, even where two paths led to it."""
        once = {package.file: package for unit in self.units for package in unit.packages}
        return tuple(once.values())

    @cached_property
    def editable(self) -> Mapping[str, Package]:
        """The packages and upsm.yaml, by their main file."""
        own = [self.settings.package] if self.settings.package else []
        return {package.file: package for package in (*self.packages, *own)}

    @cached_property
    def _readers(self) -> Mapping[str, list[int]]:
        readers: dict[str, list[int]] = {}
        for index, unit in enumerate(self.units):
            for file in _files_of(unit):
                readers.setdefault(file, []).append(index)
        return readers

    def readers(self, file: str) -> list[Package]:
        """The packages that are built from a file."""
        units = (self.units[index] for index in self._readers.get(file, ()))
        return [
            package
            for unit in units
            for package in unit.packages
            if file in package.reads or any(one.file == file for one in package.manifests)
        ]

    def owner(self, file: str) -> tuple[Package, Manifest] | None:
        """The package in which a file is edited."""
        main = [self.editable[file]] if file in self.editable else self.readers(file)
        pairs = ((package, one) for package in main for one in package.manifests)
        return next((pair for pair in pairs if pair[1].file == file), None)

    def under(self, path: str) -> list[Package]:
        """The packages that one of the opened paths stands for."""
        return self._by_place.get(path, [])

    @cached_property
    def _by_place(self) -> Mapping[str, list[Package]]:
        """A named file's packages under that file; the others under every folder above them."""
        places: dict[str, list[Package]] = {}
        for unit in self.units:
            place = os.path.join(unit.root, unit.only) if unit.only else unit.root
            places.setdefault(place, []).extend(unit.packages)
            while not unit.only and place != (place := os.path.dirname(place)):
                places.setdefault(place, []).extend(unit.packages)
        return places

    def of_format(self, format: str) -> Sequence[Package]:
        return self._by_format.get(format, ())

    @cached_property
    def _by_format(self) -> Mapping[str, Sequence[Package]]:
        groups: dict[str, list[Package]] = {}
        for package in self.packages:
            groups.setdefault(package.format, []).append(package)
        return groups

    @cached_property
    def index(self) -> Index:
        return index_of(self.packages)

    def check(self, package: Package, context: Context) -> Sequence[Problem]:
        """One package's own problems. It need not be one of the workspace's."""
        if package is self.settings.package:
            return self.settings.problems
        known = self._checked.get(package)
        if known is not None and (known[0] is context or known[0] == context):
            return known[1]
        problems = check_package(package, context)
        if self.editable.get(package.file) is package:
            self._checked[package] = (context, problems)
        return problems

    def unopened(self) -> list[Problem]:
        """Problems of what could not be opened at all."""
        return [problem for unit in self.units for problem in unit.problems]

    def problems(self, context: Context) -> tuple[Problem, ...]:
        """What `check` reports. upsm.yaml counts if it lies in one of the opened paths."""
        found = self.unopened()
        if any(self._holds_settings(path) for path in self.paths):
            found += self.settings.problems
        for package in self.packages:
            found += self.check(package, context)
        return distinct(found)

    def _holds_settings(self, path: str) -> bool:
        return self.settings.file is not None and is_within(self.settings.file, path)


def no_package(path: str) -> UsageError:
    message = (
        "no package here; give a manifest (upsminfo, Cargo.toml, package.toml, mod.json, "
        "package.json …), a folder that holds one, or an archive"
    )
    return UsageError(USAGE, message, path)


def _files_of(unit: Unit) -> set[str]:
    files = {manifest.file for package in unit.packages for manifest in package.manifests}
    return files.union(*(package.reads for package in unit.packages))


def _with_texts(unit: Unit, drafts: Mapping[str, bytes]) -> Unit:
    def drafted(manifest: Manifest) -> Manifest:
        if manifest.file not in drafts:
            return manifest
        return manifest._replace(document=load(drafts[manifest.file], manifest.document.syntax))

    packages = (replace(one, manifests=(*map(drafted, one.manifests),)) for one in unit.packages)
    return unit._replace(packages=tuple(packages))
