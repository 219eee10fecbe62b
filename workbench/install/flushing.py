"""Makes many files durable at once, while other work goes on, where the system can."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from threading import Thread


class Flusher:
    """Linux's syncfs, which flushes one disk. The standard library does not wrap it."""

    def __init__(self, folder: str, syncfs: Callable[[int], int]) -> None:
        self._folder, self._syncfs = folder, syncfs
        self._early: Thread | None = None
        self._failure: OSError | None = None

    def begin(self) -> None:
        early = Thread(target=self._flush, daemon=True)
        with suppress(RuntimeError):  # no thread to be had; `finish` does all the work
            early.start()
            self._early = early

    def finish(self) -> None:
        self._flush()
        if self._early:
            self._early.join()
        if self._failure:
            raise self._failure

    def _flush(self) -> None:
        # A write error is reported only once, so an early flush has to remember it.
        try:
            descriptor = os.open(self._folder, os.O_RDONLY)
            try:
                if number := self._syncfs(descriptor):
                    raise OSError(number, os.strerror(number), self._folder)
            finally:
                os.close(descriptor)
        except OSError as error:
            self._failure = error


def flusher(folder: str) -> Flusher | None:
    syncfs = _syncfs() if sys.platform == "linux" else None
    return Flusher(folder, syncfs) if syncfs else None


@cache
def _syncfs() -> Callable[[int], int] | None:
    """The call, giving its error number or 0."""
    try:
        import ctypes

        call = ctypes.CDLL(None, use_errno=True).syncfs
    except (ImportError, OSError, AttributeError):
        return None
    return lambda descriptor: ctypes.get_errno() if call(descriptor) else 0
