"""Reads a device as a target, one round trip for each folder or batch of files."""

from __future__ import annotations

import os
import re
import stat
import tempfile
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import IO, TYPE_CHECKING
from urllib.parse import quote

from workbench.errors import Refusal
from workbench.files.access import UNREADABLE
from workbench.files.blob import Blob, BytesBlob
from workbench.files.homes import home
from workbench.files.paths import escape_route, folders_above, join
from workbench.files.tree import Kind, Tree
from workbench.install.names import parent
from workbench.install.records import Records
from workbench.install.sites.adb import Adb, quoted
from workbench.install.sites.site import Site
from workbench.limits import MIB

if TYPE_CHECKING:
    from workbench.install.sites.mover import Mover

# A name may hold anything but a slash, so slashes part the fields; "//" ends a folder.
_LIST = "stat -L -c '%f/%s/%n/' -- * .[!.]* ..?* 2>/dev/null"
_ENTRY = re.compile(rb"([0-9a-fA-F]+)/(\d+)/([^/]+)/\n")
_COMMAND_BYTES = 3000  # older devices take 4 KiB
_DEEPEST = 64
_HABIT, _AHEAD, _AHEAD_BYTES = 3, 1000, 64 * 1024

Listed = dict[str, tuple[Kind, int]]


def hashes_on(adb: Adb, paths: Sequence[str], size: int = 0) -> list[str | None]:
    """Each file's SHA-256, or None where there is no file."""
    if not paths:
        return []
    lines = [f"if [ -f {p} ]; then sha256sum < {p}; else echo none; fi" for p in map(quoted, paths)]
    found = adb.shell(lines, "hash its files", size).decode(errors="replace").splitlines()
    if len(found) != len(paths):
        raise Refusal(UNREADABLE, f"{adb.serial} gave {len(found)} hashes for {len(paths)} files")
    return [None if line == "none" else line[:64] for line in found]


class DeviceBlob(Blob):
    def __init__(self, files: _Files, path: str, size: int) -> None:
        self.adb, self.path, self.size, self.label = files.adb, path, size, files.locate(path)
        self._files = files
        self.data: bytes | None = None

    def open(self) -> IO[bytes]:
        if self.data is None:
            self._files.read_ahead(self.path)
        if self.data is None:
            file = _fetch([self])
            if self.size > MIB:
                return file
            with file:
                self.data = file.read()
        return BytesBlob(self.data).open()

    def sha256(self) -> str:
        if self._sha256 is None and self.data is None:
            self._sha256 = hashes_on(self.adb, [self.path], self.size)[0]
        return super().sha256()

    def pin(self) -> None:
        self.sha256()

    @property
    def hashed(self) -> bool:
        return self._sha256 is not None


def fetched(blobs: Sequence[DeviceBlob]) -> Iterator[Blob]:
    """The same content, with small files brought over many at a time."""
    yield from (blob for blob in blobs if blob.size > MIB)
    for batch in _batches([blob for blob in blobs if blob.size <= MIB]):
        for blob, data in zip(batch, _split(batch), strict=True):
            copy = BytesBlob(data, blob.label)
            copy.confirm(blob.sha256())
            yield copy


def _batches(blobs: Sequence[DeviceBlob]) -> Iterator[list[DeviceBlob]]:
    batch: list[DeviceBlob] = []
    length = size = 0
    for blob in blobs:
        word = len(os.fsencode(quoted(blob.path))) + 1
        if batch and (length + word > _COMMAND_BYTES or size > 16 * MIB):
            yield batch
            batch, length, size = [], 0, 0
        batch.append(blob)
        length, size = length + word, size + blob.size
    if batch:
        yield batch


def _split(batch: list[DeviceBlob]) -> list[bytes]:
    with _fetch(batch) as file:
        return [file.read(blob.size) for blob in batch]


def _fetch(blobs: Sequence[DeviceBlob]) -> IO[bytes]:
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the caller closes it)
    try:
        size = sum(blob.size for blob in blobs)
        blobs[0].adb.read([blob.path for blob in blobs], size, file.fileno())
        if file.seek(0, os.SEEK_END) != size:
            message = "cannot read this file, or it has changed on the device"
            raise Refusal(UNREADABLE, message, blobs[0].label)
    except BaseException:
        file.close()
        raise
    file.seek(0)
    return file


