"""Finds the packages in a manifest, a folder, an archive, or a folder of many."""

import os
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from workbench.errors import USAGE, Refusal, UsageError
from workbench.files.disk import Disk, split_locator
from workbench.files.tree import Kind, Tree
from workbench.formats import registry
from workbench.formats.checking import unforeseen
from workbench.formats.protocol import Found
from workbench.model.package import Package
from workbench.model.problem import Problem, refused
from workbench.model.wording import did_you_mean

_RECORDS = ".upsm-tui"  # marks a target, whose installed copies are not the workspace's
_NEVER_ENTERED = frozenset({"node_modules", "__pycache__", "__MACOSX"})


class Unit(NamedTuple):
    """What one folder gave: the smallest thing that is loaded again after an edit."""

    root: str  # the folder's locator
    only: str | None  # the one file in it that the user named
    packages: tuple[Package, ...]
    problems: tuple[Problem, ...] = ()


def is_archive(name: str) -> bool:
    return name.lower().endswith(registry.ARCHIVE_ENDINGS)


def discover(path: str, disk: Disk, skip: Collection[str] = ()) -> Iterator[Unit]:
    """Yield units as they are found, in name order. Folders and files in `skip` are left out."""
    path = os.path.abspath(path)
    if os.path.isdir(path):
        yield from _walk(disk.folder(path), skip)
    elif os.path.exists(path) and is_archive(path):
        yield from _in_archive(path, disk, skip)
    elif os.path.lexists(path) or _is_entry(path, disk):
        unit = load_unit(*os.path.split(path), disk)
        if unit.packages or unit.problems:
            yield unit
    else:
        raise no_such_path(path)


def no_such_path(path: str) -> UsageError:
    folder, name = os.path.split(path)
    try:
        hint = did_you_mean(name, os.listdir(folder))
    except (OSError, ValueError):
        hint = ""
    return UsageError(USAGE, f"there is no such file or folder{hint}", path)


def load_unit(root: str, only: str | None, disk: Disk) -> Unit:
    try:
        files = _tree_at(root, disk)
        found = _load(files, files.entries(), only)
    except Refusal as refusal:
        return Unit(root, only, (), (refused(refusal),))
    return Unit(root, only, found.packages, found.problems)


def _is_entry(locator: str, disk: Disk) -> bool:
    path, entry = split_locator(locator)
    return bool(entry) and is_archive(path) and disk.archive(path).is_file(entry)


def _tree_at(root: str, disk: Disk) -> Tree:
    path, entry = split_locator(root)
    return disk.archive(path).sub(entry) if os.path.isfile(path) else disk.folder(root)


def _in_archive(path: str, disk: Disk, skip: Collection[str]) -> Iterator[Unit]:
    try:
        files = disk.archive(path)
    except Refusal as refusal:
        yield Unit(path, None, (), (refused(refusal),))
    else:
        yield from _walk(files, skip)


def _walk(top: Tree, skip: Collection[str]) -> Iterator[Unit]:
    pending = [top]
    followed = set()
    while pending:
        files = pending.pop()
        try:
            entries = files.entries()
        except Refusal as refusal:
            yield Unit(files.root, None, (), (refused(refusal),))
            continue
        if files is not top and _RECORDS in entries:
            continue
        found = _load(files, entries, None)
        if found.packages or found.problems:
            yield Unit(files.root, None, found.packages, found.problems)
        if not found.descend:
            continue
        below = []
        for name, kind in entries.items():
            if name[0] == "." or name in _NEVER_ENTERED or name in found.skip:
                continue
            if kind == "folder":
                if (inner := files.sub(name)).root in skip:
                    continue
                if files.archive is None and os.path.islink(inner.root):
                    real = os.path.realpath(inner.root)
                    inside = os.path.realpath(top.root) + os.sep
                    if (
                        real in followed
                        or real.startswith(inside)
                        or inside.startswith(real + os.sep)
                    ):
                        continue
                    followed.add(real)
                below.append(inner)
            elif is_archive(name) and files.archive is None and files.locate(name) not in skip:
                yield from _in_archive(files.locate(name), files.disk or Disk(), skip)
        pending += reversed(below)


def _load(files: Tree, entries: Mapping[str, Kind], only: str | None) -> Found:
    """Ask each format in turn. A package that fails to open never hides the others."""
    names = registry.marked(entries)
    if only:
        names = registry.marked([only]) or [*names, *(n for n in registry.NAMES if n not in names)]
    results = []
    for name in names:
        try:
            found = registry.format_named(name).load(files, entries, only)
        except Refusal as refusal:
            found = Found(problems=(refused(refusal),))
        except Exception as error:
            found = Found(problems=(unforeseen(error, files.locate(only or "")),))
        if found is not None:
            results.append(found)
            if only:
                break
    if len(results) == 1:
        return results[0]
    return Found(
        tuple(package for found in results for package in found.packages),
        tuple(one for found in results for one in found.problems),
        all(found.descend for found in results),
        frozenset(name for found in results for name in found.skip),
    )
