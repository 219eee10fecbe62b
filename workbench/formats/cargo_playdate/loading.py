"""Opens a Cargo.toml as a package, and says which folders below hold the workspace's crates."""

from collections.abc import Mapping
from typing import Any

from workbench.files.tree import Kind, Tree
from workbench.formats.cargo_playdate.crate import LOCK, MANIFEST, Crate, table_at, workspace_of
from workbench.formats.cargo_playdate.fields import CARGO
from workbench.formats.cargo_playdate.inheritance import package_value
from workbench.formats.checking import is_placeholder
from workbench.formats.protocol import Found, read_manifest
from workbench.formats.rules import list_of, table_of, text_of
from workbench.model.package import Manifest, Package

FORMAT_NAME = "cargo-playdate"


def load(files: Tree, entries: Mapping[str, Kind], only: str | None) -> Found | None:
    name = only if only and only != LOCK else MANIFEST
    if entries.get(name) != "file" or not name.endswith(".toml"):
        return None
    manifest = read_manifest(files, name, "toml", CARGO)
    if name != MANIFEST and "playdate" not in table_at(manifest, "package", "metadata"):
        return None
    package = package_of(files, manifest)
    if "workspace" not in table_at(manifest):
        return Found((package,))
    wanted = _member_folders(manifest)
    anywhere = any(mark in name for name in wanted for mark in "*?[")
    excluded = list_of(table_at(manifest, "workspace").get("exclude"))
    unwanted = {"target", *(text_of(one).removeprefix("./").rstrip("/") for one in excluded)}
    skip = (unwanted if anywhere else entries.keys()) - wanted
    return Found((package,), descend=True, skip=frozenset(skip))


def package_of(files: Tree, manifest: Manifest, graph: Any = None) -> Package:
    values = table_at(manifest)
    inherits = "workspace" in manifest.document.text
    crate = Crate(files, manifest, workspace_of(files, manifest) if inherits else None, graph)
    id = text_of(table_at(manifest, "package").get("name")) or files.name or "crate"
    abstract = "workspace" in values and "package" not in values
    stated = package_value(crate, "version")
    absent = "version" not in table_at(manifest, "package") and not abstract
    version = "0.0.0" if absent else text_of(stated and stated.value)
    root = crate.workspace
    return Package(
        FORMAT_NAME,
        id,
        version,
        text_of(crate.playdate.get("name")).strip() or id,
        files,
        (manifest,),
        reads=(root.file,) if root and root is not manifest else (),
        abstract=abstract,
        version_known=bool(version) and not is_placeholder(version),
        detail=crate,
    )


def _member_folders(manifest: Manifest) -> set[str]:
    """The first folder of each member's path. Cargo counts path dependencies as members too."""
    workspace = table_at(manifest, "workspace")
    paths = list(list_of(workspace.get("members")))
    for table in (workspace, table_at(manifest)):
        paths += [table_of(one).get("path") for one in table_of(table.get("dependencies")).values()]
    return {one.removeprefix("./").partition("/")[0] for one in paths if isinstance(one, str)}
