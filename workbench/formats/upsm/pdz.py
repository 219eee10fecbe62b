"""Reads .pdz containers, which hold an app's compiled Lua and some of its assets."""

import io
import zlib
from typing import IO

from workbench import limits
from workbench.errors import Code, Refusal
from workbench.files.blob import Blob
from workbench.files.paths import confine

BAD_PDZ = Code("upsm-bad-pdz", "error", "A .pdz container is damaged or encrypted.")

_MAGIC = b"Playdate PDZ"
_ENCRYPTED = 0x40000000
_COMPRESSED = 0x80
_AUDIO = 5
_LONGEST_NAME = 1024
# By type: the file's ending, and the start of the 16-byte header that the container leaves off.
_TYPES = {
    1: ("luac", b""),
    2: ("pdi", b"Playdate IMG\0\0\0\0"),
    3: ("pdt", b"Playdate IMT\0\0\0\0"),
    4: ("pdv", b"Playdate VID\0\0\0\0"),
    5: ("pda", b"Playdate AUD"),  # the entry's own rate and format complete it
    6: ("pds", b"Playdate STR\0\0\0\0"),
    7: ("pft", b"Playdate FNT\0\0\0\0"),
}


class _Entry(Blob):
    """Inflated only when it is read, and never past the size that it declares."""

    def __init__(self, header: bytes, stored: memoryview, inflated: int | None, label: str) -> None:
        self._header, self._stored, self._inflated = header, stored, inflated
        self.size = len(header) + (len(stored) if inflated is None else inflated)
        self.label = label

    def open(self) -> IO[bytes]:
        if self._inflated is None:
            return io.BytesIO(self._header + self._stored)
        stream = zlib.decompressobj()
        try:
            data = stream.decompress(self._stored, self._inflated + 1)
        except zlib.error as error:
            raise _damaged("an entry does not unpack", self.label) from error
        if len(data) != self._inflated or not stream.eof:
            raise _damaged("an entry does not unpack to its stated size", self.label)
        return io.BytesIO(self._header + data)


def read_pdz(data: bytes, file: str) -> dict[str, Blob]:
    """The entries as files that can stand alone, by `<name>.<type>`."""
    if not data.startswith(_MAGIC) or len(data) < 16:
        raise _damaged(f'it does not start with "{_MAGIC.decode()}" and its flags', file)
    if int.from_bytes(data[12:16], "little") & _ENCRYPTED:
        message = "this container is encrypted, so its code cannot be read or patched"
        raise Refusal(BAD_PDZ, message, file)
    entries: dict[str, Blob] = {}
    most = max(limits.ARCHIVE_ALLOWANCE, len(data) * limits.ARCHIVE_RATIO)
    at, count, total = 16, 0, 0
    while at < len(data):
        name, entry, at = _read_entry(data, at, file)
        entries[name] = entry
        count, total = count + 1, total + entry.size
        if count > limits.ARCHIVE_ENTRIES or total > most or entry.size > limits.PATCH_BYTES:
            message = "this container would unpack far beyond its size, so it is not opened"
            raise Refusal(limits.TOO_LARGE, message, file)
    return entries


def _read_entry(data: bytes, at: int, file: str) -> tuple[str, Blob, int]:
    flags, length = data[at], int.from_bytes(data[at + 1 : at + 4], "little")
    name_end = data.find(b"\0", at + 4, at + 5 + _LONGEST_NAME)
    start = (name_end + 4) & ~3
    end = start + length
    kind, compressed = flags & ~_COMPRESSED, bool(flags & _COMPRESSED)
    if name_end < 0 or end > len(data) or length < 4 * (compressed + (kind == _AUDIO)):
        raise _damaged(f"the entry at byte {at} is cut short", file)
    if kind not in _TYPES:
        raise _damaged(f"the entry at byte {at} has the unknown type {kind}", file)
    ending, header = _TYPES[kind]
    name = confine(f"{data[at + 4 : name_end].decode('utf-8', 'replace')}.{ending}", file)
    if kind == _AUDIO:
        header += data[start : start + 4]
        start += 4
    inflated = int.from_bytes(data[start : start + 4], "little") if compressed else None
    stored = memoryview(data)[start + 4 * compressed : end]
    return name, _Entry(header, stored, inflated, file), end


def _damaged(why: str, file: str) -> Refusal:
    return Refusal(BAD_PDZ, f"this container is damaged: {why}; get the system files again", file)
