"""Paths into a document, and how people write them."""

import json
import re
from typing import Any

from workbench.errors import USAGE, UsageError

Key = tuple[str | int, ...]

ABSENT: Any = object()

_BARE = r"""[^.\[\]"'\s][^.\[\]"]*+"""
_NAME = rf"""(?P<bare>{_BARE})|(?P<basic>"(?:[^"\\]|\\.|(?!))*+")|'(?P<literal>[^']*+)'"""
_INDEX = r"\[([0-9]{1,18})\]"


def look_up(value: Any, key: Key, default: Any = ABSENT) -> Any:
    for part in key:
        if isinstance(value, dict):
            if part not in value:
                return default
        elif not (isinstance(value, list) and isinstance(part, int) and 0 <= part < len(value)):
            return default
        value = value[part]
    return value


def parse_key(text: str) -> Key:
    """Read a path such as `dependencies[0].id` or `assets."img/system/"`."""
    parts: list[str | int] = []
    at = 0
    name, index = re.compile(_NAME, re.DOTALL), re.compile(_INDEX)
    while at < len(text):
        if found := index.match(text, at):
            parts.append(int(found[1]))
        elif (not parts or text[at] == ".") and (found := name.match(text, at + bool(parts))):
            try:
                parts.append(_name(found))
            except ValueError:
                raise _misspelt(text, at) from None
        else:
            raise _misspelt(text, at)
        at = found.end()
    return tuple(parts)


def format_key(key: Key) -> str:
    written = []
    for position, part in enumerate(key):
        if isinstance(part, int):
            written.append(f"[{part}]")
        else:
            bare = re.fullmatch(r"[\w$+-]+", part)
            name = part if bare else json.dumps(part, ensure_ascii=False)
            written.append(f".{name}" if position else name)
    return "".join(written)


def _name(found: re.Match[str]) -> str:
    if found["basic"]:
        return str(json.loads(found["basic"], strict=False))
    return found["bare"] or found["literal"]


def _misspelt(text: str, at: int) -> UsageError:
    return UsageError(
        USAGE,
        f"cannot read the key {text!r} from character {at + 1}: write it like version, "
        'dependencies[0].id or assets."img/icon.png"',
    )
