"""A package as the ledger remembers it, once its manifests are out of reach."""

from collections.abc import Iterator
from typing import Any, get_args

from workbench.errors import Refusal
from workbench.files.tree import MemoryTree
from workbench.formats.registry import NAMES, relations_of
from workbench.install.content import text, texts
from workbench.model.context import Context
from workbench.model.package import Package
from workbench.model.relations import Dependency, Relations, Relationship, Remote
from workbench.versions import Dialect, Range, parse_range

_SERVICES = ("url", "github", "gamebanana", "nuget", "nexus")


def package_record(package: Package, context: Context, *, origins: bool) -> dict[str, Any]:
    relations = relations_of(package, context)
    return {
        "format": package.format,
        "id": package.id,
        "version": package.version,
        "version_known": package.version_known,
        "name": package.name,
        "origin": package.file if origins else "",
        "provides": package.provides,
        "remotes": _remote_records(package.remotes),
        "slot": relations.slot,
        "dependencies": [_dependency_record(each) for each in relations.dependencies],
        "bundled": [package_record(each, context, origins=origins) for each in relations.bundled],
    }


def recorded_package(record: Any) -> Package:
    relations = Relations(
        tuple(map(_dependency, record["dependencies"])),
        tuple(map(recorded_package, record["bundled"])),
        text(record["slot"]),
    )
    return Package(
        _one_of(record["format"], NAMES),
        text(record["id"]),
        text(record["version"]),
        text(record["name"]),
        MemoryTree(root=text(record["origin"])),
        provides=texts(record["provides"]),
        remotes=_remotes(record["remotes"]),
        version_known=bool(record["version_known"]),
        recorded=relations,
    )


def with_bundled(package: Package, context: Context) -> Iterator[Package]:
    """A package, and every package nested in it."""
    yield package
    for nested in relations_of(package, context).bundled:
        yield from with_bundled(nested, context)


def _dependency_record(dependency: Dependency) -> dict[str, Any]:
    wanted, pinned = dependency.range, dependency.pinned
    return {
        "id": dependency.id,
        "kind": dependency.kind,
        "range": [wanted.dialect, wanted.source] if wanted else None,
        "lookups": [pinned.id] if pinned and pinned.id != dependency.id else dependency.lookups,
        "fact": dependency.fact,
        "soft": dependency.soft,
        "unsure": dependency.unsure,
        "remotes": _remote_records(dependency.remotes),
        "note": dependency.note,
    }


def _dependency(record: Any) -> Dependency:
    return Dependency(
        text(record["id"]),
        _one_of(record["kind"], get_args(Relationship)),
        None if record["range"] is None else _range(*record["range"]),
        lookups=texts(record["lookups"]),
        fact=bool(record["fact"]),
        soft=bool(record["soft"]),
        unsure=bool(record["unsure"]),
        remotes=_remotes(record["remotes"]),
        note=text(record["note"]),
    )


def _range(dialect: Any, source: Any) -> Range:
    source = source if isinstance(source, str) else texts(source)
    try:
        return parse_range(_one_of(dialect, get_args(Dialect)), source)
    except Refusal as refusal:
        raise ValueError(source) from refusal


def _remote_records(remotes: tuple[Remote, ...]) -> list[Any]:
    return [[remote.service, dict(remote.details)] for remote in remotes]


def _remotes(records: Any) -> tuple[Remote, ...]:
    return tuple(Remote(_one_of(service, _SERVICES), dict(details)) for service, details in records)


def _one_of(value: Any, choices: tuple[str, ...]) -> Any:
    if value not in choices:
        raise ValueError(value)
    return value
