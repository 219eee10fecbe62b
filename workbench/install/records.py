"""The folder that holds one target's ledger, journal, history and backups."""

import json
import os
from collections.abc import Callable
from typing import Any, TypeVar

from workbench.errors import Code, Refusal
from workbench.files.access import read_file
from workbench.files.blob import Blob, FileBlob
from workbench.files.paths import UNSAFE_PATH
from workbench.limits import MIB

RECORD_DAMAGED = Code("record-damaged", "error", "A target's ledger or journal cannot be read.")
RECORD_NEWER = Code("record-newer", "error", "A newer upsm-tui wrote a target's ledger or journal.")

_RECORD_BYTES = 1024 * MIB
_PARTS = ("ledger.json", "journal.json", "lock", "history", "backups", "rescued", "staging")
_STAGED = ("new", "old", "keep")

T = TypeVar("T")


class Records:
    def __init__(self, base: str, *names: str) -> None:
        """The folder `names` under `base`. Symlinks are refused below `base`, not above."""
        self.base = base
        self.root = os.path.join(base, *names)
        self._levels = [os.path.join(base, *names[: n + 1]) for n in range(len(names))]
        self.ledger = self.path("ledger.json")
        self.journal = self.path("journal.json")

    def path(self, *names: str) -> str:
        return os.path.join(self.root, *names)

    def staged(self, *names: str) -> str:
        return self.path("staging", *names)

    def history(self, number: int) -> str:
        return self.path("history", f"{number}.json")

    def backup(self, sha256: str) -> Blob | None:
        path = self.path("backups", sha256)
        return FileBlob(path) if os.path.isfile(path) and not os.path.islink(path) else None

    def refuse_links(self) -> None:
        """A target may come from a stranger, with records that lead somewhere else."""
        for path in (*self._levels, *map(self.path, _PARTS), *map(self.staged, _STAGED)):
            if os.path.islink(path) or (os.name == "nt" and _is_junction(path)):
                message = "this is a symlink, where our own records should be; move it away"
                raise Refusal(UNSAFE_PATH, message, path)


def _is_junction(path: str) -> bool:
    folder, name = os.path.split(path)
    return os.path.realpath(path) != os.path.join(os.path.realpath(folder), name)


def read_record(path: str) -> bytes | None:
    try:
        return read_file(path, _RECORD_BYTES)
    except Refusal as refusal:
        if isinstance(refusal.__cause__, FileNotFoundError | NotADirectoryError):
            return None
        raise


def encode(document: dict[str, Any]) -> bytes:
    return json.dumps(document, separators=(",", ":"), check_circular=False).encode() + b"\n"


def decode(data: bytes, path: str, newest: int, build: Callable[[Any], T]) -> T:
    """Parse a record whose format is at most `newest`, and hand it to `build`."""
    try:
        document = json.loads(data)
        version = document["version"]
        if type(version) is not int or version < 1:
            raise ValueError(version)
        if version > newest:
            message = (
                f"a newer upsm-tui wrote this file (format {version}; this one reads up to "
                f"{newest}), so it is left untouched; upgrade upsm-tui"
            )
            raise Refusal(RECORD_NEWER, message, path)
        return build(document)
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        raise damaged(path) from error


def damaged(path: str) -> Refusal:
    message = (
        "this record is damaged, so it and the target are left untouched; put back a good "
        "copy, or move its folder away to treat every installed mod as unmanaged"
    )
    return Refusal(RECORD_DAMAGED, message, path)
