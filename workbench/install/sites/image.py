"""Reads a .pdos image as a target."""

from __future__ import annotations

import hashlib
import os
from typing import TYPE_CHECKING

from workbench.errors import USAGE, UsageError
from workbench.files.access import open_file
from workbench.files.archive import ArchiveTree, open_archive
from workbench.files.disk import Disk
from workbench.install.names import RECORDS
from workbench.install.records import Records
from workbench.install.sites.site import Site
from workbench.limits import MIB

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
        self.fingerprint = fingerprint(self.path, self.archive.directory_offset)
        self.files = ArchiveTree(self.archive, Disk())

    def name_fault(self, name: str) -> str | None:
        try:
            name.encode()
        except UnicodeError:
            return "is not valid UTF-8"
        return None

    def mover(self, output: str | None) -> Mover:
        from workbench.install.sites.image_mover import ImageMover

        return ImageMover(self, os.path.realpath(output or self.path))


def records_beside(image: str) -> Records:
    folder, name = os.path.split(image)
    return Records(folder, RECORDS, "images", name)


def fingerprint(image: str, index_offset: int) -> str:
    """Names an image without reading it all: its index holds every entry's place and checksum."""
    with open_file(image) as file:
        file.seek(index_offset)
        hasher = hashlib.sha256(b"%d:" % index_offset)
        while chunk := file.read(MIB):
            hasher.update(chunk)
        return hasher.hexdigest()
