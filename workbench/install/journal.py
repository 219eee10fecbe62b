"""The journal: one transaction, written down before it starts and kept afterwards as history."""

from typing import Any, NamedTuple

from workbench.install import records
from workbench.install.content import Finder, Step, blob_of, hash_text, row_of, text
from workbench.install.names import recorded_path

VERSION = 1


class Journal(NamedTuple):
    title: str
    number: int  # its place in the history, or that of the transaction that it undoes
    undoes: bool
    steps: tuple[Step, ...]
    made: tuple[str, ...]  # folders, parents first
    emptied: tuple[str, ...]  # folders that go, children first
    ledger_before: str | None  # hashes; None is no ledger
    ledger_after: str | None
    backups: tuple[str, ...]  # those that it adds, or for an undo those that it drops
    image_before: str | None = None  # fingerprints
    image_after: str | None = None


def encode_journal(journal: Journal) -> bytes:
    steps = [
        (path, row_of(before), row_of(after), package)
        for path, before, after, package in journal.steps
    ]
    return records.encode({"version": VERSION, **journal._asdict(), "steps": steps})


def read_journal(file: str, find: Finder) -> Journal | None:
    def build(document: Any) -> Journal:
        def optional_hash(key: str) -> str | None:
            return None if document[key] is None else hash_text(document[key])

        if type(document["number"]) is not int:
            raise TypeError(document["number"])
        steps = tuple(
            Step(recorded_path(path), blob_of(old, path, find), blob_of(new, path, find), text(id))
            for path, old, new, id in document["steps"]
        )
        return Journal(
            text(document["title"]),
            document["number"],
            bool(document["undoes"]),
            steps,
            tuple(map(recorded_path, document["made"])),
            tuple(map(recorded_path, document["emptied"])),
            optional_hash("ledger_before"),
            optional_hash("ledger_after"),
            tuple(map(hash_text, document["backups"])),
            optional_hash("image_before"),
            optional_hash("image_after"),
        )

    data = records.read_record(file)
    return None if data is None else records.decode(data, file, VERSION, build)
