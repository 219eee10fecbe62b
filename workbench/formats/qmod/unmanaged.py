"""Finds the mods that QuestPatcher and ModsBeforeFriday have put on a device."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from workbench.errors import Refusal
from workbench.files.tree import Tree
from workbench.formats.qmod import loading
from workbench.formats.qmod.destinations import destination_of
from workbench.formats.qmod.fields import SCOTLAND2
from workbench.formats.qmod.relations import dependencies
from workbench.model.context import Context
from workbench.model.layout import Installed, Payload
from workbench.model.package import Package
from workbench.model.relations import Relations
from workbench.versions import natural_key


class _Record(NamedTuple):
    """The folder in which an installer keeps an unpacked mod, enabled or not."""

    folder: str
    game: str
    loader: str | None = None  # where the installer ignores what the manifest says


class _Enabled(NamedTuple):
    package: Package
    record: _Record
    loader: str | None
    files: list[str]  # those of its files that are in place


def find(target: Tree, context: Context) -> Iterator[Installed]:
    mods: dict[str, _Enabled] = {}
    for record in _records(target, context):
        try:
            mod = _enabled(target, record, context)
        except Refusal:
            continue  # Neither installer loads a record that it cannot read.
        if mod is not None:
            mods.setdefault(mod.package.id, mod)
    users = Counter(path for mod in mods.values() for path in mod.files)
    for package, record, loader, files in mods.values():
        own = (record.folder, *(path for path in files if users[path] == 1))
        facts = {"game": record.game, "modloader": loader, "files": files}
        yield Installed(package, Payload(clears=own, facts=facts), managed=False)


def _folders(target: Tree, path: str) -> list[str]:
    return [name for name, kind in target.entries(path).items() if kind == "folder"]


def _records(target: Tree, context: Context) -> Iterator[_Record]:
    for game in _folders(target, "sdcard/QuestPatcher"):
        if context.game in (None, game):
            home = f"sdcard/QuestPatcher/{game}/installedMods"
            yield from (_Record(f"{home}/{name}", game) for name in _folders(target, home))
    for game in _folders(target, "sdcard/ModData"):
        if context.game in (None, game):
            home = f"sdcard/ModData/{game}/Packages"
            versions = _folders(target, home)
            # Folders for earlier game versions stay behind when the game is updated.
            if version := context.provide.get(game) or max(versions, key=natural_key, default=""):
                for name in _folders(target, f"{home}/{version}") if version in versions else ():
                    yield _Record(f"{home}/{version}/{name}", game, SCOTLAND2)


def _enabled(target: Tree, record: _Record, context: Context) -> _Enabled | None:
    files = target.sub(record.folder)
    found = loading.load(files, {loading.MANIFEST: "file"}, None)
    if found is None or (manifest := found.packages[0].manifests[0]).document.error:
        return None
    loader = record.loader or loading.modloader(manifest)
    paths: dict[object, list[str]] = {}
    for listed in loading.listed_files(manifest):
        if path := destination_of(listed, loader, record.game):
            paths.setdefault(listed.key[0], []).append(path)
    present = [path for some in paths.values() for path in some if target.is_file(path)]
    loaded = [*paths.get("modFiles", ()), *paths.get("lateModFiles", ())]
    loaded = loaded or paths.get("libraryFiles", [])
    telling = loaded or paths.get("fileCopies")
    if telling and set(present).isdisjoint(telling):
        return None
    recorded = Relations(tuple(dependencies(manifest, context)))
    package = replace(found.packages[0], manifests=(), recorded=recorded)
    return _Enabled(package, record, loader if loaded else None, list(dict.fromkeys(present)))
