"""The ledger: what a target holds of ours, who owns each path, and what each one displaced."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from workbench.files.blob import Blob
from workbench.install import records
from workbench.install.content import Finder, Link, blob_of, row_of, text, texts
from workbench.install.names import recorded_path
from workbench.install.recorded import package_record, recorded_package
from workbench.model.collecting import collector_paused
from workbench.model.context import Context
from workbench.model.layout import Installed, Payload, Placement

VERSION = 1


class Entry(NamedTuple):
    installed: Installed
    carried: bool = False  # nested in another package, so it has no files of its own


class Claim(NamedTuple):
    """One path that we made what it is."""

    content: Blob | None  # what we wrote; None where we took a file away
    displaced: Blob | None  # what was there before any package of ours
    format: str
    owners: tuple[str, ...]


class Ledger(NamedTuple):
    entries: tuple[Entry, ...] = ()  # in load order
    claims: Mapping[str, Claim] = MappingProxyType({})
    folders: frozenset[str] = frozenset()  # those that we created
    game: str | None = None
    links: bool = True  # False once the disk has refused a symlink
    history: tuple[str, ...] = ()  # the titles of transactions that can be undone, oldest first
    transaction: str = ""  # random, so that no two commits look alike
    made_target: bool = False  # the first install created the target's folder

    def blobs(self) -> Iterator[Blob]:
        """All content that a later plan may need."""
        for entry in self.entries:
            payload = entry.installed.payload
            yield from (each.content for each in payload.files if each.content and not each.link)
            yield from payload.attachments.values()
        yield from (claim.displaced for claim in self.claims.values() if claim.displaced)

    def without_links(self) -> "Ledger":
        """The ledger as it is once every new symlink has become a copy."""
        entries = []
        for entry in self.entries:
            payload = entry.installed.payload
            if entry.installed.fresh:
                payload = payload._replace(
                    files=tuple(f._replace(link=False) for f in payload.files)
                )
            entries.append(entry._replace(installed=entry.installed._replace(payload=payload)))
        claims = {
            path: claim._replace(content=as_copy(claim.content))
            for path, claim in self.claims.items()
        }
        return self._replace(entries=tuple(entries), claims=claims, links=False)


def as_copy(blob: Blob | None) -> Blob | None:
    return (blob.content or blob) if isinstance(blob, Link) else blob


def laid(placement: Placement) -> Blob | None:
    """What a placement puts at its path."""
    content = placement.content
    if placement.link and content and content.disk_path:
        return Link(content.disk_path, content)
    return content


@collector_paused()
def encode_ledger(ledger: Ledger, context: Context, *, origins: bool = True) -> bytes:
    """Without `origins`, two ledgers differ only if what they installed does."""
    claims = {
        path: (row_of(content), row_of(displaced), format, owners)
        for path, (content, displaced, format, owners) in sorted(ledger.claims.items())
    }
    return records.encode(
        {
            "version": VERSION,
            "transaction": ledger.transaction,
            "history": ledger.history,
            "game": ledger.game,
            "links": ledger.links,
            "packages": [_entry_record(entry, context, origins) for entry in ledger.entries],
            "folders": sorted(ledger.folders),
            "paths": claims,
            **({"made_target": True} if ledger.made_target else {}),
        }
    )


def _entry_record(entry: Entry, context: Context, origins: bool) -> dict[str, Any]:
    payload = entry.installed.payload
    files = [
        (f.path, row_of(laid(f)), f.source, f.outside, f.note, f.package)[: 6 if origins else 2]
        for f in payload.files
    ]
    return {
        **package_record(entry.installed.package, context, origins=origins),
        "explicit": entry.installed.explicit,
        "carried": entry.carried,
        "clears": payload.clears,
        "facts": dict(payload.facts),
        "attachments": {name: row_of(blob) for name, blob in payload.attachments.items()},
        "files": files,
    }


@collector_paused()
def decode_ledger(data: bytes, file: str, find: Finder) -> Ledger:
    def build(document: Any) -> Ledger:
        claims = {
            recorded_path(path): Claim(
                blob_of(content, path, find),
                blob_of(displaced, path, find),
                text(format),
                texts(owners) or ("",),
            )
            for path, (content, displaced, format, owners) in document["paths"].items()
        }
        return Ledger(
            tuple(_entry(record, find) for record in document["packages"]),
            claims,
            frozenset(map(recorded_path, document["folders"])),
            None if document["game"] is None else text(document["game"]),
            bool(document["links"]),
            texts(document["history"]),
            text(document["transaction"]),
            document.get("made_target") is True,
        )

    return records.decode(data, file, VERSION, build)


def _entry(record: Any, find: Finder) -> Entry:
    def content(row: Any, label: str) -> Blob:
        blob = blob_of(row, label, find)
        if blob is None:
            raise ValueError(label)
        return blob

    files = tuple(
        Placement(
            text(path),
            content(row, path),
            None if source is None else text(source),
            outside=bool(outside),
            note=text(note),
            package=text(package),
        )
        for path, row, source, outside, note, package in record["files"]
    )
    attachments = {name: content(row, name) for name, row in record["attachments"].items()}
    payload = Payload(files, texts(record["clears"]), attachments, dict(record["facts"]))
    installed = Installed(recorded_package(record), payload, bool(record["explicit"]))
    return Entry(installed, bool(record["carried"]))
