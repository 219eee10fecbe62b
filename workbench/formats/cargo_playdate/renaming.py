"""Renames a crate, with every dependency on it and every feature that mentions it."""

import os
import re
from collections.abc import Iterator, Sequence

from workbench.documents import Key
from workbench.errors import Code, Refusal
from workbench.formats.cargo_playdate import declarations
from workbench.formats.cargo_playdate.crate import Crate, table_at
from workbench.formats.cargo_playdate.inheritance import asks_workspace
from workbench.formats.cargo_playdate.members import members
from workbench.formats.cargo_playdate.values import BAD_CRATE_NAME, name_fault
from workbench.formats.rules import list_of, table_of
from workbench.model.package import Manifest, Package
from workbench.model.problem import Edit, problem
from workbench.model.proposal import Proposal

CODE_UNCHANGED = Code("cargo-code-unchanged", "note", "A rename does not touch Rust sources.")


def rename(package: Package, id: str, workspace: Sequence[Package]) -> Proposal:
    if fault := name_fault(id):
        raise Refusal(BAD_CRATE_NAME, fault)
    if package.abstract:
        raise Refusal(BAD_CRATE_NAME, "a workspace has no name; rename one of its crates")
    crates = {
        one.file: one.detail for one in (package, *workspace) if isinstance(one.detail, Crate)
    }
    # Cargo refuses a whole workspace in which one member still has the old name.
    crates = {one.manifest.file: one for one in members(package.detail)} | crates
    for crate in list(crates.values()):
        if (root := crate.workspace) and root.file not in crates:
            crates[root.file] = crate._replace(manifest=root)
    edits = [package.manifests[0].place("package", "name").rewrite(id)]
    for crate in crates.values():
        edits += _mentions(crate, package, id)
    old, new = (name.replace("-", "_") for name in (package.id, id))
    note = problem(CODE_UNCHANGED, f"Rust code that says {old}:: must now say {new}::")
    return Proposal(f"rename {package.id} to {id}", tuple(edits), problems=(note,))


def _mentions(crate: Crate, package: Package, id: str) -> Iterator[Edit]:
    manifest, folder = crate.manifest, os.path.realpath(package.files.root)
    entries = list(declarations.entries(manifest))
    patches = [("patch", source) for source in table_at(manifest, "patch")]
    for home in (("workspace", "dependencies"), *patches):
        entries += [((*home, name), "", one) for name, one in table_at(manifest, *home).items()]
    renamed = optional = False
    for key, kind, value in entries:
        one = declarations.read_entry(crate, key, kind, value)
        if one.name != package.id or not one.folder or "\0" in one.folder:
            continue
        if os.path.realpath(one.folder) != folder:
            continue
        if "package" in table_of(value) and not asks_workspace(value):
            yield manifest.place(*key, "package").rewrite(id)
        if one.alias == package.id:
            renamed, optional = True, optional or one.optional
            yield one.place.rewrite(id)
    if renamed:
        yield from _features(manifest, package.id, id, optional)


def _features(manifest: Manifest, old: str, new: str, optional: bool) -> Iterator[Edit]:
    features = table_at(manifest, "features")
    # An optional dependency is also a feature, unless a real one has its name.
    bare = "|^{0}$" if optional and old not in features else ""
    mention = re.compile((r"^{0}(?=\??/)|(?<=^dep:){0}$" + bare).format(re.escape(old)))
    lists: dict[Key, object] = {("features", name): value for name, value in features.items()}
    for kind in ("bin", "example", "test", "bench"):
        for index, target in enumerate(list_of(table_at(manifest).get(kind))):
            lists[kind, index, "required-features"] = table_of(target).get("required-features")
    for key, value in lists.items():
        for index, text in enumerate(list_of(value)):
            if isinstance(text, str) and mention.search(text):
                yield manifest.place(*key, index).rewrite(mention.sub(new, text))
