"""Changes a folder by renames alone.

New content is staged under its own path, so a new folder moves in with one rename however many
files it holds. What a step displaces waits under the step's number until the commit.
"""

import errno
import os
from collections.abc import Iterable
from contextlib import suppress

from workbench.errors import Refusal
from workbench.files.access import sync_folder
from workbench.files.blob import Blob, FileBlob
from workbench.files.paths import folders_above
from workbench.install.content import Link, Step, Stored, same
from workbench.install.guards import PATH_CLASH
from workbench.install.journal import Journal
from workbench.install.names import parent
from workbench.install.plan import Work
from workbench.install.records import Records
from workbench.install.sites.folder import FolderSite, refuse_detour
from workbench.install.sites.mover import Mover
from workbench.install.sites.site import Site
from workbench.install.staging import Staging, file_moved, moved

_BLOCK = 4096
_NOT_OURS_TO_DROP = (errno.ENOENT, errno.ENOTEMPTY, errno.EEXIST, errno.ENOTDIR, errno.EBUSY)


class FolderMover(Mover):
    def __init__(self, root: str, records: Records) -> None:
        super().__init__(records)
        self._root = root
        self._new = records.staged("new", "")
        self._folders: list[str] = []

    def stage(self, work: Work, staging: Staging) -> None:
        written = {step.path: step.after for step in work.steps if step.after}
        staging.need_room(sum(blob.size + _BLOCK for blob in written.values()))
        self._folders = [self._new + folder for folder in sorted(folders_above(written))]
        for folder in self._folders:
            os.mkdir(folder)
        for path, before, after, _ in work.steps:
            if before:
                self._learn(path, before)
            if after and not isinstance(after, Link):
                # A restored file gets its own mode back; a replaced one passes its mode on.
                own = isinstance(after, Stored) and after.mode
                mode = own or (before.mode if before and not after.executable else 0)
                staging.write(self._new + path, after, mode)
            staging.advance(path)
        # Last, so that nothing can be written through one.
        for path, blob in written.items():
            if isinstance(blob, Link):
                os.symlink(blob.to, self._new + path)

    def staged_folders(self) -> Iterable[str]:
        return (*self._folders, self._new, *super().staged_folders())

    def check(self, work: Work, planned: Site) -> None:
        site = FolderSite(self._root)
        for folder in sorted(folders_above(step.path for step in work.steps)):
            if site.kind(folder) != planned.kind(folder):
                raise moved(folder, self._place(folder))
            if site.kind(folder) == "folder":
                site.refuse_detour(folder)
        made = set(work.made)
        for path, before, _, _ in work.steps:
            if parent(path) not in made and not (
                site.kind(path) == planned.kind(path) and _unmoved(before, site.look(path))
            ):
                raise moved(path, self._place(path))
        for blob in work.relied:
            if blob.moved():
                raise file_moved(blob.label)

    def swap(self, journal: Journal, staging: Staging) -> None:
        for index, step in enumerate(journal.steps):
            if step.before:
                os.rename(self._place(step.path), self._old(index))
        for folder in journal.emptied:
            _drop_if_empty(self._place(folder))
        made = set(journal.made)
        for path in (*journal.made, *(step.path for step in journal.steps if step.after)):
            if parent(path) not in made:
                if os.path.lexists(place := self._place(path)):
                    message = (
                        f"{path} is already there, perhaps under another name; nothing was done"
                    )
                    raise Refusal(PATH_CLASH, message, place)
                os.rename(self._new + path, place)
        staging.flush([*self._touched(journal), self.records.staged("old")])

    def swap_back(self, journal: Journal) -> None:
        waiting = {
            index: step
            for index, step in enumerate(journal.steps)
            if step.before and os.path.lexists(self._old(index))
        }
        for index, step in enumerate(journal.steps):
            arrived = not step.before and not os.path.lexists(self._new + step.path)
            if index in waiting or arrived:
                self._withdraw(step)
        for folder in reversed(journal.made):
            _drop_if_empty(self._safe_place(folder))
        for index, step in waiting.items():
            place = self._safe_place(step.path)
            os.makedirs(os.path.dirname(place), exist_ok=True)
            if os.path.lexists(place):
                self._rescue(step.path, place)
            os.rename(self._old(index), place)
        for folder in journal.emptied:
            with suppress(FileExistsError):
                os.makedirs(self._safe_place(folder))
        for folder in self._touched(journal):
            sync_folder(folder)

    def _withdraw(self, step: Step) -> None:
        """Remove what the step put in place. What somebody has changed since is never deleted."""
        place = self._safe_place(step.path)
        if os.path.islink(place):
            ours = isinstance(step.after, Link) and os.readlink(place).endswith(step.after.to)
        elif os.path.isfile(place):
            ours = same(FileBlob(place), step.after)
        else:
            return
        if ours:
            os.unlink(place)
        else:
            self._rescue(step.path, place)

    def _rescue(self, path: str, place: str) -> None:
        why = f"{path} was changed after the interruption"
        os.rename(place, self.refuge(os.path.basename(place), why))

    def _learn(self, path: str, before: Blob) -> None:
        if before.moved():
            raise moved(path, self._place(path))
        before.sha256()

    def _touched(self, journal: Journal) -> set[str]:
        paths = (*journal.made, *journal.emptied, *(step.path for step in journal.steps))
        return {self._place(folder) for folder in set(map(parent, paths)).difference(journal.made)}

    def _place(self, path: str) -> str:
        return os.path.join(self._root, path.replace("/", os.sep))

    def _safe_place(self, path: str) -> str:
        """A journal is untrusted, and each rename that it asks for may have planted a symlink."""
        refuse_detour(self._root, parent(path))
        return self._place(path)

    def _old(self, index: int) -> str:
        return self.records.staged("old", str(index))


def _drop_if_empty(place: str) -> None:
    """Somebody may have put a file in the folder, or it may be a symlink or a mount point."""
    try:
        os.rmdir(place)
    except OSError as error:
        if error.errno not in _NOT_OURS_TO_DROP:
            raise


def _unmoved(before: Blob | None, now: Blob | None) -> bool:
    if isinstance(before, FileBlob) and isinstance(now, FileBlob):
        return before.stamp == now.stamp and (not before.hasty or same(before, now))
    return same(before, now)
