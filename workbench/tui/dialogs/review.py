"""Changes with their diffs, to look through before they are made."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from textual.geometry import Size

from workbench.model.change import Change
from workbench.tui.dialogs.dialog import Dialog, Reply
from workbench.tui.dialogs.question import Passage, Question, lines_of
from workbench.tui.dialogs.replies import Replies
from workbench.tui.drawing.lines import Line
from workbench.tui.views.changes import ChangeList
from workbench.tui.views.view import View, cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


class Review(Dialog):
    def __init__(
        self,
        bench: Workbench,
        heading: str,
        text: Sequence[Passage],
        changes: Sequence[Change],
        replies: Sequence[Reply],
        leave: str = "Cancel",
    ) -> None:
        super().__init__(bench, heading)
        self.text = text
        self.replies = Replies(self, replies, leave)
        self.list = ChangeList(bench)
        self.list.show(changes)
        self._above = self._height = 0

    def wanted(self, screen: Size) -> tuple[int, int]:
        return min(120, screen.width), min(screen.height, 20 + len(self.text) + self.list.count())

    def inner(self) -> View:
        return self.list

    def draw(self, width: int, height: int) -> list[Line]:
        room = height - 2 if not self.list.changes else height // 3
        above = (
            [] if self.list.reading else lines_of(self.text[:room], width, self.bench.state.root)
        )
        if len(above) > room or (above and len(self.text) > room):
            above[room - 1 :] = [[("   … m shows all the messages", "dim")]]
        above += [()] * bool(above)
        self._above, self._height = len(above), height
        lines = above + self.list.draw(width, height - len(above) - 2)
        return [*lines, *[()] * (height - 1 - len(lines)), self.replies.line()]

    def typing(self) -> tuple[tuple[str, str], ...]:
        label = self.bench.keymap.label
        reading = ((label("enter"), "Read the diff"), (label("side-by-side"), "Sides"))
        return (*reading, *self.replies.hints()) if self.list.changes else self.replies.hints()

    def press(self, key: str, typed: str | None) -> bool:
        if self.replies.press(key):
            return True
        if key == "y":  # a yes out of habit must not look as if it did something
            raise cannot("there is nothing to agree to; the answers are at the foot of the box")
        if key == "m" and self.text:
            self.bench.show(Question(self.bench, self.heading, self.text))
            return True
        return False

    def click(self, x: int, y: int, double: bool) -> None:
        if y == self._height - 1:
            self.replies.click(x)
        else:
            self.list.click(x, y - self._above, double)

    def wheel(self, y: int, lines: int) -> None:
        self.list.wheel(y - self._above, lines)
