"""A Cargo.toml with the workspace that it belongs to, and the files around it."""

import os
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from workbench.documents import Document, Key, load
from workbench.files.disk import Disk
from workbench.files.paths import is_within
from workbench.files.tree import Tree
from workbench.formats.cargo_playdate.fields import CARGO, PLAYDATE
from workbench.formats.rules import list_of
from workbench.model.fields import Field
from workbench.model.package import Manifest

MANIFEST, LOCK = "Cargo.toml", "Cargo.lock"


class Crate(NamedTuple):
    files: Tree
    manifest: Manifest
    workspace: Manifest | None  # looked for only if the manifest mentions one
    # The graph that read it as a dependency; None for a crate that the user opened.
    graph: Any = None

    @property
    def folder(self) -> str:
        return self.files.root

    @property
    def playdate(self) -> dict[str, Any]:
        return table_at(self.manifest, *PLAYDATE)

    @property
    def is_playdate(self) -> bool:
        return "playdate" in table_at(self.manifest, *PLAYDATE[:-1])


def table_at(manifest: Manifest | None, *key: str | int) -> dict[str, Any]:
    value: Any = manifest.document.value if manifest else None
    try:
        for part in key:
            value = value[part]
    except (LookupError, TypeError):
        return {}
    return value if isinstance(value, dict) else {}


def spelling(table: dict[str, Any], field: Field) -> str | None:
    """The key under which a table gives a field."""
    if field.name in table:
        return field.name
    return next((alias for alias in field.aliases if alias in table), None)


def folder_at(near: Tree, locator: str) -> Tree:
    """Any folder, seen with the same unsaved edits, and in the same archive if it lies there."""
    disk = near.disk or Disk()
    if near.archive is not None and is_within(locator, near.archive.path):
        inside = locator[len(near.archive.path) + 1 :].replace(os.sep, "/")
        return disk.archive(near.archive.path).sub(inside)
    return disk.folder(locator, confined=False)


def beside(folder: str, path: str) -> str:
    """The locator that a path in a manifest names."""
    return os.path.normpath(os.path.join(folder, path))


@lru_cache(maxsize=512)
def _parsed(data: bytes) -> Document:
    # Neighbours are read again for every member and at every keystroke.
    return load(data, "toml")


def neighbour(files: Tree) -> Manifest | None:
    if not files.is_file(MANIFEST):
        return None
    return Manifest(files.locate(MANIFEST), MANIFEST, _parsed(files.read(MANIFEST)), CARGO)


def workspace_of(files: Tree, manifest: Manifest) -> Manifest | None:
    """The workspace's root manifest, found as Cargo finds it."""
    if "workspace" in table_at(manifest):
        return manifest
    named = table_at(manifest, "package").get("workspace")
    folders = [beside(files.root, named)] if isinstance(named, str) else _above(files)
    for folder in folders:
        found = neighbour(folder_at(files, folder))
        # One that does not parse may well be the root; saying so beats looking past it.
        if found and (found.document.error or _takes_in(found, folder, files.root)):
            return found
    return None


def _above(files: Tree) -> Iterator[str]:
    folder, top = files.root, files.archive.path if files.archive else None
    while folder != top and (parent := os.path.dirname(folder)) != folder:
        yield (folder := parent)


def _takes_in(root: Manifest, folder: str, member: str) -> bool:
    def lists(field: str) -> bool:
        paths = list_of(table_at(root, "workspace").get(field))
        return any(isinstance(one, str) and is_within(member, beside(folder, one)) for one in paths)

    return "workspace" in table_at(root) and (not lists("exclude") or lists("members"))


def label(key: Key) -> str:
    """A field's origin, as the form shows it: "[package] name"."""
    return f"[{'.'.join(map(str, key[:-1]))}] {key[-1]}"
