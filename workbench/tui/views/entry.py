"""One line of text being typed. Control characters in it are kept, but shown escaped."""

import re

from workbench.tui.drawing.lines import Line, fit, width_of

_WORD_BEFORE = re.compile(r"\w*\W*")
_WORD_AFTER = re.compile(r"\W*\w*")


def step_right(text: str, at: int) -> int:
    """The next place for a caret, past any combining marks and never inside a CRLF."""
    if text.startswith("\r\n", at):
        return at + 2
    at = min(len(text), at + 1)
    while at < len(text) and width_of(text[at]) == 0:
        at += 1
    return at


def step_left(text: str, at: int) -> int:
    if text.endswith("\r\n", 0, at):
        return at - 2
    at = max(0, at - 1)
    while at > 0 and width_of(text[at]) == 0:
        at -= 1
    return at


def word_left(text: str, at: int) -> int:
    backwards = _WORD_AFTER.match(text[max(0, at - 500) : at][::-1])
    return at - (backwards.end() if backwards else 0)


def word_right(text: str, at: int) -> int:
    found = _WORD_BEFORE.match(text, at)
    return found.end() if found else at


def shared_start(text: str, other: str) -> int:
    pairs = enumerate(zip(text, other, strict=False))
    return next((at for at, (one, two) in pairs if one != two), min(len(text), len(other)))


def first_visible(text: str, caret: int, left: int, width: int) -> int:
    """Where to start showing a line so that its caret is in view, moving as little as possible."""
    left = max(min(left, caret), caret - width)
    while left < caret and width_of(text[left : step_right(text, caret)]) + 2 > width:
        left += 1
    return left


class Entry:
    def __init__(self, text: str = "") -> None:
        self.text = text
        self.caret = len(text)
        self._left = 0

    def replace(self, text: str) -> None:
        self.text, self.caret = text, len(text)

    def press(self, key: str, typed: str | None) -> bool:
        """Take a key if it edits text. `typed` is what it, or a paste, spells."""
        text, caret = self.text, self.caret
        moves = {
            "left": step_left(text, caret),
            "right": step_right(text, caret),
            "ctrl+left": word_left(text, caret),
            "ctrl+right": word_right(text, caret),
            "home": 0,
            "ctrl+a": 0,
            "end": len(text),
            "ctrl+e": len(text),
        }
        erasing = {
            "backspace": "left",
            "delete": "right",
            "ctrl+d": "right",
            "ctrl+w": "ctrl+left",
            "ctrl+u": "home",
            "ctrl+k": "end",
        }
        if typed is not None:
            typed = typed.rstrip("\r\n").replace("\r\n", "\n").replace("\r", "\n")
            self.text, self.caret = text[:caret] + typed + text[caret:], caret + len(typed)
        elif key in moves:
            self.caret = moves[key]
        elif key in erasing:
            start, end = sorted((caret, moves[erasing[key]]))
            self.text, self.caret = text[:start] + text[end:], start
        else:
            return False
        return True

    def draw(self, width: int, role: str = "entry") -> Line:
        text, caret = self.text, self.caret
        if width_of(text[:width]) < width - 1 and len(text) < width:
            self._left = 0
        self._left = first_visible(text, caret, self._left, width)
        after = step_right(text, caret)
        spans = [(text[self._left : caret], role), (text[caret:after] or " ", "caret")]
        return fit([*spans, (text[after:], role)], width, (" ", role))
