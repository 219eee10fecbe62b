"""Reads regular files within a limit, and replaces files atomically."""

import os
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from workbench.errors import Code, Refusal
from workbench.limits import MIB, TOO_LARGE

UNREADABLE = Code("unreadable", "error", "A file or folder cannot be read.")
UNWRITABLE = Code("unwritable", "error", "A file or folder cannot be written.")

# Opening a pipe without O_NONBLOCK waits for a writer, perhaps for ever.
_READ = os.O_RDONLY | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_BINARY", 0)


def cause(error: Exception) -> str:
    """The system's reason for a failure, in the form that our messages use."""
    text = getattr(error, "strerror", None) or str(error) or type(error).__name__
    return text[0].lower() + text[1:]


def unreadable(error: Exception, file: str) -> Refusal:
    return Refusal(UNREADABLE, f"cannot read this file: {cause(error)}", file)


def too_large(size: int, limit: int, file: str) -> Refusal:
    message = f"this file holds {size / MIB:,.1f} MiB, and the limit is {limit / MIB:,.0f} MiB"
    return Refusal(TOO_LARGE, message, file)


def _open(path: str) -> tuple[int, int]:
    try:
        descriptor = os.open(path, _READ)
    except (OSError, ValueError) as error:
        raise unreadable(error, path) from error
    status = os.fstat(descriptor)
    if not stat.S_ISREG(status.st_mode):
        os.close(descriptor)
        what = "a folder" if stat.S_ISDIR(status.st_mode) else "a pipe or a device"
        raise Refusal(UNREADABLE, f"this is {what}, where a file should be", path)
    return descriptor, status.st_size


def open_file(path: str) -> BinaryIO:
    return os.fdopen(_open(path)[0], "rb")


def read_file(path: str, limit: int) -> bytes:
    descriptor, size = _open(path)
    try:
        if size > limit:
            raise too_large(size, limit, path)
        data = os.read(descriptor, size)
        while len(data) < size and (more := os.read(descriptor, size - len(data))):
            data += more
        return data
    except OSError as error:
        raise unreadable(error, path) from error
    finally:
        os.close(descriptor)


def sync_folder(path: str) -> None:
    """Make renames in a folder durable, where the system can: Windows cannot open a folder."""
    with suppress(OSError):
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def replacing(path: str, *, private: bool = False) -> Iterator[BinaryIO]:
    """Write a file that appears whole or not at all, keeping its mode and following a symlink."""
    real = os.path.realpath(path)
    folder = os.path.dirname(real)
    temporary = os.path.join(folder, f".upsm-tui-{os.urandom(6).hex()}.tmp")
    try:
        try:
            old = os.stat(real)
        except FileNotFoundError:
            old = None
            os.makedirs(folder, exist_ok=True)
        if old and not stat.S_ISREG(old.st_mode):
            raise Refusal(UNWRITABLE, "this is not a regular file, so it is left alone", path)
        if old and not os.access(real, os.W_OK):
            raise Refusal(UNWRITABLE, "this file is read-only; make it writable first", path)
        mode = 0o600 if private or old else 0o666
        with open(temporary, "x+b", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if old:
            if hasattr(os, "chown"):
                with suppress(OSError):
                    os.chown(temporary, old.st_uid, old.st_gid)
            os.chmod(temporary, stat.S_IMODE(old.st_mode))
        _replace(temporary, real)
        sync_folder(folder)
    except OSError as error:
        raise Refusal(UNWRITABLE, f"cannot write this file: {cause(error)}", path) from error
    finally:
        with suppress(OSError):
            os.unlink(temporary)


def _replace(source: str, destination: str) -> None:
    """Windows refuses while a reader has the file open: another thread, or a virus scanner."""
    for pause in (0.02, 0.05, 0.1, 0.3):
        try:
            return os.replace(source, destination)
        except PermissionError as error:
            if getattr(error, "winerror", None) is None:
                raise
            time.sleep(pause)
    return os.replace(source, destination)


def write_file(path: str, data: bytes, *, private: bool = False) -> None:
    with replacing(path, private=private) as file:
        file.write(data)
