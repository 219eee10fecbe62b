"""A file's content, read only when it is needed."""

import io
import os
import time
from abc import abstractmethod
from collections.abc import Iterator
from functools import lru_cache
from typing import IO

from workbench.files.access import open_file, too_large, unreadable
from workbench.limits import MIB, PATCH_BYTES

_TICK_NS = 20_000_000
_COARSE_NS = 2_000_000_000  # FAT's


class Blob:
    # Abstract to mypy alone: with ABC's metaclass, isinstance would cost several times as much.
    size: int
    label: str  # where it comes from, for messages
    disk_path: str | None = None  # set where the content is a whole file on this machine
    executable: bool = False
    mode: int = 0  # permission bits, where it has any
    _sha256: str | None = None

    @abstractmethod
    def open(self) -> IO[bytes]: ...

    def chunks(self) -> Iterator[bytes]:
        """Stream the content; a failure to read is a Refusal."""
        try:
            with self.open() as file:
                while chunk := file.read(MIB):
                    yield chunk
        except OSError as error:
            raise unreadable(error, self.label) from error

    def read(self, limit: int = PATCH_BYTES) -> bytes:
        if self.size > limit:
            raise too_large(self.size, limit, self.label)
        return b"".join(self.chunks())

    def digest(self, algorithm: str) -> str:
        import hashlib

        hasher = hashlib.new(algorithm, usedforsecurity=False)
        for chunk in self.chunks():
            hasher.update(chunk)
        return hasher.hexdigest()

    def sha256(self) -> str:
        if self._sha256 is None:
            self._sha256 = self.digest("sha256")
        return self._sha256

    def same_as(self, other: "Blob") -> bool:
        return self is other or (self.size == other.size and self.sha256() == other.sha256())

    def pin(self) -> None:
        """Make sure that a change from now on is noticed, by `moved` or by `confirm`."""

    def moved(self) -> bool:
        """Whether the file behind it has changed since this was made."""
        return False

    def confirm(self, sha256: str) -> bool:
        """Take the hash of what was just read, and say whether it fits what was known."""
        self._sha256 = self._sha256 or sha256
        return self._sha256 == sha256


class BytesBlob(Blob):
    def __init__(self, data: bytes, label: str = "") -> None:
        self.data = data
        self.size = len(data)
        self.label = label

    def open(self) -> IO[bytes]:
        return io.BytesIO(self.data)


class FileBlob(Blob):
    def __init__(self, path: str, status: os.stat_result | None = None) -> None:
        try:
            status = status or os.stat(path)
        except (OSError, ValueError) as error:
            raise unreadable(error, path) from error
        self.label = self.disk_path = path
        self.size = status.st_size
        self.executable = bool(status.st_mode & 0o100)
        self.mode = status.st_mode & 0o777
        self.stamp = stamp(status)
        # Written within one tick of the disk's clock, so the next write may leave the same stamp.
        written = status.st_mtime_ns
        self.hasty = abs(time.time_ns() - written) < (_TICK_NS if written % 10**7 else _COARSE_NS)

    def open(self) -> IO[bytes]:
        return open_file(self.label)

    def pin(self) -> None:
        if self.hasty:
            self.sha256()

    def moved(self) -> bool:
        try:
            return stamp(os.stat(self.label)) != self.stamp
        except OSError:
            return True

    def digest(self, algorithm: str) -> str:
        # The preview plans again at every keystroke; files must not be read again.
        if self.hasty:
            return super().digest(algorithm)
        known = _digests(self.label, self.stamp)
        if algorithm not in known:
            known[algorithm] = super().digest(algorithm)
        return known[algorithm]


def stamp(status: os.stat_result) -> tuple[int, ...]:
    """What changes whenever a file's content does."""
    return (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@lru_cache(maxsize=65536)
def _digests(path: str, when: tuple[int, ...]) -> dict[str, str]:
    return {}
