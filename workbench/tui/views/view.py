"""What fills a pane or a dialog: it draws lines and takes keys, and holds no widget.

Keys reach a view in the order typed, with no wait for focus to move or a screen to mount.
So a burst of keys over a slow link does just what the same keys do one by one.
"""

from __future__ import annotations

from collections.abc import Callable

from workbench.errors import Code, Refusal
from workbench.tui.drawing.lines import Line, recoloured
from workbench.tui.views.entry import Entry

CANNOT = Code("not-now", "error", "An action of the app does not apply to what is selected.")


def cannot(why: str) -> Refusal:
    return Refusal(CANNOT, why)


class View:
    """The action `page-down` runs the method `do_page_down` of the innermost view that has one."""

    scope = ""  # its part of the action table
    active = False

    def draw(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def title(self) -> str:
        return ""

    def aside(self) -> Line:
        """For the right of the title."""
        return []

    def position(self) -> str:
        return ""

    def find_line(self, width: int) -> Line:
        return []

    def inner(self) -> View | None:
        """The part that takes keys first."""
        return None

    def chain(self) -> list[View]:
        inner = self.inner()
        return [*inner.chain(), self] if inner else [self]

    def typing(self) -> tuple[tuple[str, str], ...]:
        """While letters are text and not commands: the keys to hint at."""
        return ()

    def press(self, key: str, typed: str | None) -> bool:
        """Take a key before the action table sees it."""
        return False

    def finish(self) -> None:
        """End any typing, keeping what was typed."""

    def click(self, x: int, y: int, double: bool) -> None:
        pass

    def wheel(self, y: int, lines: int) -> None:
        pass


class Rows(View):
    """A list with a cursor, of which only the visible rows are ever drawn. `/` finds in it."""

    def __init__(self) -> None:
        self.cursor = 0
        self.top = 0
        self.height = 1
        self.query = ""
        self.missed = False
        self._finding: Entry | None = None

    def count(self) -> int:
        raise NotImplementedError

    def row(self, index: int, width: int) -> Line:
        raise NotImplementedError

    def moved(self) -> None:
        """The user moved the cursor."""

    def searched(self) -> None:
        """The query changed: filter the rows, or go to the first match."""

    def do_enter(self) -> None:
        pass

    def window(self, height: int) -> range:
        count = self.count()
        self.height = max(1, height)
        self.cursor = max(0, min(self.cursor, count - 1))
        # Half a page at a time: most moves then repaint two lines rather than all of them.
        if not self.top <= self.cursor < self.top + height:
            self.top = self.cursor - height // 2
        self.top = max(0, min(self.top, count - height))
        return range(self.top, min(count, self.top + height))

    def draw(self, width: int, height: int) -> list[Line]:
        return [
            self.with_cursor(self.row(index, width), width)
            if index == self.cursor
            else self.row(index, width)
            for index in self.window(height)
        ]

    def with_cursor(self, line: Line, width: int) -> Line:
        return recoloured(line, "cursor" if self.active else "chosen", width)

    def position(self) -> str:
        count = self.count()
        return f"{self.cursor + 1:,} of {count:,}" if count > self.height else ""

    def go(self, index: int) -> None:
        self.cursor = max(0, min(index, self.count() - 1))
        if self.count():
            self.moved()

    def seek(self, matches: Callable[[int], bool], start: int, step: int = 1) -> bool:
        """Go to the nearest row that matches, from `start` on, round the end."""
        count = self.count()
        for turn in range(count):
            if matches(index := (start + turn * step) % count):
                self.go(index)
                return True
        return False

    def do_up(self) -> None:
        self.go(self.cursor - 1)

    def do_down(self) -> None:
        self.go(self.cursor + 1)

    def do_page_up(self) -> None:
        self.top -= self.height
        self.go(self.cursor - self.height)

    def do_page_down(self) -> None:
        self.top += self.height
        self.go(self.cursor + self.height)

    def do_first(self) -> None:
        self.go(0)

    def do_last(self) -> None:
        self.go(self.count() - 1)

    def click(self, x: int, y: int, double: bool) -> None:
        if 0 <= y < self.height and self.top + y < self.count():
            self.go(self.top + y)
            if double:
                self.do_enter()

    def wheel(self, y: int, lines: int) -> None:
        self.top = max(0, min(self.top + lines, self.count() - self.height))
        inside = max(self.top, min(self.cursor, self.top + self.height - 1))
        if inside != self.cursor:
            self.go(inside)

    def do_find(self) -> None:
        self._finding = Entry()
        self._search("")

    def do_back(self) -> bool:
        """Say whether there was anything to back out of."""
        had, self._finding = bool(self.query), None
        if had:
            self._search("")
        return had

    def press(self, key: str, typed: str | None) -> bool:
        if self._finding is None:
            return False
        if key == "escape":
            self.do_back()
        elif key == "enter":
            self._finding = None
        elif self._finding.press(key, typed):
            self._search(self._finding.text)
        else:
            return False
        return True

    def finish(self) -> None:
        self._finding = None

    def typing(self) -> tuple[tuple[str, str], ...]:
        return (("Enter", "Keep"), ("Esc", "Clear"), ("↑↓", "Move")) if self._finding else ()

    def find_line(self, width: int) -> Line:
        verdict = (" no match" * (self.missed and bool(self.query)), "error")
        if self._finding:
            return [("/", "title"), *self._finding.draw(min(24, width - 12)), verdict]
        return [("/", "title"), (self.query, ""), verdict] if self.query else []

    def _search(self, query: str) -> None:
        if query.casefold() != self.query:
            self.query = query.casefold()
            self.searched()


class Searchable(Rows):
    """Rows that a query moves through rather than filters."""

    def text_of(self, index: int) -> str:
        raise NotImplementedError

    def searched(self) -> None:
        if self.query:
            self.missed = not self.seek(self._matches, self.cursor)

    def do_find_next(self) -> None:
        self._again(1)

    def do_find_previous(self) -> None:
        self._again(-1)

    def _matches(self, index: int) -> bool:
        return self.query in self.text_of(index).casefold()

    def _again(self, step: int) -> None:
        if not self.query:
            raise cannot("nothing has been searched for yet; start with Find")
        if not self.seek(self._matches, self.cursor + step, step):
            raise cannot(f'"{self.query}" is not here')
