"""Renders YAML scalars, flow collections and blocks so that any YAML reader agrees on them."""

import json
import math
import re
from collections.abc import Mapping
from datetime import date, time
from types import MappingProxyType
from typing import Any, NamedTuple

from workbench.documents.findings import refused
from workbench.documents.keys import Key
from workbench.documents.writing.lines import indented
from workbench.documents.writing.writer import comment_lines

_PLAIN = re.compile(
    r"(?:[^\W\d]|[/$]|~/|\.\.?/)(?:[\w./@+~$()\\^=<>*'-]|:(?=[\w/\\])| (?=\w)|(?!))*+"
)
# Three numbers or a name after a digit cannot be mistaken for a number or a date.
_VERSION = re.compile(r"[0-9]+\.[0-9]+\.[0-9][\w.+-]*+")
_WORDS = {"true", "false", "null", "yes", "no", "on", "off", "y", "n"}
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]")


class Layout(NamedTuple):
    """How far a table, and a list, is indented under its key."""

    table: int = 2
    items: int = 2


def scalar(value: Any, like: str = "") -> str:
    """In the quotes of `like`, where those can hold it."""
    if isinstance(value, str):
        if like.startswith("'") and not _UNPRINTABLE.search(value):
            return "'" + value.replace("'", "''") + "'"
        safe = (_PLAIN.fullmatch(value) or _VERSION.fullmatch(value)) and value.isprintable()
        if safe and not like.startswith('"') and value.lower() not in _WORDS and value[0] != "_":
            return value
        quoted = json.dumps(value, ensure_ascii=False)
        return _UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", quoted)
    if isinstance(value, float):
        if not math.isfinite(value):
            return repr(value).replace("inf", ".inf").replace("nan", ".nan")
        return repr(value) if "." in repr(value) else repr(value).replace("e", ".0e")
    if isinstance(value, time):
        raise refused("YAML cannot hold a time of day; give it as text")
    return value.isoformat() if isinstance(value, date) else json.dumps(value)


def literal(value: str, indent: str) -> str | None:
    """A block of text after `|`, where one can hold the value exactly."""
    body = value.removesuffix("\n")
    if not body or body != body.strip() or _UNPRINTABLE.search(body.replace("\n", "")):
        return None
    return indented(("|" if body != value else "|-") + "\n" + body, indent)


def flow(value: Any, like: str = "") -> str:
    if isinstance(value, list):
        return "[" + ", ".join(map(flow, value)) + "]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{scalar(k)}: {flow(item)}" for k, item in value.items()) + "}"
    return scalar(value, like)


def is_block(value: Any) -> bool:
    return isinstance(value, dict | list) and bool(value)


def block(
    value: Any, layout: Layout, comments: Mapping[Key, str] = MappingProxyType({}), path: Key = ()
) -> str:
    """Lines that start at column 0."""
    if not is_block(value):
        return flow(value)
    rows = []
    for part, item in value.items() if isinstance(value, dict) else enumerate(value):
        key = (*path, part)
        if key in comments:
            rows += comment_lines(comments[key])
        inner = block(item, layout, comments, key)
        if isinstance(value, list):
            rows.append("- " + indented(inner, "  "))
        else:
            rows.append(f"{scalar(part)}:{after_colon(item, inner, layout)}")
    return "\n".join(rows)


def after_colon(value: Any, written: str, layout: Layout) -> str:
    if not is_block(value):
        return " " + written
    return indented(
        "\n" + written, " " * (layout.items if isinstance(value, list) else layout.table)
    )
