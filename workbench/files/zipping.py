"""Writes zip archives: new ones reproducibly, changed ones without touching other entries."""

import os
import stat
import sys
import time
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import IO

from workbench.errors import Refusal
from workbench.files.archive import BAD_ARCHIVE, UTF8_NAME, Archive, written_name
from workbench.files.blob import Blob
from workbench.files.paths import confine, escape_route
from workbench.limits import MIB

_SLOTS = vars(zipfile.ZipInfo)["__slots__"]
_ZIP_YEARS = (315_532_800, 4_354_819_198)  # a zip can hold dates from 1980 to 2107


def build_time() -> int:
    """Now, or the moment that SOURCE_DATE_EPOCH fixes for reproducible builds."""
    fixed = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    return min(int(fixed), _ZIP_YEARS[1]) if fixed.isdecimal() else int(time.time())


def write_archive(out: IO[bytes], files: Mapping[str, Blob | None]) -> None:
    """Write a new archive in name order. None stands for an empty folder."""
    with zipfile.ZipFile(out, "w") as archive:
        for name in sorted(files):
            _write(archive, name, files[name])


def rewrite_archive(
    out: IO[bytes],
    source: Archive,
    changes: Mapping[str, Blob | None],
    dropped_folders: frozenset[str] = frozenset(),
    added_folders: Sequence[str] = (),
) -> int:
    """Copy an archive with some files replaced, added or (for None) left out.

    Every other entry keeps its place and its stored bytes: nothing is recompressed.
    Returns where the new archive's index starts.
    """
    starts = sorted({info.header_offset for info in source.infos} | {source.directory_offset})
    ends = dict(pairwise([*starts, source.size]))
    pending = dict(changes)
    run: list[zipfile.ZipInfo] = []  # neighbours that are copied in one go

    def copy_run() -> None:
        if run:
            start, shift = run[0].header_offset, out.tell() - run[0].header_offset
            _copy(original, out, start, ends[run[-1].header_offset], source)
            archive.filelist += [_Kept.of(info, info.header_offset + shift) for info in run]
            archive.start_dir = out.tell()
            run.clear()

    with source.open() as original:
        _copy(original, out, 0, starts[0], source)
        with zipfile.ZipFile(out, "w") as archive:
            archive.comment = source.comment
            for info in source.infos:
                written = written_name(info)
                name = None if escape_route(written) else confine(written)
                if written.endswith(("/", "\\")):
                    if name in dropped_folders:
                        continue
                elif name is not None and name in changes:
                    if (blob := changes[name]) is not None and source.files.get(name) is info:
                        copy_run()
                        _write(archive, written, blob, like=info)
                        del pending[name]
                    continue
                if run and ends[run[-1].header_offset] != info.header_offset:
                    copy_run()
                run.append(info)
            copy_run()
            for name in added_folders:
                _write(archive, name, None)
            for name, blob in sorted(pending.items()):
                if blob is not None:
                    _write(archive, name, blob)
            return archive.start_dir


class _Kept(zipfile.ZipInfo):
    """An entry whose name must be written with the bytes it had, which zipfile would re-encode."""

    __slots__ = ()

    @classmethod
    def of(cls, info: zipfile.ZipInfo, offset: int) -> "_Kept":
        kept = cls.__new__(cls)
        for slot in _SLOTS:
            setattr(kept, slot, getattr(info, slot, None))
        kept.header_offset = offset
        return kept

    def _encodeFilenameFlags(self) -> tuple[bytes, int]:
        name = self.orig_filename
        plain = self.flag_bits & UTF8_NAME or name.isascii()
        return name.encode("utf-8" if plain else "cp437"), self.flag_bits


def _copy(original: IO[bytes], out: IO[bytes], start: int, end: int, source: Archive) -> None:
    if end - start > MIB:
        start = _copy_in_kernel(original, out, start, end)
    original.seek(start)
    while start < end:
        chunk = original.read(min(MIB, end - start))
        if not chunk:
            raise Refusal(BAD_ARCHIVE, "this archive is cut short", source.path)
        start += out.write(chunk)


def _copy_in_kernel(original: IO[bytes], out: IO[bytes], start: int, end: int) -> int:
    """Copy as much as the system will by itself, and say where it stopped."""
    if sys.platform == "linux" and hasattr(os, "copy_file_range"):
        out.flush()
        at = out.tell()
        with suppress(OSError):
            source, destination = original.fileno(), out.fileno()
            while start < end and (
                size := os.copy_file_range(
                    source, destination, min(8 * MIB, end - start), start, at
                )
            ):
                start, at = start + size, at + size
                # This starts the disk writing, so the final sync has little left to wait for.
                os.posix_fadvise(destination, at - size, size, os.POSIX_FADV_DONTNEED)
        out.seek(at)
    return start


def _write(
    archive: zipfile.ZipFile, name: str, blob: Blob | None, like: zipfile.ZipInfo | None = None
) -> None:
    moment = time.gmtime(max(build_time(), _ZIP_YEARS[0]))[:6]
    info = zipfile.ZipInfo(name + "/" if blob is None else name, moment)
    info.create_system = 3
    if blob is None:
        info.external_attr = (stat.S_IFDIR | 0o755) << 16 | 0x10
        archive.writestr(info, b"")
        return
    info.external_attr = (stat.S_IFREG | (0o755 if blob.executable else 0o644)) << 16
    info.compress_type = zipfile.ZIP_DEFLATED
    if like:
        info.create_system, info.external_attr = like.create_system, like.external_attr
        info.comment = like.comment
        if like.compress_type == zipfile.ZIP_STORED:
            info.compress_type = zipfile.ZIP_STORED
    info.file_size = blob.size
    with archive.open(info, "w") as entry:
        for chunk in blob.chunks():
            entry.write(chunk)
