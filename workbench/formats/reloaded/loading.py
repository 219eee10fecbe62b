"""Recognises a Reloaded package in a folder, and reads what it says about itself."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from workbench.documents import Key
from workbench.errors import Code
from workbench.files.tree import Kind, Tree
from workbench.formats.checking import is_placeholder
from workbench.formats.protocol import Found, read_manifest
from workbench.formats.reloaded import updates
from workbench.formats.reloaded.fields import PACKAGE, SETTINGS
from workbench.formats.reloaded.legacy_fields import MOD_CONFIG
from workbench.formats.rules import text_of
from workbench.model.fields import Implied
from workbench.model.package import Manifest, Package
from workbench.model.problem import Problem, problem

NX_ARCHIVE = Code("nx-archive", "error", "A package is in Reloaded3's .nx archive format.")

NAME = "reloaded"


class Generation(NamedTuple):
    """What differs in name only between Reloaded3 and Reloaded-II."""

    file: str
    folder: str  # in the target
    id: str
    name: str
    author: str
    version: str
    games: str
    dependencies: str


CURRENT = Generation(
    "package.toml", "Packages", "Id", "Name", "Author", "Version", "SupportedGames", "Dependencies"
)
LEGACY = Generation(
    *("ModConfig.json", "Mods", "ModId", "ModName", "ModAuthor", "ModVersion"),
    *("SupportedAppId", "ModDependencies"),
)


class Mod(NamedTuple):
    """A package's `detail`."""

    keys: Generation
    manifest: Manifest
    data: dict[str, Any]
    entries: Mapping[str, Kind]

    @property
    def legacy(self) -> bool:
        return self.keys is LEGACY

    @property
    def library_key(self) -> str:
        """The spelling that this file uses."""
        old = self.legacy or ("IsLibrary" in self.data and "IsDependency" not in self.data)
        return "IsLibrary" if old else "IsDependency"

    @property
    def is_library(self) -> bool:
        return self.data.get(self.library_key) is True


def mod_of(package: Package) -> Mod:
    mod: Mod = package.detail
    return mod


def load(files: Tree, entries: Mapping[str, Kind], only: str | None) -> Found | None:
    if only is not None:
        return _load_named(files, entries, only)
    for keys in (CURRENT, LEGACY):
        if (name := _entry(entries, keys.file)) and (package := _read(files, entries, name, keys)):
            return Found((package,))
    packed = [name for name in entries if name.lower().endswith(".nx") and entries[name] == "file"]
    problems = tuple(nx_refusal(files, name) for name in packed)
    return Found(problems=problems, descend=True) if problems else None


def nx_refusal(files: Tree, name: str) -> Problem:
    message = "an .nx archive cannot be opened; unpack it with Reloaded3's own tools first"
    return problem(NX_ARCHIVE, message, files.locate(name))


def _load_named(files: Tree, entries: Mapping[str, Kind], name: str) -> Found | None:
    lower = name.lower()
    if lower.endswith(".nx"):
        return Found(problems=(nx_refusal(files, name),))
    package = None
    if name == "config.toml":
        package = _read_settings(files)
    elif lower.endswith((".toml", ".json")):
        package = _read(files, entries, name, CURRENT if lower.endswith(".toml") else LEGACY)
    return Found((package,)) if package else None


def _entry(entries: Mapping[str, Kind], name: str) -> str | None:
    """Reloaded runs on Windows, where a file's name may be in any case."""
    if entries.get(name) == "file":
        return name
    name = name.lower()
    return next((one for one in entries if one.lower() == name and entries[one] == "file"), None)


def _read(files: Tree, entries: Mapping[str, Kind], name: str, keys: Generation) -> Package | None:
    legacy = keys is LEGACY
    manifest = read_manifest(
        files, name, "json" if legacy else "toml", MOD_CONFIG if legacy else PACKAGE
    )
    data = manifest.data
    proper = name.lower() == keys.file.lower()
    if proper:
        # Other software uses these names too. A file that lost only its id is still plainly ours.
        ours = keys.id in data or len(data.keys() & manifest.table.by_name) >= 4
        ours = ours or manifest.document.error is not None
    else:
        ours = keys.id in data and keys.version in data and keys.name in data
    if not ours:
        return None
    manifests = [manifest]
    if proper and not legacy:
        if entries.get("config") == "folder" and files.is_file("config/config.toml"):
            manifests.append(read_manifest(files, "config/config.toml", "toml", SETTINGS))
        elif entries.get("config.toml") == "file":
            manifests.append(read_manifest(files, "config.toml", "toml", SETTINGS))
    id = text_of(data.get(keys.id)) or files.name
    version = text_of(data.get(keys.version))
    metadata = text_of(data.get("ReleaseMetadataFileName")) if legacy else ""
    return Package(
        NAME,
        id,
        version,
        text_of(data.get(keys.name)) or id,
        files,
        tuple(manifests),
        remotes=updates.remotes(updates.own(data, legacy), metadata),
        abstract=not proper,
        version_known=not is_placeholder(version),
        detail=Mod(keys, manifest, data, entries),
    )


def _read_settings(files: Tree) -> Package | None:
    """A settings schema that was named by itself."""
    manifest = read_manifest(files, "config.toml", "toml", SETTINGS)
    data = manifest.data
    if not (isinstance(data.get("settings"), list) and isinstance(data.get("general"), dict)):
        return None
    detail = Mod(CURRENT, manifest, {}, {})
    return Package(
        NAME, files.name, "", files.name, files, (manifest,), abstract=True, detail=detail
    )


def implied(package: Package, manifest: Manifest) -> Mapping[Key, Implied]:
    if manifest.table is not PACKAGE:
        return {}
    if package.files.is_file("package/license.md"):
        licence = Implied("its own text", "package/license.md")
    else:
        licence = Implied("CC-BY-NC-SA-4.0", "the default licence")
    has_code = bool(mod_of(package).data.get("Targets"))
    origin = f"the default for a mod {'with' if has_code else 'without'} Targets"
    return {("LicenseId",): licence, ("AllowRuntimeLoading",): Implied(not has_code, origin)}
