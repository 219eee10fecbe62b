"""One writer at a time for each target."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from filelock import FileLock, Timeout

from workbench.errors import CANCELLED, Code, Refusal
from workbench.install.records import Records

TARGET_BUSY = Code("target-busy", "error", "Another upsm-tui is changing the target.")

PATIENCE_SECONDS = 30.0


@contextmanager
def locked(records: Records, cancelled: Callable[[], bool] | None = None) -> Iterator[None]:
    """The system drops the lock if we die. A target with no ledger is left with no trace of it."""
    records.refuse_links()
    existing = records.base
    while not os.path.exists(existing) and existing != os.path.dirname(existing):
        existing = os.path.dirname(existing)
    lock = FileLock(records.path("lock"))
    try:
        _acquire(lock, records, cancelled)
        try:
            yield
        finally:
            unused = not os.path.lexists(records.ledger) and not os.path.lexists(records.journal)
            if unused:
                # Unlinked while held: whoever has it open sees that it is gone, and starts again.
                with suppress(OSError):
                    os.unlink(lock.lock_file)
            lock.release()
    finally:
        _drop_empty(records, existing)


def _acquire(lock: FileLock, records: Records, cancelled: Callable[[], bool] | None) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        with suppress(Timeout, FileNotFoundError):
            os.makedirs(records.root, exist_ok=True)
            lock.acquire(timeout=0)
            return
        if cancelled and cancelled():
            raise Refusal(CANCELLED, "cancelled; the target is as it was")
        if time.monotonic() > deadline:
            message = "another upsm-tui is changing this target; try again when it has finished"
            raise Refusal(TARGET_BUSY, message, records.base)
        time.sleep(0.05)


def _drop_empty(records: Records, existing: str) -> None:
    for name in ("history", "backups") if not os.path.lexists(records.path("lock")) else ():
        with suppress(OSError):
            os.rmdir(records.path(name))
    folder = records.root
    with suppress(OSError):
        while folder != existing:
            os.rmdir(folder)
            folder = os.path.dirname(folder)
