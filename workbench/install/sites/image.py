"""Reads a .pdos image as a target."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from workbench.errors import USAGE, UsageError
from workbench.files.archive import Archive, ArchiveTree, open_archive
from workbench.files.blob import BytesBlob
from workbench.files.disk import Disk
from workbench.install.names import RECORDS
from workbench.install.records import Records
from workbench.install.sites.site import Site

if TYPE_CHECKING:
    from workbench.install.sites.mover import Mover


class ImageSite(Site):
    links = False
    ignores_case = True  # it is unpacked onto a FAT disk

    def __init__(self, path: str) -> None:
        super().__init__()
        self.path = os.path.realpath(path)
        self.records = records_beside(self.path)
        if not os.path.exists(self.path):
            raise UsageError(USAGE, "there is no such image", path)
        self.archive = open_archive(self.path)
        self.files = ArchiveTree(self.archive, Disk())

    def name_fault(self, name: str) -> str | None:
        try:
            name.encode()
        except UnicodeError:
            return "is not valid UTF-8"
        return None

    def mover(self, output: str | None) -> Mover:
        from workbench.install.sites.image_mover import ImageMover

        return ImageMover(self.path, os.path.realpath(output or self.path))


def records_beside(image: str) -> Records:
    folder, name = os.path.split(image)
    return Records(folder, RECORDS, "images", name)


def fingerprint(archive: Archive) -> str:
    """Names an image without reading it all: its index holds every entry's place and checksum."""
    with archive.open() as file:
        file.seek(archive.directory_offset)
        return BytesBlob(b"%d:%b" % (archive.size, file.read())).sha256()
