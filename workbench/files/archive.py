"""Reads zip archives as people make them, without holding them open."""

import io
import os
import stat
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import IO, cast

from workbench import limits
from workbench.errors import Code, Refusal
from workbench.files.access import cause, open_file, unreadable
from workbench.files.blob import Blob, BytesBlob, stamp
from workbench.files.disk import Disk
from workbench.files.paths import confine, escape_route
from workbench.files.tree import Kind, Listing, Tree

BAD_ARCHIVE = Code("bad-archive", "error", "An archive is damaged, encrypted, or not a zip.")

UTF8_NAME = 0x800
_ENCRYPTED = 0x1
_LOCAL_HEADER = struct.Struct("<4s22xHH")
_OTHER_KINDS = {b"7z\xbc\xaf": "7-Zip", b"Rar!": "RAR", b"\x1f\x8b": "gzip", b"NXUS": "Nx"}


class Archive:
    """A zip's table of contents, under clean names."""

    def __init__(self, path: str, opener: Callable[[], IO[bytes]], *, nested: bool = False) -> None:
        self.path = path
        self.open = opener
        self.nested = nested  # inside another archive, so it cannot be saved
        self.files: dict[str, zipfile.ZipInfo] = {}
        self.listing = Listing()
        self.unsafe: list[tuple[str, str]] = []  # entries left out of the tree, each with why
        self.repeated: list[str] = []  # names that several entries have; the last one counts
        self.backslashes = False
        self.mac_litter = False  # has __MACOSX, which is left out of the tree
        self.stamp: tuple[int, ...] | None = None  # of the file, where it is one on disk
        self.digests: dict[tuple[str, str], str] = {}
        with opener() as file:
            self.size = file.seek(0, os.SEEK_END)
            self.zip64 = self._read_count(file)
            try:
                with zipfile.ZipFile(file) as index:
                    self.infos, self.comment = index.infolist(), index.comment
                    self.directory_offset = index.start_dir
            except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError) as error:
                raise self._not_a_zip(file) from error
        self._refuse_count(len(self.infos))
        self._refuse_bomb()
        for info in self.infos:
            self._add(info)

    def _read_count(self, file: IO[bytes]) -> bool:
        """Refuse too many entries before any is parsed, and say whether this is ZIP64."""
        file.seek(max(0, self.size - 65_700))
        tail = file.read()
        end = tail.rfind(b"PK\x05\x06")
        if end < 76 or tail[end - 76 : end - 72] != b"PK\x06\x06":
            return False
        self._refuse_count(int.from_bytes(tail[end - 44 : end - 36], "little"))
        return True

    def _refuse_count(self, count: int) -> None:
        if count > limits.ARCHIVE_ENTRIES:
            message = f"this archive has {count:,} entries; the limit is {limits.ARCHIVE_ENTRIES:,}"
            raise Refusal(limits.TOO_LARGE, message, self.path)

    def _refuse_bomb(self) -> None:
        unpacked = sum(info.file_size for info in self.infos)
        if unpacked > max(limits.ARCHIVE_ALLOWANCE, self.size * limits.ARCHIVE_RATIO):
            message = (
                f"this archive would unpack to {unpacked // limits.MIB:,} MiB, "
                f"over {limits.ARCHIVE_RATIO} times its size, so it is not opened"
            )
            raise Refusal(limits.TOO_LARGE, message, self.path)

    def _not_a_zip(self, file: IO[bytes]) -> Refusal:
        file.seek(0)
        head = file.read(256)
        message = "this is not a zip archive"
        if head.startswith(b"PK"):
            message = "this zip archive is damaged or cut short; get it again"
        elif head.lstrip().lower().startswith((b"<!doctype", b"<html")):
            message = "this is a web page, not a zip archive; get the file that it links to"
        for magic, kind in _OTHER_KINDS.items():
            if head.startswith(magic):
                message = f"only zip archives can be opened, and this is {kind}; unpack it first"
        return Refusal(BAD_ARCHIVE, message, self.path)

    def _add(self, info: zipfile.ZipInfo) -> None:
        written = written_name(info)
        if route := escape_route(written):
            self.unsafe.append((written, route))
            return
        if stat.S_ISLNK(info.external_attr >> 16):
            self.unsafe.append((written, "is a symlink"))
            return
        name = confine(written)
        self.backslashes |= "\\" in written
        if "__MACOSX" in name and "__MACOSX" in name.split("/"):
            self.mac_litter = True
        elif written.endswith(("/", "\\")):
            self.listing.add(name, "folder")
        elif name:
            if name in self.files:
                self.repeated.append(name)
            self.files[name] = info
            self.listing.add(name, "file")


