"""Changes a device. Backups come to this computer first, so any step can be reversed from here."""

import os
import shutil
from collections.abc import Iterable, Mapping, Sequence

from workbench.errors import Refusal
from workbench.files.blob import Blob
from workbench.files.paths import join
from workbench.install.journal import Journal
from workbench.install.names import parent
from workbench.install.plan import Work
from workbench.install.records import Records
from workbench.install.sites.adb import DEVICE_FAILED, Adb, quoted
from workbench.install.sites.device import DeviceBlob, fetched, hashes_on
from workbench.install.sites.mover import Mover
from workbench.install.sites.site import Site
from workbench.install.staging import Staging, moved
from workbench.limits import MIB

_INBOX = "data/local/tmp/upsm-tui"
_PART = ".upsm-tui-part"
_PUSH_BYTES = 16 * MIB  # between two reports of progress


class DeviceMover(Mover):
    def __init__(self, adb: Adb, records: Records) -> None:
        super().__init__(records)
        self._adb = adb

    def stage(self, work: Work, staging: Staging) -> None:
        steps = work.steps
        staging.need_room(sum(b.size for step in steps for b in (step.before, step.after) if b))
        self.check(work, Site())
        # Also for an undo, which keeps no backups: they are what a rollback would put back.
        staging.keep(fetched([s.before for s in steps if isinstance(s.before, DeviceBlob)]))
        self.tidy()
        batch: list[Blob] = []
        size = 0
        for step in steps:
            if step.after:
                batch.append(step.after)
                size += step.after.size
            if batch and (size >= _PUSH_BYTES or step is steps[-1]):
                self._push(batch, staging)
                staging.advance(step.path, len(batch))
                batch, size = [], 0

    def check(self, work: Work, planned: Site) -> None:
        size = sum(step.before.size for step in work.steps if step.before)
        found = hashes_on(self._adb, [step.path for step in work.steps], size)
        for step, now in zip(work.steps, found, strict=True):
            if now != _hash(step.before):
                raise moved(step.path)

    def swap(self, journal: Journal, staging: Staging) -> None:
        self._place({step.path: step.after for step in journal.steps}, journal.emptied)

    def swap_back(self, journal: Journal) -> None:
        steps = journal.steps
        size = sum(blob.size for step in steps for blob in (step.before, step.after) if blob)
        found = hashes_on(self._adb, [step.path for step in steps], size)
        wrong: dict[str, Blob | None] = {}
        for step, now in zip(steps, found, strict=True):
            if now == _hash(step.before):
                continue
            if now not in (None, _hash(step.after)):
                self._rescue(step.path, size)
            wrong[step.path] = step.before
        self.tidy()
        self._push([blob for blob in wrong.values() if blob], Staging(self.records, 1))
        parts = {join(parent(step.path), _PART): None for step in steps if step.after}
        self._place({**parts, **wrong}, journal.made[::-1], journal.emptied)

    def tidy(self) -> None:
        self._adb.shell([f"rm -rf {quoted(_INBOX)}"], "clear its temporary files")

    def _push(self, blobs: Sequence[Blob], staging: Staging) -> None:
        """Send content to the inbox, named by its hash, and check that it arrived whole."""
        # adb puts a folder into an existing one, under its own name.
        outbox = self.records.staged("new", _INBOX.rpartition("/")[2])
        shutil.rmtree(outbox, ignore_errors=True)
        os.mkdir(outbox)
        for blob in blobs:
            staging.write(part := os.path.join(outbox, "part"), blob, durable=False)
            os.replace(part, os.path.join(outbox, blob.sha256()))
        names, size = sorted({blob.sha256() for blob in blobs}), sum(blob.size for blob in blobs)
        if names:
            self._adb.push(outbox, parent(_INBOX), size)
            if hashes_on(self._adb, [join(_INBOX, name) for name in names], size) != [*names]:
                message = f"files arrived damaged on {self._adb.serial}; check its free space"
                raise Refusal(DEVICE_FAILED, message)

    def _place(
        self, files: Mapping[str, Blob | None], emptied: Iterable[str], made: Iterable[str] = ()
    ) -> None:
        written = {path: blob for path, blob in files.items() if blob}
        lines = [
            f"if [ -f {path} ]; then rm -f {path}; fi"
            for path in map(quoted, sorted(files.keys() - written.keys()))
        ]
        for folder in emptied:
            lines.append(f"rmdir {quoted(folder)} 2>/dev/null || true")
            if folder in written:  # mv would put the file inside it
                lines.append(f"if [ -d {quoted(folder)} ]; then rmdir {quoted(folder)}; fi")
        lines += [f"mkdir -p {quoted(f)}" for f in sorted({*made, *map(parent, written)})]
        for path, blob in written.items():
            # The inbox is on another file system, so only a neighbour can be renamed into place.
            part = quoted(join(parent(path), _PART))
            lines.append(f"cp {quoted(join(_INBOX, blob.sha256()))} {part}")
            # The game has to read it, but some folders refuse any change of mode.
            lines.append(f"chmod a+r {part} 2>/dev/null || true")
            lines.append(f"mv -f {part} {quoted(path)}")
        size = sum(blob.size for blob in written.values())
        self._adb.shell([*lines, "sync"], "put the files in place", size)

    def _rescue(self, path: str, size: int) -> None:
        why = f"{path} was changed after the interruption"
        with open(self.refuge("file", why), "xb") as file:
            self._adb.read([path], size, file.fileno())
            os.fsync(file.fileno())


def _hash(blob: Blob | None) -> str | None:
    return blob.sha256() if blob else None
