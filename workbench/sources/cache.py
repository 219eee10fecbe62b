"""Keeps verified downloads by the hash of their content, and what each was asked for as.

content/<sha256>/<name> is a download, and known/<hash of a key>/<sha256> says that it answers
to that key. Each appears by one rename and is never edited, so processes need no lock, and
whatever is damaged is simply not there.
"""

import json
import os
import re
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from workbench.errors import Refusal
from workbench.files.access import UNWRITABLE, cause, read_file, write_file
from workbench.files.blob import FileBlob
from workbench.files.homes import home
from workbench.files.paths import name_fault
from workbench.limits import MIB

_LAYOUT = "downloads-1"  # another layout gets another folder, so versions can share a machine
_ABANDONED_SECONDS = 24 * 3600


class Record(NamedTuple):
    sha256: str
    origin: str
    version: str = ""


def folder_for(kind: str, key: object) -> str:
    import hashlib

    text = json.dumps(key, sort_keys=True, default=str)
    return home("cache", _LAYOUT, kind, hashlib.sha256(text.encode()).hexdigest()[:32])


def stored(sha256: str, endings: tuple[str, ...] = ("",)) -> FileBlob | None:
    """The content with this hash, if it is here and still has it."""
    if re.fullmatch("[0-9a-f]{64}", sha256):
        for path in _files_in(home("cache", _LAYOUT, "content", sha256)):
            with suppress(Refusal):
                blob = FileBlob(path)
                if path.lower().endswith(endings) and blob.sha256() == sha256:
                    return blob
    return None


def recall(key: object) -> list[Record]:
    """What was downloaded under a key, the most recent first."""
    found = []
    for path in _files_in(folder_for("known", key)):
        with suppress(Refusal, OSError, ValueError, TypeError, RecursionError):
            record = Record(**json.loads(read_file(path, MIB)))
            if all(isinstance(part, str) for part in record):
                found.append((os.stat(path).st_mtime_ns, record))
    return [record for _, record in sorted(found, reverse=True)]


def keep(path: str, record: Record, keys: Iterable[object]) -> str:
    """Move a verified file out of its scratch folder into the cache, and say where it is."""
    folder = home("cache", _LAYOUT, "content", record.sha256)
    kept = os.path.join(folder, os.path.basename(path))
    os.makedirs(folder, exist_ok=True)
    os.replace(path, kept)
    note = json.dumps(record._asdict()).encode()
    for key in keys:
        write_file(os.path.join(folder_for("known", key), record.sha256), note)
    return kept


@contextmanager
def scratch() -> Iterator[str]:
    """A folder for what is not verified yet. It is gone afterwards, whatever happens."""
    import shutil

    parent = home("cache", _LAYOUT, "incoming")
    for left in _files_in(parent):
        with suppress(OSError):
            if time.time() - os.stat(left).st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(left)
    folder = os.path.join(parent, os.urandom(8).hex())
    try:
        os.makedirs(folder)
        yield folder
    except OSError as error:
        message = f"cannot write to the cache in {home('cache')}: {cause(error)}"
        raise Refusal(UNWRITABLE, message) from error
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def file_name(name: str) -> str:
    """A name that every system accepts, as near to somebody else's as that allows."""
    name = re.sub(r"[^A-Za-z0-9._+-]", "_", name)[-80:].strip(".") or "download"
    return f"_{name}" if name_fault(name) else name


def _files_in(folder: str) -> list[str]:
    try:
        return [os.path.join(folder, name) for name in sorted(os.listdir(folder))]
    except OSError:
        return []
