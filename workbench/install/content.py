"""What a path holds, as our records name it: bytes by their hash, or a symlink by its text."""

import os
import re
from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple

from workbench.files.blob import Blob, BytesBlob

_SHA256 = re.compile(r"[0-9a-f]{64}")

Row = tuple[str, int, int, str | None]  # hash, size, permission bits or 0, a symlink's text


class Link(BytesBlob):
    """A symlink itself, rather than what it leads to."""

    def __init__(self, to: str, content: Blob | None = None) -> None:
        super().__init__(os.fsencode(to), to)
        self.to = to
        self.content = content  # to copy instead, where the disk refuses symlinks


class Stored(Blob):
    """Content that a record names. It is looked for only when somebody reads it."""

    def __init__(self, sha256: str, size: int, mode: int, label: str, find: "Finder") -> None:
        self._sha256, self.size, self.mode, self.label = sha256, size, mode, label
        self.executable = bool(mode & 0o100)
        self._find = find

    def found(self) -> Blob:
        return self._find(self)

    def open(self) -> IO[bytes]:
        return self.found().open()

    def chunks(self) -> Iterator[bytes]:
        return self.found().chunks()


Finder = Callable[[Stored], Blob]


class Step(NamedTuple):
    """One path going from one content to another. None is no file."""

    path: str
    before: Blob | None
    after: Blob | None
    package: str


def same(first: Blob | None, second: Blob | None) -> bool:
    if first is None or second is None:
        return first is second
    return isinstance(first, Link) == isinstance(second, Link) and first.same_as(second)


def row_of(blob: Blob | None) -> Row | None:
    if blob is None:
        return None
    if isinstance(blob, Link):
        return ("", 0, 0, blob.to)
    return (blob.sha256(), blob.size, blob.mode or (0o755 if blob.executable else 0), None)


def blob_of(row: Any, label: str, find: Finder) -> Blob | None:
    """Read a row back. Like every reader of records, it raises ValueError or TypeError on junk."""
    if row is None:
        return None
    sha256, size, mode, link = row
    if link is not None:
        if not text(link) or "\0" in link:
            raise ValueError(link)
        return Link(link)
    if type(size) is not int or size < 0:
        raise ValueError(size)
    return Stored(hash_text(sha256), size, mode & 0o777, label, find)


def hash_text(value: Any) -> str:
    """A hash is also a backup's file name, so nothing else may pass for one."""
    if not _SHA256.fullmatch(value):
        raise ValueError(value)
    return str(value)


def text(value: Any) -> str:
    if type(value) is not str:
        raise TypeError(value)
    return value


def texts(values: Any) -> tuple[str, ...]:
    if type(values) is not list:
        raise TypeError(values)
    return tuple(map(text, values))
