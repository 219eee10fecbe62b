"""A list of changes by folder, above the diff of the one under the cursor."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from workbench.files.paths import shown
from workbench.limits import MIB
from workbench.model.change import Action, Change
from workbench.tui.drawing.lines import Line, fit, spread, tail
from workbench.tui.views.view import Rows, View, cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench
    from workbench.tui.views.diff import DiffView
    from workbench.tui.views.diff_rows import Diff

_LOOKS: dict[Action, tuple[str, str, str]] = {
    "create": ("+", "added", "new"),
    "replace": ("*", "warning", "replaced"),
    "patch": ("~", "accent", "patched"),
    "delete": ("-", "removed", "deleted"),
    "move": (">", "accent", "moved"),
    "link": ("@", "added", "linked"),
}


def tally(changes: Sequence[Change]) -> str:
    counts = Counter(change.action for change in changes)
    words = (f"{counts[action]:,} {look[2]}" for action, look in _LOOKS.items() if action in counts)
    return ", ".join(words) or "no changes"


class ChangeList(Rows):
    scope = "diff"

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench = bench
        self.changes: Sequence[Change] = ()
        self.rows: list[Change | str] = []  # a text is a folder
        self.reading = False  # the diff fills the view and takes the keys
        self._diff: DiffView | None = None
        self._loaded: Change | None = None
        self._labelled = False

    @property
    def change(self) -> Change | None:
        row = self.rows[self.cursor] if self.cursor < len(self.rows) else None
        return row if isinstance(row, Change) else None

    @property
    def diff(self) -> DiffView:
        if self._diff is None:
            from workbench.tui.views.diff import DiffView

            self._diff = DiffView()
        return self._diff

    def show(self, changes: Sequence[Change], *, afresh: bool = False) -> None:
        """Stay on the same file, even if it has moved; start on the first patched one."""
        if changes is self.changes:
            return
        was = None if afresh else self.change
        self.changes = changes
        self._labelled = len({change.package for change in changes}) > 1
        self._group()
        self.reading &= bool(self.rows) and not afresh
        if afresh:
            self.top = 0
        tests: list[Callable[[Change], bool]] = [
            lambda one: one.action == "patch",
            lambda one: True,
        ]
        if was is not None:
            tests[:0] = [lambda one: one.path == was.path, lambda one: one.source == was.source]
        self.cursor = 0
        for test in tests:
            if self.seek(partial(self._passes, test), 0):
                break

    def _passes(self, test: Callable[[Change], bool], index: int) -> bool:
        row = self.rows[index]
        return isinstance(row, Change) and test(row)

    def _name(self, change: Change) -> str:
        return shown(change.path, self.bench.state.root).replace(os.sep, "/")

    def _group(self) -> None:
        folders: dict[str, list[Change]] = {}
        for change in self.changes:
            if self.query in change.path.casefold():
                folders.setdefault(self._name(change).rpartition("/")[0], []).append(change)
        self.rows = []
        for folder in sorted(folders):
            self.rows += [folder + "/", *folders[folder]] if folder else folders[folder]

    def searched(self) -> None:
        self._group()
        self.go(0)

    def count(self) -> int:
        return len(self.rows)

    def go(self, index: int) -> None:
        """The cursor rests on files only."""
        index = max(0, min(index, self.count() - 1))
        if self.rows and isinstance(self.rows[index], str):
            self.top = min(self.top, index)
            index += -1 if 0 < index < self.cursor else 1
        super().go(index)

    def moved(self) -> None:
        from workbench.tui.views.diff_rows import diff_of

        if (change := self.change) is not None and change is not self._loaded:
            if self._loaded is None or change.path != self._loaded.path:
                self.diff.diff = self.diff.diff._replace(unified=[], paired=[], patch="")
                self.diff.cursor = self.diff.left = 0
            self._loaded = change
            name = self._name(change)
            self.bench.background(
                lambda: diff_of(change, name) if change is self._loaded else None,
                partial(self._arrived, change),
            )

    def _arrived(self, change: Change, diff: Diff | None) -> None:
        if diff is not None and change is self._loaded:
            self.diff.diff = diff
            self.bench.redraw(self)

    def row(self, index: int, width: int) -> Line:
        row = self.rows[index]
        if isinstance(row, str):
            return [(" " + tail(row, width - 1), "bold")]
        mark, role, _ = _LOOKS[row.action]
        folder, _, name = self._name(row).rpartition("/")
        line = [("   " if folder else " ", ""), (f"{mark} ", role), (name, "")]
        if any(report.status in ("failed", "applied") for report in row.hunks):
            line.append(("  ✗ does not apply", "error"))
        if row.outside:
            line.append(("  ! from outside", "warning"))
        if row.note:
            line.append((f"  {row.note}", "warning"))
        room = width - sum(len(text) for text, _ in line) - 3
        label = row.package if self._labelled and len(row.package) <= room else ""
        return spread(line, [(f"{label} ", "dim")], width)

    def draw(self, width: int, height: int) -> list[Line]:
        if not self.rows:
            return [[(f' no file matches "{self.query}"', "dim")]] if self.query else []
        listed = 0 if self.reading else min(self.count(), max(3, height * 11 // 20))
        lines = super().draw(width, min(listed, height)) if listed else []
        if (change := self.change) is not None and height > listed + 1:
            name = tail(self._name(change), width - 6)
            lines.append(fit([("─ ", "border"), (f"{name} ", "bold")], width, ("─", "border")))
            lines += self.diff.draw(width, height - listed - 1)
        return lines

    def inner(self) -> View | None:
        return self.diff if self.reading else None

    def position(self) -> str:
        return "" if self.reading else super().position()

    def click(self, x: int, y: int, double: bool) -> None:
        if not self.reading and y < self.height:
            super().click(x, y, double)
        elif double:
            self.reading = not self.reading

    def wheel(self, y: int, lines: int) -> None:
        if self.reading or y >= self.height:
            self.diff.wheel(y, lines)
        else:
            super().wheel(y, lines)

    def do_enter(self) -> None:
        self._selected()
        self.reading = True

    def do_back(self) -> bool:
        was, self.reading = self.reading, False
        return was or super().do_back()

    def do_next_file(self) -> None:
        self.go(self.cursor + 1)

    def do_previous_file(self) -> None:
        self.go(self.cursor - 1)

    def do_next_hunk(self) -> None:
        self.diff.to_hunk(1)

    def do_previous_hunk(self) -> None:
        self.diff.to_hunk(-1)

    def do_side_by_side(self) -> None:
        self.diff.toggle_sides()

    def do_copy(self) -> None:
        self._selected()
        if not 0 < len(self.diff.diff.patch) < MIB:
            raise cannot("this change has no text diff, or it is too large for a clipboard")
        self.bench.copy(self.diff.diff.patch, "the diff")

    def _selected(self) -> None:
        if self.change is None:
            raise cannot("there is no changed file to show")
