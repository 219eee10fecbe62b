"""Starts and bumps crates, and adds dependencies to them."""

import os
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from workbench import versions
from workbench.documents import Key, create
from workbench.errors import Code, Refusal
from workbench.files.blob import BytesBlob
from workbench.formats.cargo_playdate import declarations, info
from workbench.formats.cargo_playdate.crate import MANIFEST, Crate, spelling, table_at
from workbench.formats.cargo_playdate.fields import GAME, INFO, PLAYDATE
from workbench.formats.cargo_playdate.inheritance import asks_workspace, fallback
from workbench.formats.cargo_playdate.members import members
from workbench.formats.cargo_playdate.values import BAD_CRATE_NAME, build_of, name_fault
from workbench.formats.checking import BAD_VALUE
from workbench.model.package import Package
from workbench.model.problem import Edit, Problem, problem
from workbench.model.proposal import Files, Part, Proposal, Seed

OTHER_VERSION = Code(
    "cargo-other-version", "note", "A bump reaches more, or less, than it seems to."
)

_SOURCE = b"//! The game's code. cargo-playdate builds it for the simulator and the device.\n"


def scaffold(seed: Seed) -> Files:
    """An id with dots in it is taken as the bundle id, and any other as the crate's name."""
    bundle = seed.id if seed.id and "." in seed.id else None
    name = _slug(bundle.rpartition(".")[2] if bundle else seed.folder, "game")
    if seed.id and not bundle:
        name = seed.id
    if fault := name_fault(name):
        raise Refusal(BAD_CRATE_NAME, fault)
    author = info.written(seed.author)
    game = {
        "name": info.written(seed.name) or name,
        "bundle-id": bundle or f"com.{_slug(author, 'studio')}.{_slug(name, 'game')}",
        "build-number": 1,
        "assets": {},
    }
    package = {"name": name, "version": "0.1.0", "edition": "2021", "description": ""}
    values: dict[str, Any] = {
        "package": {
            **package,
            **({"authors": [author]} if author else {}),
            "metadata": {"playdate": game},
        },
        "lib": {"crate-type": ["dylib", "staticlib"]},
        "dependencies": {},
    }
    comments: dict[Key, str] = {(*PLAYDATE, key): GAME.by_name[key].help for key in game}
    comments["lib", "crate-type"] = "The simulator loads the first, and the device the second."
    manifest = BytesBlob(create("toml", values, comments).to_bytes())
    return {MANIFEST: manifest, "src/lib.rs": BytesBlob(_SOURCE), "assets": None}


def _slug(text: str, otherwise: str) -> str:
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    slug = re.sub(r"[^a-z0-9]+", "-", letters.lower()).strip("-")
    return slug if slug[:1].isalpha() else f"{otherwise}-{slug}".strip("-")


def bump(package: Package, part: Part) -> Proposal:
    crate: Crate = package.detail
    if part == "build":
        return _bump_build(package, crate)
    if package.abstract:
        old = table_at(crate.manifest, "workspace", "package").get("version")
        place = crate.manifest.place("workspace", "package", "version")
    else:
        old, place = fallback(crate, "version") or (None, crate.manifest.place())
    if not isinstance(old, str):
        message = "no version was found in [package] or [workspace.package]; write one first"
        raise Refusal(BAD_VALUE, message, package.file)
    new = versions.bump(old, part)
    edits, notes = [place.rewrite(new)], list[Problem]()
    if place.key[0] == "workspace":
        message = "this is the workspace's version, so every crate that inherits it changes too"
        notes += [problem(OTHER_VERSION, message, place), *_left_behind(crate, old, new)]
    shown, at = crate.playdate.get("version"), crate.manifest.place(*PLAYDATE, "version")
    if shown == old:
        edits.append(at.rewrite(new))
    elif shown is not None:
        message = f'players still see version "{shown}", which is set apart from the crate\'s'
        notes.append(problem(OTHER_VERSION, message, at))
    if spelling(crate.playdate, INFO["buildNumber"]):
        message = "a device ignores a copy whose build number is not higher; bump build as well"
        notes.append(problem(OTHER_VERSION, message, package.file))
    return Proposal(f"bump {package.id} to {new}", tuple(edits), problems=tuple(notes), version=new)


def _left_behind(bumped: Crate, old: str, new: str) -> Iterator[Problem]:
    """Members that would stop accepting another crate that inherits the version."""
    crates = members(bumped)
    heirs = {
        one.folder
        for one in crates
        if asks_workspace(table_at(one.manifest, "package").get("version"))
    }
    heirs.discard(bumped.folder)  # Its own users are looked for as in every format.
    for user in crates:
        for one in declarations.declared(user):
            wanted = declarations.range_of(one) if one.folder in heirs else None
            if wanted and wanted.admits(old) and not wanted.admits(new):
                name = table_at(user.manifest, "package").get("name")
                message = (
                    f"{name} asks for {one.name} {wanted.text}, which moves to {new} as well, so "
                    "Cargo would refuse the workspace; change this range"
                )
                yield problem(OTHER_VERSION, message, one.requirement_place, severity="warning")


def _bump_build(package: Package, crate: Crate) -> Proposal:
    if not crate.is_playdate:
        message = f"{package.id} has no [package.metadata.playdate], so it has no build number"
        raise Refusal(BAD_VALUE, message, package.file)
    name = spelling(crate.playdate, INFO["buildNumber"]) or "build-number"
    old, place = crate.playdate.get(name, 0), crate.manifest.place(*PLAYDATE, name)
    if (number := build_of(old)) is None:
        message = f'the build number "{old}" is not a whole number; write one first'
        raise Refusal(BAD_VALUE, message, place.file, *place.position())
    edit = place.rewrite(str(number + 1) if isinstance(old, str) else number + 1)
    notes = []
    for one in info.overrides(crate):
        if own := spelling(one.table, INFO["buildNumber"]):
            message = f'the {one.kind} "{one.target}" keeps its own build number; raise it with set'
            notes.append(problem(OTHER_VERSION, message, crate.manifest.place(*one.key, own)))
    title = f"bump {package.id} to build {number + 1}"
    return Proposal(title, (edit,), problems=tuple(notes), version=package.version)


def add_dependency(package: Package, other: Package) -> list[Edit]:
    entry: Any = other.version.partition("+")[0] or "*"
    if other.manifests:
        try:
            path = os.path.relpath(other.files.root, package.files.root)
        except ValueError:  # On Windows, no relative path leads to another drive.
            path = other.files.root
        entry = {"path": path.replace(os.sep, "/")}
    return [package.manifests[0].place("dependencies", other.id).rewrite(entry)]