def written_name(info: zipfile.ZipInfo) -> str:
    """An entry's name. Many tools write UTF-8 without setting the flag that says so."""
    name = info.orig_filename
    if not info.flag_bits & UTF8_NAME and not name.isascii():
        with suppress(UnicodeError):
            return name.encode("cp437").decode()
    return name


def open_archive(path: str) -> Archive:
    try:
        return _open_archive(path, stamp(os.stat(path)))
    except (OSError, ValueError) as error:
        raise unreadable(error, path) from error


@lru_cache(maxsize=64)
def _open_archive(path: str, when: tuple[int, ...]) -> Archive:
    archive = Archive(path, lambda: open_file(path))
    archive.stamp = when[:-1]  # less the time that a new hard link changes too
    return archive


def nested_archive(blob: Blob) -> Tree:
    """Open an archive that is itself a file in some tree, such as a jar in a jar."""
    if blob.disk_path:
        return Disk().archive(blob.disk_path)
    data = blob.read()
    return ArchiveTree(Archive(blob.label, lambda: io.BytesIO(data), nested=True), Disk())


class EntryBlob(Blob):
    def __init__(self, archive: Archive, name: str, label: str) -> None:
        self.archive, self.name, self.label = archive, name, label
        self.info = archive.files[name]
        self.size = self.info.file_size
        self.executable = bool(self.info.external_attr >> 16 & 0o100)

    def open(self) -> IO[bytes]:
        if self.info.flag_bits & _ENCRYPTED:
            raise Refusal(BAD_ARCHIVE, "this entry needs a password; unpack it first", self.label)
        file = self.archive.open()
        try:
            file.seek(self.info.header_offset)
            magic, name, extra = _LOCAL_HEADER.unpack(file.read(_LOCAL_HEADER.size))
            if magic != b"PK\x03\x04":
                raise zipfile.BadZipFile("its header is missing")
            file.seek(name + extra, os.SEEK_CUR)
            return cast(IO[bytes], zipfile.ZipExtFile(file, "r", self.info, None, True))
        except (zipfile.BadZipFile, struct.error, RuntimeError, ValueError, OSError) as error:
            file.close()
            raise self._damaged(error) from error

    def chunks(self) -> Iterator[bytes]:
        from lzma import LZMAError

        try:
            yield from super().chunks()
        except (zipfile.BadZipFile, zlib.error, EOFError, LZMAError) as error:
            raise self._damaged(error) from error

    def digest(self, algorithm: str) -> str:
        known = self.archive.digests
        if (self.name, algorithm) not in known:
            known[self.name, algorithm] = super().digest(algorithm)
        return known[self.name, algorithm]

    def moved(self) -> bool:
        known = self.archive.stamp
        try:
            return known is not None and known != stamp(os.stat(self.archive.path))[:-1]
        except OSError:
            return True

    def _damaged(self, error: Exception) -> Refusal:
        return Refusal(BAD_ARCHIVE, f"cannot unpack this entry: {cause(error)}", self.label)


class ArchiveTree(Tree):
    archive: Archive
    disk: Disk

    def __init__(self, archive: Archive, disk: Disk) -> None:
        self.root, self.archive, self.disk = archive.path, archive, disk

    def kind(self, path: str) -> Kind | None:
        return self.archive.listing.kind(path)

    def entries(self, path: str = "") -> Mapping[str, Kind]:
        return self.archive.listing.entries(path)

    def blob(self, path: str) -> Blob:
        if path not in self.archive.files:
            raise self.absent(path)
        locator = self.locate(path)
        draft = self.disk.drafts.get(locator)
        return (
            EntryBlob(self.archive, path, locator) if draft is None else BytesBlob(draft, locator)
        )
