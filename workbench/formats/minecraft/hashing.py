"""Keeps the hashes in index.json files true, and reports those that are not."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from workbench.documents import Document, Key, load
from workbench.errors import Code, Refusal
from workbench.files.disk import Disk
from workbench.files.paths import name_fault
from workbench.files.tree import Tree
from workbench.formats.checking import REPEATED_ITEM
from workbench.formats.minecraft.details import INDEX_FILE, PACKAGE_FILE, Listing, Release
from workbench.formats.minecraft.fields import SPEC_KEYS
from workbench.formats.rules import FILE_MISSING, list_of, table_of, text_of
from workbench.model.package import Manifest, Package
from workbench.model.problem import Edit, Fix, Problem, problem

STALE_HASH = Code("minecraft-stale-hash", "warning", "index.json has another hash than its file.")
UNLISTED = Code("minecraft-unlisted", "warning", "A package or version is not in its index.json.")


def sha256(content: bytes) -> str:
    import hashlib

    return hashlib.sha256(content).hexdigest()


def listed_ids(value: Any, key: str) -> list[str]:
    return [text_of(table_of(entry).get("id")) for entry in list_of(table_of(value).get(key))]


def index_in(folder: str, key: str, disk: Disk | None) -> tuple[str, Document] | None:
    """A folder's index.json, if it has one that lists `key`."""
    file = os.path.join(folder, INDEX_FILE)
    try:
        document = load((disk or Disk()).read(file), "json")
    except Refusal:
        return None
    data = table_of(document.value)
    ours = isinstance(data.get(key), list) and not data.keys().isdisjoint(SPEC_KEYS)
    return (file, document) if ours else None


def listing_edit(file: str, key: str, hashes: Mapping[str, str], add: bool = False) -> Edit:
    """The edit that gives these ids these hashes. With `add`, it lists the ones that are not."""

    def change(document: Document) -> Document:
        ids = listed_ids(document.value, key)
        entries = list_of(table_of(document.value).get(key))
        stale: dict[Key, str] = {
            (key, at, "sha256"): hashes[id]
            for at, id in enumerate(ids)
            if id in hashes and text_of(entries[at].get("sha256")).lower() != hashes[id]
        }
        document = _with_hashes(document, stale)
        listed = set(ids)
        new = [id for id in hashes if add and id not in listed]
        for at, id in enumerate(new, len(ids)):
            document = document.set((key, at), {"id": id, "sha256": hashes[id]})
        return document

    return Edit(file, change)


def _with_hashes(document: Document, hashes: Mapping[Key, str]) -> Document:
    """Replace in one pass what is there, since each `set` parses the whole file again."""
    spans = {key: span for key in hashes if (span := document.span(key))}
    pieces, end = [], 0
    for key, span in spans.items():
        pieces += [document.text[end : span.start], f'"{hashes[key]}"']
        end = span.end
    document = document.with_text("".join(pieces) + document.text[end:])
    for key in hashes:
        document = document if key in spans else document.set(key, hashes[key])
    return document


def after_save(package: Package, saved: Sequence[str]) -> list[Edit]:
    if package.file not in saved or not isinstance(package.detail, Listing | Release):
        return []
    return refreshing(package, package.manifests[0].document)


def refreshing(package: Package, document: Document) -> list[Edit]:
    """What its index needs once a package.json or a version file reads like this."""
    folder, key, id = package.files.root, "versions", package.manifests[0].path[: -len(".json")]
    if isinstance(package.detail, Listing):
        folder, key, id = os.path.dirname(folder), "packages", package.files.name
    index = index_in(folder, key, package.files.disk)
    if index is None or id not in listed_ids(index[1].value, key):
        return []
    return [listing_edit(index[0], key, {id: sha256(document.to_bytes())})]


def package_files(files: Tree) -> dict[str, bytes]:
    """The package.json of each folder at an index's root."""
    found = {}
    for name, kind in files.entries().items():
        if kind == "folder" and name[0] != "." and files.is_file(path := f"{name}/{PACKAGE_FILE}"):
            try:
                found[name] = files.read(path)
            except Refusal:
                continue  # the package reports this itself
    return found


def check_index(
    index: Manifest, key: str, contents: Mapping[str, bytes], files: Tree
) -> Iterator[Problem]:
    """`contents` holds each file that is really there, by its id."""
    entries = index.data.get(key)
    if not isinstance(entries, list):
        return

    def path_of(id: str) -> str:
        return f"{id}.json" if key == "versions" else f"{id}/{PACKAGE_FILE}"

    drafts = files.disk.drafts if files.disk else {}
    seen, stale = set(), []
    for at, id in enumerate(listed_ids(index.document.value, key)):
        if name_fault(id):
            continue
        if id in seen:
            yield problem(
                REPEATED_ITEM, f'"{id}" is listed twice; remove one', index.place(key, at)
            )
        elif id not in contents:
            message = f"there is no {path_of(id)}; restore it, or remove this entry"
            yield problem(FILE_MISSING, message, index.place(key, at, "id"), severity="warning")
        elif files.locate(path_of(id)) in drafts:
            pass  # saving the edit brings its hash up to date
        elif text_of(entries[at].get("sha256")).lower() != sha256(contents[id]):
            stale.append((at, id))
        seen.add(id)
    # One fix mends them all: a change of line ends spoils hundreds at once.
    refresh = listing_edit(index.file, key, {id: sha256(contents[id]) for _, id in stale})
    for at, id in stale:
        message = _staleness(path_of(id), contents[id], text_of(entries[at].get("sha256")).lower())
        fix = Fix("refresh the stale hashes", (refresh,))
        yield problem(STALE_HASH, message, index.place(key, at, "sha256"), fix=fix)
    unlisted = {
        id: sha256(contents[id]) for id in contents if id not in seen and not name_fault(id)
    }
    fix = Fix("list what is missing", (listing_edit(index.file, key, unlisted, add=True),))
    for id in unlisted:
        message = f"{path_of(id)} is not listed, so those who download the index will not see it"
        yield problem(UNLISTED, message, index.place(key), fix=fix)


def _staleness(path: str, content: bytes, listed: str) -> str:
    unix = content.replace(b"\r\n", b"\n")
    if listed in (sha256(unix), sha256(unix.replace(b"\n", b"\r\n"))):
        return (
            f"only the line ends of {path} have changed since it was hashed, as git does on "
            'checkout; put "*.json -text" in .gitattributes, and refresh the hash'
        )
    return f"{path} has changed since it was hashed; refresh the hash"
