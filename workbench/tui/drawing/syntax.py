"""Highlights one line of a manifest at a time, so that a file's size costs nothing."""

from functools import cache, lru_cache
from typing import Any

from workbench.documents import Syntax
from workbench.tui.drawing.lines import Line, Span

_LEXED = 20_000  # characters of one line; what lies beyond is shown plain
_ROLES = (
    ("Token.Comment", "dim"),
    ("Token.Name", "key"),
    ("Token.Keyword.Constant", "number"),
    ("Token.Keyword", "title"),
    ("Token.Literal.String", "string"),
    ("Token.Literal.Scalar", "string"),
    ("Token.Literal", "number"),
)


def coloured(line: str, left: int, width: int, syntax: Syntax) -> Line:
    """The part of a line that starts at character `left`."""
    right = left + 2 * width
    if right > _LEXED:
        return [(line[left:right], "")]
    spans, at = [], 0
    for text, role in _spans(line[:_LEXED], syntax):
        if piece := text[max(0, left - at) : max(0, right - at)]:
            spans.append((piece, role))
        at += len(text)
    return spans


@lru_cache(maxsize=256)
def _spans(line: str, syntax: Syntax) -> list[Span]:
    if syntax == "keyvalue":
        key, equals, value = line.partition("=")
        if line.lstrip().startswith("#") or not equals:
            return [(line, "dim")]
        return [(key, "key"), (equals, "dim"), (value, "string")]
    spans = []
    for _, token, text in _lexer(syntax).get_tokens_unprocessed(line + "\n"):
        name = str(token)
        spans.append((text, next((role for start, role in _ROLES if name.startswith(start)), "")))
    if "".join(text for text, _ in spans) != line + "\n":
        return [(line, "")]
    return [(text.rstrip("\n"), role) for text, role in spans]


@cache
def _lexer(syntax: Syntax) -> Any:
    from pygments.lexers import get_lexer_by_name

    return get_lexer_by_name(syntax)
