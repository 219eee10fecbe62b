"""The dependencies that a Cargo.toml declares, and which of them its features turn on."""

import os
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from workbench.documents import Key
from workbench.formats.cargo_playdate.crate import Crate, beside, table_at
from workbench.formats.cargo_playdate.inheritance import asks_workspace
from workbench.formats.checking import is_placeholder
from workbench.formats.rules import list_of, table_of, text_of
from workbench.model.package import Manifest
from workbench.model.problem import Place
from workbench.versions import Range, try_range

_KINDS = {
    "dependencies": "normal",
    "dev-dependencies": "dev",
    "dev_dependencies": "dev",
    "build-dependencies": "build",
    "build_dependencies": "build",
}


class Declared(NamedTuple):
    alias: str  # its key, by which features know it
    name: str  # the crate's own
    kind: str  # "normal", "dev" or "build"
    place: Place
    requirement: str | None
    requirement_place: Place | None
    folder: str | None  # for a path dependency
    git: bool
    optional: bool
    features: tuple[str, ...]  # asked of it, "default" included
    orphaned: bool  # left to a workspace that does not give it


def entries(manifest: Manifest) -> Iterator[tuple[Key, str, Any]]:
    """Each dependency of the crate as written: its key, its kind and its value."""
    homes: list[Key] = [(), *(("target", name) for name in table_at(manifest, "target"))]
    for home in homes:
        for section, table in table_at(manifest, *home).items():
            if section in _KINDS:
                for alias, value in table_of(table).items():
                    yield (*home, section, alias), _KINDS[section], value


def declared(crate: Crate) -> list[Declared]:
    return [read_entry(crate, *entry) for entry in entries(crate.manifest)]


def read_entry(crate: Crate, key: Key, kind: str, value: Any) -> Declared:
    alias, own = str(key[-1]), table_of(value)
    place = crate.manifest.place(*key, of="key")
    manifest, orphaned = crate.manifest, False
    if asks_workspace(value):
        shared = table_at(crate.workspace, "workspace", "dependencies")
        if crate.workspace and alias in shared:
            manifest, key = crate.workspace, ("workspace", "dependencies", alias)
            value = shared[alias]
        else:
            orphaned = True
    table = table_of(value)
    requirement = value if isinstance(value, str) else table.get("version")
    at = key if isinstance(value, str) else (*key, "version")
    features = [*list_of(table.get("features")), *list_of(own.get("features"))]
    if _default_features(table) is not False or _default_features(own) is True:
        features.append("default")
    path = table.get("path")
    return Declared(
        alias,
        text_of(table.get("package")) or alias,
        kind,
        place,
        requirement if isinstance(requirement, str) else None,
        None if requirement is None else manifest.place(*at),
        beside(os.path.dirname(manifest.file), path) if isinstance(path, str) else None,
        "git" in table,
        own.get("optional") is True,
        tuple(one for one in features if isinstance(one, str)),
        orphaned,
    )


def range_of(one: Declared) -> Range | None:
    if one.requirement is None or is_placeholder(one.requirement):
        return None
    return try_range("cargo", one.requirement)


def _default_features(table: dict[str, Any]) -> Any:
    return table.get("default-features", table.get("default_features"))


def switched_on(crate: Crate, features: Iterable[str]) -> tuple[set[str], dict[str, set[str]]]:
    """The optional dependencies that these features use, and what they ask of each dependency."""
    table = table_at(crate.manifest, "features")
    used: set[str] = set()
    asked: dict[str, set[str]] = {}
    seen: set[str] = set()
    pending = list(features)
    while pending:
        if (feature := pending.pop()) in seen:
            continue
        seen.add(feature)
        alias, slash, inner = feature.partition("/")
        if slash:
            asked.setdefault(alias.removesuffix("?"), set()).add(inner)
            if not alias.endswith("?"):
                used.add(alias)
        elif feature in table:
            pending += [one for one in list_of(table[feature]) if isinstance(one, str)]
        else:
            used.add(feature.removeprefix("dep:"))
    return used, asked


def required_features(crate: Crate, kind: str, name: str) -> list[str]:
    """The features without which a binary or an example cannot be built."""
    targets = map(table_of, list_of(table_at(crate.manifest).get(kind)))
    chosen = next((one for one in targets if one.get("name") == name), {})
    return [one for one in list_of(chosen.get("required-features")) if isinstance(one, str)]


def mended_requirement(text: str) -> str | None:
    """Cargo's spelling of a range that is written as npm or Python would have it."""
    mended = re.sub(r"(?<=[0-9]) +(?=[<>=~^])", ", ", text.strip()).replace("==", "=")
    mended = re.sub(r"(?<![\w.+-])[vV](?=[0-9])", "", mended)
    return mended if try_range("cargo", mended) else None
