"""Small pieces of messages, and the one place that makes other people's text safe to show."""

import re
from collections.abc import Iterable, Sequence

# Control characters, line and paragraph separators, direction marks, and lone surrogates.
_UNSAFE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)
_NAMED = {"\n": "\\n", "\r": "\\r", "\t": "\\t"}


def _escape(found: re.Match[str]) -> str:
    point = ord(found.group())
    return _NAMED.get(found.group()) or (f"\\x{point:02x}" if point < 256 else f"\\u{point:04x}")


def plain(text: str) -> str:
    """One line that a terminal shows rather than obeys."""
    return _UNSAFE.sub(_escape, text)


def nearest(word: str, known: Iterable[str], cutoff: float = 0.75) -> str | None:
    """The known word that this one is most likely a slip for."""
    import difflib

    if len(word) > 200:
        return None
    by_fold = {name.casefold(): name for name in known if name != word}
    close = difflib.get_close_matches(word.casefold(), by_fold, n=1, cutoff=cutoff)
    return by_fold[close[0]] if close else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """The end of a message, or nothing."""
    near = nearest(word, known)
    return f'; did you mean "{near}"?' if near else ""


def listed(words: Iterable[str], last: str = "and") -> str:
    *most, final = [*words] or [""]
    return f"{', '.join(most)} {last} {final}" if most else final


def abridged(words: Sequence[str], most: int, rest: str = "more") -> list[str]:
    """At most so many words, of which the last counts any that are left out."""
    if len(words) <= most:
        return list(words)
    return [*words[: most - 1], f"{len(words) - most + 1:,} {rest}"]


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def sized(size: int) -> str:
    for unit, scale in (("GiB", 2**30), ("MiB", 2**20), ("KiB", 2**10)):
        if size >= scale:
            return f"{size / scale:.1f} {unit}"
    return counted(size, "byte")
