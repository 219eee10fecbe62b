"""upsm.yaml: a workspace's sources, targets and profiles. It may come from a stranger."""

import os
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from workbench.documents import Document, load
from workbench.errors import Code, Refusal
from workbench.files.disk import Disk
from workbench.files.paths import is_within
from workbench.formats.checking import check_manifest
from workbench.formats.registry import NAMES
from workbench.formats.rules import is_url, list_of, portability, table_of, text_of
from workbench.model.fields import Choice, Field, Integer, ListOf, MapOf, Table, Text
from workbench.model.package import Manifest, Package
from workbench.model.problem import Edit, Problem, problem, refused
from workbench.model.wording import did_you_mean

FILE_NAME = "upsm.yaml"
VERSION = 1
GROUP = "workspace"  # stands where a package's format would

NEWER_SETTINGS = Code("newer-workspace-file", "error", "upsm.yaml is from a later upsm-tui.")
UNKNOWN_TARGET = Code("unknown-target", "error", "A profile names a target that is not defined.")
SOURCE_MISSING = Code("source-missing", "warning", "A source in upsm.yaml does not exist.")

_TARGET = Table(
    Field("path", Text(("adb:",)), "A folder, an image or adb:[SERIAL].", required="error"),
    Field("format", Choice(NAMES), "The format whose packages go here."),
    Field("game", Text(), "The id of the game that the target runs."),
    Field("side", Choice(("client", "server")), "The Minecraft side.", default="client"),
    Field("platform", Text(("win+x64-v3", "linux+x64-v3")), "The Reloaded platform."),
    Field("rules", Choice(("spec", "tool")), "Which to follow where the two disagree."),
    Field(
        "provide",
        MapOf(Text(), ("minecraft", "java", "fabricloader"), help="Its version, in quotes."),
        "What the target already has, by id and version.",
    ),
    unknown="warning",
)
_PROFILE = Table(
    Field("target", Text(), "The name of one of the targets.", required="error"),
    Field(
        "packages",
        ListOf(Text(), unique="warning"),
        "Paths, or ID or ID@RANGE to look up in the sources, in load order.",
        nullable=True,
    ),
    unknown="warning",
)
SETTINGS = Table(
    Field("version", Integer(1), "The version of this file's format.", default=VERSION),
    Field(
        "sources",
        ListOf(Text(), unique="warning"),
        "Folders, archives and indexes in which to look for dependencies. The first copy wins.",
        nullable=True,
    ),
    Field(
        "targets",
        MapOf(_TARGET, help="A place to install to."),
        "Places to install to, by name. The app starts with the first of a package's format.",
        nullable=True,
    ),
    Field(
        "profiles",
        MapOf(_PROFILE, help="A target and the packages that it should hold."),
        "Sets of packages for `sync`, by name.",
        nullable=True,
    ),
    unknown="warning",
)


class NamedTarget(NamedTuple):
    format: str
    context: Mapping[str, Any]  # the fields of Context that it sets


class Profile(NamedTuple):
    target: str
    packages: tuple[str, ...]  # absolute paths, and ids as written


class Settings(NamedTuple):
    package: Package | None = None  # the file, in the form that the panes edit
    sources: tuple[str, ...] = ()
    targets: Mapping[str, NamedTarget] = {}
    profiles: Mapping[str, Profile] = {}
    problems: tuple[Problem, ...] = ()

    @property
    def file(self) -> str | None:
        return self.package.file if self.package else None

    @property
    def profile_paths(self) -> list[str]:
        """The packages that the profiles name by path, each once."""
        items = (item for profile in self.profiles.values() for item in profile.packages)
        return list(dict.fromkeys(filter(os.path.isabs, items)))


def nearest_settings(start: str) -> str | None:
    folder = os.path.abspath(start)
    while not os.path.isfile(file := os.path.join(folder, FILE_NAME)):
        if folder == (parent := os.path.dirname(folder)):
            return None
        folder = parent
    return file


