"""File names as patch headers spell them, with C-style quotes round the awkward ones."""

import re

NO_FILE = "/dev/null"
QUOTED = rb'"(?:[^"\\]|\\.|(?!))*+"'

_LETTERS = dict(zip(b'abfnrtv"\\', b'\a\b\f\n\r\t\v"\\', strict=True))


def quoted(name: str) -> bytes:
    raw = name.encode("utf-8", "surrogateescape")
    escaped = re.sub(rb'[\x00-\x1f\x7f"\\]', lambda found: b"\\%03o" % found[0][0], raw)
    return b'"%s"' % escaped if escaped != raw or b" " in raw else raw


def unquoted(name: bytes) -> str:
    if name.startswith(b'"') and re.fullmatch(QUOTED, name):
        name = re.sub(rb"\\([0-3][0-7][0-7]|.)", _unescaped, name[1:-1])
    return name.decode("utf-8", "surrogateescape")


def _unescaped(found: re.Match[bytes]) -> bytes:
    code = found[1]
    return bytes([int(code, 8) if len(code) == 3 else _LETTERS.get(code[0], code[0])])
