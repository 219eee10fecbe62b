"""Opens a mod's folder, a bare launcher, or a geninfo or pdxinfo that stands alone."""

import os
from collections.abc import Mapping
from typing import NamedTuple

from workbench.documents import Key
from workbench.errors import Code
from workbench.files.paths import confine, escape_route, join
from workbench.files.tree import Kind, Tree
from workbench.formats.litter import is_litter
from workbench.formats.protocol import Found, read_manifest
from workbench.formats.rules import table_of
from workbench.formats.upsm.fields import LAUNCHER, SYSTEM, TABLES
from workbench.model.fields import Implied
from workbench.model.package import Manifest, Package
from workbench.model.problem import Problem, problem

# A loader provides this id, and every launcher looks for it.
ANY_LOADER = "any loader"
# A launcher provides this and its launcherpath, so that the path is known once it is installed.
LISTED_AS = "Launchers/"

NO_UPSMINFO = Code("upsm-no-upsminfo", "error", "A mod's folder has no upsminfo file.")


class Folder(NamedTuple):
    """A .pdx or .gen folder of a mod."""

    name: str
    path: str  # in the package: its name, or "" where the package is this folder
    entries: Mapping[str, Kind]
    info: Manifest | None  # its pdxinfo or geninfo

    @property
    def app(self) -> str:
        return self.name[:-4] + ".pdx"

    @property
    def patches(self) -> list[str]:
        files = (name for name, kind in self.entries.items() if kind == "file")
        return [join(self.path, n) for n in files if n.endswith(".patch") and not is_litter(n)]


class Mod(NamedTuple):
    info: Manifest | None  # upsminfo, or a bare launcher's pdxinfo
    values: Mapping[str, str]  # what its upsminfo says, or would say
    bundles: tuple[Folder, ...] = ()
    gens: tuple[Folder, ...] = ()
    entries: Mapping[str, Kind] = {}
    bare: bool = False

    @property
    def launcher(self) -> Folder | None:
        return next((bundle for bundle in self.bundles if bundle.name == LAUNCHER), None)

    @property
    def launcherpath(self) -> str:
        """Cleaned, or empty if it cannot be used."""
        written = self.values.get("launcherpath", "")
        return "" if escape_route(written) else confine(written)

    @property
    def is_loader(self) -> bool:
        return self.values.get("loader") == "true" and self.launcher is not None


def mod_of(package: Package) -> Mod:
    mod: Mod = package.detail
    return mod


def values_of(manifest: Manifest | None) -> Mapping[str, str]:
    return table_of(manifest.document.value) if manifest else {}


def folder_name(files: Tree) -> str:
    """A tree's name; for the root of an archive, that of the folder it would unpack to."""
    zipped = files.archive is not None and not files.inside and files.name.lower().endswith(".zip")
    return (files.name[:-4] if zipped else files.name) or "mod"


def load(files: Tree, entries: Mapping[str, Kind], only: str | None) -> Found | None:
    if only is not None:
        return _load_named(files, entries, only)
    name = folder_name(files)
    if entries.get("upsminfo") == "file":
        return _found(_load_mod(files, entries))
    if entries.get("geninfo") == "file":
        return _found(_load_alone(files, entries, "geninfo"))
    if entries.get("pdxinfo") == "file":
        if _is_app(files) and not _parent_mod(files):
            return _found(_load_bare(files, entries))
        return Found((_load_alone(files, entries, "pdxinfo"),), descend=not name.endswith(".pdx"))
    folders = _folders(entries, ".gen")
    if (
        name.endswith(".upsm")
        or any(one.lower().startswith("upsminfo") for one in entries)
        or (_folders(entries, ".pdx") and any(files.is_file(f"{n}/geninfo") for n in folders))
    ):
        package = _load_mod(files, entries)
        return _found(package) if package.manifests else Found(problems=(no_upsminfo(package),))
    if name == SYSTEM and (apps := _folders(entries, ".pdx")):
        # A target's own apps are not mods.
        return Found(descend=True, skip=frozenset((*apps, "Launchers")))
    return None


def no_upsminfo(package: Package) -> Problem:
    near = [name for name in mod_of(package).entries if name.lower().startswith("upsminfo")]
    advice = f'rename "{near[0]}"' if near and near[0] != "upsminfo" else "add one, even if empty"
    return problem(NO_UPSMINFO, f"this mod has no upsminfo file; {advice}", package.files.root)


