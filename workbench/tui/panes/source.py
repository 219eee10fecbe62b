"""A manifest as its text. Every change is a splice, so line ends and odd characters survive."""

from __future__ import annotations

import re
from bisect import bisect_right
from typing import TYPE_CHECKING

from workbench.tui.drawing.lines import SEVERITY_MARKS, Line, highlighted, overlaid
from workbench.tui.drawing.syntax import coloured
from workbench.tui.views import entry
from workbench.tui.views.view import Searchable

if TYPE_CHECKING:
    from workbench.tui.panes.metadata import Metadata

_LINE_END = re.compile(r"\r\n|\r|\n")
_INDENT = re.compile(r"[ \t]*")


class Source(Searchable):
    def __init__(self, pane: Metadata) -> None:
        super().__init__()
        self.pane = pane
        self.column = 0  # the one wished for; the line may be shorter
        self.left = 0
        self.inserting = False
        self._run = object()

    @property
    def text(self) -> str:
        return self.pane.document.text

    @property
    def starts(self) -> list[int]:
        return self.pane.document.line_starts

    @property
    def offset(self) -> int:
        line = min(self.cursor, self.count() - 1)
        return self.starts[line] + min(self.column, len(self.text_of(line)))

    def go_to_offset(self, offset: int) -> None:
        offset = max(0, min(offset, len(self.text)))
        self.cursor = bisect_right(self.starts, offset) - 1
        self.column = offset - self.starts[self.cursor]

    def count(self) -> int:
        return len(self.starts)

    def text_of(self, index: int) -> str:
        starts = self.starts
        end = starts[index + 1] if index + 1 < len(starts) else len(self.text)
        return self.text[starts[index] : end].rstrip("\r\n")

    def draw(self, width: int, height: int) -> list[Line]:
        rows = self.window(height)
        caret = self.offset - self.starts[self.cursor]
        room = width - self._gutter()
        line = self.text_of(self.cursor)
        if entry.first_visible(line, caret, self.left, room) != self.left:
            # A long step, so that typing along a long line seldom repaints the others.
            fits = entry.first_visible(line, caret, 0, room) == 0
            self.left = 0 if fits else entry.first_visible(line, caret, caret - room // 2, room)
        return [self.row(index, width) for index in rows]

    def _gutter(self) -> int:
        return len(str(self.count())) + 2

    def row(self, index: int, width: int) -> Line:
        text = self.text_of(index)
        line = highlighted(coloured(text, self.left, width, self.pane.document.syntax), self.query)
        here = index == self.cursor
        if here and self.active:
            caret = min(self.column, len(text))
            stretch = (caret - self.left, max(caret + 1, entry.step_right(text, caret)) - self.left)
            line = overlaid([*line, (" ", "")], [stretch], "caret")
        problem = self.pane.problem_on(index + 1)
        mark = (SEVERITY_MARKS[problem.severity], problem.severity) if problem else (" ", "")
        number = (f"{index + 1:>{self._gutter() - 2}}", "title" if here else "dim")
        line = [(piece.replace("\t", "  "), role) for piece, role in line]
        return [mark, number, ("…" if self.left and text else " ", "dim"), *line]

    def position(self) -> str:
        line = min(self.cursor, self.count() - 1)
        return f"{line + 1}:{self.offset - self.starts[line] + 1}"

    def click(self, x: int, y: int, double: bool) -> None:
        self.column = max(0, self.left + x - self._gutter())
        super().click(x, y, double)

    def searched(self) -> None:
        self.missed = not self._to_match(self.offset, 1)

    def do_find_next(self) -> None:
        if not self._to_match(self.offset + 1, 1):
            super().do_find_next()

    def do_find_previous(self) -> None:
        if not self._to_match(self.offset, -1):
            super().do_find_previous()

    def _to_match(self, offset: int, step: int) -> bool:
        """By characters rather than lines, since a minified file is all one line."""
        matches = re.finditer(re.escape(self.query), self.text, re.I) if self.query else ()
        starts = [found.start() for found in matches]
        if starts:
            after = bisect_right(starts, offset - 1)
            self.go_to_offset(starts[(after - (step < 0)) % len(starts)])
        return bool(starts)

    def do_left(self) -> None:
        self.go_to_offset(entry.step_left(self.text, self.offset))

    def do_right(self) -> None:
        self.go_to_offset(entry.step_right(self.text, self.offset))

    def do_copy(self) -> None:
        self.go(self.cursor)  # an undo may have taken its line away since the last frame
        self.pane.bench.copy(self.text_of(self.cursor), f"line {self.cursor + 1}")

    def do_enter(self) -> None:
        self.pane.refuse_if_locked()
        self.inserting, self._run = True, object()

    def typing(self) -> tuple[tuple[str, str], ...]:
        if self.inserting:
            return (
                ("Esc", "Stop typing"),
                ("^s", "Save"),
                ("^z", "Undo"),
                ("^k", "Cut to the end"),
            )
        return super().typing()

    def finish(self) -> None:
        super().finish()
        self.inserting = False

    def press(self, key: str, typed: str | None) -> bool:
        if not self.inserting:
            return super().press(key, typed)
        text, at = self.text, self.offset
        start = self.starts[min(self.cursor, self.count() - 1)]
        end = start + len(self.text_of(min(self.cursor, self.count() - 1)))
        moves = {"home": start, "end": end, "ctrl+a": start, "ctrl+e": end}
        moves |= {"ctrl+left": entry.word_left(text, at), "ctrl+right": entry.word_right(text, at)}
        erasing = {
            "backspace": entry.step_left(text, at),
            "delete": entry.step_right(text, at),
            "ctrl+w": max(start, moves["ctrl+left"]),
            "ctrl+u": start,
            "ctrl+k": end if end > at else entry.step_right(text, at),
        }
        if key == "escape":
            self.inserting = False
        elif key == "enter":
            indent = _INDENT.match(text, start, at)
            self._splice(at, at, self._line_end(end) + (indent.group() if indent else ""))
            self._run = object()
        elif key == "tab":
            self._splice(at, at, "\t" if "\n\t" in text else "  ")
        elif typed is not None:
            self._splice(at, at, _LINE_END.sub(self._line_end(end), typed))
        elif key in erasing:
            self._splice(min(at, erasing[key]), max(at, erasing[key]), "")
        elif key in moves:
            self.go_to_offset(moves[key])
        else:
            self._run = object()
            return False
        return True

    def _line_end(self, end: int) -> str:
        """This line's, or the file's first where this line has none."""
        found = _LINE_END.match(self.text, end) or _LINE_END.search(self.text)
        return found.group() if found else "\n"

    def _splice(self, start: int, end: int, text: str) -> None:
        self.pane.edit(
            "type in the source", lambda old: old.splice(start, end, text), run=self._run
        )
        self.go_to_offset(start + len(text))
