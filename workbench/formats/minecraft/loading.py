"""Recognises an index's root, a package's folder, a version file and a Fabric mod."""

from collections.abc import Mapping
from weakref import WeakValueDictionary

from workbench.documents import Document
from workbench.documents import load as load_document
from workbench.errors import Code, Refusal
from workbench.files.tree import Kind, Tree
from workbench.formats.minecraft import fields
from workbench.formats.minecraft.details import (
    FABRIC_FILE,
    INDEX_FILE,
    NAME,
    PACKAGE_FILE,
    Index,
    Listing,
    Release,
    package_type,
)
from workbench.formats.minecraft.fabric import read_mod
from workbench.formats.protocol import Found, read_manifest
from workbench.formats.rules import list_of, table_of, text_of
from workbench.model.fields import Table
from workbench.model.package import Manifest, Package
from workbench.model.problem import problem, refused

NAME_CASE = Code("minecraft-name-case", "error", "A file's name is in the wrong letter case.")

_NPM_MARKS = (b'"scripts"', b'"dependencies"', b'"devDependencies"', b'"main"', b'"version"')

# A folder is loaded again at each keystroke, and all but one of its files are as they were.
_parsed: WeakValueDictionary[bytes, Document] = WeakValueDictionary()


def load(files: Tree, entries: Mapping[str, Kind], only: str | None) -> Found | None:
    if only in (None, FABRIC_FILE) and entries.get(FABRIC_FILE) == "file":
        return Found((read_mod(files),))
    if miscased := _miscased(files, entries, only):
        message = (
            f'names are case-sensitive here, so this file is not found; call it "{miscased[1]}"'
        )
        fault = problem(NAME_CASE, message, files.locate(miscased[0]))
        return Found(problems=(fault,), descend=True)
    if only is not None and not only.endswith(".json"):
        return None
    listing = _read_listing(files) if entries.get(PACKAGE_FILE) == "file" else None
    if only is not None and only not in (PACKAGE_FILE, INDEX_FILE):
        return _load_named_version(files, only, listing)
    if listing is not None:
        found = _load_folder(files, entries, listing)
        return found._replace(packages=found.packages[:1]) if only == INDEX_FILE else found
    if only != PACKAGE_FILE and entries.get(INDEX_FILE) == "file":
        return _load_index(files, named=only is not None)
    return None


def _miscased(files: Tree, entries: Mapping[str, Kind], only: str | None) -> tuple[str, str] | None:
    """A file that is plainly ours but for the letter case of its name, and the right name."""
    for name in [only] if only else entries:
        if name.lower() == FABRIC_FILE != name:
            return name, FABRIC_FILE
    if only and only.lower().endswith(".json"):
        right = only.lower() if only.lower() in (PACKAGE_FILE, INDEX_FILE) else f"{only[:-5]}.json"
        if right != only and _has_spec_key(load_document(files.read(only), "json")):
            return only, right
    return None


def is_version_file(name: str) -> bool:
    return name.endswith(".json") and name[0] != "." and name not in (PACKAGE_FILE, INDEX_FILE)


def _manifest(files: Tree, name: str, table: Table) -> Manifest:
    content = files.read(name)
    document = _parsed.get(content)
    if document is None:
        document = _parsed[content] = load_document(content, "json")
    return Manifest(files.locate(name), name, document, table)


def _has_spec_key(document: Document) -> bool:
    if document.error is not None:
        return any(key.encode() in document.to_bytes() for key in fields.SPEC_KEYS)
    return not table_of(document.value).keys().isdisjoint(fields.SPEC_KEYS)


def _read_listing(files: Tree) -> Manifest | None:
    """The folder's package.json, unless it is some other program's."""
    manifest = _manifest(files, PACKAGE_FILE, fields.PACKAGE)
    document = manifest.document
    if _has_spec_key(document):
        return manifest
    if any(mark in document.to_bytes() for mark in _NPM_MARKS):
        return None
    data = table_of(document.value)
    typed = text_of(data.get("type")).lower() in fields.PACKAGE_TYPES
    ours = "id" in data and (typed or data["id"] == files.name)
    return manifest if ours or document.error is not None else None


def _load_folder(files: Tree, entries: Mapping[str, Kind], listing: Manifest) -> Found:
    versions, problems = [], []
    for name, kind in entries.items():
        if kind == "file" and is_version_file(name):
            try:
                versions.append(_read_version(files, name, listing))
            except Refusal as refusal:
                problems.append(refused(refusal))
    data = listing.data
    manifests = [listing]
    if entries.get(INDEX_FILE) == "file":
        manifests.append(_manifest(files, INDEX_FILE, fields.INDEX))
    id = text_of(data.get("id")) or files.name
    name = text_of(data.get("name")) or id
    detail = Listing(data, tuple(versions))
    package = Package(NAME, id, "", name, files, tuple(manifests), abstract=True, detail=detail)
    if not _has_spec_key(listing.document) and listing.document.error is not None:
        # It may not be ours at all, so it hides nothing and claims no other file.
        return Found((package,), descend=True)
    return Found((package, *versions), tuple(problems))


def _load_named_version(files: Tree, name: str, listing: Manifest | None) -> Found | None:
    package = _read_version(files, name, listing)
    document = package.manifests[0].document
    evident = _has_spec_key(document) and "artifacts" in table_of(document.value)
    return Found((package,)) if evident or (listing and not listing.document.error) else None


def _read_version(files: Tree, name: str, listing: Manifest | None) -> Package:
    about = listing.data if listing else {}
    kind = package_type(about)
    manifest = _manifest(files, name, fields.VERSION_BY_TYPE.get(kind, fields.VERSION))
    data = manifest.data
    id = text_of(about.get("id")) or files.name
    return Package(
        NAME,
        id,
        text_of(data.get("id")) or name.removesuffix(".json"),
        text_of(about.get("name")) or id,
        files,
        (manifest,),
        reads=(listing.file,) if listing else (),
        detail=Release(data, kind, listing),
    )


def _load_index(files: Tree, named: bool) -> Found | None:
    manifest = read_manifest(files, INDEX_FILE, "json", fields.INDEX)
    document = manifest.document
    data = table_of(document.value)
    if document.error is not None:
        ours = named or _has_spec_key(document)
    else:
        ours = _has_spec_key(document) and ("packages" in data or "versions" in data)
    if not ours:
        return None
    ids = (text_of(table_of(entry).get("id")) for entry in list_of(data.get("packages")))
    reads = tuple(files.locate(f"{id}/{PACKAGE_FILE}") for id in ids)
    package = Package(
        NAME,
        files.name,
        "",
        files.name,
        files,
        (manifest,),
        reads=reads,
        abstract=True,
        detail=Index(),
    )
    return Found((package,), descend=True)
