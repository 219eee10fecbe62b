"""Starts, bumps and renames Reloaded packages, and adds dependencies to them."""

from collections.abc import Iterator, Sequence
from typing import Literal

from workbench import versions
from workbench.documents import Key, create
from workbench.errors import Refusal
from workbench.files.blob import BytesBlob
from workbench.files.paths import name_fault
from workbench.formats.checking import REPEATED_ITEM
from workbench.formats.reloaded import updates
from workbench.formats.reloaded.checks import SELF_DEPENDENCY
from workbench.formats.reloaded.fields import PACKAGE
from workbench.formats.reloaded.ids import UNSAFE_ID, slug, split_platform
from workbench.formats.reloaded.loading import CURRENT, Mod, mod_of
from workbench.formats.reloaded.relations import needs, optional_needs
from workbench.formats.rules import list_of, table_of, text_of
from workbench.model.package import Package
from workbench.model.problem import Edit
from workbench.model.proposal import Files, Proposal, Seed


def scaffold(seed: Seed) -> Files:
    id = seed.id or slug(seed.folder)[:200].strip(".")
    if seed.id is None and name_fault(id):
        id = "mod"
    _refuse_unsafe(id)
    values = {
        "Id": id,
        "Name": seed.name or id,
        "Author": seed.author,
        "Summary": "",
        "Version": "0.1.0",
        "PackageType": "Mod",
        "Tags": [],
        "SupportedGames": [],
    }
    comments: dict[Key, str] = {(name,): PACKAGE.by_name[name].help for name in values}
    return {
        CURRENT.file: BytesBlob(create("toml", values, comments).to_bytes()),
        "modfiles": None,
        "package/description.md": BytesBlob(f"# {values['Name']}\n".encode(errors="replace")),
        "package/images": None,
    }


def _refuse_unsafe(id: str) -> None:
    if fault := name_fault(id):
        raise Refusal(UNSAFE_ID, f'the id "{id}" {fault}, so it cannot name a folder')


def bump(package: Package, part: Literal["major", "minor", "patch"]) -> Proposal:
    mod = mod_of(package)
    version = versions.bump(package.version, part)
    edit = mod.manifest.place(mod.keys.version).rewrite(version)
    return Proposal(f"bump {package.id} to {version}", (edit,), version=version)


def rename(package: Package, id: str, workspace: Sequence[Package]) -> Proposal:
    _refuse_unsafe(id)
    old = package.id.casefold()
    others = [one for one in workspace if isinstance(one.detail, Mod) and one.file != package.file]
    edits: list[Edit] = []
    for one in (package, *others):
        mod = mod_of(one)
        bare, platform = split_platform(one.id)
        if one is package:
            edits += _own_id(mod, one.id, id)
        elif one.id.casefold() == id.casefold() != old:
            raise Refusal(REPEATED_ITEM, f'"{id}" is taken; choose another id', one.file)
        elif platform and bare.casefold() == old:  # it would no longer be found in its place
            edits += _own_id(mod, one.id, f"{id}.{platform}")
        edits += _mentions(mod, old, id)
    return Proposal(f"rename {package.id} to {id}", tuple(edits))


def _own_id(mod: Mod, old: str, new: str) -> Iterator[Edit]:
    yield mod.manifest.place(mod.keys.id).rewrite(new)
    for at, task in enumerate(list_of(mod.data.get("Tasks"))):
        if (task_id := text_of(table_of(task).get("Id"))).startswith(f"{old}."):
            yield mod.manifest.place("Tasks", at, "Id").rewrite(new + task_id[len(old) :])


def _mentions(mod: Mod, old: str, new: str) -> Iterator[Edit]:
    for need in (*needs(mod), *optional_needs(mod)):
        if need.id.casefold() == old:
            yield mod.manifest.place(*need.key).rewrite(new)
    for plugin in updates.DEPENDENCY_PLUGINS.values():
        listed = updates.plugin_map(mod.data, plugin)
        name = next((name for name in listed if name.casefold() == old), None)
        if name is not None and new not in listed:
            key = ("PluginData", plugin, "IdToConfigMap", name)
            yield mod.manifest.place(*key, of="key").rewrite(new)


def add_dependency(package: Package, other: Package) -> list[Edit]:
    mod = mod_of(package)
    bare, platform = split_platform(other.id)
    id = other.id if mod.legacy else bare
    if id.casefold() == package.id.casefold():
        raise Refusal(SELF_DEPENDENCY, f"{id} cannot depend on itself", package.file)
    if any(need.id.casefold() == id.casefold() for need in needs(mod)):
        raise Refusal(REPEATED_ITEM, f"{package.id} already depends on {id}", package.file)
    theirs = other.detail if isinstance(other.detail, Mod) else None
    data = theirs.data if theirs else {}
    newer = updates.is_newer_dialect(mod.data)
    update = updates.portable(updates.own(data, bool(theirs and theirs.legacy)), newer)
    count = len(list_of(mod.data.get(mod.keys.dependencies)))
    if mod.legacy:
        edits = [mod.manifest.place("ModDependencies", count).rewrite(id)]
        metadata = text_of(data.get("ReleaseMetadataFileName"))
        for service, plugin in updates.DEPENDENCY_PLUGINS.items():
            if service in update:
                named = {"ReleaseMetadataName": metadata} if metadata else {}
                key = ("PluginData", plugin, "IdToConfigMap", id)
                edits.append(mod.manifest.place(*key).rewrite({"Config": update[service], **named}))
        return edits
    entry = {
        "Id": id,
        "Name": other.name.removeprefix(f"[{platform}] "),
        "Author": text_of(data.get(theirs.keys.author)) if theirs else "",
        updates.NEWER_KEY if newer else "UpdateData": update,
    }
    entry = {key: value for key, value in entry.items() if value}
    return [mod.manifest.place("Dependencies", count).rewrite(entry)]
