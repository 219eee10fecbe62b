"""A list that narrows as you type."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from textual.geometry import Size

from workbench.tui.dialogs.dialog import Dialog
from workbench.tui.drawing.lines import Line, fit, width_of
from workbench.tui.views.entry import Entry
from workbench.tui.views.view import Rows

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


class Option(NamedTuple):
    label: str
    detail: str
    then: Callable[[], object]


class Picker(Dialog, Rows):
    """With `other`, what is typed can itself be the answer."""

    def __init__(
        self,
        bench: Workbench,
        heading: str,
        options: Sequence[Option],
        other: Callable[[str], object] | None = None,
        other_words: str = "use",
    ) -> None:
        super().__init__(bench, heading)
        self.options = self.rows = options
        self.other, self.other_words = other, other_words
        self.entry = Entry()
        self._column = max((width_of(one.label[:60]) for one in options[:300]), default=20) + 3

    def wanted(self, screen: Size) -> tuple[int, int]:
        return min(90, screen.width - 2), min(len(self.options) + bool(self.other), 18) + 4

    def count(self) -> int:
        return len(self.rows)

    def row(self, index: int, width: int) -> Line:
        label, detail, _ = self.rows[index]
        column = min(self._column, width * 2 // 3) if detail else width
        return [*fit([(f" {label}", "")], column - 1), (f" {detail}", "dim")]

    def draw(self, width: int, height: int) -> list[Line]:
        nothing = " Type a name." if self.other else " Nothing matches."
        rows = Rows.draw(self, width, height - 2) or [[(nothing, "dim")]]
        return [
            [(" › ", "title"), *self.entry.draw(width - 4, "")],
            [("─" * width, "border")],
            *rows,
        ]

    def typing(self) -> tuple[tuple[str, str], ...]:
        return (("Enter", "Choose"), ("↑↓", "Move"), ("Esc", "Cancel"))

    def press(self, key: str, typed: str | None) -> bool:
        before = self.entry.text
        if not self.entry.press(key, typed):
            return False
        if self.entry.text != before:
            self._narrow(self.entry.text)
        return True

    def _narrow(self, text: str) -> None:
        query = text.strip().casefold()
        words = query.split()
        # Each gap excludes the next letter, so a miss costs one pass rather than backtracking.
        loose = re.compile("".join(f"[^{re.escape(one)}]*{re.escape(one)}" for one in query))
        ranks: list[list[Option]] = [[], [], [], [], []]
        for option in self.options:
            label = option.label.casefold()
            whole = f"{label} {option.detail.casefold()}"
            if query in label:
                ranks[0 if label == query else 1 if label.startswith(query) else 2].append(option)
            elif self.other is None and all(word in whole for word in words):
                ranks[3].append(option)
            elif self.other is None and loose.match(label):
                ranks[4].append(option)
        rows = [option for rank in ranks for option in rank]
        if self.other is not None and query and all(one.label != text for one in ranks[0]):
            rows.append(Option(f'{self.other_words} "{text}"', "", partial(self.other, text)))
        self.rows, self.cursor = rows, 0

    def do_enter(self) -> None:
        if self.rows:
            self.close(self.rows[self.cursor].then)

    def click(self, x: int, y: int, double: bool) -> None:
        super().click(x, y - 2, True)
