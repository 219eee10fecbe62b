"""Finds the sources that Cargo has already downloaded or vendored for a locked crate."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache

from workbench.documents import load
from workbench.errors import Refusal
from workbench.files.paths import name_fault
from workbench.files.tree import Tree
from workbench.formats.cargo_playdate.crate import (
    MANIFEST,
    Crate,
    beside,
    folder_at,
    neighbour,
    table_at,
)
from workbench.formats.cargo_playdate.inheritance import asks_workspace
from workbench.formats.cargo_playdate.lock import Locked
from workbench.formats.rules import table_of, text_of

_CONFIG = ".cargo/config.toml"


class Downloads:
    def __init__(self, environment: Mapping[str, str]) -> None:
        user = environment.get("HOME") or environment.get("USERPROFILE")
        self._home = environment.get("CARGO_HOME") or (user and os.path.join(user, ".cargo"))
        self._stores: dict[str, list[str]] = {}

    def find(self, locked: Locked, workspace: Tree) -> Crate | None:
        if name_fault(f"{locked.name}-{locked.version}"):
            return None
        with suppress(Refusal):
            for folder in self._places(locked, workspace):
                files = folder_at(workspace, folder)
                if files.is_file(MANIFEST) and (manifest := neighbour(files)):
                    package = table_at(manifest, "package")
                    version = package.get("version", "0.0.0")
                    # A checkout's crate may inherit its version; the commit already fixes it.
                    same = version == locked.version or (
                        locked.from_git and asks_workspace(version)
                    )
                    if same and package.get("name") == locked.name:
                        return Crate(files, manifest, None)
        return None

    def _places(self, locked: Locked, workspace: Tree) -> Iterator[str]:
        versioned = f"{locked.name}-{locked.version}"
        for vendor in _vendor_folders(workspace):
            yield from (os.path.join(vendor, name) for name in (versioned, locked.name))
        if not locked.from_git:
            yield from (os.path.join(one, versioned) for one in self._in("registry/src", workspace))
            return
        commit = locked.source.partition("#")[2][:7]
        for repository in self._in("git/checkouts", workspace) if commit.isalnum() else ():
            checkout = folder_at(workspace, os.path.join(repository, commit))
            manifests = (path for path in checkout.walk() if path.rpartition("/")[2] == MANIFEST)
            yield from (checkout.locate(path.rpartition("/")[0]) for path in manifests)

    def _in(self, store: str, near: Tree) -> list[str]:
        if store not in self._stores and self._home:
            files = folder_at(near, os.path.join(self._home, *store.split("/")))
            self._stores[store] = [files.locate(name) for name in files.entries()]
        return self._stores.get(store, [])


def _vendor_folders(workspace: Tree) -> list[str]:
    named = _configured(workspace.read(_CONFIG)) if workspace.is_file(_CONFIG) else ()
    return [beside(workspace.root, folder) for folder in dict.fromkeys((*named, "vendor"))]


@lru_cache(maxsize=16)
def _configured(config: bytes) -> tuple[str, ...]:
    sources = table_of(table_of(load(config, "toml").value).get("source")).values()
    return tuple(filter(None, (text_of(table_of(one).get("directory")) for one in sources)))