def locate(path: str, base: str) -> str:
    """A path as the user wrote it, made absolute. Addresses and devices stay as they are."""
    if path.startswith("adb:") or is_url(path):
        return path
    return os.path.normpath(os.path.join(base, os.path.expanduser(path.replace("\0", ""))))


def read_settings(file: str | None, disk: Disk) -> Settings:
    if file is None:
        return Settings()
    base = os.path.dirname(file)
    try:
        manifest = Manifest(file, FILE_NAME, load(disk.read(file), "yaml"), SETTINGS)
    except Refusal as refusal:
        return Settings(problems=(refused(refusal),))
    data = manifest.data
    version = data.get("version")
    if isinstance(version, int) and version > VERSION:
        why = f"this file has format version {version}, and this upsm-tui reads {VERSION}; upgrade"
        problems = [problem(NEWER_SETTINGS, why, manifest.place("version"))]
        data = {}
        if file not in disk.drafts:
            manifest = manifest._replace(read_only=why)
    else:
        problems = [*check_manifest(manifest), *portability(manifest, "", {})]
        problems += _references(manifest, data, base)
    package = Package(
        GROUP, FILE_NAME, "", FILE_NAME, disk.folder(base), (manifest,), abstract=True
    )
    sources = tuple(locate(path, base) for path in _texts(data.get("sources")))
    targets = {
        str(name): _target(entry, base)
        for name, entry in table_of(data.get("targets")).items()
        if text_of(table_of(entry).get("path"))
    }
    profiles = {
        str(name): _profile(table_of(entry), base)
        for name, entry in table_of(data.get("profiles")).items()
    }
    return Settings(package, sources, targets, profiles, tuple(problems))


def _texts(value: Any) -> list[str]:
    return [item for item in list_of(value) if item and isinstance(item, str)]


def _target(entry: dict[str, Any], base: str) -> NamedTarget:
    context: dict[str, Any] = {"target": locate(entry["path"], base)}
    for name in ("game", "side", "platform", "rules"):
        shape, value = _TARGET.by_name[name].shape, text_of(entry.get(name))
        if value and (not isinstance(shape, Choice) or value in shape.values):
            context[name] = value
    provided = table_of(entry.get("provide")).items()
    context["provide"] = {str(id): version for id, version in provided if isinstance(version, str)}
    return NamedTarget(text_of(entry.get("format")), context)


def _profile(entry: dict[str, Any], base: str) -> Profile:
    def resolved(item: str) -> str:
        path = locate(item, base)
        return path if os.path.lexists(path) or "/" in item else item

    return Profile(
        text_of(entry.get("target")), tuple(map(resolved, _texts(entry.get("packages"))))
    )


def _references(manifest: Manifest, data: dict[str, Any], base: str) -> Iterator[Problem]:
    for index, source in enumerate(list_of(data.get("sources"))):
        if text_of(source) and not is_url(source) and not os.path.exists(locate(source, base)):
            message = f'there is no "{source}" beside this file; correct the path or remove it'
            yield problem(SOURCE_MISSING, message, manifest.place("sources", index))
    names = [str(name) for name in table_of(data.get("targets"))]
    for name, entry in table_of(data.get("profiles")).items():
        target = table_of(entry).get("target")
        if isinstance(target, str) and target not in names:
            advice = did_you_mean(target, names) or '; add it under "targets"'
            place = manifest.place("profiles", name, "target")
            yield problem(UNKNOWN_TARGET, f'there is no target "{target}"{advice}', place)


def remember_target(file: str, name: str, format: str, target: str) -> Edit:
    """The edit that adds or repoints a target. A path under the file's folder is relative."""
    base = os.path.dirname(file)
    if is_within(target, base):
        target = os.path.relpath(target, base).replace(os.sep, "/")

    def change(document: Document) -> Document:
        entry = {"path": target, "format": format}
        if document.has(("targets", name)):
            return document.set(("targets", name, "path"), target)
        if not document.get(("targets",)):
            return document.set(("targets",), {name: entry})
        return document.set(("targets", name), entry)

    return Edit(file, change)
