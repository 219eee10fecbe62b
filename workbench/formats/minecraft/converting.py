"""Makes an index's package and version file from a Fabric jar."""

import os
from collections.abc import Iterator
from typing import Any

from workbench.errors import Refusal
from workbench.files.blob import BytesBlob, FileBlob
from workbench.files.disk import Disk
from workbench.files.paths import name_fault
from workbench.formats.checking import check_manifest
from workbench.formats.minecraft import fabric, hashing, loading
from workbench.formats.minecraft.artifacts import default_name
from workbench.formats.minecraft.authoring import json_file, refuse_unsafe
from workbench.formats.minecraft.details import INDEX_FILE, PACKAGE_FILE, FabricMod, Listing
from workbench.formats.minecraft.fabric_checks import UNFILLED
from workbench.formats.minecraft.fabric_fields import RELATIONSHIP_KEYS
from workbench.formats.minecraft.relations import IN_THE_LOADER
from workbench.formats.protocol import UNSUPPORTED
from workbench.formats.rules import NOT_CARRIED, is_url, list_of, table_of, text_of
from workbench.model.package import Package
from workbench.model.problem import Problem, problem
from workbench.model.proposal import Proposal

_LINK_TYPES = {"homepage": "website", "sources": "source"}
_CARRIED = {"$schema", "schemaVersion", "id", "version", "name", "description", "license"} | {
    *("authors", "contributors", "contact", "links")
}


def convert(package: Package, output: str) -> Proposal:
    mod = package.detail
    if not isinstance(mod, FabricMod) or not mod.in_jar:
        message = "only a built Fabric jar can be converted, since its size and hashes are needed"
        raise Refusal(UNSUPPORTED, message, package.file)
    title = f"convert {package.title} to an index package"
    if errors := [one for one in check_manifest(package.manifests[0]) if one.severity == "error"]:
        return Proposal(title, problems=tuple(errors))
    if not package.version_known:
        message = f'the version in this jar is "{package.version}"; build it again'
        raise Refusal(UNFILLED, message, package.file)
    refuse_unsafe(package.id)
    refuse_unsafe(package.version)
    if not loading.is_version_file(f"{package.version}.json"):
        raise Refusal(UNSUPPORTED, f'"{package.version}" cannot name a version file', package.file)
    if output.lower().endswith(".toml"):
        raise Refusal(UNSUPPORTED, "a jar becomes several JSON files; name a folder", output)
    supplied = {IN_THE_LOADER, *_inside(package)}
    version = json_file(_version(package, mod, supplied))
    written = _written(package, mod, version, os.path.abspath(output))
    return written._replace(title=title, problems=tuple(_losses(package, mod, supplied)))


def _written(package: Package, mod: FabricMod, version: BytesBlob, folder: str) -> Proposal:
    """`folder` is the package's own, new or not, or else the root of an index to add it to."""
    disk = package.files.disk or Disk()
    root = hashing.index_in(folder, "packages", disk)
    if root is not None:
        folder = os.path.join(folder, package.id)
    elif os.path.basename(folder) == package.id:
        root = hashing.index_in(os.path.dirname(folder), "packages", disk)
    hashes = {package.version: hashing.sha256(version.data)}
    files: dict[str, BytesBlob] = {f"{package.version}.json": version}
    edits = []
    if not _holds(disk, folder, package.id):
        files[PACKAGE_FILE] = json_file(_listing(package, mod))
        entries = [{"id": id, "sha256": sha256} for id, sha256 in hashes.items()]
        files[INDEX_FILE] = json_file({"versions": entries})
        if root is not None:
            listed = {package.id: hashing.sha256(files[PACKAGE_FILE].data)}
            edits.append(hashing.listing_edit(root[0], "packages", listed, add=True))
    elif index := hashing.index_in(folder, "versions", disk):
        edits.append(hashing.listing_edit(index[0], "versions", hashes, add=True))
    return Proposal("", tuple(edits), {os.path.join(folder, name): files[name] for name in files})


def _holds(disk: Disk, folder: str, id: str) -> bool:
    files = disk.folder(folder)
    found = loading.load(files, files.entries(), None)
    return bool(
        found and isinstance(found.packages[0].detail, Listing) and found.packages[0].id == id
    )


def _links(mod: FabricMod) -> dict[str, str]:
    given = mod.data.get("contact" if mod.schema else "links")
    links = {"homepage": given} if isinstance(given, str) else table_of(given)
    return {kind: url for kind, url in links.items() if text_of(url)}


def _people(mod: FabricMod) -> list[Any]:
    return [*list_of(mod.data.get("authors")), *list_of(mod.data.get("contributors"))]


def _listing(package: Package, mod: FabricMod) -> dict[str, Any]:
    names = (text_of(table_of(person).get("name", person)) for person in _people(mod))
    links = ((_LINK_TYPES.get(kind, kind), url) for kind, url in _links(mod).items() if is_url(url))
    values = {
        "id": package.id,
        "type": "mod",
        "name": package.name,
        "description": mod.data.get("description"),
        "license": mod.data.get("license"),
        "authors": list(dict.fromkeys(filter(None, names))),
        "projectLinks": [{"type": kind, "url": url} for kind, url in links],
    }
    return {key: value for key, value in values.items() if value}


def _inside(package: Package) -> set[str]:
    """The ids that the jar answers for by itself, through the mods nested in it."""
    mods = fabric.nested_mods(package).mods
    return {id for one in mods for id in (one.id, *one.provides, *_inside(one))}


def _version(package: Package, mod: FabricMod, supplied: set[str]) -> dict[str, Any]:
    jar = FileBlob(package.files.root)
    relationships = [
        {"type": kind, "id": id, "version": admitted}
        for key, id, admitted in fabric.declared(mod, package.manifests[0].document)
        if (kind := RELATIONSHIP_KEYS[mod.schema][key]) != "required" or id not in supplied
    ]
    name = package.files.name
    usual = name == default_name(package)
    loadable = name.endswith(".jar") and name[0] != "." and not name_fault(name)
    return {
        "id": package.version,
        "side": mod.side or "universal",
        "relationships": relationships,
        "artifacts": [],
        "hashes": {kind: jar.digest(kind) for kind in ("sha1", "sha256", "sha512")},
        "size": jar.size,
        **({"filename": name} if loadable and not usual else {}),
    }


def _losses(package: Package, mod: FabricMod, supplied: set[str]) -> Iterator[Problem]:
    manifest = package.manifests[0]
    carried = {*_CARRIED, *RELATIONSHIP_KEYS[mod.schema], mod.side_key}
    for key, value in mod.data.items():
        if key not in carried and value:
            message = f'"{key}" has no place in an index, so it stays only in the jar'
            yield problem(NOT_CARRIED, message, manifest.place(key, of="key"))
    for key, id, _ in fabric.declared(mod, manifest.document):
        if id in supplied and RELATIONSHIP_KEYS[mod.schema][key] == "required":
            message = f"{id} comes inside the jar or the loader, so it is not listed as needed"
            yield problem(NOT_CARRIED, message, manifest.place(key, id, of="key"))
    for kind, url in _links(mod).items():
        if not is_url(url):
            yield problem(
                NOT_CARRIED,
                f'the "{kind}" contact is not a web address, so it is left out',
                package.file,
            )
    if any(table_of(person).keys() - {"name"} for person in _people(mod)):
        yield problem(
            NOT_CARRIED, "an index lists authors by name alone, without contacts", package.file
        )
    message = 'a jar does not say where it is published; add its address under "artifacts"'
    yield problem(NOT_CARRIED, message, package.file)