def implied(package: Package, manifest: Manifest) -> Mapping[Key, Implied]:
    if manifest.path != "upsminfo" or values_of(manifest).get("name"):
        return {}
    return {("name",): Implied(package.id, "the folder's name")}


def _found(package: Package) -> Found:
    return Found((package,))


def _load_named(files: Tree, entries: Mapping[str, Kind], only: str) -> Found | None:
    if only not in TABLES:
        if only.lower() in TABLES:
            return _found(_load_alone(files, entries, only))
        return None
    if only == "upsminfo":
        return _found(_load_mod(files, {**entries, only: "file"}))
    if (parent := _parent_mod(files)) is not None:
        package = _load_mod(parent, parent.entries())
        if any(manifest.file == files.locate(only) for manifest in package.manifests):
            return _found(package)
    if only == "pdxinfo" and _is_app(files):
        return _found(_load_bare(files, entries))
    return _found(_load_alone(files, entries, only))


def _is_app(files: Tree) -> bool:
    """Whether a folder with a pdxinfo is a built app rather than a source folder."""
    return files.name.endswith(".pdx") or (files.archive is not None and not files.inside)


def _parent_mod(files: Tree) -> Tree | None:
    if files.disk is None or not files.name.endswith((".pdx", ".gen")):
        return None
    if files.archive is None:
        parent = files.disk.folder(os.path.dirname(files.root))
    elif files.inside and not files.archive.nested:
        parent = files.disk.archive(files.archive.path).sub(files.inside.rpartition("/")[0])
    else:
        return None
    return parent if parent.is_file("upsminfo") else None


def _folders(entries: Mapping[str, Kind], ending: str) -> list[str]:
    return [
        name
        for name, kind in entries.items()
        if name.endswith(ending) and kind == "folder" and name[0] != "."
    ]


def _read(files: Tree, path: str) -> Manifest:
    return read_manifest(files, path, "keyvalue", TABLES[path.rpartition("/")[2].lower()])


def _folder(files: Tree, name: str, info: str) -> Folder:
    entries = files.entries(name)
    manifest = _read(files, f"{name}/{info}") if entries.get(info) == "file" else None
    return Folder(name, name, entries, manifest)


def _load_mod(files: Tree, entries: Mapping[str, Kind]) -> Package:
    info = _read(files, "upsminfo") if entries.get("upsminfo") == "file" else None
    bundles = tuple(_folder(files, name, "pdxinfo") for name in _folders(entries, ".pdx"))
    gens = tuple(_folder(files, name, "geninfo") for name in _folders(entries, ".gen"))
    return _package(files, Mod(info, values_of(info), bundles, gens, entries))


def _load_bare(files: Tree, entries: Mapping[str, Kind]) -> Package:
    info = _read(files, "pdxinfo")
    said = values_of(info)
    values = {key: said[key] for key in ("name", "version", "author", "description") if key in said}
    values["launcherpath"] = folder_name(files).removesuffix(".pdx") + ".pdx"
    return _package(files, Mod(info, values, (Folder(LAUNCHER, "", entries, info),), bare=True))


def _package(files: Tree, mod: Mod) -> Package:
    id = mod.values.get("name") or folder_name(files)
    inner = () if mod.bare else (folder.info for folder in (*mod.gens, *mod.bundles))
    roles = [ANY_LOADER if mod.is_loader else LISTED_AS + mod.launcherpath] if mod.launcher else []
    return Package(
        "upsm",
        id,
        mod.values.get("version", ""),
        id,
        files,
        tuple(manifest for manifest in (mod.info, *inner) if manifest),
        provides=tuple(roles),
        reads=tuple(files.locate(path) for gen in mod.gens for path in gen.patches[:1]),
        detail=mod,
    )


def _load_alone(files: Tree, entries: Mapping[str, Kind], name: str) -> Package:
    manifest = _read(files, name)
    values = values_of(manifest)
    id = values.get("name") or folder_name(files)
    gens = (Folder(files.name, "", entries, manifest),) if name == "geninfo" else ()
    mod = Mod(manifest, values, gens=gens)
    version = values.get("version", "")
    return Package("upsm", id, version, id, files, (manifest,), abstract=True, detail=mod)
