"""Finds the jars that another installer, or the user, put in mods/."""

import re
from collections.abc import Iterator
from functools import lru_cache

from workbench.errors import Refusal
from workbench.files.archive import nested_archive
from workbench.files.blob import Blob, FileBlob
from workbench.files.tree import MemoryTree, Tree
from workbench.formats.minecraft import fabric
from workbench.formats.minecraft.details import FABRIC_FILE, NAME
from workbench.model.layout import Installed, Payload
from workbench.model.package import Package
from workbench.model.relations import Relations


def unmanaged(target: Tree) -> Iterator[Installed]:
    for name, kind in target.entries("mods").items():
        if kind == "file" and name.endswith(".jar") and not name.startswith("."):
            path = f"mods/{name}"
            package = _mod_at(target, path) or _by_name(target.locate(path), name)
            yield Installed(package, Payload(clears=(path,)), managed=False)


def _mod_at(target: Tree, path: str) -> Package | None:
    try:
        jar = target.blob(path)
    except Refusal:
        return None
    return _read_once(jar.label, jar.stamp) if isinstance(jar, FileBlob) else _read(jar)


@lru_cache(maxsize=4096)
def _read_once(path: str, when: tuple[int, ...]) -> Package | None:
    """A game's folder holds hundreds of large jars, and is surveyed for every plan."""
    return _read(FileBlob(path))


def _read(jar: Blob) -> Package | None:
    try:
        files = nested_archive(jar)
        mod = fabric.read_mod(files, nested=True) if files.is_file(FABRIC_FILE) else None
    except Refusal:
        return None
    if mod is None or mod.manifests[0].document.error is not None:
        return None
    return fabric.detached(mod, fabric.unpack(mod).mods)


def _by_name(locator: str, name: str) -> Package:
    """A jar that is not Fabric's is known only by its name, which is usually <id>-<version>."""
    id, *version = re.split(r"(?<=.)-(?=\d)", name.removesuffix(".jar"), maxsplit=1)
    files = MemoryTree(root=locator)
    return Package(NAME, id, "".join(version), id, files, version_known=False, recorded=Relations())
