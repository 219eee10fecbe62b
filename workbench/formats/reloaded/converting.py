"""Makes a Reloaded3 package from a Reloaded-II mod, and lists what has no place in it."""

import os
import re
from collections.abc import Iterator
from typing import Any

from workbench.documents import Key, create, format_key
from workbench.errors import Refusal
from workbench.files.blob import Blob, BytesBlob
from workbench.formats.checking import check_manifest
from workbench.formats.litter import tidy_walk
from workbench.formats.protocol import UNSUPPORTED
from workbench.formats.reloaded import updates
from workbench.formats.reloaded.contents import find_file
from workbench.formats.reloaded.fields import GAMEBANANA, GITHUB, LEGACY_BACKEND, NUGET
from workbench.formats.reloaded.loading import CURRENT, Mod, mod_of
from workbench.formats.reloaded.relations import needs
from workbench.formats.reloaded.values import sentences
from workbench.formats.rules import NOT_CARRIED, table_of, text_of
from workbench.model.package import Package
from workbench.model.problem import Problem, problem
from workbench.model.proposal import Proposal
from workbench.versions import is_semver

_SAME_VALUE = {
    "Tags": "Tags",
    "ProjectUrl": "ProjectUrl",
    "IsLibrary": "IsDependency",
    "SupportedAppId": "SupportedGames",
}
_TARGETS = {
    "ModDll": (LEGACY_BACKEND, "default"),
    "ModR2RManagedDll32": (LEGACY_BACKEND, "x86"),
    "ModR2RManagedDll64": (LEGACY_BACKEND, "x64"),
    "CanUnload": (LEGACY_BACKEND, "CanUnload"),
    "HasExports": (LEGACY_BACKEND, "HasExports"),
    "ModNativeDll32": ("win", "x86-any"),
    "ModNativeDll64": ("win", "x64-any"),
}
_CARRIED = {*_SAME_VALUE, *_TARGETS, "ModDependencies", "PluginData"} | {
    f"Mod{name}" for name in ("Id", "Name", "Author", "Version", "Description", "Icon")
}
_SERVICES = {"GitHub": GITHUB, "GameBanana": GAMEBANANA, "NuGet": NUGET}


def convert(package: Package, output: str) -> Proposal:
    mod = mod_of(package)
    if not mod.legacy:
        raise Refusal(UNSUPPORTED, "this is a Reloaded3 package already", package.file)
    title = f"convert {package.id} to a Reloaded3 package"
    if errors := [one for one in check_manifest(mod.manifest) if one.severity == "error"]:
        return Proposal(title, problems=tuple(errors))
    output = os.path.abspath(output)
    alone = output.lower().endswith(".toml")
    manifest = BytesBlob(create("toml", _values(mod)).to_bytes())
    files: dict[str, Blob] = {output: manifest}
    if not alone:
        inside = {CURRENT.file: manifest, **_contents(package, mod)}
        files = {os.path.join(output, *path.split("/")): blob for path, blob in inside.items()}
    return Proposal(title, files=files, problems=tuple(_losses(mod, alone)))


def _version(original: str) -> str:
    if is_semver(original):
        return original
    kept = re.sub(r"[^0-9A-Za-z.-]", "", original)
    return f"0.0.0.{kept}" if kept else "0.0.0"


def _summary(mod: Mod) -> str:
    return " ".join(sentences(" ".join(text_of(mod.data.get("ModDescription")).split()))[:2])


def _icon(mod: Mod) -> str:
    return text_of(mod.data.get("ModIcon")).replace("\\", "/").rpartition("/")[2]


def _is_empty(value: Any) -> bool:
    return value in (None, "", [], {})


def _values(mod: Mod) -> dict[str, Any]:
    data = mod.data
    targets: dict[str, dict[str, Any]] = {}
    for old, (backend, key) in _TARGETS.items():
        if not _is_empty(value := data.get(old)):
            value = value.replace("\\", "/") if isinstance(value, str) else value
            targets.setdefault(backend, {})[key] = value
    dependencies: dict[str, dict[str, Any]] = {}
    for need in needs(mod):
        entry = _filled({"Id": need.id, "UpdateData": _update(need.update)})
        dependencies.setdefault(need.id.casefold(), entry)
    return _filled(
        {
            "Id": data.get("ModId"),
            "Name": data.get("ModName"),
            "Author": data.get("ModAuthor"),
            "Summary": _summary(mod),
            "Version": _version(text_of(data.get("ModVersion"))),
            "PackageType": "Mod",
            "Icon": _icon(mod),
            **{new: data.get(old) for old, new in _SAME_VALUE.items()},
            "UpdateData": _update(updates.own(data, legacy=True)),
            "Dependencies": list(dependencies.values()),
            "Targets": targets,
        }
    )


def _filled(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if not _is_empty(value)}


def _update(update: updates.UpdateData) -> updates.UpdateData:
    known = {
        service: {key: value for key, value in given.items() if key in _SERVICES[service].by_name}
        for service, given in update.items()
    }
    return updates.portable(known)


def _contents(package: Package, mod: Mod) -> dict[str, Blob]:
    files = package.files
    icon = find_file(files, text_of(mod.data.get("ModIcon")))
    contents = {
        f"package/images/{_icon(mod)}" if path == icon else f"modfiles/{path}": files.blob(path)
        for path in tidy_walk(files)
        if path != mod.manifest.path and not package.abstract
    }
    if description := text_of(mod.data.get("ModDescription")).strip():
        contents["package/description.md"] = BytesBlob(f"{description}\n".encode(errors="replace"))
    return contents


def _losses(mod: Mod, alone: bool) -> Iterator[Problem]:
    data = mod.data

    def lost(key: Key, why: str = "has no place in package.toml, so it is left out") -> Problem:
        return problem(NOT_CARRIED, f"{format_key(key)} {why}", mod.manifest.place(*key, of="key"))

    for name, value in data.items():
        if name not in _CARRIED and not _is_empty(value):
            yield lost((name,))
    plugins = table_of(data.get("PluginData"))
    known = (*updates.PLUGINS.values(), *updates.DEPENDENCY_PLUGINS.values())
    yield from (lost(("PluginData", name)) for name in plugins if name not in known)
    for service, given in updates.own(data, legacy=True).items():
        strangers = (key for key in given if key not in _SERVICES[service].by_name)
        yield from (lost(("PluginData", updates.PLUGINS[service], key)) for key in strangers)
    needed = {need.id.casefold() for need in needs(mod)}
    for plugin in updates.DEPENDENCY_PLUGINS.values():
        for id, entry in updates.plugin_map(data, plugin).items():
            key = ("PluginData", plugin, "IdToConfigMap", id)
            if id.casefold() not in needed:
                yield lost(key, "is not in ModDependencies, so it is left out")
            elif table_of(entry).get("ReleaseMetadataName"):
                yield lost((*key, "ReleaseMetadataName"))
    version = text_of(data.get("ModVersion"))
    if _version(version) != version:
        yield lost(
            ("ModVersion",), f'is not a semantic version, so it becomes "{_version(version)}"'
        )
    if _icon(mod) and not _icon(mod).lower().endswith(".jxl"):
        yield lost(("ModIcon",), "is not converted; Reloaded3 shows only .jxl pictures")
    for name in ("ModNativeDll32", "ModNativeDll64"):
        if data.get(name):
            yield lost((name,), "is kept, but may have to be built again for Reloaded3")
    if alone and _summary(mod) != " ".join(text_of(data.get("ModDescription")).split()):
        yield lost(
            ("ModDescription",), "is cut to two sentences; put all of it in package/description.md"
        )
