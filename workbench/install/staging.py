"""Writes a transaction's new content beside the records, where it changes nothing yet."""

import os
from collections.abc import Callable, Iterable
from hashlib import sha256

from workbench.errors import CANCELLED, Code, Refusal
from workbench.files.access import sync_folder
from workbench.files.blob import Blob, FileBlob, stamp
from workbench.install.content import Link, Stored
from workbench.install.flushing import flusher
from workbench.install.records import Records
from workbench.limits import MIB
from workbench.model.wording import sized

TARGET_MOVED = Code("target-moved", "error", "The target or a source changed after planning.")
DISK_FULL = Code("disk-full", "error", "The target's disk has too little free space.")

_BINARY = getattr(os, "O_BINARY", 0)
_CREATE = os.O_WRONLY | os.O_CREAT | os.O_EXCL | _BINARY
_READ = os.O_RDONLY | getattr(os, "O_NONBLOCK", 0) | _BINARY
_REPORTS = 200  # finer than any progress bar
_MANY_FILES = 32  # from here on, one flush of the whole disk beats a flush for each file


def moved(what: str, file: str | None = None) -> Refusal:
    message = f"{what} has changed since the plan was made, so nothing was done; plan again"
    return Refusal(TARGET_MOVED, message, file)


def file_moved(file: str) -> Refusal:
    return moved(os.path.basename(file), file)


class Staging:
    """Also counts progress, and notices when the user cancels."""

    def __init__(
        self,
        records: Records,
        total: int,
        progress: Callable[[int, int, str], None] | None = None,
        cancelled: Callable[[], bool] | None = None,
    ) -> None:
        self.records = records
        self.kept: set[str] = set()
        self._done, self._total, self._progress, self._cancelled = 0, total, progress, cancelled
        self._flusher = flusher(records.root) if total >= _MANY_FILES else None
        for part in ("new", "old", "keep"):
            os.makedirs(records.staged(part), exist_ok=True)

    def advance(self, what: str, count: int = 1) -> None:
        self._done += count
        if self._progress and (count != 1 or self._done % (self._total // _REPORTS or 1) == 0):
            self._progress(min(self._done, self._total), self._total, what)
        if self._cancelled and self._cancelled():
            raise Refusal(CANCELLED, "cancelled; the target is as it was")

    def need_room(self, size: int) -> None:
        import shutil

        free = shutil.disk_usage(self.records.root).free
        if size > free:
            message = f"the disk has {sized(free)} free; make room for {sized(size - free)} more"
            raise Refusal(DISK_FULL, message, self.records.base)

    def write(self, path: str, blob: Blob, mode: int = 0, *, durable: bool = True) -> None:
        """Copy content, hashing it on the way, and refuse it if it is not what was planned."""
        out = os.open(path, _CREATE, 0o777 if blob.executable else 0o666)
        try:
            if type(blob) is FileBlob and blob.size < MIB:
                data = _read_unmoved(blob)
                _write_all(out, data)
                digest = sha256(data).hexdigest()
            else:
                digest = self._stream(out, blob)
            if not blob.confirm(digest):
                raise file_moved(blob.label)
            if durable and not self._flusher:
                os.fsync(out)
        finally:
            os.close(out)
        if mode:
            _try_chmod(path, mode)

    def write_record(self, name: str, data: bytes) -> None:
        out = os.open(self.records.staged(name), _CREATE, 0o666)
        try:
            _write_all(out, data)
            os.fsync(out)
        finally:
            os.close(out)

    def keep(self, blobs: Iterable[Blob]) -> None:
        """Have content join the backups when the transaction commits."""
        for blob in blobs:
            if blob.moved():
                raise file_moved(blob.label)
            name = blob.sha256()
            if isinstance(blob, Link) or name in self.kept or self.records.backup(name):
                continue
            if isinstance(blob, Stored):
                try:
                    blob.found()
                except Refusal:  # lost before this transaction, which does not need it
                    continue
            self.write(self.records.staged("keep", name), blob)
            self.kept.add(name)

    def start_flushing(self) -> None:
        """Let the disk catch up while there is other work to do."""
        if self._flusher:
            self._flusher.begin()

    def flush(self, folders: Iterable[str]) -> None:
        """Make all that was written or renamed in these folders durable."""
        if self._flusher:
            self._flusher.finish()
        else:
            for folder in folders:
                sync_folder(folder)

    def _stream(self, out: int, blob: Blob) -> str:
        hasher, size = sha256(), 0
        try:
            for chunk in blob.chunks():
                hasher.update(chunk)
                _write_all(out, chunk)
                size += len(chunk)
                if size > blob.size:
                    break
                if len(chunk) == MIB:
                    self.advance(os.path.basename(blob.label), 0)
        except Refusal as refusal:
            if refusal.code is CANCELLED or not blob.moved():
                raise
        if size != blob.size or blob.moved():
            raise file_moved(blob.label)
        return hasher.hexdigest()


def _read_unmoved(blob: FileBlob) -> bytes:
    """A small file in four system calls; with thousands of them, the layers would cost more."""
    try:
        source = os.open(blob.label, _READ)
        try:
            data = os.read(source, blob.size + 1)
            if len(data) == blob.size and stamp(os.fstat(source)) == blob.stamp:
                return data
        finally:
            os.close(source)
    except OSError:
        pass
    if not blob.moved():
        data = blob.read()
        if not blob.moved():
            return data
    raise file_moved(blob.label)


def _write_all(out: int, data: bytes) -> None:
    done = os.write(out, data)
    while done < len(data):
        done += os.write(out, data[done:])


def _try_chmod(path: str, mode: int) -> None:
    try:
        os.chmod(path, mode)
    except PermissionError:  # FAT has no modes
        return