class _Files(Tree):
    """Whoever looks at a few sibling folders, one for each mod say, gets the rest read ahead."""

    def __init__(self, adb: Adb) -> None:
        self.root = f"adb:{adb.serial}"
        self.adb = adb
        self._listed: dict[str, Listed] = {}
        self._blobs: dict[str, DeviceBlob] = {}
        self._asked = Counter[str]()

    def locate(self, path: str) -> str:
        return f"{self.root}/{path}" if path else self.root

    def kind(self, path: str) -> Kind | None:
        folder, _, name = path.rpartition("/")
        found = self._listing(folder).get(name) if path else ("folder", 0)
        return found[0] if found else None

    def entries(self, path: str = "") -> Mapping[str, Kind]:
        return {name: kind for name, (kind, _) in self._listing(path).items()}

    def blob(self, path: str) -> DeviceBlob:
        if path not in self._blobs:
            if self.kind(path) != "file":
                raise self.absent(path)
            size = self._listing(parent(path))[path.rpartition("/")[2]][1]
            self._blobs[path] = DeviceBlob(self, path, size)
        return self._blobs[path]

    def read_ahead(self, path: str) -> None:
        folder, _, name = path.rpartition("/")
        self._asked[pattern := f"{parent(folder)}/*/{name}"] += 1
        if self._asked[pattern] == _HABIT:
            alike = [join(each, name) for each in self._subfolders(parent(folder))]
            self.list_above(alike)
            blobs = [self.blob(each) for each in alike if self.is_file(each)]
            with suppress(Refusal):  # then each is fetched by itself, and says what is wrong
                for batch in _batches([blob for blob in blobs if blob.size <= _AHEAD_BYTES]):
                    for blob, data in zip(batch, _split(batch), strict=True):
                        blob.data = data

    def list_above(self, paths: Iterable[str]) -> None:
        """List, in one round trip, every folder that may hold one of these paths."""
        folders = [f for f in sorted({"", *folders_above(paths)}) if not self._known(f)]
        if not folders:
            return
        lines = [f"(cd {quoted(f)} 2>/dev/null && {_LIST}) || true; echo //" for f in folders]
        answers = self.adb.shell(lines, "list its folders").split(b"//\n")
        for folder, answer in zip(folders, answers, strict=False):
            listed: Listed = {}
            for mode, size, name in sorted(_ENTRY.findall(answer), key=lambda entry: entry[2]):
                kind: Kind = "folder" if stat.S_ISDIR(int(mode, 16) & 0xFFFF) else "file"
                listed[os.fsdecode(name)] = (kind, int(size))
            self._listed[folder] = listed

    def _known(self, folder: str) -> bool:
        """Whether a folder is listed, or known not to be there."""
        if folder in self._listed or escape_route(folder) or folder.count("/") > _DEEPEST:
            return True
        while folder:
            folder, _, name = folder.rpartition("/")
            if folder in self._listed:
                return self._listed[folder].get(name, ("file",))[0] != "folder"
        return False

    def _listing(self, folder: str) -> Listed:
        if not self._known(folder):
            self._asked[above := parent(folder)] += 1
            alike = self._subfolders(above) if self._asked[above] == _HABIT else []
            self.list_above(join(each, "*") for each in (folder, *alike))
        return self._listed.get(folder, {})

    def _subfolders(self, folder: str) -> list[str]:
        found = self._listed.get(folder, {}).items() if folder else ()
        return [join(folder, name) for name, (kind, _) in found if kind == "folder"][:_AHEAD]


class DeviceSite(Site):
    links = False
    ignores_case = True  # Android's shared storage does
    files: _Files

    def __init__(self, command: Sequence[str], serial: str) -> None:
        super().__init__()
        self.adb = Adb(command, serial)
        self.files = _Files(self.adb)
        # adb calls one headset by its serial number on a cable, but by its address on Wi-Fi.
        own = self.adb.shell(["getprop ro.serialno 2>/dev/null || true"], "tell its serial number")
        name = quote(own.strip()[:80] or os.fsencode(self.adb.serial), safe="").replace(".", "%2E")
        self.records = Records(home("state", "devices"), name)

    def prepare(self, paths: Collection[str]) -> None:
        self.files.list_above(paths)
        blobs = [self.files.blob(path) for path in paths if self.files.is_file(path)]
        blobs = [blob for blob in blobs if not blob.hashed]
        hashes = hashes_on(self.adb, [blob.path for blob in blobs], sum(b.size for b in blobs))
        for blob, sha256 in zip(blobs, hashes, strict=True):
            if sha256:
                blob.confirm(sha256)

    def mover(self, output: str | None) -> Mover:
        from workbench.install.sites.device_mover import DeviceMover

        return DeviceMover(self.adb, self.records)
