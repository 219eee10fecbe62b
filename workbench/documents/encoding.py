"""Turns a file's bytes into text, in a way that gives the same bytes back."""

import codecs
import re
from typing import NamedTuple

from workbench.documents.findings import Unreadable, refused


class Encoding(NamedTuple):
    name: str
    codec: str
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        try:
            return self.mark + text.encode(self.codec)
        except UnicodeEncodeError as error:
            character = text[error.start]
            if "\ud800" <= character <= "\udfff":
                raise refused("the text holds bytes that are not characters; retype it") from None
            raise refused(
                f'the file\'s encoding ({self.name}) cannot hold "{character}" '
                f"(U+{ord(character):04X}); convert the file to UTF-8 first"
            ) from None


UTF_8 = Encoding("UTF-8", "utf-8")
WINDOWS_1252 = Encoding("Windows-1252", "cp1252")
# One character a byte: even a file that we cannot decode keeps its bytes in the source view.
_RAW = Encoding("unknown", "latin-1")
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKED = (
    Encoding("UTF-8", "utf-8", codecs.BOM_UTF8),
    Encoding("UTF-32", "utf-32-le", codecs.BOM_UTF32_LE),
    Encoding("UTF-32", "utf-32-be", codecs.BOM_UTF32_BE),
    Encoding("UTF-16", "utf-16-le", codecs.BOM_UTF16_LE),
    Encoding("UTF-16", "utf-16-be", codecs.BOM_UTF16_BE),
)
_MARKS = tuple(encoding.mark for encoding in _MARKED)


def decode(data: bytes) -> tuple[str, Encoding, Unreadable | None]:
    encoding = _declared(data)
    body = data[len(encoding.mark) :]
    try:
        text = body.decode(encoding.codec)
    except UnicodeDecodeError as error:
        if encoding is UTF_8 and b"\0" not in body:
            return _legacy(body, error.start)
        problem = f"the file starts as {encoding.name} but this is not; save it again as UTF-8"
        fault = _binary(body.find(b"\0")) if encoding is UTF_8 else Unreadable(problem, error.start)
        return body.decode(_RAW.codec), _RAW._replace(mark=encoding.mark), fault
    return text, encoding, _binary(text.find("\0")) if "\0" in text else None


def may_be_another_alphabet(text: str) -> bool:
    """Cyrillic or Greek read as Windows-1252 shows as whole words of accented letters."""
    return re.search(r"[À-ÿ]{4}", text) is not None


def _declared(data: bytes) -> Encoding:
    if data.startswith(_MARKS):
        return next(encoding for encoding in _MARKED if data.startswith(encoding.mark))
    # Every syntax here starts with ASCII, so unmarked UTF-16 shows as alternate zero bytes.
    if len(data) >= 4 and 0 in data[:2]:
        zeros = [byte == 0 for byte in data[:4]]
        if zeros == [False, True, False, True]:
            return Encoding("UTF-16", "utf-16-le")
        if zeros == [True, False, True, False]:
            return Encoding("UTF-16", "utf-16-be")
    return UTF_8


def _legacy(data: bytes, offset: int) -> tuple[str, Encoding, Unreadable | None]:
    if not data.decode("utf-8", "ignore").isascii():
        problem = "the file mixes UTF-8 with another encoding, or uses one that we do not know"
    else:
        try:
            return data.decode(WINDOWS_1252.codec), WINDOWS_1252, None
        except UnicodeDecodeError as error:
            problem, offset = "the file is neither UTF-8, UTF-16 nor Windows-1252", error.start
    message = f"{problem} (byte 0x{data[offset]:02X} here); save it again as UTF-8"
    return data.decode(_RAW.codec), _RAW, Unreadable(message, offset)


def _binary(offset: int) -> Unreadable:
    return Unreadable("there is a zero byte here, so this is a binary or damaged file", offset)
