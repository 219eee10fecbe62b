"""upsm.lock: what each profile came to, so that another machine can build the same."""

import hashlib
import json
import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from workbench.documents import load
from workbench.errors import Code, Refusal
from workbench.files.access import read_file
from workbench.formats.registry import NAMES
from workbench.limits import MANIFEST_BYTES
from workbench.model.layout import Payload
from workbench.model.problem import Problem, problem

FILE_NAME = "upsm.lock"
VERSION = 1

NEWER_LOCK = Code("newer-lock", "error", "upsm.lock is from a later upsm-tui.")
DAMAGED_LOCK = Code("damaged-lock", "error", "upsm.lock cannot be understood.")
LOCK_MISMATCH = Code("lock-mismatch", "error", "A package is not the one that upsm.lock records.")


class Entry(NamedTuple):
    format: str
    id: str
    version: str
    origin: str  # an address, or a path from the lock's folder; "" if only the target has it
    sha256: str  # of what it installs: see `fingerprint`
    download: str = ""  # the SHA-256 of the archive at that address


class Locked(NamedTuple):
    asked: tuple[str, ...]  # the profile's list, with paths from the lock's folder
    packages: tuple[Entry, ...]  # in load order


class Lock(NamedTuple):
    file: str
    profiles: Mapping[str, Locked] = {}

    def relative(self, path: str) -> str:
        try:
            return os.path.relpath(path, os.path.dirname(self.file)).replace(os.sep, "/")
        except ValueError:  # on another of Windows' drives
            return path

    def to_bytes(self) -> bytes:
        profiles = {
            name: {"asked": locked.asked, "packages": [_written(one) for one in locked.packages]}
            for name, locked in sorted(self.profiles.items())
        }
        return (json.dumps({"version": VERSION, "profiles": profiles}, indent=2) + "\n").encode()


def read_lock(folder: str) -> Lock:
    """An absent lock is empty. One that is newer or damaged is refused, and so never rewritten."""
    file = os.path.join(folder, FILE_NAME)
    if not os.path.lexists(file):
        return Lock(file)
    document = load(read_file(file, MANIFEST_BYTES), "json")
    data: Any = document.value
    try:
        if type(data["version"]) is not int or data["version"] < 1:
            raise TypeError
        if data["version"] > VERSION:
            message = (
                f"this file has format version {data['version']}, and this upsm-tui reads "
                f"{VERSION}; upgrade upsm-tui"
            )
            raise Refusal(NEWER_LOCK, message, file, *document.place(("version",)))
        return Lock(file, {name: _locked(one) for name, one in data["profiles"].items()})
    except (KeyError, TypeError, AttributeError) as error:
        message = (
            "this file is damaged, and is left as it is; restore it from version control, "
            "or delete it and sync again"
        )
        at = (document.error.line, document.error.column) if document.error else ()
        raise Refusal(DAMAGED_LOCK, message, file, *at) from error


def fingerprint(payload: Payload) -> str | None:
    """One hash of all that a package installs, the same from a folder, an archive or the ledger.

    None while one of its files can only be foreseen.
    """
    files = sorted((one.path, one.content.sha256()) for one in payload.files if one.content)
    if len(files) != len(payload.files):
        return None
    attachments = sorted((name, blob.sha256()) for name, blob in payload.attachments.items())
    text = json.dumps([files, attachments, dict(payload.facts)], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def departures(
    lock: Lock,
    recorded: Sequence[Entry],
    planned: Sequence[Entry],
    *,
    exact: bool,
    own: Collection[Entry],
) -> Iterator[Problem]:
    """How a plan differs from the lock, where that matters.

    Unless it must be `exact`, only other content under the same version does, and not even that
    in `own` packages: those that the profile names by path, which their author goes on editing.
    """
    before = {entry[:3]: entry for entry in recorded}
    for entry in planned:
        title, old = f"{entry.id} {entry.version}".strip(), before.pop(entry[:3], None)
        if old is None and exact:
            message = f"{title} is not in the lock; sync without --locked to take it"
            yield problem(LOCK_MISMATCH, message, lock.file)
        elif old and entry.sha256 not in ("", old.sha256) and (exact or entry not in own):
            message = (
                f"{title} has other content than when it was locked; if you trust the change, "
                "sync with --update"
            )
            grave = exact or bool(old.download)
            yield problem(LOCK_MISMATCH, message, lock.file, severity=None if grave else "warning")
    for old in before.values() if exact else ():
        message = f"the lock has {old.id} {old.version}, which this sync would not install"
        yield problem(LOCK_MISMATCH, f"{message}; sync without --locked", lock.file)


def _written(entry: Entry) -> dict[str, str]:
    return {name: text for name, text in entry._asdict().items() if text or name != "download"}


def _locked(data: Any) -> Locked:
    entries = [Entry(**one) for one in data["packages"]]
    texts = [*data["asked"], *(value for entry in entries for value in entry)]
    if not isinstance(data["asked"], list) or not all(isinstance(text, str) for text in texts):
        raise TypeError
    if any(entry.format not in NAMES for entry in entries):
        raise TypeError
    return Locked(tuple(data["asked"]), tuple(entries))
