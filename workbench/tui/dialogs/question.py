"""Some text that scrolls, and perhaps a choice of answers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from textual.geometry import Size

from workbench.model.problem import Problem
from workbench.tui.dialogs.dialog import Dialog, Reply
from workbench.tui.dialogs.replies import Replies
from workbench.tui.drawing.lines import Line, Span, highlighted, paragraph
from workbench.tui.views import findings
from workbench.tui.views.view import Searchable

if TYPE_CHECKING:
    from workbench.tui.app import Workbench

Passage = str | Problem | list[Span]


def lines_of(passages: Sequence[Passage], width: int, root: str) -> list[Line]:
    lines: list[Line] = []
    for passage in passages:
        if isinstance(passage, str):
            lines += paragraph(passage, width - 1, "", (" ", ""))
        elif isinstance(passage, list):
            lines.append(passage)
        else:
            lines += findings.in_full(passage, width, root)
    return lines


class Question(Dialog, Searchable):
    def __init__(
        self, bench: Workbench, heading: str, text: Sequence[Passage], replies: Sequence[Reply] = ()
    ) -> None:
        super().__init__(bench, heading)
        self.text = text
        self.replies = Replies(self, replies)
        self.lines: list[Line] = []

    def wanted(self, screen: Size) -> tuple[int, int]:
        width = min(78, screen.width)
        self.lines = lines_of(self.text, width - 2, self.bench.state.root)
        return width, len(self.lines) + 4

    def count(self) -> int:
        return len(self.lines)

    def text_of(self, index: int) -> str:
        return "".join(text for text, _ in self.lines[index])

    def row(self, index: int, width: int) -> Line:
        return highlighted(self.lines[index], self.query)

    def draw(self, width: int, height: int) -> list[Line]:
        self.height = max(1, height - 2)
        self.top = self.cursor = max(0, min(self.cursor, self.count() - self.height))
        shown = range(self.top, min(self.count(), self.top + self.height))
        return [*(self.row(index, width) for index in shown), (), self.replies.line()]

    def position(self) -> str:
        return "↓ more" if self.top + self.height < self.count() else ""

    def typing(self) -> tuple[tuple[str, str], ...]:
        return super().typing() or self.replies.hints()

    def press(self, key: str, typed: str | None) -> bool:
        return super().press(key, typed) or self.replies.press(key)

    def do_enter(self) -> None:
        if len(self.replies.replies) == 1:
            self.close()

    def click(self, x: int, y: int, double: bool) -> None:
        if y > self.height:
            self.replies.click(x)

    def wheel(self, y: int, lines: int) -> None:
        self.go(self.cursor + lines)
