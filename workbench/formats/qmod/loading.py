"""Opens a mod.json or a template, and answers the plain questions about it."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from workbench.documents import Key
from workbench.documents import load as load_document
from workbench.files.tree import Kind, Tree
from workbench.formats.checking import is_placeholder
from workbench.formats.protocol import Found, read_manifest
from workbench.formats.qmod.fields import FILE_LISTS, MOD, QUEST_LOADER, SCOTLAND2
from workbench.formats.rules import list_of, table_of, text_of
from workbench.model.fields import Implied
from workbench.model.package import Manifest, Package

MANIFEST, TEMPLATE, QPM = "mod.json", "mod.template.json", "qpm.json"
DRAFT_NAMES = {"packageId": "gameId", "packageVersion": "gameVersion"}

# QPM fills in ${name}; the project template fills in #{name}. Paths may hold a bare $ or @.
_BLANK = re.compile(r"[$#]\{[^{}]*\}")


class Detail(NamedTuple):
    entries: Mapping[str, Kind]  # of the package's folder, so that checks need not list it again
    built_version: str  # what qpm.json compiles into the binary, or ""


class Listed(NamedTuple):
    """A file that the manifest asks to have installed."""

    key: Key
    name: str
    destination: str | None = None  # as written, for a file copy


def load(files: Tree, entries: Mapping[str, Kind], only: str | None) -> Found | None:
    names = [name for name in (MANIFEST, TEMPLATE) if entries.get(name) == "file"]
    if only is None:
        names = names or [name for name in entries if name.lower() == MANIFEST][:1]
    elif only not in names and not _looks_like_ours(files, only):
        return None
    elif only != MANIFEST:
        names = [only]
    if not names:
        return None
    manifests = tuple(read_manifest(files, name, "json", MOD) for name in names)
    values = manifests[0].data
    has_qpm = entries.get(QPM) == "file"
    built = qpm_info(files) if has_qpm else {}

    def filled(field: str) -> str:
        text = text_of(values.get(field))
        return text_of(built.get(field)) if has_blank(text) else text

    id = filled("id") or files.name.removesuffix(".qmod") or "mod"
    version = filled("version") or text_of(values.get("version"))
    package = Package(
        "qmod",
        id,
        version,
        filled("name") or id,
        files,
        manifests,
        reads=(files.locate(QPM),) if has_qpm else (),
        version_known=not is_placeholder(version),
        detail=Detail(entries, text_of(built.get("version"))),
    )
    return Found((package,))


def _looks_like_ours(files: Tree, name: str) -> bool:
    if name.lower() in (MANIFEST, TEMPLATE):
        return True
    if not name.lower().endswith(".json"):
        return False
    return "_QPVersion" in table_of(load_document(files.read(name), "json").value)


def qpm_info(files: Tree) -> dict[str, Any]:
    return table_of(table_of(load_document(files.read(QPM), "json").value).get("info"))


def has_blank(text: str) -> bool:
    return "{" in text and _BLANK.search(text) is not None


def is_template(manifest: Manifest) -> bool:
    return manifest.path.lower().endswith(".template.json")


def game_field(manifest: Manifest, field: str) -> tuple[str, str]:
    """The key that gives packageId or packageVersion, and its text: "" where it is not known."""
    values = manifest.data
    key = field if field in values else DRAFT_NAMES[field]
    text = text_of(values.get(key))
    return key, "" if has_blank(text) else text


def first_game(packages: Iterable[Package]) -> str | None:
    games = (game_field(one.manifests[0], "packageId")[1] for one in packages if one.manifests)
    return next(filter(None, games), None)


def modloader(manifest: Manifest) -> str:
    named = manifest.data.get("modloader")
    if named in (QUEST_LOADER, SCOTLAND2):
        return str(named)
    return SCOTLAND2 if is_template(manifest) else QUEST_LOADER


def listed_files(manifest: Manifest) -> Iterator[Listed]:
    values = manifest.data
    for field in FILE_LISTS:
        for index, name in enumerate(list_of(values.get(field))):
            if isinstance(name, str):
                yield Listed((field, index), name)
    for index, copy in tables_in(manifest, "fileCopies"):
        name, destination = copy.get("name"), copy.get("destination")
        if isinstance(name, str) and isinstance(destination, str):
            yield Listed(("fileCopies", index, "name"), name, destination)


def tables_in(manifest: Manifest, field: str) -> list[tuple[int, dict[str, Any]]]:
    items = enumerate(list_of(manifest.data.get(field)))
    return [(index, item) for index, item in items if isinstance(item, dict)]


def blanks(manifest: Manifest) -> Iterator[tuple[Key, str]]:
    """The placeholders that stand where an installer needs a real value."""
    for name, value in manifest.data.items():
        if name in _PROSE or name not in MOD.by_name:
            continue
        if isinstance(value, str) and (
            has_blank(value) or (name != "id" and is_placeholder(value))
        ):
            yield (name,), value
        for index, item in enumerate(list_of(value)):
            if isinstance(item, str):
                if has_blank(item) or (name not in FILE_LISTS and is_placeholder(item)):
                    yield (name, index), item
                continue
            for part, text in table_of(item).items():
                exact = part in ("version", "required")
                if isinstance(text, str) and (has_blank(text) or (exact and is_placeholder(text))):
                    yield (name, index, part), text


_PROSE = frozenset({"$schema", "name", "author", "porter", "description", "coverImage", "type"})


def implied(manifest: Manifest) -> dict[Key, Implied]:
    values = manifest.data
    found: dict[Key, Implied] = {
        (field,): Implied(values[draft], draft)
        for field, draft in DRAFT_NAMES.items()
        if draft in values and field not in values
    }
    if is_template(manifest) and "modloader" not in values:
        found["modloader",] = Implied(SCOTLAND2, "QPM, for templates")
    return found
