"""Renders TOML keys, values, sections and new files, always as TOML 1.0."""

import json
import re
from collections.abc import Mapping
from typing import Any

import tomlkit

from workbench.documents.findings import refused
from workbench.documents.keys import Key
from workbench.documents.writing.writer import comment_lines

_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f]")
_NEEDS_ESCAPE = re.compile(rf'\\|"""|{_CONTROL.pattern}')
_WIDEST_ARRAY = 80


def name(text: str, like: str = "") -> str:
    if like.startswith(("'", '"')) or not re.fullmatch(r"[A-Za-z0-9_-]+", text):
        return string(text, like[:1])
    return tomlkit.key(text).as_string()


def string(text: str, like: str = "") -> str:
    """In the quotes of `like`, where those can hold it."""
    opening = "\n" if like[3:4] in ("\r", "\n") or text.startswith("\n") else ""
    if like.startswith("'''"):
        if "'''" not in text and not _CONTROL.search(text.replace("\n", "")):
            return f"'''{opening}{text}'''"
    elif like.startswith("'") and "'" not in text and not _CONTROL.search(text):
        return tomlkit.string(text, literal=True).as_string()
    if like.startswith(('"""', "'''")):
        # A line that was there with bare tabs or quotes stays as it was.
        bare = {line for line in re.split(r"\r?\n", like[3:-3]) if not _NEEDS_ESCAPE.search(line)}
        body = (line if line in bare else _escaped(line) for line in text.split("\n"))
        return '"""' + opening + "\n".join(body) + '"""'
    return f'"{_escaped(text)}"'


def _escaped(text: str) -> str:
    # tomlkit writes ESC as \e, which readers of TOML 1.0 refuse.
    return json.dumps(text, ensure_ascii=False)[1:-1].replace("\x7f", "\\u007f")


def inline(value: Any, like: str = "", equals: str = " = ") -> str:
    """A value in the quotes and padding of `like`, the text of a neighbour."""
    if isinstance(value, str):
        return string(value, like)
    if value is None:
        raise refused("TOML has no null; remove the key instead")
    if not isinstance(value, dict | list):
        if isinstance(value, int) and not -(2**63) <= value < 2**63:
            raise refused("TOML's whole numbers have at most 64 bits; give it as text")
        return str(tomlkit.item(value).as_string())
    quote = re.search(r"""["']""", like)
    inner = quote[0] if quote else ""
    if isinstance(value, list):
        pad = " " if value and like.startswith("[ ") else ""
        return f"[{pad}{', '.join(inline(item, inner, equals) for item in value)}{pad}]"
    pad = "" if not value or re.match(r"\{[^\s}]", like) else " "
    pairs = (name(key) + equals + inline(item, inner, equals) for key, item in value.items())
    return f"{{{pad}{', '.join(pairs)}{pad}}}"


def is_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def sections(header: str, value: Any, equals: str, indent: str = "") -> list[str]:
    """A table, or a list of tables, as one block of lines for each header."""
    blocks = []
    for table in value if isinstance(value, list) else [value]:
        own = [f"[[{header}]]" if isinstance(value, list) else f"[{header}]"]
        deeper = []
        for key, item in table.items():
            if (isinstance(item, dict) and item) or is_tables(item):
                deeper += sections(f"{header}.{name(key)}", item, equals, indent)
            else:
                own.append(indent + name(key) + equals + inline(item, "", equals))
        if isinstance(value, list) or len(own) > 1 or not deeper:
            blocks.append("\n".join(own))
        blocks += deeper
    return blocks


def document(value: dict[str, Any], comments: Mapping[Key, str]) -> str:
    """A new file, with a blank line above each header and its comments."""
    blocks = ["\n".join(comment_lines(comments[()]))] if () in comments else []
    blocks += _blocks(value, (), comments)
    return "".join(block + "\n\n" for block in blocks if block)[:-1]


def _blocks(table: dict[str, Any], path: Key, comments: Mapping[Key, str]) -> list[str]:
    def above(key: Key) -> list[str]:
        return comment_lines(comments[key]) if key and key in comments else []

    body = tomlkit.document()
    deeper = []
    for key, item in table.items():
        if isinstance(item, dict):
            deeper += _blocks(item, (*path, key), comments)
        elif is_tables(item):
            for index, element in enumerate(item):
                deeper += _blocks(element, (*path, key, index), comments)
        else:
            for line in above((*path, key)):
                body.add(tomlkit.comment(line[2:]))
            rendered = inline(item)
            made = tomlkit.value(rendered)
            if isinstance(made, tomlkit.items.Array) and len(rendered) > _WIDEST_ARRAY:
                made.multiline(True)
            body.add(tomlkit.items.SingleKey(key, original=name(key), sep=" = "), made)
    dotted = ".".join(name(part) for part in path if isinstance(part, str))
    head = above(path)
    if path and isinstance(path[-1], int):
        head = [*(above(path[:-1]) if path[-1] == 0 else []), *head, f"[[{dotted}]]"]
    elif path and (body or head or not deeper):
        head.append(f"[{dotted}]")
    return ["\n".join([*head, body.as_string()]).strip("\n"), *deeper]
