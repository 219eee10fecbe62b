"""Words the `json` module's errors for people, naming the likely cause."""

import json
import re

from workbench.documents.findings import Unreadable
from workbench.documents.reading.causes import stray_character

_UNCLOSED = 'this text has no closing quote; add a " where it ends'


def explain(text: str, error: json.JSONDecodeError, strings: re.Pattern[str]) -> Unreadable:
    at, said = error.pos, error.msg
    before = text[:at].rstrip(" \t\r\n")
    if not text.strip():
        return Unreadable("the file is empty; it needs at least {}", 0)
    if said.startswith("Invalid"):
        message = r"a backslash starts an escape in JSON; write \\ for one, or use / in a path"
        return Unreadable(message, max(text.rfind("\\", 0, at + 1), 0))
    # Strings may span lines, so a missing quote only shows where the next string starts.
    previous = None
    for found in strings.finditer(before):
        previous = found
    if previous and previous.end() == at and re.search(r"[\r\n][^\w]*\Z", previous[0][-200:]):
        return Unreadable(_UNCLOSED, previous.start())
    if said.startswith("Unterminated"):
        return Unreadable(_UNCLOSED, at)
    if at >= len(text):
        return Unreadable("the file ends too early; a closing } or ] is missing", len(before))
    return Unreadable(stray_character(text, at) or _expectation(said, text[at]), at)


def _expectation(said: str, character: str) -> str:
    if character == "'":
        return "JSON needs double quotes, not single ones"
    if character == "#":
        return "# does not start a comment in JSON; remove this text"
    if said.startswith("Extra data"):
        return "there is more text after the end of the JSON; remove it, or check the brackets"
    if character == ",":
        return "there is a comma too many here, or something missing before it"
    if "property name" in said:
        return "a key in double quotes is needed here"
    if "':'" in said:
        return "a colon is needed here, between the key and its value"
    if "','" in said and character in "]}":
        return f"this {character} does not match the bracket that is open"
    if "','" in said:
        return "a comma or a closing bracket is missing before this"
    return "a value is needed here: text in double quotes, a number, true, false or null"
