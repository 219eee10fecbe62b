"""Reads JSON with comments and trailing commas, by blanking them out and letting `json` parse.

Blanks keep every offset, so spans and errors found in the strict text hold for the real one.
"""

import json
import math
import re
from typing import Any, NoReturn

from workbench import limits
from workbench.documents.findings import (
    Sighting,
    Unreadable,
    not_a_character,
    number_too_large,
    too_deep,
)
from workbench.documents.tree import Entry, Node, Reading, Span, nests_too_deep

COMMENT = r"//[^\r\n]*+|/\*(?s:.*?)(?:\*/|\Z)"
_STRING = r'"(?:[^"\\]++|\\(?s:.)|(?!))*+"?'
_SPACE = re.compile(r"[ \t\r\n]*")
_ESCAPE = r"\\(?:u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|(u[dD][89a-fA-F]\w\w)|.)"


class _Repeated(Exception):
    """An object gives one key twice."""


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) != len(pairs):
        raise _Repeated
    return table


def _finite(text: str) -> float:
    number = float(text)
    if not math.isfinite(number):
        raise ValueError(text)
    return number


_STRICT = json.JSONDecoder(object_pairs_hook=_unique, parse_float=_finite, parse_constant=_finite)
_LENIENT = json.JSONDecoder(strict=False, parse_float=_finite, parse_constant=_finite)


def read(text: str) -> Reading:
    strict, repeated = text, False
    sightings: list[Sighting] = []
    try:
        value = _STRICT.decode(text)
    except (ValueError, RecursionError, _Repeated):
        strict = _blank_trailing_commas(_blank_comments(text, sightings), sightings)
        value, repeated = _decode(strict)
    may_be_deep = text.count("[") + text.count("{") > limits.NESTING
    # An overridden key's value is not in `value`, yet it must keep to the limit too.
    if may_be_deep and (repeated or nests_too_deep(value)):
        _check_limits(strict)
    if "\\" in strict and ("\\ud" in strict or "\\uD" in strict):
        for escape in re.finditer(_ESCAPE, strict):
            if escape[1]:
                raise not_a_character(escape.start())
    return Reading(value, lambda: _Scanner(strict).root(value), sightings, repeated)


def _decode(strict: str) -> tuple[Any, bool]:
    """The value, and whether any key is repeated."""
    repeats = []

    def table(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        made = dict(pairs)
        if len(made) != len(pairs):
            repeats.append(made)
        return made

    decoder = json.JSONDecoder(
        strict=False, object_pairs_hook=table, parse_float=_finite, parse_constant=_finite
    )
    try:
        return decoder.decode(strict), bool(repeats)
    except json.JSONDecodeError as error:
        from workbench.documents.reading.json_errors import explain

        raise explain(strict, error, re.compile(_STRING)) from None
    except (ValueError, RecursionError):
        _blame_a_limit(strict)


def _blank_comments(text: str, sightings: list[Sighting]) -> str:
    def blank(found: re.Match[str]) -> str:
        token = found[0]
        if token[0] == '"':
            if not token.isprintable() and (raw := re.search(r"[\x00-\x1f]", token)):
                at = found.start() + raw.start()
                sightings.append(Sighting("control-character", at, at + 1))
            return token
        if token[1] == "*" and not token.endswith("*/", 2):
            raise Unreadable("this comment is never closed; end it with */", found.start())
        sightings.append(Sighting("comment", *found.span()))
        return " " * len(token)

    return re.sub(f"{_STRING}|{COMMENT}", blank, text)


def _blank_trailing_commas(text: str, sightings: list[Sighting]) -> str:
    def blank(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        sightings.append(Sighting("trailing-comma", *found.span()))
        return " "

    # A comma that follows no value is matched with what precedes it, and so stays an error.
    return re.sub(rf"{_STRING}|[\[{{,:][ \t\r\n]*+,++|(,)(?=[ \t\r\n]*+[\]}}])", blank, text)


def _check_limits(strict: str) -> None:
    depth = 0
    for found in re.finditer(rf"{_STRING}|([\[{{])|([\]}}])|(-?[0-9NI][\w.+-]*+)", strict):
        depth += bool(found[1]) - bool(found[2])
        if depth > limits.NESTING:
            raise too_deep(found.start())
        if found[3]:
            _check_number(found[3], found.start())


def _check_number(token: str, offset: int) -> None:
    if token.lstrip("-").startswith(("NaN", "Infinity")):
        raise Unreadable("JSON has no NaN or Infinity; use a number, or null", offset)
    try:
        _LENIENT.raw_decode(token)
    except ValueError:
        raise number_too_large(offset) from None


def _blame_a_limit(strict: str) -> NoReturn:
    _check_limits(strict)
    raise too_deep(0)


class _Scanner:
    """Finds the entries of a container when asked, stepping over their values at C speed."""

    def __init__(self, strict: str) -> None:
        self.text = strict

    def root(self, value: Any) -> Node:
        return self.node(self.skip(0), len(self.text.rstrip(" \t\r\n")), value)

    def node(self, start: int, end: int, value: Any) -> Node:
        if isinstance(value, dict | list):
            return Node("bracketed", start, end, value, self.entries)
        return Node("scalar", start, end, value)

    def entries(self, parent: Node) -> list[Entry]:
        entries: list[Entry] = []
        named = isinstance(parent.value, dict)
        at = self.skip(parent.start + 1)
        while at < parent.end - 1:
            start, name, key_end = at, len(entries), None
            if named:
                name, key_end = _LENIENT.raw_decode(self.text, at)
                at = self.skip(self.skip(key_end) + 1)
            value, end = _LENIENT.raw_decode(self.text, at)
            key = Span(start, key_end or end)
            entries.append(Entry(name, start, key, self.node(at, end, value)))
            at = self.skip(self.skip(end) + 1)
        # Share the parent's values, or each level would hold a copy of everything below it.
        for entry in {entry.name: entry for entry in entries}.values():
            entry.node.value = parent.value[entry.name]
        return entries

    def skip(self, at: int) -> int:
        found = _SPACE.match(self.text, at)
        return found.end() if found else at
