"""Starts and renames Minecraft packages, and adds dependencies to them."""

import os
from collections.abc import Iterator, Sequence
from typing import Any

from workbench.documents import create
from workbench.errors import Refusal
from workbench.files.blob import Blob, BytesBlob
from workbench.files.paths import name_fault
from workbench.formats.checking import REPEATED_ITEM
from workbench.formats.minecraft import hashing
from workbench.formats.minecraft.details import (
    INDEX_FILE,
    PACKAGE_FILE,
    FabricMod,
    Listing,
    Release,
)
from workbench.formats.minecraft.fabric_checks import SELF_RELATIONSHIP
from workbench.formats.minecraft.fabric_fields import RELATIONSHIP_KEYS
from workbench.formats.minecraft.fields import SPEC_VERSION
from workbench.formats.minecraft.values import BAD_ID, is_fabric_id
from workbench.formats.protocol import UNSUPPORTED
from workbench.formats.rules import list_of, table_of
from workbench.model.package import Package
from workbench.model.problem import Edit, Place
from workbench.model.proposal import Files, Proposal, Seed
from workbench.versions import fabric_key


def json_file(values: dict[str, Any]) -> BytesBlob:
    return BytesBlob(create("json", {"specVersion": SPEC_VERSION, **values}).to_bytes())


def refuse_unsafe(id: str) -> None:
    if fault := name_fault(id):
        raise Refusal(BAD_ID, f'the id "{id}" {fault}, so it cannot name a file')


def refuse_read_only(package: Package) -> None:
    if why := package.manifests[0].read_only:
        raise Refusal(UNSUPPORTED, f"this file cannot be edited: {why}", package.file)


def scaffold(seed: Seed) -> Files:
    # An index finds a package by its folder, so the id is that name wherever it can be.
    id = seed.id or ("mod" if name_fault(seed.folder) else seed.folder)
    refuse_unsafe(id)
    values = {
        "id": id,
        "type": "mod",
        "name": seed.name or id,
        "description": "",
        "authors": [seed.author] if seed.author else [],
        "projectLinks": [],
    }
    files: dict[str, Blob] = {PACKAGE_FILE: json_file(values)}
    return files | {INDEX_FILE: json_file({"versions": []})}


def enlist(folder: str, files: Files) -> list[Edit]:
    parent, name = os.path.split(folder)
    index, listing = hashing.index_in(parent, "packages", None), files[PACKAGE_FILE]
    if index is None or listing is None or name_fault(name) or name.startswith("."):
        return []
    return [hashing.listing_edit(index[0], "packages", {name: listing.sha256()}, add=True)]


def add_dependency(package: Package, other: Package) -> list[Edit]:
    detail, place = package.detail, package.manifests[0].place
    refuse_read_only(package)
    if other.id == package.id:
        raise Refusal(SELF_RELATIONSHIP, f"{other.id} cannot depend on itself", package.file)
    if any(_mentions(package, other.id)):
        message = f"{package.id} already has a relationship with {other.id}; edit that one"
        raise Refusal(REPEATED_ITEM, message, package.file)
    admitted = "*"
    if other.version_known and other.version:
        numbered = fabric_key(other.version) is not None
        admitted = f">={other.version.partition('+')[0]}" if numbered else other.version
    if isinstance(detail, FabricMod):
        return [place("depends" if detail.schema else "requires", other.id).rewrite(admitted)]
    if not isinstance(detail, Release):
        message = "relationships belong to a version; choose one of this package's versions"
        raise Refusal(UNSUPPORTED, message, package.file)
    entry = {"type": "required", "id": other.id, "version": admitted}
    if count := len(list_of(detail.data.get("relationships"))):
        return [place("relationships", count).rewrite(entry)]
    return [place("relationships").rewrite([entry])]


def _mentions(package: Package, id: str) -> Iterator[Place]:
    detail, place = package.detail, package.manifests[0].place
    if isinstance(detail, FabricMod):
        keys = RELATIONSHIP_KEYS[detail.schema]
        yield from (
            place(key, id, of="key") for key in keys if id in table_of(detail.data.get(key))
        )
    elif isinstance(detail, Release):
        for at, entry in enumerate(list_of(detail.data.get("relationships"))):
            if table_of(entry).get("id") == id:
                yield place("relationships", at, "id")


def rename(package: Package, id: str, workspace: Sequence[Package]) -> Proposal:
    refuse_read_only(package)
    for other in workspace:
        if other.id == id != package.id and isinstance(other.detail, Listing | FabricMod):
            raise Refusal(REPEATED_ITEM, f'"{id}" is taken; choose another id', other.file)
    if isinstance(package.detail, FabricMod):
        if not is_fabric_id(id):
            message = f'the id "{id}" must be 2 to 64 of a-z, 0-9, "_" and "-", a letter first'
            raise Refusal(BAD_ID, message)
        own = Proposal("", (package.manifests[0].place("id").rewrite(id),))
    else:
        own = _rename_in_index(package, id)
    # Saving these refreshes their own hashes.
    editable = (one for one in workspace if one.manifests and not one.manifests[0].read_only)
    mentions = (place.rewrite(id) for one in editable for place in _mentions(one, package.id))
    return own._replace(title=f"rename {package.id} to {id}", edits=(*own.edits, *mentions))


def _rename_in_index(package: Package, id: str) -> Proposal:
    """The id is also the folder's name, and its entry at the index's root."""
    refuse_unsafe(id)
    detail, files = package.detail, package.files
    listing = detail.listing if isinstance(detail, Release) else package.manifests[0]
    if listing is None or not isinstance(detail, Listing | Release):
        raise Refusal(UNSUPPORTED, f"there is no {PACKAGE_FILE} here to rename", package.file)
    edits = [listing.place("id").rewrite(id)]
    if files.archive is not None or files.name == id:
        return Proposal("", tuple(edits))
    parent = os.path.dirname(files.root)
    index = hashing.index_in(parent, "packages", files.disk)
    listed = hashing.listed_ids(index[1].value, "packages") if index else []
    if index and files.name in listed:
        content = listing.document.set(("id",), id).to_bytes()
        edits.append(Place(index[0], key=("packages", listed.index(files.name), "id")).rewrite(id))
        edits.append(hashing.listing_edit(index[0], "packages", {id: hashing.sha256(content)}))
    named_after_it = index is not None or files.name == package.id
    moves = ((files.root, os.path.join(parent, id)),) if named_after_it else ()
    return Proposal("", tuple(edits), moves=moves)
