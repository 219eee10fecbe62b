"""A manifest as a form: moving through its fields, and showing them."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from workbench.documents import Key, format_key
from workbench.model.fields import ListOf
from workbench.model.wording import counted
from workbench.project.values import as_text
from workbench.tui.drawing.lines import SEVERITY_MARKS, Line, fit, highlighted, width_of
from workbench.tui.panes.field_editing import FieldEditor
from workbench.tui.panes.form_rows import FormRow, form_rows
from workbench.tui.views.view import Searchable, cannot

if TYPE_CHECKING:
    from workbench.tui.panes.metadata import Metadata


class Form(Searchable):
    scope = "form"

    def __init__(self, pane: Metadata) -> None:
        super().__init__()
        self.pane = pane
        self.rows: list[FormRow] = []
        self.folds: dict[Key, bool] = {}
        self.editor = FieldEditor(self)
        self._column = 0

    @property
    def current(self) -> FormRow:
        return self.rows[self.cursor]

    def build(self, goto: Key | None = None) -> None:
        """Lay the rows out again, staying on the same field unless told where to go."""
        pane = self.pane
        stay = self.current[:2] if self.cursor < len(self.rows) else None
        self.folds.update({(goto or ())[:length]: True for length in range(len(goto or ()))})
        self.rows = form_rows(pane.manifest.table, pane.document.value, pane.implied(), self.folds)
        labels = (
            2 * row.depth + width_of(row.label[:40])
            for row in self.rows[:500]
            if row.kind in ("value", "absent")
        )
        self._column = max(labels, default=0) + 5
        places = {row.key: index for index, row in enumerate(self.rows) if row.kind != "add"}
        if goto is not None:
            nearest = (goto[:length] for length in range(len(goto), 0, -1))
            self.cursor = next((places[key] for key in nearest if key in places), 0)
        elif stay is not None and stay[1] != "add":
            self.cursor = places.get(stay[0], self.cursor)
        self.cursor = min(self.cursor, len(self.rows) - 1)

    def show_pending(self, row: FormRow) -> None:
        """Give a field that is not in the file yet a row, at the end of its container."""
        parent = row.key[:-1]
        self.build((*parent, row.key[-1]))
        if self.current.key != row.key:
            inside = [
                index
                for index, other in enumerate(self.rows)
                if other.key[: len(parent)] == parent and (other.kind, other.key) != ("add", parent)
            ]
            self.cursor = inside[-1] + 1 if inside else 0
            self.rows.insert(self.cursor, row)
            self._column = max(self._column, 2 * row.depth + width_of(row.label) + 5)

    def count(self) -> int:
        return len(self.rows)

    def text_of(self, index: int) -> str:
        row = self.rows[index]
        return "" if row.kind == "add" else f"{row.label} {_shown(row)}"

    def row(self, index: int, width: int) -> Line:
        row = self.rows[index]
        indent = "  " * min(row.depth, width // 6)
        if row.kind == "add":
            what = "item" if isinstance(row.shape, ListOf) else "field"
            return [(f" {indent}+ add {what}", "dim")]
        problem = self.pane.problem_at(row.key, within=row.kind == "group" and not row.is_open)
        lead = (" " + indent, "")
        sign = ("▾ " if row.is_open else "▸ ", "dim") if row.kind == "group" else ("  ", "")
        if problem is not None and problem.severity != "note":
            sign = (SEVERITY_MARKS[problem.severity] + " ", problem.severity)
        label = (row.label, "dim" if row.origin else "key")
        column = min(self._column, width // 2)
        if row.kind == "group":
            return highlighted([lead, sign, label, ("  " + _shown(row), "dim")], self.query)
        name = [*fit([lead, sign, label], column - 1), (" ", "")]
        if index == self.cursor and self.editor.entry is not None:
            return [*name, *self.editor.entry.draw(width - column - 1)]
        origin = f" ({row.origin})" if row.origin else ""
        value = (_shown(row), "dim" if row.origin or row.value in ("", None) else "")
        return highlighted([*name, value, (origin if value[0] else origin[1:], "dim")], self.query)

    def with_cursor(self, line: Line, width: int) -> Line:
        return line if self.editor.entry else super().with_cursor(line, width)

    def press(self, key: str, typed: str | None) -> bool:
        return self.editor.press(key, typed) or super().press(key, typed)

    def typing(self) -> tuple[tuple[str, str], ...]:
        return (
            (("Enter", "Keep"), ("Esc", "Put it back")) if self.editor.entry else super().typing()
        )

    def finish(self) -> None:
        super().finish()
        self.editor.finish()

    def click(self, x: int, y: int, double: bool) -> None:
        if self.top + y != self.cursor or self.editor.entry is None:
            self.editor.finish()
            super().click(x, y, double)

    def wheel(self, y: int, lines: int) -> None:
        if self.editor.entry is None:
            super().wheel(y, lines)

    def fold(self, is_open: bool) -> None:
        self.folds[self.current.key] = is_open
        self.build()

    def do_right(self) -> None:
        if self.current.kind == "group":
            self.fold(True)

    def do_left(self) -> None:
        row = self.current
        if row.kind == "group" and row.is_open:
            self.fold(False)
        elif row.depth > 0:
            self.build(row.key if row.kind == "add" else row.key[:-1])

    def do_enter(self) -> None:
        if self.current.kind == "group":
            self.fold(not self.current.is_open)
        elif self.current.kind == "add":
            self.do_add()
        else:
            self.editor.edit(self.current)

    def do_add(self) -> None:
        """Into the group under the cursor, or else beside the field."""
        row = self.current
        parent = row.key if row.kind in ("group", "add") else row.key[:-1]
        rows = (one for one in self.rows if one.key == parent and one.kind in ("group", "add"))
        self.editor.add(next(rows))

    def do_delete(self) -> None:
        self.editor.delete(self._present())

    def do_rename_key(self) -> None:
        self.editor.rename(self._present())

    def do_item_up(self) -> None:
        self.editor.shift(self._present(), -1)

    def do_item_down(self) -> None:
        self.editor.shift(self._present(), 1)

    def do_copy(self) -> None:
        row = self.current
        if row.kind == "add" or (row.origin and row.value is None):
            raise cannot("there is no value here to copy")
        whole = isinstance(row.value, dict | list)
        text = json.dumps(row.value, indent=2, ensure_ascii=False, default=as_text) if whole else ""
        self.pane.bench.copy(text or as_text(row.value), format_key(row.key))

    def _present(self) -> FormRow:
        if self.current.kind == "add" or self.current.origin:
            raise cannot("this is not in the file, so there is nothing to change")
        return self.current


def _shown(row: FormRow) -> str:
    if row.kind == "group":
        if row.is_open and not isinstance(row.value, list):
            return ""
        size = counted(len(row.value), "item" if isinstance(row.value, list) else "field")
        return size if row.is_open else _brief(row.value) or size
    if row.value is None:
        return "" if row.origin else "null"
    return _brief(row.value) or ('""' if row.value == "" else "none")


def _brief(value: Any) -> str:
    if isinstance(value, dict | list):
        items = list(value.values() if isinstance(value, dict) else value)[:6]
        return ", ".join(as_text(item) for item in items if not isinstance(item, dict | list))
    return as_text(value)
