"""The crates of a Cargo workspace, which a change to one of them may break."""

import os
from collections.abc import Iterator
from fnmatch import fnmatchcase

from workbench.files.paths import is_within
from workbench.files.tree import Tree
from workbench.formats.cargo_playdate import declarations
from workbench.formats.cargo_playdate.crate import (
    Crate,
    beside,
    folder_at,
    neighbour,
    table_at,
    workspace_of,
)
from workbench.formats.cargo_playdate.patterns import is_pattern
from workbench.formats.rules import list_of


def members(crate: Crate) -> list[Crate]:
    """The root, the crates that it lists, and those below it that they use by path."""
    root = workspace_of(crate.files, crate.manifest)
    if root is None:
        return []
    top = os.path.dirname(root.file)
    pending = [top]
    for entry in list_of(table_at(root, "workspace").get("members")):
        if isinstance(entry, str):
            pending += _matching(crate.files, top, entry)
    found: dict[str, Crate | None] = {}
    for folder in pending:
        if "\0" in folder or (real := os.path.realpath(folder)) in found:
            continue
        found[real] = None
        manifest = neighbour(files := folder_at(crate.files, folder))
        home = manifest and workspace_of(files, manifest)
        if manifest and home and home.file == root.file:
            found[real] = member = Crate(files, manifest, root)
            used = (one.folder for one in declarations.declared(member))
            pending += [one for one in used if one and is_within(one, top)]
    return [member for member in found.values() if member is not None]


def _matching(near: Tree, top: str, entry: str) -> list[str]:
    if not is_pattern(entry):
        return [beside(top, entry)]
    folders = [top]
    for name in entry.split("/"):
        folders = [inner for folder in folders for inner in _step(near, folder, name)]
    return folders


def _step(near: Tree, folder: str, name: str) -> Iterator[str]:
    if not is_pattern(name):
        yield beside(folder, name)
        return
    for entry, kind in folder_at(near, folder).entries().items():
        if kind == "folder" and fnmatchcase(entry, name):
            yield beside(folder, entry)
