"""Reads one TOML 1.1 string, number, date or bare key."""

import re
import tomllib
from typing import Any

from workbench.documents.findings import Unreadable, not_a_character, number_too_large
from workbench.documents.reading.causes import stray_character
from workbench.documents.reading.toml import LONGEST_ATOM

_CONTROL = r"\x00-\x08\x0b\x0c\x0e-\x1f\x7f"
_BODIES = {
    '"""': re.compile(rf'(?:[^"\\{_CONTROL}]++|\\(?s:.)|"(?!""(?!"))(?!"{{5}})|(?!))*+'),
    "'''": re.compile(rf"(?:[^'{_CONTROL}]++|'(?!''(?!'))(?!'{{5}})|(?!))*+"),
    '"': re.compile(rf'(?:[^"\\\r\n{_CONTROL}]++|\\[^\r\n]|(?!))*+'),
    "'": re.compile(rf"[^'\r\n{_CONTROL}]*+"),
}
_ESCAPE = re.compile(
    r"\r\n|\\(?:[ \t]*+\r?\n[ \t\r\n]*+"
    r"|(?P<code>x[0-9A-Fa-f]{2}|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})|(?P<letter>.))"
)
_LETTERS = dict(zip('btnfre"\\', '\b\t\n\f\r\x1b"\\', strict=True))
_BARE = re.compile(r"[A-Za-z0-9_-]+")
_ATOM = re.compile(r"(?:[0-9]{4}-[0-9]{2}-[0-9]{2} (?=[0-9]{2}:))?[A-Za-z0-9_:.+-]+")
_SMALL_INTEGER = re.compile(r"0|[1-9][0-9]{0,17}")
_NO_SECONDS = re.compile(r"\A((?:[0-9-]{10}[Tt ])?[0-9]{2}:[0-9]{2})(?=[Zz+-]|\Z)")


def unexpected(text: str, at: int, message: str) -> Unreadable:
    return Unreadable(stray_character(text, at) or message, at)


def name(text: str, at: int) -> tuple[str, int]:
    """One part of a key, and where it ends."""
    if bare := _BARE.match(text, at):
        return bare[0], bare.end()
    if text.startswith(('"', "'"), at):
        return _string(text, at, text[at])
    if text.startswith(("//", ";"), at):
        raise Unreadable("a comment starts with # in TOML", at)
    raise unexpected(text, at, "a key is needed here; put one with unusual characters in quotes")


def scalar(text: str, at: int) -> tuple[Any, int]:
    """A value that is not a list or table, and where it ends."""
    if text.startswith(('"""', "'''"), at):
        return _string(text, at, text[at : at + 3])
    if text.startswith(('"', "'"), at):
        return _string(text, at, text[at])
    found = _ATOM.match(text, at)
    if not found:
        raise unexpected(text, at, "a value is needed here; text goes in quotes")
    atom = found[0]
    if atom in ("true", "false"):
        return atom == "true", found.end()
    if _SMALL_INTEGER.fullmatch(atom):
        return int(atom), found.end()
    if len(atom) > LONGEST_ATOM:
        raise number_too_large(at)
    try:
        return tomllib.loads("v=" + _NO_SECONDS.sub(r"\1:00", atom))["v"], found.end()
    except ValueError:
        if atom.lower() in ("true", "false"):
            raise Unreadable(f"write {atom.lower()} in lower case", at) from None
        message = f"{atom[:40]} is not a number, a date, true or false; text goes in quotes"
        raise Unreadable(message, at) from None


def _string(text: str, at: int, quote: str) -> tuple[str, int]:
    start = at + len(quote)
    if len(quote) == 3 and text.startswith(("\n", "\r\n"), start):
        start = text.index("\n", start) + 1
    body = _BODIES[quote].match(text, start)
    end = body.end() if body else start
    if not text.startswith(quote, end):
        if cause := stray_character(text, end):
            raise Unreadable(cause, end)
        raise Unreadable(f"this text has no closing quote; add {quote} where it ends", at)
    content = text[start:end]
    if quote[0] == "'":
        return content.replace("\r\n", "\n"), end + len(quote)
    return _ESCAPE.sub(lambda found: _unescape(found, start), content), end + len(quote)


def _unescape(found: re.Match[str], offset: int) -> str:
    if found["code"]:
        code = int(found["code"][1:], 16)
        if code > 0x10FFFF or 0xD800 <= code <= 0xDFFF:
            raise not_a_character(offset + found.start())
        return chr(code)
    if found["letter"] is None:
        return "\n" if found[0] == "\r\n" else ""
    if found["letter"] not in _LETTERS:
        message = r"a backslash starts an escape here; write \\ for one, or use single quotes"
        raise Unreadable(message, offset + found.start())
    return _LETTERS[found["letter"]]
