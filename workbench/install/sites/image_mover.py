"""Changes an image by writing a whole new one, and renaming it over the old."""

import os
import shutil
import stat
import zipfile
from contextlib import suppress

from workbench.errors import Code, Refusal
from workbench.files.access import UNWRITABLE, open_file, sync_folder
from workbench.files.archive import Archive
from workbench.files.blob import Blob, FileBlob
from workbench.files.zipping import rewrite_archive
from workbench.install.journal import Journal
from workbench.install.plan import Work
from workbench.install.sites.image import ImageSite, fingerprint, records_beside
from workbench.install.sites.mover import Mover
from workbench.install.sites.site import Site
from workbench.install.staging import Staging, file_moved
from workbench.model.problem import problem

IMAGE_REBUILT = Code("image-rebuilt", "note", "Undo restored an image's files, but not its bytes.")


class ImageMover(Mover):
    def __init__(self, site: ImageSite, destination: str) -> None:
        super().__init__(records_beside(destination))
        self.elsewhere = site.path != destination
        self._archive, self._source, self._destination = site.archive, site.path, destination
        self._new = self.records.staged("new", "image")
        self._old = self.records.staged("old", "image")
        self._before, self._after = site.fingerprint, ""

    def stage(self, work: Work, staging: Staging) -> None:
        source, exists = self._archive, os.path.lexists(self._destination)
        if exists and not (os.path.isfile(self._destination) and _writable(self._destination)):
            message = (
                "this is read-only or not a file; make it writable, or choose another --output"
            )
            raise Refusal(UNWRITABLE, message, self._destination)
        sizes = (blob.size for step in work.steps for blob in (step.before, step.after) if blob)
        staging.need_room(source.size + sum(sizes))
        for step in work.steps:
            if step.before and step.before.moved():
                raise file_moved(self._source)
        if original := self._original(work.undoes):
            _twin(original, self._new, share=os.stat(original).st_nlink == 1)
            self._after = os.path.basename(original)
        else:
            self._after = fingerprint(self._new, self._rebuild(source, work, staging))
        if exists:
            with suppress(PermissionError):
                shutil.copymode(self._destination, self._new)
            _twin(self._destination, self._old)
        if not work.undoes:
            # Entry by entry as well, for `remove` and for an image that is changed later on.
            staging.keep(step.before for step in work.steps if step.before)
            if not self.records.backup(self._before):
                twin = self._old if exists and not self.elsewhere else self._source
                _twin(twin, self.records.staged("keep", self._before))
                staging.kept.add(self._before)

    def annotate(self, journal: Journal) -> Journal:
        return journal._replace(image_before=self._before, image_after=self._after)

    def check(self, work: Work, planned: Site) -> None:
        assert isinstance(planned, ImageSite)
        now = fingerprint(self._source, self._archive.directory_offset)
        if not now == self._before == planned.fingerprint:
            raise file_moved(self._source)

    def swap(self, journal: Journal, staging: Staging) -> None:
        if self.elsewhere and os.path.exists(self._old):
            self._spare_output()
        os.replace(self._new, self._destination)
        sync_folder(self.records.base)

    def swap_back(self, journal: Journal) -> None:
        if os.path.lexists(self._new) or _fingerprint_of(self._destination) != journal.image_after:
            return
        if os.path.isfile(self._old) and not os.path.islink(self._old):
            os.replace(self._old, self._destination)
        elif os.path.lexists(self.records.staged("no-output")):
            os.unlink(self._destination)
        sync_folder(self.records.base)

    def _original(self, undone: Journal | None) -> str | None:
        """The image from before a transaction, if nothing has changed either of the two since."""
        if undone is None:
            return None
        backup = self.records.backup(undone.image_before or "")
        if backup and (_fingerprint_of(backup.label), self._before) == (
            undone.image_before,
            undone.image_after,
        ):
            return backup.label
        message = "the image or its backup has changed since, so only the files were put back"
        self.notes.append(problem(IMAGE_REBUILT, message, self._destination))
        return None

    def _rebuild(self, source: Archive, work: Work, staging: Staging) -> int:
        changes: dict[str, Blob | None] = {}
        for index, (path, _, after, _) in enumerate(work.steps):
            changes[path] = None
            if after:
                # Staged first, so that what goes in is checked against the plan as on any target.
                staged = self.records.staged("new", str(index))
                staging.write(staged, after, durable=False)
                changes[path] = FileBlob(staged)
            staging.advance(path)
        lists_folders = any(map(zipfile.ZipInfo.is_dir, source.infos))
        with open(self._new, "xb") as file:
            added = work.made if lists_folders else ()
            index_offset = rewrite_archive(file, source, changes, frozenset(work.emptied), added)
            file.flush()
            os.fsync(file.fileno())
        if not os.path.lexists(self._destination):
            staging.write_record("no-output", b"")
        return index_offset

    def _spare_output(self) -> None:
        """Undo on a copy leads to the image that it was made from, so no backup would hold this."""
        if os.path.getsize(self._old) and _fingerprint_of(self._old) != self._after:
            name = os.path.basename(self._destination)
            _twin(self._old, self.refuge(name, f"there was already a file named {name}"))


def _writable(path: str) -> bool:
    return os.access(path, os.W_OK) and bool(os.stat(path).st_mode & stat.S_IWUSR)


def _fingerprint_of(path: str) -> str | None:
    try:
        return fingerprint(path, Archive(path, lambda: open_file(path)).directory_offset)
    except Refusal:
        return None


def _twin(path: str, twin: str, *, share: bool = True) -> None:
    """A second name for a file where the disk allows it, which costs nothing; else a copy."""
    if share:
        with suppress(OSError):
            os.link(path, twin)
            return
    shutil.copyfile(path, twin)
    with open(twin, "r+b") as file:
        os.fsync(file.fileno())
